"""The fast algebra against dense matrices and finite differences."""

from dataclasses import replace
from itertools import count
from pkgutil import resolve_name

import numpy as np
import pytest
from hypothesis import given

import sixdma_core as sx
from sixdma_core.estimation import pursuit, sky
from sixdma_core.estimation.fit import Fit, Recording
from tests.estimation.support import CORNERS, assert_recovered, estimated, site
from tests.support import random_design, seeds, slopes, station, unit_vectors

each_model = pytest.mark.parametrize("polarisation", [None, "vertical", "mixed"])


def random_fit(seed, polarisation=None):
    rng = np.random.default_rng(seed)
    slants = rng.uniform(-90, 90, rng.choice([1, 4]))
    hardware = replace(station(surfaces=int(rng.integers(1, 4)), region=4), slants_deg=slants)
    ears = sky.Sky(hardware, [random_design(rng, hardware) for _ in range(2)], polarisation)
    shape = (2, int(rng.integers(1, 20)), 4 * hardware.surfaces)
    snapshots, paths = rng.normal(size=(*shape, 2)) @ [1, 1j], int(rng.integers(1, 6))
    fit = Fit(Recording.of(ears, snapshots), unit_vectors(rng, paths), rng.uniform(0.1, 5, paths))
    return rng, snapshots, fit


def dense(fit):
    columns = fit.recording.sky.responses(fit.directions)
    powers = np.tile(fit.powers, fit.recording.sky.waves)
    return np.eye(columns.shape[1]) + columns * powers @ columns.conj().swapaxes(1, 2)


@each_model
@given(seeds)
def test_the_misfit_is_minus_the_gaussian_log_likelihood(polarisation, seed):
    _, snapshots, fit = random_fit(seed, polarisation)
    expected = sum(
        np.linalg.slogdet(model)[1] + (y.conj() @ np.linalg.solve(model, y)).real
        for model, heard in zip(dense(fit), snapshots, strict=True)
        for y in heard
    )
    assert fit.misfit == pytest.approx(expected)


@each_model
@given(seeds)
def test_the_evidence_is_what_a_new_path_takes_off_the_misfit(polarisation, seed):
    rng, _, fit = random_fit(seed, polarisation)
    tried = unit_vectors(rng, 5)
    evidence, powers = fit.offers(fit.recording.sky.responses(tried))
    assert powers.min() >= 0
    for toward, gain, power in zip(tried, evidence, powers, strict=True):
        more = Fit(fit.recording, np.vstack([fit.directions, toward]), np.append(fit.powers, power))
        assert fit.misfit - more.misfit == pytest.approx(gain, abs=1e-7)


@each_model
@given(seeds)
def test_steps_use_the_likelihoods_slope_and_the_fisher_information(polarisation, seed):
    _, snapshots, fit = random_fit(seed, polarisation)

    def moved(step):
        return Fit(fit.recording, sky.nudged(fit.directions, step[:2]), fit.powers * (1 + step[2]))

    here = np.zeros((3, len(fit.powers)))
    matrix, slope = fit._normal_equations()
    assert slope == pytest.approx(-slopes(lambda x: moved(x).misfit, here).ravel(), 1e-4, 1e-4)
    changes = slopes(lambda x: dense(moved(x)), here).reshape(*dense(fit).shape, -1)
    relative = np.einsum("tab,tbci->taci", np.linalg.inv(dense(fit)), changes)
    fisher = snapshots.shape[1] * np.einsum("tabi,tbaj->ij", relative, relative).real
    assert matrix == pytest.approx(fisher, rel=1e-4, abs=1e-4)


@each_model
@given(seeds)
def test_refining_never_worsens_the_fit_or_leaves_a_negative_power(polarisation, seed):
    fit = random_fit(seed, polarisation)[2]
    better = fit.refined()
    assert better.misfit <= fit.misfit
    assert (better.powers > 0).all()


def test_the_grid_follows_the_aperture_in_wavelengths():
    def grid(wavelength, region):
        hardware = station(wavelength, region=region)
        return sky.Sky(hardware, sx.training_designs(hardware)).grid

    assert len(grid(0.005, 8)) == len(grid(0.5, 8))
    assert len(grid(0.125, 16)) == pytest.approx(4 * len(grid(0.125, 8)), rel=0.05)
    nearest = (unit_vectors(np.random.default_rng(0), 500) @ grid(0.125, 8).T).max(axis=1)
    assert np.arccos(nearest.min()) < 0.5 / 8


def test_a_grid_too_large_to_keep_scans_the_same(monkeypatch):
    kept = pursuit.scan(random_fit(0)[2])
    monkeypatch.setattr(sky, "KEPT_BYTES", 10_000)
    monkeypatch.setattr("sixdma_core.support.arrays.BATCH_ENTRIES", 1_000)
    fit = random_fit(0)[2]
    for _ in range(2):
        assert pursuit.scan(fit) == pytest.approx(kept, rel=1e-3, abs=1e-3)
    assert 0 < sum(part.nbytes for part in fit.recording.sky._kept) <= 10_000


@pytest.mark.parametrize(
    ("solver", "error"),
    [
        ("sixdma_core.estimation.fit.nnls", RuntimeError),
        ("sixdma_core.estimation.fit.nnls", np.linalg.LinAlgError),
        ("sixdma_core.estimation.fit.cholesky", np.linalg.LinAlgError),
        ("numpy.linalg.svd", np.linalg.LinAlgError),
        ("numpy.linalg.inv", np.linalg.LinAlgError),
    ],
)
def test_a_solver_that_gives_up_costs_no_path(solver, error, monkeypatch):
    truth = site(station(), (CORNERS, [100, 30, 10, 3]))
    designs, real, calls = sx.training_designs(truth.station), resolve_name(solver), count()

    def failing(*arguments, **options):
        # More damping cures a Cholesky factor, so that fails only now and then.
        if next(calls) % 3 == 0 or "cholesky" not in solver:
            raise error
        return real(*arguments, **options)

    monkeypatch.setattr(solver, failing)
    assert_recovered(estimated(truth, 256, designs=designs), truth)
    assert next(calls) > 0
