"""The checks behind chapter 6's prose."""

from collections.abc import Sequence

import numpy as np

import sixdma_core as sx
from sixdma_core.channel import covariances
from sixdma_core.support.arrays import Complex, Real

from ..claims import claim
from ..exercises import Answer
from . import check
from .study import Agreement, Bills, Sizes

PAGE_DRAWS = 4000


def model(
    scenario: sx.Scenario, design: sx.Design, sigma: Complex, rates: Real, thread: Sequence[Answer]
) -> None:
    """The page's covariances (K, M, M), rates (K,) and layout are right, on any site."""
    for strand, function in zip(check.THREAD, thread, strict=True):
        verdict = strand.judge(function)
        assert verdict.state == "right", f"{strand.name[3:]} fails its check. {verdict.message}"
    expected = covariances(scenario, design)
    assert sigma.shape == expected.shape, "the settings have changed; run the cell above again"
    assert np.allclose(sigma, expected, atol=1e-6 * abs(expected).max()), (
        "the page's covariances are not the library's. If the settings have changed, run the "
        "cell above again"
    )
    estimate = sx.estimate_rates(scenario, design, PAGE_DRAWS)
    assert (abs(rates - estimate.rates) < 5 * np.sqrt(2) * estimate.standard_errors).all(), (
        "the page's ergodic rates are not the library's"
    )
    broken = {fault.rule for fault in sx.faults(design, scenario.station)}
    assert broken <= {"region"}, "the page's surfaces are in each other's way"


def same_design(agreement: Agreement) -> None:
    claim(
        "It finds the same rotations, within … and a rate within",
        agreement.turn_bound_deg < 1,
        agreement.rate_bound < 0.01,
    )


def cost(bills: Bills, sizes: Sizes) -> None:
    printed, shared = (
        sizes.one_draw(sizes.surfaces, form) / sizes.jensen(sizes.surfaces, form)
        for form in (False, True)
    )
    claim("The cubes dominate, so the Jensen steps divide the cost by about", 0.2 < printed < 0.33)
    claim("Monte Carlo gains more from this", shared < printed)
    claim(
        "So the claim holds against our version of the paper's rival",
        bills.ratio(shared=True) > 3,
        bills.ratio(shared=False) > 3,
    )
