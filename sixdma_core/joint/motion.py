"""Which coordinates a search may change: turns, shifts or both. The rest keep their values."""

from dataclasses import replace

import numpy as np

from sixdma_core.joint.glide import Schedule
from sixdma_core.placement.constraints import faults
from sixdma_core.placement.margins import SPARE, margin_slopes, margins
from sixdma_core.placement.nearest import nearest_buildable
from sixdma_core.search.climb import POSE, POSITION, ROTATION
from sixdma_core.support.arrays import Real
from sixdma_core.support.sqp import least_move
from sixdma_core.surfaces.geometry import Design, turn_jacobians, turned
from sixdma_core.surfaces.station import Station

MOTIONS = {"turn": ROTATION, "shift": POSITION, "both": POSE}


def restricted(plan: Schedule, motion: str) -> Schedule:
    """The plan with only that motion."""
    if motion == "turn":
        # With fixed centres, surfaces that have crossed can hardly get back, so it starts stiffer.
        return replace(plan, shift_wavelengths=0, stiffness=(3, 1000))
    return replace(plan, turn_radians=0) if motion == "shift" else plan


def _turned_back(design: Design, station: Station) -> Design | None:
    """Keep the centres, and turn as little as it takes to be buildable; None if that fails."""
    positions, rotations, unit = design.positions, design.rotations, station.wavelength_m

    def room(x: Real) -> Real:
        return margins(station, positions, turned(rotations, x.reshape(-1, 3))) / unit - SPARE / 2

    def room_slopes(x: Real) -> Real:
        turns = x.reshape(-1, 3)
        slopes = margin_slopes(station, positions, turned(rotations, turns))[..., 3:]
        return np.einsum("mbi,bij->mbj", slopes, turn_jacobians(turns)).reshape(-1, x.size) / unit

    turns = least_move(room, room_slopes, positions.size)
    repaired = Design(positions, turned(rotations, turns.reshape(-1, 3)))
    return None if faults(repaired, station) else repaired


def last_repaired(route: list[tuple[Real, Real]], station: Station, motion: str) -> Design | None:
    """A glide's end, made buildable by that motion; or else an earlier pose on its route."""
    repair = _turned_back if motion == "turn" else nearest_buildable
    return next(filter(None, (repair(Design(*poses), station) for poses in route[:0:-20])), None)
