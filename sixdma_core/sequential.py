"""The paper's method: rotations first (chapter 4), then positions (chapter 5)."""

import time
from contextlib import suppress

from sixdma_core.arrays import Real
from sixdma_core.constraints import DoesNotFitError, cube_edge
from sixdma_core.geometry import Design
from sixdma_core.placement import place
from sixdma_core.result import Result
from sixdma_core.rotation import search_rotations
from sixdma_core.scenario import Scenario
from sixdma_core.station import Station


def place_rotations(rotations: Real, station: Station, seed: int) -> tuple[Design, str]:
    """Place by CER, or by the LP where CER does not fit the cube; and say which it was."""
    with suppress(DoesNotFitError):
        return place(rotations, station, "cer", seed=seed), "cer"
    return place(rotations, station, "lp", seed=seed), "lp"


def optimize_sequential(
    scenario: Scenario,
    seed: int = 0,
    *,
    candidates: int = 512,
    steps: int = 20,
    gradient: str = "closed-form",
    progress: bool = False,
) -> Result:
    """Search the rotations on the sphere, then find positions for them."""
    began = time.perf_counter()
    search = search_rotations(
        scenario, candidates=candidates, steps=steps, gradient=gradient, progress=progress
    )
    design, placement = place_rotations(search.rotations, scenario.station, seed)
    return Result(
        design=design,
        method="sequential",
        history=search.history,
        stop_reason=search.stop_reason,
        evaluations=search.evaluations,
        placement=placement,
        cube_edge_m=cube_edge(design, scenario.station),
        seconds=time.perf_counter() - began,
    )
