"""Checks of chapter 11's code against the library, and of its prose against the results."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy.constants import Boltzmann

import sixdma_core as sx
from sixdma_core.support.arrays import Real
from sixdma_core.surfaces.geometry import direction_angles

from ..claims import claim
from ..my_work import same_design
from .study import rows_of


def one_path(user_m: Real, azimuth_deg: float, elevation_deg: float, snr_db: float) -> None:
    paths = sx.Scenario.from_geometry(
        sx.load_scenario("paper").station,
        users_m=[user_m],
        direct_links=True,
        path_loss_exponent=2,
        transmit_power_dbm=10,
        noise_power_dbm=-90,
    ).paths
    library = [*np.degrees(direction_angles(paths.directions[0])), 10 * np.log10(paths.snrs[0])]
    assert np.allclose([azimuth_deg, elevation_deg, snr_db], library), (
        "this path's angles or SNR disagree with the library's"
    )
    claim(
        "Thermal noise in 20 MHz is −101 dBm",
        round(10 * np.log10(Boltzmann * 290 * 20e6 / 1e-3)) == -101,
    )


def order(advice: sx.Advice) -> None:
    rows = rows_of(advice)
    names = list(rows)
    claim(
        "In Munich, single antennas take the first three places",
        set(names[:3]) == {"tiles", "bow", "ring"},
    )
    claim(
        "Of the stations with only three mounts, tailored sectors are the best.",
        [name for name in names if rows[name]["mounts"] == 3][:1] == ["tailored"],
    )
    claim(
        "The paper's method does little better than the mast",
        "sequential" in rows and -0.05 < rows["sequential"]["gain_over_mast"] < 0.05,
    )
    claim(
        "The leaders are deaf to a third of the horizon or more, and the mast to none of it.",
        [rows[name]["unheard_share"] > 0.3 for name in names[:3]],
        "mast" in rows and rows["mast"]["unheard_share"] == 0,
    )


def saved(file: Path, design: sx.Design) -> None:
    claim("It loads back exactly", same_design(sx.load_design(file), design))


def strangers(on_seen: sx.Comparison, on_unseen: Mapping[str, Real]) -> None:
    before = {score.scheme: score.geometric_mean for score in on_seen.scores}
    after = {name: sx.geometric_mean(rates) for name, rates in on_unseen.items()}
    claim(
        "the schemes keep their order, and their rates to within 3%",
        sorted(before, key=before.__getitem__) == sorted(after, key=after.__getitem__),
        [abs(after[name] / before[name] - 1) < 0.03 for name in before],
    )
    claim(
        "one user in twenty gets less than a third of the geometric mean",
        [np.percentile(rates, 5) < after[name] / 3 for name, rates in on_unseen.items()],
    )
