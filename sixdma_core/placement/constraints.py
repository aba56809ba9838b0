"""The rules that make a design buildable, and a check that names what breaks them (chapter 5)."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.geometry import Design, to_global
from sixdma_core.surfaces.station import Station

#: A rule may be missed by this many wavelengths, which allows for rounding and nothing more.
TOLERANCE = 5e-8


def rounded_up(length: float, digits: int) -> float:
    """To so many significant digits, so that a printed edge is enough."""
    digit = 10 ** (np.floor(np.log10(length)) + 1 - digits)
    return float(np.ceil(length / digit - 1e-9) * digit)


def does_not_fit(needed_edge_m: float) -> str:
    """For a row of a table."""
    return f"does not fit: it needs a cube of {rounded_up(needed_edge_m, 3):.3g} m"


class DoesNotFitError(ValueError):
    """No buildable design was found inside the station's cube.

    Attributes:
        needed_edge_m: The edge of a cube that would hold the arrangement that was found. A
            smaller one may exist.
    """

    def __init__(self, needed_edge_m: float, region_edge_m: float, what: str = "") -> None:
        super().__init__(needed_edge_m, region_edge_m)
        self.needed_edge_m, self._what = needed_edge_m, what

    def __str__(self) -> str:
        edge = rounded_up(self.needed_edge_m, 4)
        if self._what:
            return (
                f"{self._what} would need a cube of edge {edge:.4g} m, but region_edge_m is "
                f"{self.args[1]:.4g}; enlarge the region, or use fewer antennas"
            )
        return (
            f"the tightest layout found for these rotations takes a cube of edge {edge:.4g} m, but "
            f"region_edge_m is {self.args[1]:.4g}; use fewer or smaller surfaces, or enlarge the "
            "region (generously, if a new search may choose other rotations); if you called place "
            'with "cer", try "lp", which packs tighter'
        )


@dataclass(frozen=True)
class Fault:
    """One broken rule.

    Attributes:
        rule: "region", "blocking" or "clearance".
        surfaces: Their indices, from 0. For "blocking", the first stands in front of the second.
        amount_m: By how much the rule is missed.
    """

    rule: str
    surfaces: tuple[int, ...]
    amount_m: float

    def __str__(self) -> str:
        first, second = self.surfaces[0], self.surfaces[-1]
        amount = (
            f"{1e3 * self.amount_m:.3g} mm" if self.amount_m < 0.9 else f"{self.amount_m:.3g} m"
        )
        return {
            "region": f"surface {first} sticks {amount} out of the cube",
            "blocking": f"surface {first} reaches {amount} in front of surface {second}",
            "clearance": f"surfaces {first} and {second} are {amount} short of their clearance",
        }[self.rule]


def corners(design: Design, station: Station) -> Real:
    """(B, 4, 3) corners of the surfaces, in metres."""
    local = design.hardware.local_corners if design.hardware else station.local_corners
    return to_global(local, design.positions, design.rotations)


def cube_edge(design: Design, station: Station) -> float:
    """Edge in metres of the smallest axis-aligned cube around all the surfaces."""
    return float(np.ptp(corners(design, station), axis=(0, 1)).max())


def fits(design: Design, station: Station) -> bool:
    """Whether the design is no larger than the station's cube."""
    return cube_edge(design, station) <= station.region_edge_m + TOLERANCE * station.wavelength_m


def centred(design: Design, station: Station) -> Design:
    """The same arrangement with its bounding box centred on the origin."""
    points = corners(design, station)
    middle = (points.min(axis=(0, 1)) + points.max(axis=(0, 1))) / 2
    return replace(design, positions=design.positions - middle)


def corner_heights(positions: Real, normals: Real, points: Real) -> Real:
    """[a, b, i]: how far corner i of surface b, in `points` (B, 4, 3), is in front of surface a."""
    return np.einsum("ax,abix->abi", normals, points - positions[:, None, None])


def _gap(one: Real, other: Real) -> float:
    """Distance between two rectangles, each (4, 3): least squares over two coordinates on each."""
    sides = np.vstack([each[[1, 3]] - each[0] for each in (one, other)]).T
    unit, apart = np.linalg.norm(sides, axis=0).max(), one.mean(axis=0) - other.mean(axis=0)
    fit = lsq_linear(sides / unit, 2 * apart / unit, bounds=(-1, 1), method="bvls", tol=1e-14)
    return float(np.linalg.norm(fit.fun) * unit / 2)


def _close_pairs(design: Design, points: Real, least_gap: float) -> list[tuple[int, int]]:
    """The pairs that neither of two cheap separating directions proves to be far enough apart."""
    a, b = np.triu_indices(len(points), k=1)
    proven = np.zeros(len(a), bool)
    for vectors in (design.normals, design.positions):
        axis = vectors[a] - vectors[b]
        shadow_a, shadow_b = (np.einsum("pix,px->pi", points[i], axis) for i in (a, b))
        apart = shadow_a.min(axis=1) - shadow_b.max(axis=1)
        proven |= apart > least_gap * np.linalg.norm(axis, axis=1)
    return list(zip(a[~proven].tolist(), b[~proven].tolist(), strict=True))


def faults(design: Design, station: Station) -> list[Fault]:
    """Every rule that the design breaks; empty if it can be built.

    Every corner lies in the cube, no surface reaches in front of another (Eq. (5.1)), and any two
    surfaces keep the station's clearance. Their number need not be the station's. A design with
    hardware of its own is held to the same rules, with its mounts for surfaces.
    """
    checks.instance(design, Design)
    checks.instance(station, Station)
    points = corners(design, station)
    outside = np.abs(points).max(axis=(1, 2)) - station.region_edge_m / 2
    ahead = corner_heights(design.positions, design.normals, points).max(axis=2)
    np.fill_diagonal(ahead, 0)
    tolerance = TOLERANCE * station.wavelength_m
    found = [Fault("region", (b,), float(out)) for b, out in enumerate(outside) if out > tolerance]
    for a, b in np.argwhere(ahead > tolerance).tolist():
        found.append(Fault("blocking", (b, a), float(ahead[a, b])))
    least_gap = station.least_gap
    if design.hardware and design.hardware.joined:
        # Their edges may touch, so only their insides must keep apart.
        points = 0.98 * points + 0.02 * design.positions[:, None]
        least_gap = 1e-3 * design.hardware.sizes_m.min()
    for a, b in _close_pairs(design, points, least_gap):
        if (short := least_gap - _gap(points[a], points[b])) > tolerance:
            found.append(Fault("clearance", (a, b), short))
    return found
