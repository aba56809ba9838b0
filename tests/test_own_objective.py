import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from tests.support import assert_buildable, held_out_rate

#: Behind the users, where every surface that faces them has a flat gain.
TARGET = np.array([-0.48, -0.64, 0.6])


@pytest.fixture(scope="module")
def small(munich):
    return munich.with_users(range(4)).with_station(surfaces=3)


def gain(design, seed):
    """At most 1, where every surface faces the target."""
    return np.mean(10 ** (sx.ElementPattern().gain_dbi(TARGET @ design.rotations) / 10 - 0.8))


def test_it_reaches_the_known_best_on_any_scale(small):
    results = [
        sx.optimize(small, "joint", objective=lambda d, s, a=a, b=b: a * gain(d, s) + b, starts=1)
        for a, b in ((1, 0), (1e-14, 0), (1e9, -1e12))
    ]
    for result in results:
        assert gain(result.design, 0) > 0.995
        assert_buildable(result.design, small.station)
    assert_allclose(results[0].design.normals, results[1].design.normals, atol=0.01)
    assert results[0].history[-1] == pytest.approx(gain(results[0].design, 0))
    assert "the objective <lambda>" in repr(results[0])


def test_the_rules_hold_against_an_objective_that_would_break_them(small):
    result = sx.optimize(small, "joint", objective=lambda d, _: -(d.positions**2).sum(), starts=2)
    assert_buildable(result.design, small.station)
    assert np.linalg.norm(result.design.positions, axis=1).max() < small.station.surface_edge_m


@pytest.mark.slow
def test_a_noisy_rate_is_climbed_as_far_as_the_librarys_own(small):
    seeds = set()

    def rate(design, seed):
        seeds.add(seed)
        return sx.sum_log_rate(sx.ergodic_rates(small, design, 8, seed))

    ours, theirs = (sx.optimize(small, "joint", starts=1, objective=f).design for f in (None, rate))
    assert held_out_rate(small, theirs) > 0.98 * held_out_rate(small, ours)
    assert len(seeds) > 500
    assert 0 not in seeds


def test_a_flat_objective_keeps_the_start_and_says_so(small):
    start = sx.optimize(small, "wall").design
    result = sx.optimize(small, "joint", objective=lambda *_: 7, start=start, starts=1)
    assert_allclose(result.design.positions, start.positions)
    assert "the given design, which is kept" in result.stop_reason


def test_calls_are_counted_and_shown_and_no_gain_gets_a_warning(small, capsys, monkeypatch):
    monkeypatch.setattr("sixdma_core.support.running.BAR_DELAY", 0)
    site, calls = small.with_station(surfaces=1), []
    with pytest.warns(UserWarning, match="the sequential design, which is kept; check"):
        result = sx.optimize(
            site, "joint", objective=lambda *_: calls.append(1) or 7, starts=1, progress=True
        )
    assert result.evaluations == len(calls)
    assert f"{len(calls)} calls" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:no start was surely better")
def test_noise_that_ignores_the_seed_gets_a_warning(small):
    rng = np.random.default_rng(0)
    with pytest.warns(UserWarning, match="another value for the same seed"):
        sx.optimize(
            small.with_station(surfaces=1), "joint", objective=lambda *_: rng.random(), starts=1
        )


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda: {}["key"], "raised KeyError"),
        (lambda: np.linalg.inv(np.zeros((2, 2))), "raised LinAlgError"),
        (lambda: np.nan, "finite number, not nan"),
        (lambda: -np.inf, "finite number, not -inf"),
        (lambda: np.ones(3), "finite number, not array"),
        (lambda: 1j, "finite number"),
        (lambda: None, "finite number, not None"),
    ],
)
def test_a_broken_objective_is_named(small, result, message):
    def mine(design, seed):
        return result()

    with pytest.raises(ValueError, match=f"the objective 'mine'.*{message}"):
        sx.optimize(small, "joint", objective=mine)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "tiles", "objective": gain}, "'tiles' takes no objective"),
        ({"method": "joint", "objective": gain, "fairness": 2}, "fairness does not act"),
        ({"method": "joint", "objective": gain, "draws": 2}, "draws does not act"),
        ({"method": "joint", "objective": "sum rate"}, "must be a function"),
        ({"method": "joint", "objective": lambda design: 1}, "takes 1 positional argument"),
    ],
)
def test_what_cannot_follow_it_refuses(small, settings, message):
    with pytest.raises(ValueError, match=message):
        sx.optimize(small, **settings)
