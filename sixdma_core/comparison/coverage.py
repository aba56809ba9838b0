"""Where a station is deaf. A design for today's users may not hear tomorrow's."""

from dataclasses import replace

import numpy as np

from sixdma_core.baselines.sectors import fixed_sectors
from sixdma_core.channel.responses import design_matrix
from sixdma_core.channel.scenario import Scenario, User
from sixdma_core.surfaces.geometry import Design, direction

AZIMUTHS, UNHEARD_DB = 360, 10


def unheard_share(scenario: Scenario, design: Design) -> float:
    """The share of the horizon heard over 10 dB worse than the fixed sectors' worst azimuth.

    What is heard is the power of one level path, summed over the radios.
    """
    level = direction(2 * np.pi * (np.arange(AZIMUTHS) + 0.5) / AZIMUTHS, 0)
    probe = User("horizon", level, np.ones(AZIMUTHS), scenario.noise_power_dbm)
    horizon = replace(scenario, users=[probe], active_users=None)
    ours, sectors = (
        (abs(design_matrix(horizon, each)) ** 2).sum(axis=0).reshape(AZIMUTHS, -1).sum(axis=1)
        for each in (design, fixed_sectors(scenario))
    )
    return float(np.mean(ours < sectors.min() * 10 ** (-UNHEARD_DB / 10)))
