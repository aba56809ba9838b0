"""The hardware: how many surfaces, what is on each, and the cube that holds them (chapter 1)."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.antenna import ElementPattern
from sixdma_core.surfaces.geometry import Design, direction, facing
from sixdma_core.surfaces.hardware import SQUARE
from sixdma_core.surfaces.pattern_slips import check_pattern


def antenna_grid(rows: int, columns: int, spacing: float) -> Real:
    """(rows · columns, 3) points centred in the local y–z plane, column by column."""
    y, z = np.meshgrid(np.arange(columns), np.arange(rows), indexing="ij")
    grid = spacing * np.stack([np.zeros(y.size), y.ravel(), z.ravel()], axis=-1)
    return grid - grid.mean(axis=0)


def _checked_grid(antennas: object) -> tuple[int, int]:
    sizes = antennas.tolist() if isinstance(antennas, np.ndarray) else antennas
    if not isinstance(sizes, tuple | list) or len(sizes) != 2:
        raise ValueError(f"antennas must be [rows, columns], not {antennas!r}")
    rows, columns = (checks.count("each entry of antennas", size) for size in sizes)
    return rows, columns


def _checked_slants(slants_deg: object, antennas: int) -> tuple[float, ...]:
    """One value if all are equal, and otherwise one for each antenna."""
    given = checks.unwrapped(slants_deg)
    many = isinstance(given, Iterable) and not isinstance(given, str)
    if many and isinstance(given, set | frozenset | dict):
        raise ValueError("slants_deg must be a list, in the order of the antennas")
    listed = checks.listed("slants_deg", given, "numbers") if many else [given]
    slants = tuple(checks.number("each of slants_deg", each) for each in listed)
    if len(slants) not in (1, antennas):
        raise ValueError(
            f"slants_deg has {len(slants)} values for the {antennas} antennas of a surface; "
            "give one value, or one for each"
        )
    if abs(widest := max(slants, key=abs)) > 360:
        raise ValueError(f"slants_deg holds {widest:g}; give degrees, from -360 to 360")
    return slants[:1] if len(set(slants)) == 1 else slants


@dataclass(frozen=True, kw_only=True)
class Station:
    """A base station with square movable surfaces.

    Attributes:
        wavelength_m: Carrier wavelength λ.
        surfaces: Their number, B.
        antennas: Rows (along z) and columns (along y) on each surface, λ/2 apart.
        surface_edge_m: Edge of a surface.
        region_edge_m: Edge of the cube, centred on the origin, that the surfaces must stay in.
        clearance_m: Least distance between two surfaces. None means λ/100.
        pattern: The gain pattern of every antenna.
        slants_deg: How far the antennas lean from the surface's z axis, toward its −y: one value,
            or one for each antenna of a surface, column by column from the corner at −y and −z.
            Only a scenario `with_polarisation` feels them.
    """

    wavelength_m: float
    surfaces: int
    antennas: tuple[int, int]
    surface_edge_m: float
    region_edge_m: float
    clearance_m: float | None = None
    pattern: ElementPattern = field(default_factory=ElementPattern)
    slants_deg: tuple[float, ...] = (0.0,)

    def __post_init__(self) -> None:
        check_pattern(self.pattern, again=False)
        for name in ("wavelength_m", "surface_edge_m", "region_edge_m"):
            length = checks.positive(name, getattr(self, name))
            if not 1e-9 <= length <= 1e5:
                raise ValueError(f"{name} is {length:g}; give it in metres, from 1e-9 to 1e5")
            checks.settle(self, **{name: length})
        if self.clearance_m is not None:
            clearance = checks.positive("clearance_m", self.clearance_m, or_zero=True)
            if clearance > self.region_edge_m:
                raise ValueError(f"clearance_m = {clearance:g} must be less than region_edge_m")
            checks.settle(self, clearance_m=clearance)
        rows, columns = _checked_grid(self.antennas)
        surfaces = checks.count("surfaces", self.surfaces, most=checks.MAX_SURFACES)
        checks.count("the number of antennas", surfaces * rows * columns, most=checks.MAX_ANTENNAS)
        slants = _checked_slants(self.slants_deg, rows * columns)
        checks.settle(self, antennas=(rows, columns), surfaces=surfaces, slants_deg=slants)
        span = (max(rows, columns) - 1) * self.wavelength_m / 2
        if span > self.surface_edge_m * (1 + 1e-9):
            raise ValueError(
                f"{rows} × {columns} antennas at half a wavelength span {span:.4g} m and do not "
                f"fit surface_edge_m = {self.surface_edge_m:.4g}; "
                "use fewer antennas or a larger surface"
            )

    @property
    def least_gap(self) -> float:
        """The clearance in force, in metres."""
        return self.wavelength_m / 100 if self.clearance_m is None else self.clearance_m

    @property
    def wavenumber(self) -> float:
        """2π/λ in radians per metre."""
        return 2 * np.pi / self.wavelength_m

    @property
    def antenna_count(self) -> int:
        """M = BN, which is also the number of radios."""
        return self.surfaces * self.antennas[0] * self.antennas[1]

    @cached_property
    def local_antennas(self) -> Real:
        """(N, 3) antenna positions in a surface's own frame, in metres."""
        return antenna_grid(*self.antennas, self.wavelength_m / 2)

    @cached_property
    def local_corners(self) -> Real:
        """(4, 3) corners in a surface's own frame, anticlockwise as seen from the front."""
        return self.surface_edge_m * SQUARE


def split(station: Station, antennas: tuple[int, int]) -> Station:
    """The station of `Scenario.with_split_surfaces`."""
    (rows, columns), (all_rows, all_columns) = _checked_grid(antennas), station.antennas
    if all_rows % rows or all_columns % columns:
        raise ValueError(
            f"surfaces of {all_rows} × {all_columns} antennas do not split into pieces of {rows} × "
            f"{columns}; give antennas that divide both, such as (1, 1)"
        )
    count = all_rows * all_columns // (rows * columns)
    checks.count("the number of split surfaces", station.surfaces * count, most=checks.MAX_SURFACES)
    slants = np.resize(
        station.slants_deg, (all_columns // columns, columns, all_rows // rows, rows)
    )
    pieces = slants.swapaxes(1, 2).reshape(count, -1)
    if np.ptp(np.sort(pieces), axis=0).any():
        raise ValueError(
            f"pieces of {rows} × {columns} would differ in their slants_deg, but a station's "
            "surfaces are all alike; set slants_deg=0 first, and let a search roll the pieces"
        )
    span = (max(rows, columns) - 1) * station.wavelength_m / 2
    return replace(
        station,
        surfaces=station.surfaces * count,
        antennas=(rows, columns),
        surface_edge_m=max(station.surface_edge_m / np.sqrt(count), span),
        slants_deg=tuple(pieces[0]),
    )


def circle_of(station: Station, turn_deg: float = 0) -> Design:
    """The surfaces round a level circle, facing out. In the paper's cube its radius is ½ m."""
    steps = 360 * np.arange(station.surfaces) / station.surfaces
    normals = direction(np.radians(turn_deg + steps), 0)
    return Design(station.region_edge_m / np.sqrt(8) * normals, facing(normals))
