"""Tiles: the station's antennas mounted singly, placed by one glide and bolted there."""

from contextlib import suppress
from dataclasses import replace

from sixdma_core.baselines.ring import singly
from sixdma_core.baselines.wall import mean_direction, ring_facing, wall
from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.runs import LATER, Runner
from sixdma_core.joint.starts import WALL_SHAKE
from sixdma_core.placement.constraints import DoesNotFitError
from sixdma_core.rates.ergodic import check_peak_precision
from sixdma_core.rates.sampled import affordable_draws
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.support.ties import TIE
from sixdma_core.surfaces.geometry import Design, turned

STEPS = 600


def tiles(scenario: Scenario, seed: int = 0, fairness: float = 1) -> Design:
    """A design for the station of `singly`: a glide from the ring, or the ring if better."""
    site, rolls = singly(scenario)
    runner = Runner(site, seed, fairness)
    check_peak_precision(runner.scenario)
    plan = replace(LATER, steps=STEPS, draws=affordable_draws(runner.scenario, LATER.draws))
    flat = None
    with suppress(DoesNotFitError):
        flat = wall(site, rolls)
    ring = flat or ring_facing(mean_direction(site.paths), site.station, rolls)
    noise = stream(seed, Purpose.STARTS).standard_normal(ring.positions.shape)
    begin = Design(ring.positions, turned(ring.rotations, WALL_SHAKE * noise))
    if (run := runner.glided("tiles", begin, plan)) is None:
        # With no ring either, this raises the error that gives the edge needed.
        return flat or wall(site, rolls)
    return flat if flat and runner.score(flat) > run.score + TIE else run.design
