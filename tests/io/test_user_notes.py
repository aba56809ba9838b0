"""The optional columns get the care that the required ones do. Any stray warning fails."""

import pytest
from numpy.testing import assert_allclose, assert_equal

pytestmark = pytest.mark.filterwarnings("error")

HEADER = "user,azimuth_deg,elevation_deg,gain_db"
A, B = ("a", 50, -9, -120), ("b", 80, -9, -121)


def test_a_group_in_another_code_page_is_reported_and_can_be_given(load):
    table = f"{HEADER},group", [(*A, "gate"), (*B, "东门")]
    with pytest.warns(UserWarning, match="line 3, column 5.*Windows-1252"):
        load(*table, encoding="gbk")
    assert load(*table, 'encoding = "gbk"', "gbk").users[1].group == "东门"


@pytest.mark.parametrize("groups", [("Pier", "pier"), ("1", "1.0"), ("Hall A", "HallA")])
def test_a_group_in_two_spellings_is_reported(load, groups):
    table = f"{HEADER},Group name", [(*A, groups[0]), (*B, groups[1])]
    with pytest.warns(UserWarning, match="line 3, column 5.*two groups"):
        load(*table)
    assert tuple(user.group for user in load(*table, 'accept = "names"').users) == groups


def test_a_no_break_space_stays_in_a_name(load):
    rows = [("UE\xa01", *A[1:], "Hall\xa0A"), ("UE 1", *B[1:], "gate")]
    with pytest.warns(UserWarning, match="two users"):
        site = load(f"{HEADER},group", rows)
    assert [(u.name, u.group) for u in site.users] == [("UE\xa01", "Hall\xa0A"), ("UE 1", "gate")]


@pytest.mark.parametrize("group", ["NA", "None", "nil", "null", "missing", "N/A", "-", "?"])
def test_a_group_that_looks_like_a_blank_is_kept(load, group):
    table = f"{HEADER},group", [(*A, group), (*B, "EU")]
    with pytest.warns(UserWarning, match="line 2, column 5.*read as a group.*names"):
        assert [user.group for user in load(*table).users] == [group, "EU"]
    for kept in (group, "EU"):
        [user] = load(*table, f'accept = "names"\nselect = {{ group = "{kept}" }}').users
        assert user.group == kept


@pytest.mark.parametrize(
    ("titles", "cells"),
    [("group,group", "p,p"), ("group_name,group_id", "p,1"), ("group,group_name", "p,q")],
)
def test_the_plainest_title_gives_the_group(load, titles, cells):
    assert load(f"{HEADER},{titles}", [(*A, cells)]).users[0].group == "p"


def test_the_last_of_two_columns_that_differ_is_read(load):
    with pytest.warns(UserWarning, match="line 1, column 7.*repeats column 5.*columns"):
        [user] = load(f"{HEADER},x_m,y_m,X (m)", [(*A, 3, 4, 5)]).users
    assert_equal(user.position_m, [5, 4])


def test_select_does_not_lose_rows_unawares(load):
    with pytest.warns(UserWarning, match="line 3, column 5.*leaves out 'pier'"):
        load(f"{HEADER},group", [(*A, "Pier"), (*B, "pier")], 'select = { group = "Pier" }')
    with pytest.warns(UserWarning, match=r"line 3, column 5.*fill it in"):
        load(f"{HEADER},group", [(*A, "Pier"), (*A, "NaN")], 'select = { group = "Pier" }')


@pytest.mark.parametrize(
    ("titles", "units", "cells"),
    [
        ("x_km,Y (km)", None, (0.3048, "0.6096 km")),
        ("x_ft,y in feet", None, (1000, 2000)),
        ("x_cm,y [mm]", None, (30480, 609600)),
        ("x,y", "km,[ft]", (0.3048, 2000)),
        ("x,y", "m,metres", ("304.8 metres", "６０９．６")),
        ("x_m,y_m", "NaN,-", (304.8, 609.6)),
        ("x_m,y_m,x_ft,y_ft", None, (304.8, 609.6, 1, 2)),
        ("x_m,y_m,x,y", "m,m,m,m", (304.8, 609.6, 1, 2)),
        ("x_m,y_m,X (m),Y (m)", None, (304.8, 609.6, "304.80", 609.6)),
        ("x_km,y_km", "m/1000,m/1000", (0.3048, 0.6096)),
        *[
            ("x_m,y_m", remarks, (304.8, 609.6))
            for remarks in ("mètres,metros", "м,米", "m east,m (local)", "east,north", "x,float")
        ],
    ],
)
def test_places_are_converted_to_metres(load, titles, units, cells):
    first = [("", "deg", "deg", "dB", units)] if units else []
    [user] = load(f"{HEADER},{titles}", [*first, (*A, *cells)]).users
    assert_allclose(user.position_m, [304.8, 609.6])


@pytest.mark.parametrize(("unit", "place"), [("km", [3, 4000]), ("deg", None)])
def test_a_row_of_units_that_contradicts_a_title_is_believed(load, unit, place):
    with pytest.warns(UserWarning, match="columns") as seen:
        [user] = load(f"{HEADER},x_m,y_m", [(",,,", "m", unit), ("a", 50, -9, -140, 3, 4)]).users
    assert f"line 2, column 6 ('y_m'): the row of units says '{unit}'" in str(seen[0].message)
    assert_equal(user.position_m, place)


@pytest.mark.parametrize(
    "blank", ["NaN", "nan", "NA", "#N/A", "n/a", "<NA>", "null", "NULL", "None", "\\N", "-", "–"]
)
def test_words_for_a_blank_count_as_no_place(load, blank):
    rows = [(*A, 30, 40), ("a", 9, 9, -130, blank, blank), (*B, blank, blank)]
    assert_equal([u.position_m for u in load(f"{HEADER},x_m,y_m", rows).users], [[30, 40], None])


@pytest.mark.parametrize(
    ("titles", "rows", "message"),
    [
        ("x_deg,y_deg", [(*A, 11.5, 48.1)], "line 1.*places in deg are not read"),
        ("x,y", [(",,,", "°", "°"), (*A, 11.5, 48.1)], "line 1.*places in ° are not read"),
        ("x_m", [(*A, 3)], "line 2, column 5.*no y_m"),
        ("x_m,y_m", [(*A, "", ""), (*B, "", 4)], "line 3, column 6.*'b' has no x_m"),
        ("x_m,y_m", [(*A, "0.3 km", 4)], "line 2, column 5.*not a number of m"),
    ],
)
def test_a_place_that_cannot_be_read_is_reported_until_accepted(load, titles, rows, message):
    with pytest.warns(UserWarning, match=f"{message}.*columns"):
        warned = load(f"{HEADER},{titles}", rows)
    for site in (warned, load(f"{HEADER},{titles}", rows, 'accept = ["columns"]')):
        assert all(user.position_m is None for user in site.users)


def semicolons(load, *rows):
    return load(f"{HEADER},x_m,y_m".replace(",", ";"), [[row] for row in rows]).users[0].position_m


@pytest.mark.parametrize(
    ("rows", "x_m"),
    [
        (["a;50.5;-9;-120;1,250;4"], 1250),
        (["a;50,5;-9;-120;1.250;4"], 1250),
        (["a;50;-9;-120;1.250,5;4"], 1250.5),
        (["a;50;-9;-120;1.250;4"], 1.25),
        (["a;50;-9;-120;1,250;0,750"], 1.25),
        (["a;50;-9;-120;1,250;4", "a;9,5;-9;-130;1,250;4"], 1.25),
    ],
)
def test_a_mark_stands_for_thousands_only_if_its_row_says_so(load, rows, x_m):
    assert_equal(semicolons(load, *rows), [x_m, 4 if rows[0].endswith(";4") else 0.75])


@pytest.mark.parametrize(
    "rows", [["a;50;-9;-120;12,345;4"], ["a;50;-9;-120;12.345;4", "b;80,5;-9;-121;3;4"]]
)
def test_a_decimal_mark_that_stands_alone_is_reported(load, rows):
    with pytest.warns(UserWarning, match="line 2, column 5.*thousands.*columns"):
        assert_equal(semicolons(load, *rows), [12.345, 4])


def test_other_columns_that_start_with_x_or_y_are_passed_over(load):
    [user] = load(f"{HEADER},x,y,xpr_db,year", [(*A, 1, 2, 3, 4)]).users
    assert user.position_m is None


@pytest.mark.parametrize("odd", ["old\xa0town", "old\u202ftown", "old  town", "old \u200btown"])
def test_a_groups_kind_of_space_does_not_matter(load, odd):
    groups = [("a", odd), ("a", "old town"), ("b", odd), ("c", "new\xa0town")]
    rows = [(user, 20 * k, -8, -90, group) for k, (user, group) in enumerate(groups)]
    site = load("user,azimuth_deg,elevation_deg,gain_db,group", rows)
    assert [user.group for user in site.users] == ["old town", "old town", "new\xa0town"]
    assert [user.name for user in site.with_group("new town").users] == ["c"]


def test_two_groups_for_one_user_are_both_shown(load):
    rows = [("a", 20, -8, -90, "old\xa0town"), ("a", 40, -8, -90, "port")]
    with pytest.warns(UserWarning, match=r"two values of group, 'old\\xa0town' and 'port'"):
        load("user,azimuth_deg,elevation_deg,gain_db,group", rows)
