"""The website's search, which finds sections, glossary entries and the library's names."""

import json
from collections.abc import Iterator
from pathlib import Path

from bs4 import BeautifulSoup, Tag

UNSEARCHED = "script, style, summary, legend, label, .headerlink, .math, .tag_hide-input"


def _words(tag: Tag) -> str:
    return " ".join(tag.get_text().split())


def entries(name: str, html: str) -> Iterator[dict[str, str]]:
    """Each part of one page that a link can reach, with its own text and none of its parts'."""
    article = BeautifulSoup(html[html.index("<article") : html.index("</article>")], "html.parser")
    for each in article.select(UNSEARCHED):
        each.replace_with(" ")
    for cell in article.select("td, th, figcaption"):
        cell.insert_before(" ")
    page = _words(article.select("h1")[0])
    # From the last, so that each part is taken out before the one around it is read.
    for part in reversed(article.select("section[id], p.term, dl.py")):
        heading = part.select("h1, h2, h3, h4, strong, dt")[0].extract()
        anchor = part.get("id") or heading.get("id", "")
        title = _words((heading.select(".sig-name") or [heading])[0]).removesuffix(".")
        kind = "page" if heading.name == "h1" else "section" if part.name == "section" else "term"
        url, text = f"book/{name}.html#{anchor}", _words(part.extract())
        yield {"url": url, "page": page, "title": title, "text": text, "kind": kind}


def write_index(site: Path, names: list[str]) -> None:
    """As a script, since a page that is opened as a file may fetch nothing."""
    pages = {name: (site / "book" / f"{name}.html").read_text("utf-8") for name in names}
    found = [each for name, html in pages.items() for each in reversed(list(entries(name, html)))]
    (site / "sections.js").write_text(f"window.sixdmaSections = {json.dumps(found)};\n", "utf-8")
