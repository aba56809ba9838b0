"""Problem (P2-A): the paper's search for rotations, on the inscribed sphere (chapter 4)."""

from dataclasses import dataclass

import numpy as np

from sixdma_core.channel.responses import gradient_entries, path_matrix, pose_gradient
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.ergodic import check_peak_precision
from sixdma_core.rates.jensen import JensenObjective
from sixdma_core.rotation.greedy import GreedySearch, greedy_search
from sixdma_core.rotation.greedy_algebra import scorer_for
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.support.running import tracked
from sixdma_core.support.ties import TIE, snapped
from sixdma_core.surfaces.geometry import Design, fibonacci_angles, rotation_matrices
from sixdma_core.surfaces.station import Station

FINITE_DIFFERENCE = 2.0**-16
SUFFICIENT_INCREASE = 1e-4
MAX_HALVINGS = 30
#: The ascent rounds its slopes to these, or it would amplify their last bits. A finite difference
#: has fewer digits to begin with.
SLOPE_GRAINS = {"closed-form": 2.0**-16, "finite-difference": 2.0**-10}


def on_sphere(rotations: Real, station: Station) -> Design:
    """Each surface tangent to the cube's inscribed sphere, facing out. Often not buildable."""
    return Design(station.region_edge_m / 2 * rotations[:, :, 0], rotations)


class SpherePoint:
    """The objective of (P2-A), Eq. (4.4), at Euler angles (B, 3), with its gradient on demand."""

    def __init__(self, scenario: Scenario, angles: Real, fairness: float = 1) -> None:
        self._scenario, self.angles, self._fairness = scenario, angles, fairness
        self._rotations = rotation_matrices(angles)
        self._positions = scenario.station.region_edge_m / 2 * self._rotations[:, :, 0]
        self._matrix = path_matrix(scenario, self._positions, self._rotations)
        self._objective = JensenObjective(scenario.paths, self._matrix, fairness)
        self.value = self._objective.value

    def _moved(self, change: Real) -> "SpherePoint":
        return SpherePoint(self._scenario, self.angles + change, self._fairness)

    def gradient(self) -> Real:
        """(B, 3) slope per radian of roll, downtilt and azimuth, in closed form."""
        sensitivity = self._objective.sensitivity()
        force, torque = pose_gradient(self._scenario, self._rotations, self._matrix, sensitivity)
        # On the sphere a surface turns about the origin, so the force has a lever too.
        torque += np.cross(self._positions, force)
        azimuth = self.angles[:, 2]
        roll = (torque * self._rotations[:, :, 0]).sum(axis=1)
        downtilt = torque[:, 1] * np.cos(azimuth) - torque[:, 0] * np.sin(azimuth)
        return np.stack([roll, downtilt, torque[:, 2]], axis=-1)

    def step(self, slope: Real, size: float) -> "SpherePoint | None":
        """The point `size` times `slope` (B, 3) away, if it gains what Armijo's rule asks."""
        trial = self._moved(size * slope)
        enough = max(SUFFICIENT_INCREASE * size * np.vdot(slope, slope), TIE)
        return trial if trial.value - self.value > enough else None

    def finite_difference(self) -> Real:
        """(B, 3) slope as the paper estimates it, from 3B more evaluations."""
        nudges = FINITE_DIFFERENCE * np.eye(self.angles.size).reshape(-1, *self.angles.shape)
        values = np.array([self._moved(nudge).value for nudge in nudges])
        return np.reshape((values - self.value) / FINITE_DIFFERENCE, self.angles.shape)


@dataclass(frozen=True, eq=False)
class RotationSearch:
    """What the rotation search did.

    Attributes:
        greedy: The candidates chosen, and all candidates' scores, in each round.
        angles: (steps + 1, B, 3) Euler angles at the greedy start and after each step.
        history: (steps + 1,) the objective at those angles.
        evaluations: Objective values and closed-form gradients computed, candidates included.
        stop_reason: Why the ascent ended.
    """

    greedy: GreedySearch
    angles: Real
    history: Real
    evaluations: int
    stop_reason: str

    @property
    def rotations(self) -> Real:
        """(B, 3, 3) final rotations."""
        return rotation_matrices(self.angles[-1])


def ascend(
    here: SpherePoint, steps: int = 20, gradient: str = "closed-form", progress: bool = False
) -> tuple[Real, Real, int, str]:
    """Gradient ascent with Armijo's rule. It gives the last four fields of a `RotationSearch`."""
    angles, history, exact = [here.angles], [here.value], gradient == "closed-form"
    evaluations, stop_reason = 1, f"reached {steps} steps"
    for _ in tracked(range(steps), steps, "ascent", progress):
        slope = snapped(
            here.gradient() if exact else here.finite_difference(), SLOPE_GRAINS[gradient]
        )
        evaluations += 1 if exact else slope.size
        for size in 0.5 ** np.arange(MAX_HALVINGS):
            evaluations += 1
            if trial := here.step(slope, size):
                break
        else:
            stop_reason = "no step raises the objective"
            break
        here = trial
        angles.append(here.angles)
        history.append(here.value)
    return np.array(angles), np.array(history), evaluations, stop_reason


def check_rotation_search(scenario: Scenario, candidates: int = 512) -> None:
    """Refuse a site that is beyond the search's memory or precision."""
    station = scenario.station
    entries = gradient_entries(station, len(scenario.paths.snrs)) + 4 * station.antenna_count**2
    checks.memory("the rotation search", entries)
    check_peak_precision(scenario)
    scorer_for(scenario).checked_parts(scenario, candidates)


def search_rotations(
    scenario: Scenario,
    *,
    candidates: int = 512,
    steps: int = 20,
    gradient: str = "closed-form",
    progress: bool = False,
    fairness: float = 1,
) -> RotationSearch:
    """A greedy start among Fibonacci candidates, then gradient ascent with Armijo's rule.

    `gradient` is "closed-form" or, as in the paper, "finite-difference".
    """
    grid = fibonacci_angles(checks.count("candidates", candidates, most=100_000))
    steps = checks.count("steps", steps, least=0)
    checks.choice("gradient", gradient, SLOPE_GRAINS)
    station = scenario.station
    check_rotation_search(scenario, len(grid))
    poses = rotation_matrices(grid)
    positions = station.region_edge_m / 2 * poses[:, :, 0]
    greedy = greedy_search(scenario, positions, poses, progress, fairness)
    start = SpherePoint(scenario, grid[greedy.chosen], fairness)
    angles, history, evaluations, stop_reason = ascend(start, steps, gradient, progress)
    return RotationSearch(greedy, angles, history, greedy.scores.size + evaluations, stop_reason)
