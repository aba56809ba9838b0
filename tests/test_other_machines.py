"""What differs on Windows, on macOS and on Colab, as far as Linux can imitate it."""

import ast
import sys
from pathlib import Path

import ipywidgets
import pytest
from matplotlib.figure import Figure

from sixdma_core.viz import explore, live
from tools.chromium import find_chromium

ROOT = Path(__file__).parent.parent


def test_no_text_file_is_left_to_the_systems_code_page():
    folders = ("sixdma_core", "book/sixdma_book", "benchmarks", "tests", "tools")
    without_encoding = {"read_text": 0, "write_text": 1}
    careless = [
        f"{file.name}:{call.lineno}"
        for folder in folders
        for file in (ROOT / folder).rglob("*.py")
        for call in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(call, ast.Call)
        and without_encoding.get(getattr(call.func, "attr", "")) == len(call.args + call.keywords)
    ]
    assert careless == []


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a real browser may be found first")
@pytest.mark.parametrize(
    ("variable", "program"),
    [
        ("HOME", "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
        ("PROGRAMFILES", "Google/Chrome/Application/chrome.exe"),
        ("PROGRAMFILES(X86)", "Microsoft/Edge/Application/msedge.exe"),
    ],
)
def test_a_browser_is_found_where_its_installer_puts_it(tmp_path, monkeypatch, variable, program):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv(variable, str(tmp_path))
    assert find_chromium() is None
    (tmp_path / program).parent.mkdir(parents=True)
    (tmp_path / program).touch(mode=0o755)
    assert find_chromium() == str(tmp_path / program)


def test_widgets_show_without_the_method_that_ipywidgets_7_lacks(monkeypatch):
    theirs, shown = ipywidgets.VBox()._repr_mimebundle_()[live.WIDGET], []
    monkeypatch.delattr(ipywidgets.Widget, "_repr_mimebundle_")
    monkeypatch.delenv("SIXDMA_STORE_FRAMES", raising=False)
    monkeypatch.setattr(live, "display", lambda bundle, **_: shown.append(bundle))
    explore.explore(lambda n: Figure(), alt="Blank", caption="", n=explore.Slider("n", [1, 2]))
    assert set(shown[0]) == {live.WIDGET, "image/png", "text/plain"}
    assert {**shown[0][live.WIDGET], "model_id": theirs["model_id"]} == theirs
