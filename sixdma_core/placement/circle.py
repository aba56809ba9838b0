"""The design to start from, where nobody has given one."""

from contextlib import suppress

from sixdma_core.placement import place
from sixdma_core.placement.constraints import DoesNotFitError, faults
from sixdma_core.surfaces.geometry import Design, fibonacci_angles, rotation_matrices
from sixdma_core.surfaces.station import Station, circle_of


def first_design(station: Station) -> Design:
    """A level circle that faces outward; or a ball, if only that keeps the rules."""
    circle = circle_of(station)
    if faults(circle, station):
        with suppress(DoesNotFitError):
            return place(rotation_matrices(fibonacci_angles(station.surfaces)), station, "wide")
    return circle
