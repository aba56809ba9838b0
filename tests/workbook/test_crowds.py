"""Chapter 12: its checks name the usual slips, and its studies measure what they say."""

from dataclasses import replace
from math import comb

import numpy as np
import pytest
from sixdma_book import days, scheduling
from sixdma_book.crowds import draw, sites, study

import sixdma_core as sx
from sixdma_core.baselines.wall import wall
from tests.workbook.pages import exercises_of

EXERCISES = exercises_of("12-crowds")
RATE = "np.log2(1 + mmse_sinr(H[:, members]))"


@pytest.fixture(scope="module")
def paris():
    return sx.load_scenario("etoile600").with_polarisation("vertical")


@pytest.fixture
def notes(monkeypatch):
    said = []
    monkeypatch.setattr(sites, "say", said.append)
    return said


@pytest.mark.parametrize(
    ("number", "right", "wrong", "named"),
    [
        ("12.1", "turns[members] += 1", "turns += 1", "silences"),
        ("12.1", "total / turns", "total", "Take the mean"),
        ("12.1", "mmse_sinr(H[:, members])", "mmse_sinr(H)[members]", "whole crowd"),
        ("12.1", "np.log2", "np.log", "base 2"),
        ("12.2", "filters - np", "filters + np", "sign"),
        ("12.2", " / (1 + leaks[k])", "", "divisor is missing"),
        ("12.2", "(1 + leaks[k])", "leaks[k]", "lacks its 1"),
        ("12.2", ".conj()", "", "conjugate"),
        ("12.5", '"better"', '"worse"', "close users"),
        ("12.5", '"better"', '"level"', "widths"),
    ],
)
def test_a_slip_is_named(number, right, wrong, named):
    assert named in EXERCISES[number].slip(right, wrong)


def test_the_logarithm_of_a_mean_sinr_is_named():
    exercise = EXERCISES["12.1"]
    slipped = exercise.solution.replace(RATE, "mmse_sinr(H[:, members])")
    slipped = slipped.replace("total / turns", "np.log2(1 + total / turns)")
    assert "before the mean" in exercise.verdict(slipped).message


def test_the_numbers_in_the_solutions():
    assert 10**12 < comb(60, 12) < 10**13
    for gain, seconds in ((0.25, 50), (0.05, 210)):
        assert (1 + gain) * (1 - 10 / seconds) == pytest.approx(1)
    names = EXERCISES["12.5"].names(EXERCISES["12.5"].solution)
    assert round(names["jammed"], 1) == 3.4
    assert round(days.aimed_rate(names["paris"]), 1) == 2.0


@pytest.mark.slow
def test_in_munich_tiles_draw_level_with_the_motors():
    munich = sx.load_scenario("munich600").with_polarisation("vertical")
    day, tiled = days.day_of(munich), days.day_of(days.as_tiles(munich))
    moving, fixed = day.rate(days.following(day)), tiled.rate(days.built_once(tiled))
    assert moving == pytest.approx(fixed, rel=0.02)


def test_a_site_with_no_crowd_keeps_its_station_and_says_so(paris, notes):
    assert sites.with_hot_spots(sites.a_crowd(paris)) is paris
    assert not notes
    few = sx.load_scenario("paper").with_station(surfaces=3).with_polarisation("mixed")
    crowd = sites.a_crowd(few)
    assert (len(crowd.users), crowd.station, crowd.polarisation) == (600, few.station, "mixed")
    assert len(notes) == 1


def test_a_crowd_with_no_groups_is_kept_for_all_but_the_day(paris, notes):
    plain = replace(paris, users=[replace(user, group=None) for user in paris.users[:100]])
    assert sites.a_crowd(plain) is plain
    assert days.hot_spots(sites.with_hot_spots(plain)) == list("ABCD")
    assert len(notes) == 1


@pytest.mark.parametrize("place", [None, (3.0, 4.0)])
def test_a_crowd_with_no_map_is_drawn_in_the_sky(paris, monkeypatch, place):
    assert sites.map_of(paris.with_users(range(50))) == "etoile600"
    own = replace(paris, users=[replace(user, position_m=place) for user in paris.users])
    day, shown = days.day_of(own), []
    poses = [wall(period) for period in day.seen]
    monkeypatch.setattr(draw, "explore", lambda frame, **_: shown.append(frame("A")[0]))
    draw.the_day(own, day, poses, study.users_rates(day, poses))
    assert shown[0].axes[0].get_xlabel() == "Azimuth (°)"


def test_half_of_a_half_full_period_is_in_its_hot_spot(paris):
    day = study.half_full_day(paris)
    for name, period in zip(2 * day.names, day.seen + day.unseen, strict=True):
        assert np.mean([user.group == name for user in period.users]) == 0.5
    seen, unseen = ({u.name for p in half for u in p.users} for half in (day.seen, day.unseen))
    assert not seen & unseen


def test_a_steady_path_does_not_fade(paris):
    crowd = sx.Scenario(paris.station, 2 * [sx.User("A", [[1, 0, 0]], [1.0], 0)], 0, 1)
    design = wall(crowd)
    snr = np.trace(sx.channel.covariances(crowd, design)[0]).real
    rates = sx.scheduled_rates(crowd.with_rician(np.inf), design, 1)
    assert np.allclose(rates, np.log2(1 + snr))


def test_far_below_the_noise_sending_all_at_once_spends_the_same_energy(paris):
    crowd = replace(paris.with_users(range(8)), active_users=2).with_power(-80)
    design = wall(crowd)
    by_lot = sx.ergodic_rates(crowd, design, 8000)
    assert scheduling.unscheduled_rates(crowd, design, 8) == pytest.approx(by_lot, rel=0.15)


def test_pilots_are_charged_with_and_without_a_choice():
    scheduled = study.Queues([10, 55], {"any": np.array([1.0, 2.0])})
    assert scheduled.after_pilots("any", 100) == pytest.approx([0, 0])
