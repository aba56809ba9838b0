"""The folder in which a reader's work outlives the kernel, and passes from chapter to chapter."""

import hashlib
import os
from functools import cache
from itertools import chain, count
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython

import sixdma_core as sx
from sixdma_core.io.files import FileName, as_path, check_writable, write_text

from .names import reads_and_sets, statements

#: Names another folder. Builds and tests set it to nothing, and then none is read or written.
FOLDER = "SIXDMA_MY_WORK"
DESIGN = "by-hand.json"
_scratch = cache(TemporaryDirectory[str])


def file(name: str) -> Path | None:
    folder = os.environ.get(FOLDER, str(Path(__file__).parents[1] / "my_work"))
    return Path(folder, name) if folder else None


def shown(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"


def make_way(path: Path) -> str:
    """Make the folder, and set aside a file that is in the way. It returns a sentence on that."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():
        return ""
    (earlier := path.with_name("earlier")).mkdir(exist_ok=True)
    copies = (earlier / f"{path.stem}-{n}{path.suffix}" for n in count(1))
    copy = path.rename(next(each for each in copies if not each.exists()))
    return f" The file that was there is now {shown(copy)} in that folder."


def definition(name: str, history: list[str]) -> str:
    """Those of the cells' statements that `name` needs, in their order: imports and helpers too."""
    code = [statement for cell in history for statement in statements(cell)]
    names = [reads_and_sets(statement) for statement in code]
    chosen, wanted = set(), [(name, len(code))]
    while wanted:
        each, before = wanted.pop()
        at = next((i for i in reversed(range(before)) if each in names[i][1]), None)
        if at is not None and at not in chosen:
            chosen.add(at)
            # A function looks its names up when it is called; anything else, at once.
            until = len(code) if code[at].startswith(("def ", "@")) else at
            wanted += [(read, until) for read in names[at][0]]
    return "\n\n\n".join(code[at] for at in sorted(chosen))


def source_of(answer: object, name: str) -> str | None:
    """A program that defines the notebook's function `answer` as `name`; None outside IPython."""
    shell: Any = get_ipython()
    if shell is None:
        return None
    known = [each for each, value in shell.user_ns.items() if value is answer]
    own = name if name in known else next((each for each in known if each[0] != "_"), "")
    program = definition(own, shell.history_manager.input_hist_parsed)
    return program + (f"\n\n\n{name} = {own}\n" if own != name else "\n")


def run(program: str | bytes, name: str, path: Path) -> Any:
    """What the program defines as `name`."""
    names: dict[str, Any] = {"__name__": path.stem}
    exec(compile(program, path, "exec"), names)
    if name not in names:
        raise NameError(f"it does not define {name}")
    return names[name]


def keep_program(program: str, path: Path, number: str) -> str:
    """Write it, and say so. While the notebook's version stays the same, edits to the file stay."""
    stamp = f"version {hashlib.sha256(program.encode()).hexdigest()[:8]}"
    if path.exists() and stamp.encode() in path.read_bytes():
        return f"It is already kept in {shown(path)}, where any edits of yours stay."
    set_aside = make_way(path)
    header = f"# Your answer to Exercise {number} ({stamp}). Chapter 6 runs it. You may edit it."
    write_text(path, f"{header}\n{program}")
    return f"It is kept for chapter 6 in {shown(path)}, which you may edit.{set_aside}"


def keep_design(design: sx.Design) -> str:
    """Save the design for chapter 7, and say so."""
    if (path := file(DESIGN)) is None:
        return ""
    try:
        draft = path.with_name(f".{DESIGN}")
        path.parent.mkdir(parents=True, exist_ok=True)
        sx.save_design(design, draft)
        is_new = not path.exists() or path.read_bytes() != draft.read_bytes()
        set_aside = make_way(path) if is_new else ""
        draft.replace(path)
    except OSError as error:
        return f"But it could not be kept in {shown(path)}: {error.strerror}."
    return f"It is kept for chapter 7 in {shown(path)}.{set_aside}"


def _holds(path: Path, design: sx.Design) -> bool:
    try:
        saved = sx.load_design(path)
    except ValueError:
        return False
    pairs = (saved.positions, design.positions), (saved.rotations, design.rotations)
    return all(np.array_equal(*pair) for pair in pairs)


def file_for(design: sx.Design, name: FileName) -> Path:
    """Where to save `design`, and a page beside it, without losing another. It prints the place."""
    asked = as_path(name)
    if file(DESIGN) is None:
        print(f"Saving to {asked}")
        return Path(_scratch().name, asked.name)
    numbered = (asked.with_stem(f"{asked.stem}-{n}") for n in count(2))
    path = next(
        each
        for each in chain([asked], numbered)
        if _holds(each, design) or not (each.exists() or each.with_suffix(".html").exists())
    )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_writable(path)
    except OSError as error:
        print(f"{path} cannot be written ({error.strerror}), so we use a temporary folder.")
        path = Path(mkdtemp(), asked.name)
    print(f"Saving to {path}")
    return path


def design(station: sx.Station) -> sx.Design | None:
    """The design that chapter 4 kept, if there is one and it has the station's surfaces."""
    if (path := file(DESIGN)) is None or not path.exists():
        return None
    found = sx.load_design(path)
    if len(found.positions) != station.surfaces:
        print(f"{shown(path)} is left out: it has {len(found.positions)} surfaces.")
        return None
    return found
