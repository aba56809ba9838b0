"""A design as tables for people: its poses, and its users' rates beside the simple rivals'."""

from contextlib import suppress

import numpy as np

from sixdma_core.baselines.wall import wall
from sixdma_core.channel.scenario import Scenario
from sixdma_core.comparison.race import compare
from sixdma_core.comparison.tasks import Entry
from sixdma_core.placement.constraints import DoesNotFitError
from sixdma_core.rates.ceiling import BOUNDED_LINKS, ceiling_with
from sixdma_core.rates.objective import geometric_mean
from sixdma_core.schemes import SCHEMES
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table
from sixdma_core.surfaces.antenna import is_own
from sixdma_core.surfaces.geometry import Design, euler_angles

DRAWS = 10_000
#: The design's own column, with the station's surfaces and with hardware of its own.
SURFACES, OWN = "6DMA", "This design"
TITLES = {name: each.title.removesuffix(" (FPA)") for name, each in SCHEMES.items()}


def pose_table(design: Design) -> Table:
    """Each surface's or mount's centre in millimetres, and its angles in degrees."""
    angles = np.degrees(euler_angles(design.rotations))[:, ::-1]
    header = ["Mount" if design.hardware else "Surface"]
    header += ["x (mm)", "y (mm)", "z (mm)", "Azimuth (°)", "Downtilt (°)", "Roll (°)"]
    poses = np.hstack([1e3 * design.positions, angles])
    return Table(header, [[b, *(f"{x:z.1f}" for x in pose)] for b, pose in enumerate(poses)])


def rates_beside_rivals(scenario: Scenario, design: Design, seed: int = 0) -> dict[str, Real]:
    """Every user's ergodic rate with the design and with each simple rival, on the same draws."""
    rivals = ["fpa", "fpa-aimed", *(["mast"] if design.hardware else [])]
    schemes: dict[str, Entry] = {OWN if design.hardware else SURFACES: design}
    schemes |= {name: name for name in rivals}
    with suppress(DoesNotFitError):
        schemes["wall"] = wall(scenario)
    scores = compare(scenario, schemes, draws=DRAWS, seed=seed).scores
    if misfits := [TITLES[score.scheme] for score in scores[1:] if not score.buildable]:
        checks.warn(f"these rivals are scored, but do not fit the cube: {', '.join(misfits)}")
    return {score.scheme: score.rates for score in scores}


def _means(scenario: Scenario, design: Design, rates: dict[str, Real]) -> list[str]:
    """Each scheme's geometric mean, and the ceiling for as many elements as the design has."""
    station, ceiling = scenario.station, "unknown"
    if scenario.link in BOUNDED_LINKS and not is_own(station.pattern):
        elements = design.hardware.counts[2] if design.hardware else station.antenna_count
        ceiling = f"{ceiling_with(scenario, elements):#.3g}"
    return [*(f"{geometric_mean(each):#.3g}" for each in rates.values()), ceiling]


def tabulate(scenario: Scenario, design: Design, rates: dict[str, Real]) -> Table:
    """A row for each user, or a crowd's percentiles; then the geometric means and the ceiling."""
    columns = np.column_stack(list(rates.values()))
    if scenario.is_crowd:
        corner, names = f"{len(columns):,} users", ["5th percentile", "Median"]
        shown = np.percentile(columns, [5, 50], axis=0)
    else:
        corner, names, shown = "User", [user.name for user in scenario.users], columns
    rows = [[name, *(f"{r:#.3g}" for r in row), ""] for name, row in zip(names, shown, strict=True)]
    rows.append(["Geometric mean", *_means(scenario, design, rates)])
    titles = [TITLES.get(name, f"{name} (bit/s/Hz)") for name in rates]
    corner += f" ({scenario.departures})" if scenario.departures else ""
    return Table([corner, *titles, "Ceiling"], rows)


def polarisation_table(
    scenario: Scenario, design: Design, tabulated: Table, seed: int = 0
) -> Table:
    """The means that `tabulate` gave for the scenario, and those with vertical polarisation."""
    (_, *titles), (_, *means) = tabulated.header, tabulated.rows[-1]
    rows = [[scenario.polarisation or "none, as in the paper", *means]]
    if scenario.polarisation != "vertical":
        upright = scenario.with_polarisation("vertical")
        rows.append(
            ["vertical", *_means(upright, design, rates_beside_rivals(upright, design, seed))]
        )
    corner, slants_deg = "Polarisation", scenario.station.slants_deg
    if any(slants_deg):
        corner += f" (slants {', '.join(f'{each:g}°' for each in slants_deg)})"
    return Table([corner, *titles], rows)


def rate_table(scenario: Scenario, design: Design, seed: int = 0) -> Table:
    """The users' ergodic rates with the design and with the simple rivals, and the ceiling."""
    return tabulate(scenario, design, rates_beside_rivals(scenario, design, seed))
