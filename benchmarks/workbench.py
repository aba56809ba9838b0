"""How long the workbench takes to answer a move."""

from functools import partial

import numpy as np

import sixdma_core as sx
from benchmarks.measure import header, row, seconds, target
from sixdma_core import viz

MOVE_SECONDS = 0.2


def workbench() -> None:
    """From a slider's new value to the new scene, scores and rules, in the kernel."""
    header("Site", "Median move (s)", "Slowest of 30 (s)", "`ergodic_rates` (s)")
    for name in ("paper", "munich12", "munich600"):
        bench, rng = viz.workbench(site := sx.load_scenario(name)), np.random.default_rng(0)
        times = [
            seconds(partial(setattr, slider, "value", rng.integers(slider.min, slider.max)))
            for slider in 5 * bench._sliders
        ]
        scoring = seconds(partial(sx.ergodic_rates, site, bench.design), 3)
        row(name, f"{np.median(times):.3f}", f"{max(times):.3f}", f"{scoring:.3f}")
        if name == "paper":
            target(max(times) <= MOVE_SECONDS, "the workbench answers in a fifth of a second")
