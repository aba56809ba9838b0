from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import sixdma_core as sx
from benchmarks import literal
from sixdma_core.rotation.ascent import SLOPE_GRAINS, SpherePoint, search_rotations
from sixdma_core.surfaces.geometry import fibonacci_angles
from tests.support import random_scenario, seeds, slopes, station, unit_vectors


@given(seeds)
def test_every_greedy_score_matches_a_dense_evaluation(seed):
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng, most_paths=12 if seed % 3 else 80)
    if seed % 5 == 0:
        scenario = scenario.with_station(antennas=(6, 5), surface_edge_m=3, region_edge_m=9)
    if seed % 2:
        shared = unit_vectors(rng, 3)
        users = [
            replace(user, directions=shared[rng.integers(3, size=len(user.gains))])
            for user in scenario.users
        ]
        scenario = replace(scenario, users=users)
    greedy, grid = search_rotations(scenario, candidates=6, steps=0).greedy, fibonacci_angles(6)
    for done, scores in enumerate(greedy.scores):
        chosen = list(greedy.chosen[:done])
        expected = [literal.objective(scenario, grid[[*chosen, c]]) for c in range(6)]
        assert_allclose(scores, expected, atol=1e-7)


@pytest.mark.parametrize("extra_db", [0, 60])
def test_greedy_reaches_the_literal_searchs_value(site, extra_db):
    scenario = site.with_power(site.users[0].transmit_power_dbm + extra_db)
    expected = literal.objective(scenario, literal.search(scenario, candidates=40, steps=0))
    found = search_rotations(scenario, candidates=40, steps=0)
    assert found.history[0] == pytest.approx(expected, abs=1e-5)
    assert found.greedy.scores[-1].max() == pytest.approx(expected, abs=1e-5)


@given(seeds)
def test_closed_form_gradient_matches_differences(seed):
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng, most_paths=12)
    point = SpherePoint(scenario, rng.uniform(-3, 3, (scenario.station.surfaces, 3)))
    expected = slopes(lambda angles: literal.objective(scenario, angles), point.angles)
    assert_allclose(point.gradient(), expected, rtol=1e-4, atol=1e-5)
    assert_allclose(point.finite_difference(), expected, atol=0.01 * (1 + abs(expected).max()))


@given(seeds)
def test_the_ascent_never_goes_down(seed):
    scenario = random_scenario(np.random.default_rng(seed))
    gradient = "finite-difference" if seed % 2 else "closed-form"
    search = search_rotations(scenario, candidates=32, steps=6, gradient=gradient)
    assert (np.diff(search.history) > 0).all()
    assert search.history[-1] == pytest.approx(literal.objective(scenario, search.angles[-1]))


def test_the_papers_finite_difference_takes_the_literal_steps(paper, monkeypatch):
    def ours():
        return search_rotations(paper, candidates=64, steps=5, gradient="finite-difference")

    expected = literal.objective(paper, literal.search(paper, candidates=64, steps=5))
    assert ours().history[-1] == pytest.approx(expected, abs=1e-3)
    # The rounding of its slopes is all that parts them.
    monkeypatch.setitem(SLOPE_GRAINS, "finite-difference", 2.0**-60)
    assert ours().history[-1] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("toward", [[0.6, 0, 0.8], [0, 0, 1]])
def test_every_surface_turns_to_a_lone_path(toward):
    scenario = sx.Scenario(station(), [sx.User("a", [toward], [1e-4], 0)], 0)
    assert (search_rotations(scenario).rotations[:, :, 0] @ toward).min() > np.cos(np.radians(1))
