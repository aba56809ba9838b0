from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import sixdma_core as sx
from sixdma_core.baselines import paa, sectors
from sixdma_core.channel.responses import design_matrix, draw_fading, path_matrix, sum_paths
from sixdma_core.rates.ergodic import mmse_sinr


def test_the_papers_sectors(paper):
    three = sectors.three_sectors(paper.station)
    assert (three.edge, three.layout.shape) == (0.5, (3, 11, 2))
    assert [len(np.unique(axis)) for axis in three.layout[0].T] == [4, 3]
    assert pdist(three.layout[0]).min() == pytest.approx(0.0625)
    assert_allclose(three.rotations[:, :, 0] @ [1, 1j, 0], np.exp(2j * np.pi * np.arange(3) / 3))


def test_sectors_are_33_surfaces_of_one_antenna(munich):
    three = sectors.three_sectors(munich.station)
    rotations = np.repeat(three.rotations, 11, axis=0)
    offsets = np.einsum("nij,nj->ni", rotations[:, :, 1:], three.layout.reshape(-1, 2))
    positions = np.repeat(three.centres, 11, axis=0) + offsets
    expected = path_matrix(munich.with_station(antennas=(1, 1)), positions, rotations)
    assert_allclose(design_matrix(munich, three.design), expected)


@pytest.mark.parametrize("particles", [1, 6])
def test_the_swarm_keeps_its_rules_and_never_loses_to_the_fixed_layout(site, particles):
    rng, three = np.random.default_rng(0), sectors.three_sectors(site.station)
    fading = draw_fading(site.paths, 6, rng)
    layouts = paa.Swarm(site, three, fading, np.ones(len(site.users))).search(particles, 8, rng)
    assert np.abs(layouts).max() <= 0.25
    assert min(pdist(panel).min() for panel in layouts.reshape(-1, 11, 2)) >= 0.0625 - 1e-12

    def sum_rate(layout, draw):
        matrix = design_matrix(site, replace(three, layout=layout).design)
        channel = sum_paths(matrix, site.paths, draw[None])
        return np.log2(1 + mmse_sinr(channel)).sum()

    for layout, draw in zip(layouts, fading, strict=True):
        assert sum_rate(layout, draw) >= sum_rate(three.layout, draw) - 1e-4


def test_a_swarm_that_cannot_move_scores_as_the_fixed_sectors_on_the_same_draws(munich):
    fixed = sx.compare(munich, "fpa", draws=100, seed=5).score("fpa").samples
    assert_allclose(paa.paa_rate_samples(munich, 100, 5, particles=1, iterations=0), fixed)


def test_the_swarm_beats_its_random_start(munich):
    start, end = (paa.paa_rate_samples(munich, 10, 0, iterations=n).mean(axis=0) for n in (0, 30))
    assert sx.geometric_mean(end) > 1.05 * sx.geometric_mean(start)
