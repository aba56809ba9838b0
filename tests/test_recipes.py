"""The page of recipes runs as it is printed."""

import re
from pathlib import Path

import numpy as np
import pytest

import sixdma_core as sx

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]

BOOK = Path(__file__).parent.parent / "book"
RECIPES = re.findall(r"```python\n(.*?)```", (BOOK / "recipes.md").read_text("utf-8"), re.DOTALL)


def test_there_are_five_short_ones_with_public_names():
    public = (BOOK / "api.md").read_text("utf-8")
    assert len(RECIPES) == 5
    for code in RECIPES:
        assert len(code.splitlines()) <= 15
        names = re.findall(r"sx\.\w+", code)
        names += map(".".join, re.findall(r"from (sixdma\S+) import (\w+)", code))
        assert [name for name in names if f"- `{name}(" not in public] == []


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(index):
        exec(RECIPES[index], names := {})
        return names

    return run


def test_the_sweep(run):
    means = run(0)["result"].means("ring", "sum_rate")[0]
    assert (np.diff(means) > 0).all()
    assert Path("users.pdf").read_bytes().startswith(b"%PDF")


def test_the_links(run, capsys):
    run(1)
    rates = re.findall(r"^(?:sequential|joint) .* (\S+) +\S+ s$", capsys.readouterr().out, re.M)
    down_papers, down_joint, papers, joint = map(float, rates)
    assert papers < joint < down_papers < down_joint


def test_the_radar_gets_all_32_antennas_at_their_peak(run):
    names = run(2)
    assert names["gain"](names["result"].design, 0) == pytest.approx(32 * 10**0.8, rel=0.01)
    assert not sx.faults(names["result"].design, names["site"].station)


def test_steady_paths_have_more_capacity(run, capsys):
    run(3)
    mast = [float(each) for each in re.findall(r"'mast': '([\d.]+)'", capsys.readouterr().out)]
    assert mast[0] < mast[1] <= mast[2]


def test_each_limit_on_the_motors_costs_rate(run):
    *limited, free = run(4)["comparison"].scores
    assert all(each.buildable and free.lead_over(each)[0] > 0 for each in limited)
