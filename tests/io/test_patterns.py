"""Antenna patterns from files, and the slips of any pattern. Any stray warning fails."""

import itertools
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core.io.scenario_file import DATA
from sixdma_core.surfaces.geometry import direction
from tests.support import unit_vectors

pytestmark = pytest.mark.filterwarnings("error")

SPHERE, STANDARD = unit_vectors(np.random.default_rng(0), 2000), sx.ElementPattern()


def cut(width=65, middle=0, least=0, step=1):
    losses = (
        least + 12 * (((a - middle + 180) % 360 - 180) / width) ** 2 for a in range(0, 360, step)
    )
    return "".join(f"{step * i} {min(loss, 30):.2f}\n" for i, loss in enumerate(losses))


def msi(horizontal=None, vertical=None, gain="GAIN 5.85 dBd"):
    cuts = [each or cut() for each in (horizontal, vertical)]
    titled = (
        f"{name} {each.count(chr(10))}\n{each}"
        for name, each in zip(("HORIZONTAL", "VERTICAL"), cuts, strict=True)
    )
    return f"NAME panel 1\nFREQUENCY 2400\n{gain}\nTILT ELECTRICAL\n{''.join(titled)}"


def table(
    header="azimuth_deg,elevation_deg,gain_dbi",
    azimuths=range(-180, 181, 5),
    ups=range(-90, 91, 5),
    zenith=False,
):
    """The standard element, turned 20° toward +y and 10° up."""
    rows = []
    for a, e in itertools.product(azimuths, ups):
        loss = 12 * (((a + 160) % 360 - 180) ** 2 + (e - 10) ** 2) / 65**2
        rows.append(f"{a},{90 - e if zenith else e},{8 - min(loss, 30):.3f}")
    return "\n".join([header, *rows])


@pytest.fixture
def read(tmp_path):
    def read(text, name="panel.msi", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return sx.load_pattern(tmp_path / name)

    return read


def at(pattern, azimuth_deg, elevation_deg):
    return float(pattern.gain_dbi(direction(*np.radians([azimuth_deg, elevation_deg]))))


def test_the_standard_elements_cuts_give_it_back(read):
    """Behind the antenna the rear of the vertical cut joins in, and at the poles it takes over."""
    for chosen, within_db in ((SPHERE[:, 0] > 0, 0.15), (abs(SPHERE[:, 2]) < 0.95, 0.5)):
        found, expected = (each.gain_dbi(SPHERE[chosen]) for each in (read(msi()), STANDARD))
        assert_allclose(found, expected, atol=within_db)


@pytest.mark.parametrize("least", [0, 3], ids=["cut through the peak", "cut along the horizon"])
def test_angles_run_clockwise_and_down_and_a_tilt_counts_once(read, least):
    pattern = read(msi(cut(middle=30, least=least), cut(width=12, middle=6), "GAIN 15 dBi"))
    found = [at(pattern, *angles) for angles in ((-30, -6), (-30, 0), (35, -6), (-30, 6))]
    assert_allclose(found, [15, 12, 3, 3], atol=0.01)


def test_the_back_follows_the_rear_half_of_the_vertical_cut(read):
    around = "".join(f"{a} {10 - 10 * np.cos(np.radians(a)):.2f}\n" for a in range(0, 360, 10))
    down = "".join(f"{a} {({0: 0, 150: 15, 180: 20}).get(a, 40)}\n" for a in range(0, 360, 30))
    pattern = read(msi(around, down, "GAIN 8 dBi"))
    assert_allclose([at(pattern, 180, e) for e in (-30, 0, 30)], [-7, -12, -32], atol=0.01)


SAME = {
    "no unit is dBd": msi(gain="GAIN 5.85"),
    "dBi": msi(gain="GAIN\t  8dBi"),
    "unit on a line of its own": msi(gain="GAIN 8\nGAIN_UNIT dBi"),
    "unit first": msi(gain="Gain (dBi) 8.0"),
    "tabs and CRLF": msi().replace(" ", "\t").replace("\n", "\r\n"),
    "small letters and empty rows": msi().lower().replace("\n", " \n\n"),
    "decimal commas": msi().replace(".", ","),
    "semicolons": msi().replace(".", ",").replace(" ", ";"),
    "commas": msi().replace(" ", ","),
    "minus signs": msi(cut().replace(" ", " −"), cut().replace(" ", " -")),
    "closed circle": msi().replace("VERTICAL", "360 0\nVERTICAL"),
    "from −180": msi("".join(f"{a} {min(12 * (a / 65) ** 2, 30):.2f}\n" for a in range(-180, 180))),
    "keywords last": msi(gain="COMMENT gain 17 dBi, vertical 7°") + "GAIN 8 dBi\nCOMMENT end",
    "no NAME": "742215 vertical\n" + msi().partition("\n")[2],
}


@pytest.mark.parametrize("variant", SAME)
def test_an_msi_file_as_people_save_it(read, variant):
    assert read(SAME[variant], "panel.txt", "utf-16") == read(msi())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (msi(gain=""), "no GAIN line"),
        (msi(gain="GAIN 8 dB"), "line 3: cannot read 'gain 8 db'"),
        (msi(gain="GAIN -8e99 dBi").replace("-", ""), "of at most 60"),
        (msi().partition("VERTICAL")[0], "no VERTICAL line"),
        (
            msi().partition("300 10.22\n")[0] + "VERTICAL 360\n" + cut(),
            "announces 360 rows and has 300",
        ),
        (msi().replace("\n7 0.14", "\n7 n/a", 1), "line 13: cannot read '7 n/a'"),
        (msi().replace("\n7 0.14", "\n7 -4", 1), "probably gains"),
        (2 * msi(), "GAIN appears twice"),
        (msi("".join(cut().splitlines(True)[:90])), "leave out 271° after 89°"),
        ("", "no GAIN line"),
    ],
    ids=lambda each: each[-20:],
)
def test_a_broken_msi_file_is_named(read, text, message):
    with pytest.raises(ValueError, match=f"panel.msi.*{message}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        table(),
        table(azimuths=range(355, -1, -5)),
        table("Phi [deg],Theta [deg],Gain [dBi]", range(0, 361, 5), zenith=True),
        "Measured in May\n\n"
        + table("Azimuth (°),Elevation (°),gain_db").replace(",", ";").replace(".", ","),
    ],
    ids=["clean", "from 0", "solver", "spreadsheet"],
)
def test_a_table_of_gains(read, text):
    pattern = read(text, "panel.csv")
    found = [
        at(pattern, *angles) for angles in ((20, 10), (-45, 10), (20, -55), (-2.5, 12.5), (180, 0))
    ]
    assert_allclose(found, [8, -4, -4, 8 - 12 * (22.5**2 + 2.5**2) / 65**2, -22], atol=0.04)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(azimuths=range(-90, 91, 5)), "leave out 180° after 90°"),
        (table(ups=range(0, 91, 5)), "elevations leave out -90° to 0°"),
        (table(ups=[-90, *range(0, 91, 5)]), "elevations leave out -90° to 0°"),
        (table().replace("\n20,10,8.000", ""), "no gain for azimuth 20° and elevation 10°"),
        (table() + "\n20,10,3", "line 2703: this direction has another gain"),
        (table().replace("20,10,8.000", "20,10,"), r"line \d+, column 3.*missing"),
        (table("az,elev,directivity"), "no gain column"),
        ("azimuth_deg,elevation_deg,gain_dbi", "no rows"),
    ],
    ids=lambda each: each[-20:],
)
def test_a_broken_table_is_named(read, text, message):
    with pytest.raises(ValueError, match=f"panel.csv.*{message}"):
        read(text, "panel.csv")


def test_a_null_may_be_minus_infinity(read):
    assert at(
        read(
            table().replace("\n180,0,-22.000", "").replace("-180,0,-22.000", "-180,0,-inf"), "p.csv"
        ),
        180,
        0,
    ) == pytest.approx(-200)


def scenario_with(folder, line, top=""):
    (folder / "site.toml").write_text(
        f"{top}\n{(DATA / 'paper.toml').read_text('utf-8')}".replace(
            "[station]", f"[station]\n{line}"
        ),
        "utf-8",
    )
    return sx.load_scenario(folder / "site.toml")


def test_a_scenario_names_the_file_and_saves_the_pattern(read, tmp_path, paper):
    pattern = read(msi())
    site = scenario_with(tmp_path, 'pattern = "panel.msi"')
    sx.save_scenario(site, tmp_path / "site.json")
    (tmp_path / "panel.msi").unlink()
    again = pickle.loads(pickle.dumps(sx.load_scenario(tmp_path / "site.json")))
    assert (
        again.station
        == site.station
        == paper.with_station(pattern=pattern).station
        != paper.station
    )
    rates = [sx.ergodic_rates(each, sx.optimize(each).design, 500) for each in (again, paper)]
    assert_allclose(*map(sx.geometric_mean, rates), rtol=0.02)
    with pytest.raises(ValueError, match=r"panel\.msi: cannot be read"):
        scenario_with(tmp_path, 'pattern = "panel.msi"')


def lobe_dbi(ahead):
    return 10 * np.log10(5.9 * np.maximum(ahead, 0) ** 2 + 0.015)


def own(gain):
    return type("Own", (sx.ElementPattern,), {"gain_dbi": lambda _, toward: gain(*toward.T)})()


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        (own(lambda x, y, z: lobe_dbi(z)), r"faces the wrong way.*along \+z"),
        (own(lambda x, y, z: lobe_dbi(-x)), "faces the wrong way.*along −x"),
        (
            own(lambda x, y, z: lobe_dbi(0.423 * x - 0.906 * y)),
            "at azimuth -6[456]° and elevation -?[01]°",
        ),
        (own(lambda x, y, z: lobe_dbi(x) + 17.8), r"\+17\.8 dBi on average.*dBV"),
        (own(lambda x, y, z: 2 * lobe_dbi(1) - lobe_dbi(x)), "losses were probably added"),
        (own(lambda x, y, z: 10 ** (lobe_dbi(x) / 10)), "linear gains"),
        (sx.ElementPattern(17, 65), "whole panel's data sheet"),
        (sx.ElementPattern(8, floor_db=0), r"\+8\.0 dBi on average"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_slip_is_named_once(paper, pattern, message):
    with pytest.warns(UserWarning, match=message):
        replace(paper.station, pattern=pattern)
    with pytest.warns(UserWarning, match=message) as seen:
        site = paper.with_station(pattern=pattern)
    assert len(seen) == 1
    assert site.with_split_surfaces().station.pattern is pattern


@pytest.mark.parametrize(
    "pattern",
    [
        own(lambda x, y, z: lobe_dbi(x)),
        own(lambda x, y, z: 0 * x),
        own(lambda x, y, z: 10 * np.log10(1.5 * (1 - z * z))),
        own(lambda x, y, z: lobe_dbi(0.82 * x - 0.57 * z)),
        sx.ElementPattern(beamwidth_deg=120),
        sx.ElementPattern(30, 5, 50),
    ],
    ids=["cosine", "isotropic", "dipole", "tilted", "widened", "dish"],
)
def test_a_possible_antenna_is_quiet(paper, pattern):
    assert paper.with_station(pattern=pattern).station.pattern is pattern


def test_a_files_slip_is_named_and_can_be_accepted(read, tmp_path):
    with pytest.warns(UserWarning, match=r"panel\.msi faces the wrong way.*along −y"):
        read(msi(cut(middle=90)))
    with pytest.warns(UserWarning, match=r'panel\.msi faces.*accept = \["pattern"\]'):
        scenario_with(tmp_path, 'pattern = "panel.msi"')
    site = scenario_with(tmp_path, 'pattern = "panel.msi"', 'accept = ["pattern"]')
    assert at(site.station.pattern, -90, 0) == pytest.approx(8)
