"""An imitation of Colab: its package versions, one notebook in an empty folder, and ipywidgets 7.

The classic Notebook stands in for Colab's own page, and a local repository for GitHub.
"""

import shutil

from tests.browser.chromium import differ, is_drawn, pixels
from tests.browser.jupyter import eventually, serving
from tests.install.support import commit_all, new_environment, run
from tools.launch.download import ROOT, write_downloads
from tools.launch.repository import COLAB_BRANCH, Repository

OURS = Repository("https://github.com/owner/book", "main")
CHAPTER = "01-surfaces.ipynb"
#: From the list that Colab publishes in googlecolab/backend-info, in late 2026.
COLAB_HAS = [
    "ipykernel==6.17.1",
    "ipython==7.34.0",
    "ipywidgets==7.7.1",
    "matplotlib==3.10.0",
    "notebook==6.5.7",
    "numpy==2.1.3",
    "scipy==1.16.3",
    "traitlets==5.7.1",
]


def published(folder):
    """A repository to which the workflow's script has pushed Colab's branch."""
    shutil.copytree(ROOT / ".ci", (checkout := folder / "checkout") / ".ci")
    commit_all(checkout)
    run("git", "init", "--bare", "origin", cwd=folder)
    run("git", "remote", "add", "origin", folder / "origin", cwd=checkout)
    write_downloads(folder, checkout / "_build/colab", OURS)
    run("bash", ".ci/publish-colab", cwd=checkout)
    assert run("git", "status", "--short", cwd=checkout) == "?? _build/\n"
    return folder / "origin"


def test_a_chapter_sets_itself_up_and_its_sliders_work(open_page, tmp_path):
    origin, programs = published(tmp_path), new_environment(tmp_path)
    run(programs / "pip", "install", "--no-compile", *COLAB_HAS, cwd=tmp_path)
    (content := tmp_path / "content").mkdir()
    notebook = run("git", "show", f"{COLAB_BRANCH}:{CHAPTER}", cwd=origin)
    (content / CHAPTER).write_text(notebook, "utf-8")
    (startup := tmp_path / "ipython/profile_default/startup").mkdir(parents=True)
    (startup / "colab.py").write_text("import sys; sys.modules['google.colab'] = sys", "utf-8")
    environment = {
        "IPYTHONDIR": tmp_path / "ipython",
        "GIT_CONFIG_COUNT": "1",
        "GIT_CONFIG_KEY_0": f"url.{origin.as_uri()}.insteadOf",
        "GIT_CONFIG_VALUE_0": OURS.url,
    }
    with serving([programs / "jupyter", "notebook"], content, tmp_path, **environment) as address:
        page = open_page(address(f"notebooks/{CHAPTER}"))
        page.wait_for_function("window.Jupyter?.notebook?.kernel?.info_reply?.status")
        page.wait_for_function("Jupyter.notebook.kernel.widget_manager")
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        page.locator(".sixdma-verdict, .output_error").first.wait_for(timeout=600_000)
        assert page.locator(".output_error, .output_stderr").all_inner_texts() == []

        scene, plot = (page.locator(".sixdma-awake").nth(n) for n in (0, 1))
        frame = scene.locator("iframe")
        frame.content_frame.locator("figure[data-ready]").wait_for()
        assert is_drawn(before := pixels(frame))
        scene.locator(".ui-slider-handle").first.press("ArrowRight")
        scene.get_by_text("1.6 dBi").wait_for()
        eventually(lambda: differ(before, pixels(frame)))
        before = plot.locator("img").get_attribute("src")
        plot.locator(".ui-slider-handle").press("ArrowRight")
        eventually(lambda: plot.locator("img").get_attribute("src") != before)
    assert set(COLAB_HAS) <= set(run(programs / "pip", "freeze", cwd=tmp_path).split())
