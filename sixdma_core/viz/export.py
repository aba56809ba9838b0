"""Pictures and scenes as HTML that needs no kernel, no server and no network."""

import base64
import io
import json
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from sixdma_core.support.table import Table, printable
from sixdma_core.viz.stage import Stage
from sixdma_core.viz.still import still
from sixdma_core.viz.viewer import empty_window, viewer_script

STATIC = Path(__file__).parent / "static"
SCRIPTS = "painter.js", "scene.js", "explore.js"
DOTS_PER_INCH = 140
#: Points travel as 16-bit integers, this many to the radius of the view.
STEPS_PER_RADIUS = 8000
NUMBERED = re.compile(r"Figure (\d+|[A-Z])\.(\d+)\.")


def png(picture: Figure | Stage) -> bytes:
    """A compact PNG of a figure, or of a scene's still."""
    figure = still(picture) if isinstance(picture, Stage) else picture
    figure.set_dpi(DOTS_PER_INCH)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    image, file = Image.frombytes("RGBA", size, pixels).convert("RGB"), io.BytesIO()
    image.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "PNG")
    return file.getvalue()


def _text(data: bytes) -> str:
    return base64.b64encode(data).decode()


class Frames:
    """Pictures for a page. Arrays that several frames share are stored once."""

    def __init__(self) -> None:
        self._blobs: dict[str, int] = {}
        self._frames: list[dict[str, Any]] = []

    def _blob(self, data: bytes) -> int:
        return self._blobs.setdefault(_text(data), len(self._blobs))

    def add(self, picture: Figure | Stage, note: str = "") -> "Frames":
        if isinstance(picture, Figure):
            self._frames.append({"note": note, "image": self._blob(png(picture))})
            return self
        layers = []
        for layer in picture.layers():
            steps = np.clip(np.round(STEPS_PER_RADIUS * layer.points), -32767, 32767)
            cells = np.insert(layer.cells, 0, layer.cells.shape[1], axis=1)
            arrays = (
                self._blob(steps.astype("<i2").tobytes()),
                self._blob(cells.astype("<u2").tobytes()),
            )
            layers.append(
                [np.round(to_rgb(layer.colour), 2).tolist(), layer.opacity, layer.width, *arrays]
            )
        labels = [
            [text, picture.in_view(at).round(3).tolist(), ink] for text, at, ink in picture.labels
        ]
        self._frames.append(
            {"note": note, "layers": layers, "labels": labels, "view": picture.view_deg}
        )
        return self

    def json(self) -> str:
        """Safe inside a script element, whatever the notes and labels hold."""
        content = {"steps": STEPS_PER_RADIUS, "blobs": list(self._blobs), "frames": self._frames}
        if "layers" in self._frames[0]:
            content["emptyWindow"] = _text(empty_window())
        return json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")


def figure_html(
    first: Figure | Stage, frames: Frames | None, alt: str, caption: str = "", controls: str = ""
) -> str:
    """A figure that shows `first` as an image until the scripts take over with its `frames`."""
    kind = "sixdma-scene" if isinstance(first, Stage) else "sixdma-plot"
    image = f'<img alt="{escape(alt)}" src="data:image/png;base64,{_text(png(first))}">'
    parts = [f'<figure class="sixdma {kind}"><div class="sixdma-picture">{image}</div>', controls]
    if frames:
        parts.append(f'<script type="application/json">{frames.json()}</script>')
    if numbered := NUMBERED.match(caption):
        anchor, rest = f"figure-{numbered[1]}-{numbered[2]}", escape(caption[numbered.end() :])
        parts.append(f'<figcaption><b id="{anchor}">{numbered[0]}</b>{rest}</figcaption>')
    elif caption:
        parts.append(f"<figcaption>{escape(caption)}</figcaption>")
    return "".join(parts) + "</figure>"


def page_of(title: str, body: Sequence[str]) -> str:
    """A whole page round these pieces of HTML, with the viewer that their scenes need."""
    scripts = [viewer_script(), *((STATIC / name).read_text("utf-8") for name in SCRIPTS)]
    title = escape(printable(title))
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>",
            f"<style>{(STATIC / 'explore.css').read_text('utf-8')}</style>",
            f'<body class="sixdma-page">{title and f"<h1>{title}</h1>"}',
            *body,
            *(f"<script>{script}</script>" for script in scripts),
            "</body></html>",
        ]
    )


def standalone_page(scene: Stage, title: str = "", tables: Sequence[Table] = ()) -> str:
    """The page of one scene. Without a title it holds the scene and nothing else."""
    figure = figure_html(scene, Frames().add(scene), scene.description, title and scene.description)
    return page_of(title, [figure, *(table._repr_html_() for table in tables)])
