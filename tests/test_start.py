"""Going on from one's own design."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import sixdma_core as sx
from sixdma_core.baselines.wall import wall
from sixdma_core.joint import runs
from tests.support import assert_buildable, held_out_rate, station


def test_a_start_is_improved_and_the_first_run_begins_at_it(munich):
    start = sx.optimize(munich)
    result = sx.optimize(munich, "joint", start=start, starts=2)
    assert result.starts[0].trajectory[0] is start.design
    assert_array_equal(result.starts[1].steps[0][0], start.design.positions)
    assert_buildable(result.design, munich.station)
    assert held_out_rate(munich, result.design) > 1.2 * held_out_rate(munich, start.design)


def test_a_start_that_cannot_be_bettered_comes_back():
    site = sx.Scenario(station(surfaces=1), [sx.User("a", [[1, 0, 0]], [1e-9], 0)], -90)
    best = sx.Design([[0, 0, 0]], [np.eye(3)])
    result = sx.optimize(site, "joint", start=best, starts=2)
    assert result.design is best
    assert "the given design, which is kept" in repr(result)


def test_runs_that_go_downhill_lose_nothing(monkeypatch):
    crowd = sx.load_scenario("munich600").with_users(range(30))
    start = wall(crowd)
    away = sx.Design(start.positions, start.rotations * [-1, -1, 1])
    monkeypatch.setattr(runs, "nearest_buildable", lambda *_: away)
    monkeypatch.setattr(runs, "glide", lambda _, *poses, **__: [poses[:2]])
    result = sx.optimize(crowd, "joint", start=start, starts=2)
    assert len(result.starts) == 3
    assert result.design is start


def test_a_start_that_cannot_be_built_is_repaired(paper):
    heap = sx.Design(np.full((8, 3), 5.0), 8 * [np.eye(3)])
    assert_buildable(sx.optimize(paper, "joint", start=heap, starts=2).design, paper.station)


def test_a_cube_that_holds_nothing_says_so(paper):
    tiny = paper.with_station(region_edge_m=0.1)
    with pytest.raises(sx.DoesNotFitError):
        sx.optimize(tiny, "joint", start=wall(paper), starts=2)


def test_a_wrong_start_is_named(paper):
    for method in ("sequential", "mc-ao"):
        with pytest.raises(ValueError, match='takes no start; use method="joint"'):
            sx.optimize(paper, method, start=wall(paper))
    with pytest.raises(ValueError, match="start has 8 surfaces and the station 4"):
        sx.optimize(paper.with_station(surfaces=4), "joint", start=wall(paper))
    with pytest.raises(ValueError, match="expected a Design"):
        sx.optimize(paper, "joint", start="design.json")
