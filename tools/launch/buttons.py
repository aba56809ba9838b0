"""The Sphinx extension that offers the downloads, the repository, Binder and Colab."""

import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import yaml
from sphinx.application import Sphinx
from sphinx.config import Config

from tools.launch.download import ZIP, pages, write_downloads
from tools.launch.lone import to_download
from tools.launch.repository import Repository, find_repository

#: Only the site has these files beside it. In Jupyter a link to one would be dead.
SITE_FILE = re.compile(r'<span data-file="([\w.-]+)">(.*?)</span>')
PDF_NAME = "sixdma-book.pdf"
#: The PDF is printed from the finished site. `tools.pdf` then puts the link in the other's place.
PDF_LINK = f'<a href="../{PDF_NAME}">one PDF on the website</a>'
NO_PDF = "one PDF, which <code>make pdf</code> adds to this website"
LAUNCH_NOTE = '<div class="launch-note"></div>'


def _repository(app: Sphinx) -> Repository | None:
    return Repository(*address) if (address := app.config.sixdma_repository) else None


def _read_address(app: Sphinx, config: Config) -> None:
    # The theme refuses most hosts. And where ours names none, Jupyter Book fills in its own.
    config.html_theme_options.pop("repository_url", None)
    settings = yaml.safe_load(Path(app.srcdir, "_config.yml").read_text("utf-8"))
    given = settings.get("repository") or {}
    url, branch = given.get("url") or "", given.get("branch") or "main"
    if found := find_repository(str(url), str(branch), os.environ):
        config.sixdma_repository = [found.url, found.branch]


def _start_downloads(app: Sphinx) -> None:
    """The wheels are built on the core that Sphinx leaves idle."""
    if app.builder.name != "html":
        return
    site, repository = Path(app.outdir), _repository(app)
    site.mkdir(parents=True, exist_ok=True)
    job = ThreadPoolExecutor(1).submit(write_downloads, site, site.parent / "colab", repository)

    def finish(_app: Sphinx, error: Exception | None) -> None:
        job.result()
        if not error:
            for file in pages(".ipynb"):
                copy = site / "_sources" / "book" / file.name
                copy.write_text(to_download(file, repository), "utf-8")
            for copy in (site / "_sources" / "book").glob("*"):
                if copy.suffix != ".js":
                    # For a site that is opened as files: see site.js.
                    script = f"window.sixdmaSource = {json.dumps(copy.read_text('utf-8'))};"
                    copy.with_name(f"{copy.name}.js").write_text(script, "utf-8")

    app.connect("build-finished", finish)


def _link(url: str, text: str, tooltip: str, icon: str, label: str) -> dict[str, str]:
    return dict(type="link", url=url, text=text, tooltip=tooltip, icon=icon, label=label)


def _offer_zip(menu: list[dict[str, str]], url: str, is_notebook: bool) -> None:
    source, printer = menu
    source["text"] = "This notebook (needs the zip)" if is_notebook else "This page's text (.md)"
    printer.update(text="Print this page", icon="fas fa-print")
    tooltip = "Unpack it, and see its README"
    menu.insert(0, _link(url, "All notebooks, to run (.zip)", tooltip, "fas fa-file-zipper", "zip"))


def _launch_menu(launchers: dict[str, str]) -> dict[str, Any]:
    links = [
        _link(url, name, f"Run on {name}", "fas fa-play", name.lower())
        for name, url in launchers.items()
    ]
    return dict(
        type="group", tooltip="Run this page", icon="fas fa-rocket", buttons=links, label="launch"
    )


def _add_buttons(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    buttons, source = context["header_buttons"], Path(context.get("sourcename", ""))
    is_notebook = source.suffix == ".ipynb"
    for button in buttons:
        if button["label"] == "download-buttons":
            _offer_zip(button["buttons"], context["pathto"](ZIP, 1), is_notebook)
    if repository := _repository(app):
        icon = "fab fa-github" if repository.on_github else "fab fa-git-alt"
        buttons.insert(0, _link(repository.url, "", "The repository", icon, "repository"))
        if is_notebook:
            buttons.insert(0, _launch_menu(repository.launchers(source.name)))


def _launch_note(repository: Repository | None) -> str:
    if not repository:
        return ""
    launchers = repository.launchers("welcome.ipynb").items()
    links = " or ".join(f'<a href="{url}">{name}</a>' for name, url in launchers)
    return (
        f"<p><strong>With nothing to install,</strong> run this page on {links}. The rocket at "
        "the top of each chapter does the same. Download your work before you leave. The book's "
        f'source is in <a href="{repository.url}">its repository</a>.</p>'
    )


def _add_links(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    if "body" in context:
        body = SITE_FILE.sub(r'<a href="../\1">\2</a>', context["body"])
        if not Path(app.outdir, PDF_NAME).exists():
            body = body.replace(PDF_LINK, NO_PDF)
        context["body"] = body.replace(LAUNCH_NOTE, _launch_note(_repository(app)))


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("sixdma_repository", [], "html")
    app.connect("config-inited", _read_address)
    # After the notebooks have run, and after the theme has made its own buttons.
    app.connect("builder-inited", _start_downloads, priority=900)
    app.connect("html-page-context", _add_buttons, priority=900)
    app.connect("html-page-context", _add_links)
    return {"parallel_read_safe": True}
