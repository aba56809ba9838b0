"""Computes the fixture `sionna-polarisation.json` with Sionna RT, and none of our code.

To store it again: `.venv/tracers/bin/python -m tests.tracers.polarisation_fixture`.
"""

import json
from pathlib import Path

import numpy as np

FILE = Path(__file__).parents[1] / "fixtures/sionna-polarisation.json"
DISTANCE_M = 100
SETUP = {
    "about": (
        "Free-space response of TR 38.901 antennas (polarisation model 2) on turned surfaces, "
        "computed with Sionna RT 2.2.0 by tests/tracers/polarisation_fixture.py. real and imag "
        "are [surface][antenna][user][wave], over an isotropic pair's amplitude, with Sionna's "
        "exp(+j k f.r). The waves are those of an upright user's V and H antennas. euler_deg is "
        "(roll, downtilt, azimuth), and users_deg is (azimuth, elevation) from the station."
    ),
    "wavelength_m": 0.125,
    "antennas_m": [[0, y, z] for y in (-0.03125, 0.03125) for z in (-0.03125, 0.03125)],
    "slants_deg": [45, -45, 0, -70],
    "euler_deg": [[0, 0, 0], [35, 0, 0], [-50, 25, 40], [120, -40, -70]],
    "users_deg": [[0, 0], [30, -20], [-55, 35], [70, -60], [-160, 10]],
}


def compute():
    """The complex responses, [surface, antenna, user, wave]."""
    import sionna.rt as rt

    scene, wavelength = rt.load_scene(), SETUP["wavelength_m"]
    scene.frequency = 299_792_458 / wavelength
    scene.rx_array = rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="VH")
    for b, angles in enumerate(np.radians(SETUP["euler_deg"]).tolist()):
        scene.add(rt.Transmitter(f"surface{b}", position=[0, 0, 0], orientation=angles[::-1]))
    for k, (around, up) in enumerate(np.radians(SETUP["users_deg"])):
        toward = np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])
        scene.add(rt.Receiver(f"user{k}", position=(DISTANCE_M * toward).tolist()))
    responses = []
    for place, slant in zip(SETUP["antennas_m"], SETUP["slants_deg"], strict=True):
        rt.register_polarization(f"slant {slant}", [float(np.radians(slant))])
        scene.tx_array = rt.PlanarArray(
            num_rows=1, num_cols=1, pattern="tr38901", polarization=f"slant {slant}"
        )
        scene.tx_array.normalized_positions = [each / wavelength for each in place]
        real, imaginary = map(np.array, rt.PathSolver()(scene, max_depth=0).a)
        responses.append((real + 1j * imaginary)[..., 0, 0].astype(complex))
    return np.einsum("nkwb->bnkw", responses) * 4 * np.pi * DISTANCE_M / wavelength


if __name__ == "__main__":
    responses = compute().round(6)
    stored = SETUP | {"real": responses.real.tolist(), "imag": responses.imag.tolist()}
    FILE.write_text(json.dumps(stored, separators=(",", ":")) + "\n", "utf-8")
