"""Scenario files: TOML with either a geometry or the name of a path table."""

import difflib
import re
import reprlib
import tomllib
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from sixdma_core.channel.scenario import Scenario, User
from sixdma_core.channel.users import power_of_each
from sixdma_core.io.doubts import check_weak_users
from sixdma_core.io.files import MINUS_SIGNS, FileError, FileName, as_path, blaming, read_text
from sixdma_core.io.keys import (
    LINK_AND_FADING,
    check_version,
    checked_keys,
    file_in,
    read_link_and_fading,
    read_station,
)
from sixdma_core.io.path_table import read_path_table
from sixdma_core.io.saved import parse_saved_scenario
from sixdma_core.io.site_slips import check_places, check_snrs
from sixdma_core.io.table_slips import table_doubts
from sixdma_core.support import checks
from sixdma_core.surfaces.antenna import ElementPattern
from sixdma_core.surfaces.polarisation import WAVES
from sixdma_core.surfaces.station import Station

DATA = Path(__file__).parent.parent / "data"
BUNDLED = ("paper", "munich12", "etoile16", "munich600", "etoile600")

_REQUIRED = ("wavelength_m", "transmit_power_dbm", "noise_power_dbm", "station")
_SETTINGS = ("paths", "encoding", "active_users", "polarisation", "select", "accept")
_OPTIONAL = (*_SETTINGS, *LINK_AND_FADING, "geometry", "format_version")
_OF_GEOMETRY = ("users_m", "path_loss_exponent"), ("scatterers_m", "direct_links")
#: The section that each key belongs in; "" is the top of the file.
_HOMES = {
    **{field.name: "station.pattern" for field in fields(ElementPattern)},
    **{field.name: "station" for field in fields(Station)},
    **{key: "geometry" for keys in _OF_GEOMETRY for key in keys},
    **dict.fromkeys((*_REQUIRED, *_OPTIONAL), ""),
}
_TYPOGRAPHY = str.maketrans({**dict.fromkeys(MINUS_SIGNS, "-"), "\xa0": " ", "“": '"', "”": '"'})


def _parse(text: str, file: Path) -> dict[str, Any]:
    # Word processors restyle minus signs, spaces and quotes; inside plain quotes they are meant.
    pieces = re.split(r"""("[^"\n]*"|'[^'\n]*')""", text)
    pieces[::2] = [piece.translate(_TYPOGRAPHY) for piece in pieces[::2]]
    try:
        return tomllib.loads("".join(pieces))
    except RecursionError:
        raise FileError("its brackets nest too deeply for a scenario", file) from None
    except tomllib.TOMLDecodeError as error:
        place = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error))
        if not place:
            raise FileError(f"not valid TOML: {error}", file) from None
        line = text.split("\n")[int(place[2]) - 1]
        cause = f"cannot read {line.strip()[:60]!r} ({place[1]})"
        if re.search(r"=\s*\S?\d+,\d", line) and "[" not in line:
            cause += "; write decimals with a point"
        elif "\\" in line:
            cause += "; write / between folders"
        elif re.search(r"=\s*[A-Za-z]", line):
            cause += "; put text in quotes, and write true and false in small letters"
        elif re.search(r"=[^[]*\d\s*,", line):
            cause += "; put a list in brackets, as in [45, -45]"
        raise FileError(cause, file, int(place[2]), place[3]) from None


def _check_homes(table: dict[str, Any], section: str = "") -> None:
    """Name a key that stands in the wrong section, even if it is misspelt as well."""
    for key, value in table.items():
        for meant in difflib.get_close_matches(key, _HOMES, n=1, cutoff=0.85):
            if (home := _HOMES[meant]) != section:
                where = f"is under [{section}]" if section else "stands at the top"
                cure = f"under [{home}]" if home else "above the first [section]"
                spelling = "" if key == meant else f", and spell it {meant}"
                raise ValueError(f"{key} {where}; move it {cure}{spelling}")
        inner = f"{section}.{key}" if section else key
        if isinstance(value, dict) and inner in _HOMES.values():
            _check_homes(value, inner)


def _polarisation(value: object) -> str | None:
    if value is None or (isinstance(value, str) and value in WAVES):
        return value
    raise ValueError(
        f'unknown polarisation {reprlib.repr(value)}; write "vertical" or "mixed", or delete the '
        "line for none. The antennas' own angles are slants_deg, under [station]"
    )


def _build(content: dict[str, Any], file: Path) -> Scenario:
    check_version(content.get("format_version", 1))
    _check_homes(content)
    checked_keys(content, "scenario", _REQUIRED, _OPTIONAL)
    power, noise = content["transmit_power_dbm"], content["noise_power_dbm"]
    active, doubts = content.get("active_users"), table_doubts(content.get("accept"))
    warn = partial(doubts.warn, "pattern")
    station = read_station(
        content["station"], file.parent, warn, wavelength_m=content["wavelength_m"]
    )
    model = read_link_and_fading(content)
    model["polarisation"] = _polarisation(content.get("polarisation"))
    if ("paths" in content) == ("geometry" in content):
        raise ValueError('a scenario needs exactly one of [geometry] and paths = "table.csv"')
    if "geometry" in content:
        if "select" in content:
            raise ValueError("select chooses rows of a path table; with [geometry], remove it")
        geometry = checked_keys(content["geometry"], "geometry", *_OF_GEOMETRY)
        placed = Scenario.from_geometry(
            station,
            **geometry,
            transmit_power_dbm=power,
            noise_power_dbm=noise,
            active_users=active,
        )
        return replace(placed, **model)
    for key in ("paths", "encoding"):
        if not isinstance(content.get(key, ""), str):
            raise ValueError(f"{key} must be text in quotes, not {content[key]!r}")
    select = content.get("select", {})
    if not isinstance(select, dict) or any(isinstance(v, list | dict) for v in select.values()):
        raise ValueError("select must give one value for a column, as in select = { tx = 1 }")
    source = file_in(file.parent, "paths", content["paths"])
    table = read_path_table(source, content.get("encoding"), select, doubts)
    powers = power_of_each(power, len(table))
    check_snrs(table, powers, checks.number("noise_power_dbm", noise))
    users = [
        User(name, row.directions, row.gains, each, row.group, row.position_m)
        for (name, row), each in zip(table.items(), powers, strict=True)
    ]
    scenario = Scenario(station, users, noise, active, **model)
    check_weak_users(scenario, doubts, lambda cause, name: table[name].at(cause, "gain"))
    check_places(table, station.wavelength_m, doubts)
    return scenario


def _place_of(complaint: str, text: str) -> tuple[int, int]:
    """Line and column of the first key that a complaint names; zeros if it names none."""
    keys = {
        found[1]: (line, found.start(1) + 1)
        for line, content in enumerate(text.split("\n"), start=1)
        if (found := re.match(r"\s*\[?(?:\w+\.)*\"?([\w-]+)\"?\s*[=\]]", content))
    }
    quoted = re.findall(r"key '([\w-]+)'", complaint)
    words = quoted or re.findall(r"\w+", complaint.split(";")[0])
    return next((keys[word] for word in words if word in keys), (0, 0))


def load_scenario(file: FileName) -> Scenario:
    """Read a TOML scenario, a JSON file from `save_scenario`, or a bundled site.

    The bundled sites are "paper", "munich12" and "etoile16", and the crowds "munich600" and
    "etoile600". Munich and Paris were traced with Sionna RT through scenes that derive from
    OpenStreetMap (© OpenStreetMap contributors, ODbL).
    """
    path = as_path(file)
    if str(file) in BUNDLED and (isinstance(file, str) or not path.is_file()):
        path = DATA / f"{file}.toml"
    elif not path.suffix and not path.exists():
        raise FileError(f"no such file; the bundled sites are {', '.join(BUNDLED)}", path)
    elif path.suffix.lower() in (".csv", ".tsv"):
        raise FileError(f'is a path table; open a TOML scenario with paths = "{path.name}"', path)
    text = read_text(path)[0]
    with blaming(path):
        if text.lstrip().startswith("{"):
            return parse_saved_scenario(text, path)
        content = _parse(text, path)
    try:
        return _build(content, path)
    except FileError:
        raise
    except ValueError as error:
        raise FileError(str(error), path, *_place_of(str(error), text)) from None
