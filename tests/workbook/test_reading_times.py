"""The welcome page's times follow from what the chapters hold."""

import json
import re

import pytest

from tests.workbook.pages import BOOK, cells_of

WELCOME = "\n".join(cell.source for cell in cells_of("welcome") if not cell.is_code)
CHAPTERS = sorted(file.stem for file in BOOK.glob("[0-9]*.ipynb"))
#: Minutes for each. This is a rule of thumb for careful reading, not a measurement.
WORD, EQUATION, FIGURE, LINE_OF_CODE = 1 / 200, 0.5, 0.75, 0.1


def text_of(cell):
    if cell["cell_type"] == "markdown":
        return "".join(cell["source"])
    shown = (each.get("data", {}).get("text/markdown", "") for each in cell["outputs"])
    return "\n".join(map("".join, shown))


def minutes_for(name, skipping=""):
    """Up to the exercises, without the sections quoted in `skipping`, or its "derivations"."""
    skipped, total, headings, seen = set(re.findall("“(.+?)”", skipping)), 0, [], set()
    for cell in json.loads((BOOK / f"{name}.ipynb").read_text("utf-8"))["cells"]:
        for part in re.split(r"^(?=###? )", text_of(cell), flags=re.MULTILINE):
            if title := re.match(r"#(#+) (.+)", part):
                headings[len(title[1]) - 1 :] = [title[2]]
                seen.add(title[2])
            if "Exercises" in headings:
                assert skipped <= seen
                return total
            if "derivations" in skipping:
                part = re.sub(
                    r"<legend>Derivation.*?(\$\$[^$]*\$\$)\s*</fieldset>", r"\1", part, flags=re.S
                )
            words = re.sub(r"\$\$.*?\$\$", "", part, flags=re.S).split()
            if not skipped & set(headings):
                total += WORD * len(words) + EQUATION * part.count("$$") / 2
                total += FIGURE * part.count("*Figure ")
        is_in_view = cell["cell_type"] == "code" and "jupyter" not in cell["metadata"]
        if is_in_view and not skipped & set(headings):
            total += LINE_OF_CODE * len(cell["source"])
    raise AssertionError(f"{name} has no exercises")


def rows(table):
    """The chapter, the whole row and its minutes, for the rows that end in a number."""
    found = re.finditer(
        r"^\| \[[^\]]+\]\((\d\d-[\w-]+)\.ipynb\).*\| (\d+) \|$", table, re.MULTILINE
    )
    return {row[1]: (row[0], int(row[2])) for row in found}


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapters_time(name):
    _, minutes = rows(WELCOME.split("### In three hours")[0])[name]
    assert minutes == pytest.approx(minutes_for(name), abs=4)


def test_the_short_route_takes_three_hours_and_skips_sections_that_exist():
    route = rows(WELCOME.split("### In three hours")[1].split("###")[0])
    for name, (row, minutes) in route.items():
        assert minutes == pytest.approx(minutes_for(name, row), abs=4), name
    assert 165 <= sum(minutes for _, minutes in route.values()) <= 180
