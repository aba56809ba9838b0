"""Warnings of input that is probably a slip but could be meant, and the way to say that it is."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from sixdma_core.channel.scenario import Scenario
from sixdma_core.support import checks

#: A user is far too weak with an SNR below the first, and a gain this far below the best user's.
WEAK_SNR_DB, WEAK_GAP_DB = -40, 60


class Doubts:
    """Warns, except of the `kinds` that the caller lists in `accept`.

    `how` tells the reader where to list one, with {} in place of the kind.
    """

    def __init__(self, accept: object, kinds: Collection[str], how: str) -> None:
        given = [accept] if isinstance(accept, str) else [] if accept is None else accept
        listed = checks.listed("accept", given, f"any of {', '.join(kinds)}")
        self._accepted = {checks.choice("accept value", kind, kinds) for kind in listed}
        self._how = how

    def warn(self, kind: str, cause: object) -> None:
        if kind not in self._accepted:
            checks.warn(f"{cause}. If it is meant, {self._how.format(kind)}")

    def refuse(self, kind: str, cause: object) -> None:
        if kind not in self._accepted:
            raise ValueError(f"{cause}. If it is meant, {self._how.format(kind)}")


def some(names: Sequence[object], most: int = 5) -> str:
    """The first few of `names` for a message, and how many more there are."""
    shown = ", ".join(repr(str(name)[:40]) for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def check_weak_users(
    scenario: Scenario, doubts: Doubts, source: str | Callable[[str, str], object]
) -> None:
    """A user with next to no rate pulls a geometric mean down, and a search toward itself.

    `source` names where the users came from, or places a cause given the first one's name.
    """
    gains = 10 * np.log10([user.gains.sum() for user in scenario.users])
    powers = np.array([user.transmit_power_dbm for user in scenario.users])
    unheard = gains + powers - scenario.noise_power_dbm < WEAK_SNR_DB
    if (weak := np.flatnonzero(unheard & (gains < gains.max() - WEAK_GAP_DB))).size:
        names = [scenario.users[k].name for k in weak.tolist()]
        cause = (
            f"user {some(names)} has a gain of "
            f"{gains[weak].max():.0f} dB or less, against {gains.max():.0f} dB for the best, and "
            "would ruin the mean rate and the design; leave out users that stand for no path"
        )
        placed = source(cause, names[0]) if callable(source) else f"{source}: {cause}"
        doubts.warn("weak-users", placed)
