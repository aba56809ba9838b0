"""Polarisation, against closed forms and a literal reading of TR 38.901's model 2."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from sixdma_core import motors
from sixdma_core.baselines import paa, sectors
from sixdma_core.channel import covariances, design_matrix, draw_fading, sum_paths
from sixdma_core.rates import mmse_sinr
from sixdma_core.rates.equivalent import EquivalentObjective
from sixdma_core.rates.jensen import JensenObjective
from sixdma_core.rates.sampled import SampledObjective
from sixdma_core.rotation import SpherePoint, search_rotations
from sixdma_core.search.climb import Climb
from sixdma_core.search.slopes import fresh_batches
from sixdma_core.surfaces.geometry import euler_angles, fibonacci_angles
from tests.support import (
    assert_buildable,
    held_out_rate,
    random_design,
    random_scenario,
    seeds,
    slopes,
    station,
)

models = st.sampled_from(["vertical", "mixed"])
CROSSED = [45, -45, -45, 45]


def polarised(rng, model, **sizes):
    site = random_scenario(rng, **sizes).with_polarisation(model)
    return site.with_station(slants_deg=rng.uniform(-90, 90, len(site.station.local_antennas)))


def ahead(model, slants_deg=0, snr=1.0):
    """One surface, and one path along its boresight."""
    hardware = station(surfaces=1, slants_deg=slants_deg)
    user = sx.User("a", [[1, 0, 0]], [snr * 1e-9], 0)
    return sx.Scenario(hardware, [user], -90).with_polarisation(model)


def rolled(degrees):
    return sx.Design([[0, 0, 0]], Rotation.from_euler("x", degrees, degrees=True))


def theta_and_phi(f):
    zenith, azimuth = np.arccos(f[2]), np.arctan2(f[1], f[0])
    return Rotation.from_euler("yz", [zenith, azimuth]).as_matrix().T[:2]


@given(seeds, models)
def test_covariances_are_those_of_the_standards_fields(seed, model):
    rng = np.random.default_rng(seed)
    site = polarised(rng, model, users=1)
    design, hardware = random_design(rng, site.station), site.station
    plain = design_matrix(site.with_station(slants_deg=0).with_polarisation(None), design)
    slants = np.radians(np.resize(hardware.slants_deg, len(hardware.local_antennas)))
    expected = 0
    for f, column in zip(site.users[0].directions, plain.T, strict=True):
        antennas = [
            turn @ ([np.cos(slant), np.sin(slant)] @ theta_and_phi(turn.T @ f))
            for turn in design.rotations
            for slant in slants
        ]
        powers = [1, 0] if model == "vertical" else [0.5, 0.5]
        for power, field in zip(powers, theta_and_phi(f), strict=True):
            heard = column * (antennas @ field)
            expected += power * np.outer(heard, heard.conj())
    assert_allclose(covariances(site, design)[0], expected, atol=1e-7 * abs(expected).max())


@pytest.mark.parametrize(("roll", "slant"), [(0, 0), (35, 0), (35, -35), (20, 25), (90, 0)])
def test_malus_law_and_a_slant_is_a_roll(roll, slant):
    heard = 4 * 10**0.8 * np.cos(np.radians(roll + slant)) ** 2
    rate = sx.jensen_rates(ahead("vertical", slant), rolled(roll))
    assert rate == pytest.approx(np.log2(1 + heard), abs=1e-9)
    rate = sx.jensen_rates(ahead("mixed", slant), rolled(roll))
    assert rate == pytest.approx(np.log2(1 + 2 * 10**0.8))


def test_crossed_antennas_hear_a_mixed_path_as_two_that_fade_apart():
    each = 10**0.8  # two antennas of each slant, and half the power in each wave
    one = np.exp(1 / each) * special.exp1(1 / each)
    two = (one * (1 - 1 / each) + 1) / np.log(2)  # E log2(1 + X) for a Gamma of shape 2
    site = ahead("mixed", CROSSED)
    assert sx.ergodic_rates(site, rolled(10), 40_000) == pytest.approx(two, rel=5e-3)
    assert two <= sx.rate_ceiling(site) * (1 + 1e-7) <= 1.005 * two


@pytest.mark.parametrize("model", ["vertical", "mixed"])
@pytest.mark.parametrize("upward", [1, -1])
def test_a_path_along_the_surfaces_z_axis_keeps_its_power(model, upward):
    site = replace(ahead(model), users=[sx.User("a", [[0, 0, upward]], [1e-9], 0)])
    heard = (abs(design_matrix(site, rolled(0))) ** 2).sum()
    plain = (abs(design_matrix(site.with_polarisation(None), rolled(0))) ** 2).sum()
    assert heard == pytest.approx(plain if model == "vertical" else plain / 2)
    slanted = site.with_station(slants_deg=30)
    nearly = replace(slanted, users=[sx.User("a", [[1e-7, 0, upward]], [1e-9], 0)])
    assert_allclose(*(design_matrix(each, rolled(0)) for each in (slanted, nearly)), atol=1e-6)


@pytest.mark.parametrize("kind", [JensenObjective, EquivalentObjective, SampledObjective])
@settings(max_examples=6)
@given(seed=seeds, model=models)
def test_gradients(kind, seed, model):
    rng = np.random.default_rng(seed)
    site = polarised(rng, model)
    draws = [draw_fading(site.paths, 5, rng)] if kind is SampledObjective else []
    climb = Climb(site, random_design(rng, site.station), partial(kind, site.paths, *draws))
    x = rng.normal(size=climb.origin.size)
    assert_allclose(climb.gradient(x), slopes(climb.value, x), rtol=1e-3, atol=1e-3)


def test_the_gradient_sees_a_wave_that_is_exactly_crossed():
    """An upright antenna hears none of a horizontal wave, and some as soon as it rolls."""
    site = ahead("mixed")
    objective = partial(SampledObjective, site.paths, np.array([[1, 0.5]], complex))
    climb = Climb(site, rolled(0), objective)
    expected = slopes(climb.value, climb.origin, 1e-4)
    assert abs(expected[3]) > 0.05
    assert_allclose(climb.gradient(climb.origin), expected, atol=1e-5)


@pytest.mark.parametrize("model", ["vertical", "mixed"])
@pytest.mark.parametrize("directions", [2, 9], ids=["shared", "many"])
def test_the_greedy_scores_are_the_objective(model, directions):
    rng = np.random.default_rng(0)
    site = polarised(rng, model, users=3, surfaces=2)
    toward = Rotation.random(directions, random_state=1).as_matrix()[:, 0]
    users = [sx.User(k, toward, rng.uniform(0, 1e-8, directions), 0) for k in range(3)]
    site, grid = replace(site, users=users), fibonacci_angles(7)
    greedy = search_rotations(site, candidates=7, steps=0).greedy
    expected = [SpherePoint(site, grid[[greedy.chosen[0], c]]).value for c in range(7)]
    assert_allclose(greedy.scores[1], expected, atol=1e-7)


@settings(max_examples=10)
@given(seeds, models)
def test_the_ceiling_holds_and_is_no_higher_than_the_papers_for_vertical(seed, model):
    rng = np.random.default_rng(seed)
    site = polarised(rng, model, users=2, most_paths=2)
    found = sx.estimate_rates(site, sx.optimize(site, candidates=64, placement="lp").design, 2000)
    assert sx.geometric_mean(found.rates - 3 * found.standard_errors) < sx.rate_ceiling(site)
    if model == "vertical":
        plain = site.with_station(slants_deg=0).with_polarisation(None)
        assert sx.rate_ceiling(site) <= sx.rate_ceiling(plain) * 1.001


def test_tiles_roll_crossed_antennas_upright_and_reach_the_ceiling_of_a_lone_path():
    site = ahead("vertical", CROSSED)
    (tiles,) = sx.compare(site, "tiles", draws=20_000).scores
    assert tiles.geometric_mean == pytest.approx(sx.rate_ceiling(site), rel=0.01)


@pytest.mark.parametrize("model", ["vertical", "mixed"])
def test_sectors_are_slanted_single_antennas_and_the_swarm_hears_the_same(munich, model):
    site = munich.with_polarisation(model).with_station(slants_deg=[10, 20, -30, 80])
    three = sectors.three_sectors(site.station, 20, 10)
    matrix = design_matrix(site, three.design)
    for panel, n in ((0, 0), (1, 2), (2, 7)):
        position = three.centres[panel] + three.rotations[panel, :, 1:] @ three.layout[panel, n]
        one = site.with_station(
            surfaces=1, antennas=(1, 1), slants_deg=site.station.slants_deg[n % 4]
        )
        row = design_matrix(one, sx.Design([position], [three.rotations[panel]]))
        assert_allclose(matrix[11 * panel + n], row[0])
    fading = draw_fading(site.paths, 3, np.random.default_rng(0))
    layouts = np.broadcast_to(three.layout, (3, 2, *three.layout.shape))
    fitness = paa.Swarm(site, three, fading, np.ones(12))._fitness(layouts)
    expected = np.log2(1 + mmse_sinr(sum_paths(matrix, site.paths, fading))).sum(axis=1)
    assert_allclose(fitness.T, [expected] * 2, rtol=2e-3)


def test_a_crowds_batches_keep_their_fields():
    site = replace(polarised(np.random.default_rng(0), "mixed", users=5), active_users=2)
    paths, _, who = next(fresh_batches(site, 2, np.random.default_rng(0)))
    assert_allclose(paths.fields, site.with_users(who.ravel()).paths.fields)


@pytest.mark.parametrize("method", ["sequential", "joint", "mc-ao"])
def test_each_search_rolls_a_slanted_antenna_upright(method):
    site = ahead("vertical", 40)
    design = sx.optimize(site, method, **({} if method == "sequential" else {"starts": 2})).design
    lean = (np.degrees(euler_angles(design.rotations)[0, 0]) + 40 + 90) % 180 - 90
    assert abs(lean) < 5


@pytest.mark.slow
def test_the_joint_search_gains_from_knowing_of_polarisation(munich):
    upright = munich.with_polarisation("vertical")
    unaware, aware = (sx.optimize(site, "joint", starts=3) for site in (munich, upright))
    assert_buildable(aware.design, munich.station)
    assert held_out_rate(upright, aware.design) > 1.02 * held_out_rate(upright, unaware.design)
    assert "rolls cost nothing" in repr(unaware)
    assert "rolls cost nothing" not in repr(aware)


def test_copies_keep_the_polarisation(munich):
    site = munich.with_polarisation("mixed")
    copies = site.with_power(0), site.with_users([1]), site.with_split_surfaces()
    assert [each.polarisation for each in copies] == 3 * ["mixed"]
    assert "96 paths" in repr(site)
    assert site.with_polarisation(None).paths.fields is None


def test_slants_without_polarisation_get_a_warning(paper):
    with pytest.warns(UserWarning, match="slants_deg does nothing") as caught:
        sx.optimize(paper.with_station(slants_deg=45))
    assert [each.filename for each in caught] == [__file__]


def test_periods_must_share_their_polarisation(paper):
    with pytest.raises(ValueError, match="polarisation"):
        motors.quick_design([paper, paper.with_polarisation("vertical")])


@pytest.mark.parametrize("model", ["Vertical", "none", "V", True, 0, ["mixed"]])
def test_an_unknown_polarisation_is_named(paper, model):
    with pytest.raises(ValueError, match="polarisation"):
        paper.with_polarisation(model)


@pytest.mark.parametrize(
    "slants", [[45, -45], [], "45", None, np.nan, 400, [[45, -45], [-45, 45]], {0, 1, 2, 3}, True]
)
def test_bad_slants_are_named(paper, slants):
    with pytest.raises(ValueError, match="slants_deg"):
        paper.with_station(slants_deg=slants)
