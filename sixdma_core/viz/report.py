"""The advice as one page to forward: a verdict, a chart, every station, and the assumptions."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sixdma_core.comparison.advice import Advice
from sixdma_core.io.files import FileName, check_writable, write_text
from sixdma_core.schemes import SCHEMES
from sixdma_core.support.table import as_text
from sixdma_core.viz import figures, style
from sixdma_core.viz.export import Frames, figure_html, page_of
from sixdma_core.viz.station import station_scene

CHART_ALT = "A bar for each station's typical rate, longest first, and a dot for its weakest users."
CHART_CAPTION = "The stations in order. The dashed line marks the mast's rate."
TERMS = (
    "The “surfaces” are small square arrays of equal size, and “the paper” is Jiang, Shao and "
    "Zhang, arXiv:2507.19309."
)
LEGEND = (
    "Each stands in the cube that it may use, with the axes of the site's file. Mounts are orange "
    "in front and grey behind, with dark elements and a numbered blue normal. A line joins the "
    "elements of one radio. Green rays point to where the strongest paths come from."
)


def ranking(advice: Advice) -> Figure:
    """Each scored station's typical and weakest rate."""
    rows = [each for each in advice.records() if each["typical_rate"] is not None]
    figure, axes = figures.chart("Rate (bit/s/Hz)", "", height=1.2 + 0.3 * len(rows))
    places, rates = np.arange(len(rows)), [each["typical_rate"] for each in rows]
    colours = [style.SKY if each["buildable"] else "#D5D8DC" for each in rows]
    bars = axes.barh(places, rates, color=colours, label="Typical")
    axes.bar_label(
        bars, fmt="{:#.3g}", padding=3, fontsize=9, bbox={"fc": "w", "ec": "w", "pad": 0}
    )
    weakest = [each["weakest_rate"] for each in rows]
    axes.plot(weakest, places, "o", color=style.INK, ms=5, label="Weakest")
    for each in rows:
        if each["scheme"] == "mast":
            axes.axvline(each["typical_rate"], color=style.INK, ls="--", lw=1, zorder=1.5)
    titles = [each["title"] + ("" if each["buildable"] else "\n(does not fit)") for each in rows]
    axes.set_yticks(places, titles, fontsize=9)
    axes.set(xlim=(0, 1.15 * max(rates, default=1)), ylim=(len(rows) - 0.4, -0.6))
    axes.grid(False, axis="y")
    return figures.legend(figure)


def _entry(record: dict[str, Any]) -> str:
    name, title = record["scheme"], as_text(record["title"])
    return f'<li><a href="#{name}">{title}</a>: {as_text(SCHEMES[name].in_a_line)}</li>'


def _station(advice: Advice, record: dict[str, Any]) -> str:
    name, site = record["scheme"], advice.scored_on
    parts = [f'<h3 id="{name}">{as_text(record["title"])}</h3>']
    if record["note"]:
        parts.append(f"<p>It {as_text(record['note'])}.</p>")
    if name not in advice.left_out and (design := advice.score(name).design):
        scene = station_scene(design, site.station, site)
        facts = (
            "{mounts} mounts, {radios} radios and {elements} elements. "
            "A typical user gets {typical_rate:#.3g} bit/s/Hz."
        )
        parts.append(
            figure_html(scene, Frames().add(scene), scene.description, facts.format(**record))
        )
    return "".join(parts)


def save_advice(advice: Advice, file: FileName, title: str = "Which station to build") -> None:
    """Write what `advise` found as one HTML page, which opens offline."""
    if not isinstance(advice, Advice):
        raise ValueError(f"expected an Advice, not a {type(advice).__name__}; get one from advise")
    check_writable(file)
    records = advice.records()
    body = [
        f'<p class="sixdma-verdict">{as_text(advice.verdict)}</p><p>{as_text(advice.caveat)}</p>',
        figure_html(ranking(advice), None, CHART_ALT, CHART_CAPTION),
        f'<div class="sixdma-wide">{advice.table()._repr_html_()}</div>',
        "<h2>What the stations are</h2><ul>",
        *map(_entry, records),
        f"</ul><p>{TERMS}</p><h2>What the numbers mean, and rest on</h2><ul>",
        *(f"<li>{as_text(each)}</li>" for each in advice.assumptions),
        f"</ul><h2>The stations in 3D</h2><p>{LEGEND}</p>",
        *(_station(advice, record) for record in records),
    ]
    write_text(file, page_of(str(title), body))
