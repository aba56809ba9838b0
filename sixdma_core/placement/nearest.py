"""The buildable positions nearest to given ones: starts and repairs for the searches."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from sixdma_core.placement.constraints import faults
from sixdma_core.placement.lp import SOLVER_OPTIONS, half_extents, pair_rows, reach
from sixdma_core.placement.margins import SPARE, setbacks
from sixdma_core.support.ties import tie_breakers
from sixdma_core.surfaces.elements import as_surfaces
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station


def nearest_buildable(design: Design, station: Station) -> Design | None:
    """Keep the rotations and move the surfaces as little as possible, summed over coordinates.

    The result meets the smooth `margins`. None if these rotations cannot meet them in the cube.
    """
    design = as_surfaces("design", design, station, any_count=True)
    count, normals, unit = len(design.positions), design.normals, station.wavelength_m
    front, back = np.nonzero(~np.eye(count, dtype=bool))
    needs = reach(design.rotations[back], normals[front], station)
    needs += setbacks(normals, station)[front, back] + SPARE * unit
    room = (station.region_edge_m / 2 - half_extents(design.rotations, station)).ravel() / unit
    room -= SPARE
    if room.min() < 0:
        return None
    target, identity = design.positions.ravel() / unit, sparse.eye_array(3 * count)
    pairs = pair_rows(front, back, normals[front], count)
    # Either of two surfaces could often give way. Unequal costs leave that to no rounding error.
    costs = 1 + 1e-3 * tie_breakers(3 * count)
    # The second half of the variables bounds each coordinate's distance from its target.
    solution = linprog(
        np.append(np.zeros(3 * count), costs),
        A_ub=sparse.block_array([[pairs, None], [identity, -identity], [-identity, -identity]]),
        b_ub=np.concatenate([-needs / unit, target, -target]),
        bounds=[(-limit, limit) for limit in room] + 3 * count * [(0, None)],
        options=SOLVER_OPTIONS,
    )
    if solution.x is None:
        return None
    moved = Design(unit * solution.x[: 3 * count].reshape(-1, 3), design.rotations)
    return None if faults(moved, station) else moved
