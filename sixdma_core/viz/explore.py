"""Declare a picture or an exploration once: live widgets in Jupyter, stored frames on the site."""

import base64
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import product
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from sixdma_core.support.table import as_text
from sixdma_core.viz.export import Frames, figure_html, png
from sixdma_core.viz.live import LiveScene, image_html, output, show_live
from sixdma_core.viz.prose import say as say
from sixdma_core.viz.prose import stores_frames
from sixdma_core.viz.stage import Stage

Picture = Figure | Stage
Draw = Callable[..., Picture | tuple[Picture, str]]


@dataclass(frozen=True)
class Slider:
    """A control over `values`, shown with their `unit`. It begins at `start`, or at the first."""

    label: str
    values: Sequence[Any]
    unit: str = ""
    start: Any = None

    @property
    def readings(self) -> list[str]:
        gap = "" if self.unit in ("", "°") else " "
        units = (self.unit.removesuffix("s") if value == 1 else self.unit for value in self.values)
        return [
            f"{value}{gap}{unit}".replace("-", "−", isinstance(value, int | float))
            for value, unit in zip(self.values, units, strict=True)
        ]

    @property
    def first(self) -> int:
        return 0 if self.start is None else list(self.values).index(self.start)

    def html(self) -> str:
        label, readings = escape(self.label), escape(json.dumps(self.readings))
        return (
            f'<label><span>{label}</span><input type="range" min="0" max="{len(self.values) - 1}" '
            f'value="{self.first}" autocomplete="off" data-readings="{readings}" '
            f'aria-label="{label}"><output>{escape(self.readings[self.first])}</output></label>'
        )


def _frame(draw: Draw, sliders: dict[str, Slider], indices: Sequence[int]) -> tuple[Picture, str]:
    chosen = zip(sliders.items(), indices, strict=True)
    drawn = draw(**{name: slider.values[index] for (name, slider), index in chosen})
    return drawn if isinstance(drawn, tuple) else (drawn, "")


def _stored(draw: Draw, sliders: dict[str, Slider], alt: str, caption: str) -> str:
    """Every frame, with plain range inputs that pick among them."""
    first, note = _frame(draw, sliders, [slider.first for slider in sliders.values()])
    if isinstance(first, Figure) and not sliders:
        return figure_html(first, None, alt, caption)
    frames = Frames()
    for indices in product(*(range(len(slider.values)) for slider in sliders.values())):
        frames.add(*_frame(draw, sliders, indices))
    controls = [slider.html() for slider in sliders.values()]
    controls.append(f'<p class="sixdma-note" aria-live="polite">{escape(note)}</p>')
    return figure_html(first, frames, alt, caption, "".join(controls))


def _live(draw: Draw, sliders: dict[str, Slider], alt: str) -> None:
    """Widgets that call `draw` again on each move."""
    first, first_note = _frame(draw, sliders, [slider.first for slider in sliders.values()])
    first_png = png(first)
    if isinstance(first, Stage):
        first.description = alt
        scene = LiveScene(first)
        canvas = scene.widget
    elif sliders:
        canvas = widgets.HTML(image_html(first_png, alt))
    else:
        output({"image/png": base64.b64encode(first_png).decode(), "text/plain": alt})
        return
    note = widgets.HTML(as_text(first_note))
    controls = [
        widgets.SelectionSlider(
            options=[(reading, index) for index, reading in enumerate(slider.readings)],
            value=slider.first,
            description=slider.label,
            style={"description_width": "11em"},
            layout={"width": "min(100%, 44em)"},
        )
        for slider in sliders.values()
    ]

    def move(_: object) -> None:
        try:
            picture, text = _frame(draw, sliders, [control.value for control in controls])
            if isinstance(picture, Stage):
                scene.show(picture)
            else:
                canvas.value = image_html(png(picture), alt)
            note.value = as_text(text)
        except ValueError as error:
            note.value = f"<b>{as_text(str(error))}</b>"

    for control in controls:
        control.observe(move, "value")
    show_live([canvas, *controls, note], first_png, alt)


def explore(draw: Draw, *, alt: str, caption: str, **sliders: Slider) -> None:
    """Show `draw(**values)` under the reader's control.

    Args:
        draw: Returns a matplotlib figure or a scene, alone or with a line of plain text.
        alt: What the picture looks like.
        caption: What to see in it. A number at its start, such as "Figure 1.2.", gets an anchor.
        **sliders: One for each argument of `draw`. The site stores every combination.
    """
    if stores_frames():
        output({"text/html": _stored(draw, sliders, alt, caption), "text/plain": alt})
        return
    _live(draw, sliders, alt)
    if caption:
        say(f"*{caption}*")


def show(picture: Picture, *, alt: str, caption: str) -> None:
    """Show one figure or scene, with its alternative text and its caption."""
    explore(lambda: picture, alt=alt, caption=caption)
