"""What the kernels that nbval starts inherit from pytest."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import matplotlib.font_manager  # noqa: F401  Lists the fonts now, so that no kernel prints of it.
import pytest

from sixdma_book.claims import STRICT
from sixdma_book.my_work import FOLDER

os.environ.update({STRICT: "1", FOLDER: ""})

STUBS = TemporaryDirectory()
for name in (
    "GL.so.1",
    "GLX.so.0",
    "OpenGL.so.0",
    "EGL.so.1",
    "OSMesa.so.8",
    "X11.so.6",
):
    Path(STUBS.name, f"lib{name}").touch()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup() -> Iterator[None]:
    """Start each kernel as on a server with no OpenGL and no screen. Empty files hide ours."""
    if sys.platform != "linux":
        return (yield)
    folders = filter(None, [STUBS.name, os.environ.get("LD_LIBRARY_PATH")])
    with patch.dict(os.environ, LD_LIBRARY_PATH=":".join(folders), DISPLAY=""):
        return (yield)
