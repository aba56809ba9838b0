"""Each name that the API page or a chapter has used stays importable from the same place."""

import ast
import json
import re
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import sixdma_core as sx

TESTS, LIBRARY = Path(__file__).parent, Path(sx.__file__).parent
LINES = (TESTS / "fixtures/released-names.txt").read_text("utf-8").splitlines()
RELEASED = {module: names.split() for module, names in (line.split(":") for line in LINES)}


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_name_is_where_it_was(module):
    for name in RELEASED[module]:
        namespace = {}
        exec(f"from {module} import {name.split('.')[0]}; found = {name}", namespace)
        assert namespace["found"] is not None


def imports(code):
    nodes = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.ImportFrom)]
    ours = [node for node in nodes if node.module.startswith("sixdma_core")]
    return {(node.module, each.name) for node in ours for each in node.names}


def test_the_list_has_every_public_name_and_all_that_the_chapters_import():
    used = {("sixdma_core", name) for name in sx.__all__}
    for file in (TESTS.parent / "book").glob("*.ipynb"):
        cells = [
            c for c in json.loads(file.read_text("utf-8"))["cells"] if c["cell_type"] == "code"
        ]
        used |= imports("\n".join("".join(cell["source"]) for cell in cells))
    assert {
        (module, name) for module, name in used if name not in RELEASED.get(module, [])
    } == set()


def test_an_old_address_is_the_same_module():
    assert import_module("sixdma_core.geometry") is sx.geometry is sx.surfaces.geometry
    assert callable(sx.compare)


@pytest.mark.parametrize("depth", [2, 9], ids=["packages", "modules"])
def test_imports_run_one_way(depth):
    def node(dotted):
        return ".".join(dotted.split(".")[:depth])

    def is_module(package, name):
        path = LIBRARY.parent.joinpath(*package.split("."), name)
        return path.is_dir() or path.with_suffix(".py").exists()

    graph = {}
    for file in LIBRARY.rglob("*.py"):
        parts = file.relative_to(LIBRARY.parent).with_suffix("").parts
        own = node(re.sub(r"\.__init__$", "", ".".join(parts)))
        needs = {
            f"{module}.{name}" if is_module(module, name) else module
            for module, name in imports(file.read_text("utf-8"))
        }
        graph.setdefault(own, set()).update(set(map(node, needs)) - {own})
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("sixdma_core.optimize") < order.index("sixdma_core.cli")


def test_a_scenario_pickled_without_the_crowd_fields_can_be_saved(tmp_path):
    old = sx.load_scenario("paper").with_power(20)
    del vars(old)["active_users"]
    sx.save_scenario(old, tmp_path / "old.json")
    assert sx.load_scenario(tmp_path / "old.json").senders == 5
