"""The entry point for finding a design."""

from inspect import signature

from sixdma_core.channel.scenario import Scenario, suggest_crowd
from sixdma_core.placement.constraints import DoesNotFitError, fits
from sixdma_core.rates.objective import checked_fairness
from sixdma_core.schemes import SCHEMES, run_method
from sixdma_core.search.result import Result
from sixdma_core.support import checks
from sixdma_core.surfaces.geometry import Design


def optimize(
    scenario: Scenario,
    method: str = "sequential",
    seed: int = 0,
    *,
    fairness: float = 1,
    start: Design | Result | None = None,
    progress: bool = False,
    **options: int | str,
) -> Result:
    """Find a buildable design that maximises the users' sum log-rate, or another fair mean.

    Args:
        scenario: The site. Unless it is `with_polarisation`, a roll costs nothing, and a search
            may roll the surfaces further than suits real antennas.
        method: For the station's surfaces: "sequential" is the paper's, "joint" is ours and
            reaches higher rates, "mc-ao" is the paper's Monte Carlo baseline, and "wall" needs no
            search. The others give a design with hardware of its own, and about as many radios.
            Three panels: "fpa" is the paper's, "mast" has an operator's vertical subarrays,
            "fpa-aimed" is turned, tilted and spread, and "tailored" has a search for each panel.
            Single antennas: "ring" and "bow" follow rules, and "tiles" come from a search. Where
            a surface's slants differ, the ring's antennas are rolled by them, and tiles choose
            their own rolls.
        seed: The same seed gives the same design, on any processor. The exception is a power so
            high that the rates saturate: there designs of the same rate may differ.
        fairness: That of `fair_mean`, from 0 to 100. With 0 the search maximises the sum rate,
            and with 1 the paper's sum log-rate. A large one nears max-min. Use it with "joint":
            "sequential" climbs the Jensen rates' mean, and the true one may then even fall.
            "fpa", "mast", "wall", "ring" and "bow" are rules, the same for any fairness and seed.
        start: For "joint": a design from which every run goes on. If it is buildable, it comes
            back unless a run is surely better on held-out draws.
        progress: Show a bar on standard error during a long search.
        **options: For "sequential": `candidates` (512), `steps` (20), `gradient`
            ("closed-form", or the paper's "finite-difference") and `placement` (the paper's
            "cer", or "lp" or "wide"; see `place`). For "joint" and "mc-ao": `starts` (8), and
            `draws`: fresh ones for each step of "joint" (8), fixed ones for "mc-ao" (1,000).

    Raises:
        DoesNotFitError: The station does not fit the cube; it gives an edge that would do.
    """
    if (find := SCHEMES[checks.choice("method", method, SCHEMES)].find) is None:
        raise ValueError(
            f"{method!r} moves its antennas for each draw, so it has no design; use compare"
        )
    own = signature(find).parameters
    keywords = {name for name, each in own.items() if each.kind is each.KEYWORD_ONLY}
    allowed = [name for name in own if name in keywords - set(signature(optimize).parameters)]
    if options and not allowed:
        raise ValueError(f"the method {method!r} takes no options; leave out {', '.join(options)}")
    for name in options:
        checks.choice(f"{method} option", name, allowed)
    settings: dict[str, object] = {**options}
    if start is not None:
        if "start" not in own:
            raise ValueError(f'the method {method!r} takes no start; use method="joint"')
        settings["start"] = start.design if isinstance(start, Result) else start
    checks.instance(scenario, Scenario)
    checks.count("seed", seed, least=0)
    progress, fairness = checks.flag("progress", progress), checked_fairness(fairness)
    result = run_method(suggest_crowd(scenario), method, seed, progress, fairness, **settings)
    if not fits(result.design, station := scenario.station):
        raise DoesNotFitError(result.cube_edge_m, station.region_edge_m, f"the station {method!r}")
    return result
