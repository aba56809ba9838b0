"""The rivals on sites whose users all send at once. All are scored on the same fresh draws."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import sixdma_core as sx
from sixdma_core.channel import design_matrix
from sixdma_core.support.arrays import Real

from ..comparison.study import Lead, lead_of
from ..jobs import run_jobs
from ..sites import NAMES, are_alike

DRAWS = 2000
#: Of the tailoring and of the tiles. The reader's site is tailored for one more.
SEEDS = range(2)
UNREPEATED = ("fpa", "fpa-aimed", "mast", "sequential", "wall", "ring", "bow")
OWN = "Your site"


def correlations(station: sx.Station, design: sx.Design, aim: Real, others: Real) -> Real:
    """(...,) the correlation of the direction `aim` (3,) with each of `others` (..., 3)."""
    both = np.vstack([aim, others.reshape(-1, 3)])
    probe = sx.User("probe", both, np.ones(len(both)), 0)
    steering = design_matrix(sx.Scenario(replace(station, slants_deg=(0,)), [probe], 0), design)
    steering /= np.linalg.norm(steering, axis=0)
    return np.reshape(abs(steering[:, 0].conj() @ steering[:, 1:]), others.shape[:-1])


@dataclass(frozen=True)
class Ladder:
    """Every scheme on one site.

    Attributes:
        site: The site.
        scores: By scheme, one for each seed of its search.
    """

    site: sx.Scenario
    scores: dict[str, list[sx.Score]]

    def rates(self, scheme: str) -> Real:
        """(seeds,) geometric means, in bit/s/Hz."""
        return np.array([score.geometric_mean for score in self.scores[scheme]])

    def rate(self, scheme: str) -> float:
        """That of the first seed."""
        return self.scores[scheme][0].geometric_mean

    def design(self, scheme: str, seed: int = 0) -> sx.Design:
        design = self.scores[scheme][seed].design
        assert design is not None, "every scheme of the ladder has a design"
        return design

    def lead(self, scheme: str, rival: str) -> Lead:
        """Of one scheme over another, each with its first seed."""
        return lead_of(self.scores[scheme][0], self.scores[rival][0])

    def gains(self, scheme: str, rival: str) -> Real:
        """Of each seed of one scheme over each of another, as shares."""
        return np.divide.outer(self.rates(scheme), self.rates(rival)).ravel() - 1


def _scored(site: sx.Scenario, scheme: str, seed: int) -> sx.Score:
    """The search takes the seed, and the draws stay those of every other scheme."""
    search = scheme if seed == 0 else sx.optimize(site, scheme, seed)
    return sx.compare(site, {scheme: search}, draws=DRAWS).scores[0]


def ladders(site: sx.Scenario) -> dict[str, Ladder]:
    """For the reader's site, which comes first, and for each bundled one that differs from it."""
    bundled = {name: sx.load_scenario(file) for name, file in NAMES.items()}
    own = next((name for name, each in bundled.items() if are_alike(site, each)), OWN)
    sites = {own: site} | {name: each for name, each in bundled.items() if name != own}
    # The longest jobs go first, so that neither process is left waiting.
    runs = [(own, "tailored", len(SEEDS))]
    runs += [(name, s, seed) for s in ("tailored", "tiles") for name in sites for seed in SEEDS]
    runs += [(name, scheme, 0) for scheme in UNREPEATED for name in sites]
    jobs = {run: partial(_scored, sites[run[0]], *run[1:]) for run in runs}
    done = run_jobs(jobs, "Searching", site)
    found = {name: Ladder(each, {}) for name, each in sites.items()}
    for run in sorted(runs):
        found[run[0]].scores.setdefault(run[1], []).append(done[run])
    return found
