from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import sixdma_core as sx
from sixdma_core.channel.responses import draw_fading, path_matrix
from sixdma_core.rates import jensen, sampled
from sixdma_core.rates.equivalent import EquivalentObjective
from sixdma_core.rates.jensen import JensenObjective
from sixdma_core.rates.objective import objective, objective_error, objective_slopes
from sixdma_core.rates.sampled import OneSurfaceObjective, OtherSurfaces, SampledObjective
from sixdma_core.rotation import greedy, search_rotations
from sixdma_core.search import objectives
from sixdma_core.search.anytime import rate_against_time
from sixdma_core.search.climb import Climb
from sixdma_core.surfaces.geometry import direction, rotation_matrices
from tests.support import (
    assert_buildable,
    held_out_rate,
    random_design,
    random_scenario,
    seeds,
    slopes,
    station,
)

alphas = st.sampled_from([0, 0.5, 1, 2, 4, 30])


@pytest.fixture(scope="module")
def unequal():
    """Two loud users ahead, and a quiet one behind."""
    gains = {-20: 1e-8, 20: 1e-8, 180: 1e-11}
    users = [sx.User(a, [direction(np.radians(a), 0)], [g], 0) for a, g in gains.items()]
    return sx.Scenario(station(surfaces=4, antennas=(2, 1)), users, -90)


@given(seeds, alphas)
def test_the_mean_is_scipys_power_mean_and_the_slopes_are_its_own(seed, alpha):
    rates = np.random.default_rng(seed).uniform(0.1, 9, 5)
    assert sx.fair_mean(rates, alpha) == pytest.approx(stats.pmean(rates, 1 - alpha))
    expected = slopes(partial(objective, fairness=alpha), rates)
    assert_allclose(objective_slopes(rates, alpha), expected, atol=1e-6)


def test_the_ends_of_the_range_lose_no_digits():
    rates = [1e-30, 1, 10]
    assert sx.fair_mean(rates, 100) == pytest.approx(1e-30 * 3 ** (1 / 99), rel=1e-9, abs=0)
    assert sx.fair_mean(rates, 1 + 1e-13) == pytest.approx(1e-29 ** (1 / 3), rel=1e-9, abs=0)
    assert [sx.fair_mean([0, 4], alpha) for alpha in (0, 0.5, 1, 2)] == pytest.approx([2, 1, 0, 0])
    assert sx.fair_mean([0, 0], 0) == 0


def test_the_standard_error_is_the_spread_over_trials():
    trials = np.random.default_rng(0).exponential([1, 1.5, 5], (1000, 400, 3))
    spread = objective(trials.mean(axis=1), 4).std()
    errors = [objective_error(each, fairness=4) for each in trials[:50]]
    assert np.mean(errors) == pytest.approx(spread, rel=0.07)


@pytest.mark.parametrize("kind", [JensenObjective, EquivalentObjective, SampledObjective, None])
@settings(max_examples=5)
@given(seed=seeds, alpha=st.sampled_from([0, 4]))
def test_gradients(kind, seed, alpha):
    rng = np.random.default_rng(seed)
    site = random_scenario(rng, users=3)
    design, fading = random_design(rng, site.station), draw_fading(site.paths, 5, rng)
    if kind is None:
        rest = path_matrix(site, design.positions[1:], design.rotations[1:])
        others = OtherSurfaces(site.paths, fading, rest)
        climb = Climb(site, design, partial(OneSurfaceObjective, others, fairness=alpha), slice(1))
    else:
        draws = [fading] if kind is SampledObjective else []
        climb = Climb(site, design, partial(kind, site.paths, *draws, fairness=alpha))
    x = rng.normal(size=climb.origin.size)
    assert_allclose(climb.gradient(x), slopes(climb.value, x), rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize("gradient", ["closed-form", "finite-difference"])
def test_the_rotation_search_climbs_the_fair_mean_of_the_jensen_rates(unequal, gradient):
    search = search_rotations(unequal, candidates=32, steps=3, gradient=gradient, fairness=4)
    for value, angles in ((search.greedy.scores[-1].max(), 0), (search.history[-1], -1)):
        rotations = rotation_matrices(search.angles[angles])
        design = sx.Design(unequal.station.region_edge_m / 2 * rotations[:, :, 0], rotations)
        assert np.exp(value / 3) == pytest.approx(stats.pmean(sx.jensen_rates(unequal, design), -3))


@pytest.mark.parametrize("scheme", ["sequential", "joint", "mc-ao", "tiles", "fpa-aimed", "paa"])
@pytest.mark.slow
def test_each_search_wins_by_its_own_mean(unequal, scheme):
    draws = 60 if scheme == "paa" else 1000
    selfish, fair = (sx.compare(unequal, scheme, fairness=a, draws=draws).scores[0] for a in (0, 8))
    assert selfish.rates.sum() > fair.rates.sum()
    assert fair.fair_mean > sx.fair_mean(selfish.rates, 8)
    assert selfish.buildable
    assert fair.buildable


@pytest.mark.slow
def test_a_crowds_weakest_users_gain_from_fairness():
    crowd = sx.load_scenario("etoile600").with_users(range(36))
    selfish, fair = (sx.optimize(crowd, "joint", fairness=a, starts=1).design for a in (0, 4))
    assert held_out_rate(crowd, selfish, 0) > held_out_rate(crowd, fair, 0)
    assert held_out_rate(crowd, fair, 4) > 1.1 * held_out_rate(crowd, selfish, 4)


def test_the_comparison_reports_the_objective_that_was_asked_for(paper):
    comparison = sx.compare(paper, ["fpa", "sequential"], fairness=2)
    fixed, ours = comparison.scores
    assert ours.fair_mean == pytest.approx(stats.hmean(ours.rates))
    assert ours.geometric_mean == pytest.approx(stats.gmean(ours.rates))
    lead = 5 * np.log(ours.fair_mean / fixed.fair_mean)
    assert np.mean(ours.lead_over(fixed)) == pytest.approx(lead)
    assert "α = 2" in repr(comparison)
    assert "α = 2" in repr(ours.result)
    assert f"{ours.fair_mean:#.3g}" in repr(comparison)
    with pytest.raises(ValueError, match="differ in fairness"):
        ours.lead_over(sx.compare(paper, "fpa").scores[0])


@pytest.mark.parametrize("alpha", [-1, np.inf, np.nan, 101, "max-min", None, True, [1, 2]])
def test_a_bad_fairness_is_named(paper, alpha):
    for run in (sx.optimize, sx.compare):
        with pytest.raises(ValueError, match="fairness must be a number from 0"):
            run(paper, fairness=alpha)


def test_the_default_is_the_papers(paper):
    default, asked = sx.optimize(paper), sx.optimize(paper, fairness=1.0)
    assert_array_equal(default.design.rotations, asked.design.rotations)
    assert_buildable(asked.design, paper.station)


@pytest.mark.slow
def test_every_stage_of_the_joint_search_counts_by_the_fair_mean(munich):
    result = sx.optimize(munich, "joint", fairness=8, starts=3)
    for run in result.starts:
        rates = sx.ergodic_rates(munich, run.design, 1000)
        assert sx.geometric_mean(rates) > 1.5 * sx.fair_mean(rates, 8)
        for value in (run.score, run.history[-1]):
            assert np.exp(value / 12) == pytest.approx(sx.fair_mean(rates, 8), rel=0.25)
    assert rate_against_time(munich, result)[1][-1] == pytest.approx(
        held_out_rate(munich, result.design, 8), rel=0.1
    )


@pytest.mark.parametrize("method", ["joint", "mc-ao", "sequential"])
def test_the_stages_that_only_prepare_or_choose_are_told(unequal, monkeypatch, method):
    told = set()

    def spy(rates, fairness=1):
        told.add(fairness)
        return objective(rates, fairness)

    for module in (greedy, jensen, sampled, objectives):
        monkeypatch.setattr(module, "objective", spy)
    if method == "sequential":
        sx.optimize(replace(unequal, active_users=2), fairness=8)
    else:
        sx.optimize(unequal, method, fairness=8, starts=1, draws=8)
    assert told == {8}
