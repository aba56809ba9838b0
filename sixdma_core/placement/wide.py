"""Ours: the buildable layout nearest to the sphere on which rotations are chosen (chapter 5)."""

import numpy as np

from sixdma_core.placement.constraints import faults
from sixdma_core.placement.lp import half_extents, pair_rules, place_lp, twin_layouts
from sixdma_core.support.arrays import Real
from sixdma_core.support.sqp import shortest
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station


def _stretched(design: Design, station: Station) -> Design:
    """All positions scaled up until a corner meets the cube. That breaks no other rule."""
    room = station.region_edge_m / 2 - half_extents(design.rotations, station)
    used = (np.abs(design.positions) / np.maximum(room, 1e-300)).max()
    return Design(design.positions / used, design.rotations) if 0 < used < 1 else design


def place_wide(rotations: Real, station: Station, seed: int = 0) -> Design:
    """Solve Eq. (5.10). If that fails, the smallest cube's layout, stretched if it has room."""
    unit = station.region_edge_m
    sphere = rotations[:, :, 0].ravel() / 2
    room = 0.5 - half_extents(rotations, station).ravel() / unit
    identity, found = np.eye(len(sphere)), []
    for along in twin_layouts(rotations, station):
        pairs, needs = pair_rules(rotations, station, along)
        rows = np.vstack([pairs.toarray(), identity, -identity])
        if solved := shortest(rows, np.concatenate([-needs / unit, room, room]) - rows @ sphere):
            shift = solved[0]
            design = Design(unit * (sphere + shift).reshape(-1, 3), rotations)
            if not faults(design, station):
                found.append((round(float(shift @ shift), 9), along, design))
    if found:
        return min(found)[2]
    compact = place_lp(rotations, station, seed)
    return compact if faults(wide := _stretched(compact, station), station) else wide
