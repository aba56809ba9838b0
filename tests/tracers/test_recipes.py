"""The code on the page about files, run as it stands."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core.surfaces.geometry import rotation_matrices

pytest.importorskip("sionna.rt")
pytest.importorskip("deepmimo")

PAGE = (Path(__file__).parents[2] / "book/files.md").read_text("utf-8")
SECTION = PAGE.partition("\n## Ray tracers\n")[2].partition("\n## ")[0]
TRACE, DEEPMIMO, SCORE = re.findall(r"```python\n(.*?)```", SECTION, re.DOTALL)


def test_the_two_imports_agree_and_are_polarised():
    exec(TRACE + DEEPMIMO, found := {})
    site, crowd = found["site"], found["crowd"]
    assert (len(site.users), len(crowd.users), crowd.active_users) == (6, 4, 2)
    assert site.polarisation == crowd.polarisation == "vertical"
    for user in crowd.users:
        own = site.users[int(user.name)]
        assert_allclose(user.gains @ user.directions, own.gains @ own.directions, rtol=1e-3)


def test_the_placed_rate_is_near_the_prediction_and_shows_a_wrong_roll():
    exec(TRACE + SCORE, found := {})
    site, design = found["site"], found["design"]

    def predicted(site, design):
        return sx.geometric_mean(sx.ergodic_rates(site, design))

    right = sx.geometric_mean(found["rates"])
    assert right == pytest.approx(predicted(site, design), rel=0.08)

    # A quarter turn maps a square's antennas and pattern onto themselves, so only polarisation
    # can tell.
    found["design"] = rolled = sx.Design(
        design.positions, design.rotations @ rotation_matrices([np.pi / 2, 0, 0])
    )
    exec(SCORE[SCORE.index("placed =") :], found)
    wrong = sx.geometric_mean(found["rates"])
    assert max(wrong, predicted(site, rolled)) < 0.85 * right
    assert predicted(site.with_polarisation(None), rolled) > 0.9 * right
