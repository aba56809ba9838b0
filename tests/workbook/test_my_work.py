"""A reader's work is kept, passes to later chapters, and is never lost."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from sixdma_book import my_work
from sixdma_book.method.check import THREAD
from sixdma_book.rotation.check import by_hand

import sixdma_core as sx
from sixdma_core.placement.circle import first_design
from sixdma_core.viz.posing import Posing
from tests.workbook.pages import BOOK, PACKAGES, cells_of, exercises_of

GAIN = exercises_of("01-surfaces")["1.1"].solution
CHECK = "\ncheck.gain(my_gain)"


def opened(kernel, chapter, until=None):
    """What a new kernel shows of the chapter's first cells, up to the one that holds `until`."""
    kernel.restart()
    code = [cell.source for cell in cells_of(chapter) if cell.is_code]
    last = next(i for i, each in enumerate(code) if until in each) if until else 2
    return [kernel(each) for each in code[: last + 1]][-1]


def chapter_6(kernel):
    return opened(kernel, "06-method", "check.gain.choose")


@pytest.mark.slow
def test_chapter_6_runs_on_all_six_with_no_pasting(kernel, work):
    assert chapter_6(kernel).count("the book's") == 6
    for strand in THREAD:
        (chapter,) = (name for name in PACKAGES if name.startswith(f"0{strand.number[0]}"))
        exercise = exercises_of(chapter)[strand.number]
        opened(kernel, chapter)
        check = exercise.starter.splitlines()[-1]
        assert f"kept for chapter 6 in my_work/{strand.name}.py" in kernel(
            exercise.solution + check
        )
    assert chapter_6(kernel).count("yours, from my_work/") == 6
    for strand in THREAD:
        used = kernel.shell.user_ns[strand.name.removeprefix("my_")]
        assert Path(used.func.__code__.co_filename) == work / f"{strand.name}.py"


def test_helpers_imports_and_comments_come_along_and_nothing_else_does(kernel, work):
    opened(kernel, "01-surfaces")
    kernel("from numpy import minimum as least\nTWELVE = 3\nunrelated = 'no'")
    kernel("TWELVE = 4 * TWELVE")
    code = GAIN.replace("12 *", "scale() *").replace("np.minimum", "least").replace("my_gain", "g")
    kernel(f"{code}\ndef scale():\n    return TWELVE\nprint(station)\ncheck.gain(g)")
    text = (work / "my_gain.py").read_text("utf-8")
    assert "# rounding can pass 1" in text
    assert "unrelated" not in text
    assert "station" not in text
    assert "gain: yours" in chapter_6(kernel)


@pytest.mark.parametrize(
    ("cells", "twelve"),
    [
        (["c = 12", "c = oops", "import numpi as np"], "c"),
        (["from math import *"], "sqrt(144)"),
        (["c = []", "for i in range(13):\n    c.append(i)"], "c[-1]"),
        (["c = [0]", "c[0] = 12"], "c[0]"),
        (["%%time\nc = 12"], "c"),
        (["c = lambda: helper()", "def helper(): return 12"], "c()"),
        (["c = 12\nc = 5\nc = 12"], "c"),
    ],
)
def test_an_answer_is_kept_however_it_came_about(kernel, work, cells, twelve):
    opened(kernel, "01-surfaces")
    for cell in cells:
        with suppress(NameError, ImportError):
            kernel(cell)
    answer = (GAIN.replace("12 *", f"{twelve} *") + CHECK).replace("my_gain", "_mine")
    assert "It is kept" in kernel(answer)
    assert "gain: yours" in chapter_6(kernel)


def test_a_wrong_answer_leaves_the_kept_one(kernel, work):
    opened(kernel, "01-surfaces")
    kernel(GAIN + CHECK)
    before = (work / "my_gain.py").read_bytes()
    assert "Not right yet" in kernel(GAIN.replace("f @ R", "f @ R.T") + CHECK)
    assert (work / "my_gain.py").read_bytes() == before


def test_an_edit_of_the_file_outlives_a_second_run_and_is_set_aside_for_a_new_answer(kernel, work):
    opened(kernel, "01-surfaces")
    kernel(GAIN + CHECK)
    edited = (file := work / "my_gain.py").read_text("utf-8") + "# my note\n"
    file.write_text(edited, "utf-8")
    opened(kernel, "01-surfaces")
    assert "already kept" in kernel(GAIN + CHECK)
    assert file.read_text("utf-8") == edited
    file.write_text(f"{edited}oops", "utf-8")
    assert "that file fails. NameError" in kernel(GAIN + CHECK)
    file.write_text(edited, "utf-8")
    assert "earlier/my_gain-1.py" in kernel(GAIN.replace("loss", "fall") + CHECK)
    assert (work / "earlier/my_gain-1.py").read_text("utf-8") == edited
    assert "fall" in file.read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("def my_gain(:", "SyntaxError"),
        ("", "does not define my_gain"),
        ("import numpy as np\n" + GAIN.replace("12 *", "6 *"), "fails its check"),
    ],
)
def test_a_spoilt_file_is_named_and_the_books_function_comes_back(kernel, work, text, told):
    work.mkdir()
    saved_on_windows = f"\ufeffimport numpy as np  # 65°\n{GAIN}".replace("\n", "\r\n")
    (work / "my_gain.py").write_bytes(saved_on_windows.encode())
    assert "gain: yours" in chapter_6(kernel)
    (work / "my_gain.py").write_text(text, "utf-8")
    said = kernel("gain = check.gain.choose(gain)")
    assert "the book's, because my_work/my_gain.py" in said
    assert told in said
    assert kernel.shell.user_ns["gain"].__name__ == "gain"


def test_an_answer_that_cannot_be_kept_says_why(kernel, work):
    opened(kernel, "01-surfaces")
    kernel("globals()['twelve'] = 12")
    said = kernel(GAIN.replace("12 *", "twelve *") + CHECK)
    assert "fails outside this notebook" in said
    assert "'twelve' is not defined" in said
    assert "has no name" in kernel(f"{GAIN}\ncheck.gain(lambda *given: my_gain(*given))")
    work.touch()
    assert "could not be kept in my_work/my_gain.py" in kernel(GAIN + CHECK)


@pytest.mark.parametrize("module", ["tools.notebooks", "book.conftest", "tests.conftest"])
def test_builds_and_tests_have_no_folder(module):
    program = f"""
from sixdma_book.my_work import file
assert file("a").parent.name == "my_work"
import {module}
assert file("a") is None
"""
    readers = {name: value for name, value in os.environ.items() if name != my_work.FOLDER}
    environment = {**readers, "PYTHONPATH": str(BOOK)}
    subprocess.run([sys.executable, "-c", program], cwd=BOOK.parent, env=environment, check=True)


def test_only_a_buildable_design_of_ones_own_is_kept_for_the_race(paper, work, capsys):
    circle, papers = first_design(paper.station), sx.optimize(paper).design
    assert by_hand(paper, circle).state == by_hand(paper, papers).state == "not tried"
    assert (
        "cannot be built"
        in by_hand(paper, sx.Design(0 * circle.positions, circle.rotations)).message
    )
    assert my_work.design(paper) is None

    smaller = sx.Design(0.9 * circle.positions, circle.rotations)
    assert "still ahead" in by_hand(paper, smaller).title
    assert np.array_equal(my_work.design(paper).positions, smaller.positions)
    assert "earlier" not in by_hand(paper, smaller).message
    assert (
        "my_work/earlier/by-hand-"
        in by_hand(paper, sx.place(circle.rotations, paper.station)).message
    )
    assert my_work.design(paper.with_station(surfaces=4)) is None
    assert "has 8 surfaces" in capsys.readouterr().out
    assert my_work.design(paper.with_station(region_edge_m=0.2)) is None
    assert "left out: with these settings" in capsys.readouterr().out


def test_a_lead_of_under_one_per_cent_is_no_win(paper, work):
    climbed_longer = sx.optimize(paper, steps=40).design
    assert "level" in by_hand(paper, climbed_longer).title


def test_the_hint_wins_in_munich_and_is_kept_for_munich_alone(munich, paper, work, capsys):
    posing = Posing(munich, first_design(munich.station))
    for surface in range(8):
        posing.move(surface, 5, np.radians(75))
    posing.place()
    assert by_hand(munich, posing.now.design).title == "You win."
    assert my_work.design(munich.with_power(0)) is not None
    assert my_work.design(paper) is None
    assert "for another site" in capsys.readouterr().out


def test_a_saved_design_never_replaces_another(paper, work, tmp_path):
    one, other = first_design(paper.station), sx.optimize(paper).design
    name = str(tmp_path / "new" / "folder" / "mine.json")
    files = []
    for design in (one, one, other, one, other):
        files.append(my_work.file_for(design, name))
        sx.save_design(design, files[-1])
    assert [f.stem for f in files] == ["mine", "mine", "mine-2", "mine", "mine-2"]
