"""The keys of scenario files and saved files, which TOML and JSON share."""

from collections.abc import Callable, Collection
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from sixdma_core.io.patterns import read_pattern
from sixdma_core.support import checks
from sixdma_core.surfaces.antenna import ElementPattern
from sixdma_core.surfaces.pattern_slips import check_pattern
from sixdma_core.surfaces.station import Station
from sixdma_core.surfaces.tabulated import TABLE_KEYS, TabulatedPattern

#: Version 2 adds crowds, 3 polarisation, 4 a design's own hardware, and 5 links, Rician fading and
#: tabulated patterns. A file is written in the oldest that can hold it.
FORMAT_VERSION = 5
LINK_AND_FADING = "link", "rician_k", "rician_paths"


def checked_keys(
    table: object, where: str, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Any]:
    """`table`, if it has every required key and no unknown one."""
    if not isinstance(table, dict):
        raise ValueError(f"{where} must be a table with the keys {', '.join(required or optional)}")
    for key in table:
        checks.choice(f"{where} key", key, [*required, *optional])
    if missing := [key for key in required if key not in table]:
        raise ValueError(f"{where} lacks {', '.join(missing)}; add what is missing")
    return table


def check_version(version: object) -> None:
    """Refuse what a later release wrote, before its keys are misread."""
    if checks.count("format_version", version) > FORMAT_VERSION:
        raise ValueError(
            f"format_version {version} is newer than this release reads ({FORMAT_VERSION}); "
            "upgrade sixdma-core"
        )


def read_link_and_fading(content: dict[str, Any]) -> dict[str, Any]:
    """Those of these keys that the `content` has, as a scenario takes them."""
    given = {key: content[key] for key in LINK_AND_FADING if key in content}
    if "rician_paths" in given and "rician_k" not in given:
        raise ValueError("rician_paths does nothing without rician_k; add that, or delete it")
    # JSON has no infinity.
    return given | {"rician_k": float("inf")} if given.get("rician_k") == "inf" else given


def _read_pattern(given: object, folder: Path | None) -> ElementPattern:
    """From the name of a file in the `folder`, from a saved table, or from the standard's keys."""
    if isinstance(given, dict) and list(given) == ["file"]:
        given = given["file"]
    if folder is not None and isinstance(given, str):
        return read_pattern(file_in(folder, "pattern", given))
    if isinstance(given, dict) and "gains_dbi" in given:
        return TabulatedPattern(**checked_keys(given, "station.pattern", TABLE_KEYS))
    names = [field.name for field in fields(ElementPattern)]
    return ElementPattern(**checked_keys(given, "station.pattern", (), names))


def file_in(folder: Path, key: str, name: str) -> Path:
    """The file that a scenario's `key` names."""
    if any(character < " " for character in name):
        raise ValueError(f"{key} has a backslash before a letter; write / between folders")
    return folder / name.replace("\\", "/")


def read_station(
    table: object,
    folder: Path | None = None,
    warn: Callable[[str], None] = checks.warn,
    **outside: object,
) -> Station:
    """A station from its table, and from those of its fields that stand outside the table."""
    own = [field for field in fields(Station) if field.name not in outside]
    required = [f.name for f in own if f.default is MISSING and f.default_factory is MISSING]
    names = [field.name for field in fields(ElementPattern)]
    if isinstance(table, dict) and (strays := [name for name in names if name in table]):
        raise ValueError(f"{strays[0]} is under [station]; move it under [station.pattern]")
    optional = [field.name for field in own if field.name not in required]
    values = {**checked_keys(table, "station", required, optional), **outside}
    check_pattern(pattern := _read_pattern(values.pop("pattern", {}), folder), warn)
    return Station(**values, pattern=pattern)
