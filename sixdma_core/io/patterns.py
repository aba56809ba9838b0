"""Antenna patterns from files: MSI, or a table of gains over two angles."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sixdma_core.io.columns import PLAIN_MARKS, Column, plain_title, recognise
from sixdma_core.io.files import FileError, FileName, as_path, blaming, read_text
from sixdma_core.io.msi import CUT_TITLE, check_full_circle, read_msi
from sixdma_core.io.rows import TableKind, find_header, read_rows
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.antenna import LEAST_GAIN_DBI, ElementPattern
from sixdma_core.surfaces.pattern_slips import check_pattern
from sixdma_core.surfaces.tabulated import TabulatedPattern

#: What field solvers call the columns, and what a path table does.
_OTHER_TITLES = {"^(phi|φ)": "azimuth", "^(theta|θ)": "zenith", "dbi$": "db"}


def _recognise(titles: list[str]) -> list[Column]:
    keys = [plain_title(title) for title in titles]
    for theirs, ours in _OTHER_TITLES.items():
        keys = [re.sub(theirs, ours, key) for key in keys]
    return [replace(c, title=titles[c.index]) for c in recognise(keys) if c.quantity != "user"]


_GAIN_TABLE = TableKind(
    "a pattern that is no MSI file",
    "azimuth_deg, elevation_deg (or zenith_deg), gain_dbi",
    ("azimuth", "elevation", "gain"),
    _recognise,
)


def _gains_by_direction(text: str, file: Path) -> dict[tuple[float, float], float]:
    """By azimuth and elevation, as they are written."""
    header, gains = find_header(text, file, _GAIN_TABLE), dict[tuple[float, float], float]()
    polar = "elevation" if "elevation" in header.columns else "zenith"
    for line, cells in read_rows(text, header, file):
        numbers = []
        for column in (header.columns[name] for name in ("azimuth", polar, "gain")):
            cell = cells[column.index]
            null = column.quantity == "gain" and cell.translate(PLAIN_MARKS).lower() == "-inf"
            try:
                numbers.append(
                    LEAST_GAIN_DBI if null else column.number(re.sub("(?i)dbi$", "", cell))
                )
            except ValueError as error:
                raise FileError(str(error), file, line, column) from None
        azimuth, up, gain = numbers
        key = round(azimuth, 4), round(up if polar == "elevation" else 90 - up, 4)
        if gains.setdefault(key, gain) != gain:
            cause = "this direction has another gain above; keep one frequency and polarisation"
            raise FileError(cause, file, line)
    if not gains:
        raise FileError("no rows below the header; add one for each direction", file, header.line)
    return gains


def _read_table(text: str, file: Path) -> tuple[Real, Real, Real]:
    """Like `read_msi`."""
    # Of 0° and 360°, which a measurement may give slightly different gains, the first is kept.
    written = reversed(_gains_by_direction(text, file).items())
    gains = {(round(azimuth % 360, 4), up): gain for (azimuth, up), gain in written}
    azimuths, elevations = (np.unique(each) for each in zip(*gains, strict=True))
    check_full_circle("azimuth", azimuths)
    # A gap round a pole counts twice, like any other, since the far side is missing too.
    ends = np.r_[-180 - elevations[0], elevations, 180 - elevations[-1]]
    gaps, usual = np.diff(ends), np.sort(np.r_[0, 0, np.diff(elevations)])[-2]
    if gaps.max() > 3 * usual:
        low, high = ends[gaps.argmax() :][:2].clip(-90, 90)
        raise ValueError(
            f"its elevations leave out {low:g}° to {high:g}°; give gains over the whole sphere, "
            "with a low one such as -30 where you have none"
        )
    try:
        return azimuths, elevations, np.array([[gains[a, e] for e in elevations] for a in azimuths])
    except KeyError as error:
        raise ValueError(
            "it has no gain for azimuth {:g}° and elevation {:g}°; give one for every pair of its "
            "angles".format(*error.args[0])
        ) from None


def read_pattern(file: Path) -> TabulatedPattern:
    """`load_pattern`, without its warnings."""
    text = read_text(file)[0]
    is_msi = file.suffix.lower() in (".msi", ".pln") or CUT_TITLE.search(text)
    with blaming(file):
        azimuths, elevations, gains = (read_msi if is_msi else _read_table)(text, file)
        return TabulatedPattern(
            file_name=file.name, azimuths_deg=azimuths, elevations_deg=elevations, gains_dbi=gains
        )


def load_pattern(file: FileName) -> ElementPattern:
    """Read one element's pattern from an MSI (Planet) file, or a CSV of gains over two angles.

    Give it to `with_station(pattern=...)`. Every element of the station then has it, and
    `save_scenario` keeps it. The CSV has the columns `azimuth_deg`, `elevation_deg` and `gain_dbi`,
    and a row for each pair of angles, with the boresight at 0° and 0°.
    """
    check_pattern(pattern := read_pattern(as_path(file)))
    return pattern
