"""The usual rivals: rotation only, position only, and stepped motors."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sixdma_core as sx
from sixdma_core import motors
from sixdma_core.placement.circle import first_design
from sixdma_core.surfaces.geometry import euler_angles
from tests.support import assert_buildable, held_out_rate

KEPT = {"turn": "positions", "shift": "rotations"}


@pytest.fixture(scope="module")
def small(munich):
    return munich.with_users(range(6)).with_station(surfaces=3)


def height(design, seed):
    return design.positions[:, 2].sum() + design.normals[:, 2].sum()


@pytest.mark.parametrize("motion", KEPT)
@pytest.mark.parametrize("active", [6, 3])
def test_only_that_motion_is_used_and_it_helps(small, motion, active):
    site, start = sx.Scenario(small.station, small.users, -90, active), first_design(small.station)
    design = sx.optimize(site, "joint", motion=motion, starts=2).design
    assert_array_equal(getattr(design, KEPT[motion]), getattr(start, KEPT[motion]))
    assert_buildable(design, site.station)
    assert held_out_rate(site, design) > held_out_rate(site, start)


@pytest.mark.parametrize(
    ("limit", "least"),
    [({"motion": "turn"}, 2.9), ({"motion": "shift"}, 1.8), ({"motor_steps": (0.1, 30)}, 4.7)],
    ids=str,
)
def test_each_follows_an_own_objective(small, limit, least):
    """Three normals can face up, and three centres can rise 0.62 m upright, or 0.7 m level."""
    design = sx.optimize(small, "joint", objective=height, starts=1, **limit).design
    assert height(design, 0) > least
    assert_buildable(design, small.station)


def test_each_follows_the_fairness(small):
    site = small.with_power([30, 10, 10, 10, 10, -20])
    greedy, fair = (
        sx.optimize(site, "joint", motion="turn", fairness=a, starts=2).design for a in (0, 8)
    )
    assert held_out_rate(site, greedy, 0) > held_out_rate(site, fair, 0)
    assert held_out_rate(site, greedy, 8) < held_out_rate(site, fair, 8)


def test_steps_are_whole_and_beat_plain_rounding(small):
    free, stepped = (
        sx.optimize(small, "joint", starts=2, motor_steps=s) for s in (None, (0.125, 30))
    )
    design = stepped.design
    counts = np.append(design.positions / 0.125, np.degrees(euler_angles(design.rotations)) / 30)
    assert_allclose(counts, counts.round(), atol=1e-9)
    assert_buildable(design, small.station)
    rounded = motors.in_steps(small, free.design, 0.125, 30)
    assert held_out_rate(small, design) > held_out_rate(small, rounded)
    assert "steps of 0.125 m and 30°" in stepped.stop_reason


@pytest.mark.parametrize(
    "limit", [{"motion": "shift"}, {"motion": "turn"}, {"motor_steps": (0.1, 15)}], ids=str
)
def test_it_says_when_nothing_moved(small, limit):
    site, start = small.with_station(surfaces=1), sx.Design([[0, 0, 0]], [np.eye(3)])
    with pytest.warns(UserWarning, match="nothing moved"):
        result = sx.optimize(
            site, "joint", start=start, starts=1, objective=lambda d, _: d.normals[0, 0], **limit
        )
    assert result.stop_reason.startswith("nothing moved")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"motion": "rotate"}, "unknown motion 'rotate'"),
        ({"motion": "turn", "method": "sequential"}, "takes no motion"),
        ({"motion": "turn", "start": sx.Design(np.zeros((3, 3)), 3 * [np.eye(3)])}, "can be built"),
        ({"motor_steps": 15}, "metres and degrees"),
        ({"motor_steps": (0, 15)}, "both be positive"),
        ({"motor_steps": (0.1, 15), "motion": "turn"}, "all six"),
    ],
)
def test_a_bad_request_is_named(small, settings, message):
    with pytest.raises(ValueError, match=message):
        sx.optimize(small, **{"method": "joint"} | settings)
