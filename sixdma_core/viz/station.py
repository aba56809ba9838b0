"""Scenes of a station: its cube, its surfaces and the directions that its paths come from."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations, product

import numpy as np
import pyvista as pv

from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement.constraints import corners, cube_edge, faults
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.elements import element_positions, hardware_of, warn_of_mismatch
from sixdma_core.surfaces.geometry import Design, direction
from sixdma_core.surfaces.station import Station
from sixdma_core.viz.scene import Scene, copies
from sixdma_core.viz.style import BLUE, GREEN, GREY, INK, ORANGE

#: Beyond this many, only the strongest paths are drawn.
MAX_RAYS = 150
PALE_GREEN = "#A6DDCE"
LEGEND = (
    "Surfaces are orange in front and grey behind, with dark antennas and a numbered blue normal. "
    "Green rays point to where the paths come from."
)


@cache
def _arrow() -> pv.PolyData:
    arrow = pv.Arrow(
        tip_length=0.2, tip_radius=0.06, shaft_radius=0.018, tip_resolution=8, shaft_resolution=5
    )
    return arrow.triangulate().clean()


def add_arrows(scene: Scene, tails: Real, rotations: Real, length: float, colour: str) -> None:
    """Arrows from `tails` (n, 3) along the first column of each of `rotations` (n, 3, 3)."""
    scene.add(copies(_arrow(), tails, length * rotations), colour)


def add_axes(scene: Scene, origin: Real, length: float) -> None:
    """The global x, y and z axes."""
    scene.lines([[origin, origin + length * axis] for axis in np.eye(3)], INK, 2)
    for name, axis in zip("xyz", np.eye(3), strict=True):
        scene.label(name, origin + 1.2 * length * axis)


def add_cube(scene: Scene, edge: float, centre: Real, dashed: bool = False) -> None:
    """The twelve edges of a cube."""
    points = np.array(list(product((-0.5, 0.5), repeat=3)))
    ends = np.array([pair for pair in combinations(points, 2) if (pair[0] != pair[1]).sum() == 1])
    if dashed:
        ends = np.linspace(ends[:, 0], ends[:, 1], 16, axis=1).reshape(-1, 2, 3)
    scene.lines(centre + edge * ends, INK if dashed else GREY)


def add_surfaces(
    scene: Scene,
    design: Design,
    station: Station,
    numbers: Sequence[object] | None = None,
    front: str = ORANGE,
    back: str = GREY,
) -> None:
    """Surfaces or panels, with their antennas and numbered normals. The numbers count from 0."""
    hardware, outlines = hardware_of(design, station), corners(design, station)
    edge = float(hardware.sizes_m.min())
    # A little thickness keeps the front, the back and the antennas from flickering through.
    lifts = max(0.01 * edge, 1e-3 * scene.radius) * design.normals
    halves = 4 * np.arange(len(outlines))[:, None, None] + np.array([[0, 1, 2], [0, 2, 3]])
    for side, colour in ((1, front), (-1, back)):
        points = (outlines + side * lifts[:, None]).reshape(-1, 3)
        scene.add(pv.PolyData.from_regular_faces(points, halves.reshape(-1, 3)), colour)
    scene.lines(outlines[:, [0, 1, 2, 3, 0]], INK, 1)
    rim = 0.13 * min(station.wavelength_m, edge) * direction(np.pi / 2, np.arange(6) * np.pi / 3)
    dot = pv.PolyData.from_regular_faces(rim, [[0, i, i + 1] for i in range(1, 5)])
    places = element_positions(design, hardware) + 2 * lifts[hardware.mounts]
    scene.add(copies(dot, places, design.rotations[hardware.mounts]), INK)
    order = np.argsort(hardware.radios, kind="stable")
    if (shared := np.flatnonzero(np.diff(hardware.radios[order]) == 0)).size:
        scene.lines(places[np.c_[order[shared], order[shared + 1]]], INK, 2)
    length = 0.9 * (min(edge, 0.2 * station.region_edge_m) if design.hardware else edge)
    add_arrows(scene, design.positions, design.rotations, length, BLUE)
    tips = design.positions + (length + 0.04 * scene.radius) * design.normals
    for number, tip in zip(range(len(tips)) if numbers is None else numbers, tips, strict=False):
        scene.label(number, tip, BLUE)


def add_paths(scene: Scene, scenario: Scenario, inner: float, outer: float) -> None:
    """A ray toward each path's source. It starts at `inner`, and is shorter for a weaker path."""
    strongest = np.argsort(-scenario.paths.snrs, kind="stable")[:MAX_RAYS]
    snrs, directions = scenario.paths.snrs[strongest], scenario.paths.directions[strongest]
    # Full length for the strongest path, and a third of it from 30 dB below.
    share = 1 + np.log10(np.maximum(snrs / snrs[0], 1e-3)) / 4.5
    tips = (inner + share * (outer - inner))[:, None] * directions
    scene.lines(np.stack([inner * directions, tips], axis=1), GREEN, 3 if len(tips) < 20 else 1)
    # A thin line from the origin to the strongest few shows which way the rays point.
    scene.lines(np.stack([0 * tips, inner * directions], axis=1)[:12], PALE_GREEN, 1)


def _description(design: Design, cube_m: float) -> str:
    if design.hardware is None:
        return f"{len(design.positions)} surfaces in a {cube_m:.3g} m cube. {LEGEND}"
    mounts, radios, elements = design.hardware.counts
    stacks = " A line joins the elements of one radio." if elements > radios else ""
    legend = LEGEND.replace("Surfaces", "Mounts")
    return f"{mounts} mounts with {elements} elements, in a {cube_m:.3g} m cube. {legend}{stacks}"


def station_scene(
    design: Design, station: Station, scenario: Scenario | None = None, *, enclosing: bool = False
) -> Scene:
    """A design inside its cube. It shows in a notebook, and has `save_html` and `plotter`.

    Args:
        design: Any.
        station: Gives the cube, and the surfaces unless the design has hardware of its own.
        scenario: If given, rays show where its paths come from.
        enclosing: Also draw, dashed, the smallest cube around the surfaces.
    """
    checks.instance(design, Design)
    checks.instance(station, Station)
    if scenario is not None:
        checks.instance(scenario, Scenario)
    enclosing = checks.flag("enclosing", enclosing)
    edge, points = station.region_edge_m, corners(design, station)
    radius = max(0.9 * edge, float(np.linalg.norm(points, axis=-1).max()))
    warn_of_mismatch(design, station)
    scene = Scene(radius, description=_description(design, edge))
    add_cube(scene, edge, np.zeros(3))
    add_axes(scene, edge * np.array([0.5, -0.5, -0.5]), 0.13 * edge)
    add_surfaces(scene, design, station)
    if scenario is not None:
        add_paths(scene, scenario, 0.5 * edge, 0.84 * edge)
        x, y, _ = scenario.paths.directions.mean(axis=0)
        if np.hypot(x, y) > 0.5:
            # Most paths come from one side. Seen head-on, they would hide the surfaces.
            scene.view_deg = (round(float(np.degrees(np.arctan2(y, x)))) - 45, 12)
    if enclosing:
        middle = (points.min(axis=(0, 1)) + points.max(axis=(0, 1))) / 2
        slack = max(edge - cube_edge(design, station), 0) / 2
        if not faults(design, station):
            middle = middle.clip(-slack, slack)
        add_cube(scene, cube_edge(design, station), middle, dashed=True)
    return scene
