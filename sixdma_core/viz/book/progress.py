"""A progress bar for a chapter's slow cells: live in Jupyter, and absent from stored outputs."""

import os
from collections.abc import Collection, Iterator
from typing import TypeVar

import ipywidgets as widgets
from IPython.display import display

from sixdma_core.viz.widgets import widget_bundle

Item = TypeVar("Item")


def progress(items: Collection[Item], label: str) -> Iterator[Item]:
    """`items`, with a bar that goes when they are done."""
    if os.environ.get("SIXDMA_STORE_FRAMES"):
        yield from items
        return
    bar = widgets.IntProgress(
        max=len(items), description=label, style={"description_width": "initial"}
    )
    bundle = {**widget_bundle(bar), "text/plain": ""}
    display(bundle, raw=True)  # type: ignore[no-untyped-call]
    try:
        for item in items:
            yield item
            bar.value += 1
    finally:
        bar.layout.display = "none"
