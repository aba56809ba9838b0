"""Path tables: a row for each path, as ray tracers, scripts and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sixdma_core.io.columns import (
    HEADER,
    NOT_A_GAIN,
    Column,
    is_units_row,
    recognise,
    summary_hint,
    tidy,
    with_unit,
)
from sixdma_core.io.doubts import Doubts
from sixdma_core.io.files import GUESSED_ENCODING, FileError, read_text
from sixdma_core.io.selection import Selection
from sixdma_core.io.table_slips import Readings, check_table, table_doubts
from sixdma_core.io.user_notes import UserNotes
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.geometry import direction

DELIMITERS = ",;\t| "
HEADER_SEARCH_LINES = 100
MAX_COLUMNS = 1_000


class UserRows(NamedTuple):
    """One user's directions (L, 3) and linear gains (L,), and its optional group and place (2,).

    `rows` are its rows among the `readings` of the whole table.
    """

    directions: Real
    gains: Real
    group: str | None
    position_m: Real | None
    rows: list[int]
    readings: Readings

    def at(self, cause: str, quantity: str) -> FileError:
        """A complaint about a cell of the user's strongest path."""
        return self.readings.at(cause, quantity, self.rows[self.gains.argmax()])


@dataclass(frozen=True)
class _Header:
    line: int
    delimiter: str
    titles: list[str]
    columns: dict[str, Column]


def _is_comment(line: str) -> bool:
    """A # starts a comment, unless the line could be a row for a user such as "#1".

    The fence around a table copied from Markdown counts as one too.
    """
    if line.startswith("```"):
        return bool(re.fullmatch(r"`+\w*", line))
    return line.startswith("#") and not re.match(r"#\w.*(?:[,;\t| ]+\S?[\d.]+){3}", line[:1000])


def _titles(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r" ([(\[])", r"\1", line)  # A unit in brackets belongs to the word before it.
    cells = next(csv.reader([line.lstrip("#% ")], delimiter=delimiter, skipinitialspace=True))
    return [tidy(cell) for cell in cells[:MAX_COLUMNS]]


def _find_header(text: str, file: Path) -> _Header:
    """The last line before the data that names all our columns, or else the most of them."""
    readings, whole_before = [], False
    for line, content in enumerate(islice(io.StringIO(text), HEADER_SEARCH_LINES), start=1):
        row, whole_here = content[:50_000].strip(" \n"), False
        for delimiter in DELIMITERS:
            found = recognise(titles := _titles(row, delimiter))
            whole_here |= (whole := len(found) >= 4)
            # Spaces also part the words of a title, so any fair reading by another delimiter wins.
            partly = min(len(found), 2), delimiter != " ", len(found)
            rank = (True, line, *partly) if whole else (False, *partly, -line)
            readings.append((rank, line, delimiter, titles, found))
        if whole_before and not whole_here and re.search(r"\d", row) and not _is_comment(row):
            break
        whole_before |= whole_here
    if not text.strip():
        raise FileError(f"the file is empty; a path table starts with {HEADER}", file)
    _, line, delimiter, titles, found = max(readings, key=lambda reading: reading[0])
    if not found:
        raise FileError(f"no header was found; a path table starts with {HEADER}", file)
    columns: dict[str, Column] = {}
    for column in found:
        if (first := columns.setdefault(column.quantity, column)) is not column:
            raise FileError(f"repeats column {first}; keep one of them", file, line, column)
    for needed in ("user", "azimuth", "zenith" if "zenith" in columns else "elevation", "gain"):
        if needed not in columns:
            seen = ", ".join(repr(title[:30]) for title in titles[:12])
            cause = f"no {needed} column among {seen}; it needs {HEADER}"
            if needed == "gain" and re.search("power|loss|db[mw]", " ".join(titles).lower()):
                cause += f"; {NOT_A_GAIN}"
            raise FileError(cause, file, line)
    return _Header(line, delimiter, titles, columns)


def _rows(text: str, header: _Header, file: Path) -> Iterator[tuple[int, list[str]]]:
    """Line numbers and cells of the data, without empty rows, comments and repeated headers."""
    lines = (line.strip(" \n") for line in islice(io.StringIO(text), header.line, None))
    # Comments are blanked first, since a quote in one would swallow the rows below it.
    kept = ("\n" if _is_comment(line) else line + "\n" for line in lines)
    reader = csv.reader(kept, delimiter=header.delimiter, skipinitialspace=True)
    width, read = len(header.titles), 0
    try:
        for row in reader:
            line, read = header.line + read + 1, reader.line_num
            if not any(row):
                continue
            cells = [tidy(cell) for cell in row[:MAX_COLUMNS]]
            if not any(cells) or cells == header.titles:
                continue
            if any(cells[width:]):
                cure = "use semicolons with decimal commas, and quote names that hold one"
                raise FileError(
                    f"more cells than the header's {width}; {cure}", file, line, width + 1
                )
            # A quoted cell may hold a line break, but not whole rows.
            if any("\n" in cell and cell.count(header.delimiter) >= width - 1 for cell in row):
                raise FileError("a quote opens here and never closes; remove it", file, line)
            if header.delimiter == " " and len(cells) != width:
                cause = f"{len(cells)} cells under {width} titles; put commas between the cells"
                raise FileError(cause, file, line)
            yield line, cells + [""] * (width - len(cells))
    except csv.Error as error:
        raise FileError(
            f"{error}; look for an unclosed quote", file, header.line + read + 1
        ) from None


def _below_units(
    rows: Iterator[tuple[int, list[str]]], header: _Header, notes: UserNotes, file: Path
) -> tuple[dict[str, Column], Iterator[tuple[int, list[str]]]]:
    """The columns of numbers, in the units that a first row may give, and the rows of data."""
    numeric = {name: column for name, column in header.columns.items() if name != "user"}
    if (first := next(rows, None)) is None:
        return numeric, rows
    line, cells = first
    if not is_units_row(cells, header.columns["user"], list(numeric.values())):
        return numeric, chain([first], rows)
    for name, column in numeric.items():
        try:
            numeric[name] = with_unit(column, cells[column.index])
        except ValueError as error:
            raise FileError(str(error), file, line, column) from None
    notes.read_units(cells, line)
    return numeric, (row for row in rows if row[1] != cells)


def read_path_table(
    file: Path,
    encoding: str | None = None,
    select: Mapping[str, object] | None = None,
    doubts: Doubts | None = None,
) -> dict[str, UserRows]:
    """What the table says of each user, in the order of first appearance.

    `select` maps titles to values, and keeps only the rows that have them.
    """
    text, used = read_text(file, encoding)
    header, doubts = _find_header(text, file), doubts or table_doubts()
    user, selection = header.columns["user"], Selection(header.titles, select or {}, file)
    notes = UserNotes(header.titles, header.line, file, doubts)
    numeric, data = _below_units(_rows(text, header, file), header, notes, file)
    rows_of: dict[str, list[int]] = {}
    lines: list[int] = []
    table = []
    for line, cells in data:
        if not (name := cells[user.index]):
            raise FileError("the user is missing; name one on every row", file, line, user)
        if not selection.keeps(name, cells, line):
            continue
        numbers = [cells[column.index] for column in numeric.values()]
        for column, cell in zip(numeric.values(), numbers, strict=True):
            try:
                table.append(column.number(cell))
            except ValueError as error:
                raise FileError(f"{error}{summary_hint(name)}", file, line, column) from None
        rows_of.setdefault(name, []).append(len(lines))
        notes.read(name, cells, numbers, line)
        lines.append(line)
        if len(lines) > checks.MAX_PATHS or len(rows_of) > checks.MAX_USERS:
            limit = f"{checks.MAX_USERS:,} users and {checks.MAX_PATHS:,} paths"
            raise FileError(f"passes the limit of {limit}; keep fewer", file, line)
    if not lines:
        selection.refuse_if_unmatched()
        raise FileError("no rows below the header; add one for each path", file, header.line)
    values = dict(zip(numeric, np.reshape(table, (len(lines), -1)).T, strict=True))
    notes.finish()
    columns = header.columns | numeric | notes.columns
    readings = Readings(values, columns, rows_of, lines, header.line, file)
    check_table(readings, notes.group_lines(), used == GUESSED_ENCODING and not encoding, doubts)
    selection.check(doubts, header.line)
    elevation = values["elevation"] if "elevation" in values else 90 - values["zenith"]
    directions = direction(np.radians(values["azimuth"]), np.radians(elevation))
    gains = 10 ** (values["gain"] / 10)
    return {
        name: UserRows(
            directions[rows], gains[rows], notes.group(name), notes.position(name), rows, readings
        )
        for name, rows in rows_of.items()
    }
