"""Chapter 10: its checks name the usual slips, and its stored traces fit the library."""

from dataclasses import replace

import numpy as np
import pytest
from sixdma_book import days
from sixdma_book.tracer import stored, study
from sixdma_book.tracer.mounts import Mount

import sixdma_core as sx
from sixdma_core.baselines.sectors import sector_samples, three_sectors
from sixdma_core.baselines.wall import wall
from sixdma_core.support.streams import Purpose, stream
from tests.workbook.pages import exercises_of
from tools.tracing import ladder

EXERCISES = exercises_of("10-ray-tracer")
ROLL = "np.arctan2(R[:, 2] @ level, R[:, 1] @ level)"
NEARER = "d - np.linalg.norm(d * f - x, axis=1)"


@pytest.mark.parametrize(
    ("number", "right", "wrong", "named"),
    [
        ("10.1", ROLL, f"np.degrees({ROLL})", "degrees"),
        ("10.1", ROLL, f"-{ROLL}", "wrong way"),
        ("10.1", ROLL, f"{ROLL} + np.pi / 2", "across the field"),
        ("10.1", "[0, 0, 1], f", "[0, 0, 1], R[:, 0]", "off to one side"),
        ("10.3", 'my_answer = "falls"', 'my_answer = "rises"', "second wave"),
        ("10.4", "-2j", "2j", "sign"),
        ("10.4", NEARER, "x @ f", "flat wave"),
        ("10.4", "d - np", "-np", "cube's centre"),
    ],
)
def test_a_slip_is_named(number, right, wrong, named):
    assert named in EXERCISES[number].slip(right, wrong)


def test_slants_cost_upright_users_nearly_a_bit():
    upright, crossed = EXERCISES["10.3"].names(EXERCISES["10.3"].solution)["my_rates"]
    assert 0.6 < upright.geometric_mean - crossed.geometric_mean < 1


@pytest.mark.parametrize("name", stored.CROWDS)
def test_the_stored_designs_are_buildable_and_scored_on_strangers(name):
    city = stored.load().cities[name]
    seen, _ = days.halves(sx.load_scenario(stored.CROWDS[name]))
    assert not {user.name for user in seen.users} & {user.name for user in city.site.users}
    for mount in city.mounts.values():
        assert mount.sectors or not sx.faults(mount.design, mount.station)
    found = wall(seen.with_polarisation("vertical"))
    assert city.mounts["Wall"].design.positions == pytest.approx(found.positions, abs=1e-8)


def test_a_mount_scores_as_the_library_scores_its_surfaces_or_panels():
    site = sx.load_scenario("munich12").with_polarisation("vertical")
    design, sectors = wall(site), three_sectors(site.station, 40, 10, True)
    expected = (
        sx.ergodic_rates(site, design, 200),
        sector_samples(site, sectors, 200, stream(0, Purpose.SCORING)).mean(axis=0),
    )
    for found, rates in zip((design, sectors), expected, strict=True):
        again = Mount.from_record(Mount.of(found, site).record(), site)
        assert again.rate(site, 200) == pytest.approx(sx.geometric_mean(rates))


def test_the_ladder_begins_at_our_model_and_charges_a_roll_only_for_polarisation():
    site = sx.load_scenario("munich12")
    trace = [
        ladder.Arrivals(
            u.directions, np.outer(np.sqrt(u.gains), [1, 0j]), 1e-6 + 1e-7 * np.arange(8)
        )
        for u in site.users
    ]
    flat = wall(site)
    quarter = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
    mount = Mount.of(sx.Design(flat.positions, flat.rotations @ quarter), site)
    rates = dict(zip(ladder.RUNGS, ladder.rates(trace, mount.antennas, site), strict=True))
    assert rates["The paper's model"] == pytest.approx(mount.rate(site, 2000), rel=0.02)
    assert rates["Curved waves"] == pytest.approx(rates["Steady amplitudes"], rel=0.005)
    assert rates["Polarisation"] < 0.5 * rates["Curved waves"]


def test_slants_alternate_like_a_chessboard():
    station = sx.load_scenario("munich12").station
    assert study.in_turn(station) == [45, -45, -45, 45]


def test_panels_with_unlike_layouts_get_the_same_rate_as_single_antennas(munich):
    even = three_sectors(munich.station, 20, 10, spread=True)
    uneven = replace(even, layout=even.layout * np.array([1, -0.3, 0.6])[:, None, None])
    rate = Mount.of(uneven, munich).rate(munich, days.SCORING_DRAWS)
    assert rate == pytest.approx(days.sectors_rate(munich, uneven), rel=1e-6)
