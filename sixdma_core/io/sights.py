"""Users' strongest paths set against their places, and which reading makes the two agree.

A point on the map is the complex number x + jy, so a turn is a product and a mirror a conjugate.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sixdma_core.io.path_table import UserRows
from sixdma_core.io.traces import FREE_SPACE_DB, oxygen_db
from sixdma_core.support.arrays import Complex, Real

Mask = NDArray[np.bool_]

#: A path this close to a user's strongest could be its line of sight too: half the power.
RIVAL_SHARE = 0.5
#: The angle within which a user is met: by a line of sight, by one if the place is only roughly
#: known, and by a spread of paths.
SHARP_DEG, ROUGH_DEG, LOOSE_DEG = 1.0, 5.0, 15.0
#: Neighbours share their reflectors, so all users within such a sector count as one witness.
SECTOR_DEG = 10
#: Paths with the gain of free space have no reflector, so narrower sectors do for them.
FREE_SECTOR_DEG = 3
#: The witnesses that rule out chance, if paths meet their users sharply or loosely.
SHARP_SECTORS, LOOSE_SECTORS = 3, 6
#: A line of sight may lose this much to rain, leaves or cables. So may a reflection, so it takes
#: this many such users to prove anything.
FAINT_DB, FAINT_USERS = 6, 3
#: A reading must win more than this many users for each one that it loses.
MAJORITY = 3
#: A place may be this far out, as on a coarse grid or from a satellite fix.
ROUGH_M = 5.0
#: How many users in turn are tried as a line of sight that the others might agree with.
CANDIDATES = 64


class Reading(NamedTuple):
    """A way to read azimuths: the true one is `turn_deg` plus, or if `mirrored` minus, each."""

    turn_deg: float
    mirrored: bool

    def of(self, headings: Complex) -> Complex:
        turn = np.exp(1j * np.radians(self.turn_deg))
        return turn * (headings.conj() if self.mirrored else headings)


class _Trial(NamedTuple):
    """A standard of proof. A reading can win users of the `pool`, and lose those of the `jury`."""

    pool: Mask
    jury: Mask
    within_deg: float
    least_sectors: int
    least_users: float = 1


def _rounding_m(places: Real) -> float:
    """How far rounding may have moved the `places` (K, 2), to judge by their digits."""
    for step in (1, 0.5, 0.1, 0.01):
        if np.allclose(places / step, np.round(places / step), rtol=0, atol=1e-6):
            return step / np.sqrt(2)
    return 0.001


def _sectors(points: Complex, width_deg: int = SECTOR_DEG) -> int:
    return len(np.unique(np.round(np.angle(points, deg=True) / width_deg) % (360 // width_deg)))


def _few(indices: NDArray[np.intp]) -> NDArray[np.intp]:
    return indices[:: len(indices) // CANDIDATES + 1]


class Sights:
    """Of K users who have places, with the station at `origin` on their map.

    Attributes:
        places: (K,) from the station, in metres.
        excess_db: (K,) how far the strongest path surely passes free space.
        lifted: Whether most of those that reach free space pass it. A wrong scale lifts every line
            of sight, while rough places or merged rays lift a few.
    """

    def __init__(self, users: Sequence[UserRows], wavelength_m: float, origin: complex = 0) -> None:
        places = np.array([user.position_m for user in users])
        self.places, self._slack_m = places @ [1, 1j] - origin, _rounding_m(places)
        counts = [len(user.gains) for user in users]
        owners = np.repeat(np.arange(len(users)), counts)
        gains = np.concatenate([user.gains for user in users])
        flat = np.concatenate([user.directions for user in users]) @ [1, 1j, 0]
        best = np.lexsort((gains, owners))[np.cumsum(counts) - 1]
        self._headings, self._owners = flat[best], owners
        self._rivals = gains >= RIVAL_SHARE * gains[best][owners]

        ground_m, level = np.abs(self.places), np.abs(self._headings)
        # Under the mast, rounding leaves a user no bearing.
        self._has_bearing = (ground_m > 5 * self._slack_m) & (level > 0.01)
        self._blur_deg = np.degrees(self._slack_m / np.maximum(ground_m, self._slack_m))
        miss_deg = np.abs(np.angle(flat * self.places[owners].conj(), deg=True))
        self._miss_deg = miss_deg - self._blur_deg[owners]
        # Free space has the path's gain at this length, so a line of sight would end there.
        reach_m = wavelength_m / (4 * np.pi * np.sqrt(gains[best]))
        self._ends = reach_m * self._headings

        # No path is shorter than the ground that it covers. One that heads for its user is direct,
        # or comes off the floor or the ceiling, so its slope tells the rest, give or take rounding.
        slope = np.minimum(level + np.radians(SHARP_DEG / 2), 1)
        direct = self._meets(self._headings, SHARP_DEG)
        shortest_m = (ground_m - self._slack_m) / np.where(direct, slope, 1)
        self.excess_db = 20 * np.log10(np.maximum(shortest_m, wavelength_m) / reach_m)
        above, reaching = self.excess_db > FREE_SPACE_DB, self.excess_db > -FREE_SPACE_DB
        self.lifted = bool(2 * above.sum() > reaching.sum())

        def free_but_for(loss_db: Real) -> Mask:
            beyond_m, slack = np.abs(self._ends) - ground_m, 10 ** (FREE_SPACE_DB / 20) - 1
            most_m = (10 ** (np.minimum(FREE_SPACE_DB + loss_db, 200) / 20) - 1) * ground_m
            near = (-slack * ground_m - self._slack_m < beyond_m) & (
                beyond_m < most_m + self._slack_m
            )
            # Where the gains are lifted, a path that has the gain of free space is a reflection.
            return self._has_bearing & near & (not self.lifted)

        absorbed_db, self._nobody = oxygen_db(ground_m, wavelength_m), np.zeros(len(users), bool)
        self._free, self._faint = free_but_for(absorbed_db), free_but_for(absorbed_db + FAINT_DB)

    def _meets(self, headings: Complex, within_deg: float) -> Mask:
        miss_deg = np.abs(np.angle(headings * self.places.conj(), deg=True))
        return self._has_bearing & (miss_deg <= within_deg + self._blur_deg)

    def _met_as_written(self, within_deg: float, paths: Mask | bool = True) -> Mask:
        """The users whom any of these `paths` meets."""
        met = self._owners[paths & (self._miss_deg <= within_deg)]
        return self._has_bearing & (np.bincount(met, minlength=len(self.places)) > 0)

    def witnesses(self, readings: Sequence[Reading]) -> list[Mask]:
        """For each reading, the users who prove it: all false, unless chance is ruled out.

        One path with the gain of free space is enough, as it can only be a line of sight. Weaker
        ones may be reflections that meet a user by chance, so they must do so in many sectors, and
        for users who have no weak direct path, such as one through a wall.
        """
        unseen = self._has_bearing & ~self._met_as_written(SHARP_DEG)
        faint = unseen & self._faint
        trials = (
            _Trial(self._free, self._free, SHARP_DEG, least_sectors=1),
            _Trial(faint, self._has_bearing, SHARP_DEG, 1, max(FAINT_USERS, 0.75 * faint.sum())),
            _Trial(unseen, self._has_bearing, SHARP_DEG, SHARP_SECTORS),
            _Trial(unseen, self._has_bearing, LOOSE_DEG, LOOSE_SECTORS),
        )
        for trial in trials:
            proven = [self._proof(reading, trial) for reading in readings]
            if np.any(proven):
                return proven
        return [self._nobody] * len(readings)

    def _proof(self, reading: Reading, trial: _Trial) -> Mask:
        """The users whom the `reading` wins, or nobody if it fails the `trial`."""
        headings, rough_deg = reading.of(self._headings), max(trial.within_deg, ROUGH_DEG)
        written = trial.jury & self._met_as_written(rough_deg, self._rivals)
        missed = trial.pool & ~written
        won = missed & self._meets(headings, trial.within_deg)
        lost = written & ~self._meets(headings, rough_deg)
        needed = max(trial.least_sectors, _sectors(self.places[missed]) / 2)
        enough = won.sum() > MAJORITY * lost.sum() and won.sum() >= trial.least_users
        if enough and _sectors(self.places[won]) >= needed:
            return won
        return self._nobody

    def _largest(self, groups: list[Mask]) -> Mask:
        return max(groups, key=np.count_nonzero, default=self._nobody)

    def _rules_out_chance(self, won: Mask, lost: Mask) -> bool:
        """Whether the lines of sight that are `won` are spread out, and far outnumber the rest."""
        spread = _sectors(self._headings[won], FREE_SECTOR_DEG) >= SHARP_SECTORS
        return bool(spread and won.sum() > MAJORITY * lost.sum())

    def common_turn(self) -> tuple[Reading, Mask]:
        """The turn that most lines of sight ask for, and the users who prove it."""
        turns = self.places * self._headings.conj()
        turns_deg = np.angle(turns[_few(np.flatnonzero(self._free))], deg=True)
        tried = [Reading(turn_deg, False).of(self._headings) for turn_deg in turns_deg]
        agreed = self._largest([self._free & self._meets(each, SHARP_DEG) for each in tried])
        written = self._met_as_written(SHARP_DEG, self._rivals)
        won, lost = agreed & ~written, written & ~agreed
        turn = Reading(float(np.angle(turns[won].sum(), deg=True)), False)
        most = 2 * won.sum() > self._free.sum()
        if most and abs(turn.turn_deg) > ROUGH_DEG and self._rules_out_chance(won, lost):
            return turn, won
        return turn, self._nobody

    def common_origin(self) -> tuple[complex, Mask]:
        """Where on the map most lines of sight start, and the users who prove it."""
        starts, reach_m = self.places - self._ends, np.abs(self._ends)
        near_m = 2 * self._slack_m + np.radians(SHARP_DEG) * reach_m
        # The strongest paths are the likeliest lines of sight.
        stronger_half = np.argsort(reach_m)[: max(len(starts) // 2, CANDIDATES)]
        agreed = self._largest([np.abs(starts - starts[k]) < near_m for k in _few(stronger_half)])
        if not agreed.any():
            return 0, self._nobody
        origin = complex(starts[agreed].mean())
        # Rough angles and places scatter the starts this far, and a few then agree by chance.
        scatter_m = ROUGH_M + np.radians(ROUGH_DEG) * reach_m
        from_station = np.abs(starts) < np.minimum(scatter_m, np.abs(starts - origin))
        written = self._met_as_written(SHARP_DEG, self._rivals)
        won = agreed & ~written & (abs(origin) > scatter_m)
        lost = (written | from_station) & ~agreed
        return origin, won if self._rules_out_chance(won, lost) else self._nobody
