"""The chapter's code agrees with the library, and its sentences hold."""

from collections.abc import Mapping

import numpy as np

import sixdma_core as sx
from sixdma_core.baselines.wall import mean_direction, user_directions
from sixdma_core.support.arrays import Real

from ..claims import claim
from .sizes import CROWDS, FOLLOWING, ONCE, REPEATED, Sizes
from .study import Ladder

#: In bit/s/Hz, by the design's name.
Rates = Mapping[str, float]


def aperture(site: sx.Scenario, rotations: Real, alone: Rates, together: Rates) -> None:
    """Why aperture wins."""
    mean = mean_direction(site.paths)
    assert np.allclose(np.linalg.norm(mean) * rotations[0, :, 0], mean, atol=1e-6), (
        "our wall does not face the way that the library's does"
    )
    claim(
        "With no search, the wall beats the paper's method.",
        together["The wall"] > 1.01 * together["Sequential"],
    )
    claim(
        "which helps to tell users apart but gives up gain",
        alone["Sequential"] < alone["The wall"],
    )
    claim(
        "Packed, it hears just as well, but loses more to interference.",
        abs(alone["The wall, packed"] / alone["The wall"] - 1) < 0.02,
        together["The wall, packed"] < 0.98 * together["The wall"],
    )


def tailoring(ladders: Mapping[str, Ladder]) -> None:
    """Tailored sectors."""
    paper = ladders["Paper"]
    claim(
        "Tailoring takes away nearly all of the lead on the paper's site",
        paper.gains("sequential", "tailored") < paper.lead("sequential", "fpa-aimed").gain / 5,
    )
    claim(
        "in both cities the tailored sectors win.",
        [ladders[city].lead("sequential", "tailored").high < 0 for city in CROWDS],
        [ladders[city].gains("sequential", "tailored").max() < 0 for city in CROWDS],
    )
    cosines = paper.design("tailored").normals @ paper.site.paths.directions.T
    claim(
        "each of the three panels ends up facing one scatterer.",
        cosines.max(axis=0) > np.cos(np.radians(10)),
        len(set(cosines.argmax(axis=0))) == 3,
    )


def singles(alone: Rates, together: Rates) -> None:
    """Single antennas."""
    wall, shrunk, ring = (together[name] for name in ("The wall", "The ring, shrunk", "The ring"))
    claim("The ring hears no better than the wall.", alone["The ring"] < 1.02 * alone["The wall"])
    claim(
        "It loses less to interference, and mostly because of the cutting.",
        ring > 1.01 * wall,
        shrunk > (wall + ring) / 2,
    )


def ladder(ladders: Mapping[str, Ladder]) -> None:
    """The ladder."""
    munich, paris, paper = (ladders[name] for name in ("Munich", "Paris", "Paper"))
    claim(
        "In both cities each step helps: wall, ring, bow, tiles.",
        [city.lead("ring", "wall").low > 0 for city in (munich, paris)],
        [city.lead("bow", "ring").low > 0 for city in (munich, paris)],
        [city.gains("tiles", "bow") > 0 for city in (munich, paris)],
    )
    claim(
        "are the strongest rival with no motor in both cities.",
        [max(city.scores, key=city.rate) == "tiles" for city in (munich, paris)],
    )

    def bunching(city: Ladder) -> float:
        return float(np.linalg.norm(user_directions(city.site.paths).mean(axis=0)))

    claim(
        "There three tailored panels already beat the wall, and tie the ring.",
        paris.gains("tailored", "wall") > 0,
        abs(paris.gains("tailored", "ring")) < 0.02,
    )
    claim("In Paris they are more spread out", bunching(paris) < bunching(munich) - 0.1)
    claim(
        "On the paper's site the wall, the ring and the bow all fail",
        [paper.rate(rule) < 0.8 * paper.rate("fpa-aimed") for rule in ("wall", "ring", "bow")],
    )
    claim("there they only tie the paper's method", abs(paper.gains("tiles", "sequential")) < 0.01)
    claim("It fails where paths miss its narrow beam", paper.rate("mast") < paper.rate("fpa"))
    claim(
        "is far stronger than the paper's sectors.",
        [city.lead("mast", "fpa").low > 0.4 for city in (munich, paris)],
    )
    claim(
        "where one flat plane gains less",
        paris.lead("wall", "sequential").high < munich.lead("wall", "sequential").low,
    )


def sizes(found: Mapping[str, Sizes]) -> None:
    """Smaller surfaces, or motors."""
    cities = [found[name] for name in CROWDS]
    claim(
        "Here, fixed tiles take most of what motors bring to eight surfaces.",
        [c.rates[ONCE][0] > (c.rates[ONCE][-1] + c.rates[FOLLOWING][-1]) / 2 for c in cities],
    )
    claim(
        "32 fixed tiles come close to eight surfaces with 48 motors.",
        [city.motors_over_tiles < 0.1 for city in cities],
    )
    claim(
        "Motors still help at every size.",
        [min(each.motors_add) > found[REPEATED].seed_change for each in found.values()],
    )
    claim(
        "Pairs get most of that with half the mounts.",
        [0.5 < city.pairs_share < 1 for city in cities],
    )
