"""The MMSE receiver: from channels to each user's SINR and rate (chapter 3)."""

import numpy as np

from sixdma_core.support.arrays import Complex, Real, hermitian


def bits(sinr: Real) -> Real:
    """log2(1 + sinr), without losing a tiny SINR in the sum."""
    return np.log1p(sinr) / np.log(2)


def mmse_errors(channels: Complex) -> tuple[Complex, Real, Real]:
    """E = (I + HᴴH)⁻¹, (..., K, K), for channels (..., M, K); then 1 − E_kk and E_kk, (..., K)."""
    gram = hermitian(channels) @ channels
    error = np.linalg.inv(np.eye(gram.shape[-1]) + gram)
    errors = np.einsum("...kk->...k", error).real
    explained = 1 - errors
    if (weak := explained < 1e-6).any():
        # The subtraction loses a very weak user's digits, and I − E = E HᴴH does not.
        explained = np.where(weak, np.einsum("...kj,...jk->...k", error, gram).real, explained)
    return error, explained, errors


def mmse_sinr(channels: Complex) -> Real:
    """Each user's SINR (..., K) behind an MMSE receiver, for channels (..., M, K). Eq. (3.7)."""
    antennas, users = channels.shape[-2:]
    if users > antennas:
        received = np.eye(antennas) + channels @ hermitian(channels)
        explained = (channels.conj() * np.linalg.solve(received, channels)).real.sum(axis=-2)
        return explained / (1 - explained)
    _, explained, errors = mmse_errors(channels)
    return explained / errors
