"""The book's assumptions, lifted one at a time from a trace at the cube's centre.

Phases here have Sionna's sign, which is the opposite of the book's.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

import sixdma_core as sx
from sixdma_core.channel.crowd import deal
from sixdma_core.io.traces import LIGHT_M_PER_S
from sixdma_core.rates.mmse import bits, mmse_sinr
from sixdma_core.support.arrays import Complex, Real
from sixdma_core.surfaces.polarisation import Coupling, field_axes

RUNGS = (
    "The paper's model",
    "Every path",
    "Steady amplitudes",
    "Curved waves",
    "Polarisation",
    "Traced phases",
)
STRONGEST, BAND_HZ = 8, 20e6
#: A rung has this many draws or frequencies, and each of those serves so many rounds of senders.
DRAWS, ROUNDS = 128, 4
OFFSETS_HZ = np.linspace(-BAND_HZ / 2, BAND_HZ / 2, DRAWS)


class Arrivals(NamedTuple):
    """One user's L paths.

    Attributes:
        directions: (L, 3) where they come from.
        fields: (L, 2) their vertical and horizontal amplitudes at the carrier.
        delays_s: (L,).
    """

    directions: Real
    fields: Complex
    delays_s: Real

    @property
    def gains(self) -> Real:
        """(L,) to an upright antenna, as the bundled tables have them."""
        return abs(self.fields[:, 0]) ** 2


def _rungs(
    paths: Arrivals, antennas: sx.Design, station: sx.Station, rng: np.random.Generator
) -> Iterator[Complex]:
    """One user's channels (M, DRAWS) on each of the `RUNGS`."""
    directions, places, turns = paths.directions, antennas.positions, antennas.rotations
    pattern = station.pattern.amplitude(directions @ turns)
    flat = pattern * np.exp(1j * station.wavenumber * places @ directions.T)
    amplitudes, shape = np.sqrt(paths.gains), (len(directions), DRAWS)
    phases = np.exp(2j * np.pi * rng.random(shape))
    fading = np.sqrt(rng.exponential(size=shape)) * phases
    kept = np.argsort(-amplitudes)[:STRONGEST]
    yield (flat * amplitudes)[:, kept] @ fading[kept]
    yield flat * amplitudes @ fading
    yield flat * amplitudes @ phases

    # A reflected wave spreads from the user's image, which is as far away as the path is long.
    lengths = LIGHT_M_PER_S * paths.delays_s
    nearer = lengths - np.linalg.norm(lengths[:, None] * directions - places[:, None], axis=-1)
    curved = pattern * np.exp(1j * station.wavenumber * nearer)
    yield curved * amplitudes @ phases

    axes = field_axes(directions)
    shares = [Coupling([0], turns, directions, axes[:, i]).shares[:, 0] for i in (0, 1)]
    heard = curved * (shares[0] * paths.fields[:, 0] + shares[1] * paths.fields[:, 1])
    yield heard * np.exp(-1j * np.angle(paths.fields[:, 0])) @ phases
    yield heard @ np.exp(-2j * np.pi * np.outer(paths.delays_s, OFFSETS_HZ))


def rate(channels: Complex, site: sx.Scenario) -> float:
    """The geometric-mean rate of channels (DRAWS, M, K). All get the same sets of senders."""
    powers_dbm = np.array([user.transmit_power_dbm for user in site.users])
    scaled = channels * 10 ** ((powers_dbm - site.noise_power_dbm) / 20)
    users, rng = len(site.users), np.random.default_rng(0)
    totals = np.zeros(users)
    for draw in scaled:
        sets = np.array([deal(users, site.senders, rng) for _ in range(ROUNDS)])
        rates = bits(mmse_sinr(draw.T[sets].swapaxes(-1, -2)))
        dealt = (each.reshape(ROUNDS, -1)[:, :users] for each in (sets, rates))
        np.add.at(totals, *dealt)
    return sx.geometric_mean(totals / (len(scaled) * ROUNDS))


def rates(trace: Sequence[Arrivals], antennas: sx.Design, site: sx.Scenario) -> list[float]:
    """The `rate` on each of the `RUNGS`, for upright antennas with these poses."""
    rng = np.random.default_rng(0)
    channels = np.array([list(_rungs(paths, antennas, site.station, rng)) for paths in trace])
    return [rate(each, site) for each in channels.transpose(1, 3, 2, 0)]
