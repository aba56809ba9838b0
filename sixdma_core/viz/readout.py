"""What the workbench shows of a step: its scene, its scores, its broken rules and its users."""

import numpy as np

from sixdma_core.placement.constraints import corners
from sixdma_core.rates.objective import geometric_mean
from sixdma_core.support.table import Table
from sixdma_core.surfaces.geometry import Design, direction_angles
from sixdma_core.viz.posing import Step
from sixdma_core.viz.scene import Scene
from sixdma_core.viz.station import LEGEND, add_axes, add_cube, add_paths, add_surfaces
from sixdma_core.viz.style import ALARM, GREY, INK, ORANGE, SKY

ALT = f"Surfaces in their cube. {LEGEND} One that breaks a rule is red, with a ! at its number."
MOST_FAULTS = 3


def scene_of(step: Step, picked: int | None = None) -> Scene:
    """The `picked` surface has a heavy outline, and is pale blue unless it breaks a rule."""
    design, station = step.design, step.site.station
    edge = station.region_edge_m
    scene = Scene(0.9 * max(edge, station.surface_edge_m), description=ALT)
    add_cube(scene, edge, np.zeros(3))
    add_axes(scene, edge * np.array([0.5, -0.5, -0.5]), 0.13 * edge)
    add_paths(scene, step.site, 0.5 * edge, 0.84 * edge)
    numbers = np.arange(station.surfaces)
    broken = np.isin(numbers, [b for fault in step.faults for b in fault.surfaces])
    for chosen, mark, front, back in (
        (broken, "!", ALARM, ALARM),
        (~broken & (numbers == picked), "", SKY, GREY),
        (~broken & (numbers != picked), "", ORANGE, GREY),
    ):
        if chosen.any():
            some = Design(design.positions[chosen], design.rotations[chosen])
            add_surfaces(scene, some, station, [f"{b}{mark}" for b in numbers[chosen]], front, back)
    if picked is not None:
        scene.lines(corners(design, station)[[picked]][:, [0, 1, 2, 3, 0]], INK, 3)
    return scene


def scores(step: Step) -> str:
    ergodic, jensen = geometric_mean(step.ergodic), geometric_mean(step.jensen)
    means = f"Geometric mean: ergodic {ergodic:#.3g}, Jensen {jensen:#.3g} bit/s/Hz."
    if step.site.link == "uplink":
        return means
    return (
        f"{means} The first is for the link {step.site.link_name!r}, and Jensen's for the uplink."
    )


def rules(step: Step) -> str:
    """The first few broken rules, in words."""
    if not step.faults:
        return "No rule is broken: this can be built."
    named = [str(fault) for fault in step.faults[:MOST_FAULTS]]
    if more := len(step.faults) - len(named):
        named.append(f"and {more} more")
    return f"This cannot be built: {'; '.join(named)}."


def users(step: Step) -> Table:
    """Each user's rates, and the angles that would face its strongest path."""
    header = "User", "Ergodic (bit/s/Hz)", "Jensen", "Strongest path: downtilt", "azimuth"
    rows = []
    for user, *rates in zip(step.site.users, step.ergodic, step.jensen, strict=True):
        azimuth, elevation = np.degrees(direction_angles(user.directions[user.gains.argmax()]))
        angles = (f"{angle:z.0f}°".replace("-", "−") for angle in (-elevation, azimuth))
        rows.append([user.name, *(f"{rate:#.3g}" for rate in rates), *angles])
    return Table(header, rows)
