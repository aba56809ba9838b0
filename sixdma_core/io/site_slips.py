"""The slips in a path table that show only beside the scenario's powers and wavelength."""

import numpy as np

from sixdma_core.io.columns import NOT_A_GAIN, summary_hint
from sixdma_core.io.doubts import Doubts
from sixdma_core.io.path_table import UserRows
from sixdma_core.io.sights import Mask, Reading, Sights
from sixdma_core.io.traces import FREE_SPACE_DB
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real

#: An ordinary path loses about this much, and an ordinary user's power passes the noise by it.
USUAL_LOSS_DB = 100
#: Two rays that a tracer has merged reach this far above free space, if they are in phase.
TWO_RAYS_DB = 6.1
#: Places beyond this, and this many times farther from the origin than apart, are a map's.
MAP_DISTANCE_M, MAP_RATIO = 10_000, 10
#: What each reading says of the azimuths, and what slip in the places would look the same. The
#: likeliest comes first, and wins a tie.
_SLIPS = {
    Reading(180, False): ("reversed, as if taken at the user", "both have the wrong sign"),
    Reading(90, True): ("compass bearings, clockwise from north (+y)", "they are swapped"),
    Reading(0, True): ("mirrored, so clockwise from +x", "y has the wrong sign"),
    Reading(270, True): ("reversed compass bearings, as if taken at the user", "their axes differ"),
    Reading(90, False): ("counted anticlockwise from north (+y)", "their axes differ"),
    Reading(270, False): ("counted anticlockwise from south (−y)", "their axes differ"),
    Reading(180, True): ("mirrored, so clockwise from −x", "x has the wrong sign"),
}


def check_snrs(table: dict[str, UserRows], powers_dbm: Real, noise_dbm: float) -> None:
    """Refuse an SNR that no scenario may have, and blame the gain or the powers: the odder one."""
    for (name, user), power in zip(table.items(), powers_dbm, strict=True):
        gain, margin = 10 * np.log10(user.gains.max()), power - noise_dbm
        if abs(gain + margin) <= checks.MAX_SNR_DB:
            continue
        result = f"an SNR of {gain + margin:.0f} dB, beyond ±{checks.MAX_SNR_DB:.0f} dB"
        if abs(gain + USUAL_LOSS_DB) > abs(margin - USUAL_LOSS_DB):
            cure = summary_hint(name) or "; correct the gain, or leave out a user that has no path"
            cause = f"user {name[:40]!r} has a best gain of {gain:g} dB, and so {result}{cure}"
            raise user.at(cause, "gain")
        keys = [f"transmit_power_dbm = {power:g}", f"noise_power_dbm = {noise_dbm:g}"]
        odder, other = keys if abs(power) > abs(noise_dbm + USUAL_LOSS_DB) else keys[::-1]
        raise ValueError(
            f"{odder} with {other} gives user {name[:40]!r} {result}; give both in dBm"
        )


def _direction_slip(reading: Reading) -> str:
    slip, in_places = _SLIPS.get(reading, ("turned against the map", "their axes differ"))
    turn = f"{reading.turn_deg:.0f}°"
    cure = f"azimuth + {turn}".replace("+ -", "− ")
    if reading.mirrored:
        cure = f"{turn} − azimuth" if reading.turn_deg else "−azimuth"
    if "user" in slip:
        cure = f"the angles at the station (for a line of sight, {cure} and −elevation)"
    return f"the azimuths are {slip}; write {cure}, or correct x_m and y_m if {in_places}"


def _best_reading(sights: Sights) -> tuple[Reading, Mask]:
    """The reading that makes most strongest paths meet their users, and those who prove it."""
    found = zip(_SLIPS, sights.witnesses(list(_SLIPS)), strict=True)
    reading, witnesses = max(found, key=lambda pair: pair[1].sum())
    turn, turned = sights.common_turn()
    # A fitted turn can do a little better than the named one beside it.
    return (turn, turned) if turned.sum() > 2 * witnesses.sum() else (reading, witnesses)


def _check_directions(sights: Sights, users: list[UserRows], doubts: Doubts) -> None:
    reading, witnesses = _best_reading(sights)
    if witnesses.any():
        cause = (
            f"the strongest paths of {witnesses.sum():,} of {len(users):,} users miss their "
            f"places, and show that {_direction_slip(reading)}"
        )
        doubts.warn("directions", users[witnesses.argmax()].at(cause, "azimuth"))


def _check_free_space(sights: Sights, users: list[UserRows], doubts: Doubts) -> None:
    excess = sights.excess_db
    if sights.lifted or excess.max() > TWO_RAYS_DB:
        above = (excess > FREE_SPACE_DB).sum()
        cause = (
            f"{above:,} of {len(users):,} users have a path above free space at their own "
            f"distance, by up to {excess.max():.1f} dB, so the gains probably hold a transmit "
            f"power or an antenna's gain; subtract it, since {NOT_A_GAIN}. Otherwise check "
            "wavelength_m, and that the places are metres from the station. Gains drawn with "
            "log-normal shadowing or fading can also pass free space, and need no cure"
        )
        doubts.warn("free-space", users[excess.argmax()].at(cause, "gain"))


def check_places(table: dict[str, UserRows], wavelength_m: float, doubts: Doubts) -> None:
    """Warn of gains and directions that the users' places rule out, if the table gives places."""
    if not (users := [user for user in table.values() if user.position_m is not None]):
        return
    sights = Sights(users, wavelength_m)
    origin, witnesses = sights.common_origin()
    if witnesses.any() and witnesses.sum() > _best_reading(sights)[1].sum():
        cause = (
            f"{witnesses.sum():,} lines of sight put the station at about ({origin.real:.1f}, "
            f"{origin.imag:.1f}) m; subtract that, since places count from the station"
        )
        doubts.warn("places", users[witnesses.argmax()].at(cause, "x"))
        sights = Sights(users, wavelength_m, origin)
    _check_directions(sights, users, doubts)
    nearest_m, apart_m = np.abs(sights.places).min(), np.abs(sights.places - sights.places[0]).max()
    if nearest_m > max(MAP_DISTANCE_M, MAP_RATIO * apart_m) and sights.excess_db.min() > 0:
        cause = (
            f"the nearest user is {nearest_m / 1000:,.0f} km away, too far for its gain, so these "
            "look like map coordinates; subtract the station's, since places count from it"
        )
        return doubts.warn("places", users[0].at(cause, "x"))
    _check_free_space(sights, users, doubts)
