"""What a seed needs of NumPy and threadpoolctl if it is to fix the design."""

import re
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from sixdma_core.rotation.ascent import SpherePoint
from sixdma_core.support.running import one_thread

MAPS = Path("/proc/self/maps")


@pytest.mark.skipif(not MAPS.exists(), reason="needs Linux's list of loaded libraries")
def test_every_blas_that_is_loaded_is_held_to_one_thread():
    """One that threadpoolctl misses keeps its threads, and a seed no longer fixes the design."""
    loaded = set(re.findall(r"/(lib\w*openblas[^/\s]*)$", MAPS.read_text("utf-8"), re.MULTILINE))
    with one_thread():
        held = {
            Path(each["filepath"]).name for each in threadpool_info() if each["num_threads"] == 1
        }
    assert loaded <= held


def test_rounding_does_not_depend_on_where_arrays_lie(munich):
    rng, clutter, found = np.random.default_rng(0), {}, set()
    angles = rng.normal(size=(8, 3))
    for _ in range(1_000):
        clutter[rng.integers(50)] = np.empty(rng.integers(1, 4_000))
        found.add(SpherePoint(munich, angles).gradient().tobytes())
    assert len(found) == 1
