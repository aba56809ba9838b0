"""DeepMIMO's own converters and loader, on small inputs written by hand."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from tests.support import station

dm, pd = pytest.importorskip("deepmimo"), pytest.importorskip("pandas")

HERTZ, POWERS = 28e9, {"transmit_power_dbm": 10, "noise_power_dbm": -90}
STATION = station(299_792_458 / HERTZ)
MAST, SPOT = np.array([0, 0, 20.0]), np.array([48, 64, -40.0])
TOWARD, FREE_SPACE = [0.48, 0.64, -0.6], (STATION.wavelength_m / (4 * np.pi * 100)) ** 2
AZIMUTH, ELEVATION = np.degrees([np.arctan2(64, 48), np.arcsin(-0.6)]).tolist()


def matlab():
    from deepmimo.converters.matlab_rt import convert_matlab_rt_json

    ends = [MAST.tolist(), SPOT.tolist()]
    ray = {
        "index": 1,
        "line_of_sight": True,
        "transmitter_location_m": ends[0],
        "receiver_location_m": ends[1],
        "path_loss_db": -10 * np.log10(FREE_SPACE),
        "phase_shift_deg": 0,
        "propagation_delay_s": 3.3e-7,
        "propagation_distance_m": 100,
        "angle_of_departure_deg": [AZIMUTH, ELEVATION],
        "angle_of_arrival_deg": [AZIMUTH - 180, -ELEVATION],
        "interactions": [],
        "num_interactions": 0,
        "path_coordinates_m": ends,
    }
    export = {
        "metadata": {},
        "scene": {"coordinate_system": "cartesian", "frequency_hz": HERTZ},
        "propagation_model": {},
        "transmitter": {"antenna_position_m": ends[0]},
        "receiver": {"antenna_position_m": ends[1]},
        "num_rays": 1,
        "rays": [ray],
    }
    Path("rays.json").write_text(json.dumps(export), "utf-8")
    added = {"tx_power_dbw": 10, "tx_gain_db": 8, "rx_gain_db": 3}
    convert_matlab_rt_json(
        "rays.json", scenario_root="deepmimo_scenarios", scenario_name="mine", **added
    )
    return dm.load("mine")


def aodt():
    from deepmimo.converters.aodt.aodt_paths import read_paths
    from deepmimo.utils import get_mat_filename, load_mat

    link = {"time_idx": 0, "ru_id": 1, "ue_id": 0}
    ray = {"points": [100 * MAST, 100 * SPOT], "interaction_types": ["emission", "reception"]}
    tap = {"ue_ant_el": 0, "cir_re": [FREE_SPACE**0.5], "cir_im": [0.0], "cir_delay": [3.3e-7]}
    pd.DataFrame([link | ray]).to_parquet("raypaths.parquet")
    pd.DataFrame([link | tap]).to_parquet("cirs.parquet")
    mast, users = {"is_tx": True, "is_rx": False}, {"is_tx": False, "is_rx": True}
    read_paths(".", ".", {"a": {"id": 0, "id_orig": 1, **mast}, "b": {"id": 1, **users}})
    keys = ("power", "aod_az", "aod_el", "aoa_az", "aoa_el", "rx_pos", "tx_pos", "inter")
    arrays = {key: load_mat(get_mat_filename(key, 0, 0, 1), key) for key in keys}
    settings = {"raytracer_name": dm.consts.RAYTRACER_NAME_AODT, "frequency": HERTZ}
    return dm.Dataset({**arrays, "rt_params": settings})


def insite(sent_dbm=0):
    from deepmimo.converters.wireless_insite.p2m_parser import paths_parser

    dbm = sent_dbm + 10 * np.log10(FREE_SPACE)
    path = f"1 0 {dbm} 0 3.3e-7 {90 + ELEVATION} {AZIMUTH - 180} {90 - ELEVATION} {AZIMUTH}"
    lines = [*21 * ["#"], "1", "1 1", f"{dbm} 3.3e-7 0", path, "Tx-Rx", "0 0 20", "48 64 -40"]
    Path("site.paths.p2m").write_text("\n".join(lines), "utf-8")
    settings = {"raytracer_name": dm.consts.RAYTRACER_NAME_WIRELESS_INSITE, "frequency": HERTZ}
    places = {"tx_pos": MAST, "rx_pos": SPOT[None]}
    return dm.Dataset({**paths_parser("site.paths.p2m"), **places, "rt_params": settings})


@pytest.mark.parametrize("converter", [matlab, aodt, insite])
def test_each_converter_gives_the_true_direction_and_gain_at_both_ends(converter):
    dataset = converter()
    for role, sign in (("transmitter", 1), ("receiver", -1)):
        [user] = sx.from_deepmimo(dataset, STATION, station_is=role, **POWERS).users
        assert_allclose(sign * user.directions, [TOWARD], atol=1e-5)
        assert_allclose(user.gains, FREE_SPACE, rtol=1e-4)
    with pytest.raises(ValueError, match=r"28 GHz.*2\.398 GHz"):
        sx.from_deepmimo(dataset, station(), **POWERS)


def test_a_power_that_insite_sent_shows_in_the_line_of_sight():
    with pytest.warns(UserWarning, match=r"free space, by \+30\.0"):
        sx.from_deepmimo(insite(sent_dbm=30), STATION, **POWERS)


def test_the_datasets_own_arrays_choose_users():
    dataset = matlab()
    for users in (dataset.los == 1, np.where(dataset.los == 1), dataset.get_idxs("active")):
        assert sx.from_deepmimo(dataset, STATION, users=users, **POWERS).users[0].name == "0"
    with pytest.raises(ValueError, match="'aod_az' among its matrices"):
        sx.from_deepmimo(dm.load("mine", matrices=["power", "rx_pos"]), STATION, **POWERS)
