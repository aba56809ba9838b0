"""All the users' paths in flat arrays, as the rates and searches read them (chapter 2)."""

from dataclasses import dataclass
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
    """

    directions: Real
    snrs: Real
    counts: Indices
    share: float = 1.0
    fields: Real | None = None

    def of(self, users: Indices) -> "Paths":
        """The paths of these users (n,), who may repeat."""
        counts = self.counts[users]
        jumps = self.starts[users] - (np.cumsum(counts) - counts)
        chosen = np.arange(counts.sum()) + np.repeat(jumps, counts)
        fields = None if self.fields is None else self.fields[chosen]
        return Paths(self.directions[chosen], self.snrs[chosen], counts, fields=fields)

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
        directions, snrs = (np.repeat(each, waves, axis=0) for each in (self.directions, self.snrs))
        fields = field_axes(self.directions)[:, :waves].reshape(-1, 3)
        return Paths(directions, snrs / waves, self.counts * waves, self.share, fields)

    def distinct(self) -> tuple[Real, Real | None, Indices]:
        """The directions and fields (D, 3) of the waves that differ, and which (P,) each is."""
        if self.fields is None:
            directions, which = np.unique(self.directions, axis=0, return_inverse=True)
            return directions, None, which.ravel()
        both, which = np.unique(np.c_[self.directions, self.fields], axis=0, return_inverse=True)
        return both[:, :3], both[:, 3:], which.ravel()
