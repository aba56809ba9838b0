"""IPython runs this as a kernel starts. In the book's folder, a NameError then gives its cure.

No code of the book's can do that for the first cell that a reader runs.
"""

from typing import Any


def _explain(shell: Any, kind: type, error: NameError, trace: Any, tb_offset: int = 0) -> None:
    from pathlib import Path

    if Path("sixdma_book").is_dir() and not isinstance(error, UnboundLocalError):
        error.args = (
            f"{error}. If the chapter defines it, choose Run All Above Selected Cell in the Run "
            "menu, then run this cell again: a new kernel has forgotten every cell.",
        )
    shell.showtraceback((kind, error, trace), tb_offset=tb_offset)


globals()["get_ipython"]().set_custom_exc((NameError,), _explain)
