"""What a comparison returns: each scheme's rates on common draws, with intervals (chapter 7)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from sixdma_core.rates.objective import (
    fair_mean,
    geometric_mean,
    objective,
    objective_error,
    sum_log_rate,
)
from sixdma_core.search.result import Result
from sixdma_core.support import checks
from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station


def interval_round(estimate: float, error: float, draws: int) -> tuple[float, float]:
    """Student's 95% interval."""
    half_width = float(stdtrit(draws - 1, 0.975)) * error
    return estimate - half_width, estimate + half_width


@dataclass(frozen=True, eq=False)
class Score:
    """One scheme at one power.

    Attributes:
        scheme: Its name.
        power_dbm: Every user's transmit power, or None for the scenario's own.
        samples: (draws, K) the rates of single draws, in bit/s/Hz. For a crowd, a row holds one
            turn of every user.
        seconds: Time to find the design; for "paa", to run the swarm on all draws.
        result: The optimiser's result; None where there was none.
        design: What was scored; None for "paa".
        faults: Why that design cannot be built by its station; empty if it can.
        station: The one whose surfaces the poses place: the scenario's, or that of single antennas
            for "ring", "bow" and "tiles". Scoring the design again does not need it.
        fairness: That of the comparison.
    """

    scheme: str
    power_dbm: float | None
    samples: Real
    seconds: float
    result: Result | None
    design: Design | None = None
    faults: tuple[str, ...] = ()
    station: Station | None = None
    fairness: float = 1

    @property
    def buildable(self) -> bool:
        """Whether it has no `faults`."""
        return not self.faults

    @property
    def rates(self) -> Real:
        """(K,) ergodic rates in bit/s/Hz."""
        return self.samples.mean(axis=0)

    @property
    def standard_errors(self) -> Real:
        """(K,) of the rates."""
        return self.samples.std(axis=0, ddof=1) / np.sqrt(len(self.samples))

    @property
    def sum_log_rate(self) -> float:
        """Σ_k ln r_k."""
        return sum_log_rate(self.rates)

    @property
    def geometric_mean(self) -> float:
        """Of the rates, in bit/s/Hz."""
        return geometric_mean(self.rates)

    @property
    def fair_mean(self) -> float:
        """Of the rates, for the comparison's `fairness`, in bit/s/Hz."""
        return fair_mean(self.rates, self.fairness)

    @property
    def objective(self) -> float:
        """K ln(`fair_mean`). With the default fairness, that is the sum log-rate."""
        return float(objective(self.rates, self.fairness))

    @property
    def interval(self) -> tuple[float, float]:
        """95% confidence interval of the `objective`, for the design that was found."""
        error = objective_error(self.samples, fairness=self.fairness)
        return interval_round(self.objective, error, len(self.samples))

    def lead_over(self, rival: "Score") -> tuple[float, float]:
        """95% interval of this `objective` less that of a `rival` from the same comparison.

        Common draws make it far narrower than the two separate intervals suggest.
        """
        if not isinstance(rival, Score):
            raise ValueError(f"rival must be a Score, such as comparison.score({rival!r})")
        if rival.samples.shape != self.samples.shape:
            raise ValueError("the two scores have different draws; take both from one comparison")
        if rival.fairness != self.fairness:
            raise ValueError("the two scores differ in fairness; take both from one comparison")
        error = objective_error(self.samples, rival.samples, self.fairness)
        return interval_round(self.objective - rival.objective, error, len(self.samples))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The `scores` of every scheme at every power, power by power. It shows as a table.

    `departures` names the site's link and fading, where they are not the paper's.
    """

    scores: tuple[Score, ...]
    departures: str = ""

    def score(self, scheme: str, power_dbm: float | None = None) -> Score:
        """One scheme's score. The power may be left out if there is only one."""
        checks.choice("scheme", scheme, dict.fromkeys(each.scheme for each in self.scores))
        if power_dbm is not None:
            power_dbm = checks.number("power_dbm", power_dbm)
        own = [each for each in self.scores if each.scheme == scheme]
        found = [each for each in own if power_dbm in (None, each.power_dbm)]
        if len(found) != 1:
            powers = [each.power_dbm for each in own]
            raise ValueError(f"power_dbm must be one of {powers}, not {power_dbm}")
        return found[0]

    def _table(self) -> Table:
        total, mean = "Sum log-rate", "Geometric mean"
        if self.scores and (fairness := self.scores[0].fairness) != 1:
            total, mean = "Objective", f"Fair mean, α = {fairness:g}"
        corner = f"Scheme ({self.departures})" if self.departures else "Scheme"
        header = [corner, "Power (dBm)", f"{total} (95%)", f"{mean} (bit/s/Hz)"]
        rows = [
            [
                each.scheme if each.buildable else f"{each.scheme} (not buildable)",
                "own" if each.power_dbm is None else f"{each.power_dbm:g}",
                f"{each.objective:.2f} ± {each.interval[1] - each.objective:.2f}",
                f"{each.fair_mean:#.3g}",
                f"{each.seconds:.3f} s",
            ]
            for each in self.scores
        ]
        return Table([*header, "Time"], rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
