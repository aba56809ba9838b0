"""Scenarios from Sionna RT's paths. The package itself is never imported."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.channel.scenario import Scenario, suggest_crowd
from sixdma_core.io import traces
from sixdma_core.io.doubts import Doubts, check_weak_users
from sixdma_core.io.traces import recorded
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.geometry import direction
from sixdma_core.surfaces.station import Station

#: Zenith and azimuth, in radians, at which an antenna pattern is tried.
_PROBES = [a.ravel() for a in np.meshgrid(np.linspace(0.1, 3, 13), np.linspace(-3, 3, 25))]
#: A station that stands this far below all its users is probably one of them.
BELOW_M = 2
#: Sionna's `InteractionType.SPECULAR`.
SPECULAR = 1


class _Links:
    """Reads one station's links from a `Paths` object, at the first antenna of each end."""

    def __init__(self, paths: Any, transmits: bool, station_index: int) -> None:
        self.paths, self.transmits, self.index = paths, transmits, station_index
        self.ends = ("tx", "rx") if transmits else ("rx", "tx")
        parts = recorded(paths, "a")
        whole = all(recorded(paths, name) is not None for name in ("phi_t", "theta_t", "valid"))
        if not (whole and isinstance(parts, tuple | list) and len(parts) == 2):
            raise ValueError(
                f"a {type(paths).__name__} has no paths that can be read; pass the Paths that "
                "PathSolver returns in Sionna RT 1 or later"
            )
        real, imaginary = (np.asarray(part) for part in parts)
        self.stations = real.shape[2 if transmits else 0]
        if station_index >= self.stations:
            role = traces.ROLES[not transmits]
            raise ValueError(
                f"station_index is {station_index}, but the trace has {self.stations} {role}s"
            )
        self.valid = self.per_user(paths.valid) != 0
        self.gains = np.where(
            self.valid, self.per_user(real) ** 2 + self.per_user(imaginary) ** 2, 0
        )

    def per_user(self, values: Any) -> Real:
        """(K, L) from [rx, tx, paths] or [rx, rx_ant, tx, tx_ant, paths]."""
        array = np.asarray(values)
        links = array[:, 0, :, 0] if array.ndim == 5 else array
        return (links[:, self.index] if self.transmits else links[self.index]).astype(float)

    def places(self) -> tuple[Real, Real] | None:
        """(n, 3) the devices or antennas at the station's end, and at the users', if recorded."""
        sources, targets = (recorded(self.paths, name) for name in ("sources", "targets"))
        if sources is None or targets is None:
            return None
        ours, theirs = (sources, targets) if self.transmits else (targets, sources)
        return np.asarray(ours).T, np.asarray(theirs).T

    def directions(self) -> Real:
        """(K, L, 3) from the station."""
        azimuth, zenith = (getattr(self.paths, n + self.ends[0][0]) for n in ("phi_", "theta_"))
        return direction(self.per_user(azimuth), np.pi / 2 - self.per_user(zenith))

    def kinds(self) -> tuple[Real, Real] | None:
        """(K, L) marks of the lines of sight and of the reflected paths, if they are recorded."""
        if not self.valid.any() or (steps := recorded(self.paths, "interactions")) is None:
            return None
        steps = np.asarray(steps)
        bent, mirrored = (self.per_user(a.any(axis=0)) != 0 for a in (steps, steps == SPECULAR))
        return self.valid & ~bent, self.valid & mirrored

    def powers(self, end: str) -> Real | None:
        """(2, n) vertical and horizontal gains of the first antenna at "tx" or "rx", if known."""
        if not (patterns := recorded(self.paths, f"{end}_array", "antenna_pattern", "patterns")):
            return None
        # A pattern takes Dr.Jit's arrays, whose type the angles carry.
        like = recorded(self.paths.theta_t, "array")
        fields = patterns[0](*(a if like is None else type(like)(a.tolist()) for a in _PROBES))
        squares = [np.asarray(each.real) ** 2 + np.asarray(each.imag) ** 2 for each in fields]
        return np.array(np.broadcast_arrays(*squares, _PROBES[0])[:2])


def _check_roles(links: _Links, index_given: bool, doubts: Doubts) -> None:
    users = len(links.gains)
    below = False
    if (places := links.places()) and links.stations >= users:
        below = places[0][:, 2].max() < places[1][:, 2].min() - BELOW_M
    if below or (links.stations > users and not index_given):
        own, other = traces.ROLES[:: 1 if links.transmits else -1]
        sign = "stands below all its users" if below else f"is one of {links.stations}"
        doubts.warn(
            "roles",
            f"with station_is={own!r} the station {sign}, and the users number {users}; you "
            f"probably want station_is={other!r}",
        )


def _check_antennas(links: _Links, doubts: Doubts) -> bool:
    """Object to antennas that colour the gains, and say whether the recorded ones are plain."""
    ours, theirs = (links.powers(end) for end in links.ends)
    known = [each for each in (ours, theirs) if each is not None]
    shaped = [
        each is not None and np.abs(each.sum(axis=0) - 1).max() > 0.01 for each in (ours, theirs)
    ]
    if shaped[0]:
        raise ValueError(
            f"the station's {links.ends[0]}_array is not isotropic, so its pattern is in the gains "
            'and would count twice; trace again with pattern="iso"'
        )
    if shaped[1]:
        doubts.warn(
            "pattern",
            f"the users' {links.ends[1]}_array is not isotropic, so its pattern stays in the "
            'gains; trace again with pattern="iso"',
        )
    # Both must be vertical or both horizontal. Two equal slants cross when they face each other.
    crossed = not any(
        all((e[axis] <= 1e-3 * e.sum(axis=0)).all() for e in known) for axis in (0, 1)
    )
    if crossed:
        doubts.warn(
            "polarisation",
            "the first antennas at the two ends are slanted or differ in polarisation, which can "
            'cost a path all its gain; trace again with polarization="V" at both',
        )
    return not (crossed or shaped[1])


def _check_gains(links: _Links, station: Station, doubts: Doubts) -> None:
    paths, plain = links.paths, _check_antennas(links, doubts)
    # Sionna keeps the carrier in a private attribute alone.
    if (traced := recorded(paths, "_wavelength")) is None:
        return
    wavelength = checks.positive("the trace's wavelength", traced)
    traces.check_carrier(wavelength, station, doubts)
    if (kinds := links.kinds()) is None:
        return
    sight, reflected = kinds
    if plain:
        lengths = traces.LIGHT_M_PER_S * links.per_user(paths.tau)[sight]
        traces.check_free_space(links.gains[sight], lengths, wavelength, doubts)
    zeniths = links.per_user(paths.theta_r if links.transmits else paths.theta_t)
    traces.check_ground(sight, reflected, zeniths, doubts)


def _labels(names: object, users: int) -> list[object]:
    if names is None:
        return list(range(users))
    if isinstance(names, set | frozenset):
        raise ValueError("names is a set, which has no order; pass a list, or scene.receivers")
    given = [names] if isinstance(names, str) and users == 1 else names
    # A scene's devices know their names.
    labels = [getattr(each, "name", each) for each in checks.listed("names", given, "names")]
    if len(labels) != users:
        raise ValueError(f"there are {len(labels)} names for {users} users; give one each")
    return labels


def from_sionna(
    paths: Any,
    station: Station,
    *,
    station_is: str,
    transmit_power_dbm: ArrayLike,
    noise_power_dbm: float,
    station_index: int | None = None,
    names: Iterable[object] | None = None,
    drop_unreachable: bool = False,
    active_users: int | None = None,
    accept: Iterable[str] = (),
) -> Scenario:
    """A scenario from a Sionna RT `Paths` object, traced with or without a synthetic array.

    Trace with upright "iso" antennas, polarised "V": Sionna's gains include the antennas', and the
    station adds its own. The first antenna at each end is read. Another pattern at the station, or
    another carrier, is refused; what is only doubtful gets a warning. A crowd shares the solver's
    `max_num_paths_per_src` and loses paths to it, mostly unseen: raise it, or trace in batches.

    The result has the paper's model, with no polarisation. Call `.with_polarisation("vertical")`
    on it, or a search will roll surfaces at no cost, which real antennas pay for.

    Args:
        paths: What `PathSolver` returned.
        station: The hardware. Its wavelength must be the scene's.
        station_is: "transmitter" or "receiver": the station's part in the trace. The devices at
            the other end become the users.
        transmit_power_dbm: One value, or one for each traced user, dropped or not.
        noise_power_dbm: At each antenna.
        station_index: Which transmitter or receiver the station is; by default the first.
        names: One for each traced user, such as `scene.receivers`; by default indices from 0.
        drop_unreachable: Leave out users with no path, instead of naming them in an error.
        active_users: How many of the users send at a time; by default all.
        accept: The doubts that do not apply, by the names that their warnings give.
    """
    checks.instance(station, Station)
    transmits = checks.choice("station_is", station_is, traces.ROLES) == "transmitter"
    index = 0 if station_index is None else checks.count("station_index", station_index, least=0)
    links, doubts = _Links(paths, transmits, index), traces.trace_doubts(accept)
    _check_roles(links, station_index is not None, doubts)
    if places := links.places():
        traces.check_upright(places[0][index * len(places[0]) // links.stations], places[1], doubts)
    _check_gains(links, station, doubts)
    labels = _labels(names, len(links.gains))
    kept = traces.reached_users(links.gains.sum(axis=1) != 0, labels, drop_unreachable)
    found = links.directions()[kept], links.gains[kept]
    users = traces.make_users(*found, kept, labels, transmit_power_dbm)
    scenario = Scenario(station, users, noise_power_dbm, active_users)
    check_weak_users(scenario, doubts, "the trace")
    return suggest_crowd(scenario)
