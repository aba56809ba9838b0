"""The bow: single antennas on an upright, convex screen, whose faces share out the users."""

import numpy as np

from sixdma_core.baselines.ring import singly
from sixdma_core.baselines.wall import user_directions
from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement.constraints import DoesNotFitError, faults
from sixdma_core.support.arrays import Real
from sixdma_core.support.ties import TIE
from sixdma_core.surfaces.elements import surfaces_of
from sixdma_core.surfaces.geometry import Design, direction, facing
from sixdma_core.surfaces.station import Station


def face_azimuths(scenario: Scenario, faces: int) -> Real:
    """(faces,) in radians: the middles of equal shares of the users, in order round the mast."""
    toward = user_directions(scenario.paths) @ [1, 1j, 0]
    # Where the users balance, rounding errors would choose the middle.
    middle = np.angle(toward.mean()) if abs(toward.mean()) > TIE else 1.0
    offsets = np.angle(toward * np.exp(-1j * middle))
    return middle + np.quantile(offsets, (np.arange(faces) + 0.5) / faces)


def _plan(azimuths: Real) -> tuple[Real, float]:
    """(faces, 2) the faces' centres from above, which touch the square ±1; and a face's width."""
    # Equal sides in order of azimuth, closed by a blank one, always make a convex polygon.
    normals = np.append(np.exp(1j * azimuths), -np.exp(1j * azimuths).sum())
    order = np.argsort(np.angle(normals), kind="stable")
    centres = 1j * (np.cumsum(normals[order]) - normals[order] / 2)[np.argsort(order)][:-1]
    plan = np.column_stack([centres.real, centres.imag])
    extent = np.ptp(plan, axis=0).max() or 1
    return (2 * plan - plan.min(axis=0) - plan.max(axis=0)) / extent, 2 / extent


def _columns(antennas: int, faces: int, most: int) -> list[int]:
    """Each face has one at its top and one at its bottom. The rest fill up from the two ends."""
    counts = [min(2, most, antennas // faces)] * faces
    ends_first = sorted(range(faces), key=lambda face: min(face, faces - 1 - face))
    for first in range(0, faces, 2):
        for face in ends_first[first : first + 2] * most:
            counts[face] += sum(counts) < antennas and counts[face] < most
    return counts


def _screen(scenario: Scenario, station: Station, edge_m: float) -> Design | None:
    """The bow with the most faces that fits a cube of this edge, if any does."""
    count, gap = station.surfaces, station.least_gap
    room, pitch = (edge_m - station.surface_edge_m) / 2 - gap, station.surface_edge_m + gap
    most = int(2 * room / pitch) + 1
    # Four antennas are kept for the sides of the two end faces.
    for faces in range(max(count // 2 - 2, min(count, 2)), 0, -1):
        if room < 0 or faces * most < count:
            break
        azimuths = face_azimuths(scenario, faces)
        plan, width = _plan(azimuths)
        if room * width >= pitch:
            columns = _columns(count, faces, most)
            face = np.repeat(np.arange(faces), columns)
            heights = np.concatenate([np.linspace(-1, 1, each) for each in columns])
            # The bottom row, the top row and then the rest, so that slants vary along each row.
            order = np.argsort(np.where(abs(heights) < 1, 2, heights), kind="stable")
            face, heights = face[order], heights[order]
            normals = direction(azimuths[face], 0)
            # The gap parts faces that stand back to back.
            positions = room * np.column_stack([plan[face], heights]) + gap * normals
            return Design(positions, facing(normals), surfaces_of(station, count))
    return None


def bow(scenario: Scenario) -> Design:
    """It needs only each user's mean direction. In a tight cube it has fewer, fuller faces."""
    station = singly(scenario)[0].station
    edge_m = station.region_edge_m
    while (design := _screen(scenario, station, edge_m)) is None:
        edge_m *= 1.01
    if edge_m > station.region_edge_m:
        raise DoesNotFitError(edge_m, station.region_edge_m, "the bow")
    assert not faults(design, station), "the faces of a convex screen cannot block each other"
    return design
