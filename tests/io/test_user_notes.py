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


def test_a_no_break_space_is_a_space(load):
    rows = [(*A, "Hall A"), ("a", 9, 9, -130, "Hall\xa0A"), (*B, "Hall\xa0A")]
    assert len(load(f"{HEADER},group", rows).with_group("Hall A").users) == 2


def test_select_does_not_lose_rows_unawares(load):
    with pytest.warns(UserWarning, match="line 3, column 5.*leaves out 'pier'"):
        load(f"{HEADER},group", [(*A, "Pier"), (*B, "pier")], 'select = { group = "Pier" }')
    with pytest.raises(ValueError, match=r"line 3, column 5.*fill it in"):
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
    ],
)
def test_places_are_converted_to_metres(load, titles, units, cells):
    first = [("", "deg", "deg", "dB", units)] if units else []
    [user] = load(f"{HEADER},{titles}", [*first, (*A, *cells)]).users
    assert_allclose(user.position_m, [304.8, 609.6])


@pytest.mark.parametrize("unit", ["km", "ft", "deg", "furlongs"])
def test_a_row_of_units_may_not_contradict_a_title(load, unit):
    with pytest.raises(ValueError, match=f"line 2, column 6.*says '{unit}', not m"):
        load(f"{HEADER},x_m,y_m", [("", "", "", "", "m", unit), (*A, 3, 4)])


@pytest.mark.parametrize(
    "blank", ["NaN", "nan", "NA", "#N/A", "n/a", "<NA>", "null", "NULL", "None", "\\N", "-", "–"]
)
def test_words_for_a_blank_count_as_empty(load, blank):
    blanks = [blank] * 3
    site = load(
        f"{HEADER},group,x_m,y_m", [(*A, "p", 30, 40), ("a", 9, 9, -130, *blanks), (*B, *blanks)]
    )
    assert_equal([(u.group, u.position_m) for u in site.users], [("p", [30, 40]), (None, None)])


@pytest.mark.parametrize(
    ("titles", "rows", "message"),
    [
        ("x_deg,y_deg", [(*A, 11.5, 48.1)], "line 1.*places in deg are not read"),
        ("x,y", [(",,,", "°", "°"), (*A, 11.5, 48.1)], "line 1.*places in ° are not read"),
        ("x_m,y_m,X (m)", [(*A, 3, 4, 5)], "line 1, column 7.*repeats column 5"),
        ("x_m", [(*A, 3)], "line 2, column 5.*no y_m"),
        ("x_m,y_m", [(*A, "", ""), (*B, "", 4)], "line 3, column 6.*'b' has no x_m"),
        ("x_m,y_m", [(*A, "0.3 km", 4)], "line 2, column 5.*not a number of m"),
        ("x_m,y_m", [(*A, "1e99", 4)], "line 2, column 5.*too far"),
        ("x_m,y_m", [(*A, '"1,250"', 4)], "line 2, column 5.*decimals or thousands"),
    ],
)
def test_a_place_that_cannot_be_read_is_reported_until_accepted(load, titles, rows, message):
    with pytest.warns(UserWarning, match=f"{message}.*columns"):
        warned = load(f"{HEADER},{titles}", rows)
    for site in (warned, load(f"{HEADER},{titles}", rows, 'accept = ["columns"]')):
        assert all(user.position_m is None for user in site.users)


@pytest.mark.parametrize(
    ("other", "metres"), [(("b", 80.5, -9, -121, 3, 4), 1250), ((*B, 3, '"0,750"'), 1.25)]
)
def test_any_row_may_show_the_decimal_mark(load, other, metres):
    site = load(f"{HEADER},x_m,y_m", [(*A, '"1,250"', 4), other])
    assert site.users[0].position_m[0] == metres


def test_other_columns_that_start_with_x_or_y_are_passed_over(load):
    [user] = load(f"{HEADER},x,y,xpr_db,year", [(*A, 1, 2, 3, 4)]).users
    assert user.position_m is None
