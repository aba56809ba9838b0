"""What motors of one kind can gain: turns, shifts or both."""

from dataclasses import replace

import numpy as np

from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.glide import glide
from sixdma_core.joint.runs import LATER
from sixdma_core.placement.constraints import faults
from sixdma_core.placement.margins import SPARE, margin_slopes, margins
from sixdma_core.placement.nearest import nearest_buildable
from sixdma_core.rates.ergodic import best_held_out
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.support.sqp import least_move
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.elements import as_surfaces
from sixdma_core.surfaces.geometry import (
    Design,
    turn_jacobians,
    turned,
)
from sixdma_core.surfaces.station import Station

SCHEDULES = {
    # With fixed centres, surfaces that have crossed can hardly get back, so it starts stiffer.
    "turn": replace(LATER, shift_wavelengths=0, stiffness=(3, 1000)),
    "shift": replace(LATER, turn_radians=0),
    "both": LATER,
}
CHOOSING_DRAWS = 64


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


def moved(scenario: Scenario, design: Design, motors: str = "both", seed: int = 0) -> Design:
    """A buildable `design` after one glide with `motors` that "turn", "shift" or do "both".

    What has no motor keeps its exact value. If the glide's end cannot be repaired, earlier poses
    on its route are tried. The start comes back if the move would lower the rate, and, with a
    warning, if no pose could be repaired. That is usual for surfaces that all share one plane.
    """
    checks.instance(scenario, Scenario)
    plan, station = SCHEDULES[checks.choice("motors", motors, SCHEDULES)], scenario.station
    design = as_surfaces("design", design, station, any_count=True)
    if broken := faults(design, station):
        raise ValueError(f"start from a buildable design; in this one {broken[0]}")
    rng = stream(seed, Purpose.TRAINING)
    route = glide(scenario, design.positions, design.rotations, plan, rng)
    repair = _turned_back if motors == "turn" else nearest_buildable
    end = next(filter(None, (repair(Design(*poses), station) for poses in route[:0:-20])), None)
    if end is None:
        checks.warn(
            f"found no buildable move with motors={motors!r}, so the design is unchanged; "
            "start from one whose surfaces face different ways, such as a quick_design"
        )
        return design
    return (design, end)[best_held_out(scenario, [design, end], CHOOSING_DRAWS, seed)]
