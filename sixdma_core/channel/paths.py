"""All the users' paths in flat arrays, as the rates and searches read them (chapter 2)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sixdma_core.support.arrays import Indices, Real
from sixdma_core.surfaces.polarisation import WAVES, field_axes


@dataclass(frozen=True, eq=False)
class Paths:
    """All P paths of a scenario, user after user.

    Attributes:
        directions: (P, 3) unit vectors.
        snrs: (P,) path gain times transmit power over noise power.
        counts: (K,) the number of paths of each user.
        share: The chance that another user sends while a given one does: 1, except in a crowd.
        fields: (P, 3) unit vectors along which they are polarised; None in the paper's model.
        steady: (P,) the share of each path's power that does not fade; None in the paper's model.
        powers_dbm: (K,) what each user sends, or one value for all. The `snrs` already hold it.
    """

    directions: Real
    snrs: Real
    counts: Indices
    share: float = 1.0
    fields: Real | None = None
    steady: Real | None = None
    powers_dbm: Real | float = 0.0

    def _taken(self, chosen: Indices, counts: Indices) -> "Paths":
        """These entries (P',), of which each user has so many."""
        each = {name: getattr(self, name) for name in ("directions", "snrs", "fields", "steady")}
        kept = {name: values[chosen] for name, values in each.items() if values is not None}
        return replace(self, counts=counts, **kept)

    def of(self, users: Indices) -> "Paths":
        """The paths of these users (n,), who may repeat."""
        counts = self.counts[users]
        jumps = self.starts[users] - (np.cumsum(counts) - counts)
        theirs = self._taken(np.arange(counts.sum()) + np.repeat(jumps, counts), counts)
        return replace(theirs, share=1.0, powers_dbm=self.user_powers_dbm[users])

    @cached_property
    def user_powers_dbm(self) -> Real:
        """(K,) what each user sends."""
        return np.broadcast_to(self.powers_dbm, len(self.counts))

    @cached_property
    def starts(self) -> Indices:
        """(K,) index of each user's first path."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def spans(self) -> list[slice]:
        """Each user's paths."""
        return [
            slice(a, a + n) for a, n in zip(self.starts.tolist(), self.counts.tolist(), strict=True)
        ]

    @cached_property
    def owners(self) -> Indices:
        """(P,) the user of each path."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def groups(self) -> list[tuple[Indices, Indices]]:
        """Users (k,) with the same path count L, and their paths (k, L): one batch each."""
        members = [np.flatnonzero(self.counts == size) for size in np.unique(self.counts)]
        return [(k, self.starts[k, None] + np.arange(self.counts[k[0]])) for k in members]

    def polarised(self, polarisation: str) -> "Paths":
        """An entry for each wave of these unpolarised paths, with its field and its own fading."""
        waves = WAVES[polarisation]
        copies = self._taken(np.repeat(np.arange(len(self.snrs)), waves), self.counts * waves)
        fields = field_axes(self.directions)[:, :waves].reshape(-1, 3)
        return replace(copies, snrs=copies.snrs / waves, fields=fields)

    def distinct(self) -> tuple[Real, Real | None, Indices]:
        """The directions and fields (D, 3) of the waves that differ, and which (P,) each is."""
        if self.fields is None:
            directions, which = np.unique(self.directions, axis=0, return_inverse=True)
            return directions, None, which.ravel()
        both, which = np.unique(np.c_[self.directions, self.fields], axis=0, return_inverse=True)
        return both[:, :3], both[:, 3:], which.ravel()
