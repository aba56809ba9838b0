"""The README's figures are those of the page of advice."""

from pathlib import Path

import pytest
from sixdma_book.advice import wide
from sixdma_book.advice.findings import Findings

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text("utf-8")
FINDINGS = " ".join(README.split("## Does it pay?")[1].split("\n## ")[0].split())


def test_each_percentage_is_the_advices():
    gain = Findings(wide.stored()).range
    quoted = [
        f"gets {gain('mast')} more than the paper's sectors.",
        f"the paper's method gets {gain('paper or mast')}.",
        f"station gets {gain('tiles or mast')} more where",
        f"but {gain('all round')} where it stands all round.",
        f"antennas adds {gain('spread')}, aiming them {gain('aim')},",
        f"tailoring each another {gain('tailor')}.",
        f"rule adds {gain('bow or panels')} to tailored panels",
        f"and a search {gain('tiles')} more.",
        f"those antennas adds {gain('turn tiles')}.",
        f"48 motors add {gain('motors')} to the same eight surfaces",
        f"every hot spot known, they get {gain('best motors')}.",
    ]
    assert [words for words in quoted if words not in FINDINGS] == []
    assert FINDINGS.count("%") == "".join(quoted).count("%")


@pytest.mark.slow
def test_the_example_on_the_api_page_runs():
    page = (ROOT / "book/api.md").read_text("utf-8").split("## Your own antenna")[1]
    exec(page.split("```python")[1].split("```")[0], names := {})
    first, fairer, *_ = names["comparison"].scores
    assert fairer.lead_over(first)[0] > 0
