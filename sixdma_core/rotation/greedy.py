"""The paper's greedy choice of rotations (chapter 4). `greedy_algebra` makes it fast."""

from dataclasses import dataclass

import numpy as np

from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.mmse import bits
from sixdma_core.rates.objective import objective
from sixdma_core.rotation.greedy_algebra import RankUpdate, SharedDirections, scorer_for
from sixdma_core.support.arrays import Indices, Real
from sixdma_core.support.running import tracked
from sixdma_core.support.ties import first_best

__all__ = ["GreedySearch", "RankUpdate", "SharedDirections", "greedy_search"]


@dataclass(frozen=True, eq=False)
class GreedySearch:
    """The candidate chosen in each round (B,), and every candidate's objective in it (B, C)."""

    chosen: Indices
    scores: Real


def greedy_search(
    scenario: Scenario,
    positions: Real,
    rotations: Real,
    progress: bool = False,
    fairness: float = 1,
) -> GreedySearch:
    """Add the surfaces one at a time, each at the candidate pose that most raises the objective.

    The C candidates are `positions` (C, 3) and `rotations` (C, 3, 3). One may be chosen twice.
    """
    scorer = scorer_for(scenario)(scenario, positions, rotations)
    scores = np.empty((scenario.station.surfaces, len(rotations)))
    for done, row in enumerate(tracked(scores, len(scores), "greedy search", progress)):
        if done:
            scorer.add(int(first_best(scores[done - 1])))
        # At extreme SNR, rounding can spoil a candidate's score; such a candidate must not win.
        with np.errstate(all="ignore"):
            for part in scorer.parts:
                row[part] = objective(bits(scorer.sinrs(part)), fairness)
        row[~np.isfinite(row)] = -np.inf
    return GreedySearch(first_best(scores), scores)
