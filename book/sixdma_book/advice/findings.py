"""Each finding of the second part, as one station's gain over the best of its rivals."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table

from ..words import signed, span
from .wide import CITIES, LOADS, LOUDER_DB, USUAL_LOAD, WEAKER_DB, Run

PANELS = "tailored", "larger"
#: By a short name: the row's words, the station, and then its rivals, as the trials name them.
ROWS: dict[str, tuple[str, ...]] = {
    "mast": ("Operator's mast, over fixed sectors", "mast", "fixed"),
    "paper or mast": ("The paper's method, over the mast", "sequential", "mast"),
    "tiles or mast": ("Tiles, over the mast", "tiles", "mast"),
    "all round": ("The same, with users all round", "all round, tiles", "all round, mast"),
    "spread": ("Spread sectors, over dense ones", "spread", "fixed"),
    "aim": ("Aimed as well, over that", "aimed", "spread"),
    "tailor": ("Tailored, over that", "tailored", "aimed"),
    "larger": ("Panels that fill the cube, over that", "larger", "tailored"),
    "paper": ("The paper's method, over the best panels", "sequential", *PANELS),
    "joint": ("Joint search, over panels or wall", "joint", "wall", *PANELS),
    "cure": ("Joint search, over one with free rolls", "joint", "joint, unaware"),
    "wall": ("Wall, over aimed sectors", "wall", "aimed"),
    "ring": ("Ring, over wall", "ring", "wall"),
    "width": ("Ring, over one in half the cube", "ring", "small ring"),
    "bow": ("Bow, over ring", "bow", "ring"),
    "bow or panels": ("Bow, over the best panels", "bow", *PANELS),
    "tiles or panels": ("Tiles, over panels or wall", "tiles", "wall", *PANELS),
    "tiles": ("Tiles, over the best of all those", "tiles", "ring", "bow", "joint", *PANELS),
    "sample": ("Tiles from 100 users, over 300", "tiles, sample", "tiles"),
    "pilots": (
        "Tiles from pilots, over true paths",
        "one set, estimated paths",
        "one set, true paths",
    ),
    "misled": ("Tiles over bow, with 10° errors", "tiles, misled", "bow, misled"),
    "fair": ("Tiles with fairness 4, over 1", "tiles, fairer", "tiles"),
    "weakest": ("The same, for the weakest tenth", "tiles, fairer, weakest", "tiles, weakest"),
    "queue": ("A scheduler on tailored sectors", "tailored, 2 waiting", "tailored"),
    "tiles queue": ("A scheduler on tiles", "tiles, 2 waiting", "tiles"),
    "all send": ("Tiles: all send, over a scheduler", "tiles, 2 sending", "tiles, 2 waiting"),
    "slant": ("Phones: ±45° on aimed sectors", "phones, aimed, ±45°", "phones, aimed, upright"),
    "phone tiles": (
        "Phones: tiles, over the best at ±45°",
        "phones, tiles",
        *(f"phones, {each}, ±45°" for each in ("tailored", "wall", "bow", "joint")),
    ),
    "day tiles": ("Day: tiles, over bow", "day, tiles", "day, bow"),
    "pairs": ("Day: fixed pairs, over tiles", "day, pairs", "day, tiles"),
    "motors": ("Day: 48 motors, over none", "day, following", "day, built once"),
    "best motors": ("Day: 48 motors, over tiles", "day, following, joint", "day, tiles"),
    "half": ("The same, if half the crowd moves", "half, following", "half, tiles"),
    "turntable": ("Day: 8 surfaces on a turntable, over tiles", "day, turntable", "day, tiles"),
    "turn tiles": ("Day: tiles on a turntable", "day, tiles on a turntable", "day, tiles"),
    "move tiles": ("Day: 192 motors on tiles", "day, tiles following", "day, tiles"),
    "day queue": ("Day: a scheduler on tiles", "day, tiles, 2 waiting", "day, tiles"),
    "day all send": ("Day: all send, over that", "day, tiles, 2 sending", "day, tiles, 2 waiting"),
}
#: The table's last columns, each with the field of a `Run` that it changes.
CHANGES = {
    f"K = {LOADS[0]}": {"senders": LOADS[0]},
    f"K = {LOADS[-1]}": {"senders": LOADS[-1]},
    f"{signed(WEAKER_DB, '+.0f')} dB": {"power_db": WEAKER_DB},
    f"{signed(LOUDER_DB, '+.0f')} dB": {"power_db": LOUDER_DB},
}


def in_words(gains: Real) -> str:
    """Such as "5% to 14%". It has plus signs if it has a minus."""
    return span(gains, "+.0%" if round(gains.min(), 2) < 0 else ".0%")


@dataclass(frozen=True)
class Findings:
    """The wide runs' `rates` in bit/s/Hz. A method's `change` sets fields of the usual `Run`."""

    rates: Mapping[Run, Mapping[str, float]]

    def over(self, station: str, *rivals: str, **change: int) -> Real:
        """(cities,) a station's gain over the best of the rivals, as a share."""
        runs = (self.rates[Run(city, **change)] for city in CITIES)
        return np.array([run[station] / max(run[each] for each in rivals) - 1 for run in runs])

    def gains(self, row: str, **change: int) -> Real:
        """(cities,) those of one of the `ROWS`."""
        _, station, *rivals = ROWS[row]
        return self.over(station, *rivals, **change)

    def everywhere(self, row: str) -> Real:
        """(settings, cities) the same, as usual and with each of the `CHANGES`."""
        return np.array([self.gains(row, **change) for change in ({}, *CHANGES.values())])

    def range(self, row: str, **change: int) -> str:
        """The `gains`, `in_words`."""
        return in_words(self.gains(row, **change))

    def after_pilots(self, row: str, symbols: int) -> Real:
        """A scheduler's `gains`, if each user in its queue takes one of a slot's `symbols`."""
        return (1 + self.gains(row)) * (symbols - 2 * USUAL_LOAD) / (symbols - USUAL_LOAD) - 1

    @property
    def seed_changes(self) -> Real:
        """(rows, cities) how far the other seed moves each gain."""
        return np.array([abs(self.gains(row, seed=1) - self.gains(row)) for row in ROWS])

    def table(self) -> Table:
        """In per cent: each city as usual, and their range with each of the `CHANGES`."""
        rows = []
        for row, (words, *_) in ROWS.items():
            usual, *changed = 100 * self.everywhere(row)
            cities = ", ".join(signed(gain, ".0f") for gain in usual)
            rows.append([words, cities, *(span(gains, ".0f") for gains in changed)])
        return Table(["Gain (%)", "City by city", *CHANGES], rows)
