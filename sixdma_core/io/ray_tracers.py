"""Scenarios from Sionna RT and DeepMIMO results. Neither package is imported."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sixdma_core import checks
from sixdma_core.arrays import Real
from sixdma_core.geometry import direction
from sixdma_core.scenario import Scenario, User, power_of_each
from sixdma_core.station import Station

ROLES = ("transmitter", "receiver")


def _field(source: Any, name: str, expected: str) -> Any:
    try:
        return getattr(source, name)
    except (AttributeError, KeyError):
        raise ValueError(f"a {type(source).__name__} has no {name}; pass {expected}") from None


def _users(
    azimuth: Real,
    zenith: Real,
    gains: Real,
    names: Sequence[object],
    transmit_power_dbm: ArrayLike,
    drop_unreachable: bool,
) -> list[User]:
    """Users from (K, L) angles in radians and linear gains, with zero gain where no path is."""
    if len(names) != len(gains):
        raise ValueError(f"there are {len(names)} names for {len(gains)} users; give one each")
    real = gains != 0
    lost = [str(name) for name, paths in zip(names, real, strict=True) if not paths.any()]
    if len(lost) == len(names):
        raise ValueError("no user has a path to the station; trace more bounces or move the users")
    if lost and not drop_unreachable:
        listed = ", ".join(map(repr, lost[:10])) + (
            f" and {len(lost) - 10} more" * (len(lost) > 10)
        )
        raise ValueError(f"no path reaches user {listed}; pass drop_unreachable=True to drop them")
    checks.count("the number of users", len(names) - len(lost), most=checks.MAX_USERS)
    powers = power_of_each(transmit_power_dbm, len(names))
    return [
        User(
            str(names[k]),
            direction(azimuth[k, own], np.pi / 2 - zenith[k, own]),
            gains[k, own],
            powers[k],
        )
        for k, own in enumerate(real)
        if own.any()
    ]


def from_sionna(
    paths: Any,
    station: Station,
    *,
    station_is: str,
    transmit_power_dbm: ArrayLike,
    noise_power_dbm: float,
    station_index: int = 0,
    names: Sequence[str] | None = None,
    drop_unreachable: bool = False,
) -> Scenario:
    """A scenario from a Sionna RT `Paths` object, traced with or without a synthetic array.

    Trace with the "iso" pattern and one polarisation: Sionna's gains include the antennas', and
    the station adds its own. The first antenna at each end is read.

    Args:
        paths: What `PathSolver` returned.
        station: The hardware. Its wavelength must be the scene's.
        station_is: "transmitter" or "receiver": the station's part in the trace. The devices at
            the other end become the users.
        transmit_power_dbm: One value, or one for each traced user, dropped or not.
        noise_power_dbm: At each antenna.
        station_index: Which transmitter or receiver the station is.
        names: One for each traced user; by default their indices, from 0.
        drop_unreachable: Leave out users with no path, instead of naming them in an error.
    """
    transmits = checks.choice("station_is", station_is, ROLES) == "transmitter"
    expected, end = "the Paths that Sionna's PathSolver returns", "t" if transmits else "r"
    real, imaginary = (np.asarray(part, dtype=float) for part in _field(paths, "a", expected))
    stations = real.shape[2 if transmits else 0]
    if checks.count("station_index", station_index, least=0) >= stations:
        raise ValueError(
            f"station_index is {station_index}, but the trace has {stations} {station_is}s"
        )

    def per_user(values: Any) -> Real:
        """(K, L) from [rx, tx, paths] or [rx, rx_ant, tx, tx_ant, paths]."""
        array = np.asarray(values, dtype=float)
        links = array[:, 0, :, 0] if array.ndim == 5 else array
        return links[:, station_index] if transmits else links[station_index]

    azimuth, zenith, valid = (
        per_user(_field(paths, name, expected)) for name in (f"phi_{end}", f"theta_{end}", "valid")
    )
    gains = np.where(valid, per_user(real) ** 2 + per_user(imaginary) ** 2, 0)
    labels = range(len(gains)) if names is None else names
    users = _users(azimuth, zenith, gains, labels, transmit_power_dbm, drop_unreachable)
    return Scenario(station, users, noise_power_dbm)


def from_deepmimo(
    dataset: Any,
    station: Station,
    *,
    transmit_power_dbm: ArrayLike,
    noise_power_dbm: float,
    station_is: str = "transmitter",
    users: Sequence[int] | None = None,
    drop_unreachable: bool = False,
) -> Scenario:
    """A scenario from a DeepMIMO 4 dataset of one base station. Users are named by their index.

    Args:
        dataset: What `deepmimo.load` returned, or one item of it if it holds several.
        station: The hardware. Its wavelength must be the dataset's.
        transmit_power_dbm: One value, or one for each chosen user, dropped or not.
        noise_power_dbm: At each antenna.
        station_is: "transmitter", as in DeepMIMO's own scenarios, or "receiver".
        users: Indices of the users to take; by default all.
        drop_unreachable: Leave out users with no path, instead of naming them in an error.
    """
    end = "aod" if checks.choice("station_is", station_is, ROLES) == "transmitter" else "aoa"
    fields = [
        _field(dataset, name, "a DeepMIMO 4 dataset")
        for name in (f"{end}_az", f"{end}_el", "power")
    ]
    if any(isinstance(field, list) or np.ndim(field) != 2 for field in fields):
        raise ValueError("the dataset holds several sets of links; pass one, such as dataset[0]")
    total = len(fields[0])
    chosen = range(total) if users is None else [checks.count("a user", k, least=0) for k in users]
    if not chosen or max(chosen) >= total:
        raise ValueError(f"users must list some of the dataset's indices, 0 to {total - 1}")
    # DeepMIMO's "el" is the zenith angle, and NaN pads the users with fewer paths.
    azimuth, zenith, gain_db = (np.asarray(field)[chosen].astype(float) for field in fields)
    gains = np.where(np.isnan(gain_db), 0, 10 ** (gain_db / 10))
    angles = np.radians(azimuth), np.radians(zenith)
    found = _users(*angles, gains, chosen, transmit_power_dbm, drop_unreachable)
    return Scenario(station, found, noise_power_dbm)
