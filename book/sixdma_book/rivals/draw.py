"""Figures 8.1 to 8.7, and the table of costs."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import sixdma_core as sx
from sixdma_core.baselines.thinning import spots_on
from sixdma_core.baselines.wall import mean_direction, user_directions
from sixdma_core.placement.constraints import corners, cube_edge
from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table
from sixdma_core.support.ties import first_best
from sixdma_core.surfaces.elements import element_positions, hardware_of
from sixdma_core.surfaces.geometry import direction, direction_angles, euler_angles, facing
from sixdma_core.viz import figures, style
from sixdma_core.viz.book import sketch
from sixdma_core.viz.explore import Slider, explore, show
from sixdma_core.viz.style import SCHEMES

from ..claims import claim
from ..words import signed
from .sizes import CROWDS, FLAT, FOLLOWING, ONCE, Sizes, cuts, size_of
from .study import Ladder, correlations

RATE = "Geometric mean (bit/s/Hz)"
RUNGS = ("fpa-aimed", "mast", "tailored", "sequential", "wall", "ring", "bow", "tiles")
#: Three shifts and three turns.
MOTORS_EACH = 6
SECOND_USER_DEG = 4
#: How far a beam's map reaches from its aim, in azimuth and in elevation.
VIEW_DEG = np.array([25, 18])
#: Directions this near a beam's aim may be on its main lobe.
NEAR_DEG = 5


def pair_correlation(spacing: float, azimuth_deg: ArrayLike) -> Real:
    """Of two surfaces that are `spacing` wavelengths apart, summed over their antennas."""
    places = np.add.outer([-spacing / 2, spacing / 2], [-0.25, 0.25]).ravel()
    phases = 2 * np.pi * np.multiply.outer(np.sin(np.radians(azimuth_deg)), places)
    return np.asarray(abs(np.exp(1j * phases).mean(axis=-1)))


def parting() -> None:
    """Figure 8.1."""
    angles = np.linspace(-30, 30, 601)
    sines = np.sin(np.radians(angles))
    one_surface = abs(np.cos(np.pi / 2 * sines))

    def frame(spacing: int) -> tuple[Figure, str]:
        figure, axes = figures.chart("Azimuth φ (°)", "Correlation μ", ylim=(0, 1.55))
        axes.set_yticks([0, 0.5, 1])
        second = pair_correlation(spacing, SECOND_USER_DEG)
        axes.plot(angles, pair_correlation(spacing, angles), label="Two surfaces")
        axes.plot(angles, one_surface, "--", color=style.GREY, label="One surface")
        axes.plot(SECOND_USER_DEG, second, "o", color=style.RED, ms=9, label="User 2")
        for centre in (-1.8 * spacing, 1.8 * spacing):
            ends = [[centre - 1.5, 1.2], [centre + 1.5, 1.2]]
            sketch.line(axes, ends, style.ORANGE, lw=7, solid_capstyle="butt")
            sketch.dots(axes, [[centre - 0.9, 1.2], [centre + 0.9, 1.2]], ms=3)
        sketch.arrow(axes, (-1.8 * spacing, 1.32), (1.8 * spacing, 1.32), arrowstyle="<->")
        sketch.label(axes, (0, 1.44), rf"$\Delta = {spacing}\lambda$")
        return figures.legend(figure), f"The two users' correlation is {second:.2f}."

    explore(
        frame,
        spacing=Slider("Spacing Δ", [2, 3, 5, 7, 10, 14], "wavelengths", start=7),
        alt="Two surfaces above a beam pattern whose lobes narrow and multiply as they part.",
        caption="Figure 8.1. Two surfaces, sketched at the top, and their beam toward user 1 "
        "at 0°. User 2 is 4° away. It falls into a null at a spacing of 7 wavelengths, and "
        "onto a grating lobe at 14.",
    )
    assert np.allclose(pair_correlation(5, angles), one_surface * abs(np.cos(5 * np.pi * sines))), (
        "Eq. (8.1) disagrees with the sum over the antennas"
    )
    claim(
        "It falls into a null at a spacing of 7 wavelengths, and onto a grating lobe at 14.",
        pair_correlation(7, SECOND_USER_DEG) < 0.05,
        pair_correlation(14, SECOND_USER_DEG) > 0.95,
    )


class _Beams:
    """Each design's beam toward the strongest path of the most central user."""

    def __init__(self, site: sx.Scenario, designs: Mapping[str, sx.Design]) -> None:
        self.site, self.designs, self.mean = site, designs, mean_direction(site.paths)
        strongest = np.array([user.directions[user.gains.argmax()] for user in site.users])
        aim = strongest[first_best(strongest @ self.mean)]
        self.aim_deg = np.degrees(direction_angles(aim))
        marks = np.linspace(self.aim_deg - VIEW_DEG, self.aim_deg + VIEW_DEG, 101).T
        grid = direction(*np.radians(np.meshgrid(*marks)))
        self.near = grid @ aim > np.cos(np.radians(NEAR_DEG))
        self.maps = {
            name: correlations(site.station, each, aim, grid) for name, each in designs.items()
        }

    def main_lobe(self, name: str) -> int:
        """Its area, in points of the map."""
        return int(np.sum(self.maps[name][self.near] > np.sqrt(0.5)))

    def side_power(self, name: str) -> float:
        """The mean of μ² away from the main lobe."""
        return float(np.mean(self.maps[name][~self.near] ** 2))

    def frame(self, name: str) -> Figure:
        station, design = self.site.station, self.designs[name]
        figure = Figure(figsize=(5.4, 2.7), layout="constrained")
        front, sky = figure.subplots(1, 2, width_ratios=(1, 1.4))
        across = facing(self.mean[None])[0, :, 1:]
        for square in corners(design, station) @ across:
            front.fill(*square.T, fc=style.ORANGE, ec=style.INK, lw=0.6)
        antennas = element_positions(design, hardware_of(design, station))
        sketch.dots(front, antennas @ across, ms=1.5)
        limits = 0.8 * station.region_edge_m * np.array([-1, 1])
        front.set(xlim=limits, ylim=limits, aspect="equal", xlabel="Across (m)", ylabel="Up (m)")
        front.set_title(name, fontsize=10)
        (wide, high), offsets = VIEW_DEG, np.degrees(direction_angles(self.site.paths.directions))
        box = (-wide, wide, -high, high)
        image = sky.imshow(self.maps[name], "cividis", vmin=0, vmax=1, origin="lower", extent=box)
        figure.colorbar(image, label="Correlation μ", shrink=0.6)
        sky.scatter(*((offsets.T - self.aim_deg + 180) % 360 - 180).T, 9, "white", ec="k", lw=0.5)
        sky.scatter(0, 0, 150, fc="none", ec=style.RED, lw=1.5)
        sky.set(xlim=box[:2], ylim=box[2:], xlabel="Azimuth from the aim (°)")
        sky.set_ylabel("Elevation (°)")
        return figure


def wide_and_narrow(site: sx.Scenario, designs: Mapping[str, sx.Design]) -> None:
    """Figure 8.2."""
    beams = _Beams(site, designs)
    explore(
        beams.frame,
        name=Slider("Design", list(designs), start="The wall"),
        alt="Squares round a circle, beside a map of directions with many small bright spots.",
        caption="Figure 8.2. A design as the users see it, and its beam toward one path (circled). "
        "Bright directions look like that one, and white dots are all the users' paths. The wall "
        "has the smallest main lobe of the three, and bright grating lobes round it.",
    )
    claim(
        "The wall has the smallest main lobe of the three, and bright grating lobes round it.",
        [beams.main_lobe("The wall") < beams.main_lobe(n) for n in designs if n != "The wall"],
        beams.maps["The wall"][~beams.near].max() > 0.6,
    )


def tailored_panels(ladder: Ladder) -> None:
    """Figure 8.3."""
    station, seeds = ladder.site.station, range(len(ladder.scores["tailored"]))
    designs = [ladder.design("tailored", seed) for seed in seeds]
    layouts = np.array([hardware_of(each, station).places_m.reshape(3, -1, 2) for each in designs])
    edge = hardware_of(designs[0], station).sizes_m[0, 0]
    spots, reach = spots_on(edge, station.wavelength_m), 0.56 * edge
    square = edge / 2 * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])

    def frame(seed: int) -> tuple[Figure, str]:
        angles_deg = np.degrees(euler_angles(designs[seed].rotations)).round()
        figure, fronts = sketch.sheets(3, (-reach, reach), (-reach, reach))
        for axes, layout, angles in zip(fronts, layouts[seed], angles_deg, strict=True):
            _, downtilt, azimuth = angles
            axes.fill(*square.T, color=style.GREY, alpha=0.3)
            sketch.dots(axes, spots, style.GREY, ms=1.5)
            sketch.dots(axes, layout, style.BLUE, ms=6)
            title = f"γ = {azimuth % 360:.0f}°, β = {signed(downtilt, '.0f')}°"
            axes.set_title(title, fontsize=10)
        return figure, f"These panels get {ladder.rates('tailored')[seed]:#.3g} bit/s/Hz."

    explore(
        frame,
        seed=Slider("Seed of the search", seeds),
        alt="Three square panels, each with dots in no regular pattern.",
        caption="Figure 8.3. The three tailored panels from the front, with each one's azimuth γ "
        "and downtilt β. Small dots are free spots. Most antennas have moved to the outermost "
        "ones, for aperture.",
    )
    outermost = np.isclose(abs(layouts).max(axis=-1), spots.max())
    claim("Most antennas have moved to the outermost ones", outermost.mean(axis=(1, 2)) > 0.5)


def single_antennas(ladder: Ladder) -> None:
    """Figure 8.4."""
    designs = {SCHEMES[key][0]: ladder.design(key) for key in ("wall", "ring", "tiles")}
    beams = _Beams(ladder.site, designs)
    explore(
        beams.frame,
        name=Slider("Design", list(designs), start="The ring"),
        alt="Many small squares round a circle, beside a dark map with one small bright spot.",
        caption="Figure 8.4. The same antennas, mounted in three ways, and the beam of Figure 8.2. "
        "Single antennas leave much less power in the side lobes.",
    )
    claim(
        "Single antennas leave much less power in the side lobes.",
        [beams.side_power(n) < 0.6 * beams.side_power("The wall") for n in ("The ring", "Tiles")],
    )


def bow_from_above(ladders: Mapping[str, Ladder]) -> None:
    """Figure 8.5."""

    def frame(name: str) -> tuple[Figure, str]:
        found = ladders[name]
        station, design = found.site.station, found.design("bow")
        half = station.region_edge_m / 2
        figure, axes = sketch.sheet((-2.9 * half, 2.9 * half), (-2.1 * half, 2.1 * half))
        sketch.line(axes, half * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]]), ls=":")
        for square, centre, normal in zip(
            corners(design, station), design.positions, design.normals, strict=True
        ):
            sketch.line(axes, square[:, :2], style.ORANGE, lw=4, solid_capstyle="butt")
            sketch.arrow(axes, centre[:2], (centre + 0.35 * half * normal)[:2], lw=0.7)
        azimuths, _ = direction_angles(user_directions(found.site.paths))
        sketch.dots(axes, 1.95 * half * direction(azimuths, 0)[:, :2], style.GREEN, ms=7)
        rates = (f"{SCHEMES[key][0]} gets {found.rate(key):#.3g}" for key in ("bow", "ring"))
        return figure, " bit/s/Hz. ".join(rates) + "."

    explore(
        frame,
        name=Slider("Site", list(ladders), start="Paris"),
        alt="A curved row of short orange lines in a dotted square, with arrows that fan out "
        "toward green dots.",
        caption="Figure 8.5. The bow from above, in its cube. Each orange dash is the top antenna "
        "of one face, and hides those below it. Each green dot marks a user's mean "
        "azimuth. Where many users lie in one direction, many faces look that way.",
    )


def ladder(ladders: Mapping[str, Ladder]) -> None:
    """Figure 8.6."""
    figure, every = figures.panels(len(ladders), height=3)
    labels, colours, _ = zip(*(SCHEMES[key] for key in RUNGS), strict=True)
    for axes, (name, found) in zip(every, ladders.items(), strict=True):
        rates = [found.rate(key) for key in RUNGS]
        bars = axes.barh(labels, rates, color=colours)
        for row, key in enumerate(RUNGS):
            seeds = found.rates(key)
            if len(seeds) > 1:
                axes.plot(seeds, [row] * len(seeds), "|", color=style.RED, ms=9)
            axes.text(seeds.max(), row, f" {rates[row]:#.3g}", va="center", fontsize=8)
        bars[RUNGS.index("tailored")].set(hatch="//", edgecolor="white", lw=0)
        axes.set_title(f"{name}\n{len(found.site.users)} sending", fontsize=10)
        axes.set_xlim(0, 1.45 * max(rates))
        axes.tick_params(labelleft=axes is every[0])
        axes.grid(False, axis="y")
        axes.invert_yaxis()
    figure.supxlabel(RATE, fontsize=10)
    show(
        figure,
        alt="For each site, eight bars. In the cities the longest is that of the tiles. "
        "On the paper's site the wall and the ring are by far the shortest.",
        caption="Figure 8.6. The paper's sequential method among seven rivals, on 2,000 common "
        "draws. Red ticks mark each seed of the tailoring and of the tiles. The bundled sites have "
        "no polarisation. In both cities the paper's method clearly beats only the aimed sectors.",
    )
    cities, stronger = [ladders[city] for city in CROWDS], RUNGS[4:] + RUNGS[2:3]
    claim(
        "In both cities the paper's method clearly beats only the aimed sectors.",
        [each.rate("sequential") < 1.05 * each.rate("mast") for each in cities],
        [each.rate("sequential") > each.rate("fpa-aimed") for each in cities],
        [each.gains(key, "sequential").min() > 0 for each in cities for key in stronger],
    )


def by_size(found: Mapping[str, Sizes]) -> None:
    """Figure 8.7."""
    figure, every = figures.panels(len(found), height=4)
    pens = {
        FOLLOWING: ("Following, with motors", style.GREEN, "^-"),
        ONCE: ("Built once", style.BLUE, "o-"),
        FLAT: ("One plane, no search", style.PINK, "X--"),
    }
    for axes, (name, sizes) in zip(every, found.items(), strict=True):
        ticks, last = [size_of(station) for station in sizes.stations], len(sizes.stations) - 1
        for kind, (label, colour, pen) in pens.items():
            axes.plot(ticks, sizes.rates[kind], pen, color=colour, label=label)
        axes.axhline(sizes.aimed, color=style.INK, ls=":", label="Aimed sectors")
        axes.axhline(sizes.rates[ONCE][0], color=style.BLUE, lw=0.6)
        for place, rate, kind in zip((0, last), sizes.again, (ONCE, FOLLOWING), strict=False):
            _, colour, pen = pens[kind]
            axes.plot(place, rate, pen[0], color=colour, mfc="none", ms=11)
        axes.set_title(name, fontsize=10)
        axes.set_xlim(-0.3, last + 0.3)
    for axes in every[1:]:
        axes.sharey(every[0])
    every[0].set_ylim(0, 1.1 * max(max(each.rates[FOLLOWING]) for each in found.values()))
    every[0].set_ylabel(RATE)
    figure.supxlabel("Surfaces × antennas on each", fontsize=10)
    show(
        figures.legend(figure),
        alt="For each city, three lines that mostly fall as the surfaces grow. The line with "
        "motors is the highest, and its right end is about level with the left end of the next.",
        caption="Figure 8.7. A day's rate against the surfaces' size, for users that no search "
        "has seen. Built once, they gain with every cut. With motors, pairs are about as good as "
        "single antennas. The thin line carries the fixed tiles' rate across, and open markers "
        "show another seed in Munich.",
    )
    claim(
        "Built once, they gain with every cut.",
        [(np.diff(each.rates[ONCE]) < 0).all() for each in found.values()],
    )
    moving = [found[city].rates[FOLLOWING] for city in CROWDS]
    claim(
        "With motors, pairs are about as good as single antennas.",
        [abs(pairs / singles - 1) < 0.03 for singles, pairs, _ in moving],
    )


def costs(site: sx.Scenario, ladders: Mapping[str, Ladder]) -> Table:
    """What each way of mounting the site's antennas needs."""
    ladder = next(each for each in ladders.values() if each.site is site)
    station, stations = site.station, [cut.station for cut in cuts(site)][::-1]
    antennas, cube = station.antenna_count, station.region_edge_m
    rows = []

    def add(name: str, mounts: int, motors: int, radios: int, edge_m: float, knows: str) -> None:
        runs = f"{mounts} flexing" if motors else str(mounts)
        rows.append([name, str(mounts), runs, str(motors), str(radios), f"{edge_m:.2f}", knows])

    for scheme, knows in ("mast", "Nothing"), ("fpa-aimed", "Paths"), ("tailored", "Paths"):
        design = ladder.design(scheme)
        mounts, radios, _ = hardware_of(design, station).counts
        add(SCHEMES[scheme][0], mounts, 0, radios, cube_edge(design, station), knows)
    add("The wall", station.surfaces, 0, antennas, cube, "One direction")
    add("The ring", antennas, 0, antennas, cube, "One direction")
    add("The bow", antennas, 0, antennas, cube, "Users' directions")
    for each in stations:
        name = "tiles" if len(each.local_antennas) == 1 else "built once"
        add(f"{size_of(each)}, {name}", each.surfaces, 0, antennas, cube, "Paths")
    for each in stations:
        motors = MOTORS_EACH * each.surfaces
        add(
            f"{size_of(each)}, following",
            each.surfaces,
            motors,
            antennas,
            cube,
            "Paths, by hot spot",
        )
    return Table(["Station", "Mounts", "Cable runs", "Motors", "Radios", "Cube (m)", "Needs"], rows)
