"""The workbench, through its widgets, against the library's own rates and rules."""

import html
import json
import re
from dataclasses import replace

import ipywidgets
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from sixdma_core.placement.circle import first_design
from sixdma_core.viz import style, workbench
from sixdma_core.viz.posing import Posing
from tools.edits import EDITS


class Reader:
    """Finds the controls by their labels."""

    def __init__(self, site, design=None):
        self.bench = workbench(site, design)
        self.parts = [self.bench._panel]
        for part in self.parts:
            self.parts += getattr(part, "children", [])

    def __getitem__(self, label):
        (control,) = (each for each in self.parts if getattr(each, "description", "") == label)
        return control

    def press(self, *labels):
        for label in labels:
            self[label].click()

    @property
    def text(self):
        shown = (each.value for each in self.parts if isinstance(each, ipywidgets.HTML))
        return " ".join(each for each in shown if not each.startswith("<i"))

    @property
    def frame(self):
        (data,) = (p.value for p in self.parts if str(getattr(p, "value", "")).startswith("<i id"))
        return json.loads(html.unescape(re.search('data-frames="(.*)"', data)[1]))["frames"][0]

    @property
    def shows_red(self):
        red = to_rgb(style.ALARM)
        return any(np.allclose(layer[0], red, atol=0.01) for layer in self.frame["layers"])


def test_six_sliders_pose_the_picked_surface_and_no_other(paper):
    reader = Reader(paper)
    before = reader.bench.design
    reader["Surface"].value = 3
    assert reader["Azimuth (°)"].value == pytest.approx(135)
    pose = {"x (cm)": 10, "y (cm)": -20, "z (cm)": 30}
    # By way of gimbal lock, where the matrix alone would lose the roll.
    for label, value in [
        ("Roll (°)", 20),
        ("Downtilt (°)", 90),
        ("Azimuth (°)", -60),
        ("Downtilt (°)", 10),
    ]:
        reader[label].value = value
    for label, value in pose.items():
        reader[label].value = value
    design, others = reader.bench.design, np.arange(8) != 3
    assert_allclose(design.positions[3], [0.1, -0.2, 0.3])
    assert_allclose(
        design.rotations[3], Rotation.from_euler("xyz", [20, 10, -60], True).as_matrix()
    )
    assert np.array_equal(design.positions[others], before.positions[others])
    assert np.array_equal(design.rotations[others], before.rotations[others])


def test_the_rates_shown_are_the_librarys(paper):
    reader = Reader(paper)
    reader["Azimuth (°)"].value = -90
    shown = np.array(re.findall(r"<tr><td>\d</td><td>(.*?)</td><td>(.*?)</td>", reader.text), float)
    means = re.search(r"ergodic (\S+), Jensen (\S+)", reader.text).groups()
    for column, rates, error in ((0, sx.ergodic_rates, 0.06), (1, sx.jensen_rates, 0.005)):
        expected = rates(paper, reader.bench.design)
        assert_allclose(shown[:, column], expected, rtol=error)
        assert float(means[column]) == pytest.approx(sx.geometric_mean(expected), rel=error / 2)


def test_a_broken_rule_shows_in_red_and_in_words_until_it_is_undone(paper):
    reader = Reader(paper)
    start = reader.bench.design
    assert not reader.shows_red
    for azimuth in (10, 50, 90):
        reader["Azimuth (°)"].value = azimuth
    faults = sx.faults(reader.bench.design, paper.station)
    assert str(faults[0]) in reader.text
    assert reader.shows_red
    marked = {text for text, *_ in reader.frame["labels"] if "!" in text}
    assert marked == {f"{b}!" for fault in faults for b in fault.surfaces}
    reader.press("Undo")
    assert reader.bench.design is start
    assert reader["Azimuth (°)"].value == pytest.approx(0)
    assert not reader.shows_red
    reader.press("Undo")
    assert "nothing to undo" in reader.text


def test_the_three_stages_are_the_papers_method_and_each_can_be_undone(site):
    reader, designs = Reader(site), []
    for stage in ("Greedy start", "Climb", "CER placement"):
        designs.append(reader.bench.design)
        reader.press(stage)
    papers = sx.optimize(site).design
    assert_allclose(reader.bench.design.rotations, papers.rotations, atol=1e-12)
    assert_allclose(reader.bench.design.positions, papers.positions, atol=1e-12)
    assert sx.compare(site, {"mine": reader.bench.design}, draws=2).scores[0].buildable
    for design in reversed(designs):
        reader.press("Undo")
        assert reader.bench.design is design


def test_the_climb_goes_on_from_the_readers_rotations(paper):
    reader = Reader(paper)
    before = sx.jensen_rates(paper, reader.bench.design)
    reader.press("Climb")
    assert sx.sum_log_rate(sx.jensen_rates(paper, reader.bench.design)) > sx.sum_log_rate(before)
    assert not np.allclose(reader.bench.design.normals, sx.optimize(paper).design.normals, atol=0.1)


def test_a_placement_that_does_not_fit_says_so_and_changes_nothing(munich):
    reader = Reader(munich.with_station(region_edge_m=0.6))
    reader.press("Greedy start", "Climb")
    before = reader.bench.design
    reader.press("CER placement")
    assert reader.bench.design is before
    assert "Nothing has changed. These rotations need a cube of" in reader.text


@pytest.mark.slow
@pytest.mark.parametrize("edit", [name for name in EDITS if name != "own-site"])
def test_it_works_on_any_site(paper, edit):
    site = eval(EDITS[edit], {"sx": sx, "scenario": paper}).with_polarisation("mixed")
    reader = Reader(site)
    assert sx.faults(reader.bench.design, site.station) == []
    height = reader.bench._sliders[2]
    height.value = height.max
    assert "out of the cube" in reader.text
    reader.press("Greedy start", "Climb", "CER placement")
    assert "No rule is broken" in reader.text or "Nothing has changed" in reader.text
    assert not re.search(r"\b(nan|inf)\b", reader.text)


def test_a_users_name_stays_text(paper):
    users = [replace(paper.users[0], name="<img src=x>"), *paper.users[1:]]
    assert "&lt;img src=x&gt;" in Reader(replace(paper, users=users)).text


def test_it_starts_from_a_result_and_refuses_what_is_no_design_for_the_site(paper):
    result = sx.optimize(paper, steps=0)
    assert workbench(paper, result).design is result.design
    with pytest.raises(ValueError, match="has 8 surfaces and the station 4"):
        workbench(paper.with_station(surfaces=4), result.design)
    with pytest.raises(ValueError, match="Scenario"):
        workbench("paper")


def test_one_undo_takes_back_one_drag_also_after_another_undo(paper):
    posing = Posing(paper, first_design(paper.station))
    for coordinate, value in (0, 0.55), (0, 0.6), (1, 0.1):
        posing.move(0, coordinate, value)
    posing.undo()
    posing.move(0, 0, 0.65)
    for x in (0.6, 0.5):
        posing.undo()
        assert posing.now.design.positions[0] == pytest.approx([x, 0, 0])


def test_the_sliders_have_a_finer_unit_for_a_shorter_wave(paper):
    small = {"wavelength_m": 0.005, "surface_edge_m": 0.01, "region_edge_m": 0.1}
    reader = Reader(sx.Scenario(sx.Station(surfaces=4, antennas=(1, 1), **small), paper.users, -50))
    reader["z (µm)"].value += reader["z (µm)"].step
    assert reader.bench.design.positions[0, 2] == pytest.approx(1e-4)
