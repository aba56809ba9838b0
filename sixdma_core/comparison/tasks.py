"""One entry of a comparison at one power: how it is checked, designed and scored (chapter 7)."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sixdma_core.baselines.ring import singly
from sixdma_core.baselines.sectors import radios_per_sector
from sixdma_core.channel import crowd
from sixdma_core.channel.scenario import Scenario
from sixdma_core.comparison.scores import Score
from sixdma_core.placement.constraints import DoesNotFitError, cube_edge, does_not_fit, faults, fits
from sixdma_core.rates.ergodic import rate_samples
from sixdma_core.schemes import SCHEMES, check_limits, run_method
from sixdma_core.search.objectives import Objective
from sixdma_core.search.result import Result
from sixdma_core.support import checks
from sixdma_core.support.running import one_thread
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.elements import warn_of_mismatch
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station

#: A scheme's name, or something of the caller's own.
Entry = str | Design | Result | Callable[[Scenario], Design | Result]


class Task(NamedTuple):
    """One scheme at one power. Its score depends on these alone, so any process can find it."""

    name: str
    scheme: Entry
    power_dbm: float | None
    scenario: Scenario
    draws: int
    seed: int
    fairness: float
    #: Which of several sites it is, for an error.
    where: str = ""

    @property
    def site(self) -> Scenario:
        """The scenario at that power."""
        return self.scenario if self.power_dbm is None else self.scenario.with_power(self.power_dbm)

    @property
    def turn(self) -> int:
        """The caller's entries go first, and long searches last, so that a slip costs none."""
        if isinstance(self.scheme, str):
            return list(SCHEMES).index(self.scheme)
        return -2 if callable(self.scheme) else -1


def design_faults(design: Design, station: Station) -> tuple[str, ...]:
    """`faults` as text. More surfaces or radios than the station has would be an unfair entry."""
    found = [str(fault) for fault in faults(design, station)]
    count, what, allowed = len(design.positions), "surfaces", station.surfaces
    if design.hardware:
        count, what, allowed = design.hardware.counts[1], "radios", 3 * radios_per_sector(station)
    if count > allowed:
        found.insert(0, f"it has {count} {what}, of {allowed} allowed")
    return tuple(found)


def check(task: Task) -> None:
    """Whatever can be said of a task before it runs, and in the caller's own process."""
    if isinstance(task.scheme, str):
        check_limits(task.site, task.scheme, task.seed)
    elif isinstance(task.scheme, Design | Result):
        design = task.scheme.design if isinstance(task.scheme, Result) else task.scheme
        warn_of_mismatch(design, task.scenario.station)


def _found(task: Task, site: Scenario) -> Design | Result:
    if isinstance(task.scheme, str):
        return run_method(site, task.scheme, task.seed, Objective.of(site, task.fairness))
    found: object = task.scheme(site) if callable(task.scheme) else task.scheme
    if not isinstance(found, Design | Result):
        raise ValueError(f"it returned a {type(found).__name__}; return a Design")
    return found


def score(task: Task, scored_on: Scenario | None = None) -> Score:
    """Find the task's design, and its rates on the draws that the seed gives every scheme.

    The users are those that it was designed for, unless they are `scored_on` others.
    """
    name, entry, power_dbm, _, draws, seed, fairness, _ = task
    site, began = task.site, time.perf_counter()
    scheme = SCHEMES[entry] if isinstance(entry, str) else None
    with one_thread():
        if scheme and scheme.adapt:
            samples = scheme.adapt(site, draws, seed, fairness=fairness)
            seconds = time.perf_counter() - began
            return Score(name, power_dbm, samples, seconds, None, fairness=fairness)
        found, seconds = _found(task, site), time.perf_counter() - began
        design, result = (found.design, found) if isinstance(found, Result) else (found, None)
        if result and not callable(entry):
            seconds = result.seconds
        jury = scored_on or site
        turns = crowd.turns_each(jury, draws)
        samples = rate_samples(jury, design, turns, stream(seed, Purpose.SCORING))
    if (silent := np.flatnonzero(~samples.any(axis=0))).size:
        who = jury.users[silent[0]].name
        checks.warn(f"with {name!r}, user {who!r} gets no rate, so the geometric mean is zero")
    broken = design_faults(design, site.station)
    station = (singly(site)[0] if scheme and scheme.singles else site).station
    return Score(name, power_dbm, samples, seconds, result, design, broken, station, fairness)


def score_or_reason(task: Task, scored_on: Scenario | None = None) -> Score | str:
    """Its `score`; or why it has none, if the scheme does not fit or is beyond a limit."""
    try:
        check(task)
        return score(task, scored_on)
    except DoesNotFitError as error:
        return does_not_fit(error.needed_edge_m)
    except checks.LimitError as error:
        return f"is beyond a limit: {error}"


def why_not_built(found: Score, station: Station) -> str:
    """Empty if it can be built."""
    if found.design and not fits(found.design, station):
        return does_not_fit(cube_edge(found.design, station))
    return "; ".join(found.faults)
