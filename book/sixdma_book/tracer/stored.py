"""What `make placed` stored: designs for two crowds, and their rates in Sionna."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import sixdma_core as sx
from sixdma_core.io.saved import design_from
from sixdma_core.support.arrays import Real

FILE = Path(__file__).parents[1] / "data" / "placed.json"
CROWDS = {"Munich": "munich600", "Paris": "etoile600"}
ROLLED = "Joint, rolled"
UNROLLED = ("Aimed sectors", "Wall", "Paper's method", "Joint, cured", "Ring", "Bow", "Tiles")
#: Our model's rates, by city, station and polarisation.
Predicted = Mapping[tuple[str, str, str | None], float]


@dataclass(frozen=True, eq=False)
class City:
    """One crowd's designs. Rates are geometric means in bit/s/Hz.

    Attributes:
        site: The traced users, whom no design saw, with their bundled paths.
        designs: By name.
        from_centre: For each, (searches, rungs) rates from a trace at the cube's centre.
        placed: For each, its rates with a device for each surface, under the first searches.
        vertical_share: Of the median user's power.
        uneven_users: How many users are heard unevenly, in each of several ways.
    """

    site: sx.Scenario
    designs: dict[str, sx.Design]
    from_centre: dict[str, Real]
    placed: dict[str, Real]
    vertical_share: float
    uneven_users: dict[str, int]

    def ladder(self, design: str) -> Real:
        """(searches, rungs + 1) for the searches that also placed the design, which comes last."""
        placed = self.placed[design]
        return np.column_stack([self.from_centre[design][: len(placed)], placed])


@dataclass(frozen=True, eq=False)
class Traced:
    """The `cities` by name, the `rungs` of their ladders, and the `settings` of the traces."""

    cities: dict[str, City]
    rungs: list[str]
    settings: dict[str, Any]

    @property
    def noise(self) -> float:
        """The most by which two traces with about as many rays differ, as a share of the rate."""
        return max(
            float(np.ptp(rates) / rates.min())
            for city in self.cities.values()
            for name in city.designs
            for rates in (city.from_centre[name][:-1, -1], city.placed[name])
        )

    @property
    def more_rays(self) -> Real:
        """What the last search, with its four times the rays, adds to each station, as a share."""
        each = (
            rates[:, -1] for city in self.cities.values() for rates in city.from_centre.values()
        )
        return np.array([rates[-1] / rates[:-1].mean() - 1 for rates in each])

    def step(self, rung: str, stations: Sequence[str] = (ROLLED, *UNROLLED)) -> Real:
        """What a rung adds to the one before, as a share, for each city and then each station."""
        at = self.rungs.index(rung)
        rates = np.array(
            [city.ladder(name).mean(axis=0) for city in self.cities.values() for name in stations]
        )
        return rates[:, at] / rates[:, at - 1] - 1

    def over(self, predicted: Predicted, model: str | None) -> Real:
        """(cities, stations) by what share each placed station's rate passes its prediction."""
        return np.array(
            [
                rates.mean() / predicted[name, station, model] - 1
                for name, city in self.cities.items()
                for station, rates in city.placed.items()
            ]
        ).reshape(len(self.cities), -1)

    @property
    def vertical_share(self) -> float:
        """Of the median user's power in the city where it is least, rounded down to a per cent."""
        return min(int(100 * city.vertical_share) for city in self.cities.values()) / 100

    def _uneven(self, way: str) -> list[float]:
        return [city.uneven_users[way] / len(city.site.users) for city in self.cities.values()]

    @property
    def shadowed(self) -> list[float]:
        """For each city, the share of users whom the wall's surfaces always hear unevenly."""
        return self._uneven("across_the_wall_in_every_search")

    @property
    def unshadowed(self) -> float:
        """The largest share who are ever heard unevenly by surfaces at one point."""
        return max(self._uneven("at_one_point"))


def _city(crowd: sx.Scenario, record: dict[str, Any]) -> City:
    site = crowd.with_users([user.name in record["users"] for user in crowd.users])
    designs = record["designs"].items()
    return City(
        site,
        {name: design_from(each["design"]) for name, each in designs},
        {name: np.array(each["from_centre"]) for name, each in designs},
        {name: np.array(each["placed"]) for name, each in designs},
        record["median_vertical_share"],
        record["uneven_users"],
    )


def load() -> Traced:
    """Read the stored file, which needs no Sionna."""
    content = json.loads(FILE.read_text("utf-8"))
    cities = {
        name: _city(sx.load_scenario(crowd), content["cities"][crowd])
        for name, crowd in CROWDS.items()
    }
    return Traced(cities, [*content["rungs"], "Placed in Sionna"], content["settings"])
