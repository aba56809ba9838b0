"""Steering vectors, covariances and channel draws (chapter 2).

Channels are scaled by √p_k/σ, so noise has unit power and every user sends unit power.
M = BN antennas are ordered surface by surface, and P paths user by user.
"""

import numpy as np
from scipy.sparse import csr_array

from sixdma_core.channel.paths import Paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Real, cross, hermitian
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.elements import element_positions, hardware_of, warn_of_mismatch
from sixdma_core.surfaces.geometry import Design, to_global
from sixdma_core.surfaces.polarisation import Coupling
from sixdma_core.surfaces.station import Station

#: Above this, a loop over the users costs more than copying their paths into batches.
MANY_USERS = 100


def steering_vectors(station: Station, antennas: Real, directions: Real) -> Complex:
    """exp(−j 2π f·r/λ), (..., n, L), for antennas (..., n, 3) and directions (L, 3). Eq. (2.1)."""
    # With t = tan(φ/2), exp(jφ) = (1 + jt)² / (1 + t²): one tangent is much cheaper than exp.
    tangent = np.tan(antennas @ (-station.wavenumber / 2 * directions.T))
    scale = 2 / (1 + tangent * tangent)
    phases = np.empty(tangent.shape, complex)
    phases.real, phases.imag = scale - 1, scale * tangent
    return phases


def weighted_steering(
    station: Station, positions: Real, rotations: Real, directions: Real, fields: Real | None = None
) -> Complex:
    """(B, N, L) steering vectors, each with its surface's gain toward its own path. Eq. (2.4).

    With the waves' `fields` (L, 3), each antenna hears only its share of them.
    """
    antennas = to_global(station.local_antennas, positions, rotations)
    responses = steering_vectors(station, antennas, directions)
    responses *= station.pattern.amplitude(_as_seen(directions, rotations))[:, None]
    if fields is not None:
        responses *= Coupling(station.slants_deg, rotations, directions, fields).shares
    return responses


def _as_seen(directions: Real, rotations: Real) -> Real:
    """`directions @ rotations`, (B, L, 3), stored coordinate by coordinate, which is faster."""
    axes = rotations.transpose(2, 0, 1).reshape(-1, 3)
    return (axes @ directions.T).reshape(3, len(rotations), len(directions)).transpose(1, 2, 0)


def path_matrix(scenario: Scenario, positions: Real, rotations: Real) -> Complex:
    """A = [A_1 ... A_K], (M, P): weighted steering vectors times √SNR of each path. Eq. (2.7)."""
    return responses_to(scenario.station, scenario.paths, positions, rotations)


def _check_matrix_size(station: Station, surfaces: int, paths: Paths) -> None:
    each_path = surfaces * (3 * len(station.local_antennas) + 3)
    checks.memory("the steering matrix", each_path * len(paths.snrs))


def responses_to(station: Station, paths: Paths, positions: Real, rotations: Real) -> Complex:
    """`path_matrix` for any paths."""
    _check_matrix_size(station, len(positions), paths)
    responses = weighted_steering(station, positions, rotations, paths.directions, paths.fields)
    responses *= np.sqrt(paths.snrs)
    return responses.reshape(-1, len(paths.snrs))


def gradient_entries(station: Station, paths: int) -> int:
    """The complex entries that an objective and its gradient hold at once, for `checks.memory`."""
    return station.surfaces * (9 * len(station.local_antennas) + 7) * paths


def design_matrix(scenario: Scenario, design: Design) -> Complex:
    """A, (M, P), of any design, with a row for each radio. Every rate starts here.

    For the station's own surfaces it equals `path_matrix`, which the searches use for its speed.
    """
    checks.instance(scenario, Scenario)
    checks.instance(design, Design)
    station, paths = scenario.station, scenario.paths
    warn_of_mismatch(design, station)
    hardware = hardware_of(design, station)
    mounts, radios, elements = hardware.counts
    checks.memory("the steering matrix", 3 * (mounts + elements) * len(paths.snrs))
    gains = station.pattern.amplitude(_as_seen(paths.directions, design.rotations))
    rows = steering_vectors(station, element_positions(design, hardware), paths.directions)
    rows *= (gains * np.sqrt(paths.snrs))[hardware.mounts]
    if paths.fields is not None:
        slants_deg = hardware.slants_from(station.slants_deg)
        for slant_deg in np.unique(slants_deg):
            coupling = Coupling([slant_deg], design.rotations, paths.directions, paths.fields)
            alike = np.flatnonzero(slants_deg == slant_deg)
            rows[alike] *= coupling.shares[hardware.mounts[alike], 0]
    wiring = hardware.weights, (hardware.radios, np.arange(elements))
    return csr_array(wiring, (radios, elements)) @ rows


def covariances(scenario: Scenario, design: Design) -> Complex:
    """Σ_k = A_k A_kᴴ, (K, M, M), in units of the noise power. Eq. (2.8)."""
    matrix = design_matrix(scenario, design)
    checks.memory("the covariances", 2 * (len(scenario.users) * len(matrix) ** 2 + matrix.size))
    return np.array([matrix[:, own] @ hermitian(matrix[:, own]) for own in scenario.paths.spans])


def draw_fading(paths: Paths, draws: int, rng: np.random.Generator) -> Complex:
    """(draws, P) independent coefficients of unit power. Drawing in batches gives the same values.

    They are CN(0, 1), unless a share s of a path's power is steady. Then each is
    e^jθ (√s + √(1 − s) CN(0, 1)), with a uniform phase θ.
    """
    steady = paths.steady
    parts = 1 if steady is None or steady.min() == 1 else 2
    checks.memory("the fading draws", draws * len(paths.snrs) * (1 if steady is None else 4))
    pairs = rng.standard_normal((draws, parts, 2 * len(paths.snrs)))
    pairs *= np.sqrt(0.5)
    first, last = pairs.view(complex)[:, 0], pairs.view(complex)[:, -1]
    if steady is None:
        return first
    return first / abs(first) * (np.sqrt(steady) + np.sqrt(1 - steady) * last)


def sum_paths(matrix: Complex, paths: Paths, fading: Complex) -> Complex:
    """H, (W, M, K), with h_k = A_k v_k, from A (M, P) and fading (W, P)."""
    channels = np.empty((len(fading), len(paths.counts), len(matrix)), complex)
    if len(paths.counts) > MANY_USERS:
        for users, own in paths.groups:
            channels[:, users] = (fading[:, own].swapaxes(0, 1) @ matrix.T[own]).swapaxes(0, 1)
    else:
        for k, span in enumerate(paths.spans):
            np.matmul(fading[:, span], matrix.T[span], out=channels[:, k])
    return channels.swapaxes(1, 2)


def draw_channels(scenario: Scenario, design: Design, draws: int, seed: int = 0) -> Complex:
    """Channel matrices H, (draws, M, K), with a row for each radio and a column for each user.

    They are in units of the noise, and hold each user's power, so an entry's squared size is an
    SNR. A link function gets such draws. Crowds aside, they are those that `ergodic_rates` averages
    over for this seed. For a crowd, every one of its users has a column.
    """
    draws = checks.count("draws", draws)
    matrix = design_matrix(scenario, design)
    each_draw = len(matrix) * len(scenario.users) + matrix.shape[1]
    copies = 2 if len(scenario.users) > MANY_USERS else 1
    checks.memory("the channel draws", copies * draws * each_draw + 2 * matrix.size)
    fading = draw_fading(scenario.paths, draws, stream(seed, Purpose.SCORING))
    return sum_paths(matrix, scenario.paths, fading)


def pose_gradient(
    scenario: Scenario, rotations: Real, matrix: Complex, sensitivity: Complex
) -> tuple[Real, Real]:
    """Carry the gradient of a real objective from the path matrix to the poses. Eq. (A.5).

    Args:
        scenario: The site.
        rotations: (B, 3, 3).
        matrix: A, (M, P), at the present poses.
        sensitivity: Γ, (M, P), such that the objective changes by 2 Re tr(Γᴴ dA).

    Returns:
        The slope (B, 3) per metre that each surface moves along the global axes, and the slope
        (B, 3) per radian that it turns about them, through its own centre.
    """
    return forces_and_torques(scenario.station, scenario.paths, rotations, matrix, sensitivity)


def forces_and_torques(
    station: Station, paths: Paths, rotations: Real, matrix: Complex, sensitivity: Complex
) -> tuple[Real, Real]:
    """`pose_gradient` for any paths."""
    return Hearing(station, paths, rotations).pose_slopes(matrix, sensitivity)


class Hearing:
    """How B surfaces with these rotations hear any paths: what A and its gradient have in common.

    Attributes:
        amplitudes: (B, 1 or N, P) the size of each entry of A, with the sign of its field's share.
    """

    def __init__(self, station: Station, paths: Paths, rotations: Real) -> None:
        _check_matrix_size(station, len(rotations), paths)
        self._station, self._directions, self._rotations = station, paths.directions, rotations
        seen = _as_seen(paths.directions, rotations)
        gains, self._gain_slopes = station.pattern.amplitude_and_slope(seen)
        self.amplitudes, self._coupling = (gains * np.sqrt(paths.snrs))[:, None], None
        if paths.fields is not None:
            self._coupling = Coupling(station.slants_deg, rotations, paths.directions, paths.fields)
            self.amplitudes = self.amplitudes * self._coupling.shares

    def matrix(self, positions: Real) -> Complex:
        """A, (M, P), with the surfaces at these positions (B, 3)."""
        antennas = to_global(self._station.local_antennas, positions, self._rotations)
        responses = steering_vectors(self._station, antennas, self._directions)
        responses *= self.amplitudes
        return responses.reshape(-1, len(self._directions))

    def pose_slopes(self, matrix: Complex, sensitivity: Complex) -> tuple[Real, Real]:
        """The forces and torques of `pose_gradient`."""
        to_global_axes = self._rotations.swapaxes(1, 2)
        per_log = np.conjugate(sensitivity, order="C", dtype=complex)
        per_log *= matrix
        per_log = per_log.reshape(len(self._rotations), -1, len(self._directions))
        # Phases pull on each antenna; the pulls add up to a force and a torque on the surface.
        pulls = 2 * self._station.wavenumber * per_log.imag @ self._directions
        arms = self._station.local_antennas @ to_global_axes
        from_gain = 2 * per_log.real.sum(axis=1, keepdims=True) @ self._gain_slopes @ to_global_axes
        torques = cross(arms, pulls).sum(axis=1) + from_gain[:, 0]
        if self._coupling:
            torques += 2 * self._coupling.torques(per_log.real)
        return pulls.sum(axis=1), torques
