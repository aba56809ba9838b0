"""The keys of scenario files and saved files, which TOML and JSON share."""

from collections.abc import Collection
from dataclasses import MISSING, fields
from typing import Any

from sixdma_core.support import checks
from sixdma_core.surfaces.antenna import ElementPattern
from sixdma_core.surfaces.station import Station

#: Version 2 adds crowds, 3 polarisation, and 4 a design's own hardware. A file is written in the
#: oldest that can hold it.
FORMAT_VERSION = 4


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


def read_station(table: object, **outside: object) -> Station:
    """A station from its table, and from those of its fields that stand outside the table."""
    own = [field for field in fields(Station) if field.name not in outside]
    required = [f.name for f in own if f.default is MISSING and f.default_factory is MISSING]
    names = [field.name for field in fields(ElementPattern)]
    if isinstance(table, dict) and (strays := [name for name in names if name in table]):
        raise ValueError(f"{strays[0]} is under [station]; move it under [station.pattern]")
    optional = [field.name for field in own if field.name not in required]
    values = {**checked_keys(table, "station", required, optional), **outside}
    pattern = checked_keys(values.pop("pattern", {}), "station.pattern", (), names)
    return Station(**values, pattern=ElementPattern(**pattern))
