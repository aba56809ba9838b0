"""A claim is a sentence of the book, with a check that could fail.

With other settings a claim may stop holding. That is a finding, so the reader gets a note and the
notebook goes on. Computed prose loses the sentence to a line through it. Under test it is an error.
"""

import os
from html import escape

import numpy as np
from IPython.display import display
from numpy.typing import ArrayLike

from sixdma_core.viz.prose import retract

#: Set this environment variable, and a claim that fails raises an error.
STRICT = "SIXDMA_STRICT_CLAIMS"
#: The key, in a note's metadata, under which the book's build finds the sentence.
BROKEN = "sixdma_broken_claim"


class ClaimError(AssertionError):
    """A sentence of the book that its own check contradicts."""


def _holds(sentence: str, check: ArrayLike) -> bool:
    verdicts = np.asarray(check)
    # A number, a function or a generator would count as true whatever had been measured.
    if verdicts.size and verdicts.dtype != bool:
        raise TypeError(f"a check of “{sentence}” must be true or false, not {check!r}")
    return bool(verdicts.size and verdicts.all())


def note(text: str, metadata: dict[str, str] | None = None) -> None:
    """Show a warning to the reader."""
    html = (
        '<p class="sixdma-broken-claim" role="note" style="border-left:4px solid #e69f00;'
        f'background:#e69f0022;margin:.5em 0;padding:.5em .8em">{escape(text)}</p>'
    )
    bundle = {"text/html": html, "text/plain": text}
    display(bundle, raw=True, metadata=metadata)  # type: ignore[no-untyped-call]


def claim(sentence: str, check: ArrayLike, *more: ArrayLike) -> None:
    """Show a note if a sentence of this chapter does not hold, and nothing if it does.

    Args:
        sentence: The words as they stand in the prose or a caption, in plain text. "…" stands
            for words or computed numbers that are left out.
        check: True or false, or a list or array of those, which must all be true. An empty one
            fails, since it has checked nothing.
        *more: Further checks of the same sentence.
    """
    failed = [n for n, each in enumerate((check, *more), 1) if not _holds(sentence, each)]
    if not failed:
        return
    if os.environ.get(STRICT):
        raise ClaimError(f"This no longer holds: “{sentence}” (check {failed[0]} is false)")
    retract(sentence)
    note(f"With these settings, this no longer holds: “{sentence}”", {BROKEN: sentence})
