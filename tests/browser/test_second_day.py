"""In a real JupyterLab: pose the surfaces by keyboard, save, stop Jupyter, and come back."""

import json
import shutil
import sys

import pytest

import sixdma_core as sx
from tests.browser.chromium import differ, is_drawn, pixels
from tests.browser.jupyter import OFFLINE_LAB, eventually, run_all_in_lab, serving
from tests.workbook.pages import BOOK

LAB = [sys.executable, "-m", "jupyterlab", *OFFLINE_LAB]
NOTE = "This is a still picture"


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(BOOK / "sixdma_book", tmp_path / "book/sixdma_book")
    return tmp_path / "book"


def save(page):
    page.evaluate("jupyterapp.commands.execute('docmanager:save')")


def assert_asleep(page, pictures):
    notes = page.locator(".sixdma-asleep")
    eventually(lambda: notes.filter(visible=True).count() == pictures)
    assert page.locator(".sixdma-asleep img").filter(visible=True).count() == pictures
    notes.first.scroll_into_view_if_needed()
    assert NOTE in notes.first.inner_text()
    assert is_drawn(pixels(notes.first.locator("img")))
    assert not page.get_by_text("Error displaying widget").filter(visible=True).count()
    assert not page.locator("progress, .noUi-handle").filter(visible=True).count()


def test_a_saved_notebook_shows_its_pictures_and_wakes(playwright, open_page, folder, tmp_path):
    notebook = json.loads((BOOK / "welcome.ipynb").read_text("utf-8"))
    slow = "from sixdma_core.viz.book.progress import progress\nsum(progress(range(9), 'Adding'))"
    notebook["cells"].append({**notebook["cells"][3], "id": "bar", "source": slow, "outputs": []})
    (file := folder / "welcome.ipynb").write_text(json.dumps(notebook), "utf-8")

    def wake(page):
        run_all_in_lab(page)
        page.locator(".sixdma-awake iframe").content_frame.locator("figure[data-ready]").wait_for()
        page.locator(".jp-OutputArea-executeResult", has_text="36").wait_for()
        assert not page.get_by_text(NOTE).filter(visible=True).count()

    with serving(LAB, folder, tmp_path) as address:
        page = open_page(address("lab/tree/welcome.ipynb"))
        page.get_by_text(NOTE).wait_for()
        wake(page)
        save(page)
        eventually(lambda: "widget-view" in file.read_text("utf-8"))
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        assert_asleep(page, 1)
        page.close()
    # The same settings folder, so that Jupyter trusts what it saved, and tries to show its widgets.
    with serving(LAB, folder, tmp_path) as address:
        page = open_page(address("lab/tree/welcome.ipynb"))
        page.get_by_text("Error displaying widget").wait_for(state="attached")
        assert_asleep(page, 1)
        wake(page)


def test_the_workbench_by_keyboard_with_no_webgl(playwright, open_page, folder, tmp_path):
    notebook = json.loads((BOOK / "04-rotation.ipynb").read_text("utf-8"))
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    notebook["cells"] = code[:3] + [cell for cell in code[3:] if "bench" in "".join(cell["source"])]
    (folder / "bench.ipynb").write_text(json.dumps(notebook), "utf-8")
    with serving(LAB, folder, tmp_path, SIXDMA_MY_WORK=str(folder / "my_work")) as address:
        page = open_page(address("lab/tree/bench.ipynb"), "--disable-3d-apis")
        run_all_in_lab(page)
        bench, keys = page.locator(".sixdma-bench"), page.keyboard
        (frame := bench.locator("iframe")).content_frame.locator("figure[data-ready]").wait_for()
        assert is_drawn(before := pixels(frame))

        def tab_to(target):
            for _ in range(20):
                keys.press("Tab")
                if target.evaluate("each => each === document.activeElement"):
                    return
            pytest.fail("the Tab key does not lead there")

        bench.locator("select").press("ArrowDown")
        bench.locator(".widget-readout").nth(5).get_by_text("45", exact=True).wait_for()
        tab_to(bench.locator(".noUi-handle").nth(5))
        keys.press("ArrowUp")
        bench.get_by_text("You moved surface 1.").wait_for()
        for _ in range(5):
            keys.press("PageUp")
        bench.get_by_text("This cannot be built").wait_for()
        frame.content_frame.get_by_text("1!").wait_for(state="attached")
        assert differ(before, pixels(frame))
        tab_to(bench.get_by_role("button", name="CER placement"))
        keys.press("Enter")
        bench.get_by_text("No rule is broken").wait_for()

        def judged(verdict):
            page.locator(".jp-CodeCell", has_text="check.by_hand").locator(".cm-content").click()
            keys.press("Control+Enter")
            page.get_by_text(verdict).wait_for()

        judged("It is kept for chapter 7")
        # These poses lie between the sliders' steps. Showing them must not move them.
        for stage in ("Greedy start", "Climb", "CER placement"):
            bench.get_by_role("button", name=stage).click()
        for _ in range(6):
            bench.locator("select").press("ArrowDown")
        page.wait_for_timeout(1000)
        judged("This is the paper's own design")
    paper, kept = sx.load_scenario("paper"), sx.load_design(*folder.glob("my_work/*.json"))
    assert sx.faults(kept, paper.station) == []
    assert kept.normals[1, 0] < 0.5
