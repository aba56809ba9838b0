"""A badly calibrated station is reported and its search cut short; a good one is left alone."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from sixdma_core.estimation import ghosts
from sixdma_core.estimation.fit import Fit
from sixdma_core.estimation.ghosts import PATIENCE
from tests.estimation.support import CORNERS, estimated, noise, site
from tests.support import station, unit_vectors

TRUTH = site(station(), (CORNERS[:3], [30, 10, 3]), (-CORNERS[1:], [10, 10, 3]))
DESIGNS = sx.training_designs(TRUTH.station)


def noiseless(truth=TRUTH, designs=DESIGNS, draws=64):
    return sx.simulate_pilots(truth, designs, draws, pilot_gain_db=80) / 1_000


def with_gains(shape, spread):
    """Errors in nepers and radians, drawn along these of the axes (layouts, surfaces, antennas)."""
    errors = np.exp(spread * np.random.default_rng(0).normal(size=shape))
    return noiseless() * np.broadcast_to(errors, (4, 8, 4)).reshape(4, 1, 32, 1)


def with_poses(metres, degrees, draws=64):
    shifts, turns = np.random.default_rng(0).normal(size=(2, 8, 3))
    turn = Rotation.from_rotvec(degrees * turns, degrees=True).as_matrix()
    real = [sx.Design(d.positions + metres * shifts, turn @ d.rotations) for d in DESIGNS]
    return noiseless(designs=real, draws=draws)


FAULTS = {
    "surfaces' phases": lambda: with_gains((1, 8, 1), 0.17j),
    "drifting phases": lambda: with_gains((4, 8, 1), 0.17j),
    "antennas' phases": lambda: with_gains((1, 8, 4), 0.17j),
    "large phases": lambda: with_gains((1, 8, 1), 0.8j),
    "gains": lambda: with_gains((1, 8, 4), 0.1),
    "positions": lambda: with_poses(0.003, 0),
    "rotations": lambda: with_poses(0, 3),
    "rotations, few draws": lambda: with_poses(0, 3, draws=8),
    "pattern": lambda: noiseless(TRUTH.with_station(pattern=sx.ElementPattern(8, 80))),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_reported_and_adds_few_ghosts(fault):
    snapshots = FAULTS[fault]()
    with pytest.warns(UserWarning, match="badly calibrated.*users '1', '2'.*ghosts") as caught:
        estimate = sx.estimate_scenario(TRUTH.station, DESIGNS, snapshots + noise(snapshots.shape))
    assert [each.filename for each in caught] == [__file__]
    assert estimate.polarisation is None
    for ours, true in zip(estimate.users, TRUTH.users, strict=True):
        assert len(ours.gains) <= len(true.gains) + PATIENCE
        assert (ours.directions @ true.directions[0]).max() > np.cos(np.radians(2))


def test_a_fault_costs_few_more_steps(munich, monkeypatch):
    truth, steps, step = munich.with_users(range(6)), [], Fit._stepped
    monkeypatch.setattr(Fit, "_stepped", lambda *given: steps.append(1) or step(*given))
    snapshots = noiseless(truth)
    errors = np.exp(0.17j * np.random.default_rng(0).normal(size=8)).repeat(4)[:, None]
    sx.estimate_scenario(truth.station, DESIGNS, snapshots + noise(snapshots.shape))
    clean = len(steps)
    with pytest.warns(UserWarning, match="calibrated"):
        sx.estimate_scenario(truth.station, DESIGNS, errors * snapshots + noise(snapshots.shape))
    assert len(steps) - clean < 2 * clean


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("draws", [2, 8, 64])
def test_clusters_of_rays_are_not_reported(draws):
    rays = CORNERS[:2, None] + np.radians(3) * unit_vectors(np.random.default_rng(draws), 10)
    rays = (rays / np.linalg.norm(rays, axis=2, keepdims=True)).reshape(-1, 3)
    assert len(estimated(site(station(), (rays, np.ones(20))), draws).paths.snrs) > 4


@pytest.mark.filterwarnings("error")
def test_strong_paths_that_fade_together_are_no_ghosts():
    truth = replace(TRUTH, users=[sx.User("1", CORNERS, [100, 30, 10, 1], 0)])
    snapshots = noiseless(truth, draws=1).repeat(64, axis=1)
    estimate = sx.estimate_scenario(truth.station, DESIGNS, snapshots + noise(snapshots.shape))
    assert len(estimate.paths.snrs) == 4


def test_ghosts_that_leave_no_echo_show_by_their_number(monkeypatch):
    monkeypatch.setattr(ghosts, "echo", lambda _: 0)
    snapshots = with_gains((1, 8, 1), 0.8j)[..., :1]
    heard = snapshots + noise(snapshots.shape)
    with pytest.warns(UserWarning, match="badly calibrated"):
        sx.estimate_scenario(TRUTH.station, DESIGNS, heard, polarisation=None)


@pytest.mark.filterwarnings("error")
def test_an_echo_that_passes_leaves_the_estimate_as_it_would_have_been(monkeypatch):
    truth = replace(TRUTH, users=[sx.User("1", CORNERS, [100, 30, 10, 1], 0)])
    snapshots = noiseless(truth, draws=1).repeat(64, axis=1)
    heard, found = snapshots + noise(snapshots.shape), []
    for echoes in ([], [2]):
        monkeypatch.setattr(ghosts, "echo", lambda _, left=echoes: left.pop() if left else 0)
        found.append(sx.estimate_scenario(truth.station, DESIGNS, heard, polarisation=None).paths)
        assert not echoes
    np.testing.assert_array_equal(found[0].directions, found[1].directions)
