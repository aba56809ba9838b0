"""A proportional-fair scheduler, which picks each slot's senders from a queue (chapter 12)."""

import numpy as np

from sixdma_core.channel.responses import design_matrix, draw_fading, sum_paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.ergodic import check_peak_precision
from sixdma_core.rates.links import link_of
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import Design

#: How often a user would send, on average, if nobody chose.
TURNS = 64


def fair_choice(channels: Complex, had: Real, senders: int) -> list[int]:
    """The senders among channels (M, users), each adding the most rate for what it has `had`."""
    chosen: list[int] = []
    filters = channels.copy()
    for _ in range(senders):
        sinrs = np.sum(channels.conj() * filters, axis=0).real
        worth = np.log2(1 + sinrs) / had
        worth[chosen] = -1
        chosen.append(k := int(worth.argmax()))
        filters -= np.outer(filters[:, k], channels[:, k].conj() @ filters) / (1 + sinrs[k])
    return chosen


def scheduled_rates(scenario: Scenario, design: Design, waiting: int, seed: int = 0) -> Real:
    """Each user's rate, (K,) in bit/s/Hz, if a proportional-fair scheduler picks a crowd's senders.

    In each slot, `waiting` random users have data, or all of them if they are fewer, and the
    station knows their channels. It fills its `active_users` places one at a time, each with the
    user whose uplink rate would be highest for what that user has had so far. The chosen get the
    rates of the site's link. A user's total is counted per turn that it would have had by lot. So
    with as many waiting as may send, these are the `ergodic_rates`.
    """
    matrix, rng = design_matrix(scenario, design), stream(seed, Purpose.SCORING)
    users, senders, paths = len(scenario.users), scenario.senders, scenario.paths
    waiting, link = min(checks.count("waiting", waiting, least=senders), users), link_of(scenario)
    check_peak_precision(scenario)
    total, waits = np.zeros(users), np.zeros(users)
    while waits.sum() < TURNS * users * waiting / senders:
        channels = sum_paths(matrix, paths, draw_fading(paths, 1, rng))[0]
        for queue in rng.permutation(users)[: users // waiting * waiting].reshape(-1, waiting):
            waits[queue] += 1
            # A user who has had nothing yet comes first.
            had = total[queue] / waits[queue] + 1e-9
            sending = queue[fair_choice(channels[:, queue], had, senders)]
            total[sending] += link.rates(channels[:, sending], paths.user_powers_dbm[sending])
    return total / waits * waiting / senders
