"""A path table's optional columns, which describe a user and not a path: group, x_m and y_m."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sixdma_core.io.columns import (
    PLAIN_MARKS,
    Column,
    is_blank,
    plain_title,
    unit_key,
)
from sixdma_core.io.doubts import Doubts, some
from sixdma_core.io.files import FileError
from sixdma_core.support.arrays import Real
from sixdma_core.support.table import plainly_spaced

_METRE = "met(?:re|er)s?"
#: Each unit's spellings, and its length in metres.
_LENGTHS = {
    "m": (f"m|{_METRE}", 1.0),
    "km": (f"km|kilo{_METRE}", 1e3),
    "cm": (f"cm|centi{_METRE}", 1e-2),
    "mm": (f"mm|milli{_METRE}", 1e-3),
    "ft": ("ft|foot|feet", 0.3048),
}
_OTHER_UNITS = "deg|degrees?|°|rad|radians?|px|pixels?|mi|miles?|yd|yards?|in|inch(?:es)?"
_SPACERS = str.maketrans(dict.fromkeys(" \xa0\u2009\u202f'’"))
_NUMBER = re.compile(r"[+-]?(?:\d{1,9}\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d?\d?([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
#: 1,250 or 1.250, whose mark may be a decimal one or stand for thousands.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d?\d?([.,])\d{3}")
#: The titles of groups, from the least preferred to the most.
_GROUP_TITLES = ("groupid", "groups", "groupname", "group")


class _Row(NamedTuple):
    """A row's `line`, and the decimal `marks` in its angles and gain."""

    line: int
    marks: set[str]


def _unit(text: str) -> str | None:
    """The unit that `text` names, of length or not; None if it names none that is known."""
    key = unit_key(text)
    for unit, (names, _) in _LENGTHS.items():
        if re.fullmatch(names, key):
            return unit
    return key if re.fullmatch(_OTHER_UNITS, key) else None


def _recognise(titles: list[str]) -> list[Column]:
    """The columns of groups and places. A bare x or y has no unit, unless a row gives it one."""
    columns = []
    for index, title in enumerate(titles):
        key = plain_title(title)
        if key in _GROUP_TITLES:
            columns.append(Column("group", None, title, index))
        elif key in ("x", "y") or (key[:1] in ("x", "y") and _unit(key[1:])):
            columns.append(Column(key[0], _unit(key[1:]), title, index))
    return columns


def _preference(column: Column) -> tuple[int, ...]:
    """Of places, a title in metres is best, then any length, then any title with a unit."""
    key = plain_title(column.title)
    if column.quantity == "group":
        return (_GROUP_TITLES.index(key),)
    titled = _unit(key[1:])
    return titled == "m", column.unit in _LENGTHS, titled is not None


def _marks(text: str) -> set[str]:
    return {".", ","}.intersection(text)


def _digits(cell: str, unit: str) -> str:
    text = cell[:100].translate(PLAIN_MARKS).translate(_SPACERS).lower()
    return re.sub(f"(?:{_LENGTHS[unit][0]})$", "", text)


def _metres(cell: str, unit: str, row: _Row) -> float:
    """The mark in 1,250 or 1.250 is a decimal one, unless the `row` has only the other mark."""
    text = _digits(cell, unit)
    if grouped := _GROUPED.fullmatch(text):
        row_differs = row.marks and grouped[1] not in row.marks
        if row_differs or not _TWO_WAYS.fullmatch(text):
            text = text.replace(grouped[1], "")
    if not _NUMBER.fullmatch(text := text.replace(",", ".")):
        raise ValueError(f"{cell[:40]!r} is not a number of {unit}")
    return float(text) * _LENGTHS[unit][1]


class UserNotes:
    """Collects those columns row by row. A user's value may stand on any or all of its rows.

    No rate depends on them, and a table may use the titles for something else. So a column that
    makes no sense is dropped with a warning, and the table still opens.

    Attributes:
        columns: Those that are read, by quantity: "group", "x" and "y".
    """

    def __init__(self, titles: list[str], header_line: int, file: Path, doubts: Doubts) -> None:
        self._found = _recognise(titles)
        self._header_line, self._file, self._doubts = header_line, file, doubts
        #: For each column's index, the first row on which a user has each of its cells.
        self._cells: dict[int, dict[tuple[str, str], _Row]] = {c.index: {} for c in self._found}
        self._table_marks: set[str] = set()
        self._values: dict[str, dict[str, str | float]] = {"group": {}, "x": {}, "y": {}}
        self.columns: dict[str, Column] = {}

    def read_units(self, cells: list[str], line: int) -> None:
        """Take the places' unit from a row of units. Any other word there is only a remark."""
        for k, column in enumerate(self._found):
            if column.quantity != "group" and (unit := _unit(cells[column.index])):
                if column.unit in _LENGTHS and column.unit != unit:
                    cause = f"the row of units says {unit!r}, not {column.unit}, and is believed"
                    self._warn(f"{cause}; correct the unit or the title", line, column)
                self._found[k] = replace(column, unit=unit)

    def read(self, user: str, cells: list[str], numbers: list[str], line: int) -> None:
        """Note a row's `cells`, of which `numbers` are its angles and gain."""
        if not self._cells:
            return
        row = _Row(line, _marks("".join(numbers)))
        self._table_marks |= row.marks
        for index, seen in self._cells.items():
            if cell := cells[index]:
                seen.setdefault((user, cell), row)

    def finish(self) -> None:
        """Choose the columns, and turn their cells into values."""
        for quantity in self._values:
            found = [c for c in self._found if c.quantity == quantity]
            if usable := [c for c in found if c.unit or quantity == "group"]:
                best = max(map(_preference, usable))
                self._settle([column for column in usable if _preference(column) == best])
        dropped = {column.quantity for column in self._found if column.unit} - self.columns.keys()
        for one, other in ("xy", "yx"):
            if one in self.columns and other not in dropped:
                self._check_pairs(self.columns[one], other)
        self._check_marks()

    def _warn(self, cause: str, line: int, column: Column) -> None:
        self._doubts.warn("columns", FileError(cause, self._file, line, column))

    def _spellings(self, column: Column) -> dict[str, str]:
        """What each cell is read as: itself, unless another differs from it only in its spaces."""
        plain = {cell: plainly_spaced(cell) for _, cell in self._cells[column.index]}
        alike = Counter(plain.values())
        return {cell: each if alike[each] > 1 else cell for cell, each in plain.items()}

    def _values_in(self, column: Column) -> dict[str, str | float]:
        """Each user's value, or a FileError if the column makes no sense."""
        if column.unit and column.unit not in _LENGTHS:
            cause = f"places in {column.unit} are not read; give metres from the station"
            raise FileError(cause, self._file, self._header_line, column)
        values: dict[str, str | float] = {}
        spelling = self._spellings(column)
        for (user, cell), row in self._cells[column.index].items():
            if column.unit and is_blank(cell):
                continue
            try:
                value = _metres(cell, column.unit, row) if column.unit else spelling[cell]
                if (first := values.setdefault(user, value)) != value:
                    both = f"{first!r:.42} and {value!r:.42}"
                    raise ValueError(f"user {user[:40]!r} has two values of {column.title}, {both}")
            except ValueError as error:
                cure = "give each user one plain value, or rename the column"
                cause = f"{error}, so the column is not read; {cure}"
                raise FileError(cause, self._file, row.line, column) from None
        return values

    def _holds(self, column: Column, values: dict[str, str | float]) -> bool:
        try:
            return self._values_in(column) == values
        except FileError:
            return False

    def _settle(self, copies: list[Column]) -> None:
        """Read the last of these columns, whose titles all mean the same."""
        *earlier, column = copies
        try:
            values = self._values_in(column)
        except FileError as error:
            return self._doubts.warn("columns", error)
        self._values[column.quantity], self.columns[column.quantity] = values, column
        if others := [other for other in earlier if not self._holds(other, values)]:
            cause = f"repeats column {others[0]} with other values, and is read in its place"
            self._warn(f"{cause}; keep one of them", self._header_line, column)

    def _check_pairs(self, column: Column, other: str) -> None:
        if halves := [u for u in self._values[column.quantity] if u not in self._values[other]]:
            rows = (
                row for (user, _), row in self._cells[column.index].items() if user == halves[0]
            )
            cause = f"user {some(halves)} has no {other}_m, and so no place; give both or neither"
            self._warn(cause, next(rows).line, column)

    def _check_marks(self) -> None:
        """Warn of a 1,250 that is read as 1.25, if nothing in the table has that decimal mark."""
        shown = set(self._table_marks)
        unsure: dict[str, tuple[str, int, Column]] = {}
        for column in self.columns.values():
            for (_, cell), row in self._cells[column.index].items():
                if not column.unit or is_blank(cell):
                    continue
                if not (two_ways := _TWO_WAYS.fullmatch(text := _digits(cell, column.unit))):
                    shown |= _marks(text)
                elif not row.marks:
                    unsure.setdefault(two_ways[1], (cell, row.line, column))
        for mark, (cell, line, column) in unsure.items():
            if mark not in (shown or {"."}):
                cause = f"the mark in {cell!r} is read as a decimal one"
                self._warn(f"{cause}; if it stands for thousands, delete it", line, column)

    def group_lines(self) -> dict[str, int]:
        """Each group, and the line on which it first stands."""
        lines: dict[str, int] = {}
        if "group" in self.columns:
            for (user, _), row in self._cells[self.columns["group"].index].items():
                lines.setdefault(str(self._values["group"][user]), row.line)
        return lines

    def group(self, user: str) -> str | None:
        return str(self._values["group"].get(user, "")) or None

    def position(self, user: str) -> Real | None:
        place = [self._values[axis].get(user) for axis in "xy"]
        return None if None in place else np.array(place)
