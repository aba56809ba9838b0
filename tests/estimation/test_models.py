"""Polarised users, and patterns of one's own."""

from dataclasses import replace

import numpy as np
import pytest

import sixdma_core as sx
from sixdma_core.channel.responses import covariances
from sixdma_core.estimation.sky import Sky
from tests.estimation.support import CORNERS, assert_recovered, estimated, site
from tests.support import assert_buildable, station, unit_vectors

pytestmark = pytest.mark.filterwarnings("error")
TRUTH = site(station(), (CORNERS, [100, 30, 10, 3]))
DESIGNS = sx.training_designs(TRUTH.station)
each_polarisation = pytest.mark.parametrize("polarisation", ["vertical", "mixed"])
each_slant = pytest.mark.parametrize("slants", [0, 45, [45, -45, -45, 45]], ids=str)


@each_slant
@each_polarisation
def test_the_estimators_model_is_the_channels(polarisation, slants):
    truth = TRUTH.with_polarisation(polarisation).with_station(slants_deg=slants)
    columns = Sky(truth.station, DESIGNS, polarisation).responses(CORNERS)[0]
    model = columns * np.resize(truth.users[0].gains, columns.shape[1]) @ columns.conj().T
    assert model == pytest.approx(covariances(truth, DESIGNS[0])[0])


@each_slant
@each_polarisation
def test_the_polarisation_and_the_matched_gains_come_back_unasked(polarisation, slants):
    truth = TRUTH.with_polarisation(polarisation).with_station(slants_deg=slants)
    estimate = estimated(truth, 256)
    assert estimate.polarisation == polarisation
    assert_recovered(estimate, truth)


@pytest.mark.parametrize(("draws", "gain_db"), [(1, 20), (4, 20), (64, -18)])
@pytest.mark.parametrize("polarisation", [None, "vertical", "mixed"])
def test_poor_training_still_shows_the_polarisation(polarisation, draws, gain_db):
    assert (
        estimated(TRUTH.with_polarisation(polarisation), draws, gain_db).polarisation
        == polarisation
    )


def test_a_stated_polarisation_is_kept_and_a_wrong_one_reported():
    snapshots = sx.simulate_pilots(TRUTH.with_polarisation("vertical"), DESIGNS)
    arguments = TRUTH.station, DESIGNS, snapshots
    assert len(sx.estimate_scenario(*arguments, polarisation="vertical").paths.snrs) == 4
    with pytest.warns(UserWarning, match="ghosts.*polarisation"):
        assert sx.estimate_scenario(*arguments, polarisation=None).polarisation is None


def test_slants_without_a_polarisation_are_reported():
    slanted = replace(TRUTH.station, slants_deg=45)
    with pytest.warns(UserWarning, match="slants_deg does nothing"):
        estimate = sx.estimate_scenario(slanted, DESIGNS, sx.simulate_pilots(TRUTH, DESIGNS))
    assert estimate.polarisation is None


@each_slant
@each_polarisation
def test_the_layouts_hear_every_direction_in_any_polarisation(polarisation, slants):
    hardware = replace(TRUTH.station, slants_deg=slants)
    sky = Sky(hardware, sx.training_designs(hardware), polarisation)
    powers = abs(sky.responses(unit_vectors(np.random.default_rng(0), 2_000))) ** 2
    each_surface = powers.reshape(32, 4, sky.waves, -1).sum(axis=2).mean(axis=1)
    assert 10 * np.log10(each_surface.max(axis=0).min()) > 8 - 10


def off_boresight_deg(local_directions):
    return np.degrees(np.arccos(local_directions[:, 0]))


class Cosine(sx.ElementPattern):
    def gain_dbi(self, local_directions):
        return 10 * np.log10(4 * np.maximum(local_directions[:, 0], 0))


class Isotropic(sx.ElementPattern):
    def gain_dbi(self, local_directions):
        return 0.0


class Table(sx.ElementPattern):
    __hash__ = None

    def gain_dbi(self, local_directions):
        return np.interp(off_boresight_deg(local_directions), [0, 30, 60, 180], [9, 5, -9, -25])


class Pencil(sx.ElementPattern):
    def gain_dbi(self, local_directions):
        return 25 - 12 * (off_boresight_deg(local_directions) / 8) ** 2


@pytest.mark.parametrize("region", [3, 11])
@pytest.mark.parametrize("pattern", [Cosine, Isotropic, Table])
def test_an_own_pattern(pattern, region):
    truth = replace(TRUTH, station=station(region=region, pattern=pattern()))
    for design in sx.training_designs(truth.station):
        assert_buildable(design, truth.station)
    assert_recovered(estimated(truth, 256), truth)


def test_the_grid_follows_an_own_beam_and_not_its_unused_attribute():
    def points(pattern):
        return len(Sky(station(pattern=pattern), [sx.Design([[0, 0, 0]], [np.eye(3)])]).grid)

    assert points(Pencil()) == pytest.approx(points(sx.ElementPattern(25, 8)), rel=0.2)
    assert points(Isotropic(beamwidth_deg=1)) == points(Isotropic())


def test_no_path_is_put_in_a_null():
    hardware = station(pattern=Pencil())
    designs = sx.training_designs(hardware)
    sky = Sky(hardware, designs)
    snapshots = sx.simulate_pilots(site(hardware, (designs[0].normals[:1], [1])), designs)
    # A receiver with one noisy surface: a path in the nulls could explain that, if strong enough.
    snapshots[1, :, :4] *= 2
    estimate = sx.estimate_scenario(hardware, designs, snapshots, polarisation=None)
    assert (abs(sky.responses(estimate.paths.directions)) ** 2).sum(axis=(0, 1)).min() > 1e-6
