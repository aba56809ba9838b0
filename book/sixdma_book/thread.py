"""The thread: six exercises whose right answers are kept, for chapter 6 to run on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from . import my_work, programs
from .exercises import Answer, Verdict


@dataclass(frozen=True)
class Strand:
    """The check of one exercise of the thread. Calling it also keeps an answer that passes."""

    number: str
    name: str
    judge: Callable[..., Verdict]

    def __call__(self, answer: Answer) -> Verdict:
        verdict = self.judge(answer)
        if verdict.state != "right" or not (kept := self._keep(answer)):
            return verdict
        return Verdict("right", f"{verdict.message} {kept}")

    def _tried(self, program: Callable[[], str | bytes], path: Path) -> tuple[Any, str]:
        """The function that a program defines, and why it fails its check, if it does."""
        try:
            own = programs.run(program(), self.name, path)
            verdict = self.judge(own)
        except Exception as error:
            return None, f"{type(error).__name__}: {error}."
        return own, "" if verdict.state == "right" else verdict.message

    def _keep(self, answer: Answer) -> str:
        path, shell = my_work.file(f"{self.name}.py"), get_ipython()
        if path is None or shell is None:
            return ""
        program = cache(partial(programs.source_of, answer, self.name, shell))
        if fault := self._tried(program, path)[1]:
            return (
                "But it is not kept for chapter 6, because it fails outside this notebook. "
                f"{fault} Put its def, and all that it uses, in one cell."
            )
        try:
            kept = my_work.keep_program(program(), path, self.number)
        except OSError as error:
            return f"But it could not be kept in {my_work.shown(path)}: {error.strerror}."
        if fault := self._tried(path.read_bytes, path)[1]:
            kept += f" But that file fails. {fault} Mend it, or delete it and run this cell again."
        return kept

    def choose(self, present: Answer) -> Answer:
        """The reader's kept function if it passes, and otherwise the book's. It prints which."""
        # If chapter 6's cell has run before, `present` may be the reader's.
        books, path = getattr(present, "books", present), my_work.file(f"{self.name}.py")
        chosen, whose = books, "the book's"
        if path and path.exists():
            own, fault = self._tried(path.read_bytes, path)
            if fault:
                whose += f", because {my_work.shown(path)} fails its check. {fault}"
            else:
                chosen, whose = partial(own), f"yours, from {my_work.shown(path)}"
                vars(chosen)["books"] = books
        print(f"Exercise {self.number}, {self.name.removeprefix('my_')}: {whose}")
        return chosen


def strand(number: str, name: str) -> Callable[[Callable[..., Verdict]], Strand]:
    """Make a check part of the thread. `name` is that of the starter's function."""
    return partial(Strand, number, name)
