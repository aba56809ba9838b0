from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core.baselines.wall import wall
from sixdma_core.joint import runs, tiles
from sixdma_core.placement.constraints import cube_edge
from sixdma_core.surfaces.geometry import euler_angles
from tests.support import assert_buildable


@pytest.mark.parametrize(("antennas", "surfaces"), [((1, 1), 32), ((2, 1), 16), ((2, 2), 8)])
def test_splitting_keeps_the_antennas_the_area_and_the_rules(munich, antennas, surfaces):
    whole = munich.with_station(clearance_m=0.01, slants_deg=20).station
    pieces = replace(munich, station=whole).with_split_surfaces(antennas).station
    assert (pieces.surfaces, pieces.antennas) == (surfaces, antennas)
    assert surfaces * pieces.surface_edge_m**2 == pytest.approx(8 * whole.surface_edge_m**2)
    assert (
        replace(pieces, surfaces=8, antennas=(2, 2), surface_edge_m=whole.surface_edge_m) == whole
    )


def test_a_long_piece_gets_room_for_its_antennas(munich):
    big = munich.with_station(surfaces=2, antennas=(4, 4), surface_edge_m=0.25)
    assert big.with_split_surfaces((4, 1)).station.surface_edge_m == pytest.approx(3 * 0.0625)


def test_pieces_keep_their_slants_or_say_that_they_cannot(munich):
    by_row = munich.with_station(slants_deg=[45, -45, 45, -45])
    assert by_row.with_split_surfaces((2, 1)).station.slants_deg == (45, -45)
    for antennas in ((1, 2), (1, 1)):
        with pytest.raises(ValueError, match="differ in their slants_deg"):
            by_row.with_split_surfaces(antennas)


@pytest.mark.parametrize("antennas", [(3, 1), (0, 1), 2, "halves"])
def test_a_bad_split_is_named(munich, antennas):
    with pytest.raises(ValueError, match="antennas"):
        munich.with_split_surfaces(antennas)


def test_the_ring_is_the_wall_of_single_antennas_and_tiles_beat_it(site):
    singles = site.with_station(
        surfaces=32, antennas=(1, 1), surface_edge_m=site.station.surface_edge_m / 2
    )
    ring, tiled = sx.compare(site, ["ring", "tiles"]).scores
    assert_allclose(ring.design.positions, wall(singles).positions)
    for score in (ring, tiled):
        assert score.buildable
        assert score.station == singles.station
        assert_buildable(score.design, singles.station)
        assert_allclose(score.rates, sx.ergodic_rates(singles, score.design, 1000))
    assert tiled.lead_over(ring)[0] > 0


def test_unequal_slants_become_rolls(munich):
    upright = munich.with_polarisation("mixed")
    crossed = upright.with_station(slants_deg=[45, -45, -45, 45])
    plain, ring = (sx.compare(each, "ring").scores[0] for each in (upright, crossed))
    assert_allclose(np.degrees(euler_angles(ring.design.rotations)[:, 0]), 8 * [45, -45, -45, 45])
    assert ring.station.slants_deg == (0,)
    assert_buildable(ring.design, ring.station)
    assert ring.lead_over(plain)[0] > 0


@pytest.mark.parametrize("failure", ["unbuildable", "worse"])
def test_tiles_say_when_they_fall_back_on_the_ring(munich, monkeypatch, failure):
    ring = sx.optimize(munich, "ring").design
    away = sx.Design(ring.positions, ring.rotations * [-1, -1, 1])
    monkeypatch.setattr(runs, "nearest_buildable", lambda *_: away if failure == "worse" else None)
    monkeypatch.setattr(tiles, "quick_score", lambda *_: -np.inf)
    result = sx.optimize(munich, "tiles")
    assert_allclose(result.design.rotations, ring.rotations)
    assert "the ring, which no glide improved" in repr(result)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "surfaces"),
    [("paper", 8), ("opposite", 8), ("munich", 16), ("four", 16), ("four", 32)],
)
def test_tiles_match_the_ring_and_the_surfaces_joint_design(paper, munich, case, surfaces):
    opposite = replace(munich, users=[sx.User(str(x), [[x, 0, 0]], [1e-9], 10) for x in (1, -1)])
    sites = {"paper": paper, "opposite": opposite, "munich": munich}
    site = sites.get(case, munich.with_users(range(4)))
    site = site.with_polarisation("vertical").with_station(surfaces=surfaces)
    joint = sx.optimize(site, "joint", starts=2)
    race = sx.compare(site, {"tiles": "tiles", "ring": "ring", "joint": joint})
    tiled, ring, whole = (score.geometric_mean for score in race.scores)
    assert race.score("tiles").buildable
    assert tiled >= max(ring, 0.98 * whole)


def test_too_many_single_antennas_are_refused_before_any_search(munich):
    def never(_):
        raise AssertionError

    big = munich.with_station(surfaces=40)
    with pytest.raises(ValueError, match="split surfaces is 160, above the limit"):
        sx.compare(big, {"mine": never, "ring": "ring"})


@pytest.mark.parametrize(
    "changes",
    [{"clearance_m": 0.03}, {"clearance_m": 0.06}, {"antennas": (2, 4), "surface_edge_m": 0.25}],
    ids=str,
)
def test_a_crowded_ring_stays_as_wide_as_the_cube(munich, changes):
    (ring,) = sx.compare(munich.with_station(**changes), "ring", draws=2).scores
    assert_buildable(ring.design, ring.station)
    assert cube_edge(ring.design, ring.station) > 0.95 * munich.station.region_edge_m
    assert np.linalg.norm(ring.design.positions, axis=1).mean() > 0.5


def test_tiles_set_out_from_the_rolled_ring(munich, monkeypatch):
    begun = []
    monkeypatch.setattr(runs.Runner, "glided", lambda _, label, begin, plan: begun.append(begin))
    crossed = munich.with_polarisation("mixed").with_station(slants_deg=[45, -45, -45, 45])
    sx.compare(crossed, "tiles", draws=2)
    rolls_deg = np.degrees(euler_angles(begun[0].rotations)[:, 0])
    assert_allclose(rolls_deg, 8 * [45, -45, -45, 45], atol=25)


def test_the_bare_poses_of_single_antennas_get_a_warning(munich):
    (ring,) = sx.compare(munich, "ring", draws=2).scores
    with pytest.warns(UserWarning, match="counts as 4 antennas.*with_split_surfaces"):
        sx.ergodic_rates(munich, sx.Design(ring.design.positions, ring.design.rotations), 2)
