"""A table's header and rows, as ray tracers, scripts and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sixdma_core.io.columns import NOT_A_GAIN, Column, tidy
from sixdma_core.io.files import FileError

DELIMITERS = ",;\t| "
HEADER_SEARCH_LINES = 100
MAX_COLUMNS = 1_000


class TableKind(NamedTuple):
    """Its `name` and clean `header` for messages, and how its `needed` quantities are found."""

    name: str
    header: str
    needed: tuple[str, ...]
    recognise: Callable[[list[str]], list[Column]]


@dataclass(frozen=True)
class Header:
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


def find_header(text: str, file: Path, kind: TableKind) -> Header:
    """The last line before the data that names all our columns, or else the most of them."""
    readings, whole_before = [], False
    for line, content in enumerate(islice(io.StringIO(text), HEADER_SEARCH_LINES), start=1):
        row, whole_here = content[:50_000].strip(" \n"), False
        for delimiter in DELIMITERS:
            found = kind.recognise(titles := _titles(row, delimiter))
            whole_here |= (whole := len(found) >= len(kind.needed))
            # Spaces also part the words of a title, so any fair reading by another delimiter wins.
            partly = min(len(found), 2), delimiter != " ", len(found)
            rank = (True, line, *partly) if whole else (False, *partly, -line)
            readings.append((rank, line, delimiter, titles, found))
        if whole_before and not whole_here and re.search(r"\d", row) and not _is_comment(row):
            break
        whole_before |= whole_here
    if not text.strip():
        raise FileError(f"the file is empty; {kind.name} starts with {kind.header}", file)
    _, line, delimiter, titles, found = max(readings, key=lambda reading: reading[0])
    if not found:
        raise FileError(f"no header was found; {kind.name} starts with {kind.header}", file)
    columns: dict[str, Column] = {}
    for column in found:
        if (first := columns.setdefault(column.quantity, column)) is not column:
            raise FileError(f"repeats column {first}; keep one of them", file, line, column)
    for needed in kind.needed:
        if needed not in columns and not (needed == "elevation" and "zenith" in columns):
            seen = ", ".join(repr(title[:30]) for title in titles[:12])
            cause = f"no {needed} column among {seen}; it needs {kind.header}"
            if (
                needed == "gain"
                and "user" in columns
                and re.search("power|loss|db[mw]", " ".join(titles).lower())
            ):
                cause += f"; {NOT_A_GAIN}"
            raise FileError(cause, file, line)
    return Header(line, delimiter, titles, columns)


def read_rows(text: str, header: Header, file: Path) -> Iterator[tuple[int, list[str]]]:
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
