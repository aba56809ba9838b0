"""Sectors, surfaces and single antennas in one form, so that the same code can score them all."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from sixdma_core.baselines.sectors import Sectors, three_sectors
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.geometry import to_global

#: A rule of placement may be missed by 6 nm at 2.4 GHz, so a stored pose needs this many decimals.
DECIMALS = 11


@dataclass(frozen=True, eq=False)
class Mount:
    """A station's upright antennas, on surfaces or panels.

    Attributes:
        design: The poses.
        station: The hardware that they were found for.
        sectors: If the poses are those of three sectors' panels.
    """

    design: sx.Design
    station: sx.Station
    sectors: Sectors | None = None

    @classmethod
    def of(cls, found: sx.Design | Sectors, site: sx.Scenario) -> Self:
        """For the site's own station, or for its antennas mounted singly."""
        if isinstance(found, Sectors):
            return cls(sx.Design(found.centres, found.rotations), site.station, found)
        whole = len(found.positions) == site.station.surfaces
        return cls(found, (site if whole else site.with_split_surfaces()).station)

    @classmethod
    def from_record(cls, record: dict[str, Any], site: sx.Scenario) -> Self:
        """The inverse of `record`."""
        if "sectors" in record:
            return cls.of(three_sectors(site.station, **record["sectors"]), site)
        rotations = Rotation.from_rotvec(record["rotation_vectors"]).as_matrix()
        return cls.of(sx.Design(record["positions_m"], rotations), site)

    def record(self) -> dict[str, Any]:
        """What JSON has to hold of it."""
        if self.sectors is not None:
            settings = ("azimuth_deg", "tilt_deg", "spread")
            return {"sectors": {name: getattr(self.sectors, name) for name in settings}}
        turns = Rotation.from_matrix(self.design.rotations.copy()).as_rotvec()
        return {
            "positions_m": self.design.positions.round(DECIMALS).tolist(),
            "rotation_vectors": turns.round(DECIMALS).tolist(),
        }

    @property
    def local_antennas(self) -> Real:
        """(N, 3) in a surface's own frame, or the first panel's."""
        if self.sectors is None:
            return self.station.local_antennas
        return np.pad(self.sectors.layout[0], ((0, 0), (1, 0)))

    @property
    def antennas(self) -> sx.Design:
        """The pose of each of the M antennas."""
        local, design = self.local_antennas, self.design
        if self.sectors is None:
            places = to_global(local, design.positions, design.rotations)
        else:
            # Tailored panels each have their own layout.
            across = self.sectors.layout @ design.rotations[:, :, 1:].swapaxes(1, 2)
            places = design.positions[:, None] + across
        return sx.Design(places.reshape(-1, 3), np.repeat(design.rotations, len(local), axis=0))

    def rate(self, site: sx.Scenario, draws: int) -> float:
        """The geometric-mean rate in our model, for the site's users and polarisation."""
        antennas = self.antennas
        single = site.with_station(surfaces=len(antennas.positions), antennas=(1, 1))
        return sx.geometric_mean(sx.ergodic_rates(single, antennas, draws))
