"""Slips that change results in silence, and that the tests of single modules once let through."""

from dataclasses import replace

import numpy as np
import pytest

import sixdma_core as sx
from sixdma_core.rates import ergodic
from sixdma_core.support.streams import Purpose


@pytest.mark.parametrize("polarisation", ["vertical", "mixed"])
def test_a_polarised_crowd_still_takes_turns(munich, polarisation):
    site = munich.with_polarisation(polarisation)
    design = sx.optimize(site, "wall").design
    alone = [sx.ergodic_rates(site.with_users([k]), design, 2000)[0] for k in range(12)]
    in_turn = sx.ergodic_rates(replace(site, active_users=1), design, 24_000)
    assert in_turn == pytest.approx(alone, rel=0.03)


@pytest.mark.parametrize("method", ["sequential", "joint", "tiles", "fpa-aimed", "tailored"])
def test_no_search_draws_from_the_scoring_stream(munich, method, monkeypatch):
    purposes, sequence = [], np.random.SeedSequence

    def watched(entropy, spawn_key):
        purposes.append(spawn_key[0])
        return sequence(entropy, spawn_key=spawn_key)

    monkeypatch.setattr(np.random, "SeedSequence", watched)
    crowd = replace(munich.with_users(range(4)), active_users=2).with_station(surfaces=1)
    design = sx.optimize(crowd, method, **({"starts": 1} if method == "joint" else {})).design
    assert purposes
    assert Purpose.SCORING not in purposes
    ergodic.ergodic_rates(crowd, design, 2)
    assert purposes[-1] == Purpose.SCORING


@pytest.mark.parametrize("fairness", [0, 8])
def test_intervals_are_as_wide_as_the_spread_of_the_fair_objective(munich, fairness):
    site = munich.with_station(surfaces=2)
    races = [
        sx.compare(site, ["wall", "fpa"], fairness=fairness, draws=100, seed=seed).scores
        for seed in range(150)
    ]
    for spans in ([w.interval for w, _ in races], [w.lead_over(f) for w, f in races]):
        half_width = np.diff(spans).mean() / 2
        assert half_width == pytest.approx(1.98 * np.mean(spans, axis=1).std(), rel=0.2)
