"""The folder in which a reader's work outlives the kernel, and passes from chapter to chapter."""

import hashlib
import json
import os
from functools import cache
from itertools import chain, count
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np

import sixdma_core as sx
from sixdma_core.io.files import FileName, as_path, check_writable, write_text
from sixdma_core.io.saved import design_content

#: Names another folder. Builds and tests set it to nothing, and then none is read or written.
FOLDER = "SIXDMA_MY_WORK"
_scratch = cache(TemporaryDirectory[str])


def file(name: str) -> Path | None:
    folder = os.environ.get(FOLDER, str(Path(__file__).parents[1] / "my_work"))
    return Path(folder, name) if folder else None


#: Whether a reader is running the chapter. A build or a test wants no progress bar in its outputs.
LIVE = file("") is not None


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
    return f" The file that was there is now {path.parent.name}/{shown(copy)}."


def keep_program(program: str, path: Path, number: str) -> str:
    """Write it, and say so. While the notebook's version stays the same, edits to the file stay."""
    stamp = f"version {hashlib.sha256(program.encode()).hexdigest()[:8]}"
    if path.exists() and stamp.encode() in path.read_bytes():
        return f"It is already kept in {shown(path)}, where any edits of yours stay."
    set_aside = make_way(path)
    header = f"# Your answer to Exercise {number} ({stamp}). Chapter 6 runs it. You may edit it."
    write_text(path, f"{header}\n{program}")
    return f"It is kept for chapter 6 in {shown(path)}, which you may edit.{set_aside}"


def _design_file(site: sx.Scenario) -> Path | None:
    """Each site has its own, named after where its paths come from."""
    directions = np.rint(1e4 * site.paths.directions).astype("<i4")
    return file(f"by-hand-{hashlib.sha256(directions.tobytes()).hexdigest()[:4]}.json")


def keep_design(design: sx.Design, site: sx.Scenario) -> str:
    """Save the design for chapter 7, and say so."""
    if (path := _design_file(site)) is None:
        return ""
    try:
        draft = path.with_name(f".{path.name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        sx.save_design(design, draft)
        is_new = not path.exists() or path.read_bytes() != draft.read_bytes()
        if set_aside := make_way(path) if is_new else "":
            set_aside += " To go back, give that file to sx.load_design, in the workbench's cell."
        draft.replace(path)
    except OSError as error:
        return f"But it could not be kept in {shown(path)}: {error.strerror}."
    return f"It is kept for chapter 7 in {shown(path)}.{set_aside}"


def same_design(one: sx.Design, other: sx.Design) -> bool:
    """Whether their files would be the same."""
    return (
        len({json.dumps(design_content(d), default=np.ndarray.tolist) for d in (one, other)}) == 1
    )


def _holds(path: Path, design: sx.Design) -> bool:
    try:
        saved = sx.load_design(path)
    except ValueError:
        return False
    return same_design(saved, design)


def file_for(design: sx.Design, name: FileName) -> Path:
    """Where to save `design`, with a table and a page, and lose no other. It prints the place."""
    asked = as_path(name)
    if file("") is None:
        print(f"Saving to {asked}")
        return Path(_scratch().name, asked.name)
    numbered = (asked.with_stem(f"{asked.stem}-{n}") for n in count(2))
    path = next(
        each
        for each in chain([asked], numbered)
        if _holds(each, design)
        or not any(each.with_suffix(end).exists() for end in (each.suffix, ".csv", ".html"))
    )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_writable(path)
    except OSError as error:
        print(f"{path} cannot be written ({error.strerror}), so we use a temporary folder.")
        path = Path(mkdtemp(), asked.name)
    print(f"Saving to {path}")
    return path


def design(site: sx.Scenario) -> sx.Design | None:
    """The design that chapter 4 kept for this site, if it suits the station. It prints which."""
    if (path := _design_file(site)) is None:
        return None
    if not path.exists():
        if any(path.parent.glob("by-hand-*.json")):
            print("Your kept design is for another site. Choose the one that you posed it on.")
        return None
    found, station = sx.load_design(path), site.station
    if len(found.positions) != station.surfaces:
        print(f"{shown(path)} is left out: it has {len(found.positions)} surfaces.")
    elif broken := sx.faults(found, station):
        print(f"{shown(path)} is left out: with these settings, {broken[0]}.")
    else:
        print(f"Using your design from {shown(path)}.")
        return found
    return None
