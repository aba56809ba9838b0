"""Input checks and size limits. Each failure is a ValueError that names the value and the cure."""

import difflib
import functools
import math
import os
import reprlib
import sys
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sixdma_core.support.table import printable

MAX_FILE_BYTES = 128 * 2**20
#: Users who send at once, and users in a crowd.
MAX_SENDERS, MAX_USERS = 2_000, 50_000
MAX_PATHS = 600_000
MAX_SURFACES = 128
MAX_ANTENNAS = 4_096
#: In one design, whose radios may each feed several.
MAX_ELEMENTS = MAX_SURFACES * MAX_ANTENNAS
#: The peak of a process that runs one job, and the part kept for Python, the site and scratch.
MAX_WORKING_BYTES, RESERVED_BYTES = 4 * 2**30, 2**29
#: Beyond this a path's SNR is a slip in units, and its square would leave double precision.
MAX_SNR_DB = 250.0

_SOURCES = {
    "Scenario": "get one from load_scenario",
    "Design": "a result has one as result.design",
    "Station": "a scenario has one as scenario.station",
}


class LimitError(ValueError):
    """A request is well formed, but larger than the library serves."""


class TooLargeError(LimitError):
    """A job would pass the memory limit: its arrays need `excess` times the room that there is."""

    def __init__(self, message: str, excess: float = 1) -> None:
        super().__init__(message)
        self.excess = excess


def warn(message: str) -> None:
    """Warn at the line that called the library, however deep the doubt arose."""
    frame, level = sys._getframe(), 1
    library = os.path.dirname(os.path.dirname(__file__)) + os.sep
    # A cached property is called by way of functools.
    while frame.f_back and frame.f_code.co_filename.startswith((library, functools.__file__)):
        frame, level = frame.f_back, level + 1
    warnings.warn(printable(message), stacklevel=level)


def unwrapped(value: object) -> object:
    """What an array or tensor of one entry holds, such as Sionna's `scene.wavelength`."""
    if not isinstance(value, int | float | Sequence) and not np.ma.is_masked(value):
        with suppress(TypeError, ValueError, RuntimeError, LookupError):
            if (entries := np.asarray(value)).size == 1 and entries.dtype.kind in "biuf":
                return entries.item()
    return value


def flag(name: str, value: object) -> bool:
    """`value` as a bool. Text is refused, since "no" would count as true."""
    if not isinstance(value := unwrapped(value), int | None) or value not in (None, 0, 1):
        raise ValueError(f"{name} must be true or false, not {reprlib.repr(value)}")
    return bool(value)


def number(name: str, value: object) -> float:
    """`value` as a finite float."""
    value = unwrapped(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise ValueError(f"{name} must be a finite number, not {reprlib.repr(value)}")


def positive(name: str, value: object, *, or_zero: bool = False) -> float:
    """`value` as a finite float above zero."""
    result = number(name, value)
    if result < 0 or (result == 0 and not or_zero):
        raise ValueError(f"{name} must be {'zero or ' if or_zero else ''}positive, not {result:g}")
    return result


def count(name: str, value: object, least: int = 1, most: int | None = None) -> int:
    """`value` as a whole number from `least` to `most`."""
    if isinstance(value := unwrapped(value), float) and value.is_integer():
        value = int(value)
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise ValueError(
            f"{name} must be a whole number, {least} or more, not {reprlib.repr(value)}"
        )
    if most is not None and int(value) > most:
        raise LimitError(f"{name} is {int(value):,}, above the limit of {most:,}; use fewer")
    return int(value)


def array(name: str, value: object, shape: tuple[int | None, ...]) -> NDArray[np.float64]:
    """A finite, read-only copy of `value` with that shape. None stands for any length."""
    wanted = "(" + ", ".join("n" if size is None else str(size) for size in shape) + ")"
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them in or leave them out")
    try:
        given = np.asarray(value)
    except ValueError:
        raise ValueError(
            f"{name} must have shape {wanted}, but its rows differ in length"
        ) from None
    except (TypeError, RuntimeError, LookupError):
        kind = type(value).__name__
        raise ValueError(f"{name} is a {kind} that NumPy cannot read; pass an array") from None
    if given.dtype.kind not in "iuf":
        raise ValueError(f"{name} must hold real numbers only, not {reprlib.repr(value)}")
    if given.size == 0 and shape[0] is None:
        given = given.reshape(0, *(size or 0 for size in shape[1:]))
    if given.ndim != len(shape) or any(
        size not in (None, actual) for size, actual in zip(shape, given.shape, strict=True)
    ):
        raise ValueError(f"{name} must have shape {wanted}, not {given.shape}")
    if not np.isfinite(given).all():
        index = np.argwhere(~np.isfinite(given))[0].tolist()
        raise ValueError(f"{name}{index} is {given[tuple(index)]}; it must be a finite number")
    result = given.astype(np.float64, order="C")
    result.flags.writeable = False
    return result


def vectors(name: str, value: Any) -> NDArray[Any]:
    """`value` as an array (..., 3) of real numbers."""
    with suppress(ValueError, TypeError):
        if (given := np.asarray(value)).dtype.kind in "iuf" and given.shape[-1:] == (3,):
            return given
    raise ValueError(f"{name} must hold vectors [x, y, z], not {reprlib.repr(value)}")


def listed(name: str, value: object, what: str) -> list[Any]:
    """The items of a collection or an iterator. Text is not a list of its letters."""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        with suppress(TypeError):
            return list(value)
    raise ValueError(f"{name} must be a list of {what}, not {reprlib.repr(value)}")


def indices(name: str, value: object, total: int) -> list[int]:
    """Which of `total` users are meant: by index, by a slice, or by a mask of true and false."""
    if isinstance(value, slice):
        with suppress(TypeError):
            value = range(total)[value]
    if isinstance(value, tuple) and len(value) == 1 and isinstance(value[0], np.ndarray):
        value = value[0].ravel()  # As np.where returns them.
    if isinstance(value, np.ndarray) and value.ndim == 1:
        value = value.tolist()  # Far quicker for a mask over a million users.
    if isinstance(value, Mapping):
        raise ValueError(f"{name} must be a list of indices, not a {type(value).__name__}")
    items = [unwrapped(item) for item in listed(name, value, "indices, such as [0, 2] or range(2)")]
    if items and all(isinstance(item, bool) for item in items):
        if len(items) != total:
            raise ValueError(f"{name} is a mask of {len(items)} for {total} users; give one each")
        return [k for k, wanted in enumerate(items) if wanted]
    chosen = [count(f"each index in {name}", item, least=0) for item in items]
    if chosen and max(chosen) >= total:
        raise ValueError(f"there is no user {max(chosen)}; use 0 to {total - 1}")
    return sorted(chosen) if isinstance(value, Set) else chosen


def choice(name: str, value: object, options: Collection[str]) -> str:
    """`value`, if it is one of `options`; otherwise the error suggests the nearest."""
    if isinstance(value, str) and value in options:
        return value
    nearest = difflib.get_close_matches(str(value).lower(), list(options), n=1, cutoff=0.5)
    cure = f"did you mean {nearest[0]!r}?" if nearest else f"use one of {', '.join(options)}"
    raise ValueError(printable(f"unknown {name} {reprlib.repr(value)}; {cure}"))


def instance(value: object, kind: type) -> None:
    """Refuse another of our objects, or a file name, in place of a `kind`: an easy slip."""
    if not isinstance(value, kind):
        cure = _SOURCES.get(kind.__name__, f"make one with {kind.__name__}(...)")
        raise ValueError(f"expected a {kind.__name__}, not a {type(value).__name__}; {cure}")


def name_of(function: object) -> str:
    """What to call a caller's function in a message. Text is its own name."""
    inner = function.func if isinstance(function, functools.partial) else function
    return inner if isinstance(inner, str) else getattr(inner, "__name__", type(inner).__name__)


def returned(
    role: str, function: Callable[..., object], shape: tuple[int, ...], *arguments: object
) -> NDArray[np.float64]:
    """What the caller's `function` returns for the `arguments`, if it is finite and that shape."""
    who = printable(f"the {role} {name_of(function)!r}")
    try:
        result = function(*arguments)
    except Exception as error:
        raise ValueError(f"{who} raised {type(error).__name__}: {error}") from error
    if shape:
        return array(f"what {who} returned: rates", result, shape)
    return np.array(number(f"what {who} returns", result))


def room() -> int:
    """How many complex entries a job's arrays may hold at once."""
    return (MAX_WORKING_BYTES - RESERVED_BYTES) // 16


def memory(job: str, complex_entries: int) -> None:
    """Refuse a job whose arrays would take the process past the memory limit, before it starts."""
    if complex_entries > room():
        tenths = -(-10 * (16 * int(complex_entries) + RESERVED_BYTES) // 2**30)
        raise TooLargeError(
            f"{job} needs about {tenths // 10:,}.{tenths % 10} GB, above the limit of "
            f"{MAX_WORKING_BYTES / 2**30:g} GB; use fewer users, paths or antennas",
            min(complex_entries, 10**300) / room(),
        )


def settle(instance: object, **fields: object) -> None:
    """Store checked fields on a frozen dataclass, from its `__post_init__`."""
    for name, value in fields.items():
        object.__setattr__(instance, name, value)
