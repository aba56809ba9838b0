"""The thread: six exercises whose right answers are kept, for chapter 6 to run on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from . import my_work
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

    def _keep(self, answer: Answer) -> str:
        path = my_work.file(f"{self.name}.py")
        if path is None or (program := my_work.source_of(answer, self.name)) is None:
            return ""
        try:
            stands_alone = self.judge(my_work.run(program, self.name, path)).state == "right"
        except Exception:
            stands_alone = False
        if not stands_alone:
            return (
                "But it is not kept for chapter 6, because it fails outside this notebook. "
                "Define it, and all that it uses, by plain imports, def and =."
            )
        try:
            return my_work.keep_program(program, path, self.number)
        except OSError as error:
            return f"But it could not be kept in {my_work.shown(path)}: {error.strerror}."

    def choose(self, present: Answer) -> Answer:
        """The reader's kept function if it passes, and otherwise the book's. It prints which."""
        # If chapter 6's cell has run before, `present` may be the reader's.
        books, path = getattr(present, "books", present), my_work.file(f"{self.name}.py")
        chosen, whose = books, "the book's"
        if path and path.exists():
            try:
                own = my_work.run(path.read_bytes(), self.name, path)
                verdict = self.judge(own)
            except Exception as error:
                verdict = Verdict("wrong", f"{type(error).__name__}: {error}")
            if verdict.state == "right":
                chosen, whose = partial(own), f"yours, from {my_work.shown(path)}"
                vars(chosen)["books"] = books
            else:
                whose += f", because {my_work.shown(path)} fails its check. {verdict.message}"
        print(f"Exercise {self.number}, {self.name.removeprefix('my_')}: {whose}")
        return chosen


def strand(number: str, name: str) -> Callable[[Callable[..., Verdict]], Strand]:
    """Make a check part of the thread. `name` is that of the starter's function."""
    return partial(Strand, number, name)
