"""What the users' places show of a table's gains and directions. Any stray warning fails."""

import itertools
import re
from contextlib import nullcontext

import numpy as np
import pytest

import sixdma_core as sx
from sixdma_core.io.scenario_file import DATA

pytestmark = pytest.mark.filterwarnings("error")

HEADER = "user,azimuth_deg,elevation_deg,gain_db,x_m,y_m"
USER, AZIMUTH, ELEVATION, GAIN, X, Y = range(6)


def traced(name):
    file = DATA / f"{name}.csv"
    return np.loadtxt(file, delimiter=",", skiprows=1, usecols=(0, 1, 2, 3, 5, 6), encoding="utf-8")


def paths(user, place, images, loss_db=0):
    """Rows for the paths that come straight from `images` (L, 3) of a user at `place`."""
    x, y, z = np.transpose(images)
    gains = 20 * np.log10(0.125 / (4 * np.pi * np.linalg.norm(images, axis=1))) - loss_db
    angles = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return np.column_stack(np.broadcast_arrays(user, *angles.round(1), gains.round(1), *place))


def in_sight(places, height=-25, digits=1):
    return np.vstack([paths(k, np.round(p, digits), [[*p, height]]) for k, p in enumerate(places)])


def hall(users, loss_db, blocked_db=0, back_wall_m=-9):
    """27 images of each user in a box, whose floor is 6 m below the station."""
    low, high = np.array([back_wall_m, -7, -6]), np.array([12, 10, 0.5])
    bounces = np.array(list(itertools.product(range(3), repeat=3)))
    losses = loss_db * (bounces > 0).sum(axis=1) + blocked_db * (bounces[:, :2] == 0).all(axis=1)
    places = np.random.default_rng(0).uniform([*low[:2], -5], [*high[:2], -5], (users, 3))
    images = [np.array([p, 2 * low - p, 2 * high - p])[bounces, range(3)] for p in places]
    return np.vstack([paths(k, p[:2].round(1), images[k], losses) for k, p in enumerate(places)])


def changed(table, column, change):
    table = table.copy()
    table[:, column] = change(table[:, column])
    table[:, AZIMUTH] %= 360
    return table


SPREAD = np.random.default_rng(0).uniform(-150, 150, (40, 2))
SITES = {
    "munich": traced("munich600")[:800],
    "paris": traced("etoile600")[:800],
    "one user": in_sight([(80, 30)]),
    "hall": hall(20, loss_db=6),
    "metal hall": hall(20, loss_db=1),
    # Here the ground alone is 10 dB shorter than the path.
    "steep": in_sight([(8.21, 3), (-2, 7.4), (-6, -4)], digits=2),
}
QUIET = {
    **SITES,
    "under the mast": in_sight([(0, 0), *SPREAD / 70], digits=0),
    "lossless walls": hall(40, loss_db=0),
    "on a wall, behind a screen": hall(40, loss_db=6, blocked_db=20, back_wall_m=-0.1),
    "rough places": changed(in_sight(SPREAD), [X, Y], lambda p: p + SPREAD[::-1] / 40),
    "two rays merged for a few": changed(
        in_sight(SPREAD), GAIN, lambda g: g + np.resize([5, 0, 0], 40)
    ),
}


@pytest.mark.parametrize("site", QUIET)
def test_clean_sites_are_quiet(load, site):
    assert load(HEADER, QUIET[site]).users[0].position_m is not None


@pytest.mark.parametrize("city", ["munich600", "etoile600"])
def test_small_parts_of_the_cities_are_quiet(load, city):
    table, rng = traced(city), np.random.default_rng(0)
    _, first = np.unique(table[:, USER], return_index=True)
    places = table[first, X] + 1j * table[first, Y]
    for size, centre in itertools.product([1, 2, 3, 5, 12, 40], rng.choice(places, 10)):
        neighbours = table[first, USER][np.argsort(np.abs(places - centre))[:80]]
        rows = table[np.isin(table[:, USER], rng.choice(neighbours, size, replace=False))]
        assert len(load(HEADER, rows, 'accept = "degrees"').users) == size


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize("extra_db", [3, 10, 30])
def test_received_power_is_measured_against_free_space(load, site, extra_db):
    table = changed(SITES[site], GAIN, lambda gain: gain + extra_db)
    with pytest.warns(UserWarning, match="csv, line .*gain_db.*less the power sent") as seen:
        load(HEADER, table)
    said = re.search(r"by up to (\S+) dB", str(seen[0].message))[1]
    assert float(said) == pytest.approx(extra_db, abs=0.3)
    load(HEADER, table, 'accept = ["free-space"]')


def test_one_impossible_user_is_named_by_its_line(load):
    table = in_sight(SPREAD)
    table[7, GAIN] += 10
    with pytest.warns(UserWarning, match="line 9, column 4.*1 of 40 users"):
        load(HEADER, table)


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda a: a + 180, r"are reversed, .*azimuth \+ 180° and −elevation"),
        (lambda a: 90 - a, "are compass bearings.*write 90° − azimuth"),
        (lambda a: -a, "are mirrored.*write −azimuth"),
        (lambda a: 270 - a, "are reversed compass bearings.*270° − azimuth"),
        (lambda a: a - 90, r"anticlockwise from north.*write azimuth \+ 90°"),
        (lambda a: a + 90, r"anticlockwise from south.*write azimuth \+ 270°"),
        (lambda a: 180 - a, "are mirrored.*write 180° − azimuth"),
    ],
)
def test_wrong_azimuths_are_named_with_their_cure(load, site, slip, message):
    table = changed(SITES[site], AZIMUTH, slip)
    with pytest.warns(UserWarning, match=f"csv, line .*azimuth_deg.*{message}"):
        load(HEADER, table)
    load(HEADER, table, 'accept = ["directions"]')


@pytest.mark.parametrize("site", ["munich", "paris", "hall"])
def test_any_turn_is_measured(load, site):
    with pytest.warns(UserWarning, match="turned against the map; write azimuth − 37°"):
        load(HEADER, changed(SITES[site], AZIMUTH, lambda a: a + 37))


def test_two_slips_at_once_are_both_named(load):
    table = changed(SITES["munich"], [AZIMUTH, GAIN], lambda values: np.add(values, [180, 30]))
    with pytest.warns(UserWarning, match="reversed"), pytest.warns(UserWarning, match="free space"):
        load(HEADER, table)


def test_scattered_paths_show_reversal_with_no_line_of_sight(load):
    scatter = np.random.default_rng(1).normal([0, -20], [8, 4], (40, 2))
    table = changed(in_sight(SPREAD), [AZIMUTH, GAIN], lambda values: values + scatter)
    load(HEADER, table)
    with pytest.warns(UserWarning, match="are reversed, "):
        load(HEADER, changed(table, AZIMUTH, lambda a: a + 180))


@pytest.mark.parametrize("site", ["munich", "paris", "hall"])
@pytest.mark.parametrize("station", [(70, -40), (691_000, 5_334_000)])
def test_places_on_a_map_give_away_the_station(load, site, station):
    table = changed(SITES[site], [X, Y], lambda places: places + station)
    with pytest.warns(UserWarning, match="x_m.*put the station at") as seen:
        load(HEADER, table)
    said = re.search(r"about \((.*?), (.*?)\)", str(seen[0].message)).groups()
    assert [float(each) for each in said] == pytest.approx(station, abs=0.5)
    load(HEADER, table, 'accept = ["places"]')


def test_map_coordinates_are_not_taken_for_received_power(load):
    with pytest.warns(UserWarning, match="look like map coordinates"):
        load(HEADER, changed(SITES["one user"], [X, Y], lambda places: places + 5e5))


def ring(users, seed, far_m=100):
    rng = np.random.default_rng(seed)
    places = rng.uniform(15, far_m, users) * np.exp(2j * np.pi * rng.random(users))
    return in_sight(np.column_stack([places.real, places.imag]), digits=2)


@pytest.mark.parametrize("users", [12, 100])
@pytest.mark.parametrize(
    ("columns", "blur"),
    [
        ([AZIMUTH, ELEVATION], lambda angles: np.round(angles / 5) * 5),
        (AZIMUTH, lambda a: a + np.random.default_rng(0).normal(0, 2, len(a))),
        ([X, Y], lambda places: np.round(places / 5) * 5),
    ],
)
def test_rough_tables_do_not_move_the_station(load, users, columns, blur):
    for seed in range(25):
        load(HEADER, changed(ring(users, seed), columns, blur))


def test_a_shift_within_the_scatter_is_quiet(load):
    load(HEADER, changed(ring(40, 0), [X, Y], lambda places: places + 1))


def test_a_few_misplaced_users_do_not_move_the_station(load):
    table = changed(ring(40, 0), AZIMUTH, lambda a: a + np.resize([2, -2, 3, -3], 40))
    table[:6] = changed(ring(6, 1), X, lambda x: x + 30)
    load(HEADER, table, 'accept = "free-space"')


def test_gains_are_checked_from_an_accepted_origin(load):
    table = changed(in_sight(SPREAD), [X, Y], lambda places: places + 500)
    table[7, GAIN] += 10
    with pytest.warns(UserWarning, match="line 9, column 4.*1 of 40 users.*shadowing"):
        load(HEADER, table, 'accept = "places"')


@pytest.mark.parametrize(("weaker_db", "quiet"), [(2, True), (4, False)])
def test_a_direct_path_with_half_the_power_clears_its_user(load, weaker_db, quiet):
    direct = changed(SITES["one user"], GAIN, lambda gain: gain - weaker_db)
    table = np.vstack([direct, changed(SITES["one user"], AZIMUTH, lambda a: a + 180)])
    with nullcontext() if quiet else pytest.warns(UserWarning, match="reversed"):
        load(HEADER, table)


def test_an_echo_that_is_lifted_to_free_space_proves_nothing(load):
    table = in_sight([(80, 30), (-20, 60), (40, -70)])
    table[:2, GAIN] += 10
    table[2, AZIMUTH] += 180
    load(HEADER, table, 'accept = "free-space"')


def test_a_turn_of_a_few_degrees_is_quiet(load):
    load(HEADER, changed(in_sight(SPREAD), AZIMUTH, lambda a: a + 4))
    with pytest.warns(UserWarning, match="write azimuth − 6°"):
        load(HEADER, changed(in_sight(SPREAD), AZIMUTH, lambda a: a + 6))


def test_a_named_slip_is_preferred_to_a_turn_that_fits_a_little_better(load):
    turns = np.resize([180.5, 180.5, 181.3], 40)
    with pytest.warns(UserWarning, match="are reversed, "):
        load(HEADER, changed(in_sight(SPREAD), AZIMUTH, lambda a: a + turns))


def test_a_user_under_the_mast_proves_no_slip(load):
    # A fix that is 2 m out puts the first on the wrong side. The second has no azimuth at all.
    rough, below = paths(0, (-1, 0), [[1, 0, -25]]), paths(0, (-0.05, 0), [[0.05, 0, -25]])
    for rows in (rough, below, paths(0, (0, 0), [[0, 0, -25]])):
        assert len(load(HEADER, rows).users) == 1


STREET = np.array([(90, 6), (110, -4), (130, 9), (155, 2), (175, -7), (195, 5), (220, -3)])


@pytest.mark.parametrize(
    ("wavelength_m", "loss_db", "users"),
    [
        (0.005, 0.015 * STREET[:, 0], 7),
        (0.005, 0.015 * STREET[:, 0], 1),
        (0.125, 2, 7),
        (0.125, 5, 3),
    ],
    ids=["oxygen", "oxygen, one user", "2 dB", "5 dB"],
)
def test_lines_of_sight_below_free_space_still_show_the_wrong_end(
    tmp_path, wavelength_m, loss_db, users
):
    def load(table):
        np.savetxt(
            tmp_path / "munich12.csv",
            table,
            "%g",
            ",",
            header=HEADER,
            comments="",
            encoding="utf-8",
        )
        settings = (DATA / "munich12.toml").read_text("utf-8")
        settings = re.sub(r"wavelength_m = \S+", f"wavelength_m = {wavelength_m}", settings)
        (tmp_path / "site.toml").write_text(f'accept = "degrees"\n{settings}', "utf-8")
        return sx.load_scenario(tmp_path / "site.toml")

    lower_db = 20 * np.log10(0.125 / wavelength_m) + loss_db
    table = changed(in_sight(STREET, height=-3.5), GAIN, lambda gain: gain - lower_db)[-users:]
    assert len(load(table).users) == users
    with pytest.warns(UserWarning, match="reversed, as if taken at the user"):
        load(changed(table, AZIMUTH, lambda azimuth: azimuth + 180))
