"""The paper's method: rotations first (chapter 4), then positions (chapter 5). See chapter 6."""

import time
from contextlib import suppress

from sixdma_core.channel.crowd import sample_of
from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement import PLACEMENTS, place
from sixdma_core.placement.constraints import DoesNotFitError, cube_edge
from sixdma_core.rotation.ascent import check_rotation_search, search_rotations
from sixdma_core.search.objectives import Objective
from sixdma_core.search.result import Result
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station

#: For a crowd: the sets of senders that are tried, and the users who stand in for all.
SETS, MEAN_USERS, RANKING_USERS, RANKING_DRAWS = 4, 64, 600, 500


def place_rotations(
    rotations: Real, station: Station, seed: int, placement: str = "cer"
) -> tuple[Design, str]:
    """Place as asked, or by the LP where CER does not fit the cube; and say which it was."""
    if placement == "cer":
        with suppress(DoesNotFitError):
            return place(rotations, station, "cer", seed=seed), "cer"
        placement = "lp"
    return place(rotations, station, placement, seed=seed), placement


def _stand_ins(crowd: Scenario, seed: int) -> list[Scenario]:
    """Small sites to design for: some sets of senders, and a sample with its mean interference.

    The paper has no crowds. The sample's Jensen rate is its nearest reading, but single sets often
    lead to better designs.
    """
    if not crowd.is_crowd:
        return [crowd]
    rng, users = stream(seed, Purpose.STARTS), len(crowd.users)
    sets = [crowd.with_users(rng.choice(users, crowd.senders, replace=False)) for _ in range(SETS)]
    return [*sets, sample_of(crowd, MEAN_USERS, seed)]


def check_sequential(scenario: Scenario, seed: int = 0) -> None:
    """Refuse a site that is beyond this method."""
    for site in _stand_ins(scenario, seed):
        check_rotation_search(site)


def optimize_sequential(
    scenario: Scenario,
    seed: int = 0,
    *,
    candidates: int = 512,
    steps: int = 20,
    gradient: str = "closed-form",
    placement: str = "cer",
    progress: bool = False,
    objective: Objective | None = None,
) -> Result:
    """Search the rotations on the sphere, then find positions for them.

    For a crowd that is done for a few stand-ins, and the crowd's rate picks among the designs.
    The method is the uplink's, so of the `objective` it takes only the fairness.
    """
    began, uplink = time.perf_counter(), Objective(fairness=objective.fairness if objective else 1)
    checks.choice("placement", placement, PLACEMENTS)
    found, misfits, evaluations = [], [], 0
    for site in _stand_ins(scenario, seed):
        search = search_rotations(
            site,
            candidates=candidates,
            steps=steps,
            gradient=gradient,
            progress=progress,
            fairness=uplink.fairness,
        )
        evaluations += search.evaluations
        try:
            found.append(
                (search, *place_rotations(search.rotations, site.station, seed, placement))
            )
        except DoesNotFitError as error:
            misfits.append(error)
    if not found:
        raise min(misfits, key=lambda error: error.needed_edge_m)
    search, design, used = found[0]
    if len(found) > 1:
        jury = sample_of(scenario, RANKING_USERS, seed)
        designs = [design for _, design, _ in found]
        search, design, used = found[uplink.best(jury, designs, RANKING_DRAWS, seed)]
    misfit = "" if used == placement else "; CER did not fit"
    return Result(
        design=design,
        method="sequential",
        history=search.history,
        stop_reason=search.stop_reason + misfit,
        evaluations=evaluations,
        placement=used,
        cube_edge_m=cube_edge(design, scenario.station),
        seconds=time.perf_counter() - began,
    )
