"""A researcher's own antenna is honoured or refused, and their own bugs are not hidden."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RegularGridInterpolator

import sixdma_core as sx
from sixdma_core import motors
from sixdma_core.baselines.wall import wall
from sixdma_core.channel import draw_fading
from sixdma_core.comparison.report import rate_table
from sixdma_core.rates.jensen import JensenObjective
from sixdma_core.rates.sampled import SampledObjective
from sixdma_core.search.climb import Climb
from sixdma_core.surfaces.geometry import direction, direction_angles
from tests.support import assert_buildable, random_design, slopes, station, unit_vectors


class Cosine(sx.ElementPattern):
    def gain_dbi(self, local_directions):
        return 10 * np.log10(10 * np.maximum(local_directions[:, 0], 0) ** 4)


class CosineAmplitude(sx.ElementPattern):
    def amplitude(self, local_directions):
        return np.sqrt(10) * np.maximum(local_directions[..., 0], 0) ** 2


class Squinting(sx.ElementPattern):
    """Its peak lies 50° off the normal."""

    def gain_dbi(self, local_directions):
        return 20 * (local_directions @ direction(np.radians(50), 0)) - 10


@dataclass(frozen=True)
class Measured(sx.ElementPattern):
    table: np.ndarray = None

    def gain_dbi(self, local_directions):
        return RegularGridInterpolator(GRID, self.table)(direction_angles(local_directions))


GRID = np.linspace(-np.pi, np.pi, 361), np.linspace(-np.pi / 2, np.pi / 2, 181)
STANDARD = Measured(table=sx.ElementPattern().gain_dbi(direction(GRID[0][:, None], GRID[1])))


def lone_user(pattern, azimuth_deg=0):
    user = sx.User("a", [direction(np.radians(azimuth_deg), 0)], [1e-9], 0)
    return sx.Scenario(station(surfaces=1, pattern=pattern), [user], -90)


@pytest.mark.parametrize("pattern", [Cosine(), CosineAmplitude()])
@pytest.mark.parametrize(("azimuth_deg", "gain"), [(0, 10), (60, 10 / 16), (120, 0)])
def test_the_rate_follows_the_pattern(pattern, azimuth_deg, gain):
    rate = sx.jensen_rates(lone_user(pattern, azimuth_deg), sx.Design([[0, 0, 0]], [np.eye(3)]))
    assert rate == pytest.approx(np.log2(1 + 4 * gain))


def test_a_table_of_the_standard_pattern_gives_its_rates_and_slopes(munich):
    schemes = ["fpa", "fpa-aimed", "wall", "ring"]
    own, standard = (
        [score.rates for score in sx.compare(site, schemes, draws=50).scores]
        for site in (munich.with_station(pattern=STANDARD), munich)
    )
    assert_allclose(own, standard, rtol=1e-3)
    front = unit_vectors(np.random.default_rng(0), 200)
    front = front[front[:, 0] > 0.4]
    assert_allclose(
        STANDARD.turning_slope(front), munich.station.pattern.turning_slope(front), atol=0.02
    )


@pytest.mark.parametrize("pattern", [Cosine(), CosineAmplitude(), Squinting()])
@pytest.mark.parametrize("polarisation", [None, "mixed"])
def test_gradients(munich, pattern, polarisation):
    site = munich.with_station(pattern=pattern).with_polarisation(polarisation)
    design = random_design(np.random.default_rng(0), site.station)
    climb = Climb(site, design, partial(JensenObjective, site.paths))
    expected = slopes(climb.value, climb.origin)
    assert_allclose(climb.gradient(climb.origin), expected, atol=1e-4 * abs(expected).max())


@pytest.mark.parametrize("method", ["sequential", "joint", "mc-ao"])
def test_each_search_points_the_peak_and_not_the_normal(method):
    site = lone_user(Squinting(), 110)
    design = sx.optimize(site, method, **({} if method == "sequential" else {"starts": 2})).design
    assert sx.jensen_rates(site, design) == pytest.approx(np.log2(41), rel=2e-3)


@pytest.mark.parametrize("pattern", [Cosine(), CosineAmplitude()])
@pytest.mark.parametrize("method", ["sequential", "joint"])
@pytest.mark.filterwarnings("error")
def test_a_search_finds_users_who_start_in_a_null(pattern, method):
    users = [sx.User(k, [[k, 0, 0]], [1e-9], 0) for k in (1, -1)]
    site = sx.Scenario(station(surfaces=2, pattern=pattern), users, -90)
    design = sx.optimize(site, method).design
    assert_buildable(design, site.station)
    assert_allclose(sx.jensen_rates(site, design), np.log2(41), rtol=0.01)


def test_motors_take_a_pattern_that_holds_an_array(paper):
    site = paper.with_station(pattern=STANDARD)
    assert_buildable(motors.quick_design([site, site], steps=20), site.station)


def test_motors_tell_own_patterns_with_other_settings_apart(paper):
    class Flat(sx.ElementPattern):
        def __init__(self, level_dbi):
            self.level_dbi = level_dbi

        def gain_dbi(self, local_directions):
            return self.level_dbi

    with pytest.raises(ValueError, match="same object"):
        motors.quick_design([paper.with_station(pattern=Flat(level)) for level in (0, -9)])


@pytest.mark.parametrize("pattern", [Cosine(), CosineAmplitude()])
def test_the_ceiling_and_saving_refuse_it_by_name(paper, pattern, tmp_path):
    site, name = paper.with_station(pattern=pattern), type(pattern).__name__
    with pytest.raises(ValueError, match=f"ceiling.*own pattern, {name}"):
        sx.rate_ceiling(site)
    sx.save_scenario(paper, file := tmp_path / "site.json")
    with pytest.raises(ValueError, match=f"saved.*own pattern, {name}"):
        sx.save_scenario(site, file)
    assert sx.load_scenario(file).station == paper.station
    assert rate_table(site, wall(site)).rows[-1][-1] == "unknown"


def test_a_subclass_that_only_sets_the_numbers_is_the_standard_pattern(paper, tmp_path):
    @dataclass(frozen=True)
    class Narrow(sx.ElementPattern):
        beamwidth_deg: float = 30
        maker: str = "us"

    sx.save_scenario(site := paper.with_station(pattern=Narrow()), file := tmp_path / "site.json")
    assert sx.load_scenario(file).station.pattern == sx.ElementPattern(beamwidth_deg=30)
    assert sx.rate_ceiling(site) == sx.rate_ceiling(sx.load_scenario(file))


@pytest.mark.parametrize(
    ("gain", "message"),
    [
        (lambda f: 10 * np.log10(f[:, 0]), "gives nan toward"),
        (lambda f: 1e3 + 0 * f[:, 0], "at most 60"),
        (lambda f: f, "one real number for each"),
        (lambda f: None, "one real number for each"),
        (lambda f: 1j * f[:, 0], "one real number for each"),
    ],
)
def test_a_slip_in_the_pattern_is_named(paper, gain, message):
    class Mine(sx.ElementPattern):
        def gain_dbi(self, local_directions):
            return gain(local_directions)

    with pytest.raises(ValueError, match=f"Mine.*{message}"):
        sx.optimize(paper.with_station(pattern=Mine()))


@pytest.mark.parametrize(
    ("slip", "error", "from_call"),
    [
        (lambda right: np.ones((3, 3)) @ np.ones((2, 2)), "mismatch", 1),
        (lambda right: np.ones((3, 3)) @ np.ones((2, 2)), "mismatch", 3),
        (lambda right: 1 / 0, "division by zero", 3),
        (lambda right: np.linalg.inv(right), "must be square", 1),
        (lambda right: right[:1], "must have that of the path matrix", 1),
        (lambda right: np.nan * right, "not finite at the anchor", 1),
    ],
)
def test_a_bug_in_an_own_objective_reaches_its_author(paper, slip, error, from_call):
    calls = []

    class Mistaken(SampledObjective):
        def sensitivity(self):
            calls.append(right := super().sensitivity())
            return slip(right) if len(calls) >= from_call else right

    fading = draw_fading(paper.paths, 8, np.random.default_rng(0))
    climb = Climb(paper, wall(paper), partial(Mistaken, paper.paths, fading))
    with pytest.raises((ValueError, ZeroDivisionError), match=error):
        climb.run(40, 1e-3)
