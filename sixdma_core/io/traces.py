"""What the two importers share: checks of a trace against physics, and users from its arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.channel.users import User, power_of_each
from sixdma_core.io.doubts import Doubts, some
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.station import Station

LIGHT_M_PER_S = 299_792_458
ROLES = ("transmitter", "receiver")
KINDS = (
    "carrier",
    "pattern",
    "polarisation",
    "free-space",
    "roles",
    "directions",
    "axes",
    "lost-paths",
    "weak-users",
)
#: Wavelengths within the first ratio are one, rounded. Beyond the second, gains are 2 dB out.
SAME_CARRIER, OTHER_CARRIER = 1.03, 1.25
#: A line of sight may miss free space by this much, and below 6 mm by oxygen's loss too.
FREE_SPACE_DB, OXYGEN_DB_PER_M = 1.0, 0.02
#: So many users in sight can show lost paths. In whole traces of four cities, under a third
#: had no reflection from below, so more than half is a sign.
IN_SIGHT, WITHOUT_GROUND = 10, 0.5
#: Users who are this far apart in z alone may stand in a scene whose z is not up.
SIDEWAYS_M = 10


def trace_doubts(accept: object) -> Doubts:
    return Doubts(accept, KINDS, 'pass accept=["{}"]')


def recorded(source: Any, *names: str) -> Any:
    """`source.a.b` for the names a and b, through attributes or keys; None if it is not there."""
    for name in names:
        try:
            source = source[name] if isinstance(source, dict) else getattr(source, name)
        except (AttributeError, LookupError):
            return None
    return source


def carrier(wavelength_m: float) -> str:
    """A frequency and its wavelength, for a message."""
    return f"{LIGHT_M_PER_S / 1e9 / wavelength_m:.4g} GHz ({wavelength_m:.4g} m)"


def check_carrier(wavelength_m: float, station: Station, doubts: Doubts) -> None:
    """Gains hold at the carrier that they were traced at."""
    ratio = max(wavelength_m / station.wavelength_m, station.wavelength_m / wavelength_m)
    traced, ours = carrier(wavelength_m), carrier(station.wavelength_m)
    if ratio > SAME_CARRIER:
        (doubts.refuse if ratio > OTHER_CARRIER else doubts.warn)(
            "carrier",
            f"the trace is at {traced} and the station at {ours}, which puts gains about "
            f"{20 * np.log10(ratio):.2g} dB out; trace again, or change the station's wavelength_m",
        )


def oxygen_db(lengths_m: Real, wavelength_m: float) -> Real:
    """The most that the air may take from paths of these lengths."""
    return OXYGEN_DB_PER_M * lengths_m * (wavelength_m < 0.006)


def check_upright(station_m: Real, users_m: Real, doubts: Doubts) -> None:
    """A scene on its side has its users (K, 3) on a level of x or y, and spread along z."""
    spreads = np.ptp(users_m, axis=0)
    axis = int(spreads[1] <= spreads[0])
    level = np.median(users_m[:, axis])
    flat = len(users_m) > 2 and spreads[2] > max(SIDEWAYS_M, 4 * spreads[axis])
    # The floors of a house look the same, but they are above the ground, and anywhere in x and y.
    grounded = abs(level) < SIDEWAYS_M / 2 or users_m[:, 2].min() < -SIDEWAYS_M
    if flat and grounded and abs(station_m[axis] - level) > spreads[axis]:
        name = "xy"[axis]
        doubts.warn(
            "axes",
            f"the scene seems to lie on its side: all users have about the same {name}, the mast "
            f"is {abs(station_m[axis] - level):.0f} m from them in {name}, and their z differ by "
            f"{spreads[2]:.0f} m; export the scene with z up, and trace it again",
        )


def check_free_space(gains: Real, lengths_m: Real, wavelength_m: float, doubts: Doubts) -> None:
    """Lines of sight (n,) have Friis's gain, so they show antennas and powers left unrecorded."""
    far = lengths_m > wavelength_m
    free = (wavelength_m / (4 * np.pi * lengths_m[far])) ** 2
    excess = 10 * np.log10(np.maximum(gains[far] / free, 1e-30))
    absorbed = oxygen_db(lengths_m[far], wavelength_m)
    if (wrong := excess[(excess > FREE_SPACE_DB) | (excess < -FREE_SPACE_DB - absorbed)]).size:
        doubts.warn(
            "free-space",
            f"{len(wrong)} of {len(excess)} lines of sight differ from free space, by "
            f"{wrong.min():+.1f} to {wrong.max():+.1f} dB, so the gains hold an antenna pattern, a "
            "tilt or a transmit power; trace with upright isotropic antennas and unit power",
        )


def check_ground(sight: Real, reflected: Real, zeniths: Real, doubts: Doubts) -> None:
    """Sionna records no sign of a search cut short, but users in sight then miss the ground.

    `sight` and `reflected` (K, L) mark paths, and `zeniths` (K, L) are at the users, in radians.
    """
    seen = sight.any(axis=1)
    without = seen & ~(reflected & (zeniths > np.pi / 2)).any(axis=1)
    if reflected.any() and seen.sum() >= IN_SIGHT and without.sum() > WITHOUT_GROUND * seen.sum():
        doubts.warn(
            "lost-paths",
            f"{without.sum()} of the {seen.sum()} users in sight have no reflection from the "
            "ground, so unless that ends short of them, Sionna has lost paths; trace the users in "
            "batches, or raise max_num_paths_per_src, which they all share, and samples_per_src",
        )


def reached_users(reached: Real, names: Sequence[object], drop_unreachable: bool) -> list[int]:
    """The users whom a path has `reached` (K,), if the others may be left out."""
    if not reached.any():
        raise ValueError("no user has a path to the station; trace more bounces or move the users")
    if not checks.flag("drop_unreachable", drop_unreachable) and not reached.all():
        lost = some([names[k] for k in np.flatnonzero(~reached).tolist()], most=10)
        raise ValueError(f"no path reaches user {lost}; pass drop_unreachable=True to drop them")
    return np.flatnonzero(reached).tolist()


def make_users(
    directions: Real,
    gains: Real,
    kept: list[int],
    names: Sequence[object],
    transmit_power_dbm: ArrayLike,
) -> list[User]:
    """The `kept` ones of all users with `names`, from their directions (k, L, 3) and gains (k, L).

    A gain is zero where there is no path.
    """
    checks.count("the number of users", len(kept), most=checks.MAX_USERS)
    powers = power_of_each(transmit_power_dbm, len(names))
    return [
        User(str(names[k]), toward[own != 0], own[own != 0], powers[k])
        for k, toward, own in zip(kept, directions, gains, strict=True)
    ]
