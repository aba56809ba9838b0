"""The book's Sphinx extension: stored frames, scripts, equation links and the execution cache."""

import hashlib
import os
import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

import sixdma_core
from sixdma_core.viz.export import STATIC
from sixdma_core.viz.viewer import viewer_script

LIBRARY = Path(sixdma_core.__file__).parent
TAG = re.compile(r"\\tag\{(\d+\.\d+)\}")
MENTION = re.compile(r"Eq\.\s\((\d+\.\d+)\)")
logger = logging.getLogger(__name__)


def fingerprint(library: Path, requirements: Path) -> str:
    """A hash of everything besides a notebook's own code that its outputs depend on."""
    sources = [f for f in sorted(library.rglob("*")) if f.suffix in (".py", ".toml", ".csv")]
    return hashlib.sha256(b"".join(f.read_bytes() for f in [*sources, requirements])).hexdigest()[
        :16
    ]


def _choose_cache(app: Sphinx, config: Config) -> None:
    """The cache knows only the notebooks' code, so each state of the library gets its own."""
    config.sixdma_library = fingerprint(LIBRARY, Path(app.srcdir) / "requirements.txt")
    cache = Path(app.outdir).parent / "executed" / config.sixdma_library
    for old in cache.parent.glob("*"):
        if old != cache:
            shutil.rmtree(old)
    config.nb_execution_cache_path = str(cache)
    config.html_static_path.extend([str(STATIC), str(Path(app.srcdir) / "book" / "_static")])


def _write_viewer(app: Sphinx) -> None:
    (static := Path(app.outdir) / "_static").mkdir(parents=True, exist_ok=True)
    (static / "vtk.js").write_text(viewer_script(), encoding="utf-8")


def _add_scripts(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    """Only pages with a scene load the viewer, and none loads Thebe, which needs another host."""
    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if "thebe" not in repr(vars(script)).lower()]
    if "sixdma-scene" in context.get("body", ""):
        app.add_js_file("vtk.js", loading_method="defer")
        app.add_js_file("scene.js", loading_method="defer")


def _equations(app: Sphinx) -> dict[str, str]:
    """The page of each numbered equation. It is kept with the environment between builds."""
    return vars(app.env).setdefault("sixdma_equations", {})


def _anchor(number: str) -> str:
    return "equation-" + number.replace(".", "-")


def _number_equations(app: Sphinx, tree: nodes.document) -> None:
    r"""Notebooks number equations with \tag, which JupyterLab shows too; each gets an anchor."""
    known = _equations(app)
    for number in [number for number, page in known.items() if page == app.env.docname]:
        del known[number]
    for block in tree.findall(nodes.math_block):
        if tag := TAG.search(block.astext()):
            if tag[1] in known:
                logger.warning("two equations have the number %s", tag[1], location=block)
            known[tag[1]] = app.env.docname
            block[:] = [nodes.Text(TAG.sub("", block.astext()).strip())]
            block["number"], block["ids"] = tag[1], [_anchor(tag[1])]


def _link_equations(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Turn each "Eq. (3.2)" in prose and docstrings into a link."""
    for text in list(tree.findall(nodes.Text)):
        if isinstance(text.parent, nodes.FixedTextElement) or not MENTION.search(text):
            continue
        pieces: list[nodes.Node] = []
        for index, piece in enumerate(MENTION.split(text)):
            if index % 2 == 0:
                pieces.append(nodes.Text(piece))
            elif (target := _equations(app).get(piece)) is None:
                logger.warning("there is no Eq. (%s)", piece, location=page)
            else:
                link = f"{app.builder.get_relative_uri(page, target)}#{_anchor(piece)}"
                pieces.append(nodes.reference("", f"Eq.\xa0({piece})", refuri=link, internal=True))
        text.parent.replace(text, pieces)


def setup(app: Sphinx) -> dict[str, bool]:
    os.environ["SIXDMA_STORE_FRAMES"] = "1"
    app.add_config_value("sixdma_library", "", "env")
    app.connect("config-inited", _choose_cache)
    app.connect("builder-inited", _write_viewer)
    app.connect("doctree-read", _number_equations)
    app.connect("doctree-resolved", _link_equations)
    app.connect("html-page-context", _add_scripts)
    app.add_css_file("explore.css")
    app.add_css_file("book.css")
    app.add_js_file("explore.js", loading_method="defer")
    return {"parallel_read_safe": False}
