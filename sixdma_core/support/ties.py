"""Keeps the last bits, which differ between processors, from steering a search.

Rounding errors are harmless until a search amplifies them, or lets them break a tie.
"""

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.support.arrays import Indices, Real

#: Scores that differ by less than this are equal. It suits scores near 1, and logarithms.
TIE = 1e-9


def snapped(values: Real, grain: float) -> Real:
    """The nearest multiples of `grain`, a power of two far above the rounding errors."""
    return np.round(values / grain) * grain


def first_best(scores: ArrayLike) -> Indices:
    """Along the last axis, the index of the first score that ties with the highest."""
    given = np.asarray(scores)
    return (given >= given.max(axis=-1, keepdims=True) - TIE).argmax(axis=-1)


def tie_breakers(*shape: int) -> Real:
    """Fixed numbers in [0, 1), with no pattern that a symmetric problem could share."""
    return np.sqrt(np.pi + np.arange(np.prod(shape))).reshape(shape) * 1_000 % 1
