import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import sixdma_core as sx
from sixdma_core.channel.responses import draw_channels
from sixdma_core.surfaces.geometry import direction
from tests.estimation.support import CORNERS, assert_recovered, estimated, noise, site
from tests.support import random_rotations, station


@pytest.fixture(scope="module")
def heard(paper):
    designs = sx.training_designs(paper.station)
    return designs, sx.simulate_pilots(paper, designs)


@pytest.mark.parametrize("gain_db", [0, 20, 90])
@pytest.mark.parametrize(
    "hardware",
    [
        station(),
        station(0.005, 4, region=200),
        station(0.4, 12, (1, 3), region=7),
        station(region=3),
        station(pattern=sx.ElementPattern(14, 35, 25)),
    ],
    ids=["usual", "millimetre", "many", "tight", "narrow"],
)
def test_separate_strong_paths_come_back(hardware, gain_db):
    turn = random_rotations(np.random.default_rng(gain_db), 1)[0]
    truth = site(hardware, (CORNERS @ turn, [100, 30, 10, 3]))
    assert_recovered(estimated(truth, 256, gain_db), truth)


def test_paths_at_the_poles_and_closer_than_a_lobe():
    close = direction(np.radians([179, -179]), 0)
    truth = site(station(), ([[0, 0, 1], [0, 0, -1]], [1, 1]), (close, [1, 0.5]))
    assert_recovered(estimated(truth, 256), truth)


def test_snapshots_made_by_hand_give_the_rates_of_data_without_pilot_gain(paper, heard):
    designs = heard[0]
    channels = np.array([draw_channels(paper, d, 512, seed) for seed, d in enumerate(designs)])
    snapshots = (10**1.5 * channels + noise(channels.shape)).astype(np.complex64)
    estimate = sx.estimate_scenario(paper.station, designs, snapshots, pilot_gain_db=30)
    assert_recovered(estimate, paper)
    unseen = sx.optimize(paper).design
    assert sx.jensen_rates(estimate, unseen) == pytest.approx(sx.jensen_rates(paper, unseen), 0.1)


def test_the_noise_level_sets_how_many_paths_are_found():
    truth = site(station(), (CORNERS, [1, 1e-2, 1e-4, 1e-6]))
    counts = [len(estimated(truth, gain_db=gain).paths.snrs) for gain in (-7, 13, 33, 53)]
    assert counts == [1, 2, 3, 4]


def test_a_design_from_the_estimate_is_nearly_as_good(munich):
    truth = munich.with_users(range(6))
    ours, ideal = (
        sx.geometric_mean(sx.ergodic_rates(truth, sx.optimize(s, "joint", starts=2).design, 2_000))
        for s in (estimated(truth), truth)
    )
    assert ours > 0.95 * ideal


@pytest.mark.parametrize(("count", "draws"), [(4, 64), (1, 1), (2, 5)])
def test_noise_alone_gives_no_path(count, draws):
    hardware = station(region=6)
    designs = sx.training_designs(hardware, count)
    with pytest.raises(ValueError, match=r"no path was heard.*'1', '2'.*'100'"):
        sx.estimate_scenario(hardware, designs, noise((count, draws, 32, 100)))


def test_an_unheard_user_is_named_and_left_out(paper, heard):
    designs, snapshots = heard[0], heard[1].copy()
    snapshots[..., 1], snapshots[..., 3] = noise(snapshots.shape[:3]), 0
    arguments, names = (paper.station, designs, snapshots), list("abcde")
    with pytest.warns(UserWarning, match="users 'b', 'd'"):
        estimate = sx.estimate_scenario(*arguments, names=names, active_users=4)
    assert [user.name for user in estimate.users] == list("ace")
    assert estimate.active_users == 3
    with pytest.raises(ValueError, match="users '2', '4'"):
        sx.estimate_scenario(*arguments, unheard="raise")


def test_louder_noise_than_stated_is_reported_and_invents_nothing(paper, heard):
    designs, snapshots = heard
    with pytest.warns(UserWarning, match="unexplained.*unit power"):
        estimate = sx.estimate_scenario(paper.station, designs, 2 * snapshots)
    cosines = estimate.paths.directions @ paper.paths.directions.T
    assert cosines.max(axis=1).min() > np.cos(np.radians(2))


@pytest.mark.parametrize(
    "slip",
    [np.conj, lambda y: y[::-1], lambda y: y.reshape(4, 64, 8, 4)[..., [0, 2, 1, 3]]],
    ids=["conjugated", "designs reversed", "antennas transposed"],
)
def test_snapshots_that_break_the_model_are_reported(slip):
    truth = site(station(), (direction(np.radians([10]), 0), [0.03]))
    designs = sx.training_designs(truth.station)
    snapshots = slip(sx.simulate_pilots(truth, designs)).reshape(4, 64, 32, 1)
    with pytest.warns(UserWarning, match="far more paths.*user '1'.*order.*conjugating"):
        sx.estimate_scenario(truth.station, designs, snapshots)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("draws", "gain_db"), [(1, 30), (64, 20), (64, -12)])
def test_many_true_paths_are_not_reported(draws, gain_db):
    directions = random_rotations(np.random.default_rng(0), 14)[:, 0]
    estimate = estimated(site(station(), (directions, np.ones(14))), draws, gain_db)
    assert len(estimate.paths.snrs) > 8


def test_wide_layouts_take_bounded_memory(monkeypatch):
    monkeypatch.setattr("sixdma_core.estimation.sky.KEPT_BYTES", 2**20)
    truth = site(station(region=50), (CORNERS[:1], [1]))
    wide = [replace(d, positions=3 * d.positions) for d in sx.training_designs(truth.station)]
    tracemalloc.start()
    estimate = estimated(truth, 256, designs=wide)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_recovered(estimate, truth)
    # The whole grid's responses would take 120 MB.
    assert peak < 30e6
    with pytest.raises(ValueError, match=r"wavelengths wide.*training_designs"):
        estimated(truth, designs=[replace(d, positions=100 * d.positions) for d in wide])


def test_progress_is_shown_only_if_asked(paper, heard, capsys, monkeypatch):
    monkeypatch.setattr("sixdma_core.support.running.BAR_DELAY", 0)
    for progress in (False, True):
        sx.estimate_scenario(paper.station, heard[0], heard[1][..., :1], progress=progress)
        assert ("estimating" in capsys.readouterr().err) == progress


def test_plainly_meant_arguments(paper, heard):
    designs, snapshots = heard[0], heard[1][..., 3:]
    usual = sx.estimate_scenario(paper.station, designs[:1], snapshots[:1])
    lone = sx.estimate_scenario(paper.station, designs[0], snapshots[0], names=paper.users[3:])
    listed = sx.estimate_scenario(paper.station, iter(designs[:1]), snapshots[:1].tolist())
    assert [user.name for user in lone.users] == ["4", "5"]
    for other in (lone, listed):
        assert other.paths.snrs == pytest.approx(usual.paths.snrs)


def test_bad_snapshots(paper, heard):
    designs, good = heard
    holed = good.copy()
    holed[1, 2, 3, 4] = np.nan
    for snapshots, message in (
        (good[:3], r"shape \(3, 64, 32, 5\).*\(4, any, 32, any\)"),
        (good.swapaxes(1, 2), "order of the axes"),
        (good[0], "shape"),
        (good[:, :0], "no axis empty"),
        ([good[0], good[1, :5]], "rows differ"),
        (holed, r"snapshots\[1, 2, 3, 4\] is .*nan"),
        (np.ma.masked_invalid(holed), "masked"),
        (abs(good), "real.*complex"),
        (good.real + 0j, "real.*complex"),
        (1e12 * good, "unit power"),
        (1e-6 * good, "unit power"),
        ("pilots.npy", "array of complex numbers"),
        (paper, "simulate_pilots"),
    ):
        with pytest.raises(ValueError, match=message):
            sx.estimate_scenario(paper.station, designs, snapshots)


def test_other_bad_arguments(paper, heard):
    with pytest.raises(ValueError, match=r"scenario\.station"):
        sx.estimate_scenario(paper, *heard)
    with pytest.raises(ValueError, match="Designs"):
        sx.estimate_scenario(paper.station, *heard[::-1])
    bad = {"pilot_gain_db": "20", "unheard": "error", "names": "abcde", "active_users": 6}
    bad["polarisation"] = "horizontal"
    for name, value in bad.items():
        with pytest.raises(ValueError, match=name):
            sx.estimate_scenario(paper.station, *heard, **{name: value})
