"""Tiles: the station's antennas mounted singly, placed by a search and bolted there."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from sixdma_core.baselines.ring import mounted_singly, singly
from sixdma_core.baselines.wall import mean_direction, ring_facing, wall
from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.glide import Schedule
from sixdma_core.joint.runs import LATER, Runner, check_search
from sixdma_core.joint.starts import WALL_SHAKE, optimize_joint, quick_score
from sixdma_core.placement.constraints import DoesNotFitError, cube_edge, faults
from sixdma_core.placement.nearest import nearest_buildable
from sixdma_core.placement.rows import pitch_of
from sixdma_core.rates.sampled import affordable_draws
from sixdma_core.search.objectives import Objective
from sixdma_core.search.result import Result, Start
from sixdma_core.support.arrays import Real
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import Design, rotation_matrices, to_global, turned
from sixdma_core.surfaces.station import Station, antenna_grid

ROAM = replace(LATER, steps=600)
SETTLE = Schedule(300, 16, shift_wavelengths=0.3, turn_radians=0.03, stiffness=(0.3, 100))
#: The schedules' penalties suit this many tiles.
USUAL_COUNT = 32
#: If a quick design of the whole surfaces gets this share of the tiles' rate, a better one may win.
CLOSE = 0.94


def _cut_up(design: Design, whole: Station, tile: Station, rolls: Real) -> Design:
    """Each surface's antennas, parted to make room for their tiles. Often that is buildable."""
    rolled = rotation_matrices(np.outer(np.resize(rolls, np.prod(whole.antennas)), [1, 0, 0]))
    pitch = max(pitch_of(np.array([np.eye(3), *rolled]), tile), whole.wavelength_m / 2)
    larger = replace(whole, surface_edge_m=max(whole.antennas) * pitch)
    roomy = nearest_buildable(design, larger) or design
    places = to_global(antenna_grid(*whole.antennas, pitch), roomy.positions, roomy.rotations)
    return Design(places.reshape(-1, 3), (roomy.rotations[:, None] @ rolled).reshape(-1, 3, 3))


def _glided(runner: Runner, label: str, begin: Design, plan: Schedule) -> Start | None:
    """One glide. The penalty adds up over all pairs, so with many tiles it must be softer."""
    soft = min(1, USUAL_COUNT / runner.station.surfaces)
    first, last = np.multiply(plan.stiffness, [soft**3, soft])
    plan = replace(plan, draws=affordable_draws(runner.scenario, plan.draws))
    # An end that cannot be made buildable gets another try, with a stiffer finish.
    ends = (replace(plan, stiffness=(first, stiffer * last)) for stiffer in (1, 10))
    return next(filter(None, (runner.glided(label, begin, each) for each in ends)), None)


def check_tiles(scenario: Scenario, seed: int = 0) -> None:
    """Refuse a site that is beyond this search."""
    check_search(singly(scenario)[0], seed)


def _from_surfaces(
    scenario: Scenario, runner: Runner, rolls: Real, progress: bool
) -> tuple[list[Start | None], float]:
    """Runs that begin at the joint design of the whole surfaces, and that design's own score."""
    # The exact solver, which takes later starts, is slow with many surfaces.
    starts = 2 if scenario.is_crowd or scenario.station.surfaces > 16 else 8
    seed, objective = runner.seed, runner.objective
    whole = optimize_joint(scenario, seed, objective=objective, starts=starts, progress=progress)
    pieces, runs = _cut_up(whole.design, scenario.station, runner.station, rolls), []
    if not faults(pieces, runner.station):
        runs.append(runner.kept("the surfaces' joint design, cut up,", pieces))
    glided = _glided(runner, "the glide from the joint design", pieces, SETTLE)
    return [*runs, glided], Runner(scenario, seed, objective).score(whole.design)


def optimize_tiles(
    scenario: Scenario, seed: int = 0, *, objective: Objective, progress: bool = False
) -> Result:
    """A glide from the ring; and, where whole surfaces do about as well, one from their design.

    That is so on sparse sites, whose paths come from sides that the ring does not face, and with
    many antennas. The best on held-out draws wins, so tiles are never behind the ring.
    """
    site, rolls = singly(scenario)
    runner, station = Runner(site, seed, objective), site.station
    runs: list[Start | None] = []
    try:
        ring, misfit = wall(site, rolls), None
        runs.append(runner.kept("the ring, which no glide improved,", ring))
    except DoesNotFitError as error:
        ring, misfit = ring_facing(mean_direction(site.paths), station, rolls), error
    noise = stream(seed, Purpose.STARTS).standard_normal(ring.positions.shape)
    shaken = Design(ring.positions, turned(ring.rotations, WALL_SHAKE * noise))
    runs.append(_glided(runner, "the glide from the ring", shaken, ROAM))
    leader = runner.best(found) if (found := list(filter(None, runs))) else None
    users, wholes_score = len(runner.scenario.users), -np.inf
    if not leader or quick_score(scenario, seed, objective) > leader.score + users * np.log(CLOSE):
        with suppress(DoesNotFitError):
            more, wholes_score = _from_surfaces(scenario, runner, rolls, progress)
            runs += more
        if leader:
            runs.append(_glided(runner, "a second glide from the ring", leader.design, SETTLE))
    if not (done := list(filter(None, runs))):
        assert misfit is not None
        raise misfit
    winner = runner.best(done)
    # Each tile needs the clearance, so a large one in a tight cube costs them more.
    behind = winner.score < wholes_score + users * np.log(0.98)
    return Result(
        design=mounted_singly(winner.design, scenario),
        method="tiles",
        history=np.maximum.accumulate([run.score for run in done]),
        stop_reason=f"{winner.label} won" + ("; but whole surfaces do better" if behind else ""),
        evaluations=sum(run.evaluations for run in done),
        placement="search",
        cube_edge_m=cube_edge(winner.design, station),
        seconds=runner.seconds,
    )
