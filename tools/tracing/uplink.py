"""A bundled crowd's users, sending in the Sionna scene that their paths came from.

The users are the sources of the rays. So one search serves every surface of a design, and a path
that it misses is missed for all. With a search from each surface, a miss would pass for a shadow.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import sionna.rt as rt
from sionna.rt.path_solvers.sb_candidate_generator import SBCandidateGenerator

import sixdma_core as sx
from sixdma_core.io.traces import LIGHT_M_PER_S
from sixdma_core.support.arrays import Complex, Real
from sixdma_core.surfaces.elements import hardware_of
from sixdma_core.surfaces.geometry import direction
from sixdma_core.surfaces.hardware import on_each_mount

from .ladder import OFFSETS_HZ, Arrivals

USER_HEIGHT_M = 1.5
#: The propagation of the bundled tables.
PHYSICS = {"max_depth": 4, "diffraction": True, "refraction": False}
#: A batch of users holds at most this many candidate paths, which bounds the memory.
CANDIDATES, BATCH = 1_000_000, 12
# A user's candidates for all devices share a table that weeds out repeats. Those that collide in it
# are lost to one device alone, so it must be far larger than their number.
SBCandidateGenerator.MIN_SPEC_COUNT_SIZE = 8_000_000


class Search(NamedTuple):
    """The rays from each user. Their count sets their directions, and the seed how they bend."""

    rays: int
    seed: int


@dataclass(frozen=True, eq=False)
class Heard:
    """What the devices of a placed design receive.

    Attributes:
        channels: (F, M, K) at each of `OFFSETS_HZ`.
        gains: (B, K) the total power gain of the paths to each device's first antenna.
    """

    channels: Complex
    gains: Real


class Uplink:
    """A scene with upright, isotropic users, whose `position_m` count from `mast_m` (3,)."""

    def __init__(self, scene: str, mast_m: Real, site: sx.Scenario) -> None:
        self.scene, self.mast_m, self.site = rt.load_scene(getattr(rt.scene, scene)), mast_m, site
        self.scene.frequency = LIGHT_M_PER_S / site.station.wavelength_m
        self.scene.tx_array = self._isotropic("V")
        self._solver = rt.PathSolver()

    @staticmethod
    def _isotropic(polarisation: str) -> Any:
        return rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization=polarisation)

    def _clear(self, devices: dict[str, Any]) -> None:
        for name in list(devices):
            self.scene.remove(name)

    def _batches(self, search: Search) -> Iterator[Any]:
        """Sionna's `Paths` for each batch of users."""
        for first in range(0, len(self.site.users), BATCH):
            self._clear(self.scene.transmitters)
            for user in self.site.users[first : first + BATCH]:
                place = np.append(self.mast_m[:2] + user.position_m, USER_HEIGHT_M)
                self.scene.add(rt.Transmitter(f"user-{user.name}", position=place.tolist()))
            yield self._solver(
                self.scene,
                samples_per_src=search.rays,
                max_num_paths_per_src=CANDIDATES // BATCH,
                seed=search.seed,
                **PHYSICS,
            )

    def at_centre(self, search: Search) -> list[Arrivals]:
        """Each user's paths to the centre of the cube."""
        self._clear(self.scene.receivers)
        self.scene.rx_array = self._isotropic("VH")
        self.scene.add(rt.Receiver("centre", position=self.mast_m.tolist()))
        found = []
        for paths in self._batches(search):
            taps, delays = paths.cir(normalize_delays=False, out_type="numpy")
            directions = direction(np.array(paths.phi_r), np.pi / 2 - np.array(paths.theta_r))
            for k in range(taps.shape[2]):
                fields = taps[0, :, k, 0, :, 0].T.astype(complex)
                real = fields[:, 0] != 0
                unit = directions[0, k, real].astype(float)
                unit /= np.linalg.norm(unit, axis=1, keepdims=True)
                found.append(Arrivals(unit, fields[real], delays[0, k, real].astype(float)))
        return found

    def placed(self, designs: Sequence[sx.Design], search: Search) -> list[Heard]:
        """With a device for each mount. All must have the same antennas on them, a radio to each.

        Devices cast no shadows, so the designs can share one trace.
        """
        self._clear(self.scene.receivers)
        first = hardware_of(designs[0], self.site.station)
        layout, positions = first.places_m[first.mounts == 0], [d.positions for d in designs]
        layouts = np.tile(layout, (sum(map(len, positions)), 1, 1))
        together = sx.Design(
            np.concatenate(positions),
            np.concatenate([each.rotations for each in designs]),
            on_each_mount(first.sizes_m[0], layouts),
        )
        placed = sx.place_in_sionna(
            self.scene, together, self.site.station, centre_m=self.mast_m, station_is="receiver"
        )
        channels, gains = [], []
        for paths in self._batches(search):
            taps, delays = paths.cir(normalize_delays=False, out_type="numpy")
            taps = taps[:, :, :, 0, :, 0].swapaxes(1, 2)  # (B, K, N, L)
            response = [
                each @ np.exp(-2j * np.pi * late[..., None].astype(float) * OFFSETS_HZ)
                for each, late in zip(taps, delays, strict=True)
            ]
            channels.append(placed.channels(np.array(response).swapaxes(1, 2)[:, :, :, None]))
            gains.append((abs(taps[:, :, 0]) ** 2).sum(axis=-1, dtype=float))
        ends = np.cumsum([len(each.positions) for each in designs])[:-1]
        each_channels = np.split(np.concatenate(channels, -1), ends * len(placed.ports), axis=1)
        return list(map(Heard, each_channels, np.split(np.concatenate(gains, -1), ends)))
