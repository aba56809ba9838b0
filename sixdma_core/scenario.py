"""The site: users, their paths and powers, and the station that serves them (chapter 2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core import checks
from sixdma_core.arrays import Indices, Real
from sixdma_core.station import Station


@dataclass(frozen=True, eq=False)
class User:
    """One single-antenna user, as the station sees it.

    Attributes:
        name: A label for tables and messages.
        directions: (L, 3) unit vectors from the station toward where each path comes from.
        gains: (L,) mean power gain of each path, linear.
        transmit_power_dbm: The power that the user sends.
    """

    name: str
    directions: Real
    gains: Real
    transmit_power_dbm: float

    def __post_init__(self) -> None:
        who = f"user {str(self.name)!r}"
        directions = checks.array(f"{who}: directions", self.directions, (None, 3))
        if not len(directions):
            raise ValueError(f"{who} has no path; give it one or leave the user out")
        if np.abs(np.linalg.norm(directions, axis=1) - 1).max() > 1e-6:
            raise ValueError(f"{who}: directions must be unit vectors; divide each by its length")
        gains = checks.array(f"{who}: gains", self.gains, (len(directions),))
        if gains.min() < 0:
            raise ValueError(f"{who} has a gain of {gains.min():g}; gains are linear, not in dB")
        if gains.max() == 0:
            raise ValueError(f"{who} has no power on any path; leave the user out")
        power = checks.number(f"{who}: transmit_power_dbm", self.transmit_power_dbm)
        checks.settle(
            self, name=str(self.name), directions=directions, gains=gains, transmit_power_dbm=power
        )


@dataclass(frozen=True, eq=False)
class Paths:
    """All P paths of a scenario, user after user.

    Attributes:
        directions: (P, 3) unit vectors.
        snrs: (P,) path gain times transmit power over noise power.
        counts: (K,) the number of paths of each user.
    """

    directions: Real
    snrs: Real
    counts: Indices

    @cached_property
    def starts(self) -> Indices:
        """(K,) index of each user's first path."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def spans(self) -> list[slice]:
        """Each user's paths."""
        return [
            slice(a, a + n) for a, n in zip(self.starts.tolist(), self.counts.tolist(), strict=True)
        ]

    @cached_property
    def owners(self) -> Indices:
        """(P,) the user of each path."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def groups(self) -> list[tuple[Indices, Indices]]:
        """Users (k,) with the same path count L, and their paths (k, L): one batch each."""
        members = [np.flatnonzero(self.counts == size) for size in np.unique(self.counts)]
        return [(k, self.starts[k, None] + np.arange(self.counts[k[0]])) for k in members]


def power_of_each(transmit_power_dbm: ArrayLike, users: int) -> Real:
    """(users,) powers from one value, or from one value for each user."""
    if not isinstance(transmit_power_dbm, list | tuple) and np.ndim(transmit_power_dbm) == 0:
        value = np.asarray(transmit_power_dbm).item()
        return np.full(users, checks.number("transmit_power_dbm", value))
    powers = checks.array("transmit_power_dbm", transmit_power_dbm, (None,))
    if len(powers) != users:
        raise ValueError(
            f"transmit_power_dbm has {len(powers)} values for {users} users; "
            "give one value, or one for each user"
        )
    return powers


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Everything that an optimiser is told: the station, the users and the noise.

    Attributes:
        station: The hardware.
        users: The K users, in the order in which rates are reported.
        noise_power_dbm: Noise power at each antenna.
    """

    station: Station
    users: Sequence[User]
    noise_power_dbm: float

    def __post_init__(self) -> None:
        checks.instance(self.station, Station)
        users = tuple(self.users)
        for user in users:
            checks.instance(user, User)
        checks.count("the number of users", len(users), most=checks.MAX_USERS)
        paths = sum(len(user.gains) for user in users)
        checks.count("the number of paths", paths, most=checks.MAX_PATHS)
        noise = checks.number("noise_power_dbm", self.noise_power_dbm)
        for user in users:
            snr_db = 10 * np.log10(user.gains.max()) + user.transmit_power_dbm - noise
            if abs(snr_db) > checks.MAX_SNR_DB:
                raise ValueError(
                    f"user {user.name!r} has {'almost no' if snr_db < 0 else 'too much'} power"
                    f": its best path has an SNR of {snr_db:.0f} dB, beyond "
                    f"±{checks.MAX_SNR_DB:.0f} dB; check the units of gain, power and noise"
                )
        checks.settle(self, users=users, noise_power_dbm=noise)

    def __repr__(self) -> str:
        station = self.station
        return (
            f"<Scenario: {len(self.users)} users, {len(self.paths.snrs)} paths, {station.surfaces} "
            f"surfaces of {station.antennas[0]} × {station.antennas[1]}, "
            f"wavelength {station.wavelength_m:g} m>"
        )

    @cached_property
    def paths(self) -> Paths:
        """Every user's paths in flat arrays, scaled so that the noise has unit power."""
        snrs = [
            user.gains * 10 ** ((user.transmit_power_dbm - self.noise_power_dbm) / 10)
            for user in self.users
        ]
        directions = np.concatenate([user.directions for user in self.users])
        return Paths(directions, np.concatenate(snrs), np.array([len(each) for each in snrs]))

    @classmethod
    def from_geometry(
        cls,
        station: Station,
        *,
        users_m: ArrayLike,
        scatterers_m: ArrayLike = (),
        path_loss_exponent: float,
        direct_links: bool = False,
        transmit_power_dbm: ArrayLike,
        noise_power_dbm: float,
    ) -> Self:
        """The paper's model: each user (K, 3) reaches the origin by way of every scatterer (S, 3).

        A path of whole length d has the mean power gain (λ/4π)² d^−η, Eq. (2.3). With
        `direct_links`, each user also has a line-of-sight path, which comes last.
        """
        checks.instance(station, Station)
        places = checks.array("users_m", users_m, (None, 3))
        scatterers = checks.array("scatterers_m", scatterers_m, (None, 3))
        exponent = checks.positive("path_loss_exponent", path_loss_exponent, or_zero=True)
        if not isinstance(direct_links, bool | np.bool_):
            raise ValueError(f"direct_links must be true or false, not {direct_links!r}")
        checks.count("the number of users", len(places), most=checks.MAX_USERS)
        paths = len(places) * (len(scatterers) + direct_links)
        checks.count("the number of paths", paths, least=0, most=checks.MAX_PATHS)
        if not paths:
            raise ValueError("the users have no path; add scatterers_m or set direct_links")
        for name, points in (("scatterers_m", scatterers), ("users_m", places)):
            if (near := np.flatnonzero(np.linalg.norm(points, axis=1) < station.wavelength_m)).size:
                raise ValueError(
                    f"{name}[{near[0]}] is at the station, so it has no direction; "
                    "move it away from the origin"
                )
        users = []
        for k, power in enumerate(power_of_each(transmit_power_dbm, len(places))):
            sources = np.vstack([scatterers, places[k]]) if direct_links else scatterers
            last_hop = np.linalg.norm(sources, axis=1)
            length = last_hop + np.linalg.norm(sources - places[k], axis=1)
            gains = (station.wavelength_m / (4 * np.pi)) ** 2 * length**-exponent
            users.append(User(str(k + 1), sources / last_hop[:, None], gains, power))
        return cls(station, users, noise_power_dbm)

    def with_power(self, transmit_power_dbm: ArrayLike) -> Self:
        """A copy at another transmit power: one value, or one for each user."""
        powers = zip(self.users, power_of_each(transmit_power_dbm, len(self.users)), strict=True)
        return replace(self, users=[replace(user, transmit_power_dbm=p) for user, p in powers])

    def with_users(self, indices: Iterable[int]) -> Self:
        """A copy with only these users, counted from 0."""
        if not isinstance(indices, Iterable):
            raise ValueError(f"indices must be a list, such as [{indices}]")
        kept = [checks.count("a user's index", k, least=0) for k in indices]
        if kept and max(kept) >= len(self.users):
            raise ValueError(f"there is no user {max(kept)}; use 0 to {len(self.users) - 1}")
        return replace(self, users=[self.users[k] for k in kept])

    def with_station(self, **changes: Any) -> Self:
        """A copy with some fields of the `Station` changed. The path gains stay as they are."""
        for name in changes:
            checks.choice("station field", name, [field.name for field in fields(Station)])
        return replace(self, station=replace(self.station, **changes))
