"""A function of the running notebook, as a program that needs no notebook."""

import re
from pathlib import Path
from typing import Any

from .names import fills, is_function, reads_and_sets, statements


def _needed(name: str, code: list[str]) -> list[int]:
    """Which statements `name` needs, in their order: imports and helpers too."""
    reads, sets = [], []
    for statement in code:
        read, written = reads_and_sets(statement)
        reads.append(read)
        sets.append(written | fills(statement))
    chosen = {at for at, each in enumerate(code) if re.match(r"from \S+ import \*", each)}
    wanted = [(name, len(code))]
    while wanted:
        each, before = wanted.pop()
        at = next((i for i in reversed(range(before)) if each in sets[i]), None)
        if at is not None and at not in chosen:
            chosen.add(at)
            wanted += [(read, len(code) if is_function(code[at]) else at) for read in reads[at]]
    return sorted(chosen)


def _first_to_fail(code: list[str], chosen: list[int]) -> int | None:
    names: dict[str, Any] = {}
    for at in chosen:
        try:
            exec(code[at], names)
        except Exception:
            return at
    return None


def source_of(answer: object, name: str, shell: Any) -> str:
    """A program that defines `answer` as `name`, from the cells that IPython's `shell` has run."""
    known = [each for each, value in shell.user_ns.items() if value is answer]
    # IPython's own names for earlier results are _, __ and _7.
    known = [each for each in known if not re.fullmatch(r"_+\d*", each)]
    if not known:
        raise NameError("your function has no name")
    own = name if name in known else known[0]
    cells = (re.sub(r"^\s*%%time\b", "", cell) for cell in shell.history_manager.input_hist_raw)
    code = [each for cell in cells for each in statements(shell.transform_cell(cell))]
    # The history holds the reader's slips too.
    while (slip := _first_to_fail(code, chosen := _needed(own, code))) is not None:
        del code[slip]
    program = "\n\n\n".join(code[at] for at in chosen)
    return program + (f"\n\n\n{name} = {own}\n" if own != name else "\n")


def run(program: str | bytes, name: str, path: Path) -> Any:
    """What the program defines as `name`."""
    names: dict[str, Any] = {"__name__": path.stem}
    exec(compile(program, path, "exec"), names)
    if name not in names:
        raise NameError(f"it does not define {name}")
    return names[name]
