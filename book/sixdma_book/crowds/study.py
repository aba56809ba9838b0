"""Chapter 12's computations."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

import sixdma_core as sx
from sixdma_core import motors
from sixdma_core.baselines.bow import bow
from sixdma_core.baselines.ring import ring
from sixdma_core.baselines.wall import wall
from sixdma_core.rates.mmse import bits, mmse_sinr
from sixdma_core.support.arrays import Complex, Real
from sixdma_core.support.running import one_thread

from .. import days, scheduling
from ..days import Day
from ..jobs import run_jobs
from ..words import signed, span

AIMED, WALL, RING, BOW = "Aimed sectors", "The wall", "The ring", "The bow"
BUILT, TILES = "Built once", "Tiles, built once"
TURNTABLE, FOLLOWING, TILES_FOLLOWING = "Turntable", "Following", "Tiles that follow"
ALL_SEND = "Tiles, all send"
#: The channels of the crowd of three, a user in each column.
THREE = np.array([[2.0, 1, 0], [0, 1, 2]])
#: Lengths of the queue, as multiples of the number of senders.
QUEUES = (1, 2, 4)

#: One design for the whole day, or one for each period.
Poses = sx.Design | Sequence[sx.Design]
#: By a station's name, how its poses are found, and the day as its hardware sees it.
Stations = Mapping[str, tuple[Callable[[Day, int], Poses], Day]]
#: By a station's name and a seed.
Found = Mapping[tuple[str, int], Poses]
#: Takes channels (M, users), what each user has had and K, and returns the senders.
Choice = Callable[[Complex, Real, int], list[int]]


def users_rates(day: Day, poses: Sequence[sx.Design]) -> list[Real]:
    """For each period, its unseen users' rates in bit/s/Hz."""
    pairs = zip(day.unseen, poses, strict=True)
    return [sx.ergodic_rates(period, design, days.SCORING_DRAWS) for period, design in pairs]


def on_turntable(day: Day, seed: int = 0) -> list[sx.Design]:
    """One frame, swung to suit each period."""
    with one_thread():
        return motors.on_turntable(day.seen, seed)


def search(stations: Stations, seeds: Sequence[int], known: Found | None = None) -> Found:
    """Every station's poses for every seed, with no new search for those that are `known`."""
    known = known or {}
    jobs = {
        (name, seed): partial(find, day, seed)
        for name, (find, day) in stations.items()
        for seed in seeds
    }
    wanted = {key: job for key, job in jobs.items() if key not in known}
    found = {**known, **run_jobs(wanted, "Searches", stations[BUILT][1].seen[0])}
    return {key: found[key] for key in jobs}


@dataclass(frozen=True)
class Account:
    """By a station's name, the day's rate in bit/s/Hz for each seed, (seeds,) or (1,)."""

    rates: Mapping[str, Real]

    def gains(self, name: str, rival: str) -> Real:
        """(seeds,) the gain of one station over another."""
        return self.rates[name] / self.rates[rival] - 1

    def gain(self, name: str, rival: str) -> float:
        """The mean of `gains`."""
        return float(self.gains(name, rival).mean())

    def lead(self, name: str, rival: str) -> str:
        """Such as "4% to 5%": the range of `gains`."""
        return span(self.gains(name, rival), ".0%")


def searched_rates(stations: Stations, found: Found) -> Account:
    """The account of the stations that were searched for."""
    return Account(
        {
            name: np.array([day.rate(poses) for key, poses in found.items() if key[0] == name])
            for name, (_, day) in stations.items()
        }
    )


def account(stations: Stations, found: Found) -> Account:
    """The stations that need no glide, and then those that were searched for."""
    day = stations[BUILT][1]
    with one_thread():
        plain = {
            AIMED: days.aimed_rate(day),
            WALL: day.rate(wall(day.everyone_seen)),
            RING: day.rate(ring(day.everyone_seen)),
            BOW: day.rate(bow(day.everyone_seen)),
        }
        searched = searched_rates(stations, found).rates
    return Account({**{name: np.array([rate]) for name, rate in plain.items()}, **searched})


def _half_full(period: sx.Scenario, half: sx.Scenario, rng: np.random.Generator) -> sx.Scenario:
    inside = np.array([user.group == period.users[0].group for user in half.users])
    others = rng.permutation(np.flatnonzero(~inside))[: inside.sum()]
    return half.with_users([*np.flatnonzero(inside), *others])


def half_full_day(city: sx.Scenario) -> Day:
    """A day on which each hot spot's users are joined by as many from anywhere else."""
    day, rng = days.day_of(city), np.random.default_rng(0)
    seen, unseen = (
        [_half_full(period, half, rng) for period in periods]
        for periods, half in zip((day.seen, day.unseen), days.halves(city), strict=True)
    )
    return Day(day.names, seen, unseen)


def half_full_account(city: sx.Scenario) -> Account:
    """Following and its two fixed rivals on `half_full_day`, with one seed."""
    day = half_full_day(city)
    stations: Stations = {
        TILES: (days.built_once, half_full_day(days.as_tiles(city))),
        BUILT: (days.built_once, day),
        FOLLOWING: (days.following, day),
    }
    return searched_rates(stations, search(stations, [0]))


@dataclass(frozen=True)
class Queues:
    """Stations with a scheduler.

    Attributes:
        waiting: The lengths of the queue. The first leaves no choice.
        rates: By a station's name, the day's rate in bit/s/Hz at each length.
    """

    waiting: list[int]
    rates: Mapping[str, Real]

    def scheduler_gains(self, name: str) -> Real:
        """At each length, the gain over the same station with no choice."""
        return self.rates[name] / float(self.rates[name][0]) - 1

    def gains(self, name: str, rival: str) -> Real:
        """At each length, the gain of one station over another, both with the scheduler."""
        return self.rates[name] / self.rates[rival] - 1

    def in_words(self, gains: Real) -> str:
        """Such as "20% with 24 waiting and 30% with 48 waiting"."""
        pairs = zip(gains, self.waiting, strict=True)
        parts = [f"{signed(gain, '.0%')} with {count} waiting" for gain, count in pairs]
        return " and ".join(parts[1:] or parts)

    def after_pilots(self, name: str, symbols: int) -> Real:
        """`scheduler_gains` if each waiting user's pilot takes one of a slot's `symbols`."""
        left = self.rates[name] * np.maximum(symbols - np.array(self.waiting), 1)
        return left / float(left[0]) - 1


def queues(stations: Stations, found: Found) -> Queues:
    """The first seed's designs, with queues as long as the smallest hot spot allows."""
    day, names = stations[BUILT][1], (BUILT, FOLLOWING, TILES)
    most, senders = min(len(period.users) for period in day.unseen), day.unseen[0].senders
    lengths = sorted({min(multiple * senders, most) for multiple in QUEUES})

    def job(name: str, rates_of: Callable[..., Real], waiting: int) -> Callable[[], float]:
        scored = partial(rates_of, waiting=waiting)
        return partial(days.over_day, scored, stations[name][1], found[name, 0])

    jobs = {(name, n): job(name, sx.scheduled_rates, n) for name in names for n in lengths}
    jobs |= {(ALL_SEND, n): job(TILES, scheduling.unscheduled_rates, n) for n in lengths}
    rates = run_jobs(jobs, "Queues", day.seen[0])
    by_name = {name: np.array([rates[name, n] for n in lengths]) for name in (*names, ALL_SEND)}
    return Queues(lengths, by_name)


def _scheduled_if_steady(crowd: sx.Scenario, design: sx.Design, waiting: int) -> Real:
    return sx.scheduled_rates(crowd.with_rician(np.inf), design, waiting)


def gain_if_steady(day: Day, design: Poses, scheduled: Queues) -> float:
    """The scheduler's gain with the longest queue, if each path keeps its amplitude."""
    ends = scheduled.waiting[0], scheduled.waiting[-1]
    ways = {n: partial(_scheduled_if_steady, waiting=n) for n in ends}
    jobs = {n: partial(days.over_day, way, day, design) for n, way in ways.items()}
    rates = run_jobs(jobs, "Steady paths", day.seen[0])
    return rates[ends[1]] / rates[ends[0]] - 1


def toy_rates(channels: Real, shares: Real) -> Real:
    """(n, 3) the crowd of three's rates, per turn that a user would have had by lot.

    Users 1 and 3 send together in each of these `shares` (n,) of the slots, and the other two sets
    split the rest.
    """
    rates = np.zeros((3, 3))
    for row, members in zip(rates, ([0, 2], [0, 1], [1, 2]), strict=True):
        row[members] = bits(mmse_sinr(channels[:, members].astype(complex)))
    return 1.5 * np.column_stack([shares, (1 - shares) / 2, (1 - shares) / 2]) @ rates
