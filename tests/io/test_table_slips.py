"""Edits of the bundled Munich table, read through a scenario file. Any stray warning fails."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

import sixdma_core as sx
from sixdma_core.io.scenario_file import BUNDLED, DATA

pytestmark = pytest.mark.filterwarnings("error")

HEADER, *LINES = (DATA / "munich12.csv").read_text("utf-8").split()
ROWS = [(user, *map(float, rest)) for user, *rest in (line.split(",") for line in LINES)]
RADIANS = [(u, np.radians(a), np.radians(e), g) for u, a, e, g in ROWS]
TWO_STATIONS = [(1, *row) for row in ROWS] + [(2, u, a / 2, e, g) for u, a, e, g in ROWS]


def assert_same_paths(site, other):
    assert_allclose(site.paths.directions, other.paths.directions, atol=1e-12)
    assert_allclose(site.paths.snrs, other.paths.snrs)


@pytest.mark.parametrize("name", BUNDLED)
def test_our_own_sites_are_quiet(name):
    assert sx.load_scenario(name).users


@pytest.mark.parametrize(
    ("header", "rows", "kind", "message"),
    [
        (HEADER, RADIANS, "degrees", "like radians"),
        (HEADER, RADIANS[:1], "degrees", "like radians"),
        (HEADER, [(u, np.radians(a), e, g) for u, a, e, g in ROWS], "degrees", "no azimuth"),
        (HEADER, [(u, a, np.radians(e), g) for u, a, e, g in ROWS], "degrees", "no elevation"),
        (HEADER.replace("elevation", "zenith"), [("a", 80, 1.7, -90)], "degrees", "no zenith"),
        *[
            (f"{title},{HEADER}", TWO_STATIONS, "merged", "values '1', '2'.*select")
            for title in ("tx", "BS id", "base_station", "rx_idx", "snapshot", "Frequency (GHz)")
        ],
        (f"bs,{HEADER}", [(int(row[0]) % 2, *row) for row in ROWS], "merged", "'bs'"),
        (HEADER, ROWS + ROWS, "repeats", "and 7 more appears twice"),
        (HEADER, ROWS + 2 * ROWS[8:16], "repeats", "line 10.*user '2' appears twice"),
        (HEADER, [*ROWS, ("blocked", 0, 0, -250)], "weak-users", "user 'blocked'.*-250 dB"),
        (HEADER, [ROWS[0], *((n, 0, 0, -200) for n in "abc")], "weak-users", "'a', 'b', 'c'"),
        (HEADER, [*ROWS, ("1", 9, 9, 0)], "high-gains", "very high"),
        (HEADER, [*ROWS, ("1.0", 9, 9, -90)], "names", "two users"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_opens_as_written_and_warns_until_it_is_accepted(load, header, rows, kind, message):
    with pytest.warns(UserWarning, match=f'munich12.csv.*{message}.*accept = ."{kind}"'):
        assert len(load(header, rows).paths.snrs) == len(rows)
    assert len(load(header, rows, f'accept = ["{kind}"]').paths.snrs) == len(rows)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (HEADER, ROWS + ROWS[:7] + ROWS[-1:]),
        (HEADER, [("a", 0, 0, -90), ("b", 5, -1, -90)]),
        (HEADER, [("a", 40.2, -0.7, -90), ("b", 5.1, -1.1, -90)]),
        (HEADER, [*ROWS, ("1", 0, 0, -250), ("1", 0, 0, -250), ("far", 9, 9, -135)]),
        (HEADER, [(u, a, e, g - 70) for u, a, e, g in ROWS]),
        (f"tx,{HEADER}", [(1, *row) for row in ROWS]),
        (f"rx,{HEADER}", [(row[0], *row) for row in ROWS]),
        (f"snapshot,{HEADER}", [(row[0], *row) for row in ROWS]),
        (f"time,{HEADER}", [(k, *row) for k, row in enumerate(ROWS)]),
    ],
)
def test_what_real_tables_hold_stays_quiet(load, header, rows):
    assert len(load(header, rows).paths.snrs) == len(rows)


@pytest.mark.parametrize("select", ["{ tx_id = 1 }", '{ "TX ID" = "1" }', "{ txid = 1.0 }"])
def test_select_keeps_one_station(load, munich, select):
    assert_same_paths(load(f"Tx ID,{HEADER}", TWO_STATIONS, f"select = {select}"), munich)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("select = { tx = 3 }", "site.toml, line 1.*leaves no row; use one of '1', '2'"),
        ("select = { bs = 1 }", "'bs', which is not among 'tx'"),
        ("select = 1", "as in select = "),
        ("select = { tx = [1, 2] }", "one value"),
        ('accept = ["merge"]', "did you mean 'merged'"),
        ("accept = true", "list of any of degrees"),
        ("active_users = 13\nselect = { tx = 1 }", "active_users is 13, but there are 12"),
        ("active_users = 2.5\nselect = { tx = 1 }", "whole number"),
    ],
)
def test_wrong_keys_get_the_cure(load, keys, message):
    with pytest.raises(ValueError, match=message):
        load(f"tx,{HEADER}", TWO_STATIONS, keys)


@pytest.mark.parametrize(
    ("header", "units", "rows"),
    [
        (HEADER, ("", "deg", "deg", "dB"), ROWS),
        (HEADER, ("-", "[°]", "(degrees)", "-"), ROWS),
        ("user,azimuth,elevation,gain", ("id", "rad", "in radians", "dB"), RADIANS),
    ],
)
def test_a_row_of_units_is_read(load, munich, header, units, rows):
    assert_same_paths(load(header, [units, *rows[:9], header.split(","), units, *rows[9:]]), munich)


@pytest.mark.parametrize(
    ("header", "first", "message"),
    [
        (HEADER, ("", "rad", "deg", "dB"), "line 2, column 2.*says 'rad', not deg"),
        (HEADER, ("", "deg", "deg", "dBm"), "column 4.*less the power sent"),
        (HEADER.replace("gain_db", "power_dbm"), ROWS[0], "less the power sent"),
        (HEADER.replace("_deg", "_rad"), ("a", 1, 20, -90), "end the title in _deg"),
    ],
)
def test_wrong_units_are_named(load, header, first, message):
    with pytest.raises(ValueError, match=message):
        load(header, [first, *ROWS])


def test_optional_columns_may_stand_on_any_of_a_users_rows(load):
    rows = [("a", 9, 9, -90, "", "", ""), ("a", 8, 8, -91, "Café", "−3.5", "4 m")]
    rows += [("b", 7, 7, -112, "park", 0, 1e3), ("b", 6, 6, -113, "park", 0.0, "1e3")]
    site = load(
        f"{HEADER},Group,X (m),y_m", [*rows, ("c", 5, 5, -94, "", "", "")], "active_users=2"
    )
    assert [user.group for user in site.users] == ["Café", "park", None]
    assert_equal([user.position_m for user in site.users], [[-3.5, 4], [0, 1000], None])
    assert (site.active_users, site.with_group("park").users[0].name) == (2, "b")


@pytest.mark.parametrize(
    ("notes", "message", "left"),
    [
        (("q", 1, 2), "line 3, column 5.*two values of group", (None, [1, 2])),
        (("p", "east", 2), "line 3, column 6.*'east' is not a number", ("p", None)),
    ],
)
def test_an_optional_column_that_makes_no_sense_is_dropped(load, notes, message, left):
    rows = [("a", 9, 9, -90, "p", 1, 2), ("a", 8, 8, -91, *notes)]
    with pytest.warns(UserWarning, match=message):
        [user] = load(f"{HEADER},group,x_m,y_m", rows).users
    assert_equal((user.group, user.position_m), left)


def test_a_crowd_of_20_000_loads_and_needs_active_users(load):
    rows = [(k, k % 360, -9.5, -130, k % 4, k, 0) for k in range(20_000)]
    crowd = load(f"{HEADER},group,x_m,y_m", rows, "active_users = 12")
    assert (len(crowd.users), crowd.senders, crowd.users[-1].position_m[0]) == (20_000, 12, 19_999)
    with pytest.raises(ValueError, match="set active_users"):
        load(f"{HEADER},group,x_m,y_m", rows[:2_001])


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("polarisation", "VH"),
        ("Pol.", (1, 2)),
        ("rx_polarization", (0, 1)),
        ("pol_rx", (0, 1)),
        ("slant_deg", (45, -45)),
        ("component", ("theta", "phi")),
        ("port", ("VV", "VH")),
    ],
)
def test_two_polarisations_of_a_path_are_not_summed_unawares(load, munich, title, values):
    rows = [(u, a, e, g - 8 * k, value) for u, a, e, g in ROWS for k, value in enumerate(values)]
    with pytest.warns(UserWarning, match="column 5.*merged.*select.*co-polarised"):
        load(f"{HEADER},{title}", rows)
    select = f'select = {{ "{title}" = "{values[0]}" }}'
    assert_same_paths(load(f"{HEADER},{title}", rows, select), munich)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Total", 9, 9, -600), "column 4.*SNR of -500 dB.*sums up the others"),
        (("Total", 9, 9, -10_400), "column 4.*outside.*sums up the others"),
        (("Sum", "", "", -600), "column 2.*missing.*sums up the others"),
        (("blocked", 0, 0, -999), "column 4.*'blocked'.*-999 dB.*leave out"),
    ],
)
def test_a_refused_row_is_blamed_on_its_line(load, row, message):
    with pytest.raises(ValueError, match=f"^[^,]*munich12.csv, line {len(ROWS) + 2}, {message}"):
        load(HEADER, [*ROWS, row], 'accept = "names"')


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("blocked", 0, 0, -250), "column 4.*ruin"),
        (("1.0", 9, 9, -90), "column 1.*two users"),
        (("#1", 9, 9, -90), "column 1.*comments"),
        (("NaN", 9, 9, -90), "column 1.*missing name"),
        (("Subtotal", 9, 9, -90), "column 1.*sums up"),
    ],
)
def test_a_doubtful_row_is_named_by_its_line(load, row, message):
    with pytest.warns(UserWarning, match=f"munich12.csv, line 10, {message}"):
        load(HEADER, [*ROWS[:8], row, *ROWS[8:]])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("power_dbm = 10", "power_dbm = 1000", "line 3, column 1: transmit_power_dbm = 1000"),
        ("-90", "-900", "line 4, column 1: noise_power_dbm = -900"),
        ("\nwavelength_m", 'encoding = "kyrillic"\nwavelength_m', "line 1.*unknown encoding"),
    ],
)
def test_the_scenario_file_is_blamed_for_its_own_faults(load, tmp_path, old, new, message):
    load(HEADER, ROWS)
    file = tmp_path / "site.toml"
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(ValueError, match=f"site.toml, {message}"):
        sx.load_scenario(file)


@pytest.mark.parametrize(("name", "message"), [("Café", "not valid utf-8"), ("a\0", "not a text")])
def test_a_wrong_byte_is_named_by_its_line(load, name, message):
    with pytest.raises(ValueError, match=f"munich12.csv, line 4: is {message}"):
        load(HEADER, [*ROWS[:2], (name, 9, 9, -90)], 'encoding = "utf-8"', "cp1252")


def test_elevations_up_to_360_lie_below_the_horizon(load):
    rows = [("a", 40, 2.5, -92), ("a", 200, 355, -101), ("b", 130, 270, -95)]
    site = load("user,azimuth_deg,elevation_deg,gain_db", rows)
    assert np.degrees(np.arcsin(site.paths.directions[:, 2])) == pytest.approx([2.5, -5, -90])
    with pytest.raises(ValueError, match=r"zenith 355 .* name it elevation_deg"):
        load("user,azimuth_deg,zenith_deg,gain_db", rows)


@pytest.mark.parametrize("title", ["elevation_deg", "zenith_deg"])
@pytest.mark.parametrize("angle", [-100, 200, 400])
def test_an_angle_that_neither_column_holds_suggests_neither(load, title, angle):
    with pytest.raises(ValueError, match=f"{angle} is outside .*; check its unit"):
        load(f"user,azimuth_deg,{title},gain_db", [("a", 40, angle, -92)])
