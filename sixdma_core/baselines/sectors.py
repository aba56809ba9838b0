"""FPA: three fixed, untilted sectors that share the station's antennas between them."""

from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np

from sixdma_core.arrays import Complex, Real
from sixdma_core.channel import steering_vectors
from sixdma_core.geometry import rotation_matrices
from sixdma_core.rates import bits, sinr_batches
from sixdma_core.scenario import Scenario
from sixdma_core.station import Station, antenna_grid

ROTATIONS = rotation_matrices(np.radians([[0, 0, 0], [0, 0, 120], [0, 0, 240]]))
#: The paper's 0.5 m at its wavelength.
PANEL_WAVELENGTHS = 4


@dataclass(frozen=True, eq=False)
class Sectors:
    """Three square panels facing 0°, 120° and 240°.

    Attributes:
        edge: Of a panel, in metres.
        centres: (3, 3) in metres.
        layout: (3, n, 2) the fixed antennas' y and z on each panel, in metres.
    """

    edge: float
    centres: Real
    layout: Real


def three_sectors(station: Station) -> Sectors:
    """A third of the station's antennas, rounded up, on each sector in a grid at λ/2.

    For 32 antennas that is the paper's 11: three rows of four, less one corner.
    """
    each = ceil(station.surfaces * len(station.local_antennas) / 3)
    columns = ceil(sqrt(each))
    grid = antenna_grid(ceil(each / columns), columns, station.wavelength_m / 2)[:each, 1:]
    edge = max(PANEL_WAVELENGTHS, columns) * station.wavelength_m
    # The panels stand edge to edge, as a triangular prism.
    radius = edge / sqrt(12)
    return Sectors(edge, radius * ROTATIONS[:, :, 0], np.array(3 * [grid]))


def centre_responses(scenario: Scenario, sectors: Sectors) -> Complex:
    """(3, P) what an antenna at each panel's centre hears of each path, times √SNR."""
    station, paths = scenario.station, scenario.paths
    amplitudes = station.pattern.amplitude(paths.directions @ ROTATIONS) * np.sqrt(paths.snrs)
    return amplitudes * steering_vectors(station, sectors.centres, paths.directions)


def sector_matrix(scenario: Scenario, sectors: Sectors, layout: Real) -> Complex:
    """The path matrix (3n, P) of antennas at `layout` (3, n, 2) on the panels."""
    offsets = layout @ ROTATIONS[:, :, 1:].swapaxes(1, 2)
    phases = steering_vectors(scenario.station, offsets, scenario.paths.directions)
    return (centre_responses(scenario, sectors)[:, None] * phases).reshape(-1, phases.shape[-1])


def fpa_rate_samples(scenario: Scenario, draws: int, rng: np.random.Generator) -> Real:
    """(draws, K) rates of the fixed sectors, in bit/s/Hz."""
    sectors = three_sectors(scenario.station)
    matrix = sector_matrix(scenario, sectors, sectors.layout)
    return bits(np.concatenate(list(sinr_batches(matrix, scenario.paths, draws, rng))))
