"""Separate random streams from one seed, so that no design is scored on draws it was fitted to."""

from enum import IntEnum

import numpy as np

from sixdma_core.support import checks


class Purpose(IntEnum):
    """What a stream is for. The values are part of what a seed means: never renumber them."""

    SCORING = 0
    TRAINING = 1
    SELECTION = 2
    STARTS = 3
    PLACEMENT = 4
    SWARM = 5
    SAMPLE = 6
    PILOTS = 7
    HALVES = 8


def stream(seed: int, purpose: Purpose) -> np.random.Generator:
    """A generator that is independent of those for every other seed and purpose."""
    entropy = checks.count("seed", seed, least=0)
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(int(purpose),)))
