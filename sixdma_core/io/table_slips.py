"""The slips in a path table that no single cell shows."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sixdma_core.io.columns import Column, is_blank, likeness, summary_hint
from sixdma_core.io.doubts import Doubts, some
from sixdma_core.io.files import FileError
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real

KINDS = (
    "degrees",
    "merged",
    "repeats",
    "weak-users",
    "high-gains",
    "names",
    "columns",
    "free-space",
    "directions",
    "places",
    "pattern",
)
#: The most that each angle reaches in radians, and on how many rows that alone is suspect. Far
#: users can truly keep within 1.6° of the horizon.
_RADIANS = {"azimuth": (6.3, 12), "elevation": (1.58, 48), "zenith": (3.15, 1)}


def table_doubts(accept: object = ()) -> Doubts:
    return Doubts(accept, KINDS, 'put accept = ["{}"] in the scenario file')


@dataclass(frozen=True)
class Readings:
    """A table's `values` (P,) by quantity, in degrees and dB, and where each came from."""

    values: dict[str, Real]
    columns: dict[str, Column]
    rows_of: dict[str, list[int]]
    lines: list[int]
    header_line: int
    file: Path

    def at(self, cause: str, quantity: str, row: int | np.intp | None = None) -> FileError:
        line = self.header_line if row is None else self.lines[row]
        return FileError(cause, self.file, line, self.columns[quantity])


def _check_gains(table: Readings, doubts: Doubts) -> None:
    gains = table.values["gain"]
    if gains.min() >= 0 and 0 < gains.max() < 1:
        cause = "every gain is between 0 and 1, so these are probably linear; give them in dB"
        raise table.at(cause, "gain", 0)
    if gains.min() > 0:
        cause = "every gain is positive, so these are probably losses; give gains in dB, like -100"
        raise table.at(cause, "gain", 0)
    if gains.max() > 0 or (gains.max() > -20 and np.median(gains) < -70):
        cause = f"a gain of {gains.max():g} dB is very high; look for a missing minus sign or cell"
        doubts.warn("high-gains", table.at(cause, "gain", gains.argmax()))


def _check_angles(table: Readings, doubts: Doubts) -> None:
    angles = {name: each for name, each in table.values.items() if name != "gain"}
    bare = [name for name in angles if table.columns[name].unit is None]
    if bare and max(np.abs(angles[name]).max() for name in bare) <= 6.3:
        cause = "these angles could be degrees or radians; add _deg or _rad to the title"
        raise table.at(cause, bare[0])
    if "elevation" in angles and "zenith" in angles:
        mismatch = np.abs(angles["elevation"] + angles["zenith"] - 90)
        if mismatch.max() > 0.1:
            cause = "zenith and elevation do not add up to 90°; delete the column that is wrong"
            raise table.at(cause, "zenith", mismatch.argmax())
    small = [
        name
        for name, each in angles.items()
        if table.columns[name].unit != "rad" and np.abs(each).max() <= _RADIANS[name][0]
    ]
    for name in small:
        # Radians are hardly ever all whole or half numbers.
        suspect = len(small) == len(angles) or len(table.lines) >= _RADIANS[name][1]
        if suspect and (angles[name] % 0.5).any():
            cause = (
                f"no {name} is beyond {np.abs(angles[name]).max():.3g}, so these look like radians "
                "but are read as degrees; end the title of each column of radians in _rad"
            )
            return doubts.warn("degrees", table.at(cause, name))


def _check_repeats(table: Readings, doubts: Doubts) -> None:
    """Tracers do find a path twice now and then, so only a user with no lone row counts."""
    owners = np.empty(len(table.lines), int)
    for user, rows in enumerate(table.rows_of.values()):
        owners[rows] = user
    paths = np.column_stack([owners, *table.values.values()])
    paths = paths[np.lexsort(paths.T)]
    again = np.r_[False, (paths[1:] == paths[:-1]).all(axis=1), False]
    lone = set(paths[~(again[1:] | again[:-1]), 0].tolist())
    if doubled := [name for user, name in enumerate(table.rows_of) if user not in lone]:
        cause = (
            f"every row of user {some(doubled)} appears twice or more, and each copy adds its "
            "power; delete the copies"
        )
        doubts.warn("repeats", table.at(cause, "user", table.rows_of[doubled[0]][0]))


def _check_labels(
    table: Readings, quantity: str, lines: dict[str, int], guessed: bool, doubts: Doubts
) -> None:
    """Users' names or their groups, each with its first line."""

    def at(cause: str, label: str) -> FileError:
        return FileError(cause, table.file, lines[label], table.columns[quantity])

    if guessed and (foreign := [label for label in lines if not label.isascii()]):
        cause = f"read as Windows-1252, which gives {foreign[0][:40]!r}"
        cure = 'if that is wrong, put a line such as encoding = "cp1251" in the scenario file'
        checks.warn(str(at(f"{cause}; {cure}", foreign[0])))
    if blank := [label for label in lines if is_blank(label)]:
        cause = f"{blank[0]!r} is read as a {quantity}; if it marks a missing name, fill that in"
        doubts.warn("names", at(cause, blank[0]))
    seen: dict[str, str] = {}
    for label in lines:
        if (first := seen.setdefault(likeness(label), label)) != label:
            cause = f"{first!r} and {label!r} are read as two {quantity}s; spell them alike"
            doubts.warn("names", at(cause, label))


def _check_false_users(table: Readings, doubts: Doubts) -> None:
    """Comments and sums that stand where a user would."""
    names = list(table.rows_of)
    cures = {}
    if hashed := [name for name in names if name.startswith("#") and not is_blank(name)]:
        cures[hashed[0]] = "; to make its rows comments, put a space after the #"
    if sums := [name for name in names if len(table.rows_of[name]) == 1 and summary_hint(name)]:
        cures[sums[0]] = summary_hint(sums[0])
    for name, cure in cures.items():
        cause = f"{name!r} is read as a user{cure}"
        doubts.warn("names", table.at(cause, "user", table.rows_of[name][0]))


def check_table(
    table: Readings, group_lines: dict[str, int], encoding_guessed: bool, doubts: Doubts
) -> None:
    """Refuse what is surely wrong, and warn of the rest."""
    _check_gains(table, doubts)
    _check_angles(table, doubts)
    _check_repeats(table, doubts)
    _check_false_users(table, doubts)
    user_lines = {name: table.lines[rows[0]] for name, rows in table.rows_of.items()}
    _check_labels(table, "user", user_lines, encoding_guessed, doubts)
    _check_labels(table, "group", group_lines, encoding_guessed, doubts)
