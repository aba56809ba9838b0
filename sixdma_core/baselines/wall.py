"""The wall: all surfaces in one plane that faces the users, with no search (chapter 8)."""

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.channel.crowd import sample_of
from sixdma_core.channel.paths import Paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement.constraints import DoesNotFitError, faults
from sixdma_core.placement.lp import half_extents
from sixdma_core.placement.rows import in_rows, pitch_of
from sixdma_core.search.objectives import Objective
from sixdma_core.support.arrays import Real
from sixdma_core.support.ties import TIE
from sixdma_core.surfaces.elements import whole
from sixdma_core.surfaces.geometry import Design, direction, facing, rotation_matrices
from sixdma_core.surfaces.station import Station

#: In a tight cube: how many layouts in rows are tried, and on how many users and draws.
LAYOUTS, JURY_USERS, JURY_DRAWS = 6, 200, 100


def user_directions(paths: Paths) -> Real:
    """(users, 3) each user's mean direction, weighted by power. Shorter if its paths disagree."""
    weighted = np.add.reduceat(paths.snrs[:, None] * paths.directions, paths.starts)
    return weighted / np.add.reduceat(paths.snrs, paths.starts)[:, None]


def mean_direction(paths: Paths) -> Real:
    """(3,) the users' mean direction."""
    mean = user_directions(paths).mean(axis=0)
    # Where the users balance, rounding errors would choose its azimuth.
    return np.where(abs(mean) < TIE, 0, mean)


def ring_facing(normal: Real, station: Station, rolls: ArrayLike = 0) -> Design:
    """The widest ring that fits the cube, facing along `normal` (3,). Its surfaces may overlap.

    They take the `rolls`, in radians, in turn.
    """
    upright = facing(normal[None])[0]
    rotations = upright @ rotation_matrices(np.outer(np.resize(rolls, station.surfaces), [1, 0, 0]))
    angles = np.linspace(0, 2 * np.pi, station.surfaces, endpoint=False)
    ring = direction(np.pi / 2, angles) @ upright.T
    room = station.region_edge_m / 2 - half_extents(rotations, station)
    return Design(ring * (room / np.maximum(np.abs(ring), 1e-12)).min(), rotations)


def wall(scenario: Scenario, rolls: ArrayLike = 0) -> Design:
    """The circle that faces the users' mean direction. In a tight cube, rows compete with it.

    The rows stay within the smallest circle that is never crowded. So as the cube shrinks, the
    layout moves into its corners by degrees, and the rate has no step. Held-out draws of the
    uplink choose.
    """
    station = scenario.station
    circle = ring_facing(mean_direction(scenario.paths), station, rolls)
    # Neighbours need the most room where the circle runs along their diagonals.
    chord = np.sqrt(2) * pitch_of(circle.rotations, station)
    roomy = chord / (2 * np.sin(np.pi / max(station.surfaces, 2)))
    designs = [] if faults(circle, station) else [circle]
    # A few surfaces do better in rows than round a circle of equal width, so it must be wider.
    if designs and np.linalg.norm(circle.positions[0]) >= roomy * (1 + 8 / station.surfaces**2):
        return whole(circle)
    try:
        designs += in_rows(circle.rotations, station, roomy, LAYOUTS)
    except DoesNotFitError:
        if not designs:
            raise
    jury = sample_of(scenario, JURY_USERS, 0)
    return whole(designs[Objective().best(jury, designs, JURY_DRAWS, 0)])
