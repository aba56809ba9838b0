import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core.channel.responses import responses_to, sum_paths
from sixdma_core.joint.glide import Schedule, glide, penalty_slopes
from sixdma_core.rates.ergodic import mmse_sinr
from sixdma_core.search.slopes import fresh_batches, rate_slopes
from sixdma_core.surfaces.geometry import turned
from tests.support import random_design, random_scenario, seeds, slopes, station


def pose_slopes(function, design, step=1e-6):
    def moved(x):
        return function(design.positions + x[:, :3], turned(design.rotations, x[:, 3:]))

    return slopes(moved, np.zeros((len(design.positions), 6)), step)


@given(seeds)
def test_the_slopes_are_those_of_the_batchs_log_rate(seed):
    rng = np.random.default_rng(seed)
    site = random_scenario(rng, users=5, surfaces=2)
    site = sx.Scenario(site.station, site.users, -90, active_users=int(rng.integers(1, 6)))
    design = random_design(rng, site.station)
    batch = paths, fading, who = next(fresh_batches(site, 3, rng))

    def objective(positions, rotations):
        turns = sum_paths(responses_to(site.station, paths, positions, rotations), paths, fading)
        nats = np.log1p(mmse_sinr(turns.swapaxes(1, 2).reshape(*who.shape, -1).swapaxes(1, 2)))
        return np.mean([np.log(nats[who == k].mean()) for k in who.ravel()])

    found = rate_slopes(site.station, batch, design.positions, design.rotations, np.zeros(5))
    expected = pose_slopes(objective, design, 1e-8)
    assert_allclose(found, expected, atol=1e-4 * np.abs(expected).max() + 1e-6)


def test_the_penalty_is_the_squared_overshoot_of_the_corners():
    hardware = station(surfaces=3)
    design = random_design(np.random.default_rng(1), hardware)
    design = sx.Design(4 * design.positions, design.rotations)  # too far apart to repel

    def penalty(positions, rotations):
        total = 0
        for a, b in np.argwhere(~np.eye(3, dtype=bool)):
            corners = positions[b] + hardware.local_corners @ rotations[b].T
            ahead = (corners - positions[a]) @ rotations[a, :, 0] + hardware.least_gap
            total += (np.maximum(ahead, 0) ** 2).sum() / (2 * hardware.region_edge_m**2)
        return total

    expected = -pose_slopes(penalty, design)
    assert np.abs(expected).max() > 0.1
    assert_allclose(
        penalty_slopes(hardware, design.positions, design.rotations), expected, atol=1e-7
    )


def test_twins_on_top_of_each_other_repel():
    positions, rotations = np.array([[0, 0.01, 0], [0, 0, 0.0]]), np.array([np.eye(3)] * 2)
    sideways = penalty_slopes(station(), positions, rotations)[:, 1]
    assert sideways[0] == -sideways[1] > 0


def test_the_slopes_follow_fairness_and_polarisation():
    rng = np.random.default_rng(0)
    site = random_scenario(rng, users=4, surfaces=2).with_polarisation("mixed")
    design = random_design(rng, site.station)
    batch = paths, fading, _ = next(fresh_batches(site, 3, rng))

    def log_mean(positions, rotations):
        channels = sum_paths(responses_to(site.station, paths, positions, rotations), paths, fading)
        return np.log(np.mean(np.log1p(mmse_sinr(channels)).mean(axis=0) ** -3)) / -3

    found = rate_slopes(site.station, batch, design.positions, design.rotations, np.zeros(4), 4)
    expected = pose_slopes(log_mean, design, 1e-8)
    assert_allclose(found, expected, atol=1e-4 * np.abs(expected).max())


@pytest.mark.parametrize("seed", range(3))
def test_a_glide_pushes_crossed_surfaces_apart(munich, seed):
    def overshoot_m(poses):
        return sum(fault.amount_m for fault in sx.faults(sx.Design(*poses), munich.station))

    rng = np.random.default_rng(seed)
    tangle = random_design(rng, munich.station)
    plan = Schedule(150, 4, shift_wavelengths=1, turn_radians=0.1, stiffness=(1, 300))
    route = glide(munich, tangle.positions, tangle.rotations, plan, rng)
    assert overshoot_m(route[-1]) < 0.01 * overshoot_m(route[0])
