"""Mixes SIXDMA_OTHER_SEED into every generator. `tools.seeds` has each Python load this first.

So no seed is missed: not a chapter's own, a default in the library, or one in a worker process.
"""

import os
from typing import Any

import numpy as np

_default_rng = np.random.default_rng


def _other_rng(seed: Any = None) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    words = _default_rng(seed).integers(2**32, size=4).tolist()
    return _default_rng([int(os.environ["SIXDMA_OTHER_SEED"]), *words])


np.random.default_rng = _other_rng
