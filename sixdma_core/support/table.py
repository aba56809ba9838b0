"""A small table that shows as aligned text in a terminal and as HTML in a notebook."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def plainly_spaced(label: str) -> str:
    """A label with one plain space for each run of any kind, and without invisible marks."""
    return " ".join(re.sub("[\u00ad\u200b\u200e\u200f\u2060]", "", label).split())


def as_text(text: str) -> str:
    """HTML that shows `text` as it is. A span stops JupyterLab from reading dollars as maths."""
    return html.escape(printable(text)).replace("$", "<span>$</span>")


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of text under a header. Whatever the cells hold stays text."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def _cells(self) -> list[list[str]]:
        return [[printable(str(cell)) for cell in row] for row in (self.header, *self.rows)]

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = (
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
            for row in cells
        )
        return "\n".join(line.rstrip() for line in lines)

    def _repr_html_(self) -> str:
        def line(tag: str, row: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{as_text(cell)}</{tag}>" for cell in row) + "</tr>"

        header, *rows = self._cells()
        body = "".join(line("td", row) for row in rows)
        return (
            f'<table class="sixdma-table mathjax_ignore"><thead>{line("th", header)}</thead>'
            f"<tbody>{body}</tbody></table>"
        )
