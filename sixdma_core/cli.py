"""The `sixdma` command."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import NoReturn

from sixdma_core.channel.scenario import Scenario
from sixdma_core.comparison.report import (
    DRAWS,
    polarisation_table,
    pose_table,
    rates_beside_rivals,
    tabulate,
)
from sixdma_core.comparison.schemes import design_faults
from sixdma_core.io.files import check_writable
from sixdma_core.io.saved import load_design, save_design
from sixdma_core.io.scenario_file import BUNDLED, load_scenario
from sixdma_core.optimize import METHODS, optimize
from sixdma_core.search.result import Result
from sixdma_core.support.table import Table, printable
from sixdma_core.surfaces.polarisation import WAVES


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see sixdma --help")


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="sixdma",
        description="Find a buildable 6DMA station for a site, and compare it with simple rivals.",
        allow_abbrev=False,
    )
    sites = f"a scenario file, or one of {', '.join(BUNDLED)} (default: paper)"
    parser.add_argument("scenario", nargs="?", default="paper", metavar="SCENARIO", help=sites)
    methods = "sequential is the paper's and the default; joint reaches higher rates"
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--method", choices=list(METHODS), help=methods)
    source.add_argument("--design", metavar="FILE", help="score a saved design, with no search")
    parser.add_argument(
        "--polarisation",
        choices=[*WAVES, "none"],
        help="vertical for upright users, mixed for phones held any way (default: the scenario's)",
    )
    parser.add_argument(
        "--slants-deg",
        type=float,
        nargs="+",
        metavar="DEG",
        help="one slant, or one for each antenna of a surface (default: the scenario's)",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument("--out", metavar="design.json", help="save the design")
    parser.add_argument("--html", metavar="scene.html", help="save a 3D view (needs the viz extra)")
    return parser.parse_args(argv)


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse, before any long work, an output that cannot be written or would replace an input."""
    taken = [Path(name).resolve() for name in (arguments.scenario, arguments.design) if name]
    for name, opening in ((arguments.out, b"{"), (arguments.html, b"<")):
        if name is None:
            continue
        target, foreign = check_writable(name), False
        if target.is_file() and target.suffix.lower() not in (".json", ".html"):
            # It may be the path table, unless it starts as an earlier output would.
            with target.open("rb") as handle:
                foreign = handle.read(1) not in (opening, b"")
        if foreign or target in taken:
            raise ValueError(f"{name} could replace an input or the other output; rename it")
        taken.append(target)


def _scenario(arguments: argparse.Namespace) -> Scenario:
    scenario = load_scenario(arguments.scenario)
    if (polarisation := arguments.polarisation) is not None:
        scenario = scenario.with_polarisation(None if polarisation == "none" else polarisation)
    if arguments.slants_deg is not None:
        scenario = scenario.with_station(slants_deg=arguments.slants_deg)
    return scenario


def _run(arguments: argparse.Namespace) -> None:
    _check_outputs(arguments)
    if arguments.html:
        try:
            from sixdma_core.viz.page import save_report
        except ImportError as error:
            cure = "install this package with its [viz] extra"
            raise ValueError(f"--html needs {error.name}; {cure}") from None
    scenario = _scenario(arguments)
    summary: Result | Table
    if arguments.design is None:
        method = arguments.method or "sequential"
        summary = optimize(scenario, method, arguments.seed, progress=True)
        design, broken = summary.design, []
    else:
        design = load_design(arguments.design)
        broken = [("Fault", each) for each in design_faults(design, scenario.station)]
        verdict = ("Buildable", "no" if broken else "yes")
        summary = Table(("Design", Path(arguments.design).name), [verdict, *broken])
    if arguments.out:
        save_design(design, arguments.out)
    print(f"Scoring on {DRAWS:,} fresh channel draws", file=sys.stderr)
    rates = rates_beside_rivals(scenario, design, arguments.seed)
    tabulated = tabulate(scenario, rates)
    polarised = polarisation_table(scenario, design, tabulated, arguments.seed)
    tables = [pose_table(design), tabulated, polarised]
    if arguments.html:
        title = f"6DMA station for {Path(arguments.scenario).name}"
        if broken:
            title += " (not buildable)"
        save_report(arguments.html, title, scenario, design, rates, tables)
    print(summary, *tables, sep="\n\n", flush=True)


def _tell(kind: str, message: object) -> None:
    print(f"sixdma: {kind}: {printable(str(message))}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. The exit status is 0, or 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            tell_once = cache(partial(_tell, "warning"))
            warnings.showwarning = lambda message, *_, **__: tell_once(str(message))
            _run(_parse(argv))
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; Python must not flush to it at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _tell("error", f"cannot write {error.filename or 'the output'}: {error.strerror}")
        return 2
    except ValueError as error:
        _tell("error", error)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
