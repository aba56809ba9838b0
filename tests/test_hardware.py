"""A design with hardware of its own, in every function that takes a design."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from sixdma_core import motors
from sixdma_core.channel.responses import design_matrix, path_matrix
from sixdma_core.placement.constraints import cube_edge
from sixdma_core.schemes import ADVISED
from tests.support import random_design, random_rotations, random_scenario, seeds

CROSSED = [45, -45, -45, 45]


def one_by_one(site, positions, rotations, slants_deg, radios):
    """The path matrix from the searches' code, with a station of one antenna for each element."""
    rows = [
        path_matrix(site.with_station(antennas=(1, 1), slants_deg=slant), at[None], turn[None])[0]
        for at, turn, slant in zip(positions, rotations, slants_deg, strict=True)
    ]
    groups = [np.flatnonzero(radios == radio) for radio in range(radios.max() + 1)]
    return np.array([np.sum(np.take(rows, g, axis=0), axis=0) / np.sqrt(len(g)) for g in groups])


def random_hardware(rng, mounts):
    count, sizes = int(rng.integers(1, 12)), rng.uniform(0.1, 0.5, (mounts, 2))
    on = rng.integers(mounts, size=count)
    radios = np.unique(rng.integers(5, size=count), return_inverse=True)[1]
    places = sizes[on] * rng.uniform(-0.5, 0.5, (count, 2))
    return sx.Hardware(sizes, on, places, radios, rng.uniform(-90, 90, count))


@given(seeds)
def test_any_wiring_is_the_weighted_sum_of_its_elements(seed):
    rng = np.random.default_rng(seed)
    site = random_scenario(rng).with_polarisation(["vertical", "mixed"][seed % 2])
    parts = random_hardware(rng, 3)
    design = sx.Design(rng.normal(size=(3, 3)), random_rotations(rng, 3), parts)
    turns = design.rotations[parts.mounts]
    places = [turn @ [0, *yz] for turn, yz in zip(turns, parts.places_m, strict=True)]
    positions = design.positions[parts.mounts] + places
    expected = one_by_one(site, positions, turns, parts.slants_deg, parts.radios)
    assert_allclose(design_matrix(site, design), expected, atol=1e-8 * abs(expected).max())


@given(seeds)
def test_bare_poses_are_the_sites_own_surfaces(seed):
    rng = np.random.default_rng(seed)
    site = random_scenario(rng).with_polarisation("mixed")
    site = site.with_station(slants_deg=rng.uniform(-90, 90, np.prod(site.station.antennas)))
    design = random_design(rng, site.station)
    expected = path_matrix(site, design.positions, design.rotations)
    assert_allclose(design_matrix(site, design), expected, atol=1e-8 * abs(expected).max())


def test_a_subarray_triples_the_power_ahead_and_has_its_null(paper):
    mast = sx.optimize(paper, "mast").design
    normal, _, up = mast.rotations[0].T
    sine = 1 / (3 * 0.67)
    user = sx.User("A", [normal, np.sqrt(1 - sine**2) * normal + sine * up], [1, 1], 0)
    heard = abs(design_matrix(sx.Scenario(paper.station, [user], 0), mast)[:11]) ** 2
    assert_allclose(heard, 11 * [[3 * 10**0.8, 0]], atol=1e-9)


@pytest.fixture(scope="module")
def crossed(munich):
    small = munich.with_users(range(4)).with_station(surfaces=3)
    return small.with_polarisation("mixed").with_station(slants_deg=CROSSED)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ADVISED)
def test_a_station_is_built_saved_and_scored_alike_everywhere(crossed, name, tmp_path):
    design = sx.optimize(crossed, name).design
    (score,) = sx.compare(crossed, [name], draws=50).scores
    assert score.buildable
    assert not sx.faults(design, crossed.station)
    sx.save_design(design, tmp_path / "d.json")
    for each in (score.design, sx.load_design(tmp_path / "d.json")):
        assert_allclose(sx.ergodic_rates(crossed, each, 50), score.rates)
    for approximate in (sx.jensen_rates, sx.equivalent_rates):
        assert approximate(crossed, design).shape == (4,)

    sx.save_antennas(crossed, design, tmp_path / "a.csv")
    header, *rows = csv.reader((tmp_path / "a.csv").read_text("utf-8").splitlines())
    table = dict(zip(header, np.array(rows, float).T, strict=True))
    angles = np.c_[table["azimuth_deg"], table["downtilt_deg"], table["roll_deg"]]
    turns = Rotation.from_euler("ZYX", angles, degrees=True).as_matrix()
    places = np.c_[table["x_m"], table["y_m"], table["z_m"]]
    read = one_by_one(crossed, places, turns, table["slant_deg"], table["radio"].astype(int))
    assert_allclose(read, design_matrix(crossed, design), atol=1e-3 * abs(read).max())
    assert len(set(table["mount"])) == len(design.positions)


def test_radios_take_the_sites_slants_in_turn(munich):
    site = munich.with_polarisation("mixed").with_station(slants_deg=[1, 2, 3, 4])
    mast, bow = (sx.optimize(site, name).design.hardware for name in ("mast", "bow"))
    panel = np.repeat(np.resize([1, 2, 3, 4], 11), 3)
    assert_array_equal(mast.slants_from(site.station.slants_deg), np.tile(panel, 3))
    assert_array_equal(bow.slants_from(site.station.slants_deg), 8 * [1, 2, 3, 4])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("slant_deg", [0, 30])
def test_the_ring_scores_as_its_bare_poses_do_on_the_split_site(munich, slant_deg):
    ring = sx.optimize(munich, "ring").design
    whole = munich.with_polarisation("vertical").with_station(slants_deg=slant_deg)
    split = whole.with_split_surfaces()
    expected = sx.ergodic_rates(split, sx.Design(ring.positions, ring.rotations), 20)
    for site in (whole, split):
        assert_allclose(sx.ergodic_rates(site, ring, 20), expected)


@pytest.mark.parametrize(
    "use",
    [
        lambda site, design, _: sx.ergodic_rates(site, design, 2),
        lambda site, design, _: sx.jensen_rates(site, design),
        lambda site, design, _: sx.compare(site, {"mine": design}, draws=2),
        sx.save_antennas,
    ],
)
def test_poses_for_another_station_get_a_warning(munich, use, tmp_path):
    halves = munich.with_split_surfaces((2, 1))
    for made_for, used_on, words in (halves, munich, "16 .* 8"), (munich, halves, "8 .* 16"):
        with pytest.warns(UserWarning, match=f"the design has {words}") as caught:
            use(used_on, sx.optimize(made_for, "wall").design, tmp_path / "a.csv")
        assert caught[0].filename != sx.__file__


@pytest.mark.filterwarnings("error")
def test_a_few_poses_given_by_hand_get_no_warning(paper):
    two = sx.Design(np.eye(3)[:2], [np.eye(3)] * 2)
    assert_allclose(
        sx.jensen_rates(paper, two), sx.jensen_rates(paper.with_station(surfaces=2), two)
    )


def test_what_moves_only_surfaces_refuses_other_hardware(munich):
    three = munich.with_station(surfaces=3)
    mast = sx.optimize(three, "mast").design
    for use in (
        lambda: sx.optimize(three, "joint", start=mast),
        lambda: motors.moved(three, mast),
        lambda: motors.in_steps(three, mast, 0.01, 1),
        lambda: sx.simulate_pilots(three, mast),
    ):
        with pytest.raises(ValueError, match=r"hardware of its own \(3 mounts, 12 radios"):
            use()


def test_the_ring_can_start_a_search_on_the_split_site(paper):
    site = paper.with_station(surfaces=1)
    ring, split = sx.optimize(site, "ring").design, site.with_split_surfaces()
    found = sx.optimize(split, "joint", start=ring, starts=1).design
    assert len(found.positions) == 4
    assert found.hardware is None


def test_rectangles_keep_the_rules_with_their_own_sizes(paper):
    tall = sx.Hardware([[0.1, 1.0], [0.3, 0.2]], [0, 1], np.zeros((2, 2)), [0, 1])
    touching = sx.Design([[0, 0, 0], [0, 0.2, 0]], [np.eye(3)] * 2, tall)
    assert cube_edge(touching, paper.station) == 1
    (fault,) = sx.faults(touching, paper.station)
    assert (fault.rule, fault.amount_m) == ("clearance", pytest.approx(0.00125))
    assert not sx.faults(replace(touching, hardware=replace(tall, joined=True)), paper.station)
    (fault,) = sx.faults(replace(touching, positions=[[0, 0, 0.3], [0, 0.3, 0]]), paper.station)
    assert (fault.rule, fault.amount_m) == ("region", pytest.approx(0.8 - 0.5**0.5))


def test_joined_mounts_may_touch_but_not_overlap(paper):
    mast = sx.optimize(paper, "mast").design
    heap = replace(mast, positions=mast.positions[[0, 0, 2]], rotations=mast.rotations[[0, 0, 2]])
    assert [fault.surfaces for fault in sx.faults(heap, paper.station)] == [(0, 1)]


def test_single_antennas_say_that_they_ignore_a_stations_grid(munich):
    pairs = munich.with_split_surfaces().with_station(antennas=(1, 2))
    with pytest.warns(UserWarning, match="keeps its own single antennas"):
        sx.ergodic_rates(pairs, sx.optimize(munich, "ring").design, 2)


def test_more_radios_than_the_station_has_are_marked(paper):
    mast = sx.optimize(paper, "mast").design
    (score,) = sx.compare(paper.with_station(surfaces=4), {"big": mast}, draws=2).scores
    assert score.faults == ("it has 33 radios, of 18 allowed",)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mounts": [0, 2]}, "mounts holds 2"),
        ({"mounts": [0, 0.5]}, "mounts holds 0.5"),
        ({"radios": [0, 2]}, "radio 1 feeds no element"),
        ({"radios": [0]}, "radios must have shape"),
        ({"places_m": [[0, 0], [0, 62.5]]}, "element 1 stands outside mount 1"),
        ({"sizes_m": [[1, 1], [1, 0]]}, "sizes_m in metres"),
        ({"slants_deg": [0, np.nan]}, "slants_deg"),
        ({"joined": "no"}, "true or false"),
        ({"sizes_m": 3 * [[1, 1]]}, "3 mounts; give a pose for each"),
    ],
)
def test_bad_hardware_is_named(change, message):
    good = {"sizes_m": 2 * [[1, 1]], "mounts": [0, 1], "places_m": np.eye(2) / 2, "radios": [0, 1]}
    with pytest.raises(ValueError, match=message):
        sx.Design(np.eye(3)[:2], [np.eye(3)] * 2, sx.Hardware(**good | change))
