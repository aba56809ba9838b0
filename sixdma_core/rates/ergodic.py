"""The ergodic MMSE rate by Monte Carlo, and its Jensen upper bound (chapter 3)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from sixdma_core.channel.crowd import deal, turns_each
from sixdma_core.channel.paths import Paths
from sixdma_core.channel.responses import design_matrix, draw_fading, sum_paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.objective import geometric_mean as geometric_mean
from sixdma_core.rates.objective import objective, objective_error
from sixdma_core.rates.objective import sum_log_rate as sum_log_rate
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real, batches, hermitian, inner
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.support.ties import first_best
from sixdma_core.surfaces.antenna import peak_gain
from sixdma_core.surfaces.geometry import Design

# Released programs may look here for this name, and for the two that are imported as themselves.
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


def bits(sinr: Real) -> Real:
    """log2(1 + sinr), without losing a tiny SINR in the sum."""
    return np.log1p(sinr) / np.log(2)


def mmse_errors(channels: Complex) -> tuple[Complex, Real, Real]:
    """E = (I + HᴴH)⁻¹, (..., K, K), for channels (..., M, K); then 1 − E_kk and E_kk, (..., K)."""
    gram = hermitian(channels) @ channels
    error = np.linalg.inv(np.eye(gram.shape[-1]) + gram)
    errors = np.einsum("...kk->...k", error).real
    explained = 1 - errors
    if (weak := explained < 1e-6).any():
        # The subtraction loses a very weak user's digits, and I − E = E HᴴH does not.
        explained = np.where(weak, np.einsum("...kj,...jk->...k", error, gram).real, explained)
    return error, explained, errors


def mmse_sinr(channels: Complex) -> Real:
    """Each user's SINR (..., K) behind an MMSE receiver, for channels (..., M, K). Eq. (3.7)."""
    antennas, users = channels.shape[-2:]
    if users > antennas:
        received = np.eye(antennas) + channels @ hermitian(channels)
        explained = (channels.conj() * np.linalg.solve(received, channels)).real.sum(axis=-2)
        return explained / (1 - explained)
    _, explained, errors = mmse_errors(channels)
    return explained / errors


def _taking_turns(channels: Complex, senders: int, rng: np.random.Generator) -> Real:
    """SINRs (users,) of one round, in which each of a crowd's channels (M, users) sends once."""
    users = channels.shape[1]
    sets = deal(users, senders, rng)
    parts = batches(len(sets), senders * (len(channels) + senders))
    dealt = np.concatenate([mmse_sinr(channels.T[sets[part]].swapaxes(1, 2)) for part in parts])
    sinrs = np.empty(users)
    sinrs[sets.ravel()[:users]] = dealt.ravel()[:users]
    return sinrs


def sinr_batches(
    matrix: Complex, paths: Paths, draws: int, rng: np.random.Generator
) -> Iterator[Real]:
    """SINRs (w, users) of `draws` fresh turns for each user, in batches that bound the memory."""
    senders = 1 + round(paths.share * (len(paths.counts) - 1))
    one_draw = 4 * len(matrix) * len(paths.counts) + 4 * min(len(matrix), senders) ** 2
    checks.memory("a channel draw", 2 * matrix.size + one_draw)
    powers = np.add.reduceat(inner(matrix.T[..., None], matrix.T[..., None]), paths.starts)
    check_precision(np.sort(powers)[-senders:].sum())
    # A stream of its own, so that the sets do not depend on the size of a batch.
    dealer = rng.spawn(1)[0]
    for batch in batches(draws, len(matrix) * len(paths.counts) + len(paths.snrs)):
        channels = sum_paths(matrix, paths, draw_fading(paths, batch.stop - batch.start, rng))
        if paths.share < 1:
            yield np.array([_taking_turns(each, senders, dealer) for each in channels])
        else:
            yield mmse_sinr(channels)


def rate_samples(scenario: Scenario, design: Design, draws: int, rng: np.random.Generator) -> Real:
    """(draws, users) rates in bit/s/Hz, with a row for each turn that every user gets."""
    matrix = design_matrix(scenario, design)
    checks.memory("keeping every draw's rates", draws * len(scenario.users) // 2 + 3 * matrix.size)
    samples, done = np.empty((draws, len(scenario.users))), 0
    for sinrs in sinr_batches(matrix, scenario.paths, draws, rng):
        samples[done : done + len(sinrs)] = bits(sinrs)
        done += len(sinrs)
    return samples


def held_out_samples(scenario: Scenario, design: Design, draws: int, seed: int) -> Real:
    """`rate_samples` for choosing among designs, on draws neither trained nor scored on."""
    turns = max(8, ceil(draws * scenario.senders / len(scenario.users)))
    return rate_samples(scenario, design, turns, stream(seed, Purpose.SELECTION))


def held_out_score(
    scenario: Scenario, design: Design, draws: int, seed: int, fairness: float = 1
) -> float:
    """The objective of `held_out_samples`, whose draws are the same for every design."""
    return float(objective(held_out_samples(scenario, design, draws, seed).mean(axis=0), fairness))


def best_held_out(
    scenario: Scenario, designs: Sequence[Design], draws: int, seed: int, fairness: float = 1
) -> int:
    """Which of the `designs` has the highest `held_out_score`."""
    return int(first_best([held_out_score(scenario, d, draws, seed, fairness) for d in designs]))


@dataclass(frozen=True, eq=False)
class RateEstimate:
    """Monte Carlo estimates from one set of draws, each (K,) in bit/s/Hz.

    Attributes:
        rates: The ergodic rates, Eq. (3.8).
        standard_errors: Their standard errors.
        upper_bounds: The paper's first Jensen step, log2(1 + E[SINR]), Eq. (3.11).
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
    for sinr in sinr_batches(matrix, scenario.paths, draws, stream(seed, Purpose.SCORING)):
        rates = bits(sinr)
        sums += np.array([rates, rates**2, sinr]).sum(axis=1)
    mean, mean_square, mean_sinr = sums / draws
    spread = np.maximum(mean_square - mean**2, 0)
    errors = np.sqrt(spread / (draws - 1)) if draws > 1 else np.full_like(mean, np.inf)
    return RateEstimate(mean, errors, bits(mean_sinr))


def ergodic_rates(scenario: Scenario, design: Design, draws: int = 10_000, seed: int = 0) -> Real:
    """Each user's mean MMSE rate, (K,) in bit/s/Hz, by Monte Carlo. See `estimate_rates`."""
    return estimate_rates(scenario, design, draws, seed).rates
