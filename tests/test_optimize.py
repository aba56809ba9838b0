import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import sixdma_core as sx
from sixdma_core.joint import runs
from sixdma_core.search import climb
from sixdma_core.support.streams import Purpose, stream
from tests.support import assert_buildable, random_scenario


def rate(scenario, result):
    return sx.geometric_mean(sx.ergodic_rates(scenario, result.design, draws=4000))


def test_sequential_is_buildable_and_reports_itself(site):
    result = sx.optimize(site)
    assert_buildable(result.design, site.station)
    assert (result.method, result.placement) == ("sequential", "cer")
    assert result.evaluations > 8 * 512
    assert result.stop_reason in repr(result)
    assert "<table" in result._repr_html_()


def test_sequential_turns_to_the_lp_and_then_gives_up(paper):
    tight = paper.with_station(region_edge_m=0.6)
    result = sx.optimize(tight)
    assert result.placement == "lp"
    assert "CER did not fit" in repr(result)
    assert_buildable(result.design, tight.station)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["sequential", "joint", "mc-ao"])
def test_a_hopeless_cube_gets_the_edge_needed(paper, method):
    with pytest.raises(sx.DoesNotFitError) as caught:
        sx.optimize(paper.with_station(region_edge_m=0.2), method)
    assert caught.value.needed_edge_m > 0.2


@pytest.mark.slow
@pytest.mark.parametrize("method", ["sequential", "joint", "mc-ao"])
def test_the_same_seed_gives_the_same_design(munich, method):
    small = munich.with_users(range(3)).with_station(surfaces=3)
    options = {} if method == "sequential" else {"starts": 2}
    one, again = (sx.optimize(small, method, seed=4, **options).design for _ in range(2))
    assert_array_equal(one.positions, again.positions)


def test_scoring_draws_are_apart_from_every_other_stream():
    firsts = {stream(seed, purpose).random() for seed in range(8) for purpose in Purpose}
    assert len(firsts) == 8 * len(Purpose)


@pytest.mark.parametrize(
    ("name", "least"), [("paper", 0.398), ("munich12", 7.3), ("etoile16", 5.25)]
)
@pytest.mark.slow
def test_joint_reaches_its_targets(name, least):
    scenario = sx.load_scenario(name)
    result = sx.optimize(scenario, "joint")
    assert_buildable(result.design, scenario.station)
    assert sx.geometric_mean(sx.ergodic_rates(scenario, result.design)) >= least


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("method", "share"), [("joint", 0.998), ("mc-ao", 0.99)])
def test_searches_stay_buildable_never_fall_and_match_sequential(method, share, seed):
    scenario = random_scenario(np.random.default_rng(seed))
    result = sx.optimize(scenario, method, starts=3)
    assert rate(scenario, result) >= share * rate(scenario, sx.optimize(scenario))
    assert result.starts
    for start in result.starts:
        assert (np.diff(start.history) > 0).all()
        for design in start.trajectory[::5]:
            assert_buildable(design, scenario.station)


@pytest.mark.slow
@pytest.mark.parametrize("power_dbm", [20, 30])
def test_mc_ao_reports_every_start_and_keeps_the_best(paper, power_dbm):
    paper = paper.with_power(power_dbm)
    result = sx.optimize(paper, "mc-ao", starts=4)
    labels = ["greedy", "Fibonacci", "greedy, ascended", "Fibonacci, turned (1)"]
    assert [start.label for start in result.starts] == labels
    assert result.design is max(result.starts, key=lambda start: start.score).design
    assert rate(paper, result) >= 0.99 * rate(paper, sx.optimize(paper))


@pytest.mark.slow
@pytest.mark.parametrize("failure", ["raises", "nan", "infeasible"])
def test_joint_survives_a_failing_solver(paper, monkeypatch, failure):
    def broken(*problem):
        if failure == "raises":
            raise np.linalg.LinAlgError
        return problem[4] + (np.nan if failure == "nan" else 50), "the solver failed (broken)"

    monkeypatch.setattr(climb, "maximise", broken)
    result = sx.optimize(paper, "joint")
    assert "solver failed" in result.starts[-1].stop_reason
    assert_buildable(result.design, paper.station)
    assert rate(paper, result) >= rate(paper, sx.optimize(paper))


def test_joint_keeps_the_sequential_design_when_no_start_is_buildable(paper, monkeypatch):
    for module in (runs, climb):
        monkeypatch.setattr(module, "nearest_buildable", lambda *_: None)
    result = sx.optimize(paper, "joint", starts=3)
    assert "sequential design, which is kept" in result.stop_reason
    assert_array_equal(result.design.positions, sx.optimize(paper).design.positions)


def test_joint_still_gains_in_a_tight_cube(munich):
    tight = munich.with_station(region_edge_m=0.7)
    result = sx.optimize(tight, "joint", starts=3)
    assert len(result.starts) == 4
    assert_buildable(result.design, tight.station)
    assert rate(tight, result) > 1.1 * rate(tight, sx.optimize(tight))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "jiont"}, "did you mean 'joint'"),
        ({"seed": -1}, "seed must be"),
        ({"step": 3}, "did you mean 'steps'"),
        ({"method": "joint", "starts": 0}, "starts must be"),
        ({"scenario": "paper"}, "load_scenario"),
    ],
)
def test_bad_arguments_are_named(paper, arguments, message):
    with pytest.raises(ValueError, match=message):
        sx.optimize(**{"scenario": paper, **arguments})


def test_a_job_too_large_for_memory_is_refused():
    rng = np.random.default_rng(0)
    scenario = random_scenario(rng, users=200, most_paths=500)
    with pytest.raises(ValueError, match="above the limit of 4 GB"):
        sx.optimize(scenario.with_station(antennas=(8, 8), surface_edge_m=10, surfaces=2))


@pytest.mark.slow
def test_the_library_is_silent_and_loads_no_drawing_package():
    program = (
        "import sys, sixdma_core as sx; sx.optimize(sx.load_scenario('paper'));"
        "assert not {'matplotlib', 'vtk', 'vtkmodules', 'pyvista', 'IPython'} & set(sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda site, result: sx.ergodic_rates(site, result), "result.design"),
        (lambda site, result: sx.equivalent_rates(result.design, site), "load_scenario"),
        (lambda site, result: sx.faults(result.design, site), "scenario.station"),
        (lambda site, result: sx.place(result.design, site.station), "design.rotations"),
        (lambda site, _: site.with_station(surface=4), "did you mean 'surfaces'"),
        (lambda *_: sx.load_scenario(None), "file name"),
        (lambda *_: sx.geometric_mean([1, -1]), "none below zero"),
    ],
)
def test_the_wrong_object_gets_a_hint(paper, call, message):
    with pytest.raises(ValueError, match=message):
        call(paper, sx.optimize(paper, steps=0))
