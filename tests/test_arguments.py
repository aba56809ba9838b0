"""An argument of the wrong kind does what was plainly meant, or raises one of our ValueErrors."""

import io
import traceback
from dataclasses import asdict
from decimal import Decimal
from inspect import signature

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from tests.io.test_ray_tracers import SOME, deepmimo_dataset, sionna_paths

SITE = sx.load_scenario("paper").with_station(surfaces=2).with_users([0, 1])
STATION, DESIGN = SITE.station, sx.optimize(SITE, candidates=8, steps=0).design
POWERS = {"transmit_power_dbm": 10, "noise_power_dbm": -90}
SCORED, TRACED = {"scenario": SITE, "design": DESIGN}, {"station": STATION, **SOME}
CALLS = {
    sx.ElementPattern: {},
    STATION.pattern.gain_dbi: {"local_directions": [1, 0, 0]},
    sx.Station: {**asdict(STATION), "pattern": STATION.pattern},
    sx.Design: asdict(DESIGN),
    sx.User: asdict(SITE.users[0]),
    sx.Scenario: {"station": STATION, "users": SITE.users, "noise_power_dbm": -90},
    sx.Scenario.from_geometry: {
        "station": STATION,
        "users_m": [[9, 9, 9]],
        "path_loss_exponent": 2,
        "direct_links": True,
        **POWERS,
    },
    SITE.with_power: {"transmit_power_dbm": 1},
    SITE.with_users: {"indices": [0]},
    SITE.with_link: {"link": "downlink"},
    SITE.with_rician: {"k": 1},
    sx.draw_channels: {**SCORED, "draws": 4},
    sx.scheduled_rates: {**SCORED, "waiting": 2},
    sx.sweep: {
        "make_site": lambda *_: SITE,
        "values": [1],
        "schemes": "fpa",
        "drops": 1,
        "draws": 4,
    },
    sx.ergodic_rates: {**SCORED, "draws": 4},
    sx.jensen_rates: SCORED,
    sx.equivalent_rates: SCORED,
    sx.geometric_mean: {"rates": [1, 2]},
    sx.optimize: {"scenario": SITE, "candidates": 4, "steps": 0},
    sx.compare: {"scenario": SITE, "schemes": ["fpa"], "draws": 4},
    sx.faults: {"design": DESIGN, "station": STATION},
    sx.place: {"rotations": DESIGN.rotations, "station": STATION},
    sx.load_scenario: {"file": "paper"},
    sx.save_design: {"design": DESIGN, "file": "design.json"},
    sx.save_scenario: {"scenario": SITE, "file": "site.json"},
    sx.from_sionna: {
        "paths": sionna_paths("transmitter", True),
        "station_is": "transmitter",
        "station_index": 1,
        **TRACED,
    },
    sx.from_deepmimo: {"dataset": deepmimo_dataset("transmitter"), **TRACED},
}
STRANGERS = [
    *(None, True, 2, -1, 2.5, np.nan, 1j, Decimal(2), "x", b"x", len, object(), io.StringIO()),
    *([], [1, 2], ["a"], [None], [[1], [1, 2]], {"a": 1}, {1, 2}, slice(0, 2), slice("a")),
    *(np.array(2), np.ones(1), np.ones((2, 2)), np.array([None, 1]), np.ma.masked_all(2)),
    *(SITE, STATION, DESIGN, SITE.users[0], sx.Scenario),
]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)
def test_no_stranger_gets_an_error_from_deep_inside(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function(**CALLS[function])
    foreign = []
    for name in signature(function).parameters:
        for value in STRANGERS:
            try:
                function(**CALLS[function] | {name: value})
            except ValueError as error:
                last = traceback.extract_tb(error.__traceback__)[-1]
                if not ("sixdma_core" in last.filename and last.line.startswith("raise")):
                    foreign.append((name, value, error))
    assert not foreign


class Tensor:
    """Like Dr.Jit's and PyTorch's arrays, it is no number, but NumPy can read it."""

    def __array__(self, dtype=None, copy=None):
        return np.array([0.125], np.float32)


@pytest.mark.parametrize("value", [Tensor(), np.array(0.125), np.array([[0.125]])])
def test_an_array_of_one_entry_is_a_number(value):
    site = SITE.with_station(wavelength_m=value).with_power(value).with_power([value, 1])
    assert (site.station.wavelength_m, site.users[0].transmit_power_dbm) == (0.125, 0.125)


def test_users_are_chosen_by_slice_or_mask(paper):
    mask = np.array([False, True, False, True, False])
    for indices in (mask, slice(1, None, 2), np.where(mask), iter([1, 3])):
        assert [user.name for user in paper.with_users(indices).users] == ["2", "4"]
    with pytest.warns(UserWarning, match="mask == 1"):
        paper.with_users(mask.astype(int))


def test_scipys_rotations_are_rotations():
    design = sx.place(Rotation.from_euler("z", [[0], [90]], degrees=True), STATION)
    assert_allclose(design.normals, [[1, 0, 0], [0, 1, 0]], atol=1e-12)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    sx.save_scenario(SITE, "~/site.json")
    assert (tmp_path / "site.json").exists()
    assert len(sx.load_scenario("~/site.json").users) == 2


def test_what_would_be_misread_is_refused():
    with pytest.raises(ValueError, match="masked entries"):
        sx.geometric_mean(np.ma.masked_less([1, 9], 2))
    with pytest.raises(ValueError, match="true or false"):
        sx.from_deepmimo(**CALLS[sx.from_deepmimo] | {"drop_unreachable": "no"})
