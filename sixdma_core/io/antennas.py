"""The table of antennas that an installer, or another simulator, is given."""

import numpy as np

from sixdma_core.channel.scenario import Scenario
from sixdma_core.io.files import FileName, write_text
from sixdma_core.placement.constraints import faults
from sixdma_core.support import checks
from sixdma_core.surfaces.elements import element_positions, hardware_of, warn_of_mismatch
from sixdma_core.surfaces.geometry import Design, euler_angles

HEADER = "mount,radio,x_m,y_m,z_m,azimuth_deg,downtilt_deg,roll_deg,slant_deg"


def save_antennas(scenario: Scenario, design: Design, file: FileName) -> None:
    """Write a CSV with a row for each radiating element: its mount, radio, place and angles.

    Places count from the cube's centre, along the site's axes. The elements of one radio are
    summed in phase, each with the weight 1/√n. A design that cannot be built gets a warning. An
    existing file is replaced only if it is such a table, so that no path table is lost.
    """
    checks.instance(scenario, Scenario)
    checks.instance(design, Design)
    station, hardware = scenario.station, hardware_of(design, scenario.station)
    warn_of_mismatch(design, station)
    if broken := faults(design, station):
        checks.warn(f"the design cannot be built as it is: {broken[0]}")
    angles_deg = np.degrees(euler_angles(design.rotations))[hardware.mounts, ::-1]
    angles_deg = np.c_[angles_deg, hardware.slants_from(station.slants_deg)]
    # Enough for a ten-thousandth of a wavelength.
    decimals = max(6, 4 - int(np.floor(np.log10(station.wavelength_m))))
    places = element_positions(design, hardware)
    lines = [
        ",".join(
            [f"{mount},{radio}", *(f"{x:z.{decimals}f}" for x in at), *(f"{x:z.4f}" for x in turn)]
        )
        for mount, radio, at, turn in zip(
            hardware.mounts, hardware.radios, places, angles_deg, strict=True
        )
    ]
    write_text(file, "\n".join([HEADER, *lines, ""]), table_header=HEADER)
