"""The Monte Carlo rates on fixed draws, as a smooth objective (chapters 7 and 9)."""

import numpy as np

from sixdma_core.channel.paths import Paths
from sixdma_core.channel.responses import gradient_entries, sum_paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.ergodic import bits, mmse_errors
from sixdma_core.rates.objective import objective, objective_slopes
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real, hermitian

LEAST_DRAWS = 32


def affordable_draws(scenario: Scenario, wanted: int) -> int:
    """`wanted`, or as many draws as take a quarter of the memory limit and fit beside the rest."""
    users, station = scenario.senders, scenario.station
    antennas = station.antenna_count
    paths = int(np.sort(scenario.paths.counts)[-users:].sum())
    # Draws share their paths' steering vectors, except in a crowd.
    entries_each = 4 * users * (users + antennas) + paths * (
        8 * antennas if scenario.is_crowd else 1
    )
    draws = min(wanted, max(LEAST_DRAWS, checks.MAX_WORKING_BYTES // (4 * 16 * entries_each)))
    # The fading is copied once, and one surface's update is N × N and N × K.
    fixed, size = gradient_entries(station, paths), len(station.local_antennas)
    each = entries_each + paths + size * (3 * size + 4 * users)
    if scenario.is_crowd:
        each = fixed + 4 * users * (users + antennas)
    # However few are wanted now, a later stage of the search must not be refused.
    checks.memory("a search on channel draws", fixed + LEAST_DRAWS * each)
    return min(draws, (checks.room() - fixed) // each)


class _OnFixedDraws:
    """What both objectives share: the value from MMSE errors (W, K), and the chain rule to A."""

    def __init__(
        self, paths: Paths, fading: Complex, explained: Real, errors: Real, fairness: float
    ) -> None:
        self._paths, self._fading = paths, fading
        rates = bits(explained / errors).mean(axis=0)
        self.value = float(objective(rates, fairness))
        slopes = objective_slopes(rates, fairness)
        self._weights = (slopes / (np.log(2) * len(fading) * errors))[:, None]

    def _to_paths(self, per_channel: Complex) -> Complex:
        """Γ (M, P) from the sensitivity (W, M, K) to each draw of H."""
        per_user = np.conjugate(per_channel.transpose(2, 1, 0), order="C")
        spans = enumerate(self._paths.spans)
        return np.hstack([per_user[k] @ self._fading[:, own] for k, own in spans]).conj()


class SampledObjective(_OnFixedDraws):
    """The objective at one path matrix A (M, P), with rates averaged over fixed `fading` (W, P)."""

    def __init__(self, paths: Paths, fading: Complex, matrix: Complex, fairness: float = 1) -> None:
        self._channels = sum_paths(matrix, paths, fading)
        self._error, explained, errors = mmse_errors(self._channels)
        super().__init__(paths, fading, explained, errors, fairness)

    def sensitivity(self) -> Complex:
        """Γ, (M, P), such that the value changes by 2 Re tr(Γᴴ dA). Eq. (9.4)."""
        return self._to_paths(self._channels @ ((self._error * self._weights) @ self._error))


class OtherSurfaces:
    """The MMSE errors of every draw with one surface taken out, from the others' rows of A."""

    def __init__(self, paths: Paths, fading: Complex, matrix: Complex) -> None:
        self.paths, self.fading = paths, fading
        self.error, self.explained, self.errors = mmse_errors(sum_paths(matrix, paths, fading))


class OneSurfaceObjective(_OnFixedDraws):
    """`SampledObjective` when one surface's rows (N, P) change: a rank-N update. Eq. (A.15)."""

    def __init__(self, others: OtherSurfaces, rows: Complex, fairness: float = 1) -> None:
        channels = sum_paths(rows, others.paths, others.fading)
        self._error = others.error
        self._residual = channels @ others.error
        surprise = np.eye(len(rows)) + self._residual @ hermitian(channels)
        self._gain = np.linalg.inv(surprise) @ self._residual
        learnt = np.einsum("wnk,wnk->wk", self._residual.conj(), self._gain).real
        # A lone strong surface can cancel the error down to rounding.
        errors = np.maximum(others.errors - learnt, 1e-16)
        super().__init__(others.paths, others.fading, others.explained + learnt, errors, fairness)

    def sensitivity(self) -> Complex:
        """Γ, (N, P), for this surface's rows."""
        weighted = self._gain * self._weights
        update = (weighted @ hermitian(self._residual)) @ self._gain
        return self._to_paths(weighted @ self._error - update)
