import json
import os
import sys
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal, assert_equal

import sixdma_core as sx
from sixdma_core.io.scenario_file import DATA
from tests.support import random_design, random_scenario, station

FIXTURES = Path(__file__).parent.parent / "fixtures"
DESIGN = random_design(np.random.default_rng(0), station())


def test_a_design_loads_back_exactly(tmp_path):
    sx.save_design(DESIGN, tmp_path / "d.json")
    assert_equal(asdict(sx.load_design(tmp_path / "d.json")), asdict(DESIGN))


@pytest.mark.parametrize("clearance", [None, 0.001])
def test_a_scenario_loads_back_exactly(tmp_path, clearance):
    scenario = random_scenario(np.random.default_rng(0), users=4)
    scenario = scenario.with_station(clearance_m=clearance, pattern=sx.ElementPattern(floor_db=20))
    sx.save_scenario(scenario, tmp_path / "s.json")
    assert_equal(asdict(sx.load_scenario(tmp_path / "s.json")), asdict(scenario))


def test_files_of_format_1_still_open():
    """These two files stand for what users have saved. Never rewrite them."""
    design = sx.load_design(FIXTURES / "design-format-1.json")
    assert_array_equal([design.positions[0], design.normals[0]], [[0.1, 0.2, 0.3], [0, 1, 0]])
    scenario = sx.load_scenario(FIXTURES / "scenario-format-1.json")
    assert (scenario.users[0].name, scenario.station.antennas) == ("Café", (1, 2))
    assert scenario.paths.snrs == pytest.approx([10, 1])


def test_files_of_format_2_still_open():
    """This file stands for the crowds that users have saved. Never rewrite it."""
    crowd = sx.load_scenario(FIXTURES / "scenario-format-2.json")
    assert (crowd.active_users, [user.group for user in crowd.users]) == (2, ["Café", None, "7"])
    assert_equal([user.position_m for user in crowd.users], [[30, -4.5], [0, 12], None])
    assert crowd.paths.snrs == pytest.approx([10, 1, 100, 10])


@pytest.mark.parametrize(
    ("active", "notes", "version"),
    [(None, {}, 1), (2, {}, 2), (None, {"group": "a"}, 2), (None, {"position_m": [0, 0.1]}, 2)],
)
def test_format_2_is_written_only_where_it_is_needed(tmp_path, active, notes, version):
    site = random_scenario(np.random.default_rng(0), users=4)
    users = [*site.users[1:], replace(site.users[0], **notes)]
    site = replace(site, users=users, active_users=active)
    sx.save_scenario(site, file := tmp_path / "s.json")
    assert json.loads(file.read_text("utf-8"))["format_version"] == version
    assert_equal(asdict(sx.load_scenario(file)), asdict(site))


def test_files_of_format_3_still_open():
    """This file stands for the polarised sites that users have saved. Never rewrite it."""
    site = sx.load_scenario(FIXTURES / "scenario-format-3.json")
    assert (site.polarisation, site.station.slants_deg) == ("mixed", (45, -45))
    assert site.paths.snrs == pytest.approx([5, 5, 0.5, 0.5])


@pytest.mark.parametrize(
    ("polarisation", "slants", "version"),
    [(None, [0, 0, 0, 0], 1), ("vertical", 0, 3), (None, 30, 3), ("mixed", [45, -45, 0, 1.5], 3)],
)
def test_format_3_is_written_only_where_it_is_needed(
    tmp_path, paper, polarisation, slants, version
):
    site = paper.with_polarisation(polarisation).with_station(slants_deg=slants)
    sx.save_scenario(site, file := tmp_path / "s.json")
    assert json.loads(file.read_text("utf-8"))["format_version"] == version
    assert_equal(asdict(sx.load_scenario(file)), asdict(site))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_file_is_written_back_with_the_same_keys(tmp_path, version):
    old, new = FIXTURES / f"scenario-format-{version}.json", tmp_path / "s.json"
    sx.save_scenario(sx.load_scenario(old), new)
    assert json.loads(new.read_text("utf-8")) == json.loads(old.read_text("utf-8"))


def test_designs_of_format_4_still_open():
    """This file stands for the stations that users have saved. Never rewrite it."""
    design = sx.load_design(FIXTURES / "design-format-4.json")
    assert (design.hardware.counts, design.hardware.joined) == ((1, 2, 3), False)
    assert_array_equal(design.hardware.places_m[2], [0.05, 0])
    assert_array_equal(design.hardware.slants_deg, [45, 45, -45])


def test_format_4_is_written_only_for_hardware_and_loads_back_exactly(tmp_path, paper):
    for name, version in ("wall", 1), ("mast", 4):
        sx.save_design(design := sx.optimize(paper, name).design, file := tmp_path / "d.json")
        assert json.loads(file.read_text("utf-8"))["format_version"] == version
        assert_equal(asdict(sx.load_design(file)), asdict(design))


def test_an_older_files_note_on_hardware_stays_a_note(tmp_path):
    content = json.loads((FIXTURES / "design-format-1.json").read_text("utf-8"))
    (file := tmp_path / "d.json").write_text(json.dumps(content | {"hardware": "rev. B"}), "utf-8")
    assert sx.load_design(file).hardware is None


def test_antennas_replace_only_a_table_of_antennas(tmp_path, paper):
    mast, file = sx.optimize(paper, "mast").design, tmp_path / "a.csv"
    sx.save_antennas(paper, mast, file)
    first = file.read_text("utf-8")
    file.write_text(first.replace(",", ";"), "utf-16")
    sx.save_antennas(paper, mast, file)
    assert file.read_text("utf-8") == first
    file.write_text(paths := "user,azimuth_deg,elevation_deg,gain_db", "utf-8")
    with pytest.raises(ValueError, match="could replace an input"):
        sx.save_antennas(paper, mast, file)
    assert file.read_text("utf-8") == paths


def test_antennas_that_cannot_be_built_are_saved_with_a_warning(tmp_path, paper):
    heap = sx.Design(np.zeros((8, 3)), 8 * [np.eye(3)])
    with pytest.warns(UserWarning, match="cannot be built"):
        sx.save_antennas(paper, heap, tmp_path / "a.csv")
    assert len((tmp_path / "a.csv").read_text("utf-8").splitlines()) == 33


def test_a_failed_write_names_the_file_and_not_its_draft(tmp_path, monkeypatch):
    def refuse(draft, _):
        raise PermissionError(13, "Permission denied", str(draft))

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError) as refusal:
        sx.save_design(DESIGN, tmp_path / "d.json")
    assert refusal.value.filename == str(tmp_path / "d.json")


@pytest.mark.parametrize("failure", [OSError, KeyboardInterrupt])
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    (file := tmp_path / "d.json").write_text("old", "utf-8")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(failure):
        sx.save_design(DESIGN, file)
    assert file.read_text("utf-8") == "old"
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege, and modes differ")
def test_saving_follows_a_link_and_keeps_the_mode(tmp_path):
    (file := tmp_path / "d.json").touch(mode=0o600)
    (link := tmp_path / "link.json").symlink_to(file)
    sx.save_design(DESIGN, link)
    assert link.is_symlink()
    assert file.stat().st_mode & 0o777 == 0o600
    assert_array_equal(sx.load_design(file).positions, DESIGN.positions)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 6}', "newer than this release"),
        ('{"format_version": 1,\n "positions_m": [', "line 2.*not valid JSON"),
        ('{"format_version": 1, "rotations": []}', "lacks positions_m"),
        ('{"format_version": 1, "format_version": 1}', "appears twice"),
        ('{"format_version": 1, "users": []}', "load_scenario"),
        ('{"format_version": 4, "positions_m": [], "rotations": []}', "lacks hardware"),
        ("[1]", "no format_version"),
        pytest.param(100_000 * "[", "nest too deeply", id="deep"),
    ],
)
def test_broken_designs_are_named(tmp_path, text, message):
    (tmp_path / "d.json").write_text(text, "utf-8")
    with pytest.raises(ValueError, match=f"d.json.*{message}"):
        sx.load_design(tmp_path / "d.json")


@pytest.mark.parametrize(
    "model",
    [{"link": "downlink"}, {"rician_k": 2.5}, {"rician_k": np.inf, "rician_paths": "strongest"}],
    ids=str,
)
def test_a_link_and_a_fading_are_saved_and_can_be_typed(paper, tmp_path, model):
    sx.save_scenario(replace(paper, **model), saved := tmp_path / "site.json")
    assert json.loads(saved.read_text("utf-8"), parse_constant=pytest.fail)["format_version"] == 5
    keys = "".join(f"{key} = {value!r}\n" for key, value in model.items())
    (typed := tmp_path / "site.toml").write_text(
        keys + (DATA / "paper.toml").read_text("utf-8"), "utf-8"
    )
    for file in (saved, typed):
        assert model.items() <= vars(sx.load_scenario(file)).items()


def test_a_link_that_is_code_is_refused_and_the_papers_adds_nothing(paper, tmp_path):
    with pytest.raises(ValueError, match="your own link, len"):
        sx.save_scenario(paper.with_link(len), tmp_path / "site.json")
    sx.save_scenario(paper.with_link("uplink").with_rician(0, "strongest"), tmp_path / "site.json")
    content = json.loads((tmp_path / "site.json").read_text("utf-8"))
    assert list(content) == ["format_version", "station", "users", "noise_power_dbm"]
    assert content["format_version"] == 1


def test_a_scenario_of_format_5_opens():
    site = sx.load_scenario(FIXTURES / "scenario-format-5.json")
    assert (site.link, site.rician_k, site.rician_paths) == ("downlink", np.inf, "strongest")
    assert site.station.pattern.gain_dbi([[1, 0, 0], [0, 1, 0]]) == pytest.approx([5, -10])
