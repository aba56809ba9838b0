"""The book's Sphinx extension: stored frames, scripts, numbered links and the execution cache."""

import atexit
import hashlib
import os
import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

import sixdma_core
from book.sixdma_book.claims import STRICT
from sixdma_core.viz.export import STATIC
from sixdma_core.viz.viewer import viewer_script
from tools.interface import for_sphinx
from tools.notebooks import broken_claims, run_side_by_side
from tools.old_addresses import forwarding_script, write_forwarding_pages
from tools.search_index import write_index

LIBRARY = Path(sixdma_core.__file__).parent
CHAPTERS_PACKAGE = "book/sixdma_book"
NUMBER = r"(?:\d+|[A-Z])\.\d+"
TAG = re.compile(rf"\\tag\{{({NUMBER})\}}")
FIGURE = re.compile(r'<b id="(figure-[\w-]+)">')
MENTION = re.compile(rf"(Eq\.\s\({NUMBER}\)|Figure\s{NUMBER})")
logger = logging.getLogger(__name__)


def fingerprint(requirements: Path, *packages: Path) -> str:
    """A hash of everything besides a notebook's own code that its outputs depend on."""
    kinds = (".py", ".toml", ".csv", ".json", ".png")
    files = sorted(f for package in packages for f in package.rglob("*") if f.suffix in kinds)
    return hashlib.sha256(b"".join(f.read_bytes() for f in [*files, requirements])).hexdigest()[:16]


def _choose_cache(app: Sphinx, config: Config) -> None:
    """The cache knows only the notebooks' code, so each state of the library gets its own."""
    root = Path(app.srcdir)
    config.sixdma_library = fingerprint(root / "requirements.txt", LIBRARY, root / CHAPTERS_PACKAGE)
    cache = Path(app.outdir).parent / "executed" / config.sixdma_library
    for old in cache.parent.glob("*"):
        if old != cache:
            shutil.rmtree(old)
    config.nb_execution_cache_path = str(cache)
    config.html_static_path.extend([str(STATIC), str(root / "book" / "_static")])


def _set_up_search(_app: Sphinx, config: Config) -> None:
    config.templates_path.insert(0, str(Path(__file__).with_name("templates")))
    # The sidebar has a search box, and the theme beneath ours would add a bar with another.
    config.html_theme_options["navbar_persistent"] = []


def _index_sections(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.name == "html":
        write_index(Path(app.outdir), sorted(Path(page).name for page in app.env.found_docs))


def _expand_interface(_app: Sphinx, page: str, source: list[str]) -> None:
    if page == "book/api":
        source[0] = for_sphinx(source[0])


def _anchor_terms(app: Sphinx, tree: nodes.document) -> None:
    """Give each entry of the glossary an address, such as #term-aperture."""
    if app.env.docname == "book/glossary":
        for entry in tree.findall(nodes.paragraph):
            term = entry.next_node(nodes.strong)
            if term and entry.astext().startswith(term.astext()):
                entry["ids"].append(nodes.make_id(f"term {term.astext()}"))
                entry["classes"].append("term")


def _notebooks(app: Sphinx) -> list[Path]:
    return sorted((Path(app.srcdir) / "book").glob("*.ipynb"))


def _fill_cache(app: Sphinx) -> None:
    """Run the notebooks side by side. Sphinx would run them one after another."""
    cache = get_cache(app.config.nb_execution_cache_path)
    stale = []
    for file in _notebooks(app):
        try:
            cache.match_cache_file(str(file))
        except KeyError:
            stale.append(file)
    for file, notebook, seconds in run_side_by_side(stale, {STRICT: ""}):
        logger.info("ran %s in %.0f s", file.name, seconds)
        cache.cache_notebook_bundle(CacheBundleIn(notebook, str(file)), overwrite=True)


def _list_broken_claims(app: Sphinx) -> None:
    """Name the sentences that carry a note, also in notebooks that an earlier build ran."""
    cache, lines = get_cache(app.config.nb_execution_cache_path), []
    for file in _notebooks(app):
        ran = cache.get_cache_bundle(cache.match_cache_file(str(file)).pk).nb
        lines += broken_claims(file, ran)
    if lines:
        # Last of all, or Jupyter Book's own closing words would bury them.
        atexit.register(print, "With these settings, these no longer hold:", *lines, sep="\n  ")


def _write_viewer(app: Sphinx) -> None:
    (static := Path(app.outdir) / "_static").mkdir(parents=True, exist_ok=True)
    (static / "vtk.js").write_text(viewer_script(), encoding="utf-8")


def _forward_old_addresses(app: Sphinx) -> None:
    write_forwarding_pages(Path(app.outdir) / "book")


def _forward_old_sections(app: Sphinx, page: str, *_: Any) -> None:
    if script := forwarding_script(page.removeprefix("book/")):
        app.add_js_file(None, body=script)


def _add_scripts(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    """Only pages with a scene load the viewer, and none loads Thebe, which needs another host."""
    scripts = context.get("script_files", [])
    scripts[:] = [script for script in scripts if "thebe" not in repr(vars(script)).lower()]
    if "sixdma-scene" in context.get("body", ""):
        for name in ("vtk.js", "painter.js", "scene.js"):
            app.add_js_file(name, loading_method="defer")


def _pages(app: Sphinx) -> dict[str, str]:
    """The page of each equation's and figure's anchor, kept with the environment between builds."""
    return vars(app.env).setdefault("sixdma_anchors", {})


def _anchor(kind: str, number: str) -> str:
    return f"{kind}-{number.replace('.', '-')}"


def _collect_numbers(app: Sphinx, tree: nodes.document) -> None:
    r"""Notebooks number equations with \tag and figures in captions, which JupyterLab shows too."""
    known = _pages(app)
    for anchor in [anchor for anchor, page in known.items() if page == app.env.docname]:
        del known[anchor]
    anchors = [anchor for raw in tree.findall(nodes.raw) for anchor in FIGURE.findall(raw.astext())]
    for block in tree.findall(nodes.math_block):
        if tag := TAG.search(block.astext()):
            anchors.append(_anchor("equation", tag[1]))
            block[:] = [nodes.Text(TAG.sub("", block.astext()).strip())]
            block["number"], block["ids"] = tag[1], anchors[-1:]
    for anchor in anchors:
        if anchor in known:
            logger.warning("%s is there twice", anchor, location=app.env.docname)
        known[anchor] = app.env.docname


def _link_numbers(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Turn each "Eq. (3.2)" and "Figure 3.2" in prose and docstrings into a link."""
    for text in list(tree.findall(nodes.Text)):
        is_code = isinstance(text.parent, nodes.FixedTextElement | nodes.literal)
        if is_code or not MENTION.search(text):
            continue
        pieces: list[nodes.Node] = []
        for index, piece in enumerate(MENTION.split(text)):
            if index % 2 == 0:
                pieces.append(nodes.Text(piece))
                continue
            word, number = piece.split()
            anchor = _anchor("equation" if word == "Eq." else "figure", number.strip("()"))
            if (target := _pages(app).get(anchor)) is None:
                logger.warning("there is no %s", piece, location=page)
                pieces.append(nodes.Text(piece))
            else:
                link = f"{app.builder.get_relative_uri(page, target)}#{anchor}"
                pieces.append(
                    nodes.reference("", f"{word}\xa0{number}", refuri=link, internal=True)
                )
        text.parent.replace(text, pieces)


def setup(app: Sphinx) -> dict[str, bool]:
    os.environ["SIXDMA_STORE_FRAMES"] = "1"
    app.add_config_value("sixdma_library", "", "env")
    app.connect("config-inited", _choose_cache)
    app.connect("config-inited", _set_up_search)
    app.connect("source-read", _expand_interface)
    app.connect("doctree-read", _anchor_terms)
    app.connect("build-finished", _index_sections)
    app.connect("builder-inited", _fill_cache)
    app.connect("builder-inited", _list_broken_claims)
    app.connect("builder-inited", _write_viewer)
    app.connect("builder-inited", _forward_old_addresses)
    app.connect("doctree-read", _collect_numbers)
    app.connect("doctree-resolved", _link_numbers)
    app.connect("html-page-context", _add_scripts)
    app.connect("html-page-context", _forward_old_sections)
    app.add_css_file("explore.css")
    app.add_css_file("book.css")
    app.add_js_file("explore.js", loading_method="defer")
    app.add_js_file("site.js", loading_method="defer")
    return {"parallel_read_safe": False}
