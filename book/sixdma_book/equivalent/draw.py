"""Appendix B's figures and its table."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table
from sixdma_core.viz import figures, style
from sixdma_core.viz.book import sketch
from sixdma_core.viz.explore import Slider, explore, show

from ..claims import claim
from .study import LEVELS_DBM, HardCases, one_round, route


def two_routes() -> None:
    rho, loud_rho = 100.0, 1e6
    figure, both = figures.panels(2, height=3)
    grid = np.linspace(0, 105, 211)
    for axes, newton in zip(both, (False, True), strict=True):
        axes.plot(grid, one_round(grid, rho), color=style.BLUE)
        axes.plot(grid, grid, color=style.GREY, ls="--", lw=1)
        visited = route(rho, newton=newton)
        corners = np.array([point for e in visited for point in ((e, e), (e, one_round(e, rho)))])
        sketch.line(axes, corners[1:], style.RED)
        sketch.dots(axes, corners[1::2], style.RED, ms=3)
        sketch.dots(axes, corners[-1], style.INK)
        sketch.label(axes, (80, 37), "F(e)", style.BLUE)
        sketch.label(axes, (98, 55), "start", style.RED, ha="right")
        sketch.label(axes, (14, 6), "fixed point", ha="left")
        title = "Newton's method" if newton else "Plain iteration"
        axes.set(title=title, xlabel="Present e", xlim=(0, 105), ylim=(0, 60))
    both[0].set_ylabel("Next e")
    rounds, steps, loud_rounds, loud_steps = (
        len(route(each, newton=newton)) - 1 for each in (rho, loud_rho) for newton in (False, True)
    )
    show(
        figure,
        alt="Left: a staircase of ever smaller steps between a curve and the diagonal. Right: a "
        "few long tangent steps to the same crossing.",
        caption="Figure B.1. A lone user with one path and a mean SNR of 20 dB. The fixed "
        f"point is where F meets the dashed diagonal. Six digits take {rounds} plain rounds, or "
        f"{steps} of Newton's steps. At 60 dB they take {loud_rounds:,} and {loud_steps}.",
    )
    claim("Going round and round can crawl.", rounds > 5 * steps, loud_rounds > 100 * loud_steps)


def error_curves(by_count: Mapping[int, Real]) -> None:
    top = 105 * max(each.max() for each in by_count.values())

    def curves(count: int) -> Figure:
        jensen, equivalent = 100 * by_count[count].T
        series = {"Jensen rate": jensen, "Deterministic equivalent": equivalent}
        labels = "Transmit power (dBm)", "Mean error (%)"
        return figures.curves(LEVELS_DBM, series, *labels, ylim=(0, top))

    with_all = (
        "With all of them the Jensen rate's error grows with the power, while the equivalent's "
        "stays below 5%."
    )
    are_many = max(by_count) > 1
    explore(
        curves,
        count=Slider("Users K", list(by_count), "users", start=max(by_count)),
        alt="Error against power. With many users the Jensen curve climbs high, and the "
        "equivalent's stays near the axis.",
        caption=f"Figure B.2. The site's first K users. {with_all * are_many} With a lone user, "
        "even the equivalent's error passes 5%.",
    )
    jensen, equivalent = by_count[max(by_count)].T
    if are_many:
        claim(
            "With all of them the Jensen rate's error grows with the power, while the equivalent's "
            "stays below 5%.",
            np.diff(jensen) > 0,
            equivalent < 0.05,
        )
    claim(
        "With a lone user, even the equivalent's error passes 5%.", by_count[1][:, 1].max() > 0.05
    )


def hard_cases(cases: HardCases) -> Table:
    rows = {
        "The paper's site, 20 dBm": cases.paper.means,
        "The same, saturated at 60 dBm": cases.saturated.means,
        "A lone user with one path": cases.lone.means,
        "A buried user": (abs(cases.buried.jensen[0]), abs(cases.buried.equivalent[0])),
    }
    return Table(
        ["Mean error", "Jensen", "Equivalent"],
        [[name, *(f"{error:.0%}" for error in pair)] for name, pair in rows.items()],
    )
