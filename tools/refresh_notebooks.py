"""Run notebooks and store their text and still pictures, for nbval and for browsing.

Usage: python -m tools.refresh_notebooks book/*.ipynb
"""

import sys
from pathlib import Path

from nbformat import NotebookNode, writes

from sixdma_core.io.files import write_text
from sixdma_core.viz.live import HOW_TO_WAKE, WIDGET, waking_note
from tools.notebooks import broken_claims, run_side_by_side


def _joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Printed text arrives in pieces that depend on timing, which would be noise in a diff."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and "name" in output and output.name == joined[-1].get("name"):
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def store(file: Path, notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = _joined(cell.outputs)
        for output in cell.get("outputs", []):
            # A stored notebook has no kernel, so it keeps only the picture and the note.
            data = output.get("data", {})
            data.pop(WIDGET, None)
            if data.get("text/plain") == HOW_TO_WAKE:
                data["text/html"] = waking_note()
    write_text(file, writes(notebook) + "\n")  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    broken = []
    for file, notebook, seconds in run_side_by_side([Path(name) for name in sys.argv[1:]]):
        store(file, notebook)
        print(f"{file}: {seconds:.0f} s")
        broken += broken_claims(file, notebook)
    if broken:
        sys.exit("\n  ".join(["Stored, but these no longer hold:", *broken]))
