"""Placement as a linear programme: with rotations fixed, every rule is linear (chapter 5)."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from sixdma_core.placement.cer import place_cer
from sixdma_core.placement.constraints import centred, cube_edge, faults
from sixdma_core.placement.twins import twin_leaders
from sixdma_core.support.arrays import Indices, Real
from sixdma_core.support.ties import tie_breakers
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station

# The default tolerance of HiGHS, 1e-7, is looser than the buildability check.
SOLVER_OPTIONS = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-10}
#: Its cost in the edge of the smallest cube is less than this share.
TIE_PULL = 1e-6


def reach(rotations: Real, directions: Real, station: Station) -> Real:
    """How far (n,) each surface (n, 3, 3) extends from its centre along its direction (n, 3)."""
    in_plane = np.einsum("nx,nxi->ni", directions, rotations[:, :, 1:])
    return station.surface_edge_m / 2 * np.abs(in_plane).sum(axis=1)


def half_extents(rotations: Real, station: Station) -> Real:
    """(B, 3) how far each surface extends from its centre along the global axes."""
    return station.surface_edge_m / 2 * np.abs(rotations[:, :, 1:]).sum(axis=2)


def pair_rows(a: Indices, b: Indices, directions: Real, surfaces: int) -> sparse.csr_array:
    """Rows (n, 3B) that give direction · (q_b − q_a) for each pair."""
    columns = 3 * np.stack([b, a], axis=1)[:, :, None] + np.arange(3)
    values = np.stack([directions, -directions], axis=1)
    where = (np.repeat(np.arange(len(a)), 6), columns.ravel())
    return sparse.csr_array((values.ravel(), where), shape=(len(a), 3 * surfaces))


def _separating_directions(
    rotations: Real, station: Station, a: Indices, b: Indices, along: int
) -> Real:
    """(n, 3) unit vectors along which surface a must clear surface b, for a < b.

    That is n_a − n_b. Twins share a plane, and are laid out in it as a square grid whose rows
    run `along` their own axis 1 (y) or 2 (z).
    """
    normals = rotations[:, :, 0]
    leaders = twin_leaders(normals, station)
    kin = leaders[:, None] == leaders
    row = np.tril(kin, k=-1).sum(axis=1) // np.ceil(np.sqrt(kin.sum(axis=1)))
    in_plane = rotations[leaders[a], :, np.where(row[a] == row[b], along, 3 - along)]
    directions = np.where(kin[a, b, None], in_plane, normals[a] - normals[b])
    lengths = np.linalg.norm(directions, axis=1, keepdims=True)
    return directions / np.maximum(lengths, np.finfo(float).tiny)


def twin_layouts(rotations: Real, station: Station) -> tuple[int, ...]:
    """The values of `along` that give different rules."""
    has_twins = len(set(twin_leaders(rotations[:, :, 0], station))) < len(rotations)
    return (1, 2) if has_twins else (1,)


def pair_rules(rotations: Real, station: Station, along: int) -> tuple[sparse.csr_array, Real]:
    """Blocking and clearance as rows @ q ≤ −needs, for all positions q (3B,) in metres."""
    count, normals = len(rotations), rotations[:, :, 0]
    front, back = np.nonzero(~np.eye(count, dtype=bool))
    a, b = np.triu_indices(count, k=1)
    apart = _separating_directions(rotations, station, a, b, along)
    rows = [pair_rows(front, back, normals[front], count), pair_rows(a, b, apart, count)]
    # Twins lie in one plane up to rounding, which must not make their two rows contradict.
    leaders = twin_leaders(normals, station)
    allowance = 2e-8 * station.wavelength_m * (leaders[front] == leaders[back])
    behind = reach(rotations[back], normals[front], station) - allowance
    widths = reach(rotations[a], apart, station) + reach(rotations[b], apart, station)
    return sparse.vstack(rows, format="csr"), np.concatenate([behind, widths + station.least_gap])


def _smallest_cube(rotations: Real, station: Station, along: int, presolve: bool) -> Design | None:
    """Solve Eq. (5.9) in wavelengths; None if the solver fails."""
    count = len(rotations)
    pairs, gaps = pair_rules(rotations, station, along)
    identity, half = sparse.eye_array(3 * count), sparse.csr_array(np.full((3 * count, 1), -0.5))
    rows = sparse.block_array([[pairs, None], [identity, half], [-identity, half]])
    needs = [gaps, *2 * [half_extents(rotations, station).ravel()]]
    # Many layouts share the smallest cube. A faint outward pull leaves the choice to no rounding.
    pull = TIE_PULL / count * (rotations[:, :, 0] + 0.1 * tie_breakers(count, 3))
    solution = linprog(
        np.append(-pull, 1),
        A_ub=rows,
        b_ub=-np.concatenate(needs) / station.wavelength_m,
        bounds=(None, None),
        options={**SOLVER_OPTIONS, "presolve": presolve},
    )
    if solution.x is None:
        return None
    return centred(
        Design(station.wavelength_m * solution.x[:-1].reshape(-1, 3), rotations), station
    )


def place_lp(rotations: Real, station: Station, seed: int = 0) -> Design:
    """The centred design in the smallest cube, twins aside. It may still exceed the station's.

    The solver's answer is checked, since it can fail for normals 1e-9 to 1e-7 apart. CER's answer
    stands in if it does, or if CER's cube is the smaller.
    """
    best = place_cer(rotations, station, seed).design
    for along in twin_layouts(rotations, station):
        no_larger = replace(station, region_edge_m=max(cube_edge(best, station), station.least_gap))
        for presolve in (True, False):
            design = _smallest_cube(rotations, station, along, presolve)
            if design is not None and not faults(design, no_larger):
                best = design
                break
    return best
