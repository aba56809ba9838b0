"""Random sites and designs, and slow references that share no code with the library."""

from itertools import combinations, permutations

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

import sixdma_core as sx

seeds = st.integers(0, 2**32 - 1)


def station(wavelength=0.125, surfaces=8, antennas=(2, 2), region=11.3, **more):
    return sx.Station(
        wavelength_m=wavelength,
        surfaces=surfaces,
        antennas=antennas,
        surface_edge_m=np.sqrt(2) * wavelength,
        region_edge_m=region * wavelength,
        **more,
    )


def unit_vectors(rng, count):
    vectors = rng.normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def random_rotations(rng, count):
    return Rotation.from_quat(rng.normal(size=(count, 4))).as_matrix()


def random_scenario(rng, users=None, surfaces=None, most_paths=7):
    """Unequal powers and path counts, any wavelength, and sometimes more users than antennas."""
    hardware = station(
        10 ** rng.uniform(-2.5, 0),
        surfaces or int(rng.integers(1, 5)),
        tuple(rng.integers(1, 4, 2).tolist()),
    )
    counts = rng.integers(1, most_paths + 1, users or rng.integers(1, 7))
    people = [
        sx.User(str(k), unit_vectors(rng, n), 10 ** rng.uniform(-10, -8, n), rng.uniform(0, 15))
        for k, n in enumerate(counts)
    ]
    return sx.Scenario(hardware, people, -90)


def random_design(rng, hardware):
    positions = rng.uniform(-0.4, 0.4, (hardware.surfaces, 3)) * hardware.region_edge_m
    return sx.Design(positions, random_rotations(rng, hardware.surfaces))


def slopes(function, point, step=1e-6):
    """Central differences; the function's axes come first."""
    nudges = step * np.eye(point.size).reshape(-1, *point.shape)
    columns = [np.subtract(function(point + e), function(point - e)) / (2 * step) for e in nudges]
    return np.moveaxis(columns, 0, -1).reshape(*np.shape(columns[0]), *point.shape)


def assert_buildable(design, hardware):
    half, slack = hardware.surface_edge_m / 2, 1e-7 * hardware.wavelength_m
    poses = list(zip(design.positions, design.rotations, strict=True))
    corners = [
        np.array([q + y * r[:, 1] + z * r[:, 2] for y in (-half, half) for z in (-half, half)])
        for q, r in poses
    ]
    assert np.abs(corners).max() <= hardware.region_edge_m / 2 + slack
    for a, b in permutations(range(len(poses)), 2):
        assert ((corners[b] - poses[a][0]) @ poses[a][1][:, 0]).max() <= slack, (a, b)
    for a, b in combinations(poses, 2):
        if np.linalg.norm(a[0] - b[0]) < 3 * half + hardware.least_gap:
            assert distance(a, b, half) >= hardware.least_gap - slack


def distance(a, b, half):
    """Between two squares. The problem is convex, so a local search finds it."""
    spans, apart = np.hstack([a[1][:, 1:], -b[1][:, 1:]]), (a[0] - b[0]) / half

    def squared(x):
        gap = apart + spans @ x
        return gap @ gap, 2 * gap @ spans

    options = {"ftol": 0, "gtol": 1e-14}
    fit = minimize(squared, np.zeros(4), jac=True, bounds=4 * [(-1, 1)], options=options)
    return half * np.sqrt(fit.fun)


def held_out_rate(site, design, fairness=1):
    return sx.fair_mean(sx.ergodic_rates(site, design, 2000, seed=99), fairness)
