"""Problem (P2-B): buildable positions for fixed rotations (chapter 5)."""

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.placement.cer import place_cer
from sixdma_core.placement.constraints import DoesNotFitError, cube_edge, faults, fits
from sixdma_core.placement.lp import place_lp
from sixdma_core.placement.wide import place_wide
from sixdma_core.support import checks
from sixdma_core.surfaces.geometry import Design, checked_rotations
from sixdma_core.surfaces.station import Station

PLACEMENTS = ("cer", "lp", "wide")


def place(rotations: ArrayLike, station: Station, method: str = "cer", *, seed: int = 0) -> Design:
    """A buildable design with these rotations (B, 3, 3), inside the station's cube.

    Args:
        rotations: Local to global; their number need not be the station's.
        station: Gives the sizes of the surfaces and of the cube, and the clearance.
        method: "cer" for the paper's construction and "lp" for the smallest cube, both centred;
            "wide" for the layout nearest to the cube's inscribed sphere, which keeps the aperture.
            The last two set surfaces with equal normals in a grid, which is not always the best.
        seed: Picks the surface that CER placement starts from.

    Raises:
        DoesNotFitError: The arrangement is larger than the cube.
    """
    checks.choice("placement method", method, PLACEMENTS)
    checks.instance(station, Station)
    if isinstance(rotations, Design):
        raise ValueError("place takes rotations; pass design.rotations")
    matrices = checked_rotations(rotations)
    if np.abs(matrices @ matrices.swapaxes(1, 2) - np.eye(3)).max() > 1e-14:
        # Placement leaves nothing to spare, so it needs the nearest exact rotations.
        left, _, right = np.linalg.svd(matrices)
        matrices = left @ right
    if method == "cer":
        design = place_cer(matrices, station, seed).design
    else:
        design = (place_lp if method == "lp" else place_wide)(matrices, station, seed)
    if not fits(design, station):
        raise DoesNotFitError(cube_edge(design, station), station.region_edge_m)
    if found := faults(design, station):
        raise ValueError(f"{method} placement failed: {found[0]}; turn one of the two slightly")
    return design
