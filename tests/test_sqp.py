import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.optimize import minimize, rosen, rosen_der

from sixdma_core.support.sqp import maximise, shortest
from sixdma_core.support.ties import first_best
from tests.support import seeds

BALL = (lambda x: np.array([1 - x @ x]), lambda x: -2 * x[None])


@given(seeds)
def test_the_top_of_a_slope_over_a_ball_lies_along_the_slope(seed):
    slope, start = np.random.default_rng(seed).normal(size=(2, 5))
    top, reason = maximise(lambda x: slope @ x, lambda _: slope, *BALL, start, 100, 1e-6)
    assert reason == "converged"
    assert_allclose(top, slope / np.linalg.norm(slope), atol=1e-6**0.5)


def test_it_follows_a_bent_valley_to_where_scipy_ends():
    rule = {"type": "ineq", "fun": BALL[0]}
    expected = minimize(rosen, np.zeros(4), constraints=rule, tol=1e-12).x
    problem = lambda x: -rosen(x), lambda x: -rosen_der(x), *BALL, np.zeros(4)
    assert_allclose(maximise(*problem, 200, 1e-12)[0], expected, atol=1e-5)
    assert maximise(*problem, 2, 1e-12)[1] == "reached 2 iterations"


def test_noise_in_the_last_bits_changes_no_step():
    def route(noise):
        rng, points = np.random.default_rng(0), []

        def slope(x):
            points.append(x)
            return -rosen_der(x) * (1 + noise * rng.normal(size=4))

        maximise(lambda x: -rosen(x), slope, *BALL, np.zeros(4), 200, 1e-6)
        return np.array(points)

    assert np.array_equal(route(0), route(1e-15))
    assert not np.array_equal(route(0)[:5], route(1e-2)[:5])


def test_rules_that_contradict_each_other_are_reported():
    rules = lambda x: np.array([x[0] - 1, -x[0] - 1]), lambda _: np.array([[1.0], [-1.0]])
    _, reason = maximise(lambda x: -x @ x, lambda x: -2 * x, *rules, np.zeros(1), 50, 1e-8)
    assert reason.startswith("the solver failed")


def test_the_shortest_point_behind_a_plane_and_its_price():
    point, prices = shortest(np.array([[3.0, 4.0], [1.0, 0.0]]), np.array([-5.0, 9.0]))
    assert_allclose(point, [-0.6, -0.8])
    assert prices == pytest.approx([0.2, 0])
    assert shortest(np.array([[1.0], [-1.0]]), np.array([-1.0, -1.0])) is None


def test_the_first_of_scores_that_differ_by_rounding_wins():
    assert first_best([[0.1, 0.3, 0.1 + 0.2], [0.3, 0.1, 0.3001]]).tolist() == [1, 2]
