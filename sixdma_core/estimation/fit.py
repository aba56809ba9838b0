"""Some paths set against one user's snapshots: how well they fit, and how to fit better."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, solve_triangular, svd
from scipy.optimize import nnls

from sixdma_core.estimation.sky import Sky, nudged
from sixdma_core.support.arrays import Complex, Real, hermitian, inner

#: Refinement ends with a step that adds less than this to the log-likelihood.
SETTLED = 0.05
MAX_STEPS = 30
#: A rough refinement ends with a step that takes off less than this share of what is unexplained.
ROUGHLY = 0.03


def decomposed(matrices: Complex) -> tuple[Complex, Real, Complex]:
    """The thin SVD of each of (T, m, n) matrices, by a slower method if the quick one fails."""
    try:
        return np.linalg.svd(matrices, full_matrices=False)
    except np.linalg.LinAlgError:
        each = [svd(matrix, full_matrices=False, lapack_driver="gesvd") for matrix in matrices]
        left, sizes, right = map(np.array, zip(*each, strict=True))
        return left, sizes, right


@dataclass(frozen=True, eq=False)
class Recording:
    """One user's snapshots, reduced to what matters.

    Attributes:
        sky: The layouts.
        roots: (T, M, min(M, W)) factors F of the sample covariances, C = F Fᴴ.
        draws: W, the snapshots in each layout.
    """

    sky: Sky
    roots: Complex
    draws: int

    @classmethod
    def of(cls, sky: Sky, snapshots: Complex) -> "Recording":
        """From snapshots (T, W, M)."""
        draws = snapshots.shape[1]
        triangles = np.asarray(np.linalg.qr(snapshots.astype(complex), mode="r"))
        return cls(sky, triangles.swapaxes(1, 2) / np.sqrt(draws), draws)

    @cached_property
    def rank(self) -> int:
        """The most dimensions that stand above the noise in any layout: one a wave, at most."""
        # Noise alone keeps its singular values below this edge.
        edge = 1 + np.sqrt(self.roots.shape[1] / self.draws)
        return int((decomposed(self.roots)[1] > edge).sum(axis=1).max())


class Fit:
    """The model S = I + Σ_l p_l ã(f_l) ã(f_l)ᴴ of the snapshots' covariance in each layout.

    A path of two waves has a term for each.

    Attributes:
        directions: (L, 3) unit vectors f_l. L may be zero.
        powers: (L,) SNRs p_l, with the pilot gain in them.
        waves: L times the waves of a path.
        basis: (T, M, min(M, waves)) orthonormal columns that span the waves' responses.
        misfit: Minus the log-likelihood, W Σ_t [ln det S + tr(S⁻¹C)], up to a constant.
        level: Mean power of the whitened snapshots: near 1 once only the noise is left.
    """

    def __init__(self, recording: Recording, directions: Real, powers: Real) -> None:
        self.recording, self.directions, self.powers = recording, directions, powers
        amplitudes = np.tile(np.sqrt(powers), recording.sky.waves)
        self._paths, self.waves = recording.sky.responses(directions) * amplitudes, len(amplitudes)
        # S differs from I in L dimensions only, and this form keeps its digits at any SNR.
        self.basis, sizes, _ = decomposed(self._paths)
        self._squares = sizes[..., None] ** 2
        self._white = self.whitened(recording.roots)
        left = inner(self._white, self._white).sum()
        self.misfit = float(recording.draws * (np.log1p(self._squares).sum() + left))
        self.level = float(left / self._white[..., 0].size)

    @property
    def unexplained(self) -> float:
        """The part of the misfit that is power left above the noise."""
        return self.recording.draws * self._white[..., 0].size * max(self.level - 1, 0)

    def whitened(self, vectors: Complex) -> Complex:
        """S^(−1/2) times vectors (T, M, n)."""
        shrink = 1 - 1 / np.sqrt(1 + self._squares)
        return vectors - self.basis @ (shrink * (hermitian(self.basis) @ vectors))

    @cached_property
    def _probes(self) -> Complex:
        explained = np.sqrt(self._squares / (1 + self._squares)) * hermitian(self.basis)
        return np.concatenate([hermitian(self.whitened(self._white)), explained], axis=1)

    def offers(self, responses: Complex, noise: float = 1) -> tuple[Real, Real]:
        """For one more path with any of n `Sky.responses`: its evidence and power, both (n,).

        The power is the least-squares fit to the whitened residual, or zero if that is negative.
        The evidence is what it adds to the log-likelihood. The snapshots' power is first divided
        by `noise`.
        """
        sky = self.recording.sky
        products = self._probes.astype(responses.dtype, copy=False) @ responses
        rank, whole = self._white.shape[2], _column_powers(responses)
        heard = _column_powers(products[:, :rank]) / noise
        # Right on a strong path, the difference is lost in rounding.
        floor = 100 * np.finfo(responses.dtype).eps * whole
        expected = np.maximum(whole - _column_powers(products[:, rank:]), floor)
        if sky.waves == 2:
            heard_across = _across_waves(products[:, :rank]) / noise
            expected_across = _across_waves(responses) - _across_waves(products[:, rank:])
            heard, expected = _uncoupled(heard, heard_across, expected, expected_across)
        # Each wave in each layout is one more independent look at the path.
        looks = (len(responses) * sky.waves, -1)
        heard, expected = heard.reshape(looks), expected.reshape(looks)
        # In a null, a path of absurd power could stand in for anything.
        audible = whole.reshape(looks).sum(axis=0) > sky.least_gain
        excess = np.maximum((heard - expected).sum(axis=0), 0)
        powers = excess / np.where(audible, (expected**2).sum(axis=0), np.inf)
        gains = powers * heard / (1 + powers * expected) - np.log1p(powers * expected)
        return self.recording.draws * gains.sum(axis=0), powers

    def _normal_equations(self) -> tuple[Real, Real]:
        """Least squares on the whitened residual, linear in a small step: (3L, 3L) and (3L,).

        The unknowns are the moves along each tangent, then the powers' relative changes. Each
        changes S by u vᴴ + v uᴴ, where v is its wave's column.
        """
        paths, count = self._paths, self.waves
        moves = self.recording.sky.log_slopes(self.directions) * paths
        u = self.whitened(np.concatenate([*moves, paths / 2], axis=2))
        own = np.tile(np.arange(2 * count, 3 * count), 3)
        gram, heard = hermitian(u) @ u, hermitian(self._white) @ u
        vu, vv = 2 * gram[:, own], 4 * gram[:, own[:, None], own]
        matrix = (vu * vu.swapaxes(1, 2) + vv * gram.conj()).real.sum(axis=0)
        slope = 2 * (heard[..., own].conj() * heard).sum(axis=1) - np.einsum("tii->ti", vu)
        # The waves of a path share its unknowns.
        shape, size = (3, self.recording.sky.waves, len(self.powers)), 3 * len(self.powers)
        matrix = matrix.reshape(*shape, *shape).sum(axis=(1, 4)).reshape(size, size)
        slope = slope.real.sum(axis=0).reshape(shape).sum(axis=1).ravel()
        return 2 * self.recording.draws * matrix, 2 * self.recording.draws * slope

    def _stepped(self, matrix: Real, slope: Real, damping: float) -> "Fit | None":
        """After one damped step that leaves no power negative, or None if it needs more damping.

        Paths at zero are dropped.
        """
        split, scale = 2 * len(self.powers), np.sqrt(matrix.diagonal() + 1)
        try:
            upper = cholesky(matrix / np.outer(scale, scale) + damping * np.eye(len(scale)))
        except np.linalg.LinAlgError:
            return None
        target = solve_triangular(upper, slope / scale, trans="T")
        # The directions are free, so the triangle's last block is a problem in the powers alone.
        corner, now = upper[split:, split:], scale[split:]
        new = _non_negative_solution(corner, target[split:] + corner @ now)
        rest = target[:split] - upper[:split, split:] @ (new - now)
        steps = solve_triangular(upper[:split, :split], rest) / scale[:split]
        directions, kept = nudged(self.directions, steps.reshape(2, -1)), new > 0
        trial = Fit(self.recording, directions[kept], (self.powers * new / now)[kept])
        return trial if trial.misfit <= self.misfit else None

    def refined(self, *, roughly: bool = False) -> "Fit":
        """All directions and powers moved together, off the grid, to the nearest best fit."""
        fit, damping = self, 1e-4
        for _ in range(MAX_STEPS):
            if not len(fit.powers):
                break
            equations = fit._normal_equations()
            while (trial := fit._stepped(*equations, damping)) is None:
                if (damping := max(10 * damping, 1e-3)) > 1e4:
                    return fit
            gain, fit, damping = fit.misfit - trial.misfit, trial, max(damping / 10, 1e-9)
            if gain < SETTLED or (roughly and gain < ROUGHLY * fit.unexplained):
                break
        return fit

    def doubts(self) -> Real:
        """(L,) each path's variance over its squared power: large if the others could stand in."""
        matrix = self._normal_equations()[0]
        scale = np.sqrt(matrix.diagonal() + 1)
        try:
            inverse = np.linalg.inv(matrix / np.outer(scale, scale) + 1e-9 * np.eye(len(scale)))
        except np.linalg.LinAlgError:
            # Some paths stand in for others exactly, and the weakest are the first suspects.
            return self.powers.max() / self.powers
        return (inverse.diagonal() / scale**2)[2 * len(self.powers) :]


def _non_negative_solution(upper: Real, target: Real) -> Real:
    """(L,) x ≥ 0 that brings the triangle `upper` (L, L) times x near to `target`."""
    try:
        return np.asarray(nnls(upper, target, maxiter=60 * len(target))[0])
    except (RuntimeError, np.linalg.LinAlgError):
        # A rougher answer will do, since a step is taken only if it improves the fit.
        return np.maximum(solve_triangular(upper, target), 0)


def _across_waves(vectors: Complex) -> Complex:
    """(T, n) inner products of each path's two columns in (T, M, 2n), in double precision."""
    first, second = np.split(vectors, 2, axis=2)
    return np.einsum("tmn,tmn->tn", first.conj(), second).astype(complex)


def _uncoupled(
    heard: Real, heard_across: Complex, expected: Real, expected_across: Complex
) -> tuple[Real, Real]:
    """Powers (T, 2n) heard and expected of the two mixtures of a path's waves that do not overlap.

    Each pair of arguments is the diagonal (T, 2n) and the corner (T, n) of 2 × 2 Hermitian
    matrices. The mixtures are the eigenvectors of the expected one.
    """
    (heard_1, heard_2), (first, second) = np.split(heard, 2, axis=1), np.split(expected, 2, axis=1)
    mean, half_gap = (first + second) / 2, (first - second) / 2
    radius = np.maximum(np.hypot(half_gap, np.abs(expected_across)), np.finfo(float).tiny)
    lead = half_gap * (heard_1 - heard_2) / 2 + (expected_across.conj() * heard_across).real
    # Only rounding could take a power below zero.
    heard_mean = (heard_1 + heard_2) / 2
    lead, spread = np.clip(lead / radius, -heard_mean, heard_mean), np.minimum(radius, mean)
    return (
        np.hstack([heard_mean + lead, heard_mean - lead]),
        np.hstack([mean + spread, mean - spread]),
    )


def _column_powers(vectors: Complex) -> Real:
    """(T, n) squared lengths of the columns of (T, M, n), in double precision."""
    parts = vectors.view(vectors.real.dtype)
    sums = np.einsum("tmn,tmn->tn", parts, parts).astype(float)
    return sums[:, ::2] + sums[:, 1::2]
