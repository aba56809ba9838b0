"""Columns that say which station or trace a row belongs to, and keeping the rows of one."""

import re
from collections.abc import Mapping
from pathlib import Path

from sixdma_core.io.columns import is_blank, likeness, plain_title, tidy
from sixdma_core.io.doubts import Doubts, some
from sixdma_core.io.files import FileError

_NUMBERED = "(?:id|idx|index|name|no|num|number)?"
_STATION = (
    "(?:serving)?(?:bs|bts|station|basestation|ap|accesspoint|[eg]nb|cell|site|sector|ru|trp)"
)
#: One end of the link, which is the station or else the user again.
_END = "(?:tx|rx|transmitter|receiver|source)"
_SIDE = "(?:tx|rx|bs|ue)?"
_POLARISATION = f"{_SIDE}(?:pol|polari[sz]ation|slant)s?{_SIDE}(?:pair|mode|type|deg)?"
#: Cells that show a column of polarisations, whatever its title.
_POLARISED = re.compile(
    r"[vh][-_/]?[vh]?|vertical|horizontal|theta|phi|[lr]hcp|(?:[vhx]|co|cross)[-_ ]?pol(?:ar)?",
    re.I,
)
_TRACE = (
    "(?:snapshot|frame|slot|time(?:step|idx|index|stamp)|run|drop|scene|reali[sz]ation"
    "|(?:freq|frequency|carrier|band)(?:[kmg]?hz)?"
    f"|{_SIDE}(?:ant|antenna|element)|{_POLARISATION})"
)


def _same(cell: str, wanted: str) -> bool:
    """Whether they are equal as text or, like 1 and 1.0, as numbers."""
    try:
        return cell == wanted or float(cell.replace(",", ".")) == float(wanted)
    except ValueError:
        return False


class Selection:
    """Keeps the rows that have the values in `select`, and notices traces that were merged."""

    def __init__(self, titles: list[str], select: Mapping[str, object], file: Path) -> None:
        self._titles, self._file = titles, file
        self._keys = [plain_title(title) for title in titles]
        self._wanted = {}
        for title, value in select.items():
            if plain_title(title) not in self._keys:
                raise ValueError(f"select names {title!r}, which is not among {some(titles, 12)}")
            self._wanted[self._keys.index(plain_title(title))] = tidy(str(value))
        # For each selected column, the other values and their first lines.
        self._passed_over: dict[int, dict[str, int]] = {index: {} for index in self._wanted}
        # For each watched column, its values and who has them, in the order met.
        self._seen: dict[int, dict[tuple[str, str], None]] = {
            index: {}
            for index, key in enumerate(self._keys)
            if re.fullmatch(f"(?:{_STATION}|{_END}|{_TRACE}){_NUMBERED}", key)
            and index not in self._wanted
        }
        self._polarised: set[int] | None = None

    def _watch_polarisations(self, user: str, cells: list[str]) -> set[int]:
        """The columns that hold one, to judge by their titles and by the first row's `cells`."""
        found = {
            index
            for index, (key, cell) in enumerate(zip(self._keys, cells, strict=False))
            if re.match(_POLARISATION, key) or (_POLARISED.fullmatch(cell) and cell != user)
        }
        for index in found - self._wanted.keys():
            if _POLARISED.fullmatch(cells[index]):
                self._seen.setdefault(index, {})
        return found

    def keeps(self, user: str, cells: list[str], line: int) -> bool:
        for index, wanted in self._wanted.items():
            if not cells[index]:
                cause = "select needs a value here; fill it in on every row"
                raise FileError(cause, self._file, line, index + 1)
            if not _same(cells[index], wanted):
                self._passed_over[index].setdefault(cells[index], line)
                return False
        if self._polarised is None:
            self._polarised = self._watch_polarisations(user, cells)
        for index, seen in self._seen.items():
            if cells[index]:
                seen[cells[index], user] = None
        return True

    def refuse_if_unmatched(self) -> None:
        """For a table of which no row was kept."""
        for index, others in reversed(self._passed_over.items()):
            if others:
                raise ValueError(
                    f"select asks for {self._titles[index]} = {self._wanted[index]!r}, which "
                    f"leaves no row; use one of {some(list(others))}"
                )

    def check(self, doubts: Doubts, line: int) -> None:
        for index, others in self._passed_over.items():
            wanted = self._wanted[index]
            if alike := [other for other in others if likeness(other) == likeness(wanted)]:
                cause = f"select keeps {wanted!r} and leaves out {some(alike)}; spell them alike"
                doubts.warn("names", FileError(cause, self._file, others[alike[0]], index + 1))
            if blank := [other for other in others if is_blank(other)]:
                cause = f"select leaves out {some(blank)}; if that is a missing value, fill it in"
                doubts.warn("names", FileError(cause, self._file, others[blank[0]], index + 1))
        for index, seen in self._seen.items():
            polarised = index in (self._polarised or ())
            values, users = (list(dict.fromkeys(pair[side] for pair in seen)) for side in (0, 1))
            shared = len(seen) > len(users)
            if polarised or re.match(_TRACE, self._keys[index]):
                merged = shared
            elif re.match(_END, self._keys[index]):
                merged = len(values) > 1 and (shared or len(values) < len(users))
            else:
                merged = len(values) > 1
            if merged:
                title = self._titles[index]
                key = title if re.fullmatch(r"[\w-]+", title, re.ASCII) else f'"{title}"'
                cause = (
                    f"{title!r} has the values {some(values)}, whose rows are all merged into one "
                    f'site; to keep one, put select = {{ {key} = "{values[0][:40]}" }} in the '
                    "scenario file"
                )
                if polarised:
                    cause += ". Keep the co-polarised rows, and let polarisation there do the rest"
                doubts.warn("merged", FileError(cause, self._file, line, index + 1))
