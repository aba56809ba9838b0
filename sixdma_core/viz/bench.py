"""The workbench: a station's scene, with controls that pose its surfaces by hand."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.core.getipython import get_ipython

from sixdma_core.channel.scenario import Scenario, suggest_crowd
from sixdma_core.placement.circle import first_design
from sixdma_core.search.result import Result
from sixdma_core.support import checks
from sixdma_core.support.table import as_text
from sixdma_core.surfaces.elements import as_surfaces
from sixdma_core.surfaces.geometry import Design, direction_angles
from sixdma_core.viz import readout
from sixdma_core.viz.explore import Slider, explore
from sixdma_core.viz.export import png
from sixdma_core.viz.live import LiveScene, show_live
from sixdma_core.viz.posing import Posing
from sixdma_core.viz.prose import stores_frames
from sixdma_core.viz.scene import Scene
from sixdma_core.viz.style import ALARM

STAGES = {"Greedy start": Posing.greedy_start, "Climb": Posing.climb, "CER placement": Posing.place}
#: Each angle's slider runs from minus to plus so many degrees.
ANGLES = {"Roll (°)": 180, "Downtilt (°)": 90, "Azimuth (°)": 180}
UNITS_M = {"cm": 1e-2, "mm": 1e-3, "µm": 1e-6}
STYLE = """<style>
.sixdma-bench :is(p, td, th) { line-height: 1.4; margin: 0.3em 0; }
.sixdma-bench :is(td, th) { padding: 0 0.6em; text-align: right; }
.sixdma-bench th { position: sticky; top: 0; background: var(--jp-layout-color0, white); }
</style>"""


def _slider(label: str, limit: float, step: int = 1) -> widgets.IntSlider:
    """In whole numbers. A browser sends any other value back rounded, which looks like a move."""
    end = step * int(np.ceil(limit / step))
    return widgets.IntSlider(0, -end, end, step, description=label, layout={"width": "98%"})


class Workbench:
    """The controls and the scene of one design."""

    def __init__(self, site: Scenario, design: Design) -> None:
        self._posing, self._is_updating = Posing(site, design), False
        self._shown_in: str | None = None
        station, scored = site.station, len(self._posing.site.users)
        self._sample = f"Scored on {scored} users of the crowd." * (scored < len(site.users))
        self._surface = widgets.Dropdown(options=range(station.surfaces), description="Surface")
        # About a hundredth of the cube, or a tenth of a wavelength if that is less.
        step = 10 ** np.floor(np.log10(min(station.region_edge_m / 100, station.wavelength_m / 10)))
        reach = max(station.region_edge_m / 2, abs(design.positions).max())
        name = next((name for name, unit in UNITS_M.items() if unit < 2 * step), "µm")
        unit = UNITS_M[name]
        self._units = np.repeat([unit, np.radians(1)], 3)
        units_a_step = max(1, round(step / unit))
        self._sliders = [_slider(f"{axis} ({name})", reach / unit, units_a_step) for axis in "xyz"]
        self._sliders += [_slider(label, limit) for label, limit in ANGLES.items()]
        buttons = []
        for label, action in {**STAGES, "Undo": Posing.undo}.items():
            buttons.append(widgets.Button(description=label, layout={"width": "auto"}))
            buttons[-1].on_click(partial(self._act, partial(action, self._posing)))
        self._status = widgets.HTML()
        self._users = widgets.HTML(layout={"max_height": "24em", "overflow": "auto"})
        self._scene = LiveScene(readout.scene_of(self._posing.now, 0))
        self._scene.widget.layout.flex = "1 1 20em"
        row = widgets.HBox(buttons, layout={"flex_flow": "row wrap"})
        controls = [self._surface, *self._sliders, row, self._status, self._users]
        parts = self._scene.widget, widgets.VBox(controls, layout={"flex": "1 1 26em"})
        self._panel = widgets.HBox(parts, layout={"flex_flow": "row wrap"})
        self._panel.add_class("sixdma-bench")
        self._update()
        self._surface.observe(lambda _: self._update(), "value")
        for coordinate, slider in enumerate(self._sliders):
            slider.observe(partial(self._slide, coordinate), "value")

    @property
    def design(self) -> Design:
        """The design as it stands now, buildable or not."""
        return self._posing.now.design

    def __repr__(self) -> str:
        return f"<Workbench. {readout.scores(self._posing.now)} {readout.rules(self._posing.now)}>"

    def _slide(self, coordinate: int, change: dict[str, float]) -> None:
        if not self._is_updating:
            value = change["new"] * self._units[coordinate]
            self._act(partial(self._posing.move, self._surface.value, coordinate, value))

    def _act(self, action: Callable[[], None], _button: object = None) -> None:
        try:
            action()
        except ValueError as error:
            self._update(f"Nothing has changed. {error}")
        else:
            self._update()

    def _update(self, refusal: str = "") -> None:
        step, picked = self._posing.now, self._surface.value
        self._is_updating = True
        try:
            pose = np.append(step.design.positions[picked], step.angles[picked]) / self._units
            for slider, value in zip(self._sliders, pose, strict=True):
                slider.value = slider.step * round(value / slider.step)
        finally:
            self._is_updating = False
        self._scene.show(readout.scene_of(step, picked))
        alarm = f'style="border-left:4px solid {ALARM};padding-left:.5em"' * bool(step.faults)
        self._status.value = (
            f'{STYLE}<div role="status"><p><b>{readout.scores(step)}</b> {self._sample}</p>'
            f"<p {alarm}>{readout.rules(step)}</p><p>{as_text(refusal or step.account)}</p></div>"
        )
        self._users.value = readout.users(step)._repr_html_()

    def _ipython_display_(self) -> None:
        # A cell that ends in `workbench(...)` has shown it already.
        shell: Any = get_ipython()
        cell = shell.get_parent().get("msg_id") if hasattr(shell, "get_parent") else None
        if cell is None or cell == self._shown_in:
            return
        self._shown_in = cell
        if stores_frames():
            _show_stored(Posing(self._posing.site, self.design))
        else:
            still = png(readout.scene_of(self._posing.now, self._surface.value))
            show_live([self._panel], still, readout.ALT)


def _show_stored(posing: Posing) -> None:
    """For the website: the start, one move by hand, and each stage of the paper's method."""
    steps = {"The start": posing.now}
    # The surface that hears least turns toward the nearest path.
    paths = posing.site.paths.directions
    cosines = posing.now.design.normals @ paths.T
    idle = int(cosines.max(axis=1).argmin())
    posing.move(idle, 5, float(direction_angles(paths[cosines[idle].argmax()])[0]))
    steps["A turn by hand"] = posing.now
    for label, stage in STAGES.items():
        with suppress(ValueError):
            stage(posing)
            steps[label] = posing.now

    def draw(label: str) -> tuple[Scene, str]:
        step = steps[label]
        rates = ", ".join(f"{rate:#.2g}" for rate in step.ergodic[:12])
        note = f"{readout.scores(step)} Users' ergodic rates: {rates}. {readout.rules(step)}"
        return readout.scene_of(step), note

    caption = (
        "The workbench, in stored frames. The notebook has the live one, with a slider for each "
        "coordinate and angle, and a button for each stage."
    )
    explore(draw, alt=readout.ALT, caption=caption, label=Slider("Stage", list(steps)))


def workbench(site: Scenario, design: Design | Result | None = None) -> Workbench:
    """Pose the surfaces by hand, in a notebook. It shows itself, and `.design` is the present one.

    Each move gives every user's ergodic and Jensen rate, and any broken rule. Buttons run the
    paper's three stages, which in their order give the design of `optimize(site)`. For a crowd
    they search on 64 of its users, and `optimize`, which tries more samples, may do better. The
    rates are from 2,000 draws that `compare` never uses, so the two differ by about 1%.

    Args:
        site: Any scenario. Of a crowd, at most 600 users are scored.
        design: Where to start. The default is a level circle, or a ball if that is too crowded.
    """
    checks.instance(site, Scenario)
    start = design.design if isinstance(design, Result) else design
    if start is None:
        start = first_design(site.station)
    bench = Workbench(suggest_crowd(site), as_surfaces("design", start, site.station))
    bench._ipython_display_()
    return bench
