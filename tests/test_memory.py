import sys
import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from benchmarks import literal
from sixdma_core.baselines.paa import paa_rate_samples
from sixdma_core.channel.responses import draw_fading, path_matrix
from sixdma_core.joint.glide import Schedule, glide
from sixdma_core.rates import bits, mmse_sinr
from sixdma_core.rates.sampled import (
    OneSurfaceObjective,
    OtherSurfaces,
    SampledObjective,
    affordable_draws,
)
from sixdma_core.rotation.ascent import search_rotations
from sixdma_core.search.climb import POSITION, Climb
from sixdma_core.support import arrays, checks
from sixdma_core.surfaces.geometry import fibonacci_angles

if sys.platform != "linux":
    pytest.skip("the cap is Linux's", allow_module_level=True)

from benchmarks.memory import any_design, peak, site


def traced_peak(job):
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def sharing_directions(scenario):
    users = [replace(user, directions=scenario.users[0].directions) for user in scenario.users]
    return replace(scenario, users=users)


@pytest.mark.parametrize(
    "scenario",
    [site(1, 2000, 2), site(20, 100, 2), site(2000, 1, 2), sharing_directions(site(500, 4, 2))],
    ids=repr,
)
def test_the_rotation_search_takes_about_35_kb_a_path_however_users_share_them(scenario):
    assert traced_peak(lambda: search_rotations(scenario, steps=1)) < 2000 * 39_000


@pytest.mark.parametrize(
    "scenario", [site(3, 9, 2), site(4, 1, 2, 3), sharing_directions(site(9, 2, 2))], ids=repr
)
def test_scoring_candidates_in_parts_changes_no_score(scenario, monkeypatch):
    monkeypatch.setattr(arrays, "BATCH_ENTRIES", 20)
    greedy, grid = search_rotations(scenario, candidates=7, steps=0).greedy, fibonacci_angles(7)
    expected = [literal.objective(scenario, grid[[greedy.chosen[0], c]]) for c in range(7)]
    assert_allclose(greedy.scores[1], expected, atol=1e-7)


def climb(scenario, design, one_surface=False):
    paths, moving = scenario.paths, [slice(0, 1), POSITION] * one_surface
    fading = draw_fading(paths, affordable_draws(scenario, 32), np.random.default_rng(0))
    objective = partial(SampledObjective, paths, fading)
    if one_surface:
        rest = path_matrix(scenario, design.positions[1:], design.rotations[1:])
        objective = partial(OneSurfaceObjective, OtherSurfaces(paths, fading, rest))
    search = Climb(scenario, design, objective, *moving)
    search.gradient(search.origin + 0.1)


def two_glide_steps(scenario, design):
    plan = Schedule(2, affordable_draws(scenario, 32), 0.5, 0.05, (1, 2))
    glide(scenario, design.positions, design.rotations, plan, np.random.default_rng(0))


class Lobe(sx.ElementPattern):
    def gain_dbi(self, local_directions):
        return 10 * local_directions[:, 0] - 4


STAGES = {
    "ergodic": partial(sx.ergodic_rates, draws=2),
    "jensen": sx.jensen_rates,
    "equivalent": sx.equivalent_rates,
    "ascent": lambda scenario, _: search_rotations(scenario, candidates=2, steps=2),
    "swarm": lambda scenario, _: paa_rate_samples(scenario, 1, 0, iterations=1),
    "climb": climb,
    "one surface": partial(climb, one_surface=True),
    "glide": two_glide_steps,
}


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("shape", [(1, 2000, 8, 1), (60, 1, 2, 2), (2, 4, 2, 10)], ids=str)
@pytest.mark.parametrize("extras", ["none", "mixed", "own pattern", "downlink", "function"])
def test_no_stage_takes_more_than_it_asks_for(stage, shape, extras, monkeypatch):
    scenario, asked = site(*shape), []
    if extras == "mixed":
        slants_deg = np.linspace(0, 90, len(scenario.station.local_antennas))
        scenario = scenario.with_polarisation("mixed").with_station(slants_deg=slants_deg)
    elif extras == "own pattern":
        scenario = scenario.with_station(pattern=Lobe())
    elif extras != "none" and stage in ("ergodic", "swarm", "glide"):
        link = "downlink" if extras == "downlink" else lambda h: bits(mmse_sinr(h))
        scenario = scenario.with_link(link).with_rician(3)
    monkeypatch.setattr(checks, "memory", lambda _, entries: asked.append(16 * entries))
    # Scratch arrays come out of the reserve; small ones leave what grows with the site.
    monkeypatch.setattr(arrays, "BATCH_ENTRIES", 2**12)
    job = partial(STAGES[stage], scenario, any_design(scenario))
    assert traced_peak(job) < max(asked) + 500_000


@pytest.mark.parametrize(
    ("method", "shape"),
    [("sequential", "1 user, n paths"), ("jensen_rates", "4 surfaces of n × n")],
)
@pytest.mark.slow
def test_the_largest_accepted_site_runs_under_a_real_cap(method, shape):
    limit = checks.RESERVED_BYTES + 2**27
    found = peak(method, shape, limit, seconds=60)
    assert found.ending == "finished"
    assert 2**27 < found.resident_bytes < limit


def test_a_refusal_gives_the_need_and_the_limit():
    with pytest.raises(ValueError, match=r"about 4\.\d GB, above the limit of 4 GB"):
        sx.optimize(site(1, 120_000))
