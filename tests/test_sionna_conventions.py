"""Our polarisation against responses that Sionna RT computed. It need not be installed."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core.channel.responses import design_matrix
from sixdma_core.surfaces.geometry import direction, rotation_matrices
from tests.support import station
from tests.tracers.polarisation_fixture import FILE


@pytest.mark.parametrize(("polarisation", "waves"), [("vertical", 1), ("mixed", 2)])
def test_slanted_antennas_on_turned_surfaces_hear_what_sionnas_do(polarisation, waves):
    sionna = json.loads(FILE.read_text("utf-8"))
    rotations = rotation_matrices(np.radians(sionna["euler_deg"]))
    hardware = station(sionna["wavelength_m"], len(rotations), slants_deg=sionna["slants_deg"])
    toward = direction(*np.radians(sionna["users_deg"]).T)
    users = [sx.User(str(k), [each], [1], 0) for k, each in enumerate(toward)]
    site = sx.Scenario(hardware, users, 0).with_polarisation(polarisation)
    ours = design_matrix(site, sx.Design(np.zeros((len(rotations), 3)), rotations))

    # Sionna's phase has the opposite sign. So has the H antenna of a user, who looks back along
    # the path and sees the azimuth rise the other way.
    theirs = (np.array(sionna["real"]) - 1j * np.array(sionna["imag"])) * [1, -1]
    expected = theirs[..., :waves].reshape(ours.shape) / np.sqrt(waves)
    assert_allclose(ours, expected, atol=2e-5, rtol=0)
