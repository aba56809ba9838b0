"""Which antennas a design has: its mounts, the elements on each, and the radios that feed them."""

from dataclasses import dataclass

import numpy as np

from sixdma_core.support import checks
from sixdma_core.support.arrays import Indices, Real

#: The corners of a unit square, anticlockwise as seen from the front.
SQUARE = np.array([[0, -1, -1], [0, 1, -1], [0, 1, 1], [0, -1, 1]]) / 2


def _numbers(name: str, value: object, elements: int) -> Indices:
    given = checks.array(name, value, (elements,))
    if (wrong := given[(given < 0) | (given > checks.MAX_ELEMENTS) | (given % 1 != 0)]).size:
        raise ValueError(f"{name} holds {wrong[0]:g}; number them 0, 1, 2 and so on")
    numbers = given.astype(int)
    numbers.flags.writeable = False
    return numbers


@dataclass(frozen=True, eq=False, repr=False)
class Hardware:
    """B flat rectangular mounts that hold n radiating elements, fed by M radios (RF chains).

    Every element has the site's pattern, and faces along its mount's normal.

    Attributes:
        sizes_m: (B, 2) each mount's width, along its own y, and height.
        mounts: (n,) the mount of each element, from 0.
        places_m: (n, 2) its y and z, from the mount's centre.
        radios: (n,) the radio that feeds it, from 0. The elements of one radio are summed in
            phase, with equal weights whose squares add up to 1.
        slants_deg: (n,) each element's slant. With None, the radios of a mount take the site's
            `slants_deg` in turn; or the mounts do, if each has one radio.
        joined: Whether the mounts are parts of one frame, so that their edges may touch.
    """

    sizes_m: Real
    mounts: Indices
    places_m: Real
    radios: Indices
    slants_deg: Real | None = None
    joined: bool = False

    def __post_init__(self) -> None:
        sizes = checks.array("sizes_m", self.sizes_m, (None, 2))
        places = checks.array("places_m", self.places_m, (None, 2))
        count = checks.count("the number of elements", len(places), most=checks.MAX_ELEMENTS)
        mounts, radios = (_numbers(n, getattr(self, n), count) for n in ("mounts", "radios"))
        if mounts.max() >= len(sizes):
            raise ValueError(f"mounts holds {mounts.max()}, but sizes_m has {len(sizes)} rows")
        if not 1e-9 <= sizes.min() <= sizes.max() <= 1e5:
            raise ValueError("give sizes_m in metres, from 1e-9 to 1e5")
        if (idle := np.flatnonzero(np.bincount(radios) == 0)).size:
            raise ValueError(f"radio {idle[0]} feeds no element; number the radios from 0")
        if (off := np.flatnonzero((abs(places) > sizes[mounts] * (0.5 + 1e-9)).any(axis=1))).size:
            raise ValueError(
                f"element {off[0]} stands outside mount {mounts[off[0]]}; give places_m in metres "
                "from the mount's centre, or enlarge sizes_m"
            )
        if self.slants_deg is not None:
            slants_deg = checks.array("slants_deg", self.slants_deg, (count,))
            if abs(slants_deg).max() > 360:
                raise ValueError("give slants_deg in degrees, from -360 to 360")
            checks.settle(self, slants_deg=slants_deg)
        joined = checks.flag("joined", self.joined)
        checks.settle(
            self, sizes_m=sizes, mounts=mounts, places_m=places, radios=radios, joined=joined
        )

    def __repr__(self) -> str:
        return "<Hardware: {} mounts, {} radios, {} elements>".format(*self.counts)

    @property
    def counts(self) -> tuple[int, int, int]:
        """How many mounts, radios and elements it has."""
        return len(self.sizes_m), int(self.radios.max()) + 1, len(self.radios)

    @property
    def weights(self) -> Real:
        """(n,) each element's weight in its radio's sum."""
        return np.bincount(self.radios)[self.radios] ** -0.5

    @property
    def local_corners(self) -> Real:
        """(B, 4, 3) in each mount's own frame."""
        return np.pad(self.sizes_m, ((0, 0), (1, 0)))[:, None] * SQUARE

    def slants_from(self, site_slants_deg: tuple[float, ...]) -> Real:
        """(n,) each element's slant in degrees, on a site with these."""
        if self.slants_deg is not None:
            return self.slants_deg
        feeds, which = np.unique(np.c_[self.mounts, self.radios], axis=0, return_inverse=True)
        turns = np.arange(len(feeds)) - np.searchsorted(feeds[:, 0], feeds[:, 0])
        chosen = turns[which.ravel()] if turns.any() else self.mounts
        return np.take(site_slants_deg, chosen, mode="wrap")


def on_each_mount(
    size_m: tuple[float, float], layouts_m: Real, stack: int = 1, joined: bool = False
) -> Hardware:
    """Mounts of one size, with elements at `layouts_m` (B, N, 2), and `stack` to each radio."""
    count, each, _ = layouts_m.shape
    elements = np.arange(count * each)
    sizes, places = np.tile(size_m, (count, 1)), layouts_m.reshape(-1, 2)
    return Hardware(sizes, elements // each, places, elements // stack, joined=joined)
