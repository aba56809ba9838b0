"""Recognising a path table's header, and reading the numbers under it."""

import re
import unicodedata
from dataclasses import dataclass, replace
from math import degrees

from sixdma_core.io.files import MINUS_SIGNS

HEADER = "user, azimuth_deg, elevation_deg (or zenith_deg), gain_db"

_QUANTITIES = {
    "user": ("user", "users", "userid", "username", "ue", "ueid"),
    "azimuth": ("azimuth", "azimuthangle", "az"),
    "elevation": ("elevation", "elevationangle", "elev"),
    "zenith": ("zenith", "zenithangle"),
    "gain": ("gain", "pathgain"),
}
_UNITS = {"deg": "deg|degrees?|°", "rad": "rad|radians?", "db": "db"}
_RANGES = {"azimuth": (-360, 360), "elevation": (-90, 90), "zenith": (0, 180), "gain": (-1000, 200)}
#: For a value that the other column could hold. Each asks of the whole column, so that the two
#: cannot send the reader to and fro.
_HINTS = {
    "elevation": "; if the whole column runs from 0 straight up to 180, name it zenith_deg",
    "zenith": "; if the whole column counts from the horizon, name it elevation_deg",
}
#: For a table that gives received powers or losses in place of gains.
NOT_A_GAIN = "a gain in dB is the received power less the power sent, or minus the path loss"
_NUMBER = re.compile(r"([+-]?) ?((?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?(\D*)")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]{1,20})?")
PLAIN_MARKS = str.maketrans({**dict.fromkeys(MINUS_SIGNS, "-"), "．": "."})
#: What MATLAB, R, pandas, databases, spreadsheets and people write for a missing value.
_BLANK = re.compile(
    r"-?nan|<?na>?|#?n[/.]a\.?|#nv|null|\\n|none|nil|<?(?:missing|undefined)>?|\(blank\)|-*|[?.]"
)
_SUMMARIES = ("total", "totals", "grandtotal", "subtotal", "sum", "mean", "average")


def tidy(cell: str) -> str:
    """A cell without the spaces and invisible marks around it, its accents in one form."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", cell).strip().strip("\u200b\u200e\u200f\u2060").strip()


def plain_title(title: str) -> str:
    """A title without its case, spacing and brackets."""
    return re.sub(r"[^\w°]|_", "", unicodedata.normalize("NFKC", title[:100]).lower())


def unit_key(text: str) -> str:
    """A unit such as "[in km]" without its trimmings; empty for a blank."""
    return "" if is_blank(text) else re.sub("^in(?!$|ch)", "", plain_title(text))


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or holds a word such as NaN that says so."""
    return bool(_BLANK.fullmatch(cell.translate(PLAIN_MARKS).lower()))


def likeness(name: str) -> str:
    """What is left of a name without the differences that a slip or a spreadsheet makes."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return plain.rstrip(".,;:").removesuffix(".0").lstrip("0").replace(" ", "")


def summary_hint(user: str) -> str:
    """The end of a message about a row, if its `user` is a word such as Total."""
    return "; if this row sums up the others, delete it" if likeness(user) in _SUMMARIES else ""


@dataclass(frozen=True)
class Column:
    """A recognised column: its `quantity`, its `unit` if the `title` gives one, and its `index`."""

    quantity: str
    unit: str | None
    title: str
    index: int

    def __str__(self) -> str:
        return f"{self.index + 1} ({self.title!r})"

    def number(self, cell: str) -> float:
        """The cell's value in degrees or dB.

        No value here reaches 1,000, so a comma can only be a decimal one.
        """
        if not cell:
            raise ValueError("the value is missing; fill it in or delete the row")
        unit = self.unit or ("db" if self.quantity == "gain" else "deg")
        value = float(cell) if _PLAIN_NUMBER.fullmatch(cell) else _written_number(cell, unit)
        value = degrees(value) if unit == "rad" else value
        if self.quantity == "elevation" and 270 <= value <= 360:
            value -= 360
        low, high = _RANGES[self.quantity]
        # Rounding may carry an angle just past its pole.
        if not low - 1e-3 <= value <= high + 1e-3:
            hint = "; check its unit and its decimal mark"
            if -90 <= value <= 180 or (270 <= value <= 360 and self.quantity == "zenith"):
                hint = _HINTS[self.quantity]
            hint = "; if it is not in radians, end the title in _deg" if unit == "rad" else hint
            scale = "dB" if unit == "db" else "degrees"
            raise ValueError(f"{self.quantity} {value:g} is outside {low} to {high} {scale}{hint}")
        return value


def _written_number(cell: str, unit: str) -> float:
    text = " ".join(cell[:100].split()).translate(PLAIN_MARKS).lower()
    match = _NUMBER.fullmatch(text.removeprefix("'")) if len(cell) <= 100 else None
    if not match or (match[3] and not re.fullmatch(_UNITS[unit], match[3])):
        raise ValueError(f"{cell[:40]!r} is not a number; write one such as -12.5")
    return float(match[1] + match[2].replace(",", "."))


def is_units_row(cells: list[str], user: Column, columns: list[Column]) -> bool:
    """Whether these columns of numbers hold no digit, and a unit or else no user beside them."""
    keys = [unit_key(cells[column.index]) for column in columns]
    named = any(re.fullmatch("|".join([*_UNITS.values(), "db[mw]"]), key) for key in keys)
    return (named or not plain_title(cells[user.index])) and not re.search(r"\d", "".join(keys))


def with_unit(column: Column, cell: str) -> Column:
    """The column in the unit that a `cell` under its title gives, if any."""
    if not (key := unit_key(cell)):
        return column
    allowed = [column.unit] if column.unit else _units_of(column.quantity)
    for unit in allowed:
        if re.fullmatch(_UNITS[unit], key):
            return replace(column, unit=unit)
    cure = NOT_A_GAIN if column.quantity == "gain" else "correct the unit or the title"
    raise ValueError(f"the row of units says {cell[:40]!r}, not {' or '.join(allowed)}; {cure}")


def _units_of(quantity: str) -> list[str]:
    return {"user": [], "gain": ["db"]}.get(quantity, ["deg", "rad"])


def recognise(cells: list[str]) -> list[Column]:
    """The columns that a row of titles names, whatever their case, spacing and brackets."""
    columns = []
    for index, title in enumerate(cells):
        key = plain_title(title)
        for quantity, names in _QUANTITIES.items():
            for unit in (None, *_units_of(quantity)):
                suffix = f"(?:in)?(?:{_UNITS[unit]})" if unit else ""
                if re.fullmatch(f"(?:{'|'.join(names)}){suffix}", key):
                    columns.append(Column(quantity, unit, title, index))
    return columns
