"""The entry point for finding a design."""

from collections.abc import Callable
from inspect import signature

from sixdma_core.baselines.mc_ao import optimize_mc_ao
from sixdma_core.channel.scenario import Scenario, suggest_crowd
from sixdma_core.joint.starts import optimize_joint
from sixdma_core.search.result import Result
from sixdma_core.sequential import optimize_sequential
from sixdma_core.support import checks
from sixdma_core.support.running import one_thread

METHODS: dict[str, Callable[..., Result]] = {
    "sequential": optimize_sequential,
    "joint": optimize_joint,
    "mc-ao": optimize_mc_ao,
}


def run_method(
    scenario: Scenario, method: str, seed: int, progress: bool = False, **options: int | str
) -> Result:
    """`optimize` for arguments that are already checked."""
    with one_thread():
        return METHODS[method](scenario, seed, progress=progress, **options)


def optimize(
    scenario: Scenario,
    method: str = "sequential",
    seed: int = 0,
    *,
    progress: bool = False,
    **options: int | str,
) -> Result:
    """Find a buildable design that maximises the users' sum log-rate.

    Args:
        scenario: The site.
        method: "sequential" is the paper's and the fastest. "joint" is ours and reaches the
            highest rates. "mc-ao" is the paper's Monte Carlo baseline.
        seed: The same seed gives the same design, on any processor. The exception is a power so
            high that the rates saturate: there designs of the same rate may differ.
        progress: Show a bar on standard error.
        **options: For "sequential": `candidates` (512), `steps` (20), `gradient`
            ("closed-form", or the paper's "finite-difference") and `placement` (the paper's
            "cer", or "lp" or "wide"; see `place`). For the others: `starts` (8), and `draws`:
            fresh ones for each step of "joint" (8), fixed ones for "mc-ao" (1,000).

    Raises:
        DoesNotFitError: The surfaces do not fit the cube; it gives an edge that would do.
    """
    run = METHODS[checks.choice("method", method, METHODS)]
    allowed = [p for p in signature(run).parameters if p not in ("scenario", "seed", "progress")]
    for name in options:
        checks.choice(f"{method} option", name, allowed)
    checks.instance(scenario, Scenario)
    checks.count("seed", seed, least=0)
    progress = checks.flag("progress", progress)
    return run_method(suggest_crowd(scenario), method, seed, progress, **options)
