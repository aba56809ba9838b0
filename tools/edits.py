"""Run chapters with the settings that a reader might try, and list those that do not survive.

Usage: python -m tools.edits book/0[1-6]*.ipynb --edits louder four-surfaces
"suggested" stands for every combination of the edits that a chapter's own settings offer, and
"together" for all of those at once, on each site that they name.
Each run is kept in _build/edits/, so that its figures and notes can be read.
"""

import argparse
import re
import shutil
import sys
from collections.abc import Sequence
from copy import deepcopy
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from nbformat import NotebookNode, reads

from book.sixdma_book.claims import STRICT
from tools.notebooks import broken_claims, run_side_by_side
from tools.refresh_notebooks import store

#: Another band, other hardware, polarisation, a line of sight, and users with unequal powers.
OWN_SITE = """
wavelength_m = 0.005
transmit_power_dbm = [10, 20, 15]
noise_power_dbm = -80
polarisation = "mixed"
[station]
surfaces = 5
antennas = [1, 3]
surface_edge_m = 0.01
region_edge_m = 0.1
slants_deg = [45, -45, 45]
[geometry]
users_m = [[10, 4, -3], [-6, 9, -3], [12, -5, -3]]
scatterers_m = [[5, -8, 2]]
path_loss_exponent = 2.2
direct_links = true
"""
#: What each edit assigns to `scenario`, at the end of the chapter's settings.
EDITS = {
    "louder": "scenario.with_power(30)",
    "quieter": "scenario.with_power(-10)",
    "saturated": "scenario.with_power(70)",
    "one-surface": "scenario.with_station(surfaces=1)",
    "four-surfaces": "scenario.with_station(surfaces=4)",
    "sixteen-surfaces": "scenario.with_station(surfaces=16)",
    "single-antennas": "scenario.with_station(antennas=(1, 1))",
    "small-cube": "scenario.with_station(region_edge_m=0.6)",
    "narrow-beam": "scenario.with_station(pattern=sx.ElementPattern(beamwidth_deg=25))",
    "wide-beam": "scenario.with_station(pattern=sx.ElementPattern(5, 150, 20))",
    "own-pattern": "scenario.with_station(pattern=type('Mine', (sx.ElementPattern,), "
    "{'gain_dbi': lambda self, f: 10 * f[..., 0]})())",
    "one-user": "scenario.with_users([2])",
    "one-path": "sx.Scenario(scenario.station, [sx.User('A', [[0, 0.6, -0.8]], [1e-7], 20)], -50)",
    "munich": "sx.load_scenario('munich12')",
    "crowd": "sx.load_scenario('etoile600')",
    "own-site": "sx.load_scenario('site.toml')",
}
NOT_A_NUMBER = re.compile(r"\b(nan|inf)\b")


def _settings(notebook: NotebookNode) -> NotebookNode:
    (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
    return cell


def suggested(settings: str, every: bool = True) -> dict[str, str]:
    """The settings as a reader may leave them: any site named, with any of the # removed.

    Each is named by its site, and a 1 or 0 for each optional line. Unless `every`, all are 1.
    """
    first, *rest = settings.split("\n")
    sites = re.findall(r'"(\w+)"', first)
    optional = [line for line in rest if line.startswith("# scenario = ")]
    found = {}
    for site, *chosen in product(sites, *[(0, 1) if every else (1,)] * len(optional)):
        on = [line for line, is_on in zip(optional, chosen, strict=True) if is_on]
        lines = [line.removeprefix("# ") if line in on else line for line in rest]
        name = f"{site}-{''.join(map(str, chosen))}"
        found[name] = "\n".join([first.replace(sites[0], site, 1), *lines])
    return {name: source for name, source in found.items() if source != settings}


def edited(file: Path, edit: str) -> dict[str, NotebookNode]:
    """The notebook with each of the settings that `edit` stands for, by name."""
    notebook = reads(file.read_text("utf-8"), 4)  # type: ignore[no-untyped-call]
    settings = _settings(notebook).source
    if edit in EDITS:
        sources = {edit: f"{settings}\nscenario = {EDITS[edit]}"}
    else:
        sources = suggested(settings, every=edit == "suggested")
    copies = {name: deepcopy(notebook) for name in sources}
    for name, source in sources.items():
        _settings(copies[name]).source = source
    return copies


def blemishes(notebook: NotebookNode) -> list[str]:
    """The warnings that a run printed, and the lines in which a number is missing."""
    found = []
    for output in (each for cell in notebook.cells for each in cell.get("outputs", [])):
        text = output.get("text") or output.get("data", {}).get("text/plain", "")
        warned = output.get("name") == "stderr"
        found += [line for line in text.splitlines() if warned or NOT_A_NUMBER.search(line)]
    return found


def failures(files: Sequence[Path], edits: Sequence[str], kept: Path, frames: bool) -> list[str]:
    """What went wrong. A claim that stops holding is no failure. The runs go into `kept`."""
    kept.mkdir(parents=True, exist_ok=True)
    found = []
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "site.toml").write_text(OWN_SITE, "utf-8")
        shutil.copytree(Path(__file__).parents[1] / "book/sixdma_book", folder / "sixdma_book")
        for file, edit in product(files, edits):
            for label, notebook in edited(file, edit).items():
                store(folder / f"{file.stem}.{label}.ipynb", notebook)
        settings = {STRICT: "", "SIXDMA_STORE_FRAMES": "1" if frames else ""}
        try:
            for file, ran, seconds in run_side_by_side(list(folder.glob("*.ipynb")), settings):
                store(kept / file.name, ran)
                notes = len(broken_claims(file, ran))
                print(f"{file.stem}: {seconds:.0f} s, {notes} claims no longer hold", flush=True)
                found += [f"{file.name} printed: {line}" for line in blemishes(ran)]
        except RuntimeError as error:
            found.append(str(error))
    return found


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    kinds = ["all", "suggested", "together", *EDITS]
    parser.add_argument("--edits", nargs="+", choices=kinds, required=True)
    parser.add_argument("--frames", action="store_true", help="draw every position of each slider")
    asked = parser.parse_args(arguments)
    edits = list(EDITS) if "all" in asked.edits else asked.edits
    found = failures(asked.files, edits, Path("_build/edits"), asked.frames)
    print("\n".join(["These fail:", *found]) if found else "Every edit runs to the end.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
