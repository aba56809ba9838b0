"""The site's zip, as a reader meets it: a new environment, two commands and a browser."""

import json
import re
import shutil

import pytest

from tests.browser.jupyter import OFFLINE_LAB, run_all_in_lab, serving
from tests.install.support import new_environment, run
from tools.launch.download import BOOK, NAME, ZIP, write_downloads


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The unpacked folder, and the environment's programs."""
    home = tmp_path_factory.mktemp("a reader's home")
    write_downloads(home, home / "colab", None)
    shutil.unpack_archive(home / ZIP, home)
    programs = new_environment(home)
    run(
        programs / "pip",
        "install",
        "--only-binary=:all:",
        "-r",
        "requirements.txt",
        cwd=home / NAME,
    )
    return home / NAME, programs


def test_it_installs_no_tool_of_ours(installed):
    folder, programs = installed
    listed = run(programs / "pip", "list", cwd=folder).lower()
    assert "sixdma" in listed
    assert not re.search("sphinx|jupyter.book|pytest|nbval|playwright|mypy|ruff", listed)


def test_every_notebook_finds_its_imports_and_its_neighbours(installed):
    folder, programs = installed
    imports = []
    for name in sorted(file.name for file in BOOK.glob("*.ipynb")):
        text = (folder / name).read_text("utf-8")
        cells = json.loads(text)["cells"]
        imports.append(next("".join(c["source"]) for c in cells if c["cell_type"] == "code"))
        for page in re.findall(r"\]\(([\w-]+\.(?:ipynb|md))", text):
            assert (folder / page).is_file(), page
    run(programs / "python", "-c", "\n".join(imports), cwd=folder)


def test_jupyter_lab_opens_the_welcome_page_and_it_runs(installed, open_page, tmp_path):
    folder, programs = installed
    with serving([programs / "jupyter", "lab", *OFFLINE_LAB], folder, tmp_path) as address:
        page = open_page(address(""))
        page.get_by_role("heading", name="Six-dimensional movable antennas").wait_for()
        run_all_in_lab(page)
        scene = page.locator(".widget-vbox iframe").content_frame
        scene.locator("figure[data-ready]").wait_for()
        page.get_by_text("That depends on the rival").wait_for()
        assert not page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count()
        page.get_by_role("link", name="glossary").first.click()
        page.locator(".jp-MarkdownViewer h1", has_text="Glossary").wait_for()


def test_a_cell_that_is_run_first_says_what_to_run(installed):
    folder, programs = installed
    said = run(programs / "ipython", "-c", "check.gain(print)", cwd=folder, status=1)
    assert "Run All Above" in said


def test_another_python_is_refused_before_anything_is_built(installed, tmp_path):
    folder, programs = installed
    other = ["--python-version=3.15", "--only-binary=:all:", f"--dest={tmp_path}"]
    said = run(programs / "pip", "download", *other, "-r", "requirements.txt", cwd=folder, status=1)
    assert re.search(r"requires a different Python: 3\.15.*>=3\.11", said)


def test_in_another_folder_jupyter_lab_starts_as_usual(installed, open_page, tmp_path):
    with serving([installed[1] / "jupyter", "lab", *OFFLINE_LAB], tmp_path, tmp_path) as address:
        page = open_page(address(""))
        page.locator(".jp-Launcher").wait_for()
        assert "welcome" not in page.url
