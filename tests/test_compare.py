from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose, assert_array_equal

import sixdma_core as sx
from sixdma_core import schemes
from sixdma_core.support import checks, running
from sixdma_core.surfaces.station import circle_of

SCHEMES = ["fpa", "paa", "sequential", "mc-ao", "joint", "fpa-aimed", "wall"]


@pytest.fixture(scope="module")
def small(paper):
    return paper.with_users([0, 3]).with_station(surfaces=2)


@pytest.fixture(scope="module")
def serial(small):
    return sx.compare(small, SCHEMES, [10, 30], draws=40, seed=2)


def process_pool():
    return ProcessPoolExecutor(2, mp_context=get_context("spawn"))


@contextmanager
def dask_cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("make_executor", [process_pool, dask_cluster])
@pytest.mark.slow
def test_an_executor_gives_the_same_results(small, serial, make_executor):
    with make_executor() as executor:
        spread = sx.compare(small, SCHEMES, [10, 30], draws=40, seed=2, executor=executor)
    for ours, theirs in zip(serial.scores, spread.scores, strict=True):
        assert (ours.scheme, ours.power_dbm) == (theirs.scheme, theirs.power_dbm)
        assert_array_equal(ours.samples, theirs.samples)


def test_scores_are_the_ergodic_rates_of_the_designs(small, serial):
    score = serial.score("mc-ao", 30)
    expected = sx.estimate_rates(small.with_power(30), score.result.design, draws=40, seed=2)
    assert_allclose(
        [score.rates, score.standard_errors], [expected.rates, expected.standard_errors]
    )
    assert repr(serial).count("mc-ao") == 2


def test_intervals_cover_the_truth_about_95_times_in_100(small):
    truth = sx.compare(small, "fpa", draws=100_000, seed=1000).score("fpa").sum_log_rate
    intervals = [
        sx.compare(small, "fpa", draws=200, seed=s).score("fpa").interval for s in range(300)
    ]
    assert 0.91 < sum(low < truth < high for low, high in intervals) / 300 < 0.99


def test_common_draws_narrow_the_interval_of_a_lead(serial):
    paa, fpa = serial.score("paa", 10), serial.score("fpa", 10)
    low, high = paa.lead_over(fpa)
    assert (low + high) / 2 == pytest.approx(paa.sum_log_rate - fpa.sum_log_rate)
    assert high - low < paa.interval[1] - paa.interval[0]


def test_progress_shows_only_when_asked(small, capsys, monkeypatch):
    monkeypatch.setattr(running, "BAR_DELAY", 0)
    sx.compare(small, ["fpa"], [10, 20], draws=5)
    assert capsys.readouterr().err == ""
    sx.compare(small, ["fpa"], [10, 20], draws=5, progress=True)
    assert "2/2" in capsys.readouterr().err


def test_bad_requests_are_named(small, serial):
    with pytest.raises(ValueError, match="did you mean 'fpa'"):
        sx.compare(small, ["FPA"])
    with pytest.raises(ValueError, match="nothing to compare"):
        sx.compare(small, powers_dbm=[])
    with pytest.raises(ValueError, match=r"one of \[10.0, 30.0\]"):
        serial.score("fpa")
    with pytest.raises(ValueError, match="power_dbm must be a finite number"):
        serial.score("fpa", np.array([10, 30]))


def quick(scenario):
    return sx.optimize(scenario, steps=0).design


def broken(scenario):
    return 1 / 0


@pytest.mark.slow
def test_own_designs_and_functions_share_the_draws(small, serial):
    kept = serial.score("sequential", 30).design
    entries = {"sectors": "fpa", "kept": kept, "mine": quick, "whole": sx.optimize}
    with process_pool() as pool:
        mixed = sx.compare(small, entries, [10, 30], draws=40, seed=2, executor=pool)
    assert [score.scheme for score in mixed.scores] == 2 * list(entries)
    assert_array_equal(mixed.score("sectors", 10).samples, serial.score("fpa", 10).samples)
    assert_array_equal(mixed.score("kept", 30).samples, serial.score("sequential", 30).samples)
    for power in (10, 30):
        site = small.with_power(power)
        assert_allclose(
            mixed.score("mine", power).rates, sx.ergodic_rates(site, quick(site), 40, 2)
        )
    assert mixed.score("mine", 10).seconds > 0
    assert mixed.score("whole", 10).result.method == "sequential"
    assert all(score.buildable for score in mixed.scores)


def test_an_unbuildable_design_is_scored_and_marked(small, paper):
    heap = sx.Design(np.zeros((2, 3)), [np.eye(3)] * 2)
    result = sx.compare(small, {"<b>heap": heap, "large": quick(paper)}, draws=40)
    assert_allclose(result.score("<b>heap").rates, sx.ergodic_rates(small, heap, 40))
    assert result.score("<b>heap").faults == tuple(map(str, sx.faults(heap, small.station)))
    assert result.score("large").faults == ("it has 8 surfaces, of 2 allowed",)
    assert "&lt;b&gt;heap (not buildable)" in result._repr_html_()


@pytest.mark.parametrize(
    ("scheme", "cause"),
    [(broken, "ZeroDivisionError"), (lambda _: None, "return a Design"), (3, "is a int")],
)
def test_a_function_that_fails_is_named(small, scheme, cause):
    with pytest.raises(ValueError, match=f"'mine'.*{cause}"):
        sx.compare(small, {"fpa": "fpa", "mine": scheme})


def test_a_function_that_a_pool_cannot_send_is_named(small):
    with process_pool() as pool, pytest.raises(ValueError, match=r"'mine'.*import from a module"):
        sx.compare(small, {"mine": lambda site: quick(site)}, executor=pool)


def test_our_schemes_errors_keep_their_kind(paper):
    with pytest.raises(sx.DoesNotFitError):
        sx.compare(paper.with_station(region_edge_m=0.2), ["sequential"])


def test_a_function_cannot_change_the_site_for_the_others(small):
    def meddler(site):
        site.paths.snrs[:] *= 100

    with pytest.raises(ValueError, match=r"'mine'.*read-only"):
        sx.compare(small, {"mine": meddler})


def never(_):
    raise AssertionError


@pytest.mark.parametrize(
    ("change", "scheme", "powers_dbm", "message"),
    [
        ({"surfaces": 64}, "mc-ao", None, "above the limit of 48"),
        ({"surfaces": 40}, "bow", None, "above the limit of 128"),
        *(({}, name, [10, 150], "double precision") for name in ("sequential", "joint", "tiles")),
    ],
)
def test_a_known_limit_is_refused_before_any_work(munich, change, scheme, powers_dbm, message):
    with pytest.raises(ValueError, match=message):
        sx.compare(munich.with_station(**change), {"mine": never, "late": scheme}, powers_dbm)


@pytest.mark.parametrize("scheme", ["sequential", "joint", "mc-ao", "paa", "tiles"])
def test_too_little_memory_is_refused_before_any_work(munich, scheme, monkeypatch):
    monkeypatch.setattr(checks, "room", lambda: 10_000)
    with pytest.raises(checks.TooLargeError):
        sx.compare(munich, {"mine": never, "late": scheme}, draws=2)


def test_a_rule_that_does_not_fit_is_refused_before_a_search(munich, monkeypatch):
    monkeypatch.setitem(schemes.SCHEMES, "joint", replace(schemes.SCHEMES["joint"], find=never))
    with pytest.raises(sx.DoesNotFitError):
        sx.compare(munich.with_station(region_edge_m=0.45), ["joint", "wall"])


def test_a_new_scheme_is_one_function_and_one_row(small, monkeypatch):
    def circle(scenario):
        return circle_of(scenario.station)

    monkeypatch.setitem(schemes.SCHEMES, "circle", schemes.Scheme("Circle", "red", "o", circle))
    design = sx.optimize(small, "circle").design
    assert_allclose(
        sx.compare(small, "circle").scores[0].rates, sx.ergodic_rates(small, design, 1000)
    )


def test_optimize_says_what_a_scheme_cannot_do(small):
    with pytest.raises(ValueError, match="has no design; use compare"):
        sx.optimize(small, "paa")
    with pytest.raises(ValueError, match="takes no options; leave out starts"):
        sx.optimize(small, "wall", starts=2)
