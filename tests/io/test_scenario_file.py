import shutil

import pytest
from numpy.testing import assert_array_equal

import sixdma_core as sx
from sixdma_core.io.scenario_file import DATA

PAPER = (DATA / "paper.toml").read_text("utf-8")


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "site.toml").write_bytes(text.encode(encoding))
    return sx.load_scenario(tmp_path / "site.toml")


def test_bundled_sites():
    sizes = [len(sx.load_scenario(name).users) for name in ("paper", "munich12", "etoile16")]
    assert sizes == [5, 12, 16]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_from_a_windows_editor(tmp_path, paper, encoding):
    scenario = load(
        tmp_path, "# Café\r\n" + PAPER.replace("\n", "\r\n").replace("-", "–"), encoding
    )
    assert_array_equal(scenario.paths.snrs, paper.paths.snrs)
    assert scenario.station == paper.station


def test_the_table_is_found_beside_the_scenario(tmp_path, munich):
    (tmp_path / "in").mkdir()
    shutil.copy(DATA / "munich12.csv", tmp_path / "in" / "a–b.csv")
    text = (DATA / "munich12.toml").read_text("utf-8").replace('"munich12.csv"', "'in\\a–b.csv'")
    assert_array_equal(load(tmp_path, text).paths.snrs, munich.paths.snrs)


def test_optional_keys(tmp_path):
    more = "clearance_m = 0.01\n[station.pattern]\nbeamwidth_deg = 40\n[geometry]"
    text = PAPER.replace("[geometry]", more).replace("= 20", "= [1, 2, 3, 4, 5]")
    scenario = load(tmp_path, text.replace("false", "true"))
    assert (scenario.station.least_gap, scenario.station.pattern.beamwidth_deg) == (0.01, 40)
    assert [(u.transmit_power_dbm, len(u.gains)) for u in scenario.users] == [
        (k, 4) for k in range(1, 6)
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("surfaces", "surfases", "line 6, column 1: unknown station key.*did you mean 'surfaces'"),
        ("wavelength_m", "wavelength", "line 1.*did you mean 'wavelength_m'"),
        ("[geometry]", "[geometri]", "line 11.*did you mean 'geometry'"),
        ("0.125", "0,125", "line 1, column 17.*decimals with a point"),
        ("0.125", "nan", "line 1.*wavelength_m must be a finite"),
        ("0.125", "-1", "line 1.*must be positive"),
        ("surfaces = 8", "surfaces = true", "line 6.*whole number"),
        ("surfaces = 8", "", "station lacks surfaces"),
        ("surfaces = 8", "surfaces = 8\npaths = 'a.csv'", "line 7.*move it above"),
        ("[station]", "paths = 'a.csv'\n[station]", "exactly one of"),
        ("[station]", "format_version = 99\nnovelty = 1\n[station]", "newer than this release"),
    ],
)
def test_broken_scenarios_name_the_place_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(ValueError, match=f"site.toml.*{message}"):
        load(tmp_path, PAPER.replace(old, new))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("munich", "bundled sites are"),
        ("none.toml", "cannot be read"),
        ("a.csv", "is a path table"),
    ],
)
def test_other_things_than_scenarios(name, message):
    with pytest.raises(ValueError, match=message):
        sx.load_scenario(name)


@pytest.mark.parametrize("site", ["paper", "munich12"])
@pytest.mark.parametrize(
    ("polarisation", "slants", "read"),
    [("vertical", "45", (45,)), ("mixed", "[45, −45, -45, 45.5]", (45, -45, -45, 45.5))],
)
def test_polarisation_and_slants_are_read(tmp_path, site, polarisation, slants, read):
    shutil.copy(DATA / "munich12.csv", tmp_path)
    text = (DATA / f"{site}.toml").read_text("utf-8")
    more = f'polarisation = "{polarisation}"\n[station]\nslants_deg = {slants}'
    scenario = load(tmp_path, text.replace("[station]", more))
    assert (scenario.polarisation, scenario.station.slants_deg) == (polarisation, read)
    plain = load(tmp_path, text)
    assert (plain.polarisation, plain.station.slants_deg) == (None, (0,))


@pytest.mark.parametrize(
    ("before", "slip", "message"),
    [
        ("surfaces", 'polarisation = "mixed"', "move it above the first"),
        ("users_m", 'polarisation = "mixed"', r"under \[geometry\]; move it above the first"),
        ("surfaces", 'polarization = "mixed"', "move it above.*spell it polarisation"),
        ("[geometry]", '[station.pattern]\npolarisation = "mixed"', "move it above the first"),
        ("[station]", 'polarization = "mixed"', "did you mean 'polarisation'"),
        ("[station]", 'polarisation = "none"', "delete the line for none"),
        ("[station]", 'polarisation = ""', "delete the line for none"),
        ("[station]", 'polarisation = "V"', 'write "vertical" or "mixed"'),
        ("[station]", "polarisation = true", 'write "vertical" or "mixed"'),
        ("[station]", "polarisation = [45, -45]", "own angles are slants_deg"),
        ("[station]", "polarisation = vertical", "put text in quotes"),
        ("[station]", "slants_deg = 45", r"at the top; move it under \[station\]"),
        ("users_m", "slants_deg = 45", r"under \[geometry\]; move it under \[station\]"),
        ("[geometry]", "[station.pattern]\nslants_deg = 45", r"move it under \[station\]"),
        ("surfaces", "slant_deg = 45", "did you mean 'slants_deg'"),
        ("surfaces", "slants_deg = [45, -45]", "2 values for the 4 antennas"),
        ("surfaces", "slants_deg = []", "0 values for the 4 antennas"),
        ("surfaces", 'slants_deg = "45°"', "must be a finite number"),
        ("surfaces", "slants_deg = [[45, -45], [-45, 45]]", "must be a finite number"),
        ("surfaces", "slants_deg = 45, -45, -45, 45", "put a list in brackets"),
        ("surfaces", "slants_deg = 4500", "give degrees"),
    ],
)
def test_slips_in_polarisation_are_named_at_their_line(tmp_path, before, slip, message):
    text = PAPER.replace(before, f"{slip}\n{before}")
    line = text.split("\n").index(slip.split("\n")[-1]) + 1
    with pytest.raises(ValueError, match=f"site.toml, line {line},.*{message}"):
        load(tmp_path, text)
