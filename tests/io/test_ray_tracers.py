"""The stand-ins have the array layouts of Sionna RT 2.2 and DeepMIMO 4.0."""

import sys
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from tests.support import station, unit_vectors

pytestmark = pytest.mark.filterwarnings("error")

POWERS = {"transmit_power_dbm": [10, 11, 12], "noise_power_dbm": -90}
# Three users as seen from the station. The middle one is blocked.
TOWARD = np.array([[0.48, 0.64, -0.6], [1, 0, 0], [-0.6, 0, 0.8]])
REACHED = np.array([[True, False], [False, False], [False, True]])


def angles(vectors):
    """(3, 2) azimuth and zenith, repeated for two path slots."""
    pair = np.arctan2(vectors[:, 1], vectors[:, 0]), np.arccos(vectors[:, 2])
    return [np.repeat(each[:, None], 2, axis=1) for each in pair]


def sionna_paths(role, synthetic):
    def links(values, full):
        # Station 0 of two has no path at all.
        both = np.stack([0 * values, values], axis=1 if role == "transmitter" else 0)
        return np.tile(both[:, None, :, None], (1, 2, 1, 3, 1)) if full else both

    at_station, at_user = ("t", "r") if role == "transmitter" else ("r", "t")
    fields = {"valid": REACHED}
    for end, vectors in ((at_station, TOWARD), (at_user, -TOWARD)):
        fields[f"phi_{end}"], fields[f"theta_{end}"] = angles(vectors)
    parts = tuple(links(np.full((3, 2), part), True) for part in (3e-5, 4e-5))
    return SimpleNamespace(a=parts, **{k: links(v, not synthetic) for k, v in fields.items()})


def deepmimo_dataset(role):
    at_station, at_user = ("aod", "aoa") if role == "transmitter" else ("aoa", "aod")
    fields = {"power": 10 * np.log10(25e-10)}
    for end, vectors in ((at_station, TOWARD), (at_user, -TOWARD)):
        fields[f"{end}_az"], fields[f"{end}_el"] = np.degrees(angles(vectors))
    return SimpleNamespace(**{k: np.where(REACHED, v, np.nan) for k, v in fields.items()})


@pytest.mark.parametrize("role", ["transmitter", "receiver"])
@pytest.mark.parametrize("source", ["synthetic array", "full array", "deepmimo"])
def test_line_of_sight_users_come_out_where_they_stand(role, source):
    def load(**more):
        if source == "deepmimo":
            return sx.from_deepmimo(
                deepmimo_dataset(role), station(), station_is=role, **POWERS, **more
            )
        paths = sionna_paths(role, source == "synthetic array")
        return sx.from_sionna(paths, station(), station_is=role, station_index=1, **POWERS, **more)

    with pytest.raises(ValueError, match=r"user '1'.*drop_unreachable"):
        load()
    scenario = load(drop_unreachable=True)
    assert [(u.name, u.transmit_power_dbm) for u in scenario.users] == [("0", 10), ("2", 12)]
    assert_allclose(scenario.paths.directions, TOWARD[[0, 2]], atol=1e-12)
    assert_allclose([user.gains for user in scenario.users], 25e-10)


def test_choosing_deepmimo_users():
    dataset, powers = deepmimo_dataset("transmitter"), {**POWERS, "transmit_power_dbm": 0}
    scenario = sx.from_deepmimo(dataset, station(), users=[2, 0], **powers)
    assert_allclose(scenario.paths.directions, TOWARD[[2, 0]], atol=1e-12)
    with pytest.raises(ValueError, match="0 to 2"):
        sx.from_deepmimo(dataset, station(), users=[3], **powers)


def test_wrong_objects_are_named():
    with pytest.raises(ValueError, match="PathSolver"):
        sx.from_sionna("scene", station(), station_is="receiver", **POWERS)
    with pytest.raises(ValueError, match="no user has a path"):
        sx.from_sionna(sionna_paths("receiver", True), station(), station_is="receiver", **POWERS)
    several = SimpleNamespace(aod_az=[], aod_el=[], power=[])
    with pytest.raises(ValueError, match=r"dataset\[0\]"):
        sx.from_deepmimo(several, station(), **POWERS)


LIGHT, AODT = 299_792_458, "Aerial Omniverse Digital Twin"
SOME = {"transmit_power_dbm": 10, "noise_power_dbm": -90, "drop_unreachable": True}


def antenna(slant=0.0, shape=np.ones_like):
    def pattern(zenith, _):
        return shape(zenith) * np.cos(slant) + 0j, shape(zenith) * np.sin(slant) + 0j

    return SimpleNamespace(antenna_pattern=SimpleNamespace(patterns=[pattern]))


def from_recorded_paths(role="transmitter", options=(), **records):
    paths = sionna_paths(role, True)
    # The gain of 25e-10 is that of free space at this delay.
    delay = 0.125 / (4 * np.pi * 5e-5) / LIGHT
    vars(paths).update(tx_array=antenna(), rx_array=antenna(), _wavelength=np.array([0.125]))
    vars(paths).update(tau=delay + 0 * paths.phi_t, interactions=np.zeros((2, *paths.phi_t.shape)))
    vars(paths).update(records)
    return sx.from_sionna(
        paths, station(), station_is=role, station_index=1, **SOME | dict(options)
    )


def street(users=40, tracer="Sionna Ray Tracing", lowest=-1, **settings):
    """A dataset of lines of sight in free space that reaches every other user, and its truth."""
    toward = unit_vectors(np.random.default_rng(0), users)
    toward[:, 2] = abs(toward[:, 2]) if lowest == 0 else toward[:, 2]
    fields = {"power": np.full(users, 20 * np.log10(0.125 / (4 * np.pi * 100))), "inter": 0}
    azimuth, zenith = (np.degrees(each[:, 0]) for each in angles(toward))
    fields |= {"aod_az": azimuth, "aod_el": 90 - zenith if tracer == AODT else zenith}
    arrays = {k: np.where(np.arange(users) % 2, np.nan, v)[:, None] for k, v in fields.items()}
    settings = {"raytracer_name": tracer, "frequency": LIGHT / 0.125, **settings}
    mast = np.array([[5, 6, 7.0]])
    dataset = SimpleNamespace(**arrays, tx_pos=mast, rx_pos=mast + 100 * toward, rt_params=settings)
    return dataset, toward[::2]


def from_street(dataset, **options):
    return sx.from_deepmimo(dataset, station(), **SOME | options)


@pytest.mark.parametrize(("role", "end"), [("transmitter", "tx_array"), ("receiver", "rx_array")])
def test_a_pattern_at_the_station_is_refused(role, end):
    assert len(from_recorded_paths(role).users) == 2
    with pytest.raises(ValueError, match=f"{end} .*count twice"):
        from_recorded_paths(role, **{end: antenna(shape=np.sin)})


@pytest.mark.parametrize(
    ("records", "kind"),
    [
        ({"rx_array": antenna(shape=np.sin)}, "pattern"),
        ({"rx_array": antenna(np.pi / 2)}, "polarisation"),
        ({"rx_array": antenna(np.pi / 4), "tx_array": antenna(np.pi / 4)}, "polarisation"),
        ({"_wavelength": 0.12}, "carrier"),
        ({"tau": np.full((3, 2, 2), 1e-7)}, "free-space"),
    ],
)
def test_a_doubtful_trace_warns_at_the_callers_line_until_it_is_accepted(records, kind):
    with pytest.warns(UserWarning, match=f'accept=."{kind}"') as caught:
        from_recorded_paths(**records)
    assert caught[0].filename == __file__
    assert_allclose(from_recorded_paths(options={"accept": [kind]}, **records).paths.snrs, 25)


def test_another_carrier_is_refused_with_both_values():
    with pytest.raises(ValueError, match=r"28 GHz.*2\.398 GHz.* 21 dB"):
        from_recorded_paths(_wavelength=LIGHT / 28e9)
    for hertz in (28e9, "2.8e+10", np.array([28e9])):
        with pytest.raises(ValueError, match=r"28 GHz.*2\.398 GHz"):
            from_street(street(frequency=hertz)[0])


def test_the_wrong_role_warns():
    paths = sionna_paths("transmitter", True)
    with pytest.warns(UserWarning, match="want station_is='transmitter'"):
        sx.from_sionna(paths, station(), station_is="receiver", **SOME)
    sx.from_sionna(paths, station(), station_is="receiver", station_index=0, **SOME)
    paths.sources, paths.targets = np.full((3, 2), 20), np.full((3, 3), 1.5)
    with pytest.warns(UserWarning, match="below all its users"):
        sx.from_sionna(paths, station(), station_is="receiver", station_index=0, **SOME)
    dataset, _ = street()
    dataset.aoa_az, dataset.aoa_el = dataset.aod_az + 180, 180 - dataset.aod_el
    with pytest.warns(UserWarning, match="not one station's users"):
        from_street(dataset, station_is="receiver")


def test_names_may_be_a_scenes_devices():
    devices = {name: SimpleNamespace(name=name) for name in "abc"}
    for names in (devices, devices.keys(), devices.values(), iter("abc"), np.array([*"abc"])):
        assert [user.name for user in from_recorded_paths(options={"names": names}).users] == [
            *"ac"
        ]
    for names in ("abc", set("abc"), 3, ["a"]):
        with pytest.raises(ValueError, match="names"):
            from_recorded_paths(options={"names": names})


@pytest.mark.parametrize("tracer", [AODT, "Remcom Wireless Insite"])
@pytest.mark.parametrize("lowest", [-1, 0])
@pytest.mark.parametrize("lacking", ["nothing", "rt_params", "tx_pos", "the true name"])
def test_angles_are_read_by_the_tracers_name_or_by_the_geometry(tracer, lowest, lacking):
    dataset, toward = street(tracer=tracer, lowest=lowest)
    vars(dataset).pop(lacking, None)
    if lacking == "the true name":
        dataset.rt_params["raytracer_name"] = "other" if tracer == AODT else AODT
    assert_allclose(from_street(dataset).paths.directions, toward, atol=1e-12)


def test_angles_that_nothing_explains_are_not_guessed():
    dataset, _ = street(tracer=AODT)
    del dataset.rt_params, dataset.tx_pos
    with pytest.raises(ValueError, match="no zenith angle; check rt_params"):
        from_street(dataset)
    dataset, _ = street()
    dataset.aod_az = np.radians(dataset.aod_az)
    with pytest.warns(UserWarning, match="do not point at their users"):
        from_street(dataset)
    dataset.aod_el[0] = np.nan
    with pytest.raises(ValueError, match="no angle"):
        from_street(dataset)
    dataset.aod_az = None
    with pytest.raises(ValueError, match="'aod_az' among its matrices"):
        from_street(dataset)


def test_recorded_powers_are_taken_off_and_others_are_noticed():
    dataset, _ = street(tx_power_dbw=10, tx_gain_db=8, rx_gain_db=3)
    dataset.power = 0 * dataset.power - 69
    assert_allclose(from_street(dataset).users[0].gains, 1e-9)
    dataset, _ = street()
    dataset.power += 30
    with pytest.warns(UserWarning, match=r"20 of 20 lines of sight .* \+30\.0 dB"):
        from_street(dataset)


@pytest.mark.parametrize(
    ("raw", "kind"),
    [
        ({"antenna": {"type": "HalfWaveDipole", "polarization": "vertical"}}, "pattern"),
        ({"antenna": {"type": "isotropic", "polarization": "left_hand"}}, "polarisation"),
        ({"tx_array_size": 1, "tx_array_num_ant": 2}, "polarisation"),
    ],
)
def test_antennas_that_a_dataset_records_are_doubted(raw, kind):
    with pytest.warns(UserWarning, match=f'accept=."{kind}"'):
        from_street(street(raw_params=raw)[0])


def test_a_placeholder_in_a_dataset_is_named():
    dataset, _ = street()
    dataset.power[4], dataset.inter[4] = -250, 1
    with pytest.warns(UserWarning, match="user '4' has a gain of -250 dB"):
        from_street(dataset)


def test_an_uplink_is_stacked_from_one_set_for_each_user():
    rows = vars(deepmimo_dataset("receiver"))
    sets = SimpleNamespace(**{k: [v[:1, :1], v[1:2], v[2:]] for k, v in rows.items()})
    assert_allclose(
        from_street(sets, station_is="receiver").paths.directions, TOWARD[::2], atol=1e-9
    )


MASK = np.array([True, False, False, False, True, False])


@pytest.mark.parametrize(
    "users",
    [MASK, list(MASK), slice(0, 5, 4), np.where(MASK), np.argwhere(MASK), {4, 0}, [0.0, 4.0]],
)
def test_every_plain_way_of_choosing_users(users):
    assert [user.name for user in from_street(street(6)[0], users=users).users] == ["0", "4"]


@pytest.mark.parametrize(
    ("users", "cure"),
    [
        (2, r"users=\[2\].*sample=2"),
        (MASK.astype(int), "los == 1"),
        (np.array([1, -1, 0, 1, 1, 0]), "los == 1"),
        ([2, 2], "repeats 2"),
        (MASK[:3], "mask of 3 for 6"),
        ("02", "list of indices"),
        ([], "nobody"),
    ],
)
def test_unclear_choices_of_users_get_the_cure(users, cure):
    with pytest.raises(ValueError, match=cure):
        from_street(street(6)[0], users=users)


def test_a_sample_is_seeded_reached_and_keeps_each_users_own_power():
    dataset, toward = street(200_000)

    def drawn(**options):
        site = from_street(dataset, drop_unreachable=False, active_users=12, **options)
        return site, np.array([int(user.name) for user in site.users])

    site, rows = drawn(sample=300, transmit_power_dbm=np.arange(200_000) % 7)
    assert (len(set(rows)), site.active_users, (rows % 2).any()) == (300, 12, False)
    assert rows.mean() == pytest.approx(100_000, rel=0.15)
    assert_allclose(site.paths.directions, toward[rows // 2], atol=1e-12)
    assert_allclose([user.transmit_power_dbm for user in site.users], rows % 7)
    assert list(drawn(sample=300)[1]) == list(rows) != list(drawn(sample=300, seed=1)[1])
    assert list(drawn(sample=300, users=range(30))[1]) == list(range(0, 30, 2))
    with pytest.raises(ValueError, match="sample=1000"):
        from_street(dataset)


def test_both_importers_take_and_suggest_a_crowd():
    shape = (200, 1, 1)
    paths = SimpleNamespace(a=2 * [np.full((200, 1, 1, 1, 1), 1e-5)], valid=np.ones(shape))
    paths.phi_t = paths.theta_t = np.ones(shape)
    for load, source in ((sx.from_sionna, paths), (sx.from_deepmimo, street(400)[0])):
        with pytest.warns(UserWarning, match="all 200 users send at once.*active_users"):
            load(source, station(), station_is="transmitter", **SOME)
        assert (
            load(source, station(), station_is="transmitter", active_users=9, **SOME).senders == 9
        )


def echoing(source, users=12, grounded=0, step=1, **options):
    """Users in sight with a second path each, which for the first `grounded` comes from below."""
    pair = np.ones((users, 2))
    at_users = np.where(np.arange(users) < grounded, 100, 80)[:, None] * [0, 1] + [80, 0]
    gain, steps = (0.125 / (4 * np.pi * 100)) ** 2 * pair, pair * [0, step]
    if source == "deepmimo":
        angles = {"aod_az": 0 * pair, "aod_el": 100 * pair, "aoa_el": at_users}
        settings = {"raytracer_name": options.pop("tracer", "Sionna Ray Tracing")}
        dataset = SimpleNamespace(power=10 * np.log10(gain), inter=steps, rt_params=settings)
        vars(dataset).update(angles)
        return from_street(dataset, **options)
    ours, theirs = ("t", "r") if source == "transmitter" else ("r", "t")
    fields = {"valid": pair, "tau": 100 / LIGHT * pair, "phi_t": 0 * pair, "phi_r": 0 * pair}
    fields |= {f"theta_{ours}": 1.7 * pair, f"theta_{theirs}": np.radians(at_users)}
    fields |= {"interactions": steps, "a": np.sqrt(gain)}
    links = {k: v[:, None] if ours == "t" else v[None] for k, v in fields.items()}
    real = links["a"][:, None, :, None]
    links |= {"a": (real, 0 * real), "interactions": links["interactions"][None]}
    paths = SimpleNamespace(**links, _wavelength=0.125)
    return sx.from_sionna(paths, station(), station_is=source, **SOME | options)


@pytest.mark.parametrize("source", ["transmitter", "receiver", "deepmimo"])
def test_users_in_sight_who_miss_the_ground_show_lost_paths(source):
    with pytest.warns(UserWarning, match="7 of the 12 .*max_num_paths_per_src.*lost-paths"):
        echoing(source, grounded=5)
    assert len(echoing(source, accept=["lost-paths"]).paths.snrs) == 24
    # Half with the ground's reflection, too few to tell, and a trace with no reflections at all.
    for quiet in ({"grounded": 6}, {"users": 9}, {"step": 4}):
        echoing(source, **quiet)


def test_only_sionnas_datasets_are_doubted_for_lost_paths():
    echoing("deepmimo", tracer="Remcom Wireless Insite")
    dataset, _ = street()
    for name in ("power", "inter", "aod_az", "aod_el"):
        setattr(dataset, name, np.tile(getattr(dataset, name), 25))
    dataset.power[4:, -1] = np.nan
    with pytest.warns(UserWarning, match="2 of 20 users have 25 paths.*lost-paths"):
        from_street(dataset)
    dataset.rt_params["raytracer_name"] = "Remcom Wireless Insite"
    from_street(dataset)


def test_an_import_has_the_papers_model():
    assert from_recorded_paths().paths.fields is None
    assert from_street(street()[0]).paths.fields is None


def test_placing_without_sionna_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "sionna.rt", None)
    design = sx.Design([[0, 0, 0]], [np.eye(3)])
    with pytest.raises(ImportError, match="pip install sionna-rt"):
        sx.place_in_sionna(None, design, station(surfaces=1), centre_m=[0, 0, 20])


STANDING = np.array([[40, 5, 1.5], [-30, 45, 1.5], [10, -50, 2.5]])
FLOORS = np.array([[40, 30, 1.5], [45, 30, 16.5], [50, 30, 31.5]])
AXES = {"z": np.eye(3), "y": [[1, 0, 0], [0, 0, -1], [0, 1, 0]], "x": np.roll(np.eye(3), 1, 1)}


@pytest.mark.parametrize("source", ["sionna", "deepmimo"])
@pytest.mark.parametrize(
    ("up", "users"), [("z", STANDING), ("z", FLOORS), ("y", STANDING), ("x", STANDING)]
)
def test_a_scene_on_its_side_is_noticed(source, up, users):
    mast, users = np.array([[0, 0, 20]]) @ AXES[up], users @ AXES[up]
    settings = {
        "station": station(),
        "station_is": "transmitter",
        "drop_unreachable": True,
        **POWERS,
    }
    if source == "sionna":
        trace, load = sionna_paths("transmitter", True), partial(sx.from_sionna, station_index=1)
        trace.sources, trace.targets = np.vstack([mast, mast]).T, users.T
    else:
        trace, load = deepmimo_dataset("transmitter"), sx.from_deepmimo
        trace.tx_pos, trace.rx_pos = mast, users
    if up != "z":
        with pytest.warns(UserWarning, match=f"on its side.* same {up}.*with z up"):
            load(trace, **settings)
    assert len(load(trace, **settings, accept=[] if up == "z" else ["axes"]).users) == 2
