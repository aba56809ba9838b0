"""Scenarios from DeepMIMO's datasets. The package itself is never imported.

Its converters differ. Those for Sionna RT, Wireless InSite and MATLAB store zenith angles under
`el`. That for AODT stores elevations, and at the receiver the direction of travel. That for MATLAB
adds a transmit power and antenna gains to `power`, and records them.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.channel.scenario import Scenario, suggest_crowd
from sixdma_core.io import traces
from sixdma_core.io.doubts import Doubts, check_weak_users
from sixdma_core.io.traces import recorded
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import direction
from sixdma_core.surfaces.station import Station

AODT = "Aerial Omniverse Digital Twin"
_ADDED_DB = ("tx_power_dbw", "tx_gain_db", "rx_gain_db")
#: Cosines within which a path points straight at its user: to tell readings apart, and at all.
_STRAIGHT, _ROUGHLY = np.cos(np.radians([0.2, 5]))
#: DeepMIMO keeps so many paths for a user. Each digit of `inter` is a step, and 1 a reflection.
_MOST_PATHS, _REFLECTION = 25, 1


class _Links:
    """Reads a dataset's arrays, with a row for each user."""

    def __init__(self, dataset: Any, transmits: bool) -> None:
        self.dataset, self.transmits = dataset, transmits
        self.settings = recorded(dataset, "rt_params")
        end = "aod" if transmits else "aoa"
        self.power, self.azimuth, self.polar = map(
            self._needed, ("power", f"{end}_az", f"{end}_el")
        )

    def array(self, name: str) -> Real | None:
        """An uplink comes as one set of links for each user; they are stacked."""
        value = recorded(self.dataset, name)
        parts = value if isinstance(value, list) else [value]
        if any(part is None for part in parts):
            return None
        if not isinstance(value, list):
            return np.asarray(value)
        if self.transmits or not parts or any(len(np.atleast_2d(part)) != 1 for part in parts):
            cure = "" if self.transmits else ", or load one receiver with rx_sets"
            raise ValueError(
                f"the dataset holds several sets of links; pass one, such as dataset[0]{cure}"
            )
        stacked = np.full((len(parts), max(np.size(part) for part in parts)), np.nan)
        for row, part in zip(stacked, parts, strict=True):
            row[: np.size(part)] = np.ravel(part)
        return stacked

    def _needed(self, name: str) -> Real:
        if (array := self.array(name)) is None or array.ndim != 2:
            kind = type(self.dataset).__name__
            raise ValueError(
                f"this {kind} has no {name} with a row for each user; pass the dataset that "
                f"deepmimo.load returns in DeepMIMO 4, with {name!r} among its matrices"
            )
        return array

    def places(self) -> list[Real] | None:
        """Where the station and the user of each row stand, (rows, 3) each, if recorded."""
        found = [self.array(name) for name in ("tx_pos", "rx_pos")[:: 1 if self.transmits else -1]]
        known = [
            a.reshape(-1, 3) for a in found if a is not None and a.size in (3, 3 * len(self.power))
        ]
        shape = len(self.power), 3
        return [np.broadcast_to(each, shape) for each in known] if len(known) == 2 else None

    @property
    def tracer(self) -> str:
        """The recorded tracer's name, in lower case."""
        return str(recorded(self.settings, "raytracer_name")).lower()

    def setting(self, name: str) -> float:
        """A number from the tracer's settings, which may hold it as text; zero if there is none."""
        with suppress(TypeError, ValueError):
            return float(np.asarray(recorded(self.settings, name)).item())
        return 0.0


def _chosen(users: object, total: int) -> list[int]:
    if users is None:
        return list(range(total))
    if not isinstance(users, Iterable | slice):
        raise ValueError(
            f"users must list indices; pass users=[{users}] for that user, or sample={users} for "
            "so many"
        )
    mask = "for a mask, pass true and false, such as dataset.los == 1"
    if isinstance(users, np.ndarray) and users.dtype.kind in "if" and (users == -1).any():
        raise ValueError(f"users holds -1, and indices count from 0; {mask}")
    if not (chosen := checks.indices("users", users, total)):
        raise ValueError(f"users chooses nobody; list some of the indices 0 to {total - 1}")
    values, counts = np.unique(chosen, return_counts=True)
    if counts.max() > 1:
        raise ValueError(
            f"users repeats {values[counts.argmax()]}; list each user once, or, {mask}"
        )
    return chosen


def _directions(links: _Links, rows: list[int], real: Real, offsets: Real | None) -> Real:
    """(k, L, 3) by the recorded tracer's convention, unless the angles themselves prove the other.

    `offsets` (k, 3) lead from the station to the users, and `real` (k, L) marks the paths.
    """
    azimuth, polar = (np.radians(a[rows].astype(float)) for a in (links.azimuth, links.polar))
    if not np.isfinite((azimuth + polar)[real]).all():
        raise ValueError("some paths have a power but no angle; convert the trace again")
    readings = {}
    if polar[real].min() > -1e-4 and polar[real].max() < np.pi + 1e-4:
        readings[False] = direction(azimuth, np.pi / 2 - polar)
    if np.abs(polar[real]).max() < np.pi / 2 + 1e-4:
        readings[True] = direction(azimuth, polar) * (1 if links.transmits else -1)
    is_aodt = "aerial" in links.tracer or "aodt" in links.tracer
    if offsets is not None:
        hits = {
            key: (_cosines(each, offsets)[real] > _STRAIGHT).sum() for key, each in readings.items()
        }
        is_aodt ^= bool(hits.get(not is_aodt, 0) > 2 * hits.get(is_aodt, 0))
    if is_aodt not in readings:
        low, high = np.degrees([polar[real].min(), polar[real].max()])
        raise ValueError(
            f"the dataset's el runs from {low:.0f}° to {high:.0f}°, so it is no "
            f"{'elevation' if is_aodt else 'zenith angle'}; check rt_params.raytracer_name, which "
            f"must be {AODT!r} for elevations and only for them"
        )
    return readings[is_aodt]


def _cosines(directions: Real, offsets: Real) -> Real:
    lengths = np.maximum(np.linalg.norm(offsets, axis=1, keepdims=True), 1e-30)
    return np.einsum("klx,kx->kl", directions, offsets) / lengths


def _check_antennas(settings: Any, doubts: Doubts) -> bool:
    """Object to the antennas that InSite and Sionna record, and say whether they are plain."""
    raw = recorded(settings, "raw_params")
    kind, slant = (str(recorded(raw, "antenna", key)).lower() for key in ("type", "polarization"))
    if shaped := kind not in ("none", "isotropic"):
        doubts.warn(
            "pattern",
            f"the trace has an antenna of type {kind!r}, whose pattern stays in the gains, beside "
            "the station's own; trace again with isotropic antennas",
        )
    sizes = [[recorded(raw, f"{e}_array_{n}") for e in ("tx", "rx")] for n in ("size", "num_ant")]
    if crossed := slant not in ("none", "vertical", "horizontal") or sizes[0] != sizes[1]:
        doubts.warn(
            "polarisation",
            "the trace has dual or circular polarisation, and its gains may be those of a crossed "
            "pair; trace again with vertical antennas at both ends",
        )
    return not (shaped or crossed)


def _check_lost_paths(links: _Links, rows: list[int], real: Real, doubts: Doubts) -> None:
    """For a trace by Sionna, whose paths `real` (k, L) marks."""
    if full := int((real.sum(axis=1) == _MOST_PATHS).sum()):
        doubts.warn(
            "lost-paths",
            f"{full} of {len(rows)} users have {_MOST_PATHS} paths, and DeepMIMO keeps only the "
            f"first {_MOST_PATHS} that Sionna finds, not the strongest; use from_sionna, or trace "
            "with a lower max_depth",
        )
        return
    steps, zeniths = links.array("inter"), links.array("aoa_el" if links.transmits else "aod_el")
    if steps is not None and zeniths is not None:
        sight, reflected = real & (steps[rows] == 0), real & (steps[rows] % 10 == _REFLECTION)
        traces.check_ground(sight, reflected, np.radians(zeniths[rows]), doubts)


def _read(links: _Links, rows: list[int], station: Station, doubts: Doubts) -> tuple[Real, Real]:
    """Directions (k, L, 3) and linear gains (k, L) of these rows, checked against the records."""
    gain_db = links.power[rows].astype(float) - sum(map(links.setting, _ADDED_DB))
    gains = np.where(np.isnan(gain_db), 0, 10 ** (gain_db / 10))
    hertz, plain = links.setting("frequency"), _check_antennas(links.settings, doubts)
    if hertz > 0:
        traces.check_carrier(traces.LIGHT_M_PER_S / hertz, station, doubts)
    if "sionna" in links.tracer:
        _check_lost_paths(links, rows, gains != 0, doubts)
    if (places := links.places()) is None:
        return _directions(links, rows, gains != 0, None), gains
    if np.ptp(places[0], axis=0).max() > 1:
        doubts.warn(
            "roles",
            "each row is heard at another place, so the rows are not one station's users; in "
            "DeepMIMO's own scenarios, station_is='transmitter'",
        )
    traces.check_upright(places[0][0], places[1], doubts)
    offsets = (places[1][rows] - places[0][rows]).astype(float)
    directions = _directions(links, rows, gains != 0, offsets)
    if (bounces := links.array("inter")) is not None:
        lengths = np.broadcast_to(np.linalg.norm(offsets, axis=1)[:, None], gains.shape)
        sight = (bounces[rows] == 0) & (gains != 0) & (lengths > 1)
        if 2 * (_cosines(directions, offsets)[sight] < _ROUGHLY).sum() > sight.sum():
            doubts.warn(
                "directions",
                "most lines of sight do not point at their users' positions; give angles in "
                "degrees, in the axes of tx_pos and rx_pos",
            )
        # MATLAB's losses may hold rain and gases, and its antenna gains are already taken off.
        if plain and hertz > 0 and recorded(links.settings, _ADDED_DB[0]) is None:
            traces.check_free_space(
                gains[sight], lengths[sight], traces.LIGHT_M_PER_S / hertz, doubts
            )
    return directions, gains


def from_deepmimo(
    dataset: Any,
    station: Station,
    *,
    transmit_power_dbm: ArrayLike,
    noise_power_dbm: float,
    station_is: str = "transmitter",
    users: Iterable[int] | slice | None = None,
    drop_unreachable: bool = False,
    sample: int | None = None,
    seed: int = 0,
    active_users: int | None = None,
    accept: Iterable[str] = (),
) -> Scenario:
    """A scenario from a DeepMIMO 4 dataset of one base station. Users are named by their index.

    Angles are read as the dataset's tracer wrote them, and any power or antenna gain that it
    records is taken off. Another carrier is refused; what is only doubtful gets a warning.

    The result has the paper's model, with no polarisation. Call `.with_polarisation("vertical")`
    on it, or a search will roll surfaces at no cost, which real antennas pay for.

    Args:
        dataset: What `deepmimo.load` returned, or one item of it if it holds several stations.
        station: The hardware. Its wavelength must be the dataset's.
        transmit_power_dbm: One value, or one for each of `users`, dropped and sampled or not.
        noise_power_dbm: At each antenna.
        station_is: "transmitter", as in DeepMIMO's own scenarios, or "receiver".
        users: Indices, a slice or a mask of true and false; by default all.
        drop_unreachable: Leave out users with no path, instead of naming them in an error.
        sample: Draw so many of `users` at random from those that a path reaches, or all of those
            if they are fewer.
        seed: Fixes the sample.
        active_users: How many of the users send at a time; by default all.
        accept: The doubts that do not apply, by the names that their warnings give.
    """
    checks.instance(station, Station)
    transmits = checks.choice("station_is", station_is, traces.ROLES) == "transmitter"
    links, doubts = _Links(dataset, transmits), traces.trace_doubts(accept)
    chosen, rng = _chosen(users, len(links.power)), stream(seed, Purpose.SAMPLE)
    # NaN pads the users with fewer paths.
    reached = (links.power > -np.inf).sum(axis=1)[chosen] > 0
    kept = traces.reached_users(reached, chosen, sample is not None or drop_unreachable)
    if sample is not None and (size := checks.count("sample", sample)) < len(kept):
        kept = np.sort(rng.choice(kept, size, replace=False)).tolist()
    if len(kept) > checks.MAX_USERS:
        raise ValueError(
            f"{len(kept):,} users are above the limit of {checks.MAX_USERS:,}; draw some of them, "
            "such as sample=1000"
        )
    found = _read(links, [chosen[k] for k in kept], station, doubts)
    people = traces.make_users(*found, kept, chosen, transmit_power_dbm)
    scenario = Scenario(station, people, noise_power_dbm, active_users)
    check_weak_users(scenario, doubts, "the dataset")
    return suggest_crowd(scenario)
