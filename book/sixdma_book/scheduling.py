"""The scheduler's simple rival, which chooses nobody."""

from dataclasses import replace

import numpy as np

import sixdma_core as sx
from sixdma_core.support.arrays import Real

from .days import SCORING_DRAWS


def unscheduled_rates(crowd: sx.Scenario, design: sx.Design, waiting: int) -> Real:
    """Like `sx.scheduled_rates`, if all who wait send at once, with the same energy as before."""
    waiting = min(waiting, len(crowd.users))
    times = waiting / crowd.senders
    users = [
        replace(user, transmit_power_dbm=user.transmit_power_dbm - 10 * np.log10(times))
        for user in crowd.users
    ]
    return times * sx.ergodic_rates(
        replace(crowd, users=users, active_users=waiting), design, SCORING_DRAWS
    )
