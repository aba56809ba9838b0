"""Crowds: K_all possible users, of whom K chosen at random send at once (chapter 12)."""

from math import ceil

import numpy as np

from sixdma_core.channel.scenario import Scenario
from sixdma_core.support import checks
from sixdma_core.support.arrays import Indices
from sixdma_core.support.streams import Purpose, stream

#: The logarithm of a mean over n turns is low by about 0.2/n, so a score needs at least this many.
LEAST_TURNS = 64


def turns_each(scenario: Scenario, draws: int) -> int:
    """How often each user sends when a design is scored on `draws` sets of active users."""
    if not scenario.is_crowd:
        return draws
    return max(LEAST_TURNS, ceil(draws * scenario.senders / len(scenario.users)))


def deal(users: int, senders: int, rng: np.random.Generator) -> Indices:
    """One round, (sets, K): all users, shuffled and dealt into sets that send together.

    The last set is filled up from the top of the deck, so the first `users` entries hold each once.
    """
    return np.resize(rng.permutation(users), (ceil(users / senders), senders))


def sample_of(scenario: Scenario, most: int, seed: int) -> Scenario:
    """At most `most` of a crowd's users, so that a search's cost does not grow with the crowd."""
    most = max(most, 2 * scenario.senders)
    if len(scenario.users) <= most:
        return scenario
    chosen = stream(seed, Purpose.SAMPLE).choice(len(scenario.users), most, replace=False)
    return scenario.with_users(np.sort(chosen))


def random_halves(scenario: Scenario, seed: int) -> tuple[Scenario, Scenario]:
    """Users to design for, and others to score on: a random half of each group.

    Both are the scenario itself, unless each half can fill a set of senders and show a spread.
    """
    users = len(scenario.users)
    if users < max(2 * scenario.senders, 4):
        return scenario, scenario
    shuffled = stream(seed, Purpose.HALVES).permutation(users).tolist()
    by_group = sorted(shuffled, key=lambda k: scenario.users[k].group or "")
    return scenario.with_users(sorted(by_group[::2])), scenario.with_users(sorted(by_group[1::2]))


def refuse(scenario: Scenario, what: str) -> None:
    """For methods that need every user to send in every draw."""
    if scenario.is_crowd:
        raise checks.LimitError(
            f"{what} does not serve a crowd (active_users = {scenario.senders} of "
            f"{len(scenario.users)}); pick one set of users with "
            f"with_users(range({scenario.senders})), or use another method"
        )
