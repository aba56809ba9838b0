"""A progress bar for a chapter's slow cells: live in Jupyter, and absent from saved outputs."""

from collections.abc import Collection, Iterator
from typing import Any, TypeVar

from IPython.core.getipython import get_ipython
from IPython.display import display

from sixdma_core.support.table import as_text
from sixdma_core.viz.prose import stores_frames

Item = TypeVar("Item")
NOTHING = {"text/plain": ""}
#: For a notebook that was saved in the middle of a run.
IF_STOPPED = "<small>(If the kernel is idle, run this cell again.)</small>"


def progress(items: Collection[Item], label: str) -> Iterator[Item]:
    """`items`, with a bar that goes when they are done. It is no widget, so it needs no kernel."""
    shell: Any = get_ipython()
    if shell is None or stores_frames():
        yield from items
        return
    bar = display(NOTHING, raw=True, display_id=True)  # type: ignore[no-untyped-call]

    def clear(_result: object = None) -> None:
        if clear in shell.events.callbacks["post_run_cell"]:
            shell.events.unregister("post_run_cell", clear)
            bar.update(NOTHING, raw=True)

    # After Stop, the traceback may keep this loop from ever ending.
    shell.events.register("post_run_cell", clear)
    try:
        for done, item in enumerate(items):
            meter = f'<progress value="{done}" max="{len(items)}"></progress>'
            html = f"<label>{as_text(label)} {meter}</label> {IF_STOPPED}"
            bar.update({"text/html": html}, raw=True)
            yield item
    finally:
        clear()
