"""What the kernels that nbval starts inherit from pytest."""

import os

import matplotlib.font_manager  # noqa: F401  Lists the fonts now, so that no kernel prints of it.

from sixdma_book.claims import STRICT

os.environ[STRICT] = "1"
