"""Figures 10.3 to 10.5, and the table of placed designs."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from sixdma_core.support.table import Table
from sixdma_core.viz import figures, style
from sixdma_core.viz.explore import Slider, explore, show
from sixdma_core.viz.style import SCHEMES

from ..claims import claim
from .stored import ROLLED, Predicted, Traced
from .study import Scores, Slanting

LOOKS = {key: look[:2] for key, look in SCHEMES.items()} | {
    "rolled": ("Joint, rolled", style.RED),
    "joint": ("Joint", style.RED),
}
#: Each stored station's scheme, which gives it a colour and a marker.
STATIONS = {
    "Aimed sectors": "fpa-aimed",
    "Wall": "wall",
    "Paper's method": "sequential",
    ROLLED: "joint",
    "Joint, cured": "joint",
    "Ring": "ring",
    "Bow": "bow",
    "Tiles": "tiles",
}


def _pairs(
    pale: Scores, solid: Scores, titles: tuple[str, str], names: Mapping[str, str]
) -> Figure:
    """For each of the schemes that `names` labels, a pale bar above a solid one."""
    figure, axes = figures.chart("Geometric mean (bit/s/Hz)", "", height=3.8)
    rows, colours = np.arange(len(names)), [LOOKS[key][1] for key in names]
    for scores, title, shift, alpha in zip(
        (pale, solid), titles, (-0.2, 0.2), (0.35, 1), strict=True
    ):
        rates = [scores[key] for key in names]
        bars = axes.barh(rows + shift, rates, 0.38, color=colours, alpha=alpha)
        axes.bar_label(bars, [f"{rate:#.3g}" for rate in rates], padding=3, fontsize=8)
        axes.fill([], [], color=style.INK, alpha=alpha, lw=0, label=title)
    axes.set_yticks(rows, list(names.values()))
    axes.margins(x=0.1)
    axes.grid(False, axis="y")
    axes.invert_yaxis()
    return figures.legend(figure)


def in_both_models(free: Scores, charged: Scores) -> None:
    """Figure 10.3."""
    names = {key: LOOKS[key][0] for key in ("rolled", "joint", "wall", "ring", "tiles")}
    show(
        _pairs(free, charged, ("The paper's model", "Vertical"), names | {"joint": "Joint, cured"}),
        alt="Five pairs of bars. Only in the first pair is the solid bar clearly the shorter.",
        caption="Figure 10.3. Five designs, each scored without polarisation and with it, on "
        "common draws. All but the first were made with polarisation on. The rolled design loses "
        "by far the most.",
    )
    losses = {key: 1 - charged[key] / free[key] for key in names}
    rolled = losses.pop("rolled")
    claim("The rolled design loses by far the most.", rolled > 2 * max(losses.values()))


def slanting(found: Slanting) -> None:
    """Figure 10.4."""
    names = {key: LOOKS[key][0] for key in ("fpa-aimed", "wall", "ring", "joint", "tiles")}
    show(
        _pairs(found.upright, found.crossed, ("No slants", "±45°"), names),
        alt="Five pairs of bars. In the upper three, the solid bar is much the longer.",
        caption="Figure 10.4. For phones held any way, each scheme with no slants and with its "
        "antennas at ±45°. The ring's single antennas are rolled by those angles.",
    )


def ladder(traced: Traced) -> None:
    """Figure 10.5."""

    def frame(city: str) -> Figure:
        figure, axes = figures.chart("Change from the paper's model (%)", "", height=4.2)
        axes.axvline(0, color=style.INK, lw=1)
        for station, scheme in STATIONS.items():
            rates = traced.cities[city].ladder(station).mean(axis=0)
            _, colour, marker = SCHEMES[scheme]
            pen = {"ls": "--", "mfc": "white", "lw": 2} if station == ROLLED else {"lw": 1}
            changes = 100 * (rates / rates[0] - 1)
            axes.plot(changes, traced.rungs, color=colour, marker=marker, label=station, **pen)
        axes.set_xlim(-7.5, 7.5)
        axes.invert_yaxis()
        return figures.legend(figure)

    explore(
        frame,
        city=Slider("City", list(traced.cities)),
        alt="Eight lines run down together, and bend to the right and back. At the step called "
        "polarisation, one dashed line leaves the rest for the left.",
        caption="Figure 10.5. From our model at the top to Sionna at the bottom, as the mean of "
        "two traces. One design parts from the rest, at one step.",
    )


def verdict(traced: Traced, predicted: Predicted) -> Table:
    """Our two predictions for each stored station, beside its rates in Sionna."""
    rows = [
        [
            f"{name}: {station.lower()}",
            *(f"{predicted[name, station, model]:.2f}" for model in (None, "vertical")),
            ", ".join(f"{rate:.2f}" for rate in city.placed[station]),
        ]
        for name, city in traced.cities.items()
        for station in STATIONS
    ]
    return Table(["Station", "No polarisation", "Vertical", "In Sionna"], rows)
