"""The checks of chapter 3's exercises."""

import re

import numpy as np

from sixdma_core.rates import bits, mmse_sinr
from sixdma_core.support.arrays import Complex, Real, hermitian

from ..exercises import Answer, NotTriedError, WrongError, attempt, compare, exercise
from ..thread import strand
from .study import first_user, matched_sinr, user_from


def _gaussian(*shape: int) -> Complex:
    real, imaginary = np.random.default_rng(shape).standard_normal((2, *shape))
    return np.asarray(real + 1j * imaginary)


def _trace(matrices: Complex) -> Real:
    return np.asarray(np.trace(matrices, axis1=1, axis2=2).real)


def _jensen_slips(covariances: Complex) -> dict[str, Real]:
    """What the usual slips give, where the other users' covariances have a sum of full rank."""
    noise, others = np.eye(covariances.shape[1]), covariances.sum(axis=0) - covariances

    def sinrs(unwanted: Complex) -> Real:
        return _trace(np.linalg.solve(unwanted, covariances))

    right = sinrs(noise + others)
    return {
        "Each user's own signal is counted in its interference.": bits(
            sinrs(noise + others + covariances)
        ),
        "The noise is missing from the mean interference and noise.": bits(sinrs(others)),
        "You add 1 to every entry, but the antennas' noises are independent.": bits(
            sinrs(1 + others)
        ),
        "These are in nats. A rate in bits takes another logarithm.": np.log1p(right),
        "The logarithm to base 10 is for decibels. A rate is in bits.": np.log10(1 + right),
        "The other users' interference is missing.": bits(_trace(covariances)),
        "These are the SINRs. Turn each into a rate.": right,
        "The 1 inside the logarithm is missing.": np.log2(right),
        "Between arrays, * multiplies entry by entry. You need a product of matrices.": bits(
            _trace(np.linalg.inv(noise + others) * covariances)
        ),
        "Between arrays, / divides entry by entry. You need the inverse of a matrix.": bits(
            _trace(covariances / (noise + others))
        ),
    }


@strand("3.1", "my_jensen_rates")
@exercise("That is the rate that the paper's method climbs.")
def jensen_rates(answer: Answer) -> None:
    cases = {
        "These are not the rates of Eq. (3.12). Try user 1 against the chapter's cell.": (3, 4),
        "It works for three users and four antennas, but not for other sizes.": (5, 2),
        "It works for several users, but not for one alone.": (1, 3),
    }
    for otherwise, (users, antennas) in cases.items():
        paths = _gaussian(users, antennas, 3)
        covariances = paths @ hermitian(paths)
        unwanted = np.eye(antennas) + covariances.sum(axis=0) - covariances
        expected = bits(_trace(np.linalg.solve(unwanted, covariances)))
        slips = _jensen_slips(covariances) if users > 1 else None
        compare(attempt(answer, covariances), expected, slips, otherwise=otherwise)


@exercise("No linear filter does better.")
def mmse_sinrs(answer: Answer) -> None:
    # Real values first: what passes with them and fails with complex ones has lost a conjugate.
    real = _gaussian(4, 3).real.astype(complex)
    sinrs = mmse_sinr(real)
    slips = {
        "Each user's own signal is counted in its interference.": sinrs / (1 + sinrs),
        "Each value is too large by 1. Look again at Eq. (3.7).": 1 + sinrs,
        "These are the mean-square errors, not the SINRs.": 1 / (1 + sinrs),
        "These are rates. Stop at the SINRs.": bits(sinrs),
        "These are the matched filter's SINRs.": matched_sinr(real[None])[0],
    }
    compare(attempt(answer, real), sinrs, slips, otherwise="These are not the SINRs of Eq. (3.6).")
    cases = {
        "It works for real channels, but not for complex ones. Is a conjugate missing?": (4, 3),
        "It fails when there are more users than antennas.": (2, 5),
        "It works for several users, but not for one alone.": (3, 1),
    }
    for otherwise, (antennas, users) in cases.items():
        channels = _gaussian(antennas, users)
        compare(attempt(answer, channels), mmse_sinr(channels), otherwise=otherwise)


def kept_when_louder() -> dict[str, float]:
    """The share of each of Exercise 3.5's rates that is left with an interferer 20 dB louder."""
    kept = [
        first_user([user_from(*paths_deg, power_dbm=70)]) / first_user([user_from(*paths_deg)])
        for paths_deg in ([10], [0, 10])
    ]
    return dict(zip("abcd", np.ravel(kept), strict=True))


@exercise("Once an interferer is in a null, its power hardly matters.")
def louder_interferer(answer: object) -> None:
    if "Ellipsis" in str(answer):
        raise NotTriedError
    chosen = set(re.findall(r"\w", re.sub(r"\band\b", "", str(answer).lower())))
    if not chosen <= set("abcd"):
        raise WrongError('Answer with letters from a to d, such as ["a", "b"].')
    changed = {letter for letter, kept in kept_when_louder().items() if abs(kept - 1) > 0.1}
    if (chosen - changed) & {"a", "c"}:
        raise WrongError("How many nulls does the true receiver need for one interfering user?")
    if chosen - changed:
        raise WrongError("With one path, what does the interferer's covariance say about the null?")
    if changed - chosen:
        raise WrongError("Something does change. Is the interferer in a null in all four?")


@exercise("However strong the user, the first Jensen step adds this much.")
def high_snr_gap(answer: object) -> None:
    gap = np.euler_gamma / np.log(2)
    slips = {
        "That is in nats. Eq. (3.9) gives r ln 2, not r.": np.euler_gamma,
        "The sign is wrong. Take the true rate from the Jensen rate.": -gap,
    }
    otherwise = "That is not the limit. Raise the SNR until the gap stops changing."
    compare(answer, gap, slips, otherwise=otherwise, tolerance=0.01)
