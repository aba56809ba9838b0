"""The ergodic rate by Monte Carlo, and its Jensen upper bound (chapter 3)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sixdma_core.channel.crowd import deal, turns_each
from sixdma_core.channel.paths import Paths
from sixdma_core.channel.responses import design_matrix, draw_fading, sum_paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.links import UPLINK, Link, link_of
from sixdma_core.rates.mmse import bits
from sixdma_core.rates.mmse import mmse_sinr as mmse_sinr
from sixdma_core.rates.objective import geometric_mean as geometric_mean
from sixdma_core.rates.objective import objective_error
from sixdma_core.rates.objective import sum_log_rate as sum_log_rate
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real, batches, inner
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.antenna import peak_gain
from sixdma_core.surfaces.geometry import Design

# Released programs may look here for this name, and for those that are imported as themselves.
sum_log_rate_error = objective_error

#: Total received SNR at which rounding errors in I + HᴴH reach a few per cent of the noise.
MAX_RECEIVED_SNR = 1e14


def check_precision(received: float) -> None:
    """Refuse a total received SNR, tr(AᴴA), at which the noise is lost in rounding errors."""
    if received > MAX_RECEIVED_SNR:
        raise ValueError(
            f"the received SNR can reach {10 * np.log10(received):.0f} dB, and double precision "
            f"holds {10 * np.log10(MAX_RECEIVED_SNR):.0f} dB; check the units of gain, power and "
            "noise, or lower the power"
        )


def check_peak_precision(scenario: Scenario) -> None:
    """The same before a search, which could give the strongest senders the peak gain."""
    station, paths = scenario.station, scenario.paths
    strongest = np.sort(np.add.reduceat(paths.snrs, paths.starts))[-scenario.senders :].sum()
    peak = peak_gain(station.pattern)
    check_precision(station.antenna_count * strongest * peak)


def _taking_turns(
    channels: Complex, paths: Paths, senders: int, link: Link, rng: np.random.Generator
) -> Real:
    """Rates (users,) of one round, in which each of a crowd's channels (M, users) sends once."""
    users = channels.shape[1]
    sets = deal(users, senders, rng)
    parts = (sets[part] for part in batches(len(sets), senders * (len(channels) + senders)))
    dealt = [link.rates(channels.T[s].swapaxes(1, 2), paths.user_powers_dbm[s]) for s in parts]
    rates = np.empty(users)
    rates[sets.ravel()[:users]] = np.concatenate(dealt).ravel()[:users]
    return rates


def rate_batches(
    matrix: Complex, paths: Paths, draws: int, rng: np.random.Generator, link: Link = UPLINK
) -> Iterator[Real]:
    """Rates (w, users) of `draws` fresh turns for each user, in batches that bound the memory."""
    senders = 1 + round(paths.share * (len(paths.counts) - 1))
    pairs = (min(len(matrix), senders) if link is UPLINK else senders) ** 2
    checks.memory("a channel draw", 2 * matrix.size + 4 * (len(matrix) * len(paths.counts) + pairs))
    powers = np.add.reduceat(inner(matrix.T[..., None], matrix.T[..., None]), paths.starts)
    check_precision(np.sort(powers)[-senders:].sum())
    # A stream of its own, so that the sets do not depend on the size of a batch.
    dealer = rng.spawn(1)[0]
    for batch in batches(draws, max(len(matrix) * len(paths.counts), pairs) + len(paths.snrs)):
        channels = sum_paths(matrix, paths, draw_fading(paths, batch.stop - batch.start, rng))
        if paths.share < 1:
            yield np.array([_taking_turns(each, paths, senders, link, dealer) for each in channels])
        else:
            yield link.rates(channels, paths.user_powers_dbm)


def _sinrs(rates: Real) -> Real:
    """The inverse of `bits`."""
    with np.errstate(over="ignore"):
        return np.expm1(rates * np.log(2))


def sinr_batches(
    matrix: Complex, paths: Paths, draws: int, rng: np.random.Generator
) -> Iterator[Real]:
    """The uplink's `rate_batches`, as SINRs."""
    return map(_sinrs, rate_batches(matrix, paths, draws, rng))


def rate_samples(
    scenario: Scenario,
    design: Design,
    draws: int,
    rng: np.random.Generator,
    link: Link | None = None,
) -> Real:
    """(draws, users) rates in bit/s/Hz, with a row for each turn that every user gets.

    They are those of the scenario's link, unless another is given.
    """
    matrix = design_matrix(scenario, design)
    checks.memory("keeping every draw's rates", draws * len(scenario.users) // 2 + 3 * matrix.size)
    samples, done = np.empty((draws, len(scenario.users))), 0
    for rates in rate_batches(matrix, scenario.paths, draws, rng, link or link_of(scenario)):
        samples[done : done + len(rates)] = rates
        done += len(rates)
    return samples


@dataclass(frozen=True, eq=False)
class RateEstimate:
    """Monte Carlo estimates from one set of draws, each (K,) in bit/s/Hz.

    Attributes:
        rates: The ergodic rates, Eq. (3.8).
        standard_errors: Their standard errors.
        upper_bounds: The paper's first Jensen step, log2(1 + E[SINR]), Eq. (3.11). On
            another link, the SINR is the one that would give each draw's rate.
    """

    rates: Real
    standard_errors: Real
    upper_bounds: Real


def estimate_rates(
    scenario: Scenario, design: Design, draws: int = 10_000, seed: int = 0
) -> RateEstimate:
    """Ergodic rates with their standard errors and the Jensen upper bound.

    Memory does not grow with `draws`. One seed gives every design the same fading, and no
    optimiser sees those draws, whatever its own seed. In a crowd, each draw is one set of active
    users, and more are made if needed to give every user 64 turns.
    """
    draws = checks.count("draws", draws)
    matrix = design_matrix(scenario, design)
    draws = turns_each(scenario, draws)
    sums = np.zeros((3, len(scenario.users)))
    rng = stream(seed, Purpose.SCORING)
    for rates in rate_batches(matrix, scenario.paths, draws, rng, link_of(scenario)):
        sums += np.array([rates, rates**2, _sinrs(rates)]).sum(axis=1)
    mean, mean_square, mean_sinr = sums / draws
    spread = np.maximum(mean_square - mean**2, 0)
    errors = np.sqrt(spread / (draws - 1)) if draws > 1 else np.full_like(mean, np.inf)
    return RateEstimate(mean, errors, bits(mean_sinr))


def ergodic_rates(scenario: Scenario, design: Design, draws: int = 10_000, seed: int = 0) -> Real:
    """Each user's mean rate on the site's link, (K,) in bit/s/Hz. See `estimate_rates`."""
    return estimate_rates(scenario, design, draws, seed).rates
