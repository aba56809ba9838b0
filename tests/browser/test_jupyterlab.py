"""Chapter 1 in a real JupyterLab on loopback: its widgets recompute, and its checks answer."""

import shutil
import sys
from pathlib import Path

from tests.browser.chromium import differ, drag, is_drawn, pixels
from tests.browser.jupyter import OFFLINE_LAB, eventually, run_all_in_lab, serving
from tests.workbook.pages import exercises_of

CHAPTER = Path(__file__).parents[2] / "book" / "01-surfaces.ipynb"


def test_a_student_can_work_through_the_chapter(playwright, open_page, tmp_path):
    shutil.copy(CHAPTER, tmp_path)
    shutil.copytree(CHAPTER.with_name("sixdma_book"), tmp_path / "sixdma_book")
    with serving([sys.executable, "-m", "jupyterlab", *OFFLINE_LAB], tmp_path, tmp_path) as address:
        run_all_in_lab(page := open_page(address(f"lab/tree/{CHAPTER.name}")))
        solutions_stay_closed_and_a_typed_answer_is_checked(page)
        moving_a_widget_redraws_the_scene_and_the_figure(page)


def solutions_stay_closed_and_a_typed_answer_is_checked(page):
    exercises = exercises_of(CHAPTER.stem)
    page.locator(".sixdma-verdict").nth(len(exercises) - 1).wait_for()
    assert page.get_by_text("Not tried yet.").count() == len(exercises)
    assert page.locator("summary", has_text="Solution").count() >= len(exercises)
    assert page.locator(".jp-Notebook details[open]").count() == 0

    cell = page.locator(".jp-CodeCell", has_text="check.gain(my_gain)")
    right = exercises["1.1"].solution
    for code, verdict in ((right.replace("f @ R", "f @ R.T"), "Not right yet."), (right, "Right.")):
        cell.locator(".cm-content").click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text(f"{code}\ncheck.gain(my_gain)")
        page.keyboard.press("Control+Enter")
        cell.get_by_text(verdict, exact=True).wait_for()


def moving_a_widget_redraws_the_scene_and_the_figure(page):
    scene, plot = (page.locator(".sixdma-awake").nth(n) for n in (0, 1))

    frame = scene.locator("iframe")
    frame.content_frame.locator("figure[data-ready]").wait_for()
    drag(page, frame)
    assert is_drawn(before := pixels(frame))
    # The source starts 90° to the side and 15° below boresight: 8 − 12 (90² + 15²) / 65² dBi.
    assert "−15.6 dBi" in scene.inner_text()
    scene.locator(".noUi-handle").first.press("ArrowRight")
    # One step on, it is 45° to the side: 8 − 12 (45² + 15²) / 65² dBi.
    scene.get_by_text("1.6 dBi").wait_for()
    eventually(lambda: differ(before, pixels(frame)))
    scene.locator(".noUi-handle").first.press("ArrowLeft")
    scene.get_by_text("−15.6 dBi").wait_for()
    eventually(lambda: not differ(before, pixels(frame)))

    before = plot.locator("img").get_attribute("src")
    plot.locator(".noUi-handle").press("ArrowRight")
    eventually(lambda: plot.locator("img").get_attribute("src") != before)
    assert not [problem for problem in page.problems if problem.startswith("outside")]
