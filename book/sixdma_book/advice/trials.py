"""The trials of the wide runs. Each designs for half of a crowd, and scores on the other half.

A trial takes a crowd and a seed, and returns rates in bit/s/Hz by the names of its stations.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import sixdma_core as sx
from sixdma_core import motors
from sixdma_core.baselines.aimed import aim_sectors
from sixdma_core.baselines.sectors import three_sectors
from sixdma_core.baselines.tailored import tailor
from sixdma_core.channel.crowd import sample_of
from sixdma_core.search.objectives import Objective
from sixdma_core.support.arrays import Real
from sixdma_core.support.running import one_thread
from sixdma_core.surfaces.geometry import rotation_matrices

from .. import days
from ..crowds.study import half_full_day
from ..days import design_of, rate_of
from ..joint.study import misdirected
from ..scheduling import unscheduled_rates
from .wide import Run

Rates = dict[str, float]
Trial = Callable[[sx.Scenario, int], Rates]
SAMPLE_USERS, FAIRER, WEAKEST_SHARE = 100, 4, 0.1
ERROR_DEG, LARGER = 10, 1.25
CROSSED_DEG = 45, -45, -45, 45


def _rates(seen: sx.Scenario, unseen: sx.Scenario, seed: int, schemes: dict[str, str]) -> Rates:
    """The library's `schemes`, under the trial's names for them."""
    return {name: rate_of(unseen, design_of(seen, each, seed)) for name, each in schemes.items()}


def _weakest_rate(site: sx.Scenario, design: sx.Design) -> float:
    rates = np.sort(sx.ergodic_rates(site, design, days.SCORING_DRAWS))
    return float(rates[: max(1, round(WEAKEST_SHARE * len(rates)))].mean())


def _with_queues(name: str, site: sx.Scenario, design: sx.Design) -> Rates:
    """With twice as many waiting as may send: scheduled, and all sending at once."""
    ways: dict[str, Callable[..., Real]] = {
        "2 waiting": sx.scheduled_rates,
        "2 sending": unscheduled_rates,
    }
    return {
        f"{name}, {way}": sx.geometric_mean(rates_of(site, design, 2 * site.senders))
        for way, rates_of in ways.items()
    }


def no_search(crowd: sx.Scenario, seed: int) -> Rates:
    """What an installer can do."""
    seen, unseen = days.halves(crowd)
    rules = {"fixed": "fpa", "aimed": "fpa-aimed"} | {n: n for n in ("mast", "wall", "ring", "bow")}
    spread = three_sectors(crowd.station, spread=True).design
    return _rates(seen, unseen, seed, rules) | {"spread": rate_of(unseen, spread)}


def all_round(crowd: sx.Scenario, seed: int) -> Rates:
    """Each user, with its paths, turned about the mast by a random azimuth."""
    azimuths = np.random.default_rng(0).uniform(0, 2 * np.pi, len(crowd.users))
    turns = rotation_matrices(np.outer(azimuths, [0, 0, 1]))
    users = [
        replace(user, directions=user.directions @ turn.T, position_m=None)
        for user, turn in zip(crowd.users, turns, strict=True)
    ]
    schemes = {f"all round, {name}": name for name in ("mast", "tiles")}
    return _rates(*days.halves(replace(crowd, users=users)), seed, schemes)


def small_cube(crowd: sx.Scenario, seed: int) -> Rates:
    """The ring in a cube of half the edge."""
    small = crowd.with_station(region_edge_m=crowd.station.region_edge_m / 2)
    return _rates(*days.halves(small), seed, {"small ring": "ring"})


def tailored(crowd: sx.Scenario, seed: int) -> Rates:
    """Tailored sectors, by lot and with queues."""
    seen, unseen = days.halves(crowd)
    panels = design_of(seen, "tailored", seed)
    return {"tailored": rate_of(unseen, panels)} | _with_queues("tailored", unseen, panels)


def tailored_larger(crowd: sx.Scenario, seed: int) -> Rates:
    """The same on larger panels, which about fill the cube that the surfaces may use."""
    seen, unseen = days.halves(crowd)
    aimed = aim_sectors(seen, seed)
    larger = replace(aimed, edge=LARGER * aimed.edge, layout=LARGER * aimed.layout)
    return {"larger": rate_of(unseen, tailor(seen, larger, seed, Objective()).design)}


def eight_surfaces(crowd: sx.Scenario, seed: int) -> Rates:
    """The paper's method, and the joint search with and without knowing of polarisation."""
    seen, unseen = days.halves(crowd)
    results = {
        "sequential": sx.optimize(seen, seed=seed),
        "joint": sx.optimize(seen, "joint", seed),
        "joint, unaware": sx.optimize(seen.with_polarisation(None), "joint", seed),
    }
    return {name: rate_of(unseen, each.design) for name, each in results.items()}


def tiled(crowd: sx.Scenario, seed: int) -> Rates:
    """Tiles; from a sample of the users; with more fairness; and with a scheduler."""
    seen, unseen = days.halves(crowd)
    design = design_of(seen, "tiles", seed)
    fairer = sx.optimize(seen, "tiles", seed, fairness=FAIRER).design
    sampled = design_of(sample_of(seen, SAMPLE_USERS, seed), "tiles", seed)
    return {
        "tiles": rate_of(unseen, design),
        "tiles, sample": rate_of(unseen, sampled),
        "tiles, weakest": _weakest_rate(unseen, design),
        "tiles, fairer": rate_of(unseen, fairer),
        "tiles, fairer, weakest": _weakest_rate(unseen, fairer),
    } | _with_queues("tiles", unseen, design)


def phones(crowd: sx.Scenario, seed: int) -> Rates:
    """Users who hold their phones any way, and antennas that are upright or slanted by ±45°."""
    upright = crowd.with_polarisation("mixed")
    crossed = upright.with_station(slants_deg=CROSSED_DEG)
    slanted = {f"phones, {name}, ±45°": name for name in ("tailored", "wall", "bow", "joint")}
    slanted |= {"phones, aimed, ±45°": "fpa-aimed", "phones, tiles": "tiles"}
    plain = _rates(*days.halves(upright), seed, {"phones, aimed, upright": "fpa-aimed"})
    return plain | _rates(*days.halves(crossed), seed, slanted)


def misled(crowd: sx.Scenario, seed: int) -> Rates:
    """The bow and tiles, from paths whose directions are wrong."""
    seen, unseen = days.halves(crowd)
    believed = misdirected(seen, ERROR_DEG, np.random.default_rng(seed))
    return _rates(believed, unseen, seed, {f"{name}, misled": name for name in ("bow", "tiles")})


def other_days(crowd: sx.Scenario, seed: int) -> Rates:
    """Fixed pairs of antennas; and motors against tiles if only half of the senders move."""
    pairs = days.day_of(crowd.with_split_surfaces((1, 2)))
    half, tiled_half = half_full_day(crowd), half_full_day(days.as_tiles(crowd))
    return {
        "day, pairs": pairs.rate(days.built_once(pairs, seed)),
        "half, following": half.rate(days.following(half, seed)),
        "half, tiles": tiled_half.rate(days.built_once(tiled_half, seed)),
    }


def estimated(crowd: sx.Scenario, seed: int) -> Rates:
    """Tiles for one set of senders, from their true paths and from those that pilots reveal."""
    chosen = np.random.default_rng(seed).choice(len(crowd.users), crowd.senders, replace=False)
    site = replace(crowd.with_users(chosen), active_users=None)
    layouts = sx.training_designs(site.station)
    pilots = sx.simulate_pilots(site, layouts, seed=seed)
    estimate = sx.estimate_scenario(site.station, layouts, pilots)
    return {
        "one set, true paths": rate_of(site, design_of(site, "tiles", seed)),
        "one set, estimated paths": rate_of(site, design_of(estimate, "tiles", seed)),
    }


def hot_spots_in_turn(crowd: sx.Scenario, seed: int) -> Rates:
    """Motors, on the station's own surfaces and on tiles, with and without a scheduler."""
    day, tiled_day = days.day_of(crowd), days.day_of(days.as_tiles(crowd))
    bolted, moving = days.built_once(tiled_day, seed), days.following(tiled_day, seed)
    scheduled, unscheduled = (
        partial(rates_of, waiting=2 * crowd.senders)
        for rates_of in (sx.scheduled_rates, unscheduled_rates)
    )
    return {
        "day, built once": day.rate(days.built_once(day, seed)),
        "day, turntable": day.rate(motors.on_turntable(day.seen, seed)),
        "day, following": day.rate(days.following(day, seed)),
        "day, bow": day.rate(design_of(day.everyone_seen, "bow")),
        "day, tiles": tiled_day.rate(bolted),
        "day, tiles on a turntable": tiled_day.rate(motors.on_turntable(tiled_day.seen, seed)),
        "day, tiles following": tiled_day.rate(moving),
        "day, tiles, 2 waiting": days.over_day(scheduled, tiled_day, bolted),
        "day, tiles, 2 sending": days.over_day(unscheduled, tiled_day, bolted),
    }


def motors_at_their_best(crowd: sx.Scenario, seed: int) -> Rates:
    """Following with a whole joint search for each period, where the others have one glide."""
    day = days.day_of(crowd)
    designs = [sx.optimize(period, "joint", seed).design for period in day.seen]
    return {"day, following, joint": day.rate(designs)}


TRIALS: tuple[Trial, ...] = (
    motors_at_their_best,
    hot_spots_in_turn,
    eight_surfaces,
    tiled,
    tailored,
    tailored_larger,
    phones,
    all_round,
    other_days,
    misled,
    estimated,
    no_search,
    small_cube,
)


def alone(trial: Trial, run: Run) -> Rates:
    """One trial of one run, on one thread."""
    with one_thread():
        return trial(run.crowd, run.seed)
