"""The closed loop: listen, estimate, design from the estimate, and score on the true site.

The two cities' trials take minutes, so `make bench` stores them in `STORED`.
"""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

import sixdma_core as sx
from sixdma_core.baselines.ring import ring
from sixdma_core.motors import quick_design
from sixdma_core.support.arrays import Real
from sixdma_core.support.running import one_thread

from ..days import SCORING_DRAWS, as_tiles, design_of, rate_of
from .impairments import RAYS, Training, clustered, spoilt_pilots

STORED = Path(__file__).parents[1] / "data" / "estimation.json"
CITIES = {"Munich": "munich12", "Paris": "etoile16"}
POLARISATION = "vertical"
SEEDS = (0, 1, 2)
ROWS = {
    "No fault": Training(),
    "One layout": Training(layouts=1),
    "Pilots at −10 dB": Training(pilot_gain_db=-10),
    "Phase, 10°": Training(phase_deg=10),
    "Phase, 45°": Training(phase_deg=45),
    "Drift, 20°": Training(drift_deg=20),
    "Gain, 1 dB": Training(gain_db=1),
    "Pose, 5 mm and 1°": Training(shift_mm=5, turn_deg=1),
    "Correlated fading": Training(correlation=0.9),
    "Frozen fading": Training(correlation=1),
    "Clusters, 3°": Training(spread_deg=3),
}
#: The impairments, apart from the largest error of phase.
MILD = [
    row for row in ROWS if row not in ("No fault", "One layout", "Pilots at −10 dB", "Phase, 45°")
]
#: The station of single antennas listens in one layout, with or without a fault.
BOLTED, UNCALIBRATED = Training(layouts=1), Training(layouts=1, phase_deg=45)


@dataclass(frozen=True)
class Hearing:
    """An estimate, or None if nobody was heard, and whether the library warned."""

    estimate: sx.Scenario | None
    warned: bool


@dataclass(frozen=True)
class Trial:
    """One estimate. The rates, in bit/s/Hz, are by the name of the search.

    Attributes:
        paths: How many were found.
        warned: Whether the library did.
        ideal: The true rates of designs from the true paths.
        learnt: The same from the estimate, or 0 if nobody was heard.
    """

    paths: int
    warned: bool
    ideal: dict[str, float]
    learnt: dict[str, float]

    def kept(self, search: str) -> float:
        return self.learnt[search] / self.ideal[search]


@dataclass(frozen=True)
class City:
    """One site's results, each for every seed.

    Attributes:
        users: All send at once.
        paths: The true number.
        rows: The trials for each of `ROWS`.
        bolted: The rates of `bolted_rates`.
    """

    users: int
    paths: int
    rows: dict[str, list[Trial]]
    bolted: dict[str, list[float]]

    def kept(self, row: str, search: str) -> Real:
        return np.array([each.kept(search) for each in self.rows[row]])

    def over_ring(self, name: str) -> Real:
        """That fixed station's gain over the ring, as a share."""
        return np.divide(self.bolted[name], self.bolted["ring"]) - 1


def mean_shares(cities: Mapping[str, City], rows: Sequence[str], search: str) -> Real:
    """What a search keeps, on average over the seeds, in each of these rows of each city."""
    return np.array([city.kept(row, search).mean() for city in cities.values() for row in rows])


def listen(
    site: sx.Scenario, layouts: Sequence[sx.Design], training: Training, seed: int = 0
) -> Hearing:
    """What the estimator makes of the site. It is told the users' polarisation, and no fault."""
    with one_thread():
        snapshots = spoilt_pilots(site, layouts, training, seed)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            estimate = sx.estimate_scenario(
                site.station,
                layouts,
                snapshots,
                training.pilot_gain_db,
                polarisation=site.polarisation,
            )
        except ValueError as error:
            if "no path was heard" not in str(error):
                raise
            return Hearing(None, True)
    return Hearing(estimate, bool(caught))


def path_count(site: sx.Scenario) -> int:
    """A path counts once, whatever the polarisation."""
    return sum(len(user.gains) for user in site.users)


def _rates(site: sx.Scenario, belief: sx.Scenario, seed: int) -> dict[str, float]:
    with one_thread():
        glided = quick_design(belief, seed)
    sequential = sx.optimize(belief, seed=seed).design
    return {"sequential": rate_of(site, sequential), "glide": rate_of(site, glided)}


@lru_cache(maxsize=2 * len(SEEDS))
def _truth(site: sx.Scenario, spread_deg: float, seed: int) -> tuple[sx.Scenario, dict[str, float]]:
    """The site as it really is, and the rates of designs that know it."""
    real = clustered(site, spread_deg, seed)
    return real, _rates(real, real, seed)


def trial(site: sx.Scenario, training: Training, seed: int = 0) -> Trial:
    """One row of the table for one seed, which sets the errors, the pilots and the searches."""
    real, ideal = _truth(site, training.spread_deg, seed)
    heard = listen(real, sx.training_designs(site.station, training.layouts), training, seed)
    if heard.estimate is None:
        return Trial(0, heard.warned, ideal, dict.fromkeys(ideal, 0.0))
    learnt = _rates(real, heard.estimate, seed)
    return Trial(path_count(heard.estimate), heard.warned, ideal, learnt)


def folded(estimate: sx.Scenario, rotation: Real) -> sx.Scenario:
    """Each path behind a flat layout of this rotation (3, 3) replaced by its image in front."""
    normal, pattern, users = rotation[:, 0], estimate.station.pattern, []
    for user in estimate.users:
        found = user.directions
        front = found - 2 * np.minimum(found @ normal, 0)[:, None] * normal
        ratios = pattern.amplitude(found @ rotation) / pattern.amplitude(front @ rotation)
        users.append(replace(user, directions=front, gains=user.gains * ratios**2))
    return replace(estimate, users=users)


def bolted_rates(site: sx.Scenario, seed: int = 0) -> dict[str, float]:
    """The rates of the ring, and of tiles from the true paths or from one layout's pilots.

    The ring is aimed with the true paths. Somebody must be heard in each layout.
    """
    single, flat = as_tiles(site), ring(site)

    def estimated(layout: sx.Design, training: Training = BOLTED) -> sx.Scenario:
        if (estimate := listen(single, [layout], training, seed).estimate) is None:
            raise ValueError("nobody was heard in one layout; raise the users' power")
        # Tiles take their rolls from the slants of the station as it was before it was split.
        return replace(estimate, station=site.station)

    (ball,), as_heard = sx.training_designs(single.station, 1), estimated(flat)
    beliefs = {
        "true paths": site,
        "ball": estimated(ball),
        "as heard": as_heard,
        "folded": folded(as_heard, flat.rotations[0]),
        "uncalibrated": folded(estimated(flat, UNCALIBRATED), flat.rotations[0]),
    }
    with one_thread():
        designs = {name: design_of(belief, "tiles", seed) for name, belief in beliefs.items()}
        designs["again"] = design_of(estimated(designs["folded"]), "tiles", seed)
    return {name: rate_of(site, each) for name, each in {"ring": flat, **designs}.items()}


def city(name: str) -> sx.Scenario:
    """One of `CITIES`, as the stored trials have it."""
    return sx.load_scenario(CITIES[name]).with_polarisation(POLARISATION)


def settings() -> dict[str, Any]:
    """All that the stored results depend on, apart from the code."""
    trainings = {**ROWS, "Bolted": BOLTED, "Bolted, uncalibrated": UNCALIBRATED}
    usual = asdict(Training())
    return {
        "sites": CITIES,
        "polarisation": POLARISATION,
        "seeds": list(SEEDS),
        "scoring_draws": SCORING_DRAWS,
        "rays": RAYS,
        "usual": usual,
        "changes": {
            name: {key: value for key, value in asdict(each).items() if value != usual[key]}
            for name, each in trainings.items()
        },
    }


def store(cities: dict[str, City]) -> None:
    """Write `STORED`, to four decimals, so that every processor writes the same."""
    exact = json.dumps({name: asdict(each) for name, each in cities.items()})
    rounded = json.loads(exact, parse_float=lambda text: round(float(text), 4))
    parts = {"settings": settings(), **rounded}
    lines = (f'"{key}": {json.dumps(part, ensure_ascii=False)}' for key, part in parts.items())
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def stored() -> dict[str, City]:
    """The results for `CITIES` that `make bench` last wrote."""
    found, cities = json.loads(STORED.read_text("utf-8")), {}
    for name in CITIES:
        rows = {
            row: [Trial(**each) for each in seeds] for row, seeds in found[name]["rows"].items()
        }
        cities[name] = City(**{**found[name], "rows": rows})
    return cities
