"""The advice holds in the stored wide runs."""

import numpy as np

from sixdma_core.baselines.wall import mean_direction, user_directions
from sixdma_core.support.arrays import Real

from ..claims import claim
from .findings import Findings
from .wide import CITIES, LOADS, LOUDER_DB, WEAKER_DB, Run

FEW, _, MANY = LOADS


def median_up(values: Real) -> float:
    """The median, rounded up to a tenth."""
    return float(np.ceil(10 * np.median(values)) / 10)


def one_sided() -> None:
    crowds = (Run(city).crowd.paths for city in CITIES)
    ahead = [
        np.mean(user_directions(each)[:, :2] @ mean_direction(each)[:2] > 0) for each in crowds
    ]
    claim("in all four cities the crowd stands mostly on one side of the station", min(ahead) > 0.7)


def mast(found: Findings) -> None:
    claim("is a much stronger rival", found.gains("mast") > 0.4)
    claim("The paper's method then falls", found.gains("paper or mast") < 0)
    claim(
        "That lead needs a busy cell, and a crowd on one side.",
        found.gains("tiles or mast", senders=FEW) < found.gains("tiles or mast") / 2,
        found.gains("all round") < 0,
    )


def first(found: Findings) -> None:
    claim(
        "First: what three panels can do",
        [found.everywhere(row) > 0 for row in ("spread", "tailor", "queue")],
        [found.gains(row) > 0 for row in ("aim", "larger", "all send")],
    )
    claim("That is still less than the operator's mast gets", found.over("aimed", "mast") < 0)
    claim(
        "beats the paper's method and the mast in every city",
        found.over("tailored", "sequential", "mast") > 0,
    )
    claim(
        "it loses if many users share one hot spot, or if they are weak or outnumber the antennas",
        found.gains("day all send") < 0,
        found.gains("all send", power_db=WEAKER_DB) < 0,
        found.gains("all send", senders=MANY) < 0,
    )


def next_steps(found: Findings) -> None:
    claim(
        "With no search, the bow adds … to the wider panels",
        found.everywhere("bow or panels") > 0,
        found.gains("larger") > 0,
    )
    claim(
        "Tiles are the best fixed station in every city, and add … to the bow.",
        found.over("tiles", "wall", "sequential") > 0,
        found.gains("tiles") == found.over("tiles", "bow"),
        found.gains("tiles") > 0,
    )
    claim(
        "They need the paths of about a hundred users, which pilots can supply",
        [found.gains(row) > -0.02 for row in ("sample", "pilots")],
    )
    claim("their lead is only", found.gains("misled").mean() < found.gains("tiles").mean())
    claim(
        "Eight surfaces are a poor halfway house.",
        found.gains("joint") < found.gains("bow or panels"),
    )
    claim(
        "Sixteen pairs of antennas are a better one.",
        found.over("day, pairs", "day, built once") > found.over("day, tiles", "day, pairs"),
    )


def last(found: Findings) -> None:
    turning, moving = found.gains("turn tiles"), found.gains("move tiles")
    claim(
        "if only half of the crowd moves, fixed tiles beat eight surfaces", found.gains("half") < 0
    )
    claim("Only then move each antenna.", turning > moving / 3, moving > turning)
    claim("yet gains less than tiles on a turntable", found.gains("best motors") < turning)


def other_settings(found: Findings) -> None:
    motors = found.gains("best motors", senders=FEW)
    claim(
        "With 4 senders, single antennas add less.",
        found.gains("tiles or panels", senders=FEW) < found.gains("tiles or panels"),
    )
    claim("the 48 motors now beat fixed tiles", motors > 0)
    claim(
        "and a scheduler more than either",
        found.gains("day queue", senders=FEW) > [motors, found.gains("turn tiles", senders=FEW)],
    )
    claim(
        "With 24, single antennas come before any motor.",
        found.gains("best motors", senders=MANY) < 0,
    )
    claim(
        "With weak signals, motors can pay.",
        found.gains("best motors", power_db=WEAKER_DB).mean()
        > found.gains("best motors").mean() + 0.05,
    )
    steps = "spread", "tailor", "queue", "bow or panels", "tiles", "turn tiles", "move tiles"
    claim(
        "With strong signals, every step buys less.",
        [found.gains(row, power_db=LOUDER_DB) < found.gains(row) for row in steps],
    )
    claim(
        "Eight slanted surfaces, placed by the joint search, then match tiles.",
        abs(found.over("phones, tiles", "phones, joint, ±45°")) < 0.03,
    )


def evidence(found: Findings) -> None:
    weakest = found.gains("weakest")
    claim(
        "a fairness of 4 helps the weakest unseen users in some cities, and harms them in others",
        weakest.max() > 0 > weakest.min(),
    )
