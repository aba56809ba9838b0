import base64
import json

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from numpy.testing import assert_allclose

import sixdma_core as sx
from sixdma_core.placement.constraints import corners
from sixdma_core.support.table import Table
from sixdma_core.viz import explore, station_scene, style
from sixdma_core.viz.export import Frames
from sixdma_core.viz.scene import Scene
from sixdma_core.viz.station import add_surfaces
from sixdma_core.viz.still import still
from sixdma_core.viz.viewer import ACTORS
from tests.support import station

HOSTILE = "</script><img src=x onerror=alert(1)>"


def test_the_exported_fronts_are_where_the_surfaces_are(paper):
    design = sx.optimize(paper).design
    scene = station_scene(design, paper.station, paper, enclosing=True)
    data = json.loads(Frames().add(scene).json())
    layers = data["frames"][0]["layers"]
    assert len(layers) <= ACTORS
    (front,) = (layer for layer in layers if np.allclose(layer[0], to_rgb(style.ORANGE), atol=0.01))
    points = np.frombuffer(base64.b64decode(data["blobs"][front[3]]), "<i2") / data["steps"]
    assert_allclose(scene.radius * points, corners(design, paper.station).ravel(), atol=2e-3)


def test_panels_are_drawn_as_panels(paper):
    mast = sx.optimize(paper, "mast").design
    scene = station_scene(mast, paper.station)
    (front,) = (mesh for mesh, colour, *_ in scene.meshes if colour == style.ORANGE)
    assert front.area == pytest.approx(3 * 0.25 * 0.75)
    dots, stacks = (m for m, ink, _, width in scene.meshes if ink == style.INK and m.n_cells > 20)
    assert (dots.n_points, stacks.n_cells) == (6 * 99, 2 * 33)
    assert scene.description.startswith("3 mounts with 99 elements")


def test_a_still_shows_the_front_only_from_the_front():
    def orange_pixels(azimuth):
        scene = Scene(0.2, view_deg=(azimuth, 0))
        add_surfaces(scene, sx.Design([[0, 0, 0]], [np.eye(3)]), station())
        image = still(scene).axes[0].images[0].get_array()
        return (abs(image - to_rgb(style.ORANGE)).max(axis=2) < 0.05).sum()

    assert orange_pixels(0) > 100_000
    assert orange_pixels(180) < 1000


def test_text_stays_text_in_stored_frames_and_tables(monkeypatch):
    shown = []
    monkeypatch.setenv("SIXDMA_STORE_FRAMES", "1")
    monkeypatch.setattr(explore, "output", shown.append)
    scene = Scene(1)
    scene.label(HOSTILE, [0, 0, 0])
    slider = explore.Slider(HOSTILE, [HOSTILE, "b"])
    explore.explore(lambda name: (scene, name), name=slider, alt=HOSTILE, caption=HOSTILE)
    for html in (shown[0]["text/html"], Table([HOSTILE], [[HOSTILE]])._repr_html_()):
        assert "onerror" in html
        assert "<img src=x" not in html


def test_the_wrong_object_gets_a_hint(paper, tmp_path):
    result = sx.optimize(paper, steps=0)
    with pytest.raises(ValueError, match=r"result\.design"):
        station_scene(result, paper.station)
    with pytest.raises(ValueError, match=r"scenario\.station"):
        station_scene(result.design, paper)
    with pytest.raises(ValueError, match="give tables"):
        station_scene(result.design, paper.station).save_html(tmp_path / "a.html", tables=[3])
