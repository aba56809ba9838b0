"""A progress bar for a chapter's slow cells: live in Jupyter, and absent from saved outputs."""

import os
from collections.abc import Collection, Iterator
from typing import TypeVar

from IPython.display import display

from sixdma_core.support.table import as_text

Item = TypeVar("Item")
NOTHING = {"text/plain": ""}


def progress(items: Collection[Item], label: str) -> Iterator[Item]:
    """`items`, with a bar that goes when they are done. It is no widget, so it needs no kernel."""
    bar = None
    if not os.environ.get("SIXDMA_STORE_FRAMES"):
        bar = display(NOTHING, raw=True, display_id=True)  # type: ignore[no-untyped-call]
    if bar is None:
        yield from items
        return
    try:
        for done, item in enumerate(items):
            meter = f'<progress value="{done}" max="{len(items)}"></progress>'
            bar.update({"text/html": f"<label>{as_text(label)} {meter}</label>"}, raw=True)
            yield item
    finally:
        bar.update(NOTHING, raw=True)
