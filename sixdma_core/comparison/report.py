"""A design as tables for people: its poses, and its users' rates beside the simple rivals'."""

from contextlib import suppress

import numpy as np

from sixdma_core.baselines.wall import wall
from sixdma_core.channel.scenario import Scenario
from sixdma_core.comparison.race import compare
from sixdma_core.comparison.schemes import Scheme
from sixdma_core.placement.constraints import DoesNotFitError
from sixdma_core.rates.ceiling import rate_ceiling
from sixdma_core.rates.objective import geometric_mean
from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table
from sixdma_core.surfaces.antenna import is_own
from sixdma_core.surfaces.geometry import Design, euler_angles

DRAWS = 10_000
TITLES = {
    "6DMA": "6DMA (bit/s/Hz)",
    "fpa": "Fixed sectors",
    "fpa-aimed": "Aimed sectors",
    "wall": "The wall",
}


def pose_table(design: Design) -> Table:
    """Each surface's centre in millimetres, and its angles in degrees."""
    angles = np.degrees(euler_angles(design.rotations))[:, ::-1]
    header = ["Surface", "x (mm)", "y (mm)", "z (mm)", "Azimuth (°)", "Downtilt (°)", "Roll (°)"]
    poses = np.hstack([1e3 * design.positions, angles])
    return Table(header, [[b, *(f"{x:z.1f}" for x in pose)] for b, pose in enumerate(poses)])


def rates_beside_rivals(scenario: Scenario, design: Design, seed: int = 0) -> dict[str, Real]:
    """Every user's ergodic rate with the design and with each simple rival, on the same draws."""
    schemes: dict[str, Scheme] = {"6DMA": design, "fpa": "fpa", "fpa-aimed": "fpa-aimed"}
    with suppress(DoesNotFitError):
        schemes["wall"] = wall(scenario)
    scores = compare(scenario, schemes, draws=DRAWS, seed=seed).scores
    return {score.scheme: score.rates for score in scores}


def _means(scenario: Scenario, rates: dict[str, Real]) -> list[str]:
    """Each scheme's geometric mean, and the ceiling."""
    ceiling = "unknown" if is_own(scenario.station.pattern) else f"{rate_ceiling(scenario):#.3g}"
    return [*(f"{geometric_mean(each):#.3g}" for each in rates.values()), ceiling]


def tabulate(scenario: Scenario, rates: dict[str, Real]) -> Table:
    """A row for each user, or a crowd's percentiles; then the geometric means and the ceiling."""
    columns = np.column_stack(list(rates.values()))
    if scenario.is_crowd:
        corner, names = f"{len(columns):,} users", ["5th percentile", "Median"]
        shown = np.percentile(columns, [5, 50], axis=0)
    else:
        corner, names, shown = "User", [user.name for user in scenario.users], columns
    rows = [[name, *(f"{r:#.3g}" for r in row), ""] for name, row in zip(names, shown, strict=True)]
    rows.append(["Geometric mean", *_means(scenario, rates)])
    return Table([corner, *(TITLES[name] for name in rates), "Ceiling"], rows)


def polarisation_table(
    scenario: Scenario, design: Design, tabulated: Table, seed: int = 0
) -> Table:
    """The means that `tabulate` gave for the scenario, and those with vertical polarisation."""
    (_, *titles), (_, *means) = tabulated.header, tabulated.rows[-1]
    rows = [[scenario.polarisation or "none, as in the paper", *means]]
    if scenario.polarisation != "vertical":
        upright = scenario.with_polarisation("vertical")
        rows.append(["vertical", *_means(upright, rates_beside_rivals(upright, design, seed))])
    corner, slants_deg = "Polarisation", scenario.station.slants_deg
    if any(slants_deg):
        corner += f" (slants {', '.join(f'{each:g}°' for each in slants_deg)})"
    return Table([corner, *titles], rows)


def rate_table(scenario: Scenario, design: Design, seed: int = 0) -> Table:
    """The users' ergodic rates with the design and with the simple rivals, and the ceiling."""
    return tabulate(scenario, rates_beside_rivals(scenario, design, seed))
