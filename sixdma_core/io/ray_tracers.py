"""The two importers and the way back into Sionna, each from its own module."""

from sixdma_core.io.deepmimo import from_deepmimo
from sixdma_core.io.sionna import from_sionna
from sixdma_core.io.sionna_scene import place_in_sionna

__all__ = ["from_deepmimo", "from_sionna", "place_in_sionna"]
