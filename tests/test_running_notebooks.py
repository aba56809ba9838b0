"""What a claim that fails, or a notebook that fails, does under nbval and in the build."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

import sixdma_core as sx
from book.sixdma_book import claims
from tools import edits, notebooks, seeds

ROOT = Path(__file__).parent.parent
NOTE = "With these settings, this no longer holds: “One is <b>more</b> than two.”"
FAILING = [
    "from sixdma_book.claims import claim",
    'claim("Two is more than one.", 2 > 1)\nclaim("One is <b>more</b> than two.", 1 > 2)',
    'print("went " + "on")',
]


@pytest.fixture
def book(tmp_path):
    """A folder for notebooks, with what stands beside ours."""
    shutil.copytree(ROOT / "book/sixdma_book", tmp_path / "book/sixdma_book")
    shutil.copy(ROOT / "book/conftest.py", tmp_path / "book")
    return tmp_path / "book"


def written(file, *code, kernel="python3"):
    cells = [nbformat.v4.new_markdown_cell("# Title"), *map(nbformat.v4.new_code_cell, code)]
    metadata = {"kernelspec": {"name": kernel, "display_name": kernel, "language": "python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), file)
    return file


def run(*arguments, cwd):
    environment = {**os.environ, "PYTHONUTF8": "1", claims.STRICT: ""}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    ("checks", "holds"),
    [
        ((True, [True, True], np.ones((2, 2)) > 0), True),
        ((True, [True, False]), False),
        ((np.nan < 1,), False),
        (([],), False),
    ],
)
def test_a_claim_holds_if_all_of_its_checks_do(monkeypatch, checks, holds):
    monkeypatch.delenv(claims.STRICT, raising=False)
    shown = []
    monkeypatch.setattr(claims, "display", lambda bundle, **_: shown.append(bundle))
    claims.claim("So it is.", *checks)
    assert len(shown) == (not holds)


@pytest.mark.parametrize("check", [0.3, lambda: False, (False for _ in "a"), "no"])
def test_a_check_that_could_not_fail_is_refused(check):
    with pytest.raises(TypeError, match="So it is"):
        claims.claim("So it is.", check)


@pytest.mark.slow
def test_under_nbval_a_failing_claim_is_an_error_that_quotes_it(book):
    file = written(book / "a.ipynb", *FAILING)
    done = run("-m", "pytest", "--nbval-lax", "--nbval-current-env", file, cwd=book.parent)
    assert done.returncode == 1
    assert "This no longer holds: “One is <b>more</b> than two.”" in done.stdout
    assert "1 failed" in done.stdout


@pytest.mark.slow
def test_the_build_notes_a_failing_claim_goes_on_and_lists_it_last(book):
    written(book / "a.ipynb", *FAILING)
    (book / "_static").mkdir()
    (book.parent / "requirements.txt").touch()
    (book.parent / "_toc.yml").write_text("format: jb-book\nroot: book/a", "utf-8")
    settings = (ROOT / "_config.yml").read_text("utf-8")
    settings = settings.replace("book_extension: .", f"book_extension: '{ROOT.as_posix()}'")
    settings = settings.replace("tools.launch.buttons: .", "")
    (book.parent / "_config.yml").write_text(settings, "utf-8")
    build = "from jupyter_book.cli.main import main; main()"
    # The second build takes the notebook from the cache.
    for _ in range(2):
        done = run("-c", build, "build", ".", cwd=book.parent)
        assert done.returncode == 0, done.stdout + done.stderr
        assert done.stdout.splitlines()[-2:] == [
            "With these settings, these no longer hold:",
            "  a.ipynb: “One is <b>more</b> than two.”",
        ]
    page = (book.parent / "_build/html/book/a.html").read_text("utf-8")
    assert page.index(NOTE.replace("<", "&lt;").replace(">", "&gt;")) < page.index("went on")


@pytest.mark.slow
def test_another_seed_reaches_the_library_and_its_workers(book, paper):
    usual = sx.ergodic_rates(paper, sx.optimize(paper).design, 10)[0]
    code = f"""
from functools import partial
import sixdma_core as sx
from sixdma_book.claims import claim
from sixdma_core.viz.book.workers import run_all
site = sx.load_scenario("paper")
job = partial(sx.ergodic_rates, site, sx.optimize(site).design, 10)
here, there = job(), run_all({{0: job}}, "")[0]
claim("A worker draws as we do.", abs(here - there) < 1e-9)
claim("The draws are the usual ones.", abs(here[0] - {usual}) < 1e-9)
"""
    file = written(book / "a.ipynb", code)
    assert seeds.failures([file], 1, book / "runs") == [
        "seed 1, a.ipynb: “The draws are the usual ones.”"
    ]


@pytest.mark.slow
def test_a_renamed_kernel_runs_and_each_failure_names_its_notebook(book, monkeypatch):
    monkeypatch.setattr(notebooks, "CELL_TIMEOUT", 5)
    files = [
        written(book / "renamed.ipynb", "1 + 1", kernel="my-venv"),
        written(book / "dead.ipynb", "import os; os._exit(1)"),
        written(book / "slow.ipynb", "import time; time.sleep(60)"),
        written(book / "wrong.ipynb", "1 / 0"),
    ]
    ran = []
    with pytest.raises(RuntimeError) as caught:
        ran.extend(file.name for file, _, _ in notebooks.run_side_by_side(files))
    assert ran == ["renamed.ipynb"]
    for name, cause in [("dead", "DeadKernel"), ("slow", "CellTimeout"), ("wrong", "CellExec")]:
        assert f"{name}.ipynb failed with {cause}" in str(caught.value)


@pytest.mark.slow
def test_an_edit_may_break_a_claim_but_not_a_cell_or_a_number(tmp_path):
    power = "scenario.users[0].transmit_power_dbm"
    endings = {
        "noted": f"{FAILING[0]}\nclaim('It is 20 dBm.', {power} == 20)",
        "broken": f"assert {power} == 20",
        "blank": f"print(1.0 if {power} == 20 else float('nan'))",
    }
    for name, ending in endings.items():
        settings = "import sixdma_core as sx\nscenario = sx.load_scenario('paper')"
        notebook = nbformat.read(written(tmp_path / f"{name}.ipynb", settings, ending), 4)
        notebook.cells[1].metadata["tags"] = ["parameters"]
        nbformat.write(notebook, tmp_path / f"{name}.ipynb")
    found = edits.failures(list(tmp_path.glob("*.ipynb")), ["louder"], tmp_path / "kept", False)
    assert [each.split(".")[0] for each in found] == ["blank", "broken"]
    assert "It is 20 dBm." in (tmp_path / "kept/noted.louder.ipynb").read_text("utf-8")
