"""Sequential quadratic programming that takes the same steps on every processor.

The method is that of SciPy's SLSQP: a quadratic model, damped BFGS, and a line search on a
penalty. SLSQP amplifies the last bits of its own algebra until its answers differ, and offers no
way to round its steps. Here each is rounded, and the model's curvature is kept above zero.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import nnls

from sixdma_core.support.arrays import Real
from sixdma_core.support.ties import snapped

Function = Callable[[Real], Real]

#: A step is rounded to about this share of its largest entry.
STEP_GRAIN = 2.0**-12
#: The model starts with a curvature of 1 in every direction, and keeps at least this.
LEAST_CURVATURE = 1e-3
MOST_TRIALS = 10


def shortest(rows: Real, limits: Real) -> tuple[Real, Real] | None:
    """The shortest x with rows @ x ≤ limits, and each rule's price; None if there is no such x.

    It is found through the dual, non-negative least squares, which suits an x of length near 1.
    """
    dual = -np.vstack([rows.T, limits])
    last = np.append(np.zeros(rows.shape[1]), 1)
    try:
        weights = nnls(dual, last, maxiter=30 * len(limits))[0]
    except RuntimeError:
        return None
    residual = dual @ weights - last
    return (
        (-residual[:-1] / residual[-1], -weights / residual[-1]) if residual[-1] < -1e-9 else None
    )


def _model_step(curvature: Real, slope: Real, room: Real, tilt: Real) -> tuple[Real, Real] | None:
    """The top of the quadratic model within the rules room + tilt @ step ≥ 0, and their prices."""
    sizes, axes = np.linalg.eigh(curvature)
    whiten = axes / np.sqrt(np.maximum(sizes, LEAST_CURVATURE))
    top, rows = slope @ whiten, -tilt @ whiten
    lengths = np.linalg.norm(rows, axis=1) + 1e-9
    scale = 1 + np.linalg.norm(top)
    # Where the linear rules contradict each other, ask for less of each repair.
    for repair in (1, 0.25, 0):
        limits = np.where(room < 0, repair * room, room) - rows @ top
        if found := shortest(rows / lengths[:, None], limits / lengths / scale):
            return whiten @ (top + scale * found[0]), scale * found[1] / lengths
    return None


def _updated(curvature: Real, step: Real, fall: Real) -> Real:
    """BFGS for a `step` over which the slope fell by `fall`, with Powell's damping."""
    expected = curvature @ step
    modelled, seen = step @ expected, step @ fall
    if seen < 0.2 * modelled:
        fall = expected + 0.8 * modelled / (modelled - seen) * (fall - expected)
    return (
        curvature + np.outer(fall, fall) / (step @ fall) - np.outer(expected, expected) / modelled
    )


def maximise(
    value: Callable[[Real], float],
    gradient: Function,
    constraints: Function,
    jacobian: Function,
    x: Real,
    iterations: int,
    tolerance: float,
) -> tuple[Real, str]:
    """Climb `value` from x (n,), with `constraints` (m,) ≥ 0: the last point, and why it ended.

    That point may break the constraints. It has converged once a step gains less than `tolerance`
    and they are broken by less than that in all. Below 1e-7, it may not see that it has.
    """
    curvature, height, room = np.eye(len(x)), value(x), constraints(x)
    slope, tilt, fines = gradient(x), jacobian(x), np.zeros(len(room))
    for _ in range(iterations):
        if not all(np.isfinite(each).all() for each in (height, slope, curvature)):
            return x, "the solver failed (the objective or its slope is not finite)"
        if not (found := _model_step(curvature, slope, room, tilt)):
            return x, "the solver failed (it found no step within the rules)"
        (whole, prices), broken = found, np.maximum(-room, 0)
        if max(abs(slope @ whole) + prices @ broken, broken.sum()) < tolerance:
            return x, "converged"
        fines = np.maximum(prices, (fines + prices) / 2)
        promised = slope @ whole + fines @ (broken - np.maximum(-room - tilt @ whole, 0))
        if promised < 1e-6 * tolerance:
            return x, "the solver failed (it cannot mend the rules)"
        before, share = height, 1.0
        for _ in range(MOST_TRIALS):
            size = 2.0 ** np.round(np.log2(share * np.abs(whole).max()))
            step = snapped(share * whole, STEP_GRAIN * size)
            height, room = value(x + step), constraints(x + step)
            if np.isnan(height):
                return x, "the solver failed (the objective is not a number)"
            gained = height - before + fines @ (broken - np.maximum(-room, 0))
            if gained >= 0.1 * share * promised:
                break
            # To the top of the parabola through what was promised and what was gained.
            share *= max(0.1, 0.5 / (1 - gained / (share * promised)))
        x = x + step
        if max(abs(height - before), np.maximum(-room, 0).sum()) < tolerance:
            return x, "converged"
        pull, slope, tilt = slope + prices @ tilt, gradient(x), jacobian(x)
        curvature = _updated(curvature, step, pull - slope - prices @ tilt)
    return x, f"reached {iterations} iterations"


def least_move(room: Function, room_slopes: Function, size: int) -> Real:
    """The shortest x (size,) with room(x) ≥ 0, or the solver's last try if it finds none."""
    start = np.zeros(size)
    return maximise(lambda x: -x @ x / 2, np.negative, room, room_slopes, start, 100, 1e-6)[0]
