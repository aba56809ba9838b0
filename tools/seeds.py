"""Run notebooks with other random numbers, and list the claims that held only by luck.

Usage: python -m tools.seeds book/*.ipynb --seeds 1 2 3 4 5
Each run is kept in _build/seeds/, so that its figures and numbers can be read.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from book.sixdma_book.claims import STRICT
from tools.notebooks import broken_claims, run_side_by_side
from tools.refresh_notebooks import store


def other_seed(seed: int) -> dict[str, str]:
    """The environment in which every generator gives other numbers."""
    folders = [str(Path(__file__).parent / "other_seed"), os.environ.get("PYTHONPATH", "")]
    path = os.pathsep.join(filter(None, folders))
    return {"SIXDMA_OTHER_SEED": str(seed), "PYTHONPATH": path, STRICT: ""}


def failures(files: Sequence[Path], seed: int, kept: Path) -> list[str]:
    """The claims and notebooks that fail with this seed. The runs go into the folder `kept`."""
    kept.mkdir(parents=True, exist_ok=True)
    found = []
    try:
        for file, notebook, seconds in run_side_by_side(files, other_seed(seed)):
            store(kept / file.name, notebook)
            print(f"seed {seed}: ran {file.name} in {seconds:.0f} s", flush=True)
            found += broken_claims(file, notebook)
    except RuntimeError as error:
        found.append(str(error))
    return [f"seed {seed}, {each}" for each in found]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--seeds", type=int, nargs="+", required=True)
    asked = parser.parse_args(arguments)
    found = [
        failure
        for seed in asked.seeds
        for failure in failures(asked.files, seed, Path("_build/seeds", str(seed)))
    ]
    print("\n".join(["These fail:", *found]) if found else "Every claim holds for every seed.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
