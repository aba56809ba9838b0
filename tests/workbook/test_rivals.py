"""Chapter 8: the exercises' checks and numbers hold."""

import numpy as np
import pytest
from sixdma_book.rivals import sizes, study

import sixdma_core as sx
from sixdma_core.baselines.wall import mean_direction, ring_facing, wall
from sixdma_core.surfaces.geometry import direction
from tests.workbook.pages import cells_of, exercises_of

EXERCISES = exercises_of("08-rivals")
PAPER, MUNICH = sx.load_scenario("paper"), sx.load_scenario("munich12")


@pytest.mark.parametrize(
    ("number", "right", "wrong", "named"),
    [
        ("8.5", "if spot in taken", "if False", "spot that is taken"),
        ("8.5", "found > best", "True", "every move"),
        ("8.5", "found > best", "found < best", "lower the worth"),
        ("8.5", "found > best", "False", "Nothing has moved"),
        ("8.5", "taken, best = trial, found", "taken = trial", "first layout"),
        ("8.5", "taken.copy()", "taken", "Work on a copy"),
        ("8.5", "return taken", "return best", "not its worth"),
        ("8.4", "- w / 2 *", "- 0 *", "corners stick out"),
        ("8.4", "w_cube / 2", "w_cube", "half its edge from the origin"),
        ("8.4", "- w / 2 *", "- w *", "half its edge from its centre"),
        ("8.4", " * (abs(sideways) + abs(upward))", "", "along every axis"),
        ("8.4", "abs(sideways) + abs(upward)", "abs(sideways + upward)", "two of the corners"),
        ("8.4", "R.T", "R", "rows of R"),
    ],
)
def test_a_slip_is_named(number, right, wrong, named):
    assert named in EXERCISES[number].slip(right, wrong)


@pytest.mark.parametrize("site", [MUNICH, MUNICH.with_split_surfaces()], ids=["wall", "ring"])
def test_the_solution_gives_the_librarys_radius(site):
    exercise, station = EXERCISES["8.4"], site.station
    design = ring_facing(mean_direction(site.paths), station)
    radius = exercise.names(exercise.solution)["my_widest"](
        design.rotations[0], station.surfaces, station.surface_edge_m, station.region_edge_m
    )
    assert np.linalg.norm(design.positions, axis=1) == pytest.approx(radius)


def test_aperture_is_worth_nothing_far_below_the_noise():
    faint, wide = MUNICH.with_power(-50), wall(MUNICH)
    packed = sx.place(wide.rotations, MUNICH.station, "lp")
    rates = [sx.geometric_mean(sx.ergodic_rates(faint, each, 2000)) for each in (wide, packed)]
    assert rates[0] == pytest.approx(rates[1], rel=0.02)


def test_the_angles_between_the_wall_and_the_papers_paths():
    angles = np.sort(np.degrees(np.arccos(PAPER.users[0].directions @ wall(PAPER).normals[0])))
    sentence = "The angles are {:.0f}°, {:.0f}° and {:.0f}°.".format(*angles)
    assert any(sentence in cell.source for cell in cells_of("08-rivals"))
    assert angles[1] > PAPER.station.pattern.beamwidth_deg


@pytest.mark.parametrize("count", [8, 32])
def test_far_apart_centres_leave_one_part_in_b_in_the_side_lobes(count):
    rng = np.random.default_rng(0)
    station = PAPER.with_station(surfaces=count, antennas=(1, 1), region_edge_m=20).station
    design, aim = ring_facing(np.array([1.0, 0, 0]), station), np.array([1.0, 0, 0])
    others = direction(*rng.uniform(-0.6, 0.6, (2, 4000)))
    powers = study.correlations(station, design, aim, others[others[:, 0] < 0.99]) ** 2
    assert powers.mean() == pytest.approx(1 / count, rel=0.25)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ["32 × 1", "16 × 2", "8 × 4"]),
        ({"antennas": (1, 1)}, ["8 × 1"]),
        ({"antennas": (1, 3), "slants_deg": [45, -45, 45]}, ["24 × 1", "8 × 3"]),
    ],
)
def test_each_size_is_tried_once(changes, expected):
    site = PAPER.with_polarisation("mixed").with_station(**changes)
    assert [sizes.size_of(cut.station) for cut in sizes.cuts(site)] == expected


def test_only_a_new_crowd_with_hot_spots_joins_the_cities():
    crowd = sx.load_scenario("munich600")
    assert list(sizes.crowds_for(crowd)) == list(sizes.crowds_for(MUNICH)) == ["Munich", "Paris"]
    assert list(sizes.crowds_for(crowd.with_station(surfaces=4))) == [study.OWN, "Munich", "Paris"]
    upright = sizes.crowds_for(MUNICH.with_polarisation("vertical"))
    assert {each.polarisation for each in upright.values()} == {"vertical"}
