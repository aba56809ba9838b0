import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core import channel
from sixdma_core.surfaces.geometry import direction, rotation_matrices
from tests.support import random_design, random_scenario, station


def test_gains_and_phases_match_sionna():
    sionna = json.loads(
        (Path(__file__).parent / "fixtures/sionna-panel-response.json").read_text("utf-8")
    )
    hardware, rotations = station(), rotation_matrices(sionna["euler_rad"])
    apart = np.linalg.norm(
        np.array(sionna["antennas_m"])[:, None] - hardware.local_antennas, axis=2
    )
    assert apart.min(axis=1).max() < 1e-12
    directions = np.array(sionna["directions"])
    ours = channel.weighted_steering(hardware, np.zeros((len(rotations), 3)), rotations, directions)
    ours = ours[:, apart.argmin(axis=1)].transpose(2, 0, 1)
    assert_allclose(20 * np.log10(abs(ours[..., 0])), sionna["gain_dbi"], atol=1e-3, rtol=0)
    # Sionna's phase has the opposite sign.
    miss = np.angle(ours / ours[..., :1] * np.exp(1j * np.array(sionna["phase_rad"])))
    assert abs(miss).max() < 1e-4


def test_pattern_follows_its_parameters():
    pattern = sx.ElementPattern(peak_gain_dbi=5, beamwidth_deg=40, floor_db=20)
    directions = direction(*np.radians([[0, 20, 0, 180], [0, 0, -20, 0]]))
    assert_allclose(pattern.gain_dbi(directions), [5, 2, 2, -15])


def test_each_column_has_its_own_paths_gain():
    user = sx.User("a", [[1, 0, 0], [-1, 0, 0]], [1, 4], 3)
    scenario = sx.Scenario(station(surfaces=1), [user], 3)
    matrix = channel.path_matrix(scenario, np.zeros((1, 3)), np.eye(3)[None])
    assert_allclose(abs(matrix) ** 2, 4 * [[10**0.8, 4 * 10**-2.2]])


def test_draws_have_the_covariance_and_users_are_independent():
    rng = np.random.default_rng(0)
    scenario = random_scenario(rng, users=3, surfaces=2)
    design = random_design(rng, scenario.station)
    draws = channel.draw_channels(scenario, design, 40_000)
    covariances = channel.covariances(scenario, design)
    sizes = np.sqrt(np.trace(covariances, axis1=1, axis2=2).real)
    for k, j in np.ndindex(3, 3):
        sample = draws[:, :, k].T @ draws[:, :, j].conj() / len(draws)
        assert np.linalg.norm(sample - (k == j) * covariances[k]) < 0.02 * sizes[k] * sizes[j]


def test_a_huge_request_is_refused_before_it_starts(paper):
    design = random_design(np.random.default_rng(0), paper.station)
    with pytest.raises(ValueError, match="above the limit"):
        channel.draw_channels(paper, design, 10**9)
