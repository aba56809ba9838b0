"""Figure 14.1."""

import numpy as np
from matplotlib.figure import Figure

from sixdma_core.viz import figures, style
from sixdma_core.viz.explore import Slider, explore

from ..claims import claim
from .findings import Findings
from .wide import CITIES, LOADS, USUAL_LOAD

STATIONS = {
    "fixed": "Fixed sectors",
    "spread": "Spread sectors",
    "aimed": "Aimed sectors",
    "mast": "Operator's mast",
    "sequential": "The paper's method",
    "wall": "The wall",
    "tailored": "Tailored sectors",
    "ring": "The ring",
    "joint": "Joint search",
    "bow": "The bow",
    "tiles": "Tiles",
    "tiles, 2 waiting": "Tiles, scheduled",
}


def steps(found: Findings) -> None:
    """Every station against aimed sectors, in each city."""
    gains = {
        senders: 100 * np.array([found.over(key, "aimed", senders=senders) for key in STATIONS])
        for senders in LOADS
    }
    every, rows = np.array(list(gains.values())), np.arange(len(STATIONS))

    def frame(senders: int) -> Figure:
        figure, axes = figures.chart("Gain over aimed sectors (%)", "", height=4.2)
        axes.axvline(0, color=style.INK, lw=1)
        for city, each, marker in zip(CITIES, gains[senders].T, "os^D", strict=True):
            axes.plot(each, rows, marker, mfc="none", mew=1.5, label=city)
        axes.hlines(rows, gains[senders].min(axis=1), gains[senders].max(axis=1), style.GREY, lw=1)
        axes.set_yticks(rows, list(STATIONS.values()))
        axes.set(xlim=(every.min() - 8, every.max() + 8), ylim=(len(rows) - 0.5, -0.5))
        return figures.legend(figure)

    explore(
        frame,
        senders=Slider("Users who send at once", LOADS, start=USUAL_LOAD),
        alt="Twelve rows of four markers, which step to the right from fixed sectors at the top to "
        "scheduled tiles at the bottom.",
        caption="Figure 14.1. Stations with no motors, for senders from the whole city. The more "
        "users send, the more tiles gain over aimed sectors.",
    )
    tiles = every[:, list(STATIONS).index("tiles")]
    claim(
        "The more users send, the more tiles gain over aimed sectors.", np.diff(tiles, axis=0) > 0
    )
