"""What an optimiser returns."""

from dataclasses import dataclass

import numpy as np

from sixdma_core.support.arrays import Real
from sixdma_core.support.table import Table
from sixdma_core.surfaces.geometry import Design, euler_angles

_PLACEMENTS = {
    "cer": "CER",
    "lp": "LP",
    "wide": "wide",
    "search": "by the search",
    "rule": "by the rule",
    "start": "as in the start",
}
#: Radians of roll at which an upright antenna loses 3% of its power.
NOTABLE_ROLL = np.radians(10)


@dataclass(frozen=True, eq=False)
class Start:
    """One run of a search that has several starts.

    Attributes:
        label: Where it began.
        design: Where it ended, which is buildable.
        score: The objective by which the runs were ranked.
        history: The run's own objective at each design of `trajectory`. It never falls.
        trajectory: Buildable designs, from its beginning to its end.
        evaluations: Objective values and gradients computed.
        stop_reason: Why it ended.
        seconds: When it held each design of `trajectory`, counted from the start of the search.
        steps: For "joint", the positions and rotations at every step, buildable or not.
    """

    label: str
    design: Design
    score: float
    history: Real
    trajectory: tuple[Design, ...]
    evaluations: int
    stop_reason: str
    seconds: tuple[float, ...] = ()
    steps: tuple[tuple[Real, Real], ...] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A buildable design, and how it was found.

    Attributes:
        design: The positions and rotations, and the hardware if it is not the site's surfaces.
        method: The scheme's name.
        history: The search's own objective, step by step: Jensen's on the sphere for
            "sequential", the winning start's on its training draws for "mc-ao", and the best
            `score` so far, run by run, for "joint" and "tiles". With `motor_steps`, the last is
            that of the stepped design. A rule has none. `ergodic_rates` scores the design.
        stop_reason: Why the search ended.
        evaluations: Objective values and gradients computed, over all starts; or the calls of an
            objective of your own.
        seconds: Wall time.
        placement: What set the positions: "cer", "lp" (also where CER did not fit the cube),
            "wide", "search", "rule", or "start" for a start that was kept.
        cube_edge_m: Edge of the smallest axis-aligned cube around the surfaces.
        starts: Every run, for the methods that have several.
        fairness: That of the objective.
        polarisation: That of the scenario.
        made_for: In words, any link, fading or objective that is not the paper's.
    """

    design: Design
    method: str
    history: Real
    stop_reason: str
    evaluations: int
    seconds: float
    placement: str
    cube_edge_m: float
    starts: tuple[Start, ...] = ()
    fairness: float = 1
    polarisation: str | None = None
    made_for: str = ""

    def _table(self) -> Table:
        rows = [
            ("Stopped", self.stop_reason),
            ("Placement", _PLACEMENTS[self.placement]),
            ("Enclosing cube", f"{self.cube_edge_m:.3g} m"),
            ("Evaluations", f"{self.evaluations:,}"),
            ("Time", f"{self.seconds:.3f} s"),
        ]
        if len(self.history):
            ends = (f"{each:{'.4g' if self.made_for else '.2f'}}" for each in self.history[[0, -1]])
            rows.insert(0, ("Search objective", " → ".join(ends)))
        else:
            del rows[3]
        if self.design.hardware:
            counts = ", ".join(map(str, self.design.hardware.counts))
            rows.insert(0, ("Mounts, radios, elements", counts))
        if self.fairness != 1:
            rows.insert(0, ("Fairness", f"α = {self.fairness:g}"))
        if self.made_for:
            kept = "; but the method keeps its Jensen objective" * (self.method == "sequential")
            rows.insert(0, ("For", self.made_for + kept))
        rolled = np.abs(euler_angles(self.design.rotations)[:, 0]).max()
        if self.polarisation:
            rows.insert(0, ("Polarisation", self.polarisation))
        elif rolled > NOTABLE_ROLL:
            rows.append(("Polarisation", "left out, so the rolls cost nothing; real antennas pay"))
        return Table(("Method", self.method), rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
