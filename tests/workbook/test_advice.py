"""The stored wide runs are whole and current, and a finding is a gain over the best rival."""

import pytest
from sixdma_book.advice import trials, wide
from sixdma_book.advice.findings import ROWS, Findings

STORED = wide.stored()


def test_every_run_is_stored_with_all_that_the_table_needs():
    needed = {name for _, *stations in ROWS.values() for name in stations}
    assert list(STORED) == wide.RUNS
    assert all(needed <= set(rates) for rates in STORED.values())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trial", "city"),
    [(trials.no_search, "Florence"), (trials.tiled, "San Francisco"), (trials.tailored, "Paris")],
)
def test_a_trial_still_gives_its_stored_rates(trial, city):
    run = wide.Run(city, 4, 0)
    found = trials.alone(trial, run)
    assert found == pytest.approx({name: STORED[run][name] for name in found}, rel=0.01)


def test_a_gain_is_over_each_citys_best_rival():
    rivals = [(2, 1), (1, 2), (3, 4), (6, 3)]
    rates = {
        wide.Run(city, 12, 0): {"joint": 3, "wall": wall, "tailored": tailored, "larger": 1}
        for city, (wall, tailored) in zip(wide.CITIES, rivals, strict=True)
    }
    assert Findings(rates).gains("joint").tolist() == [0.5, 0.5, -0.25, -0.5]
    assert Findings(rates).range("joint") == "−50% to +50%"


def test_pilots_are_charged_with_the_queue_and_without():
    rates = {wide.Run(city): {"tailored": 1, "tailored, 2 waiting": 2} for city in wide.CITIES}
    assert Findings(rates).after_pilots("queue", 36) == pytest.approx(0)


def test_a_run_changes_the_load_and_every_users_power():
    usual, changed = wide.Run("Florence").crowd, wide.Run("Florence", 4, power_db=-20).crowd
    assert (usual.senders, changed.senders) == (12, 4)
    assert changed.paths.snrs == pytest.approx(usual.paths.snrs / 100)


def test_saving_keeps_the_rates(tmp_path, monkeypatch):
    monkeypatch.setattr(wide, "FILE", tmp_path / "runs.json")
    wide.save(STORED)
    assert wide.stored() == STORED
