from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from tests.support import station

rt, dm = pytest.importorskip("sionna.rt"), pytest.importorskip("deepmimo")

STATION, POWERS = station(299_792_458 / 3.5e9), {"transmit_power_dbm": 10, "noise_power_dbm": -90}
MAST, SPOTS = np.array([0, 0, 20]), np.array([[40, 2, 1.5], [-45, -3, 1.5], [20, -5, 1.5]])
SETTINGS = {"max_depth": 1, "samples_per_src": 5_000}


def trace(mast=("iso", "V"), user=("iso", "V"), hertz=3.5e9, roll=0, uplink=False, size=1, **more):
    scene = rt.load_scene(rt.scene.simple_street_canyon)
    scene.frequency, order = hertz, -1 if uplink else 1
    scene.tx_array, scene.rx_array = [
        rt.PlanarArray(num_rows=rows, num_cols=1, pattern=pattern, polarization=slant)
        for rows, (pattern, slant) in ((size, mast), (1, user))
    ][::order]
    ours, theirs = (rt.Transmitter, rt.Receiver)[::order]
    scene.add(ours("mast", position=MAST.tolist()))
    for k, spot in enumerate(SPOTS.tolist()):
        scene.add(theirs(f"u{k}", position=spot, orientation=[0, 0, roll]))
    return scene, rt.PathSolver()(scene, **SETTINGS, **more)


def load(paths, station_is="transmitter", **more):
    return sx.from_sionna(paths, STATION, station_is=station_is, **POWERS | more)


def converted(scene, paths):
    from deepmimo.exporters.sionna_exporter import sionna_exporter

    sionna_exporter(scene, paths, {**SETTINGS, "synthetic_array": True}, "trace")
    return dm.load(dm.convert("trace", vis_scene=False))


def assert_lines_of_sight(site, spots=SPOTS):
    for user, offset in zip(site.users, spots - MAST, strict=True):
        best, length = user.gains.argmax(), np.linalg.norm(offset)
        assert_allclose(user.directions[best], offset / length, atol=2e-3)
        free_space = (STATION.wavelength_m / (4 * np.pi * length)) ** 2
        assert user.gains[best] == pytest.approx(free_space, rel=0.01)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"uplink": True},
        {"size": 2},
        {"size": 2, "synthetic_array": False},
        {"size": 2, "synthetic_array": False, "uplink": True},
        {"mast": ("iso", "VH"), "user": ("iso", "VH")},
        {"mast": ("iso", "H"), "user": ("iso", "H")},
    ],
    ids=str,
)
def test_clean_traces_are_right_and_quiet(change):
    role = "receiver" if "uplink" in change else "transmitter"
    assert_lines_of_sight(load(trace(**change)[1], role))


@pytest.mark.parametrize("pattern", ["tr38901", "dipole", "hw_dipole"])
@pytest.mark.parametrize("role", ["transmitter", "receiver"])
def test_a_pattern_at_the_station_is_refused(pattern, role):
    with pytest.raises(ValueError, match="count twice"):
        load(trace(mast=(pattern, "V"), uplink=role == "receiver")[1], role)


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        ({"user": ("dipole", "V")}, "pattern"),
        ({"mast": ("iso", "H")}, "polarisation"),
        ({"mast": ("iso", "cross"), "user": ("iso", "cross")}, "polarisation"),
        ({"roll": 1.0}, "free-space"),
        ({"hertz": 3.8e9}, "carrier"),
    ],
)
def test_doubtful_traces_warn_until_they_are_accepted(change, kind):
    paths = trace(**change)[1]
    with pytest.warns(UserWarning, match="If it is meant") as caught:
        load(paths, accept="weak-users")
    assert [kind in str(each.message).rpartition("accept")[2] for each in caught] == [True]
    load(paths, accept=[kind, "weak-users"])


def test_the_carrier_is_the_one_that_was_traced_at():
    scene, paths = trace(hertz=28e9)
    scene.frequency = 3.5e9
    with pytest.raises(ValueError, match=r"28 GHz.*3\.5 GHz"):
        load(paths)


def test_the_wrong_role_warns():
    with pytest.warns(UserWarning, match="station_is='transmitter'"):
        load(trace()[1], "receiver", station_index=1)


def test_sionnas_own_objects_serve_as_arguments():
    scene, paths = trace()
    for names in (scene.receivers, scene.receivers.keys(), scene.receivers.values()):
        site = load(paths, names=names, transmit_power_dbm=scene.get("mast").power_dbm)
        assert [(u.name, u.transmit_power_dbm) for u in site.users][-1] == ("u2", 44)
    assert_lines_of_sight(site)
    wavelength = replace(STATION, wavelength_m=scene.wavelength).wavelength_m
    assert wavelength == pytest.approx(STATION.wavelength_m)
    for wrong in (scene, paths.cir(), paths.a):
        with pytest.raises(ValueError, match="PathSolver"):
            load(wrong)


def test_a_trace_without_paths_says_so():
    with pytest.raises(ValueError, match="no user has a path"):
        load(trace(los=False, specular_reflection=False, refraction=False)[1])


def test_deepmimo_carries_an_uplink_as_a_set_for_each_user():
    site = sx.from_deepmimo(
        converted(*trace(uplink=True)), STATION, station_is="receiver", **POWERS
    )
    assert_lines_of_sight(site, np.unique(SPOTS, axis=0))  # The converter sorts transmitters.


@pytest.mark.parametrize(
    ("change", "role", "kind"),
    [
        ({"mast": ("tr38901", "V")}, "transmitter", "free-space"),
        ({"mast": ("iso", "cross")}, "transmitter", "polarisation"),
        ({}, "receiver", "roles"),
    ],
)
def test_slips_still_show_after_deepmimo(change, role, kind):
    dataset = converted(*trace(**change))
    with pytest.warns(UserWarning, match=f'accept=."{kind}'):
        sx.from_deepmimo(dataset, STATION, station_is=role, **POWERS)


def street_crowd(**limits):
    scene = rt.load_scene(rt.scene.simple_street_canyon)
    scene.frequency = 3.5e9
    scene.tx_array = scene.rx_array = rt.PlanarArray(
        num_rows=1, num_cols=1, pattern="iso", polarization="V"
    )
    scene.add(rt.Transmitter("mast", position=MAST.tolist()))
    for k, x in enumerate(np.linspace(-70, 70, 40).tolist()):
        scene.add(rt.Receiver(f"u{k}", position=[x, 3 * (-1) ** k, 1.5]))
    solver = rt.PathSolver(deterministic=True)
    return scene, solver(scene, max_depth=2, samples_per_src=20_000, **limits)


@pytest.mark.parametrize("through_deepmimo", [False, True])
def test_a_crowd_that_exhausts_the_limit_on_paths_warns(through_deepmimo, tmp_path, monkeypatch):
    def count(folder, limits, **more):
        (tmp_path / folder).mkdir()
        monkeypatch.chdir(tmp_path / folder)
        scene, paths = street_crowd(**limits)
        if through_deepmimo:
            site = sx.from_deepmimo(converted(scene, paths), STATION, **POWERS, **more)
        else:
            site = load(paths, **more)
        return len(site.paths.snrs)

    few = {"max_num_paths_per_src": 100}
    with pytest.warns(UserWarning, match="40 users in sight.*max_num_paths_per_src.*lost-paths"):
        count("warned", few)
    assert count("accepted", few, accept=["lost-paths"]) < count("whole", {}) / 2


def test_users_whose_paths_deepmimo_cut_off_are_counted():
    scene = rt.load_scene(rt.scene.box)
    scene.frequency = 3.5e9
    scene.tx_array = scene.rx_array = rt.PlanarArray(
        num_rows=1, num_cols=1, pattern="iso", polarization="V"
    )
    scene.add(rt.Transmitter("mast", position=[-2, 1, 4]))
    scene.add(rt.Receiver("user", position=[3, -2, 1.5]))
    paths = rt.PathSolver()(scene, max_depth=3, samples_per_src=5_000)
    assert len(load(paths).paths.snrs) > 25
    with pytest.warns(UserWarning, match="1 of 1 users have 25 paths"):
        sx.from_deepmimo(converted(scene, paths), STATION, **POWERS)
