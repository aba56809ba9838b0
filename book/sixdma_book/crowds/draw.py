"""Chapter 12's figures."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

import sixdma_core as sx
from sixdma_core.baselines.wall import user_directions
from sixdma_core.channel.crowd import deal
from sixdma_core.support.arrays import Real
from sixdma_core.viz import figures, style
from sixdma_core.viz.book import sketch
from sixdma_core.viz.book.city import city_and_station
from sixdma_core.viz.explore import Slider, explore, show
from sixdma_core.viz.style import SCHEMES

from ..claims import claim
from ..days import Day
from .sites import map_of
from .study import (
    AIMED,
    ALL_SEND,
    BOW,
    FOLLOWING,
    RING,
    TILES,
    TILES_FOLLOWING,
    TURNTABLE,
    WALL,
    Account,
    Queues,
    toy_rates,
)

#: The scheme whose colour each station takes.
SCHEME_OF = {
    AIMED: "fpa-aimed",
    WALL: "wall",
    RING: "ring",
    BOW: "bow",
    ALL_SEND: "tiles",
    TILES: "tiles",
    TILES_FOLLOWING: "tiles",
}
WITH_MOTORS = (TURNTABLE, FOLLOWING, TILES_FOLLOWING)


def _colour(station: str) -> str:
    return SCHEMES[SCHEME_OF.get(station, "joint")][1]


def _in_the_sky(present: sx.Scenario, design: sx.Design, rates: Real, top: float) -> Figure:
    figure, axes = figures.sky()
    shading = {"c": rates, "cmap": "viridis", "vmin": 0, "vmax": top, "s": 16}
    dots = figures.mark(axes, user_directions(present.paths), label="Users", **shading)
    figures.mark(axes, design.normals, color=style.ORANGE, marker="x", label="Surfaces' normals")
    figure.colorbar(dots, label="Rate (bit/s/Hz)", extend="max")
    return figures.legend(figure)


def the_day(city: sx.Scenario, day: Day, poses: Sequence[sx.Design], rates: Sequence[Real]) -> None:
    """Figure 12.1, on a map if the city has one."""
    name, high = map_of(city), float(np.percentile(np.concatenate(rates), 98))
    top = 4 * ceil(high / 4) if high > 2 else float(f"{high:.1g}")

    def full(spot: str) -> tuple[Figure, str]:
        index = day.names.index(spot)
        now = day.unseen[index], poses[index], rates[index], top
        figure = city_and_station(name, city, *now) if name else _in_the_sky(*now)
        mean = sx.geometric_mean(rates[index])
        return figure, f"{len(rates[index])} unseen users, geometric mean {mean:#.2g} bit/s/Hz."

    if name:
        alt = (
            "A street map with one cluster of coloured dots. Beside it, surfaces in a cube, and "
            "a green arrow that points toward the cluster."
        )
        key = (
            "Left: the station is the red triangle, and the users of the full hot spot are "
            "coloured by their rate. Right: the surfaces, orange in front and grey behind, seen "
            "from the map's lower edge. The green arrow points toward the hot spot. The paths "
            "were simulated with Sionna RT, through scenes that derive from OpenStreetMap "
            "(© OpenStreetMap contributors, ODbL)."
        )
    else:
        alt = "Coloured dots and orange crosses, by azimuth and elevation."
        key = (
            "This site has no map, so each user of the full hot spot is drawn in the mean "
            "direction of its paths, and coloured by its rate. Crosses show where surfaces face."
        )
    explore(
        full,
        spot=Slider("Full hot spot", day.names, start=day.names[1]),
        alt=alt,
        caption=f"Figure 12.1. The station follows the crowd. {key}",
    )


def rounds() -> None:
    """Figure 12.2."""
    users, senders, ringed, rng = 12, 4, 7, np.random.default_rng(0)
    figure, axes = sketch.sheet((-2.6, 13.6), (-5.1, 1.7))
    for row in range(3):
        y = -1.5 * row
        sketch.label(axes, (-1.7, y), f"Round {row + 1}", fontsize=10)
        for column, members in enumerate(deal(users, senders, rng) + 1):
            xs, ours = 4.8 * column + np.arange(senders), ringed in members
            left, right = xs[0] - 0.55, xs[-1] + 0.55
            colour, alpha = (style.SKY, 0.45) if ours else (style.GREY, 0.15)
            axes.fill_between([left, right], y - 0.55, y + 0.55, lw=0, color=colour, alpha=alpha)
            for x, user in zip(xs, members, strict=True):
                if user == ringed:
                    sketch.dots(axes, (x, y), style.RED, ms=19, mfc="white", mew=2)
                axes.text(x, y, str(user), ha="center", va="center", zorder=6)
            if ours and row == 2:
                ends = (left, y - 0.85), (right, y - 0.85)
                sketch.arrow(axes, *ends, style.BLUE, arrowstyle="<->")
                text = rf"$\mathcal{{S}}$, with $K = {senders}$"
                sketch.label(axes, (xs.mean(), y - 1.5), text, style.BLUE)
    sketch.arrow(axes, (-0.55, 0.85), (13.15, 0.85), style.GREY, arrowstyle="<->")
    sketch.label(axes, (6.3, 1.35), rf"$K_\mathrm{{all}} = {users}$")
    show(
        figure,
        alt="Three rows of the numbers 1 to 12, each shuffled and cut into three boxes of four. "
        "In each row the number 7 is ringed and its box is blue.",
        caption="Figure 12.2. Three rounds of a small crowd. User k = 7 has one turn in each, in "
        "the blue set. Its rate is estimated by the average of those turns.",
    )


def the_account(account: Account) -> None:
    """Figure 12.3."""
    names = list(account.rates)
    figure, axes = figures.chart("Geometric-mean rate over the day (bit/s/Hz)", "")
    longest = max(rates.max() for rates in account.rates.values())
    for row, (name, rates) in enumerate(account.rates.items()):
        hatch = "///" if name in WITH_MOTORS else ""
        axes.barh(row, rates.mean(), color=_colour(name), hatch=hatch, ec="white")
        if len(rates) > 1:
            sketch.line(axes, [[rates.min(), row], [rates.max(), row]], style.INK, marker="|")
        axes.text(rates.max() + 0.02 * longest, row, f"{rates.mean():#.3g}", va="center")
    axes.set(xlim=(0, 1.15 * longest), ylim=(len(names) - 0.4, -0.6))
    axes.set_yticks(range(len(names)), names)
    axes.grid(False, axis="y")
    key = [Patch(fc=style.GREY, ec="white", hatch=hatch) for hatch in ("", "///")]
    figure.legend(key, ["No motors", "Motors"], loc="outside upper right", ncols=2, frameon=False)
    show(
        figure,
        alt="Six plain bars for stations with no motors, and three hatched ones for stations "
        "with motors. The longest plain bar is that of tiles.",
        caption="Figure 12.3. The account, on unseen users. Motors earn only what a hatched bar "
        "adds to the longest plain one. Whiskers span the seeds of the search.",
    )


def crowd_of_three(channels: Real) -> None:
    """Figure 12.4."""
    figure, (left, right) = figures.panels(2, 2.9)
    colours = (style.BLUE, style.RED, style.BLUE)
    for k, (tip, colour) in enumerate(zip(channels.T, colours, strict=True), 1):
        sketch.arrow(left, (0, 0), tip, colour, lw=2.2)
        sketch.label(left, tip + 0.22, rf"$\mathbf{{h}}_{k}$", colour)
    reach = -0.3, channels.max() + 0.5
    left.set(xlim=reach, ylim=reach, aspect="equal", xlabel="Antenna 1", ylabel="Antenna 2")
    left.locator_params(integer=True)
    shares = np.linspace(0, 1, 601)
    rates = toy_rates(channels, shares)
    fair = rates.prod(axis=1) ** (1 / 3)
    right.plot(100 * shares, rates.mean(axis=1), "--", color=style.GREY)
    right.plot(100 * shares, fair, color=style.GREEN)
    sketch.label(right, (45, 2.25), "Plain mean", style.GREY, fontsize=10)
    sketch.label(right, (45, 0.6), "Geometric\nmean", style.GREEN, fontsize=10)
    sketch.dots(right, (100 / 3, np.interp(1 / 3, shares, fair)))
    sketch.label(right, (33, 1.48), "By lot", fontsize=10)
    right.set(xlabel="Slots given to {1, 3} (%)", ylabel="Rate (bit/s/Hz)", ylim=(0, 2.5))
    show(
        figure,
        alt="Left, three arrows: two at right angles and a shorter one between them. Right, a "
        "straight line that rises, and a curve that has a broad top and then drops to zero.",
        caption="Figure 12.4. The crowd of three. Users 1 and 3 do not disturb each other. Giving "
        "them every slot is best for the plain mean, and worst for the geometric mean. The other "
        "two sets share what is left.",
    )
    claim(
        "Giving them every slot is best for the plain mean, and worst for the geometric mean.",
        rates.mean(axis=1).argmax() == fair.argmin() == len(shares) - 1,
    )


def by_queue(scheduled: Queues) -> None:
    """Figure 12.5."""
    figure, axes = figures.chart("Users waiting in each slot", "Geometric-mean rate (bit/s/Hz)", 4)
    for name, rates in scheduled.rates.items():
        moves = name in WITH_MOTORS
        colour = _colour(name)
        axes.plot(
            scheduled.waiting,
            rates,
            color=colour,
            label=name,
            ls="--" if moves else "-." if name == ALL_SEND else "-",
            marker={TILES: "s", ALL_SEND: "^"}.get(name, "o"),
            mfc="white" if moves else colour,
        )
    axes.axhline(scheduled.rates[FOLLOWING][0], color=style.INK, ls=":", label="Following, by lot")
    axes.set_xticks(scheduled.waiting)
    show(
        figures.legend(figure),
        alt="Three curves that rise with the length of the queue, one that falls, and a level "
        "dotted line.",
        caption="Figure 12.5. The scheduler on three stations, with the first seed's designs. "
        "Open markers have motors. On the falling line there is no scheduler, and all who wait "
        "send at once. At the left there is no choice, as in Figure 12.3. A fixed "
        "station above the dotted line beats the motors with no scheduler.",
    )
