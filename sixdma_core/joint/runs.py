"""The single runs of a joint search, and the held-out draws that judge them (chapter 9)."""

import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sixdma_core.channel.crowd import sample_of
from sixdma_core.channel.responses import draw_fading
from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.glide import Schedule, glide
from sixdma_core.joint.motion import MOTIONS, last_repaired, restricted
from sixdma_core.placement.nearest import nearest_buildable
from sixdma_core.rates.ergodic import check_peak_precision
from sixdma_core.rates.sampled import SampledObjective, affordable_draws
from sixdma_core.search.climb import MAX_SURFACES, Climb
from sixdma_core.search.objectives import Objective
from sixdma_core.search.result import Start
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import Design


class ClimbPlan(NamedTuple):
    """One run of the exact solver: its fixed draws, its iterations, and its first steps' scale."""

    draws: int
    iterations: int
    stride: float


DRAWS = 8
#: The first start is short, so that a good design is in hand early.
FIRST = Schedule(50, DRAWS, shift_wavelengths=0.7, turn_radians=0.06, stiffness=(0.05, 100))
LATER = Schedule(300, DRAWS, shift_wavelengths=1.3, turn_radians=0.12, stiffness=(0.1, 100))
GLIDE_POLISH = Schedule(600, 16, shift_wavelengths=0.3, turn_radians=0.02, stiffness=(1, 300))
CLIMB = ClimbPlan(draws=64, iterations=40, stride=1.0)
POLISH = ClimbPlan(draws=500, iterations=20, stride=0.3)
SOLVER_TOLERANCE = 1e-3
RANKING_DRAWS, VERDICT_DRAWS = 500, 4_000
#: How many users of a crowd the search looks at.
SEARCH_USERS = 1_200


def check_search(scenario: Scenario, seed: int = 0) -> None:
    """Refuse a site that is beyond a search's precision or memory."""
    seen = sample_of(scenario, SEARCH_USERS, seed)
    check_peak_precision(seen)
    affordable_draws(seen, DRAWS)


class Runner:
    """What the runs of one search share: the users, the objective, the draws and the clock."""

    def __init__(
        self, scenario: Scenario, seed: int, objective: Objective, motion: str = "both"
    ) -> None:
        self._began, self.seed = time.perf_counter(), seed
        self.objective, self.motion = objective, motion
        self.scenario, self.station = sample_of(scenario, SEARCH_USERS, seed), scenario.station
        self._training = stream(seed, Purpose.TRAINING)
        check_search(self.scenario)
        small = not scenario.is_crowd and self.station.surfaces <= MAX_SURFACES
        self.can_climb = small and objective.has_gradient

    @property
    def seconds(self) -> float:
        """Since the search began."""
        return time.perf_counter() - self._began

    def score(self, design: Design) -> float:
        return self.objective.held_out(self.scenario, design, RANKING_DRAWS, self.seed)

    def best(self, runs: list[Start]) -> Start:
        return runs[self.objective.first_best([run.score for run in runs])]

    def kept(self, label: str, design: Design) -> Start:
        """A buildable design as it is."""
        held, score = self.seconds, self.score(design)
        return Start(label, design, score, np.array([score]), (design,), 0, "took no step", (held,))

    def glided(self, label: str, begin: Design, plan: Schedule) -> Start | None:
        """One glide, moved to the nearest buildable design; None if the cube holds none."""
        poses, plan = (begin.positions, begin.rotations), restricted(plan, self.motion)
        route = glide(self.scenario, *poses, plan, self._training, objective=self.objective)
        if self.motion == "both":
            design = nearest_buildable(Design(*route[-1]), self.station)
        else:
            design = last_repaired(route, self.station, self.motion)
        if design is None:
            return None
        took = f"took {plan.steps} steps"
        run = self.kept(label, design)
        return replace(run, evaluations=2 * plan.steps, stop_reason=took, steps=tuple(route))

    def climbed(self, label: str, begin: Design, plan: ClimbPlan) -> Start:
        """One run of the exact solver on fixed draws, from a buildable design."""
        paths = self.scenario.paths
        fading = draw_fading(paths, affordable_draws(self.scenario, plan.draws), self._training)
        fairness, link = self.objective.fairness, self.objective.link
        height = partial(SampledObjective, paths, fading, fairness=fairness, link=link)
        climb = Climb(self.scenario, begin, height, free=MOTIONS[self.motion], stride=plan.stride)
        stop_reason, held = climb.run(plan.iterations, SOLVER_TOLERANCE), self.seconds
        return Start(
            label=label,
            design=climb.trajectory[-1],
            score=self.score(climb.trajectory[-1]),
            history=np.array(climb.history),
            trajectory=tuple(climb.trajectory),
            evaluations=climb.evaluations,
            stop_reason=stop_reason,
            seconds=len(climb.history) * (held,),
        )

    def polished(self, label: str, design: Design) -> Start | None:
        """Settle into the hill."""
        label = label.removesuffix(", polished") + ", polished"
        if self.can_climb:
            return self.climbed(label, design, POLISH)
        return self.glided(label, design, GLIDE_POLISH)

    def surely_better(self, design: Design, rival: Design) -> bool:
        """Whether `design` leads by three standard errors on common held-out draws."""
        return self.objective.surely_better(self.scenario, design, rival, VERDICT_DRAWS, self.seed)
