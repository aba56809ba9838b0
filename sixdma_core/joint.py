"""Ours, not the paper's: all 6B variables move together under the real constraints (chapter 7)."""

import time
from functools import partial

import numpy as np

from sixdma_core import checks
from sixdma_core.arrays import Real
from sixdma_core.channel import draw_fading
from sixdma_core.climb import Climb, Objective, check_size, shaken_start
from sixdma_core.constraints import DoesNotFitError, cube_edge
from sixdma_core.geometry import Design, fibonacci_angles, rotation_matrices
from sixdma_core.rates import rate_samples, sum_log_rate, sum_log_rate_error
from sixdma_core.result import Result, Start
from sixdma_core.rotation import search_rotations
from sixdma_core.running import tracked
from sixdma_core.sampled import SampledObjective, affordable_draws
from sixdma_core.scenario import Scenario
from sixdma_core.sequential import place_rotations
from sixdma_core.streams import Purpose, stream

# Few draws are enough to find a good basin; more are needed only to settle into it.
SEARCH_DRAWS, SEARCH_ITERATIONS = 64, 40
POLISH_DRAWS, POLISH_ITERATIONS, POLISH_STRIDE = 500, 20, 0.3
SOLVER_TOLERANCE = 1e-3
RANKING_DRAWS, VERDICT_DRAWS = 500, 3_000
#: Radians by which the first start, and then the others, leave the sequential rotations.
FIRST_SHAKE, LATER_SHAKE = 0.15, 0.35


def _held_out(scenario: Scenario, design: Design, draws: int, seed: int) -> Real:
    """(draws, K) rates on draws that are neither trained nor scored on."""
    return rate_samples(scenario, design, draws, stream(seed, Purpose.SELECTION))


def _run(scenario: Scenario, label: str, climb: Climb, iterations: int, seed: int) -> Start:
    stop_reason = climb.run(iterations, SOLVER_TOLERANCE)
    design = climb.trajectory[-1]
    score = sum_log_rate(_held_out(scenario, design, RANKING_DRAWS, seed).mean(axis=0))
    history, trajectory = np.array(climb.history), tuple(climb.trajectory)
    return Start(label, design, score, history, trajectory, climb.evaluations, stop_reason)


def _surely_better(scenario: Scenario, design: Design, rival: Design, seed: int) -> bool:
    """Whether `design` leads by three standard errors on common held-out draws."""
    ours, theirs = (_held_out(scenario, each, VERDICT_DRAWS, seed) for each in (design, rival))
    lead = sum_log_rate(ours.mean(axis=0)) - sum_log_rate(theirs.mean(axis=0))
    return lead > 3 * sum_log_rate_error(ours, theirs)


def optimize_joint(
    scenario: Scenario, seed: int = 0, *, starts: int = 8, progress: bool = False
) -> Result:
    """Climb the Monte Carlo sum log-rate from several starts near the sequential rotations.

    The best run on held-out draws is polished. It replaces the sequential design only if it is
    surely better, so a failing solver costs time and nothing else.
    """
    began, station = time.perf_counter(), scenario.station
    starts = checks.count("starts", starts)
    check_size(station)
    training, shakes = stream(seed, Purpose.TRAINING), stream(seed, Purpose.STARTS)

    def objective(draws: int) -> Objective:
        fading = draw_fading(scenario.paths, affordable_draws(scenario, draws), training)
        return partial(SampledObjective, scenario.paths, fading)

    rough, fine = objective(SEARCH_DRAWS), objective(POLISH_DRAWS)
    search = search_rotations(scenario, progress=progress)
    anchors = {
        f"start {index + 1}": shaken_start(search.rotations, station, shake, shakes)
        for index, shake in enumerate([FIRST_SHAKE] + (starts - 1) * [LATER_SHAKE])
    }
    if not any(anchors.values()):
        # In a tight cube, surfaces that face all ways pack better.
        even = rotation_matrices(fibonacci_angles(station.surfaces))
        anchors = {"the Fibonacci start": shaken_start(even, station, 0, shakes)}
    runs = [
        _run(scenario, label, Climb(scenario, anchor, rough), SEARCH_ITERATIONS, seed)
        for label, anchor in tracked(anchors.items(), len(anchors), "joint search", progress)
        if anchor is not None
    ]

    sequential: Design | None
    try:
        sequential, placement = place_rotations(search.rotations, station, seed)
    except DoesNotFitError:
        if not runs:
            raise
        sequential = None
    if runs:
        best = max(runs, key=lambda run: run.score)
        climb = Climb(scenario, best.design, fine, stride=POLISH_STRIDE)
        runs.append(_run(scenario, f"{best.label}, polished", climb, POLISH_ITERATIONS, seed))
        winner = max(runs, key=lambda run: run.score)
    if sequential is None or (runs and _surely_better(scenario, winner.design, sequential, seed)):
        design, placement, history = winner.design, "search", best.history
        stop_reason = f"{best.label} {best.stop_reason}, won, and was polished"
    else:
        design, history = sequential, search.history
        stop_reason = "no start was surely better than the sequential design, which is kept"
    return Result(
        design=design,
        method="joint",
        history=history,
        stop_reason=stop_reason,
        evaluations=search.evaluations + sum(run.evaluations for run in runs),
        placement=placement,
        cube_edge_m=cube_edge(design, station),
        starts=tuple(runs),
        seconds=time.perf_counter() - began,
    )
