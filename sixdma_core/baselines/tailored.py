"""Tailored sectors: each panel aimed on its own, with an uneven layout that never moves."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from sixdma_core.baselines.aimed import aim_in_cube
from sixdma_core.baselines.sectors import Sectors, in_cube
from sixdma_core.baselines.thinning import thinned
from sixdma_core.channel.crowd import sample_of
from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement.constraints import cube_edge, faults
from sixdma_core.search.objectives import Objective
from sixdma_core.search.result import Result
from sixdma_core.support.arrays import Real
from sixdma_core.support.ties import TIE, first_best
from sixdma_core.surfaces.geometry import Design, euler_angles, rotation_matrices
from sixdma_core.surfaces.hardware import Hardware, on_each_mount

#: From the station's centre to a panel's, in panel edges. Longer arms make room for a steep tilt,
#: and shorter ones fit a tight cube.
ARMS = 0.9 * 1.25 ** np.array([0, 1, 2, 3, 4, 5, -1, -2, -3, -4, -5.0])
#: Which panels a move turns, and which way. Panels that nearly block each other must go together.
GANGS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
DOWNTILT, AZIMUTH = np.eye(3)[1:]
COARSE_DEG, FINE_DEG = 10, 5
#: So many of the starts' ends get a layout, and a finer aim with it.
FINALISTS = 2
#: A fan has three upright panels on one side, this far apart, round one of these azimuths.
FAN_GAP_DEG, FAN_AZIMUTHS_DEG = 80, range(0, 360, 60)
DRAWS, FINAL_DRAWS, MOST_USERS = 64, 500, 600


class _Aiming:
    """Panels on arms, scored on the same training draws wherever they face."""

    def __init__(self, scenario: Scenario, seed: int, objective: Objective) -> None:
        self._scenario, self._seed, self._objective = scenario, seed, objective
        self.evaluations = 0

    def score(self, design: Design, draws: int = DRAWS) -> float:
        self.evaluations += 1
        return self._objective.trained(self._scenario, design, draws, self._seed)

    def posed(self, panels: Hardware | None, angles_deg: Real, arm_m: float) -> Design | None:
        """None if the panels block each other, or leave the cube."""
        rotations = rotation_matrices(np.radians(angles_deg))
        design = Design(arm_m * rotations[:, :, 0], rotations, panels)
        return None if faults(design, self._scenario.station) else design

    def climb(self, design: Design, step_deg: float) -> Design:
        """Tilt and turn the panels in steps, for as long as that helps."""
        angles_deg = np.degrees(euler_angles(design.rotations)).round() + 0.0
        arm_m = float(np.linalg.norm(design.positions[0]))
        best, before, tried = self.score(design), -np.inf, {angles_deg.tobytes()}
        while best > before:
            before = best
            for gang, axis, sign in product(GANGS, (DOWNTILT, AZIMUTH), (1, -1)):
                move = sign * step_deg * np.outer(gang, axis)
                while (angles := angles_deg + move).tobytes() not in tried:
                    tried.add(angles.tobytes())
                    trial = self.posed(design.hardware, angles, arm_m)
                    if trial is None or (found := self.score(trial)) <= best + TIE:
                        break
                    angles_deg, design, best = angles, trial, found
        return design


def _starts(aimed: Sectors) -> Iterator[Real]:
    """The aimed angles, and some fans: a panel with its back to every user has no slope."""
    yield np.array([[0, aimed.tilt_deg, aimed.azimuth_deg + turn] for turn in (0, 120, 240)], float)
    for middle in FAN_AZIMUTHS_DEG:
        yield np.array([[0, 0, middle + side * FAN_GAP_DEG] for side in (-1, 0, 1)], float)


def tailor(scenario: Scenario, aimed: Sectors, seed: int, objective: Objective) -> Result:
    """Improve these sectors: first each panel's angles, and then its layout."""
    began, station = time.perf_counter(), scenario.station
    seen = sample_of(scenario, MOST_USERS, seed)
    aiming, panels = (
        _Aiming(seen, seed, objective),
        on_each_mount((aimed.edge, aimed.edge), aimed.layout),
    )
    ends = {}
    for angles_deg in _starts(aimed):
        on_arms = (aiming.posed(panels, angles_deg, arm * aimed.edge) for arm in ARMS)
        if start := next(filter(None, on_arms), None):
            end = aiming.climb(start, COARSE_DEG)
            ends[round(aiming.score(end), 8)] = end
    finalists = [
        aiming.climb(thinned(seen, ends[score], seed, objective), FINE_DEG)
        for score in sorted(ends, reverse=True)[:FINALISTS]
    ]
    # In a tight cube, or with a steep tilt, the panels may be best as they were.
    prism = in_cube(aimed.design, station)
    if not ends or (aiming.score(prism) > max(ends) and not faults(prism, station)):
        finalists.append(thinned(seen, prism, seed, objective))
    scores = [aiming.score(each, FINAL_DRAWS) for each in finalists]
    design = finalists[first_best(scores)]
    joined = design.hardware and design.hardware.joined
    return Result(
        design=design,
        method="tailored",
        history=np.array([aiming.score(prism, FINAL_DRAWS), max(scores)]),
        stop_reason="no step helps" + ("; the panels stay joined, with no arms" if joined else ""),
        evaluations=aiming.evaluations,
        placement="search",
        cube_edge_m=cube_edge(design, station),
        seconds=time.perf_counter() - began,
    )


def optimize_tailored(scenario: Scenario, seed: int = 0, *, objective: Objective) -> Result:
    """`tailor`, from the aimed sectors."""
    began = time.perf_counter()
    result = tailor(scenario, aim_in_cube(scenario, seed, objective), seed, objective)
    return replace(result, seconds=time.perf_counter() - began)
