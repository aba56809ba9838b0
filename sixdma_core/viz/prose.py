"""A notebook's computed prose. It loads no drawing library, so worker processes start quickly."""

import os
import re
from collections import deque
from dataclasses import dataclass
from typing import Any

from IPython.display import display


@dataclass
class _Paragraph:
    text: str
    handle: Any


_latest: deque[_Paragraph] = deque(maxlen=12)


def stores_frames() -> bool:
    """Whether the website is being built, where no kernel will answer a slider."""
    return bool(os.environ.get("SIXDMA_STORE_FRAMES"))


def _bundle(text: str) -> dict[str, str]:
    return {"text/markdown": text, "text/plain": text}


def say(text: str) -> None:
    """Show Markdown, so that prose can hold computed numbers. Not for users' own text."""
    if handle := display(_bundle(text), raw=True, display_id=True):  # type: ignore[no-untyped-call]
        _latest.appendleft(_Paragraph(text, handle))


def struck(text: str, sentence: str) -> str:
    """Markdown `text` with a line through `sentence`, in which "…" stands for any words."""
    parts = (r"[\s*]+".join(map(re.escape, part.split())) for part in sentence.split("…"))

    def strike(found: re.Match[str]) -> str:
        # Piece by piece, or the tags would cross those of the emphasis.
        return re.sub(r"[^*]+", r"<del>\g<0></del>", found[0])

    return re.sub(".*?".join(parts), strike, text, count=1, flags=re.IGNORECASE)


def retract(sentence: str) -> None:
    """Strike `sentence` out, if one of the latest paragraphs that were said holds it."""
    for paragraph in _latest:
        if (text := struck(paragraph.text, sentence)) != paragraph.text:
            paragraph.text = text
            paragraph.handle.update(_bundle(text), raw=True)
            return
