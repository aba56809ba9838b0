import re
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core import cli
from sixdma_core.cli import main
from sixdma_core.io.scenario_file import DATA
from sixdma_core.surfaces.geometry import rotation_matrices


def test_the_printed_poses_and_rates_are_the_saved_designs(tmp_path, capsys, paper):
    assert main(["--seed", "3", "--out", str(tmp_path / "d.json")]) == 0
    design = sx.load_design(tmp_path / "d.json")
    _, poses, rates, _ = capsys.readouterr().out.strip().split("\n\n")
    poses = np.loadtxt(poses.split("\n")[1:])
    assert_allclose(poses[:, 1:4] / 1e3, design.positions, atol=1e-4)
    assert_allclose(rotation_matrices(np.radians(poses[:, :3:-1])), design.rotations, atol=3e-3)
    rates = np.loadtxt(rates.split("\n")[1:-1])
    assert_allclose(rates[:, 1], sx.ergodic_rates(paper, design, seed=3), rtol=5e-3)
    rivals = sx.compare(paper, ["fpa", "fpa-aimed", "wall"], draws=10_000, seed=3)
    assert_allclose(rates[:, 2:].T, [score.rates for score in rivals.scores], rtol=5e-3)


def test_a_saved_design_is_scored_without_a_search(tmp_path, capsys, paper, monkeypatch):
    monkeypatch.delattr(cli, "optimize")
    heap = sx.Design(np.zeros((2, 3)), [np.eye(3)] * 2)
    sx.save_design(heap, tmp_path / "d.json")
    assert main(["--design", str(tmp_path / "d.json")]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"Buildable +no\nFault", printed)
    ours, *_, ceiling = map(float, re.search("Geometric mean(.*)", printed)[1].split())
    assert ours == pytest.approx(sx.geometric_mean(sx.ergodic_rates(paper, heap)), rel=5e-3)
    assert ceiling == pytest.approx(sx.rate_ceiling(paper), rel=5e-3)


@pytest.mark.parametrize("model", ["none", "mixed", "vertical"])
def test_the_rate_with_vertical_polarisation_is_always_printed(tmp_path, capsys, paper, model):
    saved, crossed = str(tmp_path / "d.json"), model != "none"
    sx.save_scenario(paper.with_polarisation("mixed"), site := str(tmp_path / "site.json"))
    slants = ["--slants-deg", "45", "-45", "-45", "45"] if crossed else []
    assert main([site, *slants, "--polarisation", model, "--out", saved]) == 0
    rows = capsys.readouterr().out.strip().split("\n\n")[-1].splitlines()[1:]
    printed = {re.match(r"\w+", row)[0]: float(row.split()[-5]) for row in rows}
    hardware = paper.with_station(slants_deg=[45, -45, -45, 45] if crossed else 0)
    assert set(printed) == {model, "vertical"}
    for name, rate in printed.items():
        scored = hardware.with_polarisation(None if name == "none" else name)
        expected = sx.geometric_mean(sx.ergodic_rates(scored, sx.load_design(saved)))
        assert rate == pytest.approx(expected, rel=5e-3)


@pytest.mark.slow
def test_a_crowd_gets_percentiles_and_a_plot(tmp_path, capsys):
    crowd = sx.load_scenario("etoile600").with_users(range(40))
    site, out, page = (str(tmp_path / name) for name in ("site.json", "d.json", "s.html"))
    sx.save_scenario(crowd, site)
    assert main([site, "--out", out, "--html", page]) == 0
    header, *rows = capsys.readouterr().out.strip().split("\n\n")[-2].splitlines()
    rates = sx.ergodic_rates(crowd, sx.load_design(out))
    expected = [*np.percentile(rates, [5, 50]), sx.geometric_mean(rates)]
    assert header.startswith("40 users")
    assert_allclose([float(row[15:].split()[0]) for row in rows], expected, rtol=5e-3)
    assert "distribution of the users" in (tmp_path / "s.html").read_text("utf-8")


def test_names_stay_text_in_the_terminal_and_the_page(tmp_path, capsys):
    shutil.copy(DATA / "munich12.toml", tmp_path)
    table = "user,azimuth_deg,elevation_deg,gain_db\n<img src=x>\x1b[2J,10,0,-90"
    (tmp_path / "munich12.csv").write_text(table, "utf-8")
    assert main([str(tmp_path / "munich12.toml"), "--html", str(tmp_path / "s.html")]) == 0
    assert r"<img src=x>\x1b[2J" in capsys.readouterr().out
    page = (tmp_path / "s.html").read_text("utf-8")
    assert "&lt;img src=x&gt;" in page
    assert "<img src=x>" not in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["none.toml"], "cannot be read"),
        (["--method", "best"], "invalid choice"),
        (["--design", "none.json"], "cannot be read"),
        (["--design", "d.json", "--method", "joint"], "not allowed with"),
        (["--design", "d.json", "--out", "d.json"], "could replace an input"),
        (["--polarisation", "V"], "invalid choice"),
        (["--slants-deg", "45", "-45"], "2 values for the 4 antennas"),
        (["--seed", "-1"], "seed must be"),
        (["--out", "no/such/d.json"], "cannot write no/such/d.json"),
        (["--out", "."], "cannot write"),
        (["site.json", "--out", "site.json"], "could replace an input"),
        (["--out", "paths.csv"], "could replace an input"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert re.fullmatch(f"sixdma: error: .*{message}.*\n", printed.err)
    assert not printed.out
    assert not list(tmp_path.iterdir())


def test_an_output_replaces_an_earlier_output_but_not_a_table(tmp_path):
    (table := tmp_path / "paths.dat").write_text("user,azimuth_deg", "utf-8")
    assert main(["--out", str(table)]) == 2
    assert table.read_text("utf-8") == "user,azimuth_deg"
    assert [main(["--out", str(tmp_path / "design")]) for _ in range(2)] == [0, 0]
