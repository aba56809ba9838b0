"""Where a station is deaf. A design for today's users may not hear tomorrow's."""

from dataclasses import replace

import numpy as np

from sixdma_core.baselines.sectors import fixed_sectors
from sixdma_core.channel.responses import design_matrix
from sixdma_core.channel.scenario import Scenario, User
from sixdma_core.surfaces.antenna import ElementPattern, peak_gain
from sixdma_core.surfaces.geometry import Design, direction

AZIMUTHS, UNHEARD_DB = 360, 10


def unheard_share(scenario: Scenario, design: Design) -> float:
    """The share of the horizon with a gain more than 10 dB below fixed sectors' weakest there.

    The gain is the power of one level path, summed over the radios. The sectors have the site's
    peak gain, but always the standard beam: with a narrow one, their own gaps would hide any other.
    """
    level = direction(2 * np.pi * (np.arange(AZIMUTHS) + 0.5) / AZIMUTHS, 0)
    probe = User("horizon", level, np.ones(AZIMUTHS), scenario.noise_power_dbm)
    horizon = replace(scenario, users=[probe], active_users=None)
    standard = horizon.with_station(pattern=ElementPattern(peak_gain_dbi=0))
    ours, sectors = (
        (abs(design_matrix(*each)) ** 2).sum(axis=0).reshape(AZIMUTHS, -1).sum(axis=1)
        for each in ((horizon, design), (standard, fixed_sectors(standard)))
    )
    least = sectors.min() * peak_gain(scenario.station.pattern) * 10 ** (-UNHEARD_DB / 10)
    return float(np.mean(ours < least))
