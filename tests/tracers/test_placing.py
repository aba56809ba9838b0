"""Designs placed in Sionna, against our model of the same paths."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from sixdma_core.channel.responses import design_matrix
from sixdma_core.surfaces.geometry import rotation_matrices
from tests.support import random_design, station, unit_vectors
from tests.tracers import polarisation_fixture

rt = pytest.importorskip("sionna.rt")

STATION, CENTRE = station(299_792_458 / 3.5e9, surfaces=3), np.array([1, -2, 20.0])
#: No reflection lies at a wall's edge, where it would reach only some of the surfaces.
STREET = np.array([[30, 2, 1.5], [-45, -3, 1.5], [65, -5, 1.5]])
#: Far enough for flat waves across the cube, and near enough for phases in single precision.
FAR = CENTRE + 1_000 * unit_vectors(np.random.default_rng(0), 5)
POWERS = {"transmit_power_dbm": 0, "noise_power_dbm": 0}


class Lopsided(sx.ElementPattern):
    def gain_dbi(self, local_directions):
        return local_directions @ [6, 3, -2]


class Broken(sx.ElementPattern):
    def gain_dbi(self, local_directions):
        return np.full(len(local_directions), np.nan)


def scene_with(spots, name=None, users_are=None):
    scene = rt.load_scene(name)
    scene.frequency = 3.5e9
    scene.tx_array = scene.rx_array = rt.PlanarArray(
        num_rows=1, num_cols=1, pattern="iso", polarization="V"
    )
    for k, spot in enumerate(spots.tolist()):
        scene.add((users_are or rt.Receiver)(f"u{k}", position=spot))
    return scene


def solve(scene, **more):
    return rt.PathSolver()(scene, max_depth=2, samples_per_src=20_000, refraction=False, **more)


def by_delay(paths):
    """[rx, rx_ant, tx, tx_ant, paths] with each link's paths from first to last, then padding."""
    taps, delays = paths.cir(normalize_delays=False, out_type="numpy")
    delays = delays if delays.ndim == 5 else delays[:, None, :, None]
    order = np.argsort(np.where(delays < 0, np.inf, delays), axis=-1)
    return np.take_along_axis(taps[..., 0], order, axis=-1), order


def from_the_centre(hardware, design, spots, name=None):
    """Our model's (M, P) with the phases of one trace, and which (K, L) slots hold those paths.

    The first matrix takes every field as vertical, and the second has the traced fields.
    """
    scene = scene_with(spots, name)
    scene.tx_array = rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="VH")
    scene.add(rt.Transmitter("mast", position=CENTRE.tolist()))
    paths = solve(scene)
    site = sx.from_sionna(paths, hardware, station_is="transmitter", **POWERS)
    taps, order = by_delay(paths)
    real = taps[:, 0, 0, 0] != 0
    upright, level = taps[:, 0, 0, 0][real], taps[:, 0, 0, 1][real]
    columns = (site.with_polarisation("vertical").paths.starts[:, None] + order[:, 0, 0, 0])[real]
    # Sionna's phase has the opposite sign.
    vertical, mixed = (
        design_matrix(site.with_polarisation(each), design).conj() for each in ("vertical", "mixed")
    )
    traced = np.sqrt(2) * (mixed[:, 2 * columns] * upright + mixed[:, 2 * columns + 1] * level)
    return vertical[:, columns] * upright / abs(upright), traced / abs(upright), real


def from_each_surface(hardware, design, spots, name=None, station_is="transmitter", **more):
    """Sionna's (M, K, L) for the placed design."""
    scene = scene_with(spots, name, rt.Receiver if station_is == "transmitter" else rt.Transmitter)
    placed = sx.place_in_sionna(scene, design, hardware, centre_m=CENTRE, station_is=station_is)
    return placed.channels(by_delay(solve(scene, **more))[0]).transpose(1, 2, 0)


def misses(theirs, ours):
    """(P,) each path's error over all the antennas, as a share of its amplitude."""
    return np.linalg.norm(theirs - ours, axis=0) / np.linalg.norm(ours, axis=0)


def assert_alike_in_free_space(hardware, design, **how):
    ours, _, real = from_the_centre(hardware, design, FAR)
    theirs = from_each_surface(hardware, design, FAR, **how)[:, real]
    assert misses(theirs, ours).max() < 0.03


@pytest.mark.parametrize(
    ("change", "how"),
    [
        ({}, {}),
        ({"slants_deg": -30}, {}),
        ({"slants_deg": [45, -45, -45, 45]}, {}),
        ({"antennas": (2, 3), "slants_deg": [45, -45, 0, 90, 20, -70]}, {}),
        ({"slants_deg": [45, -45, 0, 70]}, {"station_is": "receiver"}),
        ({"slants_deg": [45, -45, 0, 70]}, {"synthetic_array": False}),
        ({"pattern": sx.ElementPattern(5, 100, 12)}, {}),
        ({"pattern": Lopsided(), "slants_deg": [45, -45, 0, 70]}, {}),
        ({"pattern": Lopsided(), "slants_deg": 20}, {"station_is": "receiver"}),
    ],
    ids=str,
)
def test_in_free_space_the_placed_channel_is_our_models(change, how):
    hardware = replace(STATION, **change)
    design = random_design(np.random.default_rng(1), hardware)
    assert_alike_in_free_space(hardware, design, **how)


def test_single_antennas_are_placed():
    user = sx.User("any", [[1, 0, 0]], [1], 0)
    site = sx.Scenario(replace(STATION, surfaces=8), [user], 0)
    hardware = site.with_split_surfaces((1, 1)).station
    assert hardware.surfaces == 32
    assert_alike_in_free_space(hardware, random_design(np.random.default_rng(2), hardware))


@pytest.mark.parametrize("name", ["mast", "tailored", "ring"])
@pytest.mark.parametrize("slants_deg", [0, [45, -45, -45, 45]], ids=str)
def test_a_design_with_its_own_hardware_is_placed(name, slants_deg):
    user = sx.User("any", [[0.6, 0.8, 0]], [1], 0)
    site = sx.Scenario(replace(STATION, slants_deg=slants_deg), [user], 0, polarisation="mixed")
    assert_alike_in_free_space(site.station, sx.optimize(site, name).design)


def test_surfaces_may_face_straight_up_and_down():
    turns = rotation_matrices([[0.4, np.pi / 2, 1], [-1, -np.pi / 2, 2], [np.pi, 0, 0]])
    design = sx.Design(0.2 * np.eye(3), turns)
    assert_alike_in_free_space(STATION, design)


@pytest.mark.parametrize("change", [{}, {"slants_deg": [45, -45, -45, 45], "pattern": Lopsided()}])
def test_in_the_street_the_placed_channel_is_our_models(change):
    hardware = replace(STATION, **change)
    turns = Rotation.from_euler("xyz", [[35, 20, 10], [-50, 30, 170], [20, 10, -40]], degrees=True)
    design = sx.Design(0.15 * np.eye(3), turns)
    street = hardware, design, STREET, rt.scene.simple_street_canyon
    vertical, traced, real = from_the_centre(*street)
    theirs = from_each_surface(*street)[:, real]
    assert real.sum() > 3 * len(STREET)
    assert misses(theirs, traced).max() < 0.05
    # A wall can turn a field, which "vertical" leaves out. Lines of sight and the ground do not.
    unturned = misses(traced, vertical) < 0.01
    assert unturned.sum() >= 2 * len(STREET)
    assert misses(theirs, vertical)[unturned].max() < 0.05


def state(scene):
    return scene.transmitters, scene.receivers, scene.tx_array, scene.rx_array


def test_a_second_design_replaces_the_first():
    scene, rng = scene_with(STREET), np.random.default_rng(3)
    mast = rt.Transmitter("mast", position=CENTRE.tolist())
    first = sx.place_in_sionna(scene, random_design(rng, STATION), STATION, centre_m=[0, 0, 9])
    smaller = replace(STATION, surfaces=2, antennas=(1, 2))
    design = random_design(rng, smaller)
    second = sx.place_in_sionna(scene, design, smaller, centre_m=mast.position)
    assert tuple(scene.transmitters) == second.names == first.names[:2]
    places = [np.ravel(each.position) for each in scene.transmitters.values()]
    assert_allclose(places, CENTRE + design.positions, atol=1e-5)
    paths = solve(scene)
    response = paths.cfr([0, 1e6], normalize_delays=False, out_type="numpy")
    assert second.channels(response).shape == (1, 2, 4, 3)
    with pytest.raises(ValueError, match="not that of 3 transmitters with 4 antennas"):
        first.channels(response)
    with pytest.raises(ValueError, match='out_type="numpy"'):
        second.channels(paths.cfr([0]))


def test_a_design_that_no_path_reaches_has_no_channel():
    scene, hardware = scene_with(STREET), replace(STATION, pattern=Lopsided())
    design = random_design(np.random.default_rng(3), hardware)
    placed = sx.place_in_sionna(scene, design, hardware, centre_m=CENTRE)
    response = solve(scene, los=False).cfr([0], normalize_delays=False, out_type="numpy")
    assert_allclose(placed.channels(response), np.zeros((1, 1, 12, 3)))


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"mast": True}, r"scene\.remove\('mast'\)"),
        ({"station_is": "receiver"}, "receiver 'u0'.*change station_is"),
        ({"station": replace(STATION, wavelength_m=0.08)}, r"scene\.frequency = 3\.74741e\+09"),
        ({"station": replace(STATION, surfaces=4)}, "3 surfaces and the station 4"),
        ({"station": replace(STATION, pattern=Broken())}, "Broken's gain_dbi gives nan"),
        ({"centre_m": [0, 20]}, "centre_m"),
        ({"scene": "munich"}, "load_scene"),
    ],
)
def test_an_error_names_the_cure_and_leaves_the_scene_as_it_was(change, cure):
    scene, design = scene_with(STREET), random_design(np.random.default_rng(4), STATION)
    arguments = {"scene": scene, "design": design, "station": STATION, "centre_m": CENTRE}
    sx.place_in_sionna(**arguments)
    arguments |= change
    if arguments.pop("mast", False):
        scene.add(rt.Transmitter("mast", position=CENTRE.tolist()))
    before = state(scene)
    with pytest.raises(ValueError, match=cure):
        sx.place_in_sionna(**arguments)
    assert state(scene) == before


def test_the_stored_polarisation_fixture_is_what_sionna_gives():
    stored = json.loads(polarisation_fixture.FILE.read_text("utf-8"))
    responses = np.array(stored.pop("real")) + 1j * np.array(stored.pop("imag"))
    assert stored == polarisation_fixture.SETUP
    assert_allclose(responses, polarisation_fixture.compute(), atol=1e-5, rtol=0)
