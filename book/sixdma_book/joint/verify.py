"""Checks of chapter 9's code against the library, and of its prose against the results."""

from collections.abc import Mapping, Sequence

import numpy as np

import sixdma_core as sx
from sixdma_core.baselines.wall import wall
from sixdma_core.joint.runs import FIRST, LATER
from sixdma_core.placement.constraints import corners
from sixdma_core.rates.objective import objective_slopes
from sixdma_core.rates.sampled import SampledObjective
from sixdma_core.support.arrays import Complex, Real

from ..claims import claim
from .settings import MUNICH, PAPERS, PARIS
from .study import CITIES, ERRORS_DEG, Leads, Loads, Results, Trade, rate

#: Rates within this share of each other are level.
LEVEL = 0.02


def shares(fades: Real) -> None:
    by_share = [np.log2(1 + fades @ share).mean() for share in ([10, 0], [8, 2], [5, 5])]
    claim("The even share wins, because two parts seldom fade at once.", np.argmax(by_share) == 2)


def lone_path(lone: sx.Scenario) -> None:
    claim(
        "For one user with one path we gave nothing away",
        abs(rate(lone, wall(lone), 100_000) / sx.rate_ceiling(lone) - 1) < 0.005,
    )


def gradient(site: sx.Scenario, matrix: Complex, fading: Complex, found: Complex) -> None:
    right = SampledObjective(site.paths, fading, matrix).sensitivity()
    assert np.allclose(found, right, atol=1e-4 * abs(right).max()), (
        "Eq. (9.4) disagrees with the library's sensitivity"
    )


def search(site: sx.Scenario, start: sx.Design, toy: sx.Design, joint: sx.Design) -> None:
    low, middle, high = (rate(site, design) for design in (start, toy, joint))
    claim(
        "The toy's few lines get most of that gain.",
        high > (1 + LEVEL) * low,
        middle > (low + high) / 2,
    )
    claim("nearest_buildable repairs that.", toy is not start, not sx.faults(toy, site.station))
    claim("The first start is only 50 steps long", FIRST.steps == 50 < LATER.steps)


def results(found: Results) -> None:
    munich, paris, papers = (found.rows[name] for name in (MUNICH, PARIS, PAPERS))
    claim("Munich has 12 senders, Paris 16", (munich.senders, paris.senders) == (12, 16))
    claim(
        "the strongest simple rival is the wall in Munich, and tailored sectors in Paris",
        munich.wall > max(found.tailored[MUNICH], munich.sequential),
        found.tailored[PARIS] > max(paris.wall, paris.sequential),
    )
    claim(
        "In Munich the ring is about as good as the joint search.",
        abs(munich.joint / munich.ring - 1) < LEVEL,
    )
    claim(
        "In Paris it makes … of the way",
        (paris.wall + paris.joint.mean()) / 2 < paris.ring < paris.joint.min(),
    )
    claim(
        "The bow is no worse than the joint search in either city.",
        [row.bow > (1 - LEVEL / 2) * row.joint.max() for row in (munich, paris)],
    )
    claim(
        "Tiles beat the joint search in both cities",
        [row.tiles.min() > (1 + LEVEL) * row.joint.max() for row in (munich, paris)],
    )
    claim(
        "Here a search and finer hardware are two separate gains.",
        [found.over_rival(city).min() > LEVEL for city in CITIES],
        [row.ring > (1 + LEVEL) * row.wall for row in (munich, paris)],
        [row.tiles.min() > (1 + LEVEL) * row.bow for row in (munich, paris)],
    )
    claim(
        "On the paper's site neither helps.",
        abs(papers.joint / papers.sequential - 1) < LEVEL,
        abs(papers.tiles / papers.sequential - 1) < LEVEL,
        max(papers.wall, papers.ring) < papers.sequential / 2,
    )
    cities = [(found.rows[city], found.alone[city]) for city in CITIES]
    claim(
        "In the cities no method will double the joint search's rate … Most of it is the "
        "interference that we gave away",
        [2 * row.joint.min() > (row.ceiling or np.inf) for row, _ in cities],
        [(row.ceiling or np.inf) - alone < alone - row.joint[0] for row, alone in cities],
    )
    claim(
        "a rate that no design can exceed",
        [
            max(*r.joint, *r.tiles) < (1 + LEVEL) * r.ceiling
            for r in found.rows.values()
            if r.ceiling
        ],
    )
    claim(
        "Another seed gives another design of nearly the same rate.",
        [np.ptp(row.joint) < 2 * LEVEL * row.joint.mean() for row in found.rows.values()],
    )


def load(gains: Loads) -> None:
    claim("The search's lead grows with the load.", gains.few.mean() < gains.everyone.mean() - 0.01)


def errors(leads: Mapping[str, Leads], losses: Sequence[float]) -> None:
    own, paris = next(iter(leads.values())), leads[PARIS]
    three, ten = ERRORS_DEG.index(3), ERRORS_DEG.index(10)
    here, there = (np.mean([each.over_wall, each.over_ring], axis=2) for each in (own, paris))
    claim(
        "errors of 3° take much of either lead, and at 10° searching does harm.",
        here[:, 0] > LEVEL,
        here[:, three] < 0.75 * here[:, 0],
        here[:, ten] < 0,
    )
    claim(
        "Paris has more to lose, and keeps about half of each lead at 10°.",
        there[:, 0] > here[:, 0],
        there[:, ten] > there[:, 0] / 3,
        there[:, ten] < 2 * there[:, 0] / 3,
    )
    claim("Building is more forgiving.", np.less(losses, LEVEL))


def weights(rates: Real, found: Mapping[int, Real]) -> None:
    assert all(np.allclose(each, objective_slopes(rates, a)) for a, each in found.items()), (
        "Eq. (9.8) disagrees with the library's slopes"
    )


def trade(own: Trade, papers: Trade) -> None:
    sums, weakest = own.gains(4)
    claim("Fairness has a price.", sums < -LEVEL, weakest > LEVEL)
    claim("The other way there is little to win", abs(own.gains(0)[0]) < LEVEL)
    claim(
        "On the paper's site there is little to trade",
        abs(np.array(papers.gains(4))) < 0.1,
    )


def limits(site: sx.Scenario, joint: sx.Design) -> None:
    station, others = site.station, ~np.eye(len(joint.positions), dtype=bool)
    points, touch_m = corners(joint, station), station.wavelength_m / 50
    behind = -np.einsum("abci,ai->abc", points - joint.positions[:, None, None], joint.normals)
    claim(
        "Surfaces end up against the cube and against each other's planes.",
        station.region_edge_m / 2 - abs(points).max() < touch_m,
        behind[others].min(initial=np.inf) < station.least_gap + touch_m,
    )
