"""What every search maximises: one number from all the users' rates (chapter 3).

It is K times the logarithm of their power mean with the exponent 1 − α. The fairness α = 1 gives
the paper's Σ_k ln r_k. With 0 it ranks designs as the sum rate does, and a large α nears max-min.
"""

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.support import checks
from sixdma_core.support.arrays import Real

#: At this α, the power mean of 12 rates is already within 3% of the least.
MOST_FAIRNESS = 100


def checked_fairness(fairness: object) -> float:
    """α as a float."""
    try:
        if 0 <= (alpha := checks.number("fairness", fairness)) <= MOST_FAIRNESS:
            return alpha
    except ValueError:
        pass
    raise ValueError(
        f"fairness must be a number from 0 to {MOST_FAIRNESS}, not {fairness!r}; "
        "0 is the sum rate, 1 the paper's sum log-rate, and 10 or more is near max-min"
    )


def objective(rates: Real, fairness: float = 1) -> Real:
    """The objective (...) of rates (..., K). A rate of zero gives −∞, if α is 1 or more."""
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(rates)
    if fairness == 1:
        return logs.sum(axis=-1)
    powers = (1 - fairness) * logs
    # Counted from the largest, so that no power overflows; expm1 keeps the digits near α = 1.
    top = powers.max(axis=-1, keepdims=True)
    below = np.subtract(powers, top, out=np.zeros_like(powers), where=powers != top)
    return logs.shape[-1] * (top[..., 0] + np.log1p(np.expm1(below).mean(axis=-1))) / (1 - fairness)


def objective_slopes(rates: Real, fairness: float = 1) -> Real:
    """(K,) the objective's slope in each of the rates (K,): r^−α / mean(r^(1−α))."""
    if fairness == 1:
        return 1 / rates
    powers = (rates / (rates.min() if fairness > 1 else rates.max())) ** (1 - fairness)
    return powers / powers.mean() / rates


@np.errstate(divide="ignore", invalid="ignore")
def objective_error(samples: Real, rival: Real | None = None, fairness: float = 1) -> float:
    """Standard error of the objective from rates (W, K), by the delta method. Eq. (7.3).

    With a `rival`'s rates on the same draws, it is that of the difference between the two.
    """
    influence = samples @ objective_slopes(samples.mean(axis=0), fairness)
    if rival is not None:
        influence -= rival @ objective_slopes(rival.mean(axis=0), fairness)
    return float(influence.std(ddof=1) / np.sqrt(len(samples)))


def _checked_rates(rates: ArrayLike) -> Real:
    values = checks.array("rates", rates, (None,))
    if not values.size or values.min() < 0:
        raise ValueError("rates must hold one value for each user, and none below zero")
    return values


def sum_log_rate(rates: ArrayLike) -> float:
    """The paper's objective: Σ_k ln r_k for rates (K,) in bit/s/Hz. A rate of zero gives −∞."""
    return float(objective(_checked_rates(rates)))


def fair_mean(rates: ArrayLike, fairness: float = 1) -> float:
    """The power mean of rates (K,), Eq. (9.7): what `optimize` maximises for this `fairness`.

    With 0 it is the arithmetic mean, with 1 the geometric mean, and with 2 the harmonic mean.
    """
    values = _checked_rates(rates)
    return float(np.exp(objective(values, checked_fairness(fairness)) / len(values)))


def geometric_mean(rates: ArrayLike) -> float:
    """exp(sum log-rate / K) for rates (K,): the objective on the scale of a rate."""
    return fair_mean(rates)
