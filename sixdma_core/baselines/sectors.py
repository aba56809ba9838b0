"""FPA: three fixed sectors that share the station's antennas between them."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, sqrt

import numpy as np

from sixdma_core.channel.responses import steering_vectors
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.ergodic import matrix_samples
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real
from sixdma_core.surfaces.geometry import rotation_matrices
from sixdma_core.surfaces.polarisation import Coupling
from sixdma_core.surfaces.station import Station, antenna_grid

#: The paper's 0.5 m at its wavelength.
PANEL_WAVELENGTHS = 4


@dataclass(frozen=True, eq=False)
class Sectors:
    """Three square panels on a mast, 120° apart.

    Attributes:
        edge: Of a panel, in metres.
        layout: (3, n, 2) the fixed antennas' y and z on each panel, in metres.
        azimuth_deg: Where the first panel faces.
        tilt_deg: The downtilt of all three.
        spread: Whether the antennas reach across the panel, or stand λ/2 apart.
    """

    edge: float
    layout: Real
    azimuth_deg: float
    tilt_deg: float
    spread: bool

    @cached_property
    def rotations(self) -> Real:
        """(3, 3, 3) of the panels."""
        angles = [[0, self.tilt_deg, self.azimuth_deg + turn] for turn in (0, 120, 240)]
        return rotation_matrices(np.radians(angles))

    @cached_property
    def centres(self) -> Real:
        """(3, 3) in metres. The panels form a triangular prism; tilted, their corners touch."""
        tilt = np.radians(self.tilt_deg)
        radius = self.edge / sqrt(12) + self.edge / 2 * abs(np.sin(tilt))
        return radius * self.rotations[:, :, 0] * [1, 1, 0] / np.cos(tilt)


def three_sectors(
    station: Station, azimuth_deg: float = 0, tilt_deg: float = 0, spread: bool = False
) -> Sectors:
    """A third of the station's antennas, rounded up, on each sector in a grid at λ/2.

    For 32 antennas that is the paper's 11: three rows of four, less one corner. `spread` stretches
    the grid to λ/4 from the panel's edges.
    """
    each = ceil(station.surfaces * len(station.local_antennas) / 3)
    columns = ceil(sqrt(each))
    grid = antenna_grid(ceil(each / columns), columns, station.wavelength_m / 2)[:, 1:]
    edge = max(PANEL_WAVELENGTHS, columns) * station.wavelength_m
    if spread:
        grid *= (edge / 2 - station.wavelength_m / 4) / np.maximum(grid.max(axis=0), 1e-3 * edge)
    return Sectors(edge, np.array(3 * [grid[:each]]), azimuth_deg, tilt_deg, spread)


def centre_responses(scenario: Scenario, sectors: Sectors) -> Complex:
    """(3, P) what an antenna at each panel's centre hears of each path, times √SNR."""
    station, paths = scenario.station, scenario.paths
    gains = station.pattern.amplitude(paths.directions @ sectors.rotations) * np.sqrt(paths.snrs)
    return gains * steering_vectors(station, sectors.centres, paths.directions)


def field_shares(station: Station, sectors: Sectors, directions: Real, fields: Real) -> Real:
    """(3, n, P) the share that each antenna hears of the waves with these `fields` (P, 3).

    A panel's antennas take the station's slants in turn, starting again when those run out.
    """
    slants_deg = np.resize(station.slants_deg, sectors.layout.shape[1])
    return Coupling(slants_deg, sectors.rotations, directions, fields).shares


def sector_matrix(scenario: Scenario, sectors: Sectors, layout: Real) -> Complex:
    """The path matrix (3n, P) of antennas at `layout` (3, n, 2) on the panels."""
    station, paths = scenario.station, scenario.paths
    checks.memory("the sectors' steering matrix", 2 * layout.size * len(paths.snrs))
    offsets = layout @ sectors.rotations[:, :, 1:].swapaxes(1, 2)
    phases = steering_vectors(station, offsets, paths.directions)
    if paths.fields is not None:
        phases *= field_shares(station, sectors, paths.directions, paths.fields)
    return (centre_responses(scenario, sectors)[:, None] * phases).reshape(-1, phases.shape[-1])


def sector_samples(
    scenario: Scenario, sectors: Sectors, turns: int, rng: np.random.Generator
) -> Real:
    """(turns, users) rates of these sectors, in bit/s/Hz."""
    return matrix_samples(scenario, sector_matrix(scenario, sectors, sectors.layout), turns, rng)


def fpa_rate_samples(scenario: Scenario, draws: int, rng: np.random.Generator) -> Real:
    """`sector_samples` of the paper's fixed sectors."""
    return sector_samples(scenario, three_sectors(scenario.station), draws, rng)
