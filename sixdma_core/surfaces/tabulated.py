"""An antenna pattern that is a table of gains, as a file gives it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator

from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.antenna import MOST_GAIN_DBI, ElementPattern
from sixdma_core.surfaces.geometry import direction_angles

TABLE_KEYS = "file_name", "azimuths_deg", "elevations_deg", "gains_dbi"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TabulatedPattern(ElementPattern):
    """Gains on a grid of directions in the surface's own frame, interpolated linearly in dB.

    Attributes:
        file_name: Where it came from.
        azimuths_deg: (A,) rising, within one turn, from +x toward +y.
        elevations_deg: (E,) rising. Beyond the ends, their gains hold.
        gains_dbi: (A, E).
    """

    file_name: str
    azimuths_deg: Real
    elevations_deg: Real
    gains_dbi: Real
    peak_gain_dbi: float = field(init=False)

    def __post_init__(self) -> None:
        for name in TABLE_KEYS[1:3]:
            angles = checks.array(name, getattr(self, name), (None,))
            if len(angles) < 2 or np.diff(angles).min() <= 0 or np.ptp(angles) >= 360:
                raise ValueError(f"{name} must be two or more rising angles within one turn")
            checks.settle(self, **{name: angles})
        shape = len(self.azimuths_deg), len(self.elevations_deg)
        gains = checks.array("gains_dbi", self.gains_dbi, shape)
        if (peak := float(gains.max())) > MOST_GAIN_DBI:
            raise ValueError(f"its gain reaches {peak:g}; give dBi, of at most {MOST_GAIN_DBI}")
        checks.settle(self, gains_dbi=gains, peak_gain_dbi=peak, file_name=str(self.file_name))

    def __repr__(self) -> str:
        return f"<Pattern from {self.file_name!r}: {self.peak_gain_dbi:.4g} dBi at its peak>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TabulatedPattern) and all(
            np.array_equal(getattr(self, key), getattr(other, key)) for key in TABLE_KEYS[1:]
        )

    def __hash__(self) -> int:
        return hash(self.peak_gain_dbi)

    @cached_property
    def _between(self) -> RegularGridInterpolator:
        closed = np.append(self.azimuths_deg, self.azimuths_deg[0] + 360)
        gains = np.vstack([self.gains_dbi, self.gains_dbi[:1]])
        return RegularGridInterpolator(
            (closed, self.elevations_deg.copy()), gains, "linear", False, None
        )

    def gain_dbi(self, local_directions: ArrayLike) -> Real:
        toward = checks.vectors("local_directions", local_directions)
        azimuth, elevation = np.degrees(direction_angles(toward))
        azimuth = (azimuth - self.azimuths_deg[0]) % 360 + self.azimuths_deg[0]
        return self._between((azimuth, elevation.clip(*self.elevations_deg[[0, -1]])))
