"""Figures, 3D scenes and sliders. Needs the `viz` extra.

`workbench`, `save_advice` and `plot_sweep` are public, and so is `station_scene`, with the
`plotter` and `save_html` of the scene that it returns. The rest serves the book.
"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if sys.platform == "linux" and not os.environ.get("DISPLAY"):
    # Without GL and X11, VTK's default window crashes the process when a plotter is made.
    os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkOSOpenGLRenderWindow")
    os.environ.setdefault("ALLOW_PLOTTING", "true")

for _needed in ("pyvista", "matplotlib", "ipywidgets"):
    if not find_spec(_needed):
        raise ModuleNotFoundError(f"No module named {_needed!r}", name=_needed)

if TYPE_CHECKING:
    from sixdma_core.viz.bench import workbench
    from sixdma_core.viz.report import save_advice
    from sixdma_core.viz.station import station_scene
    from sixdma_core.viz.sweep import plot_sweep

__all__ = ["plot_sweep", "save_advice", "station_scene", "workbench"]
_ON_DEMAND = {"plot_sweep": "sweep", "save_advice": "report", "workbench": "bench"}


def __getattr__(name: str) -> Any:
    """VTK and matplotlib take seconds to load, and a study's worker processes need neither."""
    if name in _ON_DEMAND:
        globals()[name] = getattr(import_module(f"{__name__}.{_ON_DEMAND[name]}"), name)
    elif not name.startswith("_"):
        globals()["station_scene"] = import_module(f"{__name__}.station").station_scene
    if name not in globals():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
