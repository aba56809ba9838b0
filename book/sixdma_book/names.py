"""Which of a notebook's names a piece of code reads, and which it sets."""

import ast
import dis
import re
from types import CodeType

FILLING = "append", "extend", "insert", "update"


def _of_bytecode(code: CodeType) -> tuple[set[str], set[str]]:
    reads: set[str] = set()
    sets: set[str] = set()
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in sets:
            reads.add(step.argval)
        elif step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            sets.add(step.argval)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            reads |= _of_bytecode(inner)[0] - sets
    return reads, sets


def reads_and_sets(code: str) -> tuple[set[str], set[str]]:
    """The global names that `code` needs from elsewhere, its functions' too; and those it sets."""
    return _of_bytecode(compile(code, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT))


def statements(cell: str) -> list[str]:
    """The cell's top-level statements as they were typed; none if it is not valid Python."""
    try:
        compile(cell, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except (SyntaxError, ValueError):
        return []
    # Statements that share a line come as one.
    lines, found = cell.split("\n"), {}
    for node in ast.parse(cell).body:
        first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
        found[first] = "\n".join(lines[first - 1 : node.end_lineno])
    return list(found.values())


def is_function(statement: str) -> bool:
    """A function looks its names up when it is called; anything else, at once."""
    return bool(re.match(r"def |class |@|\w+ *= *lambda\b", statement))


def fills(statement: str) -> set[str]:
    """The names whose values it changes in place, as `a[i] = 1` and `a.append(1)` do."""
    filled = set()
    for node in () if is_function(statement) else ast.walk(ast.parse(statement)):
        match node:
            case ast.Subscript(ast.Name(name), _, ast.Store()):
                filled.add(name)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))) if method in FILLING:
                filled.add(name)
    return filled
