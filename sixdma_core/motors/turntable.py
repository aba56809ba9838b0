"""One motor: a rigid frame of surfaces that swings about the mast (chapter 12)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sixdma_core.baselines.wall import mean_direction
from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.runs import LATER
from sixdma_core.motors.moves import CHOOSING_DRAWS
from sixdma_core.motors.quick import checked_periods, quick_design
from sixdma_core.placement.constraints import corners
from sixdma_core.placement.margins import SPARE, margin_slopes, margins
from sixdma_core.search.objectives import Objective
from sixdma_core.support.arrays import Real
from sixdma_core.support.sqp import least_move
from sixdma_core.surfaces.geometry import (
    Design,
    rotation_matrices,
)
from sixdma_core.surfaces.station import Station

#: The angles that a turntable tries, either side of the users' mean direction.
SWINGS = np.radians([0, -15, 15, -30, 30])


def _inside_cylinder(design: Design, station: Station) -> Design:
    """Shift as little as it takes to stay buildable at every angle about the z axis."""
    rotations, unit = design.rotations, station.wavelength_m

    def shifted(x: Real) -> Design:
        return Design(design.positions + unit * x.reshape(-1, 3), rotations)

    def room(x: Real) -> Real:
        trial = shifted(x)
        inside = station.region_edge_m / 2 - np.linalg.norm(
            corners(trial, station)[..., :2], axis=2
        )
        return np.append(margins(station, trial.positions, rotations), inside) / unit - SPARE / 2

    def room_slopes(x: Real) -> Real:
        trial = shifted(x)
        outward = corners(trial, station) * [1, 1, 0]
        outward /= np.linalg.norm(outward, axis=2, keepdims=True) + 1e-12
        inside = -np.einsum("bci,ba->bcai", outward, np.eye(len(outward)))
        rules = margin_slopes(station, trial.positions, rotations)[..., :3]
        return np.append(rules, inside).reshape(-1, x.size)

    shifts = least_move(room, room_slopes, design.positions.size)
    if room(shifts).min() < -SPARE / 2:
        raise ValueError("the surfaces have no room to swing; use a larger region_edge_m")
    return shifted(shifts)


def on_turntable(periods: Scenario | Sequence[Scenario], seed: int = 0) -> list[Design]:
    """One rigid frame of surfaces, swung about the z axis to suit each period: a design for each.

    The frame is buildable at every angle, so also on its way from one period to the next.
    """
    sites = checked_periods(periods)

    def swing(azimuth: float) -> Real:
        return rotation_matrices([0, 0, azimuth])

    # Seen from a turntable that points at them, every period's users lie along x.
    means = np.array([mean_direction(site.paths) for site in sites])
    headings = np.arctan2(means[:, 1], means[:, 0])
    ahead = [
        replace(site, users=[replace(u, directions=u.directions @ turn) for u in site.users])
        for site, turn in zip(sites, map(swing, headings), strict=True)
    ]
    frame = _inside_cylinder(quick_design(ahead, seed, 2 * LATER.steps), sites[0].station)

    def best(site: Scenario, heading: float) -> Design:
        turns = map(swing, heading + SWINGS)
        tried = [Design(frame.positions @ turn.T, turn @ frame.rotations) for turn in turns]
        return tried[Objective.of(site).best(site, tried, CHOOSING_DRAWS, seed)]

    return [best(site, heading) for site, heading in zip(sites, headings, strict=True)]
