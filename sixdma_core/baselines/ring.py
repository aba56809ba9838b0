"""The ring: the station's antennas mounted singly, in one plane that faces the users."""

from dataclasses import replace

import numpy as np

from sixdma_core.baselines.wall import wall
from sixdma_core.channel.scenario import Scenario
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.elements import surfaces_of
from sixdma_core.surfaces.geometry import Design


def singly(scenario: Scenario) -> tuple[Scenario, Real]:
    """The site with each antenna on a surface of its own, and the rolls that those take in turn.

    A station's surfaces are all alike. So where the slants differ, the single antennas have none,
    and are rolled by as much instead. The rolls are in radians.
    """
    slants_deg = scenario.station.slants_deg
    if len(slants_deg) == 1:
        return scenario.with_split_surfaces(), np.zeros(1)
    # Asking the paths also warns of slants that have no polarisation to act on.
    rolls = np.zeros(1) if scenario.paths.fields is None else np.radians(slants_deg)
    return scenario.with_station(slants_deg=0).with_split_surfaces(), rolls


def mounted_singly(poses: Design, scenario: Scenario) -> Design:
    """Poses for the station of `singly`, with the hardware that makes them right on `scenario`."""
    count = len(poses.positions)
    hardware = surfaces_of(singly(scenario)[0].station, count)
    if len(scenario.station.slants_deg) > 1:
        hardware = replace(hardware, slants_deg=np.zeros(count))
    return replace(poses, hardware=hardware)


def ring(scenario: Scenario) -> Design:
    """The wall of single antennas."""
    return mounted_singly(wall(*singly(scenario)), scenario)
