"""The figure of a sweep."""

import io
from functools import partial
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sixdma_core.comparison.sweep import Sweep
from sixdma_core.support import checks
from sixdma_core.viz.figures import chart, look
from sixdma_core.viz.style import CYCLE, SCHEMES

MOST_TICKS = 8
_LABELS = {"sum_rate": "Sum rate", "weakest_rate": "Weakest user's rate"}


def _png(figure: Figure) -> bytes:
    figure.savefig(image := io.BytesIO(), format="png", dpi=110)
    return image.getvalue()


def plot_sweep(sweep: Sweep, xlabel: str = "Value", quantity: str = "typical_rate") -> Figure:
    """A line for each scheme of a sweep: the mean over the drops, with its 95% interval.

    The `quantity` is one of the three rates of `Sweep.records`. A gap breaks its line, and the
    legend counts it. The matplotlib figure shows in a notebook, and has `savefig` and `axes`.
    """
    checks.instance(sweep, Sweep)
    found = {name: sweep.means(name, quantity) for name in sweep.schemes}
    mean = "Geometric-mean rate" if sweep.fairness == 1 else f"Fair mean, α = {sweep.fairness:g}"
    figure, axes = chart(xlabel, f"{_LABELS.get(quantity, mean)} (bit/s/Hz)")
    values, x = sweep.values, np.arange(len(sweep.values), dtype=float)
    numeric = all(isinstance(each, Real) and isfinite(each) for each in values)
    if numeric:
        x = np.array(values, float)
    # Ticks also keep a value on the axis where every scheme has a gap.
    if not numeric or len(x) <= MOST_TICKS:
        marks = [f"{float(each):g}" if numeric else str(each) for each in values]
        axes.set_xticks(x, marks, parse_math=False)
    axes.update_datalim(np.c_[x, x], updatey=False)
    axes.set_title(
        sweep.departures[:1].upper() + sweep.departures[1:], size="medium", parse_math=False
    )
    taken, order = {SCHEMES[name][1] for name in found if name in SCHEMES}, np.argsort(x)
    free, lines, labels = [colour for colour in CYCLE if colour not in taken] or CYCLE, [], []
    for index, (name, (means, halves)) in enumerate(found.items()):
        label, colour, marker = look(name, index)
        if name not in SCHEMES:
            colour = free[sum(each not in SCHEMES for each in sweep.schemes[:index]) % len(free)]
        points = x[order], means[order], np.nan_to_num(halves[order])
        # Open markers of different sizes show through each other.
        pen: dict[str, Any] = {"ms": 5 + 2 * (index % 3), "mfc": "none", "capsize": 3 + index % 3}
        lines.append(axes.errorbar(*points, color=colour, marker=marker, elinewidth=0.8, **pen)[0])
        gaps = np.isnan(means).sum()
        labels.append(f"{label} ({gaps} gap{'s' * int(gaps > 1)})" if gaps else label)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))
    key = figure.legend(lines, labels, loc="outside upper center", ncols=2, frameon=False)
    for text in key.get_texts():
        text.set_parse_math(False)
    # Without pyplot, Jupyter does not know how to show a figure.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure
