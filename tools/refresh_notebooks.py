"""Run notebooks and store their text and still pictures, for nbval and for browsing.

Usage: python tools/refresh_notebooks.py book/*.ipynb
"""

import sys
import time
from pathlib import Path

from nbclient import NotebookClient
from nbformat import reads, writes

from sixdma_core.io.files import write_text

WIDGET = "application/vnd.jupyter.widget-view+json"


def refresh(file: Path) -> None:
    notebook = reads(file.read_text("utf-8"), 4)  # type: ignore[no-untyped-call]
    NotebookClient(
        notebook,
        timeout=900,
        record_timing=False,
        store_widget_state=False,
        resources={"metadata": {"path": file.parent}},
    ).execute()
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # Without its kernel a widget shows as an error; the picture beneath it does not.
            output.get("data", {}).pop(WIDGET, None)
    write_text(file, writes(notebook) + "\n")  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        began = time.perf_counter()
        refresh(Path(name))
        print(f"{name}: {time.perf_counter() - began:.0f} s")
