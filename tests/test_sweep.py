import json
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import sixdma_core as sx
from sixdma_core.viz import plot_sweep
from tests.test_compare import dask_cluster, process_pool

CITY = sx.load_scenario("munich12").with_station(surfaces=4)
EDGES = [1.4, 0.1, 0.45]
SCHEMES = {"fpa": "fpa", "wall": "wall", "_$mine$": partial(sx.optimize, steps=0, candidates=16)}


def make_site(edge_m, seed):
    return CITY.with_users(np.random.default_rng(seed).permutation(12)[:3]).with_station(
        region_edge_m=edge_m
    )


def run(**more):
    return sx.sweep(lambda *a: make_site(*a), np.array(EDGES), SCHEMES, 3, draws=20, seed=5, **more)


@pytest.fixture(scope="module")
def found():
    return run()


def test_each_record_is_one_comparison(found):
    records = json.loads(json.dumps(found.records(), allow_nan=False))
    assert len(records) == 27
    for each in (r for r in records if r["value"] == 1.4):
        site = make_site(1.4, 5 + each["drop"])
        rates = sx.compare(site, SCHEMES, draws=20, seed=each["seed"]).score(each["scheme"]).rates
        numbers = each["typical_rate"], each["sum_rate"], each["weakest_rate"]
        assert_allclose(numbers, [stats.gmean(rates), rates.sum(), rates.min()])
        assert_allclose(found.score(each["scheme"], 1.4, each["drop"]).rates, rates)


def test_a_scheme_that_does_not_fit_leaves_a_gap_with_its_reason(found):
    for each in (r for r in found.records() if r["value"] == 0.1):
        assert each["typical_rate"] is None
        assert "does not fit" in each["note"]
    assert np.isnan(found.means("fpa")[0]).tolist() == [False, True, True]
    assert np.isnan(found.means("wall")[0]).tolist() == [False, True, False]
    assert "fpa at 0.45, in 3 of 3 drops: does not fit" in repr(found)
    with pytest.raises(ValueError, match="has a gap there: does not fit"):
        found.score("wall", 0.1)


def test_a_limit_leaves_a_gap_and_one_gap_leaves_no_mean():
    def crowd_once(_, seed):
        return sx.Scenario(CITY.station, CITY.users[:3], -90, 3 - seed)

    swept = sx.sweep(crowd_once, ["a"], "paa", 2, draws=2)
    assert [bool(each["note"]) for each in swept.records()] == [False, True]
    assert np.isnan(swept.means("paa")[0][0])
    assert "in 1 of 2 drops: is beyond a limit: PAA does not serve a crowd" in swept.gaps[0]


def test_the_figure_has_students_intervals_over_the_drops(found):
    rates = [r["sum_rate"] for r in found.records() if (r["scheme"], r["value"]) == ("wall", 1.4)]
    figure = plot_sweep(found, "Edge (m)", "sum_rate")
    line, _, (bars,) = figure.axes[0].containers[1]
    assert_allclose(line.get_xdata().astype(float), sorted(EDGES))
    assert_allclose(
        bars.get_segments()[-1][:, 1], stats.t.interval(0.95, 2, np.mean(rates), stats.sem(rates))
    )
    labels = [each.get_text() for each in figure.legends[0].get_texts()]
    assert labels[1:] == ["The wall (1 gap)", "_$mine$ (1 gap)"]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_lead_is_paired_drop_by_drop(found):
    ours, theirs = (
        [found.score(name, 1.4, d).geometric_mean for d in range(3)] for name in ("wall", "fpa")
    )
    mean, half = np.array(found.means("wall", rival="fpa"))[:, 0]
    assert_allclose([mean - half, mean + half], stats.ttest_rel(ours, theirs).confidence_interval())


def test_a_rival_with_no_start_that_fits_leaves_a_gap_on_the_axis():
    turn = {"turn": partial(sx.optimize, method="joint", motion="turn", starts=1)}
    swept = sx.sweep(lambda *a: make_site(*a).with_link("downlink"), [0.2, 1.4], turn, 1, draws=5)
    assert "turn at 0.2, in 1 of 1 drops: does not fit" in swept.gaps[0]
    axes = plot_sweep(swept).axes[0]
    assert axes.get_xlim()[0] < 0.2
    assert (axes.get_title(), "downlink" in repr(swept)) == ("Downlink", True)


def test_values_are_plain_and_can_be_looked_up():
    values = [0.1 + 0.2, ((np.int64(2), 2), 4), len]
    swept = sx.sweep(lambda *_: CITY, values, "fpa", 1, draws=2)
    assert [each["value"] for each in json.loads(json.dumps(swept.records()))][1:] == [
        [[2, 2], 4],
        "len",
    ]
    assert len({id(swept.score("fpa", each)) for each in (0.3, ((2, 2), 4), len)}) == 3


def test_any_values_and_one_drop():
    swept = sx.sweep(
        lambda grid, _: CITY.with_station(antennas=grid), [(1, 1), (2, 1)], "wall", 1, draws=5
    )
    assert swept.score("wall", (2, 1)).geometric_mean > swept.score("wall", (1, 1)).geometric_mean
    assert "±" not in repr(swept)
    assert [t.get_text() for t in plot_sweep(swept).axes[0].get_xticklabels()] == [
        "(1, 1)",
        "(2, 1)",
    ]


@pytest.mark.parametrize("make_executor", [process_pool, dask_cluster])
@pytest.mark.slow
def test_an_executor_gives_the_same_records(found, make_executor):
    with make_executor() as executor:
        spread = run(executor=executor)
    timeless = [[r | {"seconds": 0} for r in each.records()] for each in (found, spread)]
    assert timeless[0] == timeless[1]


def test_it_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr("sixdma_core.support.running.BAR_DELAY", 0)
    sx.sweep(make_site, [1.4], ["fpa", "mast"], 2, draws=2)
    assert "4/4" in capsys.readouterr().err


def test_a_slip_names_its_value_before_any_search():
    searched = []
    with pytest.raises(ValueError, match=r"make_site\(-1, 0\) raised ValueError: region_edge_m"):
        sx.sweep(make_site, [1.4, -1], {"mine": searched.append})
    assert not searched
    with pytest.raises(ValueError, match=r"'mine' failed at 1\.4 in drop 0 with .*NoneType"):
        sx.sweep(make_site, [1.4], {"mine": searched.append})
