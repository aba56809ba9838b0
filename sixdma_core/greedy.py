"""The paper's greedy choice of rotations, scoring all candidates at once (chapter 4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sixdma_core import checks
from sixdma_core.arrays import Complex, Indices, Real, batches, hermitian, inner, push_through
from sixdma_core.channel import path_matrix, weighted_steering
from sixdma_core.jensen import whitener
from sixdma_core.rates import bits
from sixdma_core.running import tracked
from sixdma_core.scenario import Scenario

#: With at most this many distinct directions, their Gram matrix is the cheaper description.
FEW_DIRECTIONS = 4


@dataclass(frozen=True, eq=False)
class GreedySearch:
    """The candidate chosen in each round (B,), and every candidate's objective in it (B, C)."""

    chosen: Indices
    scores: Real


class SharedDirections:
    """Scores candidates through D × D Gram matrices, for users who share D directions. Eq. (4.2).

    The batch axes come last, so that eliminating a D × D system takes D whole-array steps.
    """

    def __init__(self, scenario: Scenario, positions: Real, rotations: Real) -> None:
        paths = scenario.paths
        directions, which = np.unique(paths.directions, axis=0, return_inverse=True)
        size, users = len(directions), len(paths.counts)
        checks.memory("the greedy search", 8 * len(rotations) * users * size**2)
        power = np.bincount(which.ravel() * users + paths.owners, paths.snrs, size * users)
        self._own = power.reshape(size, 1, users)
        self._others = self._own @ (1 - np.eye(users))
        responses = weighted_steering(scenario.station, positions, rotations, directions)
        self._grams = np.ascontiguousarray((hermitian(responses) @ responses).transpose(1, 2, 0))
        self._placed = np.zeros((size, size, 1), complex)

    def sinrs(self) -> Real:
        """(C, K) Jensen SINRs with each candidate added in turn."""
        gram = np.repeat((self._placed + self._grams)[..., None], self._own.shape[-1], axis=-1)
        # Interference from direction d is a rank-one update of G (I + Q G)⁻¹.
        for d, power in enumerate(self._others):
            gram -= gram[:, d, None] * (gram[d] * (power / (1 + power * gram[d, d].real)))
        return (np.einsum("ddck->dck", gram).real * self._own).sum(axis=0)

    def add(self, candidate: int) -> None:
        self._placed += self._grams[:, :, candidate, None]


class RankUpdate:
    """Scores candidates as rank-N updates of E = (I + AᴴA)⁻¹, for any paths. Eq. (4.4).

    For each candidate's rows C (N, P) it keeps Y = C E and S = I + C E Cᴴ. For each user it keeps
    F_k with (E_kk)⁻¹ = I + F_kᴴ F_k. No P × P matrix is formed.
    """

    def __init__(self, scenario: Scenario, positions: Real, rotations: Real) -> None:
        self._scenario, self._positions, self._rotations = scenario, positions, rotations
        paths, antennas = scenario.paths, len(scenario.station.local_antennas)
        shape = (len(rotations), antennas, len(paths.snrs))
        checks.memory("the greedy search", shape[0] * antennas * (shape[2] + antennas))
        self._batches = batches(shape[0], antennas * shape[2])
        self._residuals = np.empty(shape, complex)
        self._surprises = np.empty((shape[0], antennas, antennas), complex)
        for batch in self._batches:
            rows = self._rows(batch).reshape(-1, *shape[1:])
            self._residuals[batch] = rows
            self._surprises[batch] = np.eye(antennas) + rows @ hermitian(rows)
        self._factors: list[Any] = [
            np.zeros((len(k), 0, own.shape[1]), complex) for k, own in paths.groups
        ]
        self._sinrs = np.zeros(len(paths.counts))

    def _rows(self, batch: slice) -> Complex:
        return path_matrix(self._scenario, self._positions[batch], self._rotations[batch])

    def _blocks(self, batch: slice) -> list[tuple[Complex, Complex]]:
        """For each group of users, V_k = S^(−1/2) Y_k and V_k (E_kk)⁻¹, both (k, c, N, L)."""
        white = np.linalg.inv(np.linalg.cholesky(self._surprises[batch])) @ self._residuals[batch]
        blocks = []
        for (_, columns), factor in zip(self._scenario.paths.groups, self._factors, strict=True):
            own = np.ascontiguousarray(white.take(columns, axis=2).transpose(2, 0, 1, 3))
            flat = own.reshape(len(own), -1, own.shape[-1])
            blocks.append((own, own + ((flat @ hermitian(factor)) @ factor).reshape(own.shape)))
        return blocks

    def sinrs(self) -> Real:
        """(C, K) Jensen SINRs with each candidate added in turn."""
        sinrs = np.tile(self._sinrs, (len(self._residuals), 1))
        for batch in self._batches:
            for (users, _), (own, scaled) in zip(
                self._scenario.paths.groups, self._blocks(batch), strict=True
            ):
                sinrs[batch, users] += inner(scaled, push_through(scaled, own)).T
        return sinrs

    def add(self, candidate: int) -> None:
        chosen = slice(candidate, candidate + 1)
        for group, (own, scaled) in enumerate(self._blocks(chosen)):
            own, scaled = own[:, 0], scaled[:, 0]
            root = np.linalg.cholesky(np.eye(own.shape[1]) - scaled @ hermitian(own))
            factor = np.concatenate([self._factors[group], np.linalg.solve(root, scaled)], axis=1)
            # QR keeps FᴴF and drops the rows beyond L.
            self._factors[group] = np.linalg.qr(factor, mode="r")
            self._sinrs[self._scenario.paths.groups[group][0]] = inner(factor, factor)
        whiten = whitener(self._surprises[candidate])
        rows, residual = whiten @ self._rows(chosen), whiten @ self._residuals[candidate]
        for batch in self._batches:
            flat = self._residuals[batch].reshape(-1, rows.shape[1])
            overlap = flat @ hermitian(rows)
            flat -= overlap @ residual
            overlap = overlap.reshape(-1, len(rows), len(rows))
            self._surprises[batch] -= overlap @ hermitian(overlap)


def greedy_search(
    scenario: Scenario, positions: Real, rotations: Real, progress: bool = False
) -> GreedySearch:
    """Add the surfaces one at a time, each at the candidate pose that most raises the objective.

    The C candidates are `positions` (C, 3) and `rotations` (C, 3, 3). One may be chosen twice.
    """
    few = len(np.unique(scenario.paths.directions, axis=0)) <= FEW_DIRECTIONS
    scorer = (SharedDirections if few else RankUpdate)(scenario, positions, rotations)
    scores = np.empty((scenario.station.surfaces, len(rotations)))
    for row in tracked(scores, len(scores), "greedy search", progress):
        row[:] = np.log(bits(scorer.sinrs())).sum(axis=1)
        scorer.add(int(row.argmax()))
    return GreedySearch(scores.argmax(axis=1), scores)
