"""The deterministic equivalent of the ergodic rate, from random matrix theory (appendix B)."""

from dataclasses import dataclass

import numpy as np

from sixdma_core.channel import crowd
from sixdma_core.channel.paths import Paths
from sixdma_core.channel.responses import design_matrix
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.ergodic import check_precision
from sixdma_core.rates.objective import objective, objective_slopes
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real, batches, hermitian, inner
from sixdma_core.surfaces.geometry import Design

MAX_ITERATIONS = 100
#: The capacity is stationary at the fixed point, so its error is about the square of this.
RELATIVE_TOLERANCE = 1e-6


class ConvergenceError(ValueError):
    """The deterministic equivalent's fixed point was not reached."""


@dataclass(frozen=True, eq=False)
class FixedPoints:
    """Solutions of Eq. (B.2) for n sets of users.

    Attributes:
        sinrs: (n, K) the values e_k; for an absent user, the SINR that it would find.
        capacities: (n,) V of Eq. (B.3), in nats.
        whiteners: (n, M, M) the inverse Cholesky factors of T.
    """

    sinrs: Real
    capacities: Real
    whiteners: Complex


def _by_paths(paths: Paths, antennas: int) -> bool:
    """Whether P × P products are cheaper than an M × M one for each user, and not far larger."""
    users, pairs = len(paths.counts), len(paths.snrs) ** 2
    return pairs <= min(2 * users**2 * antennas, max(users * antennas**2, 2**24))


def _couplings(white: Complex, paths: Paths) -> Real:
    """(n, K, K) tr(Σ_k T⁻¹ Σ_j T⁻¹) from the whitened path matrices (n, M, P)."""
    if _by_paths(paths, white.shape[1]):
        squares = np.abs(hermitian(white) @ white) ** 2
        return np.add.reduceat(np.add.reduceat(squares, paths.starts, 2), paths.starts, 1)
    own = [white[..., span] @ hermitian(white[..., span]) for span in paths.spans]
    flat = np.stack(own, axis=1).reshape(len(white), len(own), -1).view(float)
    return flat @ flat.swapaxes(1, 2)


def fixed_points(matrix: Complex, paths: Paths, present: Real, start: Real) -> FixedPoints:
    """Solve Eq. (B.2) by Newton's method, for each row (K,) of zeros and ones in `present`.

    The map is concave and increasing, so from a `start` (K,) above the solution the steps fall
    toward it without overshooting, also where plain iteration crawls.
    """
    sinrs = np.tile(start, (len(present), 1))
    # Rounding in T limits how well the equation can hold at high SNR.
    tolerance = max(RELATIVE_TOLERANCE, 1e-16 * inner(matrix, matrix).item())
    residual = np.inf
    for _ in range(MAX_ITERATIONS):
        shares = present / (1 + sinrs)
        received = (matrix * shares[:, None, paths.owners]) @ hermitian(matrix)
        factors = np.linalg.cholesky(np.eye(len(matrix)) + received)
        whiteners = np.linalg.inv(factors)
        white = whiteners @ matrix
        mapped = np.add.reduceat((np.abs(white) ** 2).sum(axis=1), paths.starts, axis=1)
        if (residual := np.abs(mapped / sinrs - 1).max()) < tolerance:
            log_det = 2 * np.log(np.einsum("nmm->nm", factors).real).sum(axis=1)
            own = (present * np.log1p(sinrs) - shares * sinrs).sum(axis=1)
            return FixedPoints(sinrs, log_det + own, whiteners)
        # In units of each e_k, since users can differ by many orders of magnitude.
        slopes = _couplings(white, paths) * (shares**2 * sinrs)[:, None] / sinrs[:, :, None]
        change = np.linalg.solve(np.eye(len(start)) - slopes, (mapped / sinrs - 1)[..., None])
        sinrs = np.where(change[..., 0] > 1e-6 - 1, sinrs * (1 + change[..., 0]), mapped)
    raise ConvergenceError(
        f"the deterministic equivalent did not converge in {MAX_ITERATIONS} iterations (relative "
        f"residual {residual:.1e}); use ergodic_rates for this scenario"
    )


class EquivalentObjective:
    """The objective of the deterministic equivalent at one path matrix A (M, P). Eq. (B.5)."""

    def __init__(self, paths: Paths, matrix: Complex, fairness: float = 1) -> None:
        users, antennas = len(paths.counts), len(matrix)
        whiteners = users * antennas**2
        couplings = len(paths.snrs) ** 2 if _by_paths(paths, antennas) else whiteners
        scratch = 2 * couplings + 5 * matrix.size + 7 * antennas**2 + 4 * users**2
        checks.memory("the deterministic equivalent", whiteners + scratch)
        self._paths, self._matrix, self._fairness = paths, matrix, fairness
        # Row 0 has all users, and row k + 1 lacks user k.
        self._present = 1 - np.eye(users + 1, users, k=-1)
        alone = np.add.reduceat((np.abs(matrix) ** 2).sum(axis=0), paths.starts)
        self._batches = batches(users + 1, matrix.size + max(whiteners, couplings))
        self._solved = [fixed_points(matrix, paths, self._present[b], alone) for b in self._batches]
        capacities = np.concatenate([each.capacities for each in self._solved])
        sinrs, nats = self._solved[0].sinrs[0], capacities[0] - capacities[1:]
        # The difference loses a very weak user in rounding; its rate is then its SINR.
        self._nats = np.where((sinrs < 1e-6) | (nats <= 0), sinrs, nats)
        self.rates = self._nats / np.log(2)
        self.value = float(objective(self.rates, fairness))

    def sensitivity(self) -> Complex:
        """Γ, (M, P), such that the value changes by 2 Re tr(Γᴴ dA).

        V is stationary in e, so the fixed point needs no differentiating.
        """
        slopes = objective_slopes(self._nats, self._fairness)
        weights = np.append(slopes.sum(), -slopes)[:, None] * self._present
        total = np.zeros_like(self._matrix)
        for batch, solved in zip(self._batches, self._solved, strict=True):
            shares = (weights[batch] / (1 + solved.sinrs))[:, None, self._paths.owners]
            inverses = hermitian(solved.whiteners) @ solved.whiteners
            total += (inverses @ self._matrix * shares).sum(axis=0)
        return total


def equivalent_rates(scenario: Scenario, design: Design) -> Real:
    """The deterministic equivalent of each user's ergodic rate, (K,) in bit/s/Hz.

    It is accurate when users have several paths among many directions. It can be many times too
    high for a weak user that shares its few directions with a much stronger one. It holds for the
    uplink with Rayleigh fading, and refuses any other link or fading.

    Raises:
        ConvergenceError: The fixed point was not reached.
    """
    matrix = design_matrix(scenario, design)
    crowd.refuse(scenario, "the deterministic equivalent")
    scenario.refuse_other_links("the deterministic equivalent", "uplink")
    if scenario.rician_k:
        raise ValueError(
            "the deterministic equivalent holds for Rayleigh fading only, not for Rician fading "
            f"with k = {scenario.rician_k:g}; use ergodic_rates, or with_rician(0)"
        )
    check_precision(inner(matrix, matrix).item())
    return EquivalentObjective(scenario.paths, matrix).rates
