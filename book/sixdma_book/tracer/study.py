"""Chapter 10's searches and scores on the reader's site. Nothing here draws or prints."""

from dataclasses import dataclass
from functools import partial

import numpy as np

import sixdma_core as sx
from sixdma_core.channel.crowd import turns_each
from sixdma_core.rates.ergodic import rate_samples
from sixdma_core.support.arrays import Real
from sixdma_core.support.running import one_thread
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.geometry import euler_angles

from ..days import design_of, halves
from ..jobs import run_jobs

DRAWS = 2_000
UNSEARCHED = ("fpa-aimed", "wall", "ring")


def seen_and_unseen(site: sx.Scenario) -> tuple[sx.Scenario, sx.Scenario]:
    """The users that a search may see, and those who score it. Only a crowd's differ."""
    return halves(site) if len(site.users) >= 2 * site.senders else (site, site)


def unpolarised(site: sx.Scenario) -> sx.Scenario:
    """The site in the paper's model."""
    return site.with_polarisation(None).with_station(slants_deg=0)


def in_turn(station: sx.Station) -> list[int]:
    """Slants in degrees for a surface's antennas, +45 and −45 like the squares of a chessboard."""
    return (45 - 90 * (np.indices(station.antennas).sum(axis=0) % 2)).ravel().tolist()


def rolls_deg(design: sx.Design) -> Real:
    """(B,) from −90° to 90°, since half a turn changes no antenna's power."""
    return (np.degrees(euler_angles(design.rotations)[:, 0]) + 90) % 180 - 90


def _samples(site: sx.Scenario, design: sx.Design) -> Real:
    with one_thread():
        return rate_samples(site, design, turns_each(site, DRAWS), stream(0, Purpose.SCORING))


@dataclass(frozen=True, eq=False)
class Scores:
    """Each scheme's rates (draws, K) in bit/s/Hz, on common draws that no search saw."""

    samples: dict[str, Real]

    def __getitem__(self, scheme: str) -> float:
        """Its geometric-mean rate."""
        return sx.geometric_mean(self.samples[scheme].mean(axis=0))

    def lead(self, scheme: str, rival: str) -> float:
        """As a share of the rival's rate."""
        return self[scheme] / self[rival] - 1


def _scores(site: sx.Scenario, designs: dict[str, sx.Design]) -> Scores:
    return Scores({name: _samples(site, found) for name, found in designs.items()})


def in_both_models(
    seen: sx.Scenario, unseen: sx.Scenario, rolled: sx.Design, cured: sx.Design
) -> tuple[Scores, Scores]:
    """The two joint designs and their rivals, in the paper's model and with polarisation."""
    rivals = {name: design_of(seen, name) for name in ("wall", "ring", "tiles")}
    designs = {"rolled": rolled, "joint": cured, **rivals}
    return _scores(unpolarised(unseen), designs), _scores(unseen, designs)


@dataclass(frozen=True, eq=False)
class Slanting:
    """Every scheme, designed and scored for phones that are held any way.

    Attributes:
        upright: With no slants.
        crossed: With the slants.
        rolls_deg: (B,) of the joint design that has no slants.
    """

    upright: Scores
    crossed: Scores
    rolls_deg: Real

    def gain(self, scheme: str) -> float:
        """What the slants add, as a share."""
        return self.crossed[scheme] / self.upright[scheme] - 1


def slanting(crossed: sx.Scenario) -> Slanting:
    """The `crossed` site, against the same with no slants."""
    sites = [seen_and_unseen(site) for site in (crossed.with_station(slants_deg=0), crossed)]
    schemes = ("joint", *UNSEARCHED, "tiles")
    jobs = {
        (index, scheme): partial(design_of, seen, scheme)
        for scheme in schemes
        for index, (seen, _) in enumerate(sites)
    }
    found = run_jobs(jobs, "Upright and slanted", crossed)
    upright, slanted = (
        _scores(unseen, {scheme: found[index, scheme] for scheme in schemes})
        for index, (_, unseen) in enumerate(sites)
    )
    return Slanting(upright, slanted, rolls_deg(found[0, "joint"]))
