"""Chapter 9's long computations. Rates are in bit/s/Hz, on draws that no search sees."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

import sixdma_core as sx
from sixdma_core import channel, motors
from sixdma_core.baselines.bow import bow
from sixdma_core.baselines.ring import ring
from sixdma_core.baselines.wall import wall
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.antenna import is_own
from sixdma_core.surfaces.geometry import rotation_matrices, turned

from .. import days
from ..jobs import run_jobs
from .settings import BUNDLED, MUNICH, PAPERS, PARIS, beside

DRAWS = 2000
SEEDS = 0, 1
CITIES = MUNICH, PARIS
FEW_SENDERS = 4
ERRORS_DEG = 0, 3, 10, 30
#: A badly built station: standard deviations along or about each axis, and the whole mast's turn.
SHIFT_WAVELENGTHS, TURN_DEG, COMPASS_DEG, BUILDS = 0.1, 3, 6, 4
FAIRNESSES = 0, 1, 2, 4, 16
CHEAP_STARTS = 2
#: The shares of a glide's steps at which its film has a frame.
MOMENTS = np.array([0, 2, 5, 10, 20, 40, 70, 100, 140, 180, 220, 260, 300]) / 300


def rate(site: sx.Scenario, design: sx.Design, draws: int = DRAWS) -> float:
    """The geometric-mean ergodic rate."""
    return sx.geometric_mean(sx.ergodic_rates(site, design, draws))


def rate_alone(site: sx.Scenario, design: sx.Design) -> float:
    """The same if no user had any interference."""
    snrs = np.sum(abs(channel.draw_channels(site, design, DRAWS)) ** 2, axis=1)
    return sx.geometric_mean(np.log2(1 + snrs).mean(axis=0))


@dataclass(frozen=True)
class Film:
    """One glide: its positions (steps + 1, B, 3), and at some steps its design and worst fault."""

    positions: Real
    designs: dict[int, sx.Design]
    rates: dict[int, float]
    breaches_m: dict[int, float]


def film(site: sx.Scenario, result: sx.Result) -> Film | None:
    """The best of a joint search's longest glides, if the cube held any of them."""
    if not (glides := [start for start in result.starts if start.steps]):
        return None
    route = max(glides, key=lambda start: (len(start.steps), round(start.score, 9))).steps
    steps = (round(float(share) * (len(route) - 1)) for share in MOMENTS)
    designs = {step: sx.Design(*route[step]) for step in steps}
    faults = {step: sx.faults(design, site.station) for step, design in designs.items()}
    return Film(
        np.array([positions for positions, _ in route]),
        designs,
        {step: rate(site, design, days.SCORING_DRAWS) for step, design in designs.items()},
        {step: max((f.amount_m for f in each), default=0) for step, each in faults.items()},
    )


@dataclass(frozen=True)
class Row:
    """One site's rates. The searches have one for each seed, and an own pattern has no ceiling."""

    senders: int
    sequential: float
    wall: float
    ring: float
    bow: float
    joint: Real
    tiles: Real
    ceiling: float | None


@dataclass(frozen=True)
class Results:
    """The table's rows by site, and what the text says of the two cities.

    Attributes:
        rows: The reader's site comes first.
        tailored: The rate of tailored sectors.
        alone: The first seed's joint design with no interference.
    """

    rows: dict[str, Row]
    tailored: dict[str, float]
    alone: dict[str, float]

    def over_rival(self, city: str) -> Real:
        """The joint search's gains over the better of the wall and tailored sectors."""
        return self.rows[city].joint / max(self.rows[city].wall, self.tailored[city]) - 1


def _tailored_rate(site: sx.Scenario) -> float:
    return rate(site, days.design_of(site, "tailored"))


def _halves(site: sx.Scenario) -> tuple[sx.Scenario, sx.Scenario]:
    return days.halves(site) if site.is_crowd else (site, site)


def _searched(site: sx.Scenario, seed: int) -> tuple[sx.Design, float, float]:
    """The joint design, its rate, and that of tiles."""
    seen, unseen = _halves(site)
    joint = sx.optimize(seen, "joint", seed).design
    return joint, rate(unseen, joint), rate(unseen, days.design_of(seen, "tiles", seed))


def _row(site: sx.Scenario, joint: Real, tiled: Real) -> Row:
    seen, unseen = _halves(site)
    return Row(
        senders=site.senders,
        sequential=rate(unseen, sx.optimize(seen).design),
        wall=rate(unseen, wall(seen)),
        ring=rate(unseen, ring(seen)),
        bow=rate(unseen, bow(seen)),
        joint=joint,
        tiles=tiled,
        ceiling=None if is_own(site.station.pattern) else sx.rate_ceiling(unseen),
    )


def results(scenario: sx.Scenario) -> Results:
    """Every scheme on the reader's site and the bundled ones, with common draws."""
    sites = beside(scenario, *BUNDLED)
    jobs = {(name, seed): partial(_searched, sites[name], seed) for name in sites for seed in SEEDS}
    runs = run_jobs(jobs, "Searching", scenario)
    rows = {
        name: _row(site, *np.transpose([runs[name, seed][1:] for seed in SEEDS]))
        for name, site in sites.items()
    }
    tailored = run_jobs(
        {city: partial(_tailored_rate, sites[city]) for city in CITIES}, "Tailoring", scenario
    )
    alone = {city: rate_alone(sites[city], runs[city, SEEDS[0]][0]) for city in CITIES}
    return Results(rows, tailored, alone)


def _glide_over_wall(site: sx.Scenario, believed: sx.Scenario, seed: int) -> float:
    flat = wall(believed)
    try:
        glided = motors.quick_design(believed, seed)
    except ValueError:
        # The cube is too tight for the glide's rotations, so a builder would keep the wall.
        return 0
    return rate(site, glided, days.SCORING_DRAWS) / rate(site, flat, days.SCORING_DRAWS) - 1


@dataclass(frozen=True)
class Loads:
    """One glide's gains over the wall in Munich.

    Attributes:
        everyone: For each seed, when all the users send.
        few: For each seed, when a random few of them do.
    """

    everyone: Real
    few: Real


def by_load() -> Loads:
    munich = sx.load_scenario(BUNDLED[MUNICH])
    cases = product((munich, replace(munich, active_users=FEW_SENDERS)), SEEDS)
    jobs = {n: partial(_glide_over_wall, site, site, seed) for n, (site, seed) in enumerate(cases)}
    gains = np.array(list(run_jobs(jobs, "Loads", munich).values()))
    return Loads(*np.split(gains, 2))


def misdirected(site: sx.Scenario, error_deg: float, rng: np.random.Generator) -> sx.Scenario:
    """The site with an independent error, of this root mean square, in each path's direction."""
    users = []
    for user in site.users:
        # A direction can err along two axes.
        off = user.directions + rng.normal(0, np.radians(error_deg) / 2**0.5, user.directions.shape)
        users.append(replace(user, directions=off / np.linalg.norm(off, axis=1, keepdims=True)))
    return replace(site, users=users)


def _misled(site: sx.Scenario, error_deg: float, seed: int) -> tuple[float, float]:
    believed = misdirected(site, error_deg, np.random.default_rng([seed, 9]))
    designs = (days.design_of(believed, name, seed) for name in ("tiles", "ring"))
    tiled, flat = (days.rate_of(site, each) for each in designs)
    return _glide_over_wall(site, believed, seed), tiled / flat - 1


@dataclass(frozen=True)
class Leads:
    """Gains (errors, seeds) of designs from wrong directions, scored on the true ones."""

    over_wall: Real
    over_ring: Real


def wrong_directions(site: sx.Scenario) -> dict[str, Leads]:
    """For the reader's site, and then for Paris."""
    sites = beside(site, PARIS)
    jobs = {
        (name, error, seed): partial(_misled, each, error, seed)
        for name, each in sites.items()
        for error in ERRORS_DEG
        for seed in SEEDS
    }
    gains = np.reshape(
        list(run_jobs(jobs, "Misleading", site).values()), (len(sites), -1, len(SEEDS), 2)
    )
    return {name: Leads(g[..., 0], g[..., 1]) for name, g in zip(sites, gains, strict=True)}


def build_losses(site: sx.Scenario, design: sx.Design) -> tuple[float, float]:
    """The mean share of its rate that a design loses to loose surfaces, and to a bad compass."""
    rng, q, rotations = np.random.default_rng(0), design.positions, design.rotations
    shift_m = SHIFT_WAVELENGTHS * site.station.wavelength_m
    loose = [
        sx.Design(q + shift_m * shifts, turned(rotations, np.radians(TURN_DEG) * turns))
        for shifts, turns in rng.normal(size=(BUILDS, 2, *q.shape))
    ]
    masts = rotation_matrices(np.radians([[0, 0, COMPASS_DEG], [0, 0, -COMPASS_DEG]]))
    swung = [sx.Design(q @ mast.T, mast @ rotations) for mast in masts]

    def loss(built: list[sx.Design]) -> float:
        return 1 - float(np.mean([days.rate_of(site, b) for b in built])) / days.rate_of(
            site, design
        )

    return loss(loose), loss(swung)


@dataclass(frozen=True)
class Trade:
    """The users' rates (seeds, K) under each fairness."""

    rates: dict[int, Real]

    def sums(self, fairness: int) -> Real:
        """(seeds,) the sum rates."""
        return self.rates[fairness].sum(axis=1)

    def weakest(self, fairness: int) -> Real:
        """(seeds,) the least rates."""
        return self.rates[fairness].min(axis=1)

    def gains(self, fairness: int) -> tuple[Real, Real]:
        """(seeds,) the gains of the sum and of the weakest, over the paper's fairness of 1."""
        return self.sums(fairness) / self.sums(1) - 1, self.weakest(fairness) / self.weakest(1) - 1


def _fair_rates(site: sx.Scenario, fairness: int, seed: int) -> Real:
    found = sx.optimize(site, "joint", seed, fairness=fairness, starts=CHEAP_STARTS)
    return sx.ergodic_rates(site, found.design, DRAWS)


def trade(site: sx.Scenario, fairnesses: tuple[int, ...] = FAIRNESSES) -> Trade:
    """A short joint search for each fairness and seed."""
    jobs = {(a, seed): partial(_fair_rates, site, a, seed) for a in fairnesses for seed in SEEDS}
    rates = run_jobs(jobs, "Trading", site)
    return Trade({a: np.array([rates[a, seed] for seed in SEEDS]) for a in fairnesses})


def papers_trade() -> Trade:
    """The paper's objective and a fairer one, on the paper's site."""
    return trade(sx.load_scenario(BUNDLED[PAPERS]), (1, 4))
