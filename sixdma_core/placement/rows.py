"""Parallel surfaces in one plane, in rows, and as far from each other as the cube lets them be."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import pdist, squareform

from sixdma_core.placement.constraints import DoesNotFitError
from sixdma_core.placement.lp import half_extents, reach
from sixdma_core.support.arrays import Real
from sixdma_core.support.ties import TIE, first_best
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station

#: How many gaps between the rows are tried, from the least to the widest.
GAPS = 4


def pitch_of(rotations: Real, station: Station) -> float:
    """Centres this far apart, along an edge of the first surface, keep the clearance."""
    along = np.broadcast_to(rotations[0, :, 1], (len(rotations), 3))
    return float(2 * reach(rotations, along, station).max() + station.least_gap) * (1 + TIE)


def _chords(axes: Real, room: Real, radius: float, heights: Real) -> tuple[Real, Real]:
    """Where the rows at these `heights` (n,) enter and leave both the box ±`room` and the disc."""
    along, up = axes.T
    along = np.where(abs(along) < 1e-12, 1e-12, along)
    ends = (np.multiply.outer([-1, 1], room)[:, None] - np.outer(heights, up)) / along
    half = np.sqrt(np.maximum(radius**2 - heights**2, 0))
    first, last = ends.min(axis=0).max(axis=1), ends.max(axis=0).min(axis=1)
    return np.maximum(first, -half), np.minimum(last, half)


def _lattices(rotations: Real, station: Station, radius: float) -> Iterator[Real]:
    """Sets (n, 3) of enough spots. Each row has as many as it can hold, from end to end."""
    room = station.region_edge_m / 2 - half_extents(rotations, station).max(axis=0)
    pitch, count = pitch_of(rotations, station), len(rotations)
    for axes in (rotations[0, :, 1:], rotations[0, :, :0:-1]) if room.min() >= 0 else ():
        heights = np.linspace(0, min(radius, float(np.linalg.norm(room))), 1_000)
        top = heights[np.less_equal(*_chords(axes, room, radius, heights))].max()
        most_rows = int(2 * top / pitch) + 1
        # Where spots abound, one row more changes little, and each try is slow.
        stride = most_rows // 4 if most_rows**2 > max(3 * count, 256) else 1
        for rows in range(most_rows, 0, -stride):
            for highest in np.linspace((rows - 1) * pitch / 2, top, GAPS if rows > 1 else 1):
                heights = np.linspace(-highest, highest, rows)
                first, last = _chords(axes, room, radius, heights)
                held = np.floor((last - first) / pitch + TIE / 2).astype(int).clip(0) + 1
                if held.sum() >= count:
                    across = np.concatenate(list(map(np.linspace, first, last, held)))
                    yield np.c_[across, np.repeat(heights, held)] @ axes.T


def _thinned(spots: Real, count: int) -> Real:
    """Give up the most hemmed-in spot until `count` are left. Those lie mostly along the rim."""
    nearness = squareform(1 / pdist(spots))
    nearness /= nearness.max(initial=TIE)
    crowding = nearness.sum(axis=1)
    for _ in range(len(spots) - count):
        given_up = first_best(crowding)
        crowding -= nearness[given_up]
        crowding[given_up] = -np.inf
    return spots[np.isfinite(crowding)]


def in_rows(rotations: Real, station: Station, radius: float, most: int) -> list[Design]:
    """At `most` so many buildable designs for `rotations` with one normal, within `radius`.

    Of many layouts they are those with the least Σ 1/distance over all pairs, as charges would
    have it. That keeps the aperture wide, and leaves no clumps.
    """
    layouts: dict[float, Real] = {}
    for spots in _lattices(rotations, station, radius):
        kept = _thinned(spots, len(rotations))
        layouts.setdefault(round(np.log1p((station.region_edge_m / pdist(kept)).sum()), 6), kept)
    if layouts:
        return [Design(layouts[energy], rotations) for energy in sorted(layouts)[:most]]
    larger = station
    while next(_lattices(rotations, larger, radius), None) is None:
        larger = replace(larger, region_edge_m=1.01 * larger.region_edge_m)
    raise DoesNotFitError(larger.region_edge_m, station.region_edge_m, "one plane of surfaces")
