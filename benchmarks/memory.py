"""Each method's real peak memory under a cap, on the largest sites that it accepts. Linux only."""

import multiprocessing
import re
import resource
import signal
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

import sixdma_core as sx
from sixdma_core.baselines.wall import ring_facing
from sixdma_core.support import checks
from sixdma_core.support.running import one_thread


def site(
    users: int, paths: int, surfaces: int = 8, side: int = 2, active: int | None = None
) -> sx.Scenario:
    """Users with so many `paths` each from all directions, and surfaces of side × side antennas."""
    edge = 0.09 * side
    station = sx.Station(
        wavelength_m=0.125,
        surfaces=surfaces,
        antennas=(side, side),
        surface_edge_m=edge,
        region_edge_m=edge * max(8, surfaces),
    )
    toward = np.random.default_rng(0).standard_normal((users, paths, 3))
    toward /= np.linalg.norm(toward, axis=-1, keepdims=True)
    gains = np.full(paths, 1e-10 / paths)
    people = [sx.User(str(k), each, gains, 10) for k, each in enumerate(toward)]
    return sx.Scenario(station, people, -90, active)


def any_design(scenario: sx.Scenario) -> sx.Design:
    return ring_facing(np.array([1.0, 0, 0]), scenario.station)


#: Each shape's site for a size n, and the largest n that the limits on counts allow.
SHAPES: dict[str, tuple[Callable[[int], sx.Scenario], int]] = {
    "1 user, n paths": (lambda n: site(1, n), 600_000),
    "200 users, n paths each": (lambda n: site(200, n), 3_000),
    "n users, 1 path each": (lambda n: site(n, 1), 2_000),
    "crowd of 50,000, n paths each": (lambda n: site(50_000, n, active=12), 12),
    "512 antennas, 12 users, n paths each": (lambda n: site(12, n, 32, 4), 50_000),
    "4 surfaces of n × n": (lambda n: site(12, 8, 4, n), 32),
}
METHODS: dict[str, Callable[[sx.Scenario], object]] = {
    "sequential": lambda s: sx.optimize(s, steps=2),
    "joint": lambda s: sx.optimize(s, "joint", starts=1),
    "mc-ao": lambda s: sx.optimize(s, "mc-ao", starts=1),
    "paa": lambda s: sx.compare(s, ["paa"], draws=2),
    "fpa-aimed": lambda s: sx.compare(s, ["fpa-aimed"], draws=2),
    "mast": lambda s: sx.compare(s, ["mast"], draws=2),
    "tailored": lambda s: sx.optimize(s, "tailored"),
    "ergodic_rates": lambda s: sx.ergodic_rates(s, any_design(s), draws=2),
    "jensen_rates": lambda s: sx.jensen_rates(s, any_design(s)),
    "equivalent_rates": lambda s: sx.equivalent_rates(s, any_design(s)),
    "rate_ceiling": sx.rate_ceiling,
}


class Peak(NamedTuple):
    """The `size` n that was accepted, the process's peak, and how the job ended."""

    size: int
    resident_bytes: int
    ending: str


def _capped(method: str, shape: str, limit_bytes: int, seconds: float) -> Peak:
    """Shrink the site until the method accepts it, and run it for at most `seconds` of CPU."""
    checks.MAX_WORKING_BYTES = limit_bytes
    resource.setrlimit(resource.RLIMIT_DATA, (limit_bytes, limit_bytes))
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    warnings.simplefilter("ignore", UserWarning)
    (build, size), ending = SHAPES[shape], ""
    while not ending:
        scenario = build(size)
        try:
            signal.setitimer(signal.ITIMER_PROF, seconds)
            with one_thread():
                METHODS[method](scenario)
            ending = "finished"
        except checks.TooLargeError as error:
            # No need grows faster than the fourth power of a size.
            size = min(size - 1, int(size / max(error.excess**0.25, 1.01)))
            ending = "refused" * (size < 1)
        except ValueError:
            ending = "refused"
        except MemoryError:
            ending = "out of memory"
        except KeyboardInterrupt:
            ending = "stopped"
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text("utf-8"))[0]
    return Peak(size, 1024 * int(kilobytes), ending)


def peak(
    method: str, shape: str, limit_bytes: int = checks.MAX_WORKING_BYTES, seconds: float = 15
) -> Peak:
    """One job in a process of its own, which the system holds to the library's limit."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_capped, method, shape, limit_bytes, seconds).result()


def memory(seconds: float = 15) -> None:
    """Print the peaks in GB as a Markdown table. * marks a job stopped after `seconds` of CPU."""
    print("| Method |", " | ".join(SHAPES), "|\n|" + "---|" * (1 + len(SHAPES)))
    for method in METHODS:
        cells = []
        for shape in SHAPES:
            size, resident, ending = peak(method, shape, seconds=seconds)
            figure = f"{resident / 2**30:.2f}{'*' * (ending == 'stopped')} (n = {size:,})"
            cells.append(figure if ending in ("finished", "stopped") else ending)
        print(f"| `{method}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    memory()
