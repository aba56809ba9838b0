"""A path table's optional columns, which describe a user and not a path: group, x_m and y_m."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sixdma_core.io.columns import PLAIN_MARKS, Column, is_blank, plain_title, unit_key
from sixdma_core.io.doubts import Doubts, some
from sixdma_core.io.files import FileError
from sixdma_core.support.arrays import Real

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
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?")
#: 1,250 or 1.250, whose mark may be a decimal one or stand for thousands.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d?\d?([.,])\d{3}")
_FARTHEST_M = 1e9


def _length_unit(key: str) -> str | None:
    return next((unit for unit, (names, _) in _LENGTHS.items() if re.fullmatch(names, key)), None)


def _recognise(titles: list[str]) -> list[Column]:
    """The columns of groups and places. A bare x or y has no unit, unless a row gives it one."""
    columns = []
    for index, title in enumerate(titles):
        key = plain_title(title)
        if re.fullmatch("group(?:s|id|name)?", key):
            columns.append(Column("group", None, title, index))
        elif key[:1] in ("x", "y"):
            unit = _length_unit(written := unit_key(key[1:])) or written
            if not unit or unit in _LENGTHS or re.fullmatch(_OTHER_UNITS, unit):
                columns.append(Column(key[0], unit or None, title, index))
    return columns


def _digits(cell: str) -> str:
    return cell[:100].translate(PLAIN_MARKS).translate(_SPACERS).lower()


def _metres(cell: str, unit: str, decimal_marks: set[str]) -> float:
    """A place may pass 1,000, so the table's `decimal_marks` tell what 1,250 or 1.250 means."""
    names, metres = _LENGTHS[unit]
    text = re.sub(f"(?:{names})$", "", _digits(cell))
    if two_ways := _TWO_WAYS.fullmatch(text):
        if two_ways[1] == "," and len(decimal_marks) != 1:
            raise ValueError(f"the comma in {cell!r} may mark decimals or thousands")
        if decimal_marks and two_ways[1] not in decimal_marks:
            text = text.replace(two_ways[1], "")
    elif grouped := re.fullmatch(
        r"[+-]?[1-9]\d?\d?([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", text
    ):
        text = text.replace(grouped[1], "")
    if not _NUMBER.fullmatch(text := text.replace(",", ".")):
        raise ValueError(f"{cell[:40]!r} is not a number of {unit}")
    if abs(value := float(text) * metres) > _FARTHEST_M:
        raise ValueError(f"{cell[:40]!r} is too far for a place")
    return value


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
        #: For each column's index, the first line on which a user has each of its cells.
        self._cells: dict[int, dict[tuple[str, str], int]] = {c.index: {} for c in self._found}
        self._decimal_marks: set[str] = set()
        self._values: dict[str, dict[str, str | float]] = {"group": {}, "x": {}, "y": {}}
        self.columns: dict[str, Column] = {}

    def read_units(self, cells: list[str], line: int) -> None:
        """Take the places' unit from a row of units, which must not contradict their titles."""
        for k, column in enumerate(self._found):
            if column.quantity != "group" and (key := unit_key(cell := cells[column.index])):
                unit = _length_unit(key) or key
                if column.unit in _LENGTHS and column.unit != unit:
                    cause = f"the row of units says {cell[:40]!r}, not {column.unit}"
                    cure = f"correct the unit or the title, with one of {', '.join(_LENGTHS)}"
                    raise FileError(f"{cause}; {cure}", self._file, line, column)
                self._found[k] = replace(column, unit=column.unit or unit)

    def read(self, user: str, cells: list[str], numbers: list[str], line: int) -> None:
        """Note a row's `cells`, of which `numbers` are its angles and gain."""
        for index, seen in self._cells.items():
            if (user, cells[index]) not in seen:
                seen[user, cells[index]] = line
                self._decimal_marks.update({".", ","}.intersection("".join(numbers)))

    def finish(self) -> None:
        """Turn the cells into values, once the whole table has shown its decimal mark."""
        chosen = {name: column for name in self._values if (column := self._choose(name))}
        for name, column in chosen.items():
            if name != "group" and not self._decimal_marks:
                plain = (_digits(cell) for _, cell in self._cells[column.index])
                clear = "".join(text for text in plain if not _TWO_WAYS.match(text))
                self._decimal_marks = {".", ","}.intersection(clear)
        for column in chosen.values():
            self._settle(column)
        dropped = {column.quantity for column in self._found if column.unit} - self.columns.keys()
        for one, other in ("xy", "yx"):
            if one in self.columns and other not in dropped:
                self._check_pairs(self.columns[one], other)

    def _warn(self, cause: str, line: int, column: Column) -> None:
        self._doubts.warn("columns", FileError(cause, self._file, line, column))

    def _choose(self, quantity: str) -> Column | None:
        """The column to read. One in metres, or titled just "group", comes before any other."""
        found = [
            c for c in self._found if c.quantity == quantity and (c.unit or quantity == "group")
        ]
        best = [c for c in found if c.unit == "m" or plain_title(c.title) == "group"] or found
        if len(best) > 1:
            cause = f"repeats column {best[0]}, so neither is read; keep one of them"
            self._warn(cause, self._header_line, best[1])
        elif best and best[0].unit not in (None, *_LENGTHS):
            cause = f"places in {best[0].unit} are not read; give metres from the station"
            self._warn(cause, self._header_line, best[0])
        elif best:
            return best[0]
        return None

    def _settle(self, column: Column) -> None:
        values: dict[str, str | float] = {}
        for (user, cell), line in self._cells[column.index].items():
            if is_blank(cell):
                continue
            try:
                value = _metres(cell, column.unit, self._decimal_marks) if column.unit else cell
                if values.setdefault(user, value) != value:
                    raise ValueError(f"user {user[:40]!r} has two values of {column.title}")
            except ValueError as error:
                cure = "give each user one plain value, or rename the column"
                return self._warn(f"{error}, so the column is not read; {cure}", line, column)
        self._values[column.quantity], self.columns[column.quantity] = values, column

    def _check_pairs(self, column: Column, other: str) -> None:
        if halves := [u for u in self._values[column.quantity] if u not in self._values[other]]:
            line = next(
                n for (user, _), n in self._cells[column.index].items() if user == halves[0]
            )
            cause = f"user {some(halves)} has no {other}_m, and so no place; give both or neither"
            self._warn(cause, line, column)

    def group_lines(self) -> dict[str, int]:
        """Each group, and the line on which it first stands."""
        lines: dict[str, int] = {}
        if "group" in self.columns:
            for (_, cell), line in self._cells[self.columns["group"].index].items():
                if not is_blank(cell):
                    lines.setdefault(cell, line)
        return lines

    def group(self, user: str) -> str | None:
        return str(self._values["group"].get(user, "")) or None

    def position(self, user: str) -> Real | None:
        place = [self._values[axis].get(user) for axis in "xy"]
        return None if None in place else np.array(place)
