"""The stand-ins have the array layouts of Sionna RT 2.2 and DeepMIMO 4.0."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from tests.support import station

POWERS = {"transmit_power_dbm": [10, 11, 12], "noise_power_dbm": -90}
# Three users as seen from the station. The middle one is blocked.
TOWARD = np.array([[0.48, 0.64, -0.6], [1, 0, 0], [-0.6, 0, 0.8]])
REACHED = np.array([[True, False], [False, False], [False, True]])


def angles(vectors):
    """(3, 2) azimuth and zenith, repeated for two path slots."""
    pair = np.arctan2(vectors[:, 1], vectors[:, 0]), np.arccos(vectors[:, 2])
    return [np.repeat(each[:, None], 2, axis=1) for each in pair]


def sionna_paths(role, synthetic):
    def links(values, full):
        # Station 0 of two has no path at all.
        both = np.stack([0 * values, values], axis=1 if role == "transmitter" else 0)
        return np.tile(both[:, None, :, None], (1, 2, 1, 3, 1)) if full else both

    at_station, at_user = ("t", "r") if role == "transmitter" else ("r", "t")
    fields = {"valid": REACHED}
    for end, vectors in ((at_station, TOWARD), (at_user, -TOWARD)):
        fields[f"phi_{end}"], fields[f"theta_{end}"] = angles(vectors)
    parts = tuple(links(np.full((3, 2), part), True) for part in (3e-5, 4e-5))
    return SimpleNamespace(a=parts, **{k: links(v, not synthetic) for k, v in fields.items()})


def deepmimo_dataset(role):
    at_station, at_user = ("aod", "aoa") if role == "transmitter" else ("aoa", "aod")
    fields = {"power": 10 * np.log10(25e-10)}
    for end, vectors in ((at_station, TOWARD), (at_user, -TOWARD)):
        fields[f"{end}_az"], fields[f"{end}_el"] = np.degrees(angles(vectors))
    return SimpleNamespace(**{k: np.where(REACHED, v, np.nan) for k, v in fields.items()})


@pytest.mark.parametrize("role", ["transmitter", "receiver"])
@pytest.mark.parametrize("source", ["synthetic array", "full array", "deepmimo"])
def test_line_of_sight_users_come_out_where_they_stand(role, source):
    def load(**more):
        if source == "deepmimo":
            return sx.from_deepmimo(
                deepmimo_dataset(role), station(), station_is=role, **POWERS, **more
            )
        paths = sionna_paths(role, source == "synthetic array")
        return sx.from_sionna(paths, station(), station_is=role, station_index=1, **POWERS, **more)

    with pytest.raises(ValueError, match=r"user '1'.*drop_unreachable"):
        load()
    scenario = load(drop_unreachable=True)
    assert [(u.name, u.transmit_power_dbm) for u in scenario.users] == [("0", 10), ("2", 12)]
    assert_allclose(scenario.paths.directions, TOWARD[[0, 2]], atol=1e-12)
    assert_allclose([user.gains for user in scenario.users], 25e-10)


def test_choosing_deepmimo_users():
    dataset, powers = deepmimo_dataset("transmitter"), {**POWERS, "transmit_power_dbm": 0}
    scenario = sx.from_deepmimo(dataset, station(), users=[2, 0], **powers)
    assert_allclose(scenario.paths.directions, TOWARD[[2, 0]], atol=1e-12)
    with pytest.raises(ValueError, match="0 to 2"):
        sx.from_deepmimo(dataset, station(), users=[3], **powers)


def test_wrong_objects_are_named():
    with pytest.raises(ValueError, match="PathSolver"):
        sx.from_sionna("scene", station(), station_is="receiver", **POWERS)
    with pytest.raises(ValueError, match="no user has a path"):
        sx.from_sionna(sionna_paths("receiver", True), station(), station_is="receiver", **POWERS)
    several = SimpleNamespace(aod_az=[], aod_el=[], power=[])
    with pytest.raises(ValueError, match=r"dataset\[0\]"):
        sx.from_deepmimo(several, station(), **POWERS)
