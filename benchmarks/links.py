"""What it costs to climb a link that is a plain function, with no gradient."""

from functools import partial

import numpy as np

import sixdma_core as sx
from benchmarks.measure import header, rate, row, seconds, target
from sixdma_core.motors import quick_design
from sixdma_core.support.arrays import Complex, Real, hermitian

MOST_SLOWDOWN, ROUNDS = 8, 3


def plain_uplink(channels: Complex) -> Real:
    """The MMSE rates, as a researcher would write them."""
    errors = np.linalg.inv(np.eye(channels.shape[2]) + hermitian(channels) @ channels)
    return np.asarray(-np.log2(np.einsum("wkk->wk", errors).real))


def links() -> None:
    """One glide of eight surfaces on the uplink: in closed form, and as a function."""
    header("Site", "Closed form (s)", "Function (s)", "Ratio", "Rate", "Rate by the function")
    for name in ("paper", "munich12", "etoile16", "munich600", "etoile600"):
        sites = [sx.load_scenario(name).with_link(each) for each in ("uplink", plain_uplink)]
        # They take turns, so that a slow spell of the machine cannot fall on one alone.
        rounds = [[seconds(partial(quick_design, site)) for site in sites] for _ in range(ROUNDS)]
        closed, plain = np.min(rounds, axis=0)
        ours, theirs = (rate(sites[0], quick_design(site)) for site in sites)
        row(
            name,
            f"{closed:.2f}",
            f"{plain:.2f}",
            f"{plain / closed:.1f}",
            f"{ours:#.3g}",
            f"{theirs:#.3g}",
        )
        target(
            plain <= MOST_SLOWDOWN * closed, f"{name}: a function in {MOST_SLOWDOWN} times the time"
        )
        target(theirs > 0.98 * ours, f"{name}: a function reaches the closed form's rate")
