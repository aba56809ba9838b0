"""The checks behind the welcome page's prose."""

from ..advice.findings import Findings
from ..claims import claim
from .study import Rates


def worth(rates: Rates, found: Findings) -> None:
    claim("The paper's method raises that to", rates.papers > rates.fixed)
    claim(
        "But an installer who spreads out the antennas and aims the panels already gets",
        rates.aimed - rates.fixed > (rates.papers - rates.fixed) / 2,
    )
    claim(
        "With users all round it, the operator's mast beats our tiles.",
        found.gains("all round") < 0,
    )
    claim(
        "Only the tailoring takes them past the operator's mast.",
        found.over("aimed", "mast") < 0,
        found.over("tailored", "mast") > 0,
    )
    claim("The second part of the book does better", rates.tiles > rates.papers)
    claim(
        "Spreading them over a curved screen beats the best panels, and a search adds a little "
        "more.",
        found.gains("bow or panels") > 0,
        (found.gains("tiles") > 0) & (found.gains("tiles") < 0.1),
    )
    claim(
        "eight surfaces with six motors each beat fixed tiles only narrowly, or lose.",
        found.gains("best motors") < 0.1,
    )
    claim(
        "Motors do better when few users send, or send weakly.",
        found.gains("best motors", senders=4) > found.gains("best motors"),
        found.gains("best motors", power_db=-20).mean() > found.gains("best motors").mean(),
    )
