"""One seed gives one design, whatever the processor does to the last bits."""

import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tools.processors import IMITATIONS, environment_like

ROOT, CPU = Path(__file__).parent.parent, Path("/proc/cpuinfo")
NEEDS = {"avx2": "avx2", "avx": "avx", "sse": "sse4_2"}


def searches(processor, folder):
    file = folder / f"{processor}.npz"
    command = [sys.executable, "-m", "tests.every_search", file]
    subprocess.run(command, cwd=ROOT, env=environment_like(processor), check=True)
    with np.load(file) as found:
        return dict(found)


@pytest.mark.slow
@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="imitates x86 on Linux"
)
def test_every_search_finds_the_same_on_older_processors(tmp_path):
    native, flags, drifts = searches(None, tmp_path), CPU.read_text("utf-8").split(), {}
    del native["kernels"]
    for processor in (name for name in IMITATIONS if NEEDS[name] in flags):
        other = searches(processor, tmp_path)
        assert set(other["kernels"]) == {IMITATIONS[processor][0]}
        for name, values in native.items():
            same_size = other[name].shape == values.shape
            drifts[processor, name] = abs(other[name] - values).max() if same_size else np.inf
    assert max(drifts.values()) > 0, "the imitations changed no bit, so nothing was tested"
    assert {key: drift for key, drift in drifts.items() if not drift < 1e-8} == {}
