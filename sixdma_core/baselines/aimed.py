"""Aimed sectors: the fixed sectors, set up once by an installer who knows the statistics."""

from itertools import product

import numpy as np

from sixdma_core.baselines.sectors import Sectors, in_cube, three_sectors
from sixdma_core.baselines.wall import user_directions
from sixdma_core.channel.crowd import sample_of
from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement.constraints import fits
from sixdma_core.search.objectives import Objective
from sixdma_core.surfaces.geometry import Design, direction_angles

#: Turning the mast by 120° changes nothing.
AZIMUTHS_DEG, TILTS_DEG = range(0, 120, 10), range(-20, 31, 10)
#: Each heat scores the survivors on this many training draws and crowd users, and keeps so many.
HEATS = ((24, 96, 24), (120, 300, 6), (800, 600, 1))


def _tilts_deg(scenario: Scenario) -> range:
    """The usual tilts, and steeper ones as far as the middle half of the users lie beyond them."""
    _, elevations = direction_angles(user_directions(scenario.paths))
    up, down = 10 * np.round(np.percentile(-np.degrees(elevations), [25, 75]) / 10).clip(-8, 8)
    return range(min(int(up), TILTS_DEG[0]), max(int(down), TILTS_DEG[-1]) + 1, 10)


def _settings(scenario: Scenario) -> list[Sectors]:
    settings = product(AZIMUTHS_DEG, _tilts_deg(scenario), (False, True))
    return [three_sectors(scenario.station, *setting) for setting in settings]


def _best_of(field: list[Sectors], scenario: Scenario, seed: int, objective: Objective) -> Sectors:
    for draws, users, kept in HEATS:
        seen = sample_of(scenario, users, seed)
        scores = [objective.trained(seen, each.design, draws, seed) for each in field]
        field = [field[place] for place in np.argsort(-np.round(scores, 8), kind="stable")[:kept]]
    return field[0]


def aim_sectors(scenario: Scenario, seed: int = 0, fairness: float = 1) -> Sectors:
    """The mast azimuth, common downtilt and layout with the best objective on training draws."""
    return _best_of(_settings(scenario), scenario, seed, Objective.of(scenario, fairness))


def aim_in_cube(scenario: Scenario, seed: int, objective: Objective) -> Sectors:
    """`aim_sectors`; or, if those are too large, the best of any settings that fit the cube."""
    best = _best_of(_settings(scenario), scenario, seed, objective)
    if fits(best.design, scenario.station):
        return best
    fitting = [each for each in _settings(scenario) if fits(each.design, scenario.station)]
    return _best_of(fitting, scenario, seed, objective) if fitting else best


def aimed_sectors(scenario: Scenario, seed: int = 0, *, objective: Objective) -> Design:
    """The station that `aim_in_cube` sets up."""
    return in_cube(aim_in_cube(scenario, seed, objective).design, scenario.station)
