"""What a station measures while its users send pilots (chapter 13)."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sixdma_core.channel.responses import design_matrix, draw_fading, sum_paths
from sixdma_core.channel.scenario import Scenario
from sixdma_core.support import checks
from sixdma_core.support.arrays import Complex
from sixdma_core.support.streams import Purpose, stream
from sixdma_core.surfaces.elements import as_surfaces
from sixdma_core.surfaces.geometry import Design
from sixdma_core.surfaces.station import Station

MAX_PILOT_GAIN_DB = 100


def pilot_gain(pilot_gain_db: float) -> float:
    """The pilot gain as a ratio of powers."""
    if abs(decibels := checks.number("pilot_gain_db", pilot_gain_db)) > MAX_PILOT_GAIN_DB:
        raise ValueError(
            f"pilot_gain_db is {decibels:g}, beyond ±{MAX_PILOT_GAIN_DB}; give it in decibels, "
            "such as 20 for a pilot of 100 symbols"
        )
    return 10 ** (decibels / 10)


def checked_designs(designs: Design | Iterable[Design], station: Station) -> list[Design]:
    """A list of layouts with equally many surfaces. A lone design is a list of one."""
    given = checks.unwrapped(designs)
    layouts: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not layouts:
        raise ValueError("designs is empty; get some from training_designs(station)")
    for layout in layouts:
        if not isinstance(layout, Design):
            raise ValueError(
                f"designs must hold Designs, not a {type(layout).__name__}; "
                "get them from training_designs(station)"
            )
    if len(sizes := sorted({len(layout.positions) for layout in layouts})) > 1:
        raise ValueError(f"the designs have {sizes} surfaces; give them all the same number")
    return [as_surfaces("layout", each, station, any_count=True) for each in layouts]


def simulate_pilots(
    scenario: Scenario,
    designs: Design | Iterable[Design],
    draws: int = 64,
    *,
    pilot_gain_db: float = 20,
    seed: int = 0,
) -> Complex:
    """Snapshots (designs, draws, M, K) of every user's channel, as `estimate_scenario` takes them.

    Each is a fresh channel draw times 10^(pilot_gain_db/20), plus noise of unit power. The pilots
    are orthogonal, so the users do not disturb each other, and all of a crowd's users send one.

    The draws have the site's fading. Any link but the uplink is refused: pilots show neither the
    link nor the users' powers, so the estimate would lose them.

    Args:
        scenario: The true site.
        designs: The layouts in which the station listens.
        draws: Snapshots in each layout.
        pilot_gain_db: A pilot's energy over that of one data symbol: 20 for 100 symbols.
        seed: The draws are independent of those that any search or score uses.
    """
    checks.instance(scenario, Scenario)
    if scenario.link != "uplink":
        raise ValueError(
            f"pilots are sent in the uplink, and cannot show the link {scenario.link_name!r}; "
            'simulate them on with_link("uplink"), and give the estimate your link'
        )
    layouts, draws = checked_designs(designs, scenario.station), checks.count("draws", draws)
    amplitude, paths = np.sqrt(pilot_gain(pilot_gain_db)), scenario.paths
    antennas = len(layouts[0].positions) * len(scenario.station.local_antennas)
    shape = (draws, antennas, len(scenario.users))
    checks.memory(f"keeping {draws:,} draws", (len(layouts) + 3) * draws * antennas * shape[2])
    rng, snapshots = stream(seed, Purpose.PILOTS), np.empty((len(layouts), *shape), complex)
    for heard, layout in zip(snapshots, layouts, strict=True):
        matrix = amplitude * design_matrix(scenario, layout)
        heard[:] = sum_paths(matrix, paths, draw_fading(paths, draws, rng))
        heard += np.sqrt(0.5) * rng.standard_normal((*shape, 2)).view(complex)[..., 0]
    return snapshots
