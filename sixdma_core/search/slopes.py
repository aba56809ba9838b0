"""Which way the poses should move: an objective's slopes on one batch of draws (chapter 9)."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from sixdma_core.channel.crowd import deal
from sixdma_core.channel.paths import Paths
from sixdma_core.channel.responses import Hearing, draw_fading, responses_to, sum_paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.rates.links import UPLINK, Link
from sixdma_core.rates.objective import objective_slopes
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex, Indices, Real, batches
from sixdma_core.surfaces.geometry import turned
from sixdma_core.surfaces.station import Station

#: How much of its past the running mean of a user's rate keeps.
RATE_MEMORY = 0.8
#: A finite difference, in wavelengths or radians. It is long enough for single precision.
NUDGE = 2.0**-10

Batch = tuple[Paths, Complex, Indices]


class NoSlopeError(ValueError):
    """Finite differences cannot see the link's slope."""


def fresh_batches(scenario: Scenario, draws: int, rng: np.random.Generator) -> Iterator[Batch]:
    """Paths, their fading (w, P), and who (draws, K) sends in each draw, without end.

    A crowd's batch holds only the paths of its senders, so its cost does not grow with the crowd.
    """
    paths, users, senders = scenario.paths, len(scenario.users), scenario.senders
    while not scenario.is_crowd:
        yield paths, draw_fading(paths, draws, rng), np.tile(np.arange(users), (draws, 1))
    while True:
        rounds = range(ceil(draws * senders / users))
        sets = np.concatenate([deal(users, senders, rng) for _ in rounds])
        for first in range(0, len(sets) - draws + 1, draws):
            who = sets[first : first + draws]
            theirs = paths.of(who.ravel())
            yield theirs, draw_fading(theirs, 1, rng), who


def nudge_sizes(station: Station) -> Real:
    """(6,) in metres along the three axes, and then in radians about them."""
    return NUDGE * np.repeat([station.wavelength_m, 1], 3)


def _channels(matrix: Complex, batch: Batch) -> Complex:
    """H, (W, M, K), from the batch's path matrix."""
    paths, fading, who = batch
    parts = batches(len(fading), matrix.size)
    per_turn = [np.add.reduceat(fading[p, :, None] * matrix.T, paths.starts, axis=1) for p in parts]
    return np.concatenate(per_turn).reshape(*who.shape, -1).swapaxes(1, 2)


def _weights(rates: Real, who: Indices, mean_rates: Real, fairness: float) -> Real:
    """(W, K) the objective's slope in each of a batch's rates, for each user.

    A few draws say little of a user's mean rate, so the running `mean_rates` (users,) stand in
    for it. They are updated in place; zero marks a user who has had no rate yet.
    """
    turns = np.bincount(who.ravel(), minlength=len(mean_rates))
    sent = np.flatnonzero(turns)
    news = np.bincount(who.ravel(), rates.ravel())[sent] / turns[sent] - mean_rates[sent]
    mean_rates[sent] += np.where(mean_rates[sent] > 0, 1 - RATE_MEMORY, 1) * news
    slopes, known = np.zeros(len(mean_rates)), mean_rates > 0
    if known.any():
        slopes[known] = objective_slopes(mean_rates[known], fairness)
    return slopes[who] / who.size


def _rates_by_differences(
    link: Link, station: Station, batch: Batch, positions: Real, rotations: Real, powers_dbm: Real
) -> tuple[Real, Real]:
    """The rates (W, K), and their slopes (B, 6, W, K) in each surface's pose.

    A surface's pose changes only its own rows of H. So all surfaces are nudged at once, in each of
    the six coordinates, and the link is called on a stack of copies that mix those rows in.
    """
    sizes, count = nudge_sizes(station), len(positions)
    nudges = np.vstack([np.zeros(6), np.diag(sizes)])[:, None]
    poses = (positions + nudges[..., :3]).reshape(-1, 3), turned(rotations, nudges[..., 3:])
    matrices = responses_to(station, batch[0], poses[0], poses[1].reshape(-1, 3, 3))
    # With 7M rows, a product for each user is the quicker, unless each sends only once.
    heard = sum_paths(matrices, *batch[:2]) if len(batch[1]) > 1 else _channels(matrices, batch)
    here, *nudged = map(np.ascontiguousarray, np.split(heard, 7, axis=1))
    rates, rows = link.rates(here, powers_dbm), here.shape[1] // count
    # A link that draws noise gives each copy in a stack another, so it gets them one by one.
    stackable = np.allclose(link.rates(np.array([here, here]), powers_dbm), rates, rtol=1e-5)
    if not stackable and not np.allclose(link.rates(here, powers_dbm), rates):
        checks.warn(
            f"the link {link.name!r} gives other rates when it is called again, so the search "
            "cannot see its slope; seed its random numbers afresh in each call"
        )
    moved, by_coordinate = [], np.array(nudged)
    for part in batches(count, 12 * here.size):
        copies = np.broadcast_to(here, (part.stop - part.start, 6, *here.shape)).copy()
        for copy, b in zip(copies, range(count)[part], strict=True):
            copy[:, :, b * rows : (b + 1) * rows] = by_coordinate[:, :, b * rows : (b + 1) * rows]
        calls = [copies] if stackable else copies.reshape(-1, *here.shape)
        moved += [link.rates(each, powers_dbm).ravel() for each in calls]
    rises = np.concatenate(moved).reshape(count, 6, *rates.shape) - rates
    return rates, rises / sizes[:, None, None]


def rate_slopes(
    station: Station,
    batch: Batch,
    positions: Real,
    rotations: Real,
    mean_rates: Real,
    fairness: float = 1,
    link: Link = UPLINK,
) -> Real:
    """(B, 6) forces and torques of the objective for each user, on one batch. Eq. (9.4).

    The running `mean_rates` (users,) are updated in place. They start at zero.

    Raises:
        NoSlopeError: The link is a function that is flat here, or rises in steps.
    """
    paths, fading, who = batch
    powers_dbm = paths.user_powers_dbm.reshape(-1, who.shape[1])
    if not link.with_gradient:
        rates, each = _rates_by_differences(link, station, batch, positions, rotations, powers_dbm)
        # A smooth rate that feels one of a surface's shifts feels all three, and so with turns.
        felt = np.count_nonzero(each.reshape(len(positions), 2, 3, -1), axis=2)
        if (felt.sum(axis=(0, 2)) <= 2.5 * np.count_nonzero(felt, axis=(0, 2))).all():
            raise NoSlopeError
        return np.tensordot(each, _weights(rates, who, mean_rates, fairness))
    hearing = Hearing(station, paths, rotations)
    matrix = hearing.matrix(positions)
    rates, pullback = link.with_gradient(_channels(matrix, batch), powers_dbm)
    per_channel = pullback(_weights(rates, who, mean_rates, fairness)).swapaxes(1, 2)
    per_user = per_channel.reshape(len(fading), len(paths.counts), -1)
    sensitivity = sum(
        (per_user[p, paths.owners] * fading[p, :, None].conj()).sum(axis=0)
        for p in batches(len(fading), matrix.size)
    )
    return np.hstack(hearing.pose_slopes(matrix, np.transpose(sensitivity)))
