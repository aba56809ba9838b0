"""The site: users, their paths and powers, and the station that serves them (chapter 2)."""

import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.channel.paths import Paths
from sixdma_core.channel.users import User as User
from sixdma_core.channel.users import power_of_each
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex
from sixdma_core.support.table import plainly_spaced
from sixdma_core.surfaces.pattern_slips import check_pattern
from sixdma_core.surfaces.polarisation import WAVES
from sixdma_core.surfaces.station import Station, split

LINKS = ("uplink", "downlink", "capacity")
RICIAN_PATHS = ("all", "strongest")


def _path_count(users: Iterable[User]) -> int:
    return sum(len(user.gains) for user in users)


def _checked_rician(k: object) -> float:
    if isinstance(k := checks.unwrapped(k), bool) or not isinstance(k, int | float) or not k >= 0:
        raise ValueError(
            f"rician_k must be a number from 0 to inf, not {reprlib.repr(k)}; it is linear, so "
            "give 10 ** (x / 10) for x dB"
        )
    return float(k) if k < 1e300 else np.inf


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Everything that an optimiser is told: the station, the users and the noise.

    Attributes:
        station: The hardware.
        users: In the order in which rates are reported.
        noise_power_dbm: Noise power at each antenna.
        active_users: None if all users send at once. Otherwise they are a *crowd*, of whom this
            many send at a time, all sets equally likely. A user's rate is then its mean rate
            while it sends.
        polarisation: None, "vertical" or "mixed"; see `with_polarisation`.
        link: What turns channels into rates; see `with_link`.
        rician_k: 0 for the paper's Rayleigh fading; see `with_rician`.
        rician_paths: The paths that have that K-factor: "all", or each user's "strongest".
    """

    station: Station
    users: Sequence[User]
    noise_power_dbm: float
    active_users: int | None = None
    polarisation: str | None = None
    link: str | Callable[[Complex], ArrayLike] = "uplink"
    rician_k: float = 0.0
    rician_paths: str = "all"

    def __post_init__(self) -> None:
        checks.instance(self.station, Station)
        given = [self.users] if isinstance(self.users, User) else self.users
        users = tuple(checks.listed("users", given, "User objects"))
        for user in users:
            checks.instance(user, User)
        checks.count("the number of users", len(users), most=checks.MAX_USERS)
        if self.active_users is not None:
            checks.settle(self, active_users=checks.count("active_users", self.active_users))
        senders = self.active_users or len(users)
        if senders > len(users):
            raise ValueError(f"active_users is {senders}, but there are {len(users)}; use fewer")
        if senders > checks.MAX_SENDERS:
            raise ValueError(
                f"{senders:,} users send at once, above the limit of {checks.MAX_SENDERS:,}; "
                "set active_users to how many really do, such as 12"
            )
        checks.count("the number of paths", _path_count(users), most=checks.MAX_PATHS)
        if self.polarisation is not None:
            checks.choice("polarisation", self.polarisation, WAVES)
        if not callable(self.link):
            checks.choice("link", self.link, LINKS)
        checks.choice("rician_paths", self.rician_paths, RICIAN_PATHS)
        checks.settle(self, rician_k=_checked_rician(self.rician_k))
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
        active = f" ({self.senders} active)" if self.is_crowd else ""
        model = "".join(f", {each}" for each in (self.polarisation, self.departures) if each)
        return (
            f"<Scenario: {len(self.users)} users{active}, {_path_count(self.users)} paths, "
            f"{station.surfaces} surfaces of {station.antennas[0]} × {station.antennas[1]}, "
            f"wavelength {station.wavelength_m:g} m{model}>"
        )

    @property
    def link_name(self) -> str:
        """The link's name, or that of its function."""
        return checks.name_of(self.link)

    @property
    def departures(self) -> str:
        """In words, where the link and the fading are not the paper's; otherwise empty."""
        link = f"the link {self.link_name}" if callable(self.link) else self.link_name
        fading = f"Rician fading with k = {self.rician_k:g}"
        fading += " on the strongest paths" * (self.rician_paths == "strongest")
        return ", ".join([link] * (self.link != "uplink") + [fading] * (self.rician_k > 0))

    @property
    def senders(self) -> int:
        """K, the number of users who send at once."""
        return self.active_users or len(self.users)

    @property
    def is_crowd(self) -> bool:
        """Whether some users are silent at any time."""
        return self.senders < len(self.users)

    @cached_property
    def paths(self) -> Paths:
        """Every user's paths in flat arrays, scaled so that the noise has unit power.

        With "mixed" polarisation each path is there twice, once for each of its waves.
        """
        snrs = [
            user.gains * 10 ** ((user.transmit_power_dbm - self.noise_power_dbm) / 10)
            for user in self.users
        ]
        directions = np.concatenate([user.directions for user in self.users])
        counts = np.array([len(each) for each in snrs])
        share = (self.senders - 1) / (len(counts) - 1) if self.is_crowd else 1.0
        powers_dbm = np.array([user.transmit_power_dbm for user in self.users])
        paths = Paths(directions, np.concatenate(snrs), counts, share, powers_dbm=powers_dbm)
        if self.rician_k:
            steady = np.full(len(directions), self.rician_paths == "all", float)
            steady[paths.starts + [each.argmax() for each in snrs]] = 1
            paths = replace(paths, steady=steady * (1 - 1 / (1 + self.rician_k)))
        if self.polarisation:
            paths = paths.polarised(self.polarisation)
        elif any(self.station.slants_deg):
            checks.warn(
                "slants_deg does nothing in the paper's model, which has no polarisation; "
                'set polarisation to "vertical" or "mixed"'
            )
        # They are cached, so a caller's change would reach every later result.
        for each in vars(paths).values():
            if isinstance(each, np.ndarray):
                each.flags.writeable = False
        return paths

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
        active_users: int | None = None,
    ) -> Self:
        """The paper's model: each user (K, 3) reaches the origin by way of every scatterer (S, 3).

        A path of whole length d has the mean power gain (λ/4π)² d^−η, Eq. (2.5). With
        `direct_links`, each user also has a line-of-sight path, which comes last.
        """
        checks.instance(station, Station)
        places = checks.array("users_m", users_m, (None, 3))
        scatterers = checks.array("scatterers_m", scatterers_m, (None, 3))
        exponent = checks.positive("path_loss_exponent", path_loss_exponent, or_zero=True)
        direct_links = checks.flag("direct_links", direct_links)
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
        return cls(station, users, noise_power_dbm, active_users)

    def with_power(self, transmit_power_dbm: ArrayLike) -> Self:
        """A copy at another transmit power: one value, or one for each user."""
        powers = zip(self.users, power_of_each(transmit_power_dbm, len(self.users)), strict=True)
        return replace(self, users=[replace(user, transmit_power_dbm=p) for user, p in powers])

    def with_users(self, indices: Iterable[int] | slice) -> Self:
        """A copy with only these users: indices from 0, a slice, or a mask of true and false.

        It keeps `active_users`, if that many remain.
        """
        kept = checks.indices("indices", indices, len(self.users))
        if len(kept) == len(self.users) > 2 and set(kept) == {0, 1}:
            checks.warn("these indices repeat users 0 and 1; if they are a mask, pass mask == 1")
        active = self.active_users and min(self.active_users, max(len(kept), 1))
        return replace(self, users=[self.users[k] for k in kept], active_users=active)

    def with_group(self, group: str) -> Self:
        """A copy with only the users of this `group`, such as one hot spot."""
        known = dict.fromkeys(user.group for user in self.users if user.group is not None)
        if not known:
            raise ValueError("no user has a group; add a group column to the path table")
        # A name that was typed has plain spaces, and one from a spreadsheet may not.
        label = str(group)
        if label not in known:
            label = next((g for g in known if plainly_spaced(g) == plainly_spaced(label)), label)
        checks.choice("group", label, known)
        return self.with_users(k for k, user in enumerate(self.users) if user.group == label)

    def with_station(self, **changes: Any) -> Self:
        """A copy with some fields of the `Station` changed. The path gains stay as they are."""
        for name in changes:
            checks.choice("station field", name, [field.name for field in fields(Station)])
        if "pattern" in changes:
            check_pattern(changes["pattern"])
        return replace(self, station=replace(self.station, **changes))

    def with_split_surfaces(self, antennas: tuple[int, int] = (1, 1)) -> Self:
        """A copy with each surface cut into pieces of so many rows and columns of antennas.

        The default gives single antennas, and (2, 1) halves a surface of 2 × 2. The antennas, the
        cube and the rules stay. The pieces are squares with the same area in all, or more if their
        antennas need it. All pieces must hold the same `slants_deg`, in any order, and get the
        first piece's order; otherwise set `slants_deg=0` first.
        """
        return replace(self, station=split(self.station, antennas))

    def with_polarisation(self, polarisation: str | None) -> Self:
        """A copy in which an antenna hears only the part of a field that lies along it.

        The antennas follow model 2 of 3GPP TR 38.901, with the station's `slants_deg`. The path
        gains stay those between antennas of the same polarisation.

        Args:
            polarisation: "vertical" for upright users: every field is as near vertical as its path
                allows. "mixed" for phones held any way: each path is a vertical and a horizontal
                wave of half the power, which fade independently. None is the paper's model, in
                which rolling a surface costs nothing.
        """
        return replace(self, polarisation=polarisation)

    def with_link(self, link: str | Callable[[Complex], ArrayLike]) -> Self:
        """A copy with another rule from channels to rates, which the scores and searches follow.

        The paper's method keeps its Jensen objective, and the wall and the scheduler choose by the
        uplink. They too are scored on the link.

        Args:
            link: "uplink" is the paper's, with an MMSE receiver. "downlink" is regularised zero
                forcing: the beams are the columns of H (I + HᴴH)⁻¹, each scaled to the power that
                its user would send, and each user has the station's noise. "capacity" is the
                uplink's sum capacity, log2 det(I + HᴴH), shared equally among the K senders.
                Or a function from draws H (W, M, K), as `draw_channels` gives them, to rates
                (W, K) of zero or more. W varies from call to call, and in a crowd each draw has
                other users. It needs no gradient, but where its rates are flat or stepped, a glide
                follows the uplink's slope and warns. If it draws noise, it must seed its generator
                afresh in each call.
        """
        return replace(self, link=link)

    def with_rician(self, k: float, paths: str = "all") -> Self:
        """A copy whose paths fade less, as a line of sight does. Their mean powers stay.

        A path's coefficient is e^jθ (√(k/(k+1)) + √(1/(k+1)) CN(0, 1)). Its phase θ is uniform and
        new in each draw, since nobody knows a user's place to within a wavelength.

        Args:
            k: The Rician K-factor: the steady power over the scattered, linear. 0 is the paper's
                Rayleigh fading, and `np.inf` leaves only the phase random.
            paths: "all", or "strongest" for only each user's strongest.
        """
        return replace(self, rician_k=k, rician_paths=paths)

    def refuse_other_links(self, what: str, *links: str) -> None:
        """For whatever holds on these `links` alone."""
        if self.link not in links:
            raise ValueError(
                f"{what} holds for the {' and '.join(links)} only, not for the link "
                f'{self.link_name!r}; use ergodic_rates, or with_link("uplink")'
            )


def suggest_crowd(scenario: Scenario) -> Scenario:
    """`scenario`, after a warning if far more users send at once than a station can tell apart."""
    antennas = scenario.station.antenna_count
    if scenario.active_users is None and len(scenario.users) > max(4 * antennas, 32):
        checks.warn(
            f"all {len(scenario.users):,} users send at once to {antennas} antennas, so their "
            "rates will be tiny; set active_users to how many send at a time, such as "
            f"{max(1, 3 * antennas // 8)}, or to {len(scenario.users)} if you mean all"
        )
    return scenario
