"""One design from one glide, for a site or for periods that take turns (chapter 12)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from sixdma_core.baselines.wall import mean_direction, ring_facing
from sixdma_core.channel.responses import draw_fading
from sixdma_core.channel.scenario import Scenario
from sixdma_core.joint.glide import glide
from sixdma_core.joint.runs import LATER
from sixdma_core.joint.starts import WALL_SHAKE
from sixdma_core.placement.nearest import nearest_buildable
from sixdma_core.search.slopes import Batch
from sixdma_core.support import checks
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.antenna import is_own
from sixdma_core.surfaces.geometry import (
    Design,
    turned,
)


def batches_in_turn(
    whole: Scenario, sizes: Sequence[int], draws: int, rng: np.random.Generator
) -> Iterator[Batch]:
    """Like `fresh_batches`, for users in blocks of these `sizes` that take turns to send."""
    blocks = cycle(np.split(np.arange(len(whole.users)), np.cumsum(sizes)[:-1]))
    while True:
        who = np.array([rng.permutation(next(blocks))[: whole.senders] for _ in range(draws)])
        paths = whole.paths.of(who.ravel())
        yield paths, draw_fading(paths, 1, rng), who


def checked_periods(periods: Scenario | Sequence[Scenario]) -> Sequence[Scenario]:
    """The periods as a list, if one station can serve them in turn."""
    sites = (
        [periods] if isinstance(periods, Scenario) else checks.listed("periods", periods, "sites")
    )
    for site in sites:
        checks.instance(site, Scenario)
    shared = [(s.station, s.noise_power_dbm, s.polarisation, s.link, s.departures) for s in sites]
    if not shared or any(each != shared[0] for each in shared):
        raise ValueError(
            "give one or more periods with the same station, noise and polarisation, and the same "
            "link and fading"
        )
    # Own patterns may compare equal although their settings differ.
    patterns = [site.station.pattern for site in sites]
    if is_own(patterns[0]) and any(each is not patterns[0] for each in patterns):
        raise ValueError("give all the periods the very same object as their own pattern")
    if len(set(senders := [site.senders for site in sites])) != 1:
        raise ValueError(
            f"the periods have {senders} users sending at once; give them all the same "
            "active_users, and at least that many users"
        )
    return sites


def quick_design(
    periods: Scenario | Sequence[Scenario], seed: int = 0, steps: int = LATER.steps
) -> Design:
    """A buildable design from one glide, which starts at a shaken wall.

    Args:
        periods: A site; or several, which one design must serve in turn and for equal times.
        seed: Fixes the shake and the training draws.
        steps: Of the glide.
    """
    sites = checked_periods(periods)
    everyone = [user for site in sites for user in site.users]
    whole = replace(sites[0], users=everyone, active_users=sites[0].senders)
    plan, rng = replace(LATER, steps=checks.count("steps", steps)), stream(seed, Purpose.TRAINING)
    ring = ring_facing(mean_direction(whole.paths), whole.station)
    rotations = turned(ring.rotations, WALL_SHAKE * rng.standard_normal(ring.positions.shape))
    sizes = [len(site.users) for site in sites]
    source = batches_in_turn(whole, sizes, plan.draws, rng) if len(sites) > 1 else None
    end = glide(whole, ring.positions, rotations, plan, rng, source)[-1]
    if (design := nearest_buildable(Design(*end), whole.station)) is None:
        raise ValueError("the glide's rotations do not fit the cube; use optimize instead")
    return design
