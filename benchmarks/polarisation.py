"""What polarisation costs the joint search, in rate and in time, beside single antennas."""

from dataclasses import replace

import sixdma_core as sx
from benchmarks.measure import header, rate, row, target

SITES = ("munich12", "etoile16", "munich600", "etoile600")
#: A crowd is designed for from its first users, and scored on the rest.
SEEN_USERS = 300
MOST_SLOWDOWN = 1.5


def polarisation() -> None:
    """All but the first rate are with vertical polarisation. Times are over the first search's."""
    searches = "Paper's model", "The same design", "Searched again", "Its time"
    header("Site", *searches, "Ring", "Tiles", "Tiles' time")
    for name in SITES:
        seen = unseen = sx.load_scenario(name)
        if seen.is_crowd:
            seen, unseen = (seen.with_users(slice(*s)) for s in ([SEEN_USERS], [SEEN_USERS, None]))
        known, upright = (site.with_polarisation("vertical") for site in (seen, unseen))
        rolled, again = (sx.optimize(site, "joint") for site in (seen, known))
        rates = rate(unseen, rolled.design), *(rate(upright, r.design) for r in (rolled, again))
        singles = sx.compare(known, ["ring", "tiles"], draws=2).scores
        row(
            name,
            *(f"{each:.2f}" for each in rates),
            f"{again.seconds / rolled.seconds:.2f}",
            *(
                f"{rate(replace(upright, station=each.station), each.design):.2f}"
                for each in singles
                if each.station and each.design
            ),
            f"{singles[1].seconds / rolled.seconds:.2f}",
        )
        quick = again.seconds <= MOST_SLOWDOWN * rolled.seconds
        target(quick, f"{name}: polarisation in at most {MOST_SLOWDOWN} times the time")
        target(rates[2] > rates[1], f"{name}: searching again beats the rolled design")
