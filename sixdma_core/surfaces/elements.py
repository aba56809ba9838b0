"""Any design, element by element: with its own hardware, or with the station's surfaces."""

import numpy as np

from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.hardware import Hardware, on_each_mount
from sixdma_core.surfaces.station import Station


def surfaces_of(station: Station, count: int) -> Hardware:
    """So many of the station's surfaces."""
    grids = np.tile(station.local_antennas[:, 1:], (count, 1, 1))
    return on_each_mount((station.surface_edge_m, station.surface_edge_m), grids)


def hardware_of(design: Design, station: Station) -> Hardware:
    """The design's own, or else one of the station's surfaces in each of its poses."""
    return design.hardware or surfaces_of(station, len(design.positions))


def element_positions(design: Design, hardware: Hardware) -> Real:
    """(n, 3) in metres, along the global axes."""
    in_plane = design.rotations[hardware.mounts, :, 1:] @ hardware.places_m[..., None]
    return design.positions[hardware.mounts] + in_plane[..., 0]


def whole(design: Design) -> Design:
    """The same design, marked as all the surfaces of the station that it was made for."""
    checks.settle(design, _is_whole=True)
    return design


def _are_surfaces(hardware: Hardware, station: Station) -> bool:
    """Whether it has the very antennas of so many of the station's surfaces."""
    usual = surfaces_of(station, len(hardware.sizes_m))
    wirings = [(e.mounts, e.radios, e.slants_from(station.slants_deg)) for e in (hardware, usual)]
    return all(map(np.array_equal, *wirings)) and np.allclose(
        hardware.places_m, usual.places_m, rtol=0, atol=1e-12
    )


def mismatch(design: Design, station: Station) -> str | None:
    """A warning's words, if the design seems to be meant for another station."""
    count, own = len(design.positions), design.hardware
    if own and own.counts == 3 * (station.surfaces,) and not _are_surfaces(own, station):
        return (
            "the design keeps its own single antennas, and the station's grid and slants are not "
            "used; to put the station's surfaces there, make a Design of its poses alone"
        )
    if own or count == station.surfaces or (count < station.surfaces and not design._is_whole):
        return None
    rows, columns = station.antennas
    return (
        f"the design has {count} surfaces and the station {station.surfaces}, and each counts as "
        f"{rows * columns} antennas here ({rows} × {columns}); if you mean that, set the station's "
        f"surfaces to {count}, and otherwise use the station that the design was made for, such as "
        "that of with_split_surfaces"
    )


def warn_of_mismatch(design: Design, station: Station) -> None:
    if doubt := mismatch(design, station):
        checks.warn(doubt)


def as_surfaces(what: str, design: Design, station: Station, any_count: bool = False) -> Design:
    """The bare poses, for whatever can only work with the station's own surfaces."""
    checks.instance(design, Design)
    count, own = len(design.positions), design.hardware
    if own and not _are_surfaces(own, station):
        raise ValueError(
            "the {} has hardware of its own ({} mounts, {} radios, {} elements), and this takes "
            "only the station's surfaces; for single antennas, use the site's "
            "with_split_surfaces()".format(what, *own.counts)
        )
    if count != station.surfaces and not any_count:
        raise ValueError(
            f"the {what} has {count} surfaces and the station {station.surfaces}; "
            f"use with_station(surfaces={count}), or with_split_surfaces() for single antennas"
        )
    return design if own is None else Design(design.positions, design.rotations)
