import numpy as np

import sixdma_core as sx

CORNERS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / np.sqrt(3)


def site(hardware, *paths):
    users = [sx.User(str(k + 1), f, snrs, 0) for k, (f, snrs) in enumerate(paths)]
    return sx.Scenario(hardware, users, 0)


def noise(shape, seed=0):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def estimated(truth, draws=64, gain_db=20, designs=None):
    designs = designs or sx.training_designs(truth.station)
    snapshots = sx.simulate_pilots(truth, designs, draws, pilot_gain_db=gain_db)
    return sx.estimate_scenario(truth.station, designs, snapshots, gain_db)


def assert_recovered(estimate, truth):
    """Every path within 0.5° and 1 dB, and no other."""
    assert estimate.paths.counts.tolist() == truth.paths.counts.tolist()
    for own in truth.paths.spans:
        cosines = truth.paths.directions[own] @ estimate.paths.directions[own].T
        assert cosines.max(axis=1).min() > np.cos(np.radians(0.5))
        ratios = estimate.paths.snrs[own][cosines.argmax(axis=1)] / truth.paths.snrs[own]
        assert abs(10 * np.log10(ratios)).max() < 1
