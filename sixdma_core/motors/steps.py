"""Buildable designs for motors that move in whole steps."""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.glide import Schedule, glide
from sixdma_core.joint.runs import LATER, Runner
from sixdma_core.placement.constraints import cube_edge, faults
from sixdma_core.search.objectives import Objective
from sixdma_core.search.result import Result
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.support.ties import first_best
from sixdma_core.surfaces.elements import as_surfaces, whole
from sixdma_core.surfaces.geometry import (
    Design,
    euler_angles,
    rotation_matrices,
)
from sixdma_core.surfaces.station import Station

#: The short glide that opens a margin, and the margins to try, as shares of the cube's edge.
LOOSEN = Schedule(100, LATER.draws, shift_wavelengths=0.7, turn_radians=0.06, stiffness=(1, 100))
MARGINS = 2 ** np.arange(-7.5, -2, 0.5)
MOST_NUDGES = 40
#: The search by single steps: its rounds over all the motors, and its training draws.
ROUNDS, DRAWS = 3, 200
ROUNDED_RUNS = 4


def _overshoots(station: Station, positions: Real, rotations: Real) -> Real:
    """(n,) summed squares by which corners break the rules, for n designs' poses (n, B, ...)."""
    normals = rotations[..., 0]
    corners = positions[:, :, None] + station.local_corners @ rotations.swapaxes(2, 3)
    corners = corners.reshape(len(corners), -1, 3)
    ahead = normals @ corners.swapaxes(1, 2) - (normals * positions).sum(axis=2, keepdims=True)
    others = np.repeat(1 - np.eye(positions.shape[1]), 4, axis=1)
    misses = (ahead + station.least_gap) * others, np.abs(corners) - station.region_edge_m / 2
    return np.sum([(np.maximum(miss, 0) ** 2).sum(axis=(1, 2)) for miss in misses], axis=0)


def _counts(design: Design, steps: Real) -> Real:
    """(B, 6) the nearest whole numbers of `steps` (6,)."""
    return np.round(np.hstack([design.positions, euler_angles(design.rotations)]) / steps)


def _poses(counts: Real, steps: Real) -> tuple[Real, Real]:
    return counts[..., :3] * steps[:3], rotation_matrices(counts[..., 3:] * steps[3:])


def _nudged(design: Design, station: Station, steps: Real) -> Design:
    """Round to `steps` (6,), then keep taking the one step that most lessens the overshoots."""
    counts = _counts(design, steps)
    checks.memory("trying every single step", counts.size**3)
    single = np.eye(counts.size).reshape(-1, *counts.shape)
    nudges = np.concatenate([0 * single[:1], single, -single])
    for _ in range(MOST_NUDGES):
        misses = _overshoots(station, *_poses(counts + nudges, steps))
        if not misses[0] or not (best := first_best(-misses / misses[0])):
            break
        counts += nudges[best]
    return Design(*_poses(counts, steps))


class TooCoarseError(checks.LimitError):
    """No buildable design was found in such steps."""


def in_steps(
    scenario: Scenario,
    design: Design,
    shift_m: float,
    turn_deg: float,
    seed: int = 0,
    objective: Objective | None = None,
) -> Design:
    """A buildable design near `design`, in whole motor steps.

    Every coordinate is a multiple of `shift_m`, and every Euler angle of `turn_deg`. Where
    rounding breaks a rule that single steps cannot mend, a short glide opens a margin round the
    surfaces, and they are rounded again. The margin grows until that works.
    """
    checks.instance(scenario, Scenario)
    design = as_surfaces("design", design, scenario.station)
    shift_m, turn_deg = checks.positive("shift_m", shift_m), checks.positive("turn_deg", turn_deg)
    station, steps = scenario.station, np.repeat([shift_m, np.radians(turn_deg)], 3)
    rng = stream(seed, Purpose.TRAINING)
    for margin in (0, *MARGINS * station.region_edge_m):
        if margin:
            roomy = scenario.with_station(clearance_m=station.least_gap + margin)
            poses = design.positions, design.rotations
            design = Design(*glide(roomy, *poses, LOOSEN, rng, objective=objective)[-1])
        if not faults(rounded := _nudged(design, station, steps), station):
            return rounded
    raise TooCoarseError(
        f"found no buildable design in steps of {shift_m:g} m and {turn_deg:g}°; use finer ones"
    )


def _stepwise(runner: Runner, design: Design, steps: Real) -> Design:
    """Give each motor in turn one step either way, and keep those that raise the objective."""
    site, objective, counts = runner.scenario, runner.objective, _counts(design, steps)
    best = objective.trained(site, design, DRAWS, runner.seed)
    single = np.eye(counts.size).reshape(-1, *counts.shape)
    for _ in range(ROUNDS):
        before = design
        for step in (*single, *-single):
            if faults(trial := Design(*_poses(counts + step, steps)), site.station):
                continue
            value = objective.trained(site, trial, DRAWS, runner.seed)
            if objective.first_best([best, value]):
                design, counts, best = trial, counts + step, value
        if design is before:
            break
    return design


def stepped(
    scenario: Scenario, result: Result, sizes: Real, seed: int, objective: Objective
) -> Result:
    """A search's result in whole steps of `sizes`, (metres, degrees).

    Its best runs are rounded by `in_steps`, and the best of those goes on by single steps.
    """
    began, runner = time.perf_counter(), Runner(scenario, seed, objective)
    shift_m, turn_deg = sizes
    # Rounding takes glides, which are slow without a gradient.
    ranked = sorted(result.starts, key=lambda run: -run.score)
    others = ranked[1:ROUNDED_RUNS] if objective.has_gradient else []
    rounded = [in_steps(runner.scenario, result.design, shift_m, turn_deg, seed, objective)]
    for run in others:
        with suppress(TooCoarseError):
            rounded.append(
                in_steps(runner.scenario, run.design, shift_m, turn_deg, seed, objective)
            )
    best = runner.best([runner.kept("", each) for each in rounded])
    steps = np.repeat([shift_m, np.radians(turn_deg)], 3)
    best = runner.best([best, runner.kept("", _stepwise(runner, best.design, steps))])
    return replace(
        result,
        design=whole(best.design),
        history=np.append(result.history, best.score),
        stop_reason=f"{result.stop_reason}; then set in steps of {shift_m:g} m and {turn_deg:g}°",
        cube_edge_m=cube_edge(best.design, scenario.station),
        seconds=result.seconds + time.perf_counter() - began,
    )
