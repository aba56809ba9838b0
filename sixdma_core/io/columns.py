"""Recognising a path table's header, and reading the numbers under it."""

import re
import unicodedata
from dataclasses import dataclass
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
_HINTS = {
    "elevation": "; if it is measured from straight up, name the column zenith_deg",
    "zenith": "; if it is measured from the horizon, name the column elevation_deg",
}
_NUMBER = re.compile(r"([+-]?) ?((?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?(\D*)")
_PLAIN_MINUS = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-"))


def tidy(cell: str) -> str:
    """A cell without the spaces and invisible marks around it, its accents in one form."""
    return unicodedata.normalize("NFC", cell).strip().strip("\u200b\u200e\u200f\u2060").strip()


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
        text = " ".join(cell[:100].split()).translate(_PLAIN_MINUS).lower()
        match = _NUMBER.fullmatch(text.removeprefix("'")) if len(cell) <= 100 else None
        if not match or (match[3] and not re.fullmatch(_UNITS[unit], match[3])):
            raise ValueError(f"{cell[:40]!r} is not a number; write one such as -12.5")
        value = float(match[1] + match[2].replace(",", "."))
        value = degrees(value) if unit == "rad" else value
        low, high = _RANGES[self.quantity]
        # Rounding may carry an angle just past its pole.
        if not low - 1e-3 <= value <= high + 1e-3:
            hint = _HINTS.get(self.quantity, "; check its unit and its decimal mark")
            scale = "dB" if unit == "db" else "degrees"
            raise ValueError(f"{self.quantity} {value:g} is outside {low} to {high} {scale}{hint}")
        return value


def recognise(cells: list[str]) -> list[Column]:
    """The columns that a row of titles names, whatever their case, spacing and brackets."""
    columns = []
    for index, title in enumerate(cells):
        key = re.sub(r"[^\w°]|_", "", unicodedata.normalize("NFKC", title[:100]).lower())
        for quantity, names in _QUANTITIES.items():
            units = {"user": [], "gain": ["db"]}.get(quantity, ["deg", "rad"])
            for unit in (None, *units):
                suffix = f"(?:in)?(?:{_UNITS[unit]})" if unit else ""
                if re.fullmatch(f"(?:{'|'.join(names)}){suffix}", key):
                    columns.append(Column(quantity, unit, title, index))
    return columns
