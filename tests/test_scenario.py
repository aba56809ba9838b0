import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from tests.support import station

GEOMETRY = {
    "users_m": [[3, 4, 0]],
    "scatterers_m": [[3, 0, 0]],
    "path_loss_exponent": 3,
    "transmit_power_dbm": 20,
    "noise_power_dbm": -50,
}


def test_geometry_gives_the_whole_length_and_the_last_direction():
    scenario = sx.Scenario.from_geometry(station(), **GEOMETRY, direct_links=True)
    assert_allclose(scenario.paths.directions, [[1, 0, 0], [0.6, 0.8, 0]])
    assert_allclose(scenario.paths.snrs, 1e7 * (0.125 / 4 / np.pi) ** 2 / np.array([7, 5]) ** 3)


def test_copies_change_only_what_is_asked(paper):
    louder = paper.with_power([20, 30, 20, 20, 20]).with_users([1, 4]).with_station(surfaces=2)
    assert [user.name for user in louder.users] == ["2", "5"]
    assert_allclose(louder.paths.snrs, np.r_[10 * paper.paths.snrs[3:6], paper.paths.snrs[12:]])
    assert (louder.station.surfaces, paper.station.surfaces) == (2, 8)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scatterers_m": [[0, 0, 0]]}, r"scatterers_m\[0\] is at the station"),
        ({"scatterers_m": []}, "no path"),
        ({"users_m": [[np.nan, 0, 0]]}, "users_m.* is nan"),
        ({"users_m": []}, "number of users"),
        ({"users_m": np.ones((2001, 3))}, "limit of 2,000"),
        ({"transmit_power_dbm": -np.inf}, "transmit_power_dbm must be a finite"),
        ({"transmit_power_dbm": -900}, "almost no power"),
        ({"transmit_power_dbm": [1, 2]}, "2 values for 1 users"),
        ({"noise_power_dbm": np.nan}, "noise_power_dbm"),
        ({"direct_links": "no"}, "true or false"),
    ],
)
def test_bad_geometry_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        sx.Scenario.from_geometry(station(), **{**GEOMETRY, **change})


@pytest.mark.parametrize(
    ("directions", "gains", "message"),
    [
        ([], [], "'Ann' has no path"),
        ([[1, 0, 0]], [0], "'Ann' has no power"),
        ([[1, 0, 0]], [-90], "linear, not in dB"),
        ([[2, 0, 0]], [1], "unit vectors"),
    ],
)
def test_bad_users_are_named(directions, gains, message):
    with pytest.raises(ValueError, match=message):
        sx.User("Ann", directions, gains, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"surface_edge_m": -1}, "surface_edge_m must be positive"),
        ({"wavelength_m": np.nan}, "wavelength_m must be a finite"),
        ({"clearance_m": -1}, "clearance_m must be zero or positive"),
        ({"antennas": (2, 5)}, "do not fit"),
        ({"antennas": 4}, "rows, columns"),
        ({"antennas": (1000, 1000)}, "limit of 4,096"),
        ({"surfaces": 2.5}, "whole number"),
        ({"surfaces": 10**9}, "limit of 128"),
    ],
)
def test_bad_stations_are_named(paper, change, message):
    with pytest.raises(ValueError, match=message):
        paper.with_station(**change)
