"""One user: its paths and its power (chapter 2)."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.support import checks
from sixdma_core.support.arrays import Real


@dataclass(frozen=True, eq=False)
class User:
    """One single-antenna user, as the station sees it.

    Attributes:
        name: A label for tables and messages.
        directions: (L, 3) unit vectors from the station toward where each path comes from.
        gains: (L,) mean power gain of each path, linear.
        transmit_power_dbm: The power that the user sends.
        group: Optionally, a label that it shares with others, such as its hot spot.
        position_m: Optionally, its x and y from the station, for maps. No rate depends on it.
    """

    name: str
    directions: Real
    gains: Real
    transmit_power_dbm: float
    group: str | None = None
    position_m: Real | None = None

    def __post_init__(self) -> None:
        who = f"user {str(self.name)!r}"
        directions = checks.array(f"{who}: directions", self.directions, (None, 3))
        if not len(directions):
            raise ValueError(f"{who} has no path; give it one or leave the user out")
        if np.abs(np.linalg.norm(directions, axis=1) - 1).max() > 1e-6:
            raise ValueError(f"{who}: directions must be unit vectors; divide each by its length")
        gains = checks.array(f"{who}: gains", self.gains, (len(directions),))
        if gains.min() < 0:
            raise ValueError(f"{who} has a gain of {gains.min():g}; gains are linear, not in dB")
        if gains.max() == 0:
            raise ValueError(f"{who} has no power on any path; leave the user out")
        power = checks.number(f"{who}: transmit_power_dbm", self.transmit_power_dbm)
        if self.group is not None:
            if not isinstance(group := checks.unwrapped(self.group), str | int | float):
                raise ValueError(f"{who}: group must be one label, such as 'market', not {group!r}")
            checks.settle(self, group=str(group))
        if self.position_m is not None:
            checks.settle(
                self, position_m=checks.array(f"{who}: position_m", self.position_m, (2,))
            )
        checks.settle(
            self, name=str(self.name), directions=directions, gains=gains, transmit_power_dbm=power
        )


def power_of_each(transmit_power_dbm: ArrayLike, users: int) -> Real:
    """(users,) powers from one value, or from one value for each user."""
    value = checks.unwrapped(transmit_power_dbm)
    if isinstance(value, str | Mapping | Set) or not isinstance(value, Iterable):
        return np.full(users, checks.number("transmit_power_dbm", value))
    each = checks.listed("transmit_power_dbm", value, "numbers")
    powers = checks.array("transmit_power_dbm", [checks.unwrapped(p) for p in each], (None,))
    if len(powers) != users:
        raise ValueError(
            f"transmit_power_dbm has {len(powers)} values for {users} users; "
            "give one value, or one for each user"
        )
    return powers
