"""What estimated statistics cost: python -m benchmarks.estimation [scenario files]."""

import sys
import time
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import sixdma_core as sx
from sixdma_core.support.arrays import Complex

SITES = ("paper", "munich12", "etoile16")
#: Standard deviations of the errors of each surface, the same in every layout.
FAULTS: dict[str, dict[str, float]] = {
    "None": {},
    "Phase, 10°": {"phase_deg": 10},
    "Phase, 45°": {"phase_deg": 45},
    "Gain, 1 dB": {"gain_db": 1},
    "Position, 5 mm": {"shift_m": 0.005},
    "Rotation, 1°": {"turn_deg": 1},
}


def estimation(sites: Mapping[str, sx.Scenario] | None = None, seeds: int = 5) -> None:
    """Joint designs from four layouts, 64 snapshots and 20 dB, against those from the truth.

    A seed sets the pilots and both searches. Every design is scored on the true site.
    """
    print("\n| Site | Paths found | True (bit/s/Hz) | Estimated | Share | Range | CPU time (s) |")
    print("|" + 7 * " --- |")
    for name, site in (sites or {name: sx.load_scenario(name) for name in SITES}).items():
        designs, trials = sx.training_designs(site.station), []
        for seed in range(seeds):
            snapshots = sx.simulate_pilots(site, designs, seed=seed)
            began = time.process_time()
            estimate = sx.estimate_scenario(site.station, designs, snapshots)
            seconds = time.process_time() - began
            found = (sx.optimize(known, "joint", seed).design for known in (site, estimate))
            rates = [sx.geometric_mean(sx.ergodic_rates(site, design)) for design in found]
            trials.append([*rates, len(estimate.paths.snrs), seconds])
        ideal, ours, paths, times = np.transpose(trials)
        print(
            f"| {name} | {paths.mean():.0f} of {len(site.paths.snrs)} | {ideal.mean():.3f} "
            f"| {ours.mean():.3f} | {ours.mean() / ideal.mean():.1%} "
            f"| {min(ours / ideal):.1%} to {max(ours / ideal):.1%} | {np.median(times):.1f} |",
            flush=True,
        )


def _faulty_pilots(
    site: sx.Scenario,
    designs: list[sx.Design],
    phase_deg: float = 0,
    gain_db: float = 0,
    shift_m: float = 0,
    turn_deg: float = 0,
) -> Complex:
    rng, surfaces = np.random.default_rng(0), site.station.surfaces
    (phases, gains), (shifts, turns) = (
        rng.normal(size=(2, surfaces)),
        rng.normal(size=(2, surfaces, 3)),
    )
    turn = Rotation.from_rotvec(turn_deg * turns, degrees=True).as_matrix()
    real = [sx.Design(each.positions + shift_m * shifts, turn @ each.rotations) for each in designs]
    errors = 10 ** (gain_db * gains / 20) * np.exp(1j * np.radians(phase_deg * phases))
    # The errors must not touch the noise, so that is turned down by 60 dB and added afresh.
    channels = sx.simulate_pilots(site, real, pilot_gain_db=80) / 1_000
    noise = rng.normal(size=(*channels.shape, 2)) @ [1, 1j] / np.sqrt(2)
    return np.asarray(channels * errors.repeat(len(site.station.local_antennas))[:, None] + noise)


def calibration(name: str = "munich12") -> None:
    """One estimate for each of the `FAULTS`, and the true rate of a joint design from it."""
    site = sx.load_scenario(name)
    designs = sx.training_designs(site.station)
    print("\n| Error of each surface | Warned | Paths found | Rate (bit/s/Hz) | CPU time (s) |")
    print("|" + 5 * " --- |")
    for fault, errors in FAULTS.items():
        snapshots, began = _faulty_pilots(site, designs, **errors), time.process_time()
        with warnings.catch_warnings(record=True, action="always") as caught:
            estimate = sx.estimate_scenario(site.station, designs, snapshots)
        seconds = time.process_time() - began
        rate = sx.geometric_mean(sx.ergodic_rates(site, sx.optimize(estimate, "joint").design))
        print(
            f"| {fault} | {'yes' if caught else 'no'} | {len(estimate.paths.snrs)} "
            f"| {rate:.3f} | {seconds:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    estimation({Path(source).stem: sx.load_scenario(source) for source in sys.argv[1:]})
    if not sys.argv[1:]:
        calibration()
