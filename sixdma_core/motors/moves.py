"""What motors of one kind can gain: turns, shifts or both."""

from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.glide import glide
from sixdma_core.joint.motion import MOTIONS, last_repaired, restricted
from sixdma_core.joint.runs import LATER
from sixdma_core.placement.constraints import faults
from sixdma_core.search.objectives import Objective
from sixdma_core.support import checks
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.elements import as_surfaces
from sixdma_core.surfaces.geometry import Design

SCHEDULES = {motion: restricted(LATER, motion) for motion in MOTIONS}
CHOOSING_DRAWS = 64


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
    if (end := last_repaired(route, station, motors)) is None:
        checks.warn(
            f"found no buildable move with motors={motors!r}, so the design is unchanged; "
            "start from one whose surfaces face different ways, such as a quick_design"
        )
        return design
    return (design, end)[Objective.of(scenario).best(scenario, [design, end], CHOOSING_DRAWS, seed)]
