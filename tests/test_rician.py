from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import sixdma_core as sx
from sixdma_core.channel import covariances, draw_fading
from tests.support import station

AHEAD = sx.Design([[0, 0, 0]], [np.eye(3)])
#: Four antennas of 8 dBi hear a path of this gain with an SNR of 10.
GAIN = 10 / (4 * 10**0.8)


def lone(*gains):
    user = sx.User("a", len(gains) * [[1, 0, 0]], GAIN * np.array(gains), 0)
    return sx.Scenario(station(surfaces=1), [user], 0)


@pytest.mark.parametrize("k", [0.5, 3, 30])
def test_a_lone_paths_rate_is_that_of_a_noncentral_chi_square(k):
    power = stats.ncx2(2, 2 * k, scale=1 / (2 * k + 2))
    found = sx.estimate_rates(lone(1).with_rician(k), AHEAD, 40_000)
    expected = power.expect(lambda x: np.log2(1 + 10 * x))
    assert found.rates == pytest.approx(expected, abs=4 * found.standard_errors[0])


def test_a_steady_path_has_shannons_rate_which_is_also_jensens_and_the_ceiling():
    site = lone(1).with_rician(np.inf)
    assert_allclose([sx.ergodic_rates(site, AHEAD, 3), sx.jensen_rates(site, AHEAD)], np.log2(11))
    assert np.log2(11) <= sx.rate_ceiling(site) * (1 + 1e-7) < 1.01 * np.log2(11)


def test_two_steady_paths_meet_with_a_uniform_phase():
    a, b = 1 + 10 * (1 + 0.25), 2 * 10 * 0.5
    rate = sx.ergodic_rates(lone(1, 0.25).with_rician(np.inf), AHEAD, 40_000)
    assert rate == pytest.approx(np.log2((a + np.sqrt(a * a - b * b)) / 2), rel=0.005)


@pytest.mark.parametrize("polarisation", [None, "mixed"])
def test_only_each_users_strongest_path_is_steady_also_in_a_crowds_batch(munich, polarisation):
    site = replace(
        munich, users=[replace(u, gains=np.roll(u.gains, k)) for k, u in enumerate(munich.users)]
    )
    paths = (
        site.with_rician(4, "strongest")
        .with_polarisation(polarisation)
        .paths.of(np.array([5, 2, 5]))
    )
    powers = abs(draw_fading(paths, 40_000, np.random.default_rng(0))) ** 2
    strongest = paths.snrs == np.maximum.reduceat(paths.snrs, paths.starts)[paths.owners]
    assert_allclose(powers.mean(axis=0), 1, rtol=0.03)
    assert_allclose(powers.var(axis=0), np.where(strongest, 9 / 25, 1), rtol=0.08)


def test_the_covariances_stay(paper):
    design = sx.optimize(paper.with_station(surfaces=1), "wall").design
    site = paper.with_station(surfaces=1).with_rician(7)
    draws, expected = sx.draw_channels(site, design, 20_000), covariances(site, design)
    found = np.einsum("wmk,wnk->kmn", draws, draws.conj()) / len(draws)
    assert_allclose(found, expected, atol=0.03 * abs(expected).max())


def test_zero_is_the_papers_and_batches_change_nothing(paper):
    design = sx.optimize(paper).design
    assert_array_equal(*(sx.draw_channels(s, design, 3) for s in (paper, paper.with_rician(0))))
    few, many = (sx.draw_channels(paper.with_rician(2), design, n) for n in (2, 5))
    assert_allclose(few, many[:2])


def test_the_equivalent_refuses_by_name():
    with pytest.raises(ValueError, match="not for Rician fading with k = 3"):
        sx.equivalent_rates(lone(1).with_rician(3), AHEAD)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("k", [3, np.inf])
def test_the_estimator_finds_paths_that_fade_less(munich, k):
    site = munich.with_users(range(3)).with_rician(k)
    layouts = sx.training_designs(site.station)
    heard = sx.estimate_scenario(site.station, layouts, sx.simulate_pilots(site, layouts))
    design = sx.optimize(site, "wall").design
    rates = (sx.ergodic_rates(each, design, 1000) for each in (heard.with_rician(k), site))
    assert_allclose(*map(sx.geometric_mean, rates), rtol=0.03)


@pytest.mark.parametrize("k", [-3, np.nan, "10 dB", None, True, [1, 2]])
def test_a_bad_k_is_named(paper, k):
    with pytest.raises(ValueError, match="rician_k must be a number from 0 to inf"):
        paper.with_rician(k)
