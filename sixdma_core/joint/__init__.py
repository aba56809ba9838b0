"""Our search, which moves and turns the surfaces together (chapter 9)."""

from sixdma_core.joint.runs import RANKING_DRAWS, SOLVER_TOLERANCE, VERDICT_DRAWS
from sixdma_core.joint.starts import optimize_joint

__all__ = ["RANKING_DRAWS", "SOLVER_TOLERANCE", "VERDICT_DRAWS", "optimize_joint"]
