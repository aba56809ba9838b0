"""Checks of chapter 12's code against the library, and of its prose against the results."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

import sixdma_core as sx
from sixdma_core.baselines.wall import mean_direction
from sixdma_core.channel.crowd import LEAST_TURNS
from sixdma_core.channel.responses import draw_channels
from sixdma_core.joint.runs import LATER
from sixdma_core.rates.mmse import bits, mmse_sinr
from sixdma_core.rates.scheduled import fair_choice
from sixdma_core.support.arrays import Real

from ..claims import claim
from ..days import Day
from .study import (
    AIMED,
    ALL_SEND,
    BOW,
    BUILT,
    FOLLOWING,
    RING,
    THREE,
    TILES,
    TILES_FOLLOWING,
    TURNTABLE,
    WALL,
    Account,
    Choice,
    Queues,
    toy_rates,
)


def the_day(day: Day, poses: Sequence[sx.Design], means: Sequence[float]) -> None:
    heard = [complex(*mean_direction(period.paths)[:2]) for period in day.unseen]
    faced = [complex(*design.normals.mean(axis=0)[:2]) for design in poses]
    claim("for 300 steps", LATER.steps == 300)
    claim(
        "The surfaces swing round together, toward the paths of the full hot spot.",
        np.abs(np.angle(np.multiply(heard, np.conj(faced)), deg=True)) < 45,
    )
    claim("Notice too how much the place matters", max(means) > 1.5 * min(means))
    beside = np.array([mmse_sinr(THREE[:, [0, other]].astype(complex))[0] for other in (1, 2)])
    claim(
        "user 1 has the SINR …, as before. … so it has the full 4. … So its rate while it sends is",
        np.allclose(beside, [8 / 3, 4]),
        round(bits(beside).mean(), 2) == 2.10,
    )


def bias(biases: Mapping[int, float], cv2: float) -> None:
    claim(
        "Every user's bias has the same sign, so more users do not cure it. Only more turns do.",
        [np.isclose(bias, -cv2 / (2 * turns), rtol=0.3) for turns, bias in biases.items()],
    )
    claim("gives each user of a crowd at least 64 turns", LEAST_TURNS == 64)


def jensen(crowd: sx.Scenario, design: sx.Design, rates: Real) -> None:
    company = [each for each in combinations(range(7), 3) if 0 in each]
    seven = replace(crowd, users=7 * [crowd.users[0]], active_users=3)
    assert np.isclose(np.mean([1 in each for each in company]), seven.paths.share), (
        "counting sets disagrees with Eq. (12.3)"
    )
    claim(
        "It is far too low, for chapter 3's reason.",
        sx.geometric_mean(sx.jensen_rates(crowd, design)) < sx.geometric_mean(rates) / 3,
    )


def overfitting(gains: Mapping[int, Sequence[float]]) -> None:
    """`gains` has, by a sample's size, the gain on that sample and on unseen users."""
    promised, delivered = np.array([gains[size] for size in sorted(gains)]).T
    claim(
        "The smallest sample promises the most, and delivers the least.",
        promised.argmax() == delivered.argmin() == 0,
        len(gains) > 1,
    )
    claim(
        "About a hundred sample users are enough here",
        [1 + gains[size][1] > 0.97 * (1 + delivered[-1]) for size in gains if 80 <= size <= 120],
    )


def the_account(account: Account) -> None:
    over_bolted, over_tiles = (account.gains(FOLLOWING, rival) for rival in (BUILT, TILES))
    claim(
        "Tiles are the strongest station that does not move.",
        [account.gains(TILES, rival).min() > 0 for rival in (AIMED, WALL, RING, BOW, BUILT)],
    )
    claim(
        "Motors add much to eight surfaces, but barely lift them past fixed tiles.",
        over_bolted > 0.1,
        0 < over_tiles.mean() < over_bolted.mean() / 3,
    )
    claim(
        "A turntable earns much of the first gain with one motor, but tiles beat it with none.",
        account.gain(TURNTABLE, BUILT) > over_bolted.mean() / 3,
        account.gain(TILES, TURNTABLE) > 0,
    )
    claim("Motors on the tiles do pay", account.gains(TILES_FOLLOWING, TILES) > 0.05)


def half_full(full: Account, half: Account) -> None:
    claim(
        "Most of the gain has gone, and tiles are ahead.",
        half.gain(FOLLOWING, BUILT) < full.gain(FOLLOWING, BUILT) / 2,
        half.gain(FOLLOWING, TILES) < 0,
    )


def _by_lot() -> float:
    return sx.geometric_mean(toy_rates(THREE, np.array([1 / 3]))[0])


def best_set(rates: Real) -> None:
    """`rates` are those that trying every set gave the crowd of three."""
    top = toy_rates(THREE, np.linspace(0, 1, 601)).prod(axis=1).max() ** (1 / 3)
    claim(
        "Nobody starves, and the score is the top of the curve in Figure 12.4. But drawing lots "
        "already gave 1.71.",
        np.isclose(rates.prod() ** (1 / 3), top, rtol=0.002),
        round(_by_lot(), 2) == 1.71,
    )


def scheduler(choose: Choice, crowd: sx.Scenario, design: sx.Design, rates: Real) -> None:
    """`rates` are those that `choose` gave the crowd of three."""
    senders, rng = crowd.senders, np.random.default_rng(0)
    queue = crowd.with_users(range(min(2 * senders, len(crowd.users))))
    for channels in draw_channels(queue, design, 20):
        had = rng.uniform(1, 2, len(queue.users))
        assert choose(channels, had, senders) == fair_choice(channels, had, senders), (
            "choose and the library's fair_choice pick different senders"
        )
    had = np.array([4.0, 3, 5])
    alone, beside = bits(np.sum(THREE**2, axis=0)), bits(mmse_sinr(THREE[:, :2].astype(complex)))
    claim(
        "Alone, their rates would be 2.32, 1.58 and 2.32, so they are worth 0.58, 0.53 and 0.46. "
        "User 1 goes first. Beside it, user 2's rate falls to 1.14, and its worth to 0.38. User 3 "
        "loses nothing, and takes the second place.",
        np.round([*alone, *alone / had], 2) == [2.32, 1.58, 2.32, 0.58, 0.53, 0.46],
        np.round([beside[1], beside[1] / had[1]], 2) == [1.14, 0.38],
        fair_choice(THREE.astype(complex), had, 2) == [0, 2],
    )
    claim(
        "Filling one place at a time has its price: here it does a little worse than drawing lots.",
        0.95 * _by_lot() < rates.prod() ** (1 / 3) < _by_lot(),
    )


def queues(scheduled: Queues, account: Account) -> None:
    claim(
        "At the left there is no choice, as in Figure 12.3.",
        [
            np.isclose(rates[0], account.rates[name][0], rtol=0.02)
            for name, rates in scheduled.rates.items()
            if name != ALL_SEND
        ],
    )
    built, tiles = (scheduled.scheduler_gains(name)[1:] for name in (BUILT, TILES))
    over_bolted, over_tiles = (scheduled.gains(FOLLOWING, rival) for rival in (BUILT, TILES))
    claim(
        "That is more than the motors' lead over tiles, at any of these queues.",
        tiles > over_tiles[0],
    )
    claim(
        "What motors add to the same surfaces is harder to match, and choose needs the longest "
        "queue to come near it.",
        built[:-1] < 0.8 * over_bolted[0],
        np.abs(built[-1:] / over_bolted[0] - 1) < 0.2,
    )
    claim(
        "The motors' gain survives the scheduler.",
        over_bolted[1:] > 0.8 * over_bolted[0],
        over_bolted[0] > 0,
    )
    all_send = scheduled.gains(ALL_SEND, TILES)
    claim("In one hot spot the scheduler wins", all_send[1:] < 0)


def steady(with_fading: float, without: float) -> None:
    claim("Our fading flatters it", without < with_fading)


def price(net_gains: Real) -> None:
    claim("So a longer queue is not always better.", np.any(np.diff(net_gains) < 0))
