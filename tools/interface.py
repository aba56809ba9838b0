"""The lists of names in book/api.md: python -m tools.interface brings them up to date.

Each item is plain Markdown, so that JupyterLab can show it: a name, its arguments and the first
line of its docstring. On the website, each list gives way to the whole docstrings.
"""

import inspect
import re
from operator import attrgetter
from typing import Any

import sixdma_core.motors
import sixdma_core.viz
from sixdma_core.io.files import write_text
from tools.contents import ROOT

PAGE = ROOT / "book" / "api.md"
#: A name, and under a class the members to show. Without brackets, a class hides its arguments.
ITEM = re.compile(r"^- `((?:sx|sixdma_core)\.[\w.]+)(\()?.*\n((?:  - `.*\n)*)", re.MULTILINE)
MEMBER = re.compile(r"^  - `(\w+)", re.MULTILINE)


def _resolve(name: str) -> Any:
    return attrgetter(name.partition(".")[2])(sixdma_core)


def _line(name: str, thing: Any, with_arguments: bool) -> str:
    if with_arguments:
        given = inspect.signature(thing).parameters.values()
        bare = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
        name += str(inspect.Signature(bare)).replace("'", '"').replace("<factory>", "…")
    summary = (inspect.getdoc(thing) or "").split("\n\n")[0]
    return f"- `{name}`: {' '.join(summary.split())}\n"


def refreshed(page: str) -> str:
    """The page with every item as the code has it."""

    def item(found: re.Match[str]) -> str:
        thing = _resolve(found[1])
        members = {name: getattr(thing, name) for name in MEMBER.findall(found[3])}
        lines = [_line(name, each, callable(each)) for name, each in members.items()]
        return "  ".join([_line(found[1], thing, bool(found[2])), *lines])

    return ITEM.sub(item, page)


def for_sphinx(page: str) -> str:
    """The page with each item as an autodoc directive."""

    def directive(found: re.Match[str]) -> str:
        name, thing = re.sub(r"^sx\.", "sixdma_core.", found[1]), _resolve(found[1])
        members = ", ".join(MEMBER.findall(found[3]))
        if isinstance(thing, type):
            kind = "exception" if issubclass(thing, Exception) else "class"
        else:
            kind = "method" if "." in thing.__qualname__ else "function"
        options = f"   :members: {members}\n" if members else ""
        return f"```{{eval-rst}}\n.. auto{kind}:: {name}{'' if found[2] else '()'}\n{options}```\n"

    return ITEM.sub(directive, page)


if __name__ == "__main__":
    write_text(PAGE, refreshed(PAGE.read_text("utf-8")))
