"""The schemes that a comparison knows, and how one is designed and scored (chapter 7)."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sixdma_core.baselines.aimed import aim_sectors
from sixdma_core.baselines.paa import paa_rate_samples
from sixdma_core.baselines.ring import ring, singly
from sixdma_core.baselines.sectors import fpa_rate_samples, sector_samples
from sixdma_core.baselines.wall import wall
from sixdma_core.channel import crowd
from sixdma_core.channel.scenario import Scenario
from sixdma_core.comparison.scores import Score
from sixdma_core.joint.tiles import tiles
from sixdma_core.optimize import METHODS, run_method
from sixdma_core.placement.constraints import faults
from sixdma_core.rates.ergodic import rate_samples
from sixdma_core.search.result import Result
from sixdma_core.support.running import one_thread
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station

Scheme = str | Design | Result | Callable[[Scenario], Design | Result]

#: These mount the station's antennas singly.
SINGLES = ("ring", "tiles")
SCHEMES = ("fpa", "fpa-aimed", "wall", *SINGLES, "paa", *METHODS)


class Task(NamedTuple):
    """One scheme at one power. Its score depends on these alone, so any process can find it."""

    name: str
    scheme: Scheme
    power_dbm: float | None
    scenario: Scenario
    draws: int
    seed: int
    fairness: float


def design_faults(design: Design, station: Station) -> tuple[str, ...]:
    """`faults` as text. More surfaces than the station has would be an unfair entry, so count."""
    found = [str(fault) for fault in faults(design, station)]
    if len(design.positions) > station.surfaces:
        found.insert(0, f"it has {len(design.positions)} surfaces, of {station.surfaces} allowed")
    return tuple(found)


def _design(scheme: Scheme, scenario: Scenario, seed: int, fairness: float) -> Design | Result:
    if scheme == "wall":
        return wall(scenario)
    if scheme == "ring":
        return ring(scenario)
    if scheme == "tiles":
        return tiles(scenario, seed, fairness)
    if isinstance(scheme, str):
        return run_method(scenario, scheme, seed, fairness=fairness)
    found: object = scheme(scenario) if callable(scheme) else scheme
    if not isinstance(found, Design | Result):
        raise ValueError(f"it returned a {type(found).__name__}; return a Design")
    return found


def score(task: Task) -> Score:
    """Find the task's design, and its rates on the draws that the seed gives every scheme."""
    name, scheme, power_dbm, scenario, draws, seed, fairness = task
    if power_dbm is not None:
        scenario = scenario.with_power(power_dbm)
    turns, scoring = crowd.turns_each(scenario, draws), stream(seed, Purpose.SCORING)
    scored = partial(Score, name, power_dbm, result=None, fairness=fairness)
    with one_thread():
        began = time.perf_counter()
        if scheme == "fpa":
            return scored(fpa_rate_samples(scenario, turns, scoring), 0.0)
        if scheme == "fpa-aimed":
            sectors, seconds = aim_sectors(scenario, seed, fairness), time.perf_counter() - began
            return scored(sector_samples(scenario, sectors, turns, scoring), seconds)
        if scheme == "paa":
            samples = paa_rate_samples(scenario, draws, seed, fairness=fairness)
            return scored(samples, time.perf_counter() - began)
        found, seconds = _design(scheme, scenario, seed, fairness), time.perf_counter() - began
        design, result = (found.design, found) if isinstance(found, Result) else (found, None)
        if result and not callable(scheme):
            seconds = result.seconds
        if scheme in SINGLES:
            scenario, _ = singly(scenario)
        samples = rate_samples(scenario, design, turns, scoring)
    station = scenario.station
    broken = design_faults(design, station)
    return scored(samples, seconds, result=result, design=design, faults=broken, station=station)
