"""What the workbench does, without its widgets: moves, the paper's stages, undo and the scores."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sixdma_core.channel.crowd import sample_of, turns_each
from sixdma_core.channel.scenario import Scenario
from sixdma_core.placement.constraints import DoesNotFitError, Fault, faults
from sixdma_core.rates.ergodic import check_peak_precision, rate_samples
from sixdma_core.rates.jensen import jensen_rates
from sixdma_core.rotation.ascent import SpherePoint, ascend, on_sphere, search_rotations
from sixdma_core.sequential import MEAN_USERS, place_rotations
from sixdma_core.support.arrays import Real
from sixdma_core.support.running import one_thread
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import (
    Design,
    euler_angles,
    rotation_matrices,
)

#: A move is scored on this many draws, and on at most this many users of a crowd.
DRAWS, MOST_USERS = 2000, 600


@dataclass(frozen=True, eq=False)
class Step:
    """A design on the bench, and how it got there.

    Attributes:
        angles: (B, 3) its roll, downtilt and azimuth in radians, as they were set. At a downtilt of
            90° they cannot be read back from the matrix.
    """

    site: Scenario
    design: Design
    angles: Real
    account: str

    @cached_property
    def ergodic(self) -> Real:
        """(K,) in bit/s/Hz. A hand is an optimiser too, so it never sees the draws of `compare`."""
        turns, draws = turns_each(self.site, DRAWS), stream(0, Purpose.SELECTION)
        with one_thread():
            return rate_samples(self.site, self.design, turns, draws).mean(axis=0)

    @cached_property
    def jensen(self) -> Real:
        """(K,) in bit/s/Hz. They are the uplink's on any link, as the paper's search sees them."""
        # A copy would gather all its paths again, at every move.
        uplink = self.site if self.site.link == "uplink" else self.site.with_link("uplink")
        with one_thread():
            return jensen_rates(uplink, self.design)

    @cached_property
    def faults(self) -> list[Fault]:
        return faults(self.design, self.site.station)


class Posing:
    """A design under the reader's hand. Whatever raises leaves it as it was."""

    def __init__(self, site: Scenario, design: Design) -> None:
        check_peak_precision(site)
        self.site = sample_of(site, MOST_USERS, 0) if site.is_crowd else site
        self._searched = sample_of(site, MEAN_USERS, 0) if site.is_crowd else site
        self.steps = [Step(self.site, design, euler_angles(design.rotations), "")]
        #: The surface and the coordinate of the last move, and the step that it made.
        self._drag: tuple[int, int, Step] | None = None

    @property
    def now(self) -> Step:
        return self.steps[-1]

    def move(self, surface: int, coordinate: int, value: float) -> None:
        """Set x, y or z in metres (0 to 2), or roll, downtilt or azimuth in radians (3 to 5).

        Moves of one coordinate in a row are one step, so that one undo takes back a whole drag.
        """
        pose = np.hstack([self.now.design.positions, self.now.angles])
        pose[surface, coordinate] = value
        rotations = self.now.design.rotations.copy()
        if coordinate >= 3:
            rotations[surface] = rotation_matrices(pose[surface, 3:])
        design = Design(pose[:, :3], rotations)
        if self._drag == (surface, coordinate, self.now):
            self.steps.pop()
        self.steps.append(Step(self.site, design, pose[:, 3:], f"You moved surface {surface}."))
        self._drag = surface, coordinate, self.now

    def _onto_sphere(self, angles: Real, account: str) -> None:
        design = on_sphere(rotation_matrices(angles), self.site.station)
        account += " The surfaces stand on the search's sphere, which ignores the rules."
        if len(self._searched.users) < len(self.site.users):
            account += f" It saw {len(self._searched.users)} users of the crowd; optimize() tries"
            account += " more samples, and may do better."
        self.steps.append(Step(self.site, design, euler_angles(design.rotations), account))

    def greedy_start(self) -> None:
        """Replace every rotation by the greedy search's, Eq. (4.5)."""
        with one_thread():
            angles = search_rotations(self._searched, steps=0).angles[0]
        self._onto_sphere(angles, "The greedy search chose new rotations.")

    def climb(self) -> None:
        """The paper's ascent, from the present rotations."""
        with one_thread():
            angles = ascend(SpherePoint(self._searched, self.now.angles))[0]
        self._onto_sphere(angles[-1], f"The climb took {len(angles) - 1} of its 20 steps.")

    def place(self) -> None:
        """The paper's positions for the present rotations."""
        try:
            design, used = place_rotations(self.now.design.rotations, self.site.station, 0)
        except DoesNotFitError as error:
            raise ValueError(
                f"These rotations need a cube of {error.needed_edge_m:.3g} m, even when packed "
                f"tightly, and this one has {self.site.station.region_edge_m:.3g} m."
            ) from None
        account = "CER placement kept the rotations, and chose new positions."
        if used != "cer":
            account = "CER's layout overflowed the cube, so a linear programme chose the positions."
        self.steps.append(Step(self.site, design, self.now.angles, account))

    def undo(self) -> None:
        if len(self.steps) == 1:
            raise ValueError("There is nothing to undo.")
        self.steps.pop()
        self._drag = None
