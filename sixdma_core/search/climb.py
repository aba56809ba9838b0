"""A local search over poses under the real constraints, for the joint method and for MC-AO."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.optimize import approx_fprime

from sixdma_core.channel.responses import design_matrix, path_matrix, pose_gradient
from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement.margins import SPARE, margin_slopes, margins
from sixdma_core.placement.nearest import nearest_buildable
from sixdma_core.rates.equivalent import ConvergenceError
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real
from sixdma_core.support.sqp import maximise
from sixdma_core.support.ties import TIE
from sixdma_core.surfaces.elements import as_surfaces
from sixdma_core.surfaces.geometry import Design, turn_jacobians, turned
from sixdma_core.surfaces.station import Station

POSITION, ROTATION, POSE = slice(0, 3), slice(3, 6), slice(0, 6)
EVERY_SURFACE = slice(None)

# Units of the solver's variables, which set the length of its first steps. Steps of several
# wavelengths jump over the ripples that phase puts on the objective, and reach better optima.
STEP_WAVELENGTHS = 6.0
STEP_RADIANS = 0.5
#: A finite difference, in those units.
DIFFERENCE = 2.0**-14
#: The solver is dense, with 4B² + 20B constraints on 6B variables.
MAX_SURFACES = 48


class Evaluation(Protocol):
    """An objective at one path matrix, such as `SampledObjective`."""

    value: float

    def sensitivity(self) -> Complex: ...


PathObjective = Callable[[Complex], Evaluation]


def check_size(station: Station) -> None:
    """Refuse a station with more surfaces than the solver can handle."""
    checks.count("surfaces, for this method,", station.surfaces, most=MAX_SURFACES)


def shaken_start(
    rotations: Real, station: Station, shake: float, rng: np.random.Generator
) -> Design | None:
    """Turn each surface by about `shake` radians about each axis, and spread them over the cube.

    Shaking parts twins. Where the result cannot fit, larger turns are drawn, a few times.
    """
    for attempt in range(10 if shake else 1):
        shaken = turned(rotations, 1.3**attempt * shake * rng.standard_normal((len(rotations), 3)))
        wide = Design(0.45 * station.region_edge_m * shaken[:, :, 0], shaken)
        if (design := nearest_buildable(wide, station)) is not None:
            return design
    return None


class Climb:
    """Moves and turns away from a buildable `anchor`, keeping each buildable improvement.

    The variables x are shifts and rotation vectors from the anchor, so no pose is singular.

    Args:
        scenario: The site.
        anchor: The design at x = 0.
        objective: Takes the rows of the path matrix that belong to the moving surfaces.
        moving: Which surfaces move.
        free: Which of their coordinates: `POSITION`, `ROTATION` or `POSE`.
        stride: Scales the first steps.
        by_differences: For an objective that has a `value` but no `sensitivity`.
    """

    def __init__(
        self,
        scenario: Scenario,
        anchor: Design,
        objective: PathObjective,
        moving: slice = EVERY_SURFACE,
        free: slice = POSE,
        stride: float = 1.0,
        by_differences: bool = False,
    ) -> None:
        anchor = as_surfaces("anchor", anchor, scenario.station, any_count=True)
        self._scenario, self._anchor, self._objective = scenario, anchor, objective
        self._station, self._moving, self._free = scenario.station, moving, free
        wavelength, self._by_differences = self._station.wavelength_m, by_differences
        self._units = stride * np.repeat([STEP_WAVELENGTHS * wavelength, STEP_RADIANS], 3)
        slopes = margin_slopes(self._station, anchor.positions, anchor.rotations)
        self._rules = slopes[:, moving].any(axis=(1, 2))
        self.origin = np.zeros(slopes[0, moving, free].size)
        self._x = np.full_like(self.origin, np.nan)
        self._evaluation: tuple[Complex, Evaluation] | None = None
        self._slope: Real | None = None
        self.evaluations = 0
        self.trajectory = [anchor]
        self.history: list[float] = []
        self.history.append(self.value(self.origin))

    def _go_to(self, x: Real) -> None:
        """The solver asks for several things at each point; they share one pose and evaluation."""
        if np.array_equal(x, self._x):
            return
        self._x, self._evaluation, self._slope = x.copy(), None, None
        steps = np.zeros((len(self._anchor.positions), 6))
        chosen = steps[self._moving, self._free]
        chosen[:] = x.reshape(chosen.shape) * self._units[self._free]
        self._positions = self._anchor.positions + steps[:, POSITION]
        self._rotations = turned(self._anchor.rotations, steps[:, ROTATION])
        self._jacobians = turn_jacobians(steps[self._moving, ROTATION])
        self._margins = margins(self._station, self._positions, self._rotations)[self._rules]

    def _evaluate(self, x: Real) -> tuple[Complex, Evaluation]:
        self._go_to(x)
        if self._evaluation is None:
            moving = self._moving
            rows = path_matrix(self._scenario, self._positions[moving], self._rotations[moving])
            self._evaluation = rows, self._objective(rows)
            self.evaluations += 1
            value = self._evaluation[1].value
            if self.history and value > self.history[-1] + TIE and self._margins.min() >= 0:
                self.history.append(value)
                self.trajectory.append(Design(self._positions, self._rotations))
        return self._evaluation

    def _in_variables(self, slopes: Real) -> Real:
        """Slopes (..., moving, 6) per metre and per radian, as slopes (..., x) per variable."""
        turning = np.einsum("...bi,bij->...bj", slopes[..., ROTATION], self._jacobians)
        scaled = np.concatenate([slopes[..., POSITION], turning], axis=-1) * self._units
        return scaled[..., self._free].reshape(*slopes.shape[:-2], -1)

    def value(self, x: Real) -> float:
        return self._evaluate(x)[1].value

    def gradient(self, x: Real) -> Real:
        if self._by_differences:
            return approx_fprime(x, self.value, DIFFERENCE)
        rows, evaluation = self._evaluate(x)
        if self._slope is None:
            self.evaluations += 1
            if np.shape(sensitivity := evaluation.sensitivity()) != rows.shape:
                raise ValueError(
                    f"the objective's sensitivity() has shape {np.shape(sensitivity)}; "
                    f"it must have that of the path matrix, {rows.shape}"
                )
            slopes = pose_gradient(self._scenario, self._rotations[self._moving], rows, sensitivity)
            self._slope = self._in_variables(np.hstack(slopes))
        return self._slope.copy()

    def constraints(self, x: Real) -> Real:
        """The margins that the moving surfaces affect, in wavelengths; they must not go below 0."""
        self._go_to(x)
        return self._margins / self._station.wavelength_m - SPARE

    def constraint_jacobian(self, x: Real) -> Real:
        self._go_to(x)
        slopes = margin_slopes(self._station, self._positions, self._rotations)
        return self._in_variables(slopes[self._rules, self._moving]) / self._station.wavelength_m

    def run(self, iterations: int, tolerance: float) -> str:
        """Run the solver and say why it ended. Whatever happens, `trajectory[-1]` is buildable.

        An error in the objective reaches the caller, unless its algebra fails at a later pose.
        """
        if not np.isfinite([self.value(self.origin), *self.gradient(self.origin)]).all():
            raise ValueError("the objective's value or sensitivity() is not finite at the anchor")
        problem = self.value, self.gradient, self.constraints, self.constraint_jacobian
        try:
            last, stop_reason = maximise(*problem, self.origin, iterations, tolerance)
            if np.isfinite(last).all():
                self._go_to(last)
                may_shift = self._moving == EVERY_SURFACE and self._free != ROTATION
                if may_shift and self._margins.min() < 0:
                    self._repair()
        except (np.linalg.LinAlgError, ConvergenceError) as error:
            return f"the solver failed ({error})"
        return stop_reason

    def _repair(self) -> None:
        """Where the solver ends outside the rules, try the nearest design inside them."""
        design = nearest_buildable(Design(self._positions, self._rotations), self._station)
        if design is not None:
            matrix = design_matrix(self._scenario, design)
            self.evaluations += 1
            if (value := self._objective(matrix).value) > self.history[-1] + TIE:
                self.history.append(value)
                self.trajectory.append(design)
