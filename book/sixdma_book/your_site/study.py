"""What chapter 11 reads from a site and from its advice."""

import sixdma_core as sx
from sixdma_core.surfaces.antenna import is_own


def ceiling(scenario: sx.Scenario) -> str:
    """The ceiling in words, since a pattern of the reader's own has none."""
    if is_own(scenario.station.pattern):
        return "unknown for your own pattern"
    return f"{sx.rate_ceiling(scenario):.2f} bit/s/Hz"


def rows_of(advice: sx.Advice) -> dict[str, dict[str, float]]:
    """The numbers of the stations that can be built, by name."""
    return {each["scheme"]: each for each in advice.records() if each["buildable"]}
