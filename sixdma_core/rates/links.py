"""Links: the rules that turn channel draws into rates. `Scenario.with_link` describes each.

Channels H are (..., M, K), in units of the noise. The users' powers in dBm are (..., K), or any
shape that broadcasts to it. Rates are (..., K), in bit/s/Hz.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.mmse import bits, mmse_errors, mmse_sinr
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real, hermitian

#: From weights (..., K) to G, (..., M, K), such that Σ weight · rate changes by 2 Re tr(Gᴴ dH).
Pullback = Callable[[Real], Complex]


@dataclass(frozen=True)
class Link:
    """One link.

    Attributes:
        name: For messages.
        rates: From channels and powers.
        with_gradient: The same, and their `Pullback`. Without it, a search takes differences.
    """

    name: str
    rates: Callable[[Complex, Real], Real]
    with_gradient: Callable[[Complex, Real], tuple[Real, Pullback]] | None = None


def _uplink_rates(channels: Complex, _: Real) -> Real:
    return bits(mmse_sinr(channels))


def _uplink(channels: Complex, _: Real) -> tuple[Real, Pullback]:
    """r_k = −log2 E_kk, with E = (I + HᴴH)⁻¹. Eq. (9.4)."""
    error, explained, errors = mmse_errors(channels)

    def pullback(weights: Real) -> Complex:
        return channels @ ((error * (weights / (np.log(2) * errors))[..., None, :]) @ error)

    return bits(explained / errors), pullback


def _downlink(channels: Complex, powers_dbm: Real) -> tuple[Real, Pullback]:
    """User k hears beam j with the power |h_kᴴ w_j|² p_j / p_k, since h_k already holds p_k."""
    error = mmse_errors(channels)[0]
    beams, own = channels @ error, np.eye(channels.shape[-1])
    couplings = hermitian(channels) @ beams
    lengths = np.maximum((abs(beams) ** 2).sum(axis=-2, keepdims=True), 1e-300)
    scales = 10 ** ((powers_dbm[..., None, :] - powers_dbm[..., None]) / 10) / lengths
    heard = abs(couplings) ** 2 * scales
    wanted, rest = np.einsum("...kk->...k", heard), 1 + (heard * (1 - own)).sum(axis=-1)

    def pullback(weights: Real) -> Complex:
        per_total = (weights / (np.log(2) * (wanted + rest)))[..., None]
        per_heard = per_total * (own - (1 - own) * (wanted / rest)[..., None])
        per_coupling = per_heard * scales * couplings
        per_length = -(per_heard * heard).sum(axis=-2, keepdims=True) / lengths
        # The couplings are I − E, and the beams' squared lengths are the diagonal of E − E².
        per_error = (own - 2 * error) * per_length - 2 * per_coupling
        return -beams @ (per_error + hermitian(per_error)) @ error / 2

    return bits(wanted / rest), pullback


def _downlink_rates(channels: Complex, powers_dbm: Real) -> Real:
    return _downlink(channels, powers_dbm)[0]


def _capacity_rates(channels: Complex, _: Real) -> Real:
    gram, users = hermitian(channels) @ channels, channels.shape[-1]
    nats, total = np.linalg.slogdet(np.eye(users) + gram)[1], np.einsum("...kk", gram).real
    # The determinant loses a tiny SNR's digits.
    return np.where(total < 1e-8, total, nats)[..., None] * np.full(users, 1 / users / np.log(2))


def _capacity(channels: Complex, powers_dbm: Real) -> tuple[Real, Pullback]:
    def pullback(weights: Real) -> Complex:
        beams = channels @ mmse_errors(channels)[0]
        return beams * weights.mean(axis=-1)[..., None, None] / np.log(2)

    return _capacity_rates(channels, powers_dbm), pullback


def _own_rates(function: Callable[[Complex], ArrayLike], channels: Complex, _: Real) -> Real:
    # A copy, since the function may change what it is given.
    draws = channels.reshape(-1, *channels.shape[-2:]).copy()
    rates = checks.returned("link", function, draws.shape[::2], draws)
    if rates.min() < -1e-9:
        name = checks.name_of(function)
        raise ValueError(f"the link {name!r} returned a rate of {rates.min():g}; give zero or more")
    return np.maximum(rates, 0).reshape(*channels.shape[:-2], -1)


UPLINK = Link("uplink", _uplink_rates, _uplink)
_NAMED = {
    "uplink": UPLINK,
    "downlink": Link("downlink", _downlink_rates, _downlink),
    "capacity": Link("capacity", _capacity_rates, _capacity),
}


def link_of(scenario: Scenario) -> Link:
    """The site's link."""
    if callable(scenario.link):
        return Link(scenario.link_name, partial(_own_rates, scenario.link))
    return _NAMED[scenario.link]
