"""Widgets in a running notebook, and what stands in for them once their kernel has gone."""

import base64
import uuid
from html import escape
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from sixdma_core.viz.export import STATIC, Frames, standalone_page
from sixdma_core.viz.stage import Stage

WIDGET = "application/vnd.jupyter.widget-view+json"
HOW_TO_WAKE = "This is a still picture. To bring it to life, choose Run All Cells in the Run menu."


def output(bundle: dict[str, Any]) -> None:
    display(bundle, raw=True)  # type: ignore[no-untyped-call]


def image_html(png: bytes, alt: str, style: str = "") -> str:
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<img alt="{escape(alt)}" src="{source}" style="max-width:min(100%,42em);{style}">'


def waking_note(name: str = "", understudy: str = "") -> str:
    return f'<div class="sixdma-asleep {name}">{understudy}<p><b>{HOW_TO_WAKE}</b></p></div>'


def show_live(parts: list[widgets.Widget], png: bytes, alt: str) -> None:
    """Show `parts` while this kernel runs, and afterwards the picture `png` with a note.

    Most front ends fall back on the picture beside a dead widget. JupyterLab shows an error in its
    place, so the note brings a style sheet that hides the error, and a second copy of the picture.
    """
    name = f"sixdma-{uuid.uuid4().hex}"
    hide_note = widgets.HTML(f"<style>.{name}{{display:none}}</style>", layout={"display": "none"})
    box = widgets.VBox([*parts, hide_note]).add_class("sixdma-awake")
    # ipywidgets 7, which Colab has, offers no method that gives a widget's output.
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    output({WIDGET: view, "image/png": base64.b64encode(png).decode(), "text/plain": alt})
    style = f"<style>{(STATIC / 'asleep.css').read_text('utf-8')}</style>"
    note = waking_note(name, style + image_html(png, alt, "display:none"))
    output({"text/html": note, "text/plain": HOW_TO_WAKE})


class LiveScene:
    """A viewer that stays in its frame and watches for new scenes, so that the camera stays too."""

    def __init__(self, first: Stage) -> None:
        self._channel, self._letterbox = f"sixdma-{uuid.uuid4().hex}", widgets.HTML()
        self._letterbox.layout.display = "none"
        frame = widgets.HTML(
            f'<iframe name="{self._channel}" title="{escape(first.description)}" style="width:100%;'
            f'height:490px;border:0" srcdoc="{escape(standalone_page(first))}"></iframe>'
        )
        self.widget = widgets.VBox([self._letterbox, frame])

    def show(self, scene: Stage) -> None:
        frames = escape(Frames().add(scene).json())
        self._letterbox.value = f'<i id="{self._channel}" data-frames="{frames}"></i>'
