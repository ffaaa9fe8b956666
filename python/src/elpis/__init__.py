"""Entropy-linear programs, optimal transport and survey calibration. The JVM starts on first use."""
from . import bregman, partial, unbalanced
from ._barycentre import BarycentreResult, barycentre
from ._calibrate import CalibrationResult, GroupedResult, calibrate
from ._jvm import info
from ._result import NotOptimalError, Result
from ._solve import Matrix, Solution, solve
from ._transport import TransportResult, transport
from .bregman import barycenter, sinkhorn, sinkhorn2
from .unbalanced import sinkhorn_unbalanced, sinkhorn_unbalanced2

__all__ = [
    "BarycentreResult", "CalibrationResult", "GroupedResult", "Matrix", "NotOptimalError", "Result", "Solution",
    "TransportResult", "barycenter", "barycentre", "bregman", "calibrate", "info", "partial", "sinkhorn", "sinkhorn2",
    "sinkhorn_unbalanced", "sinkhorn_unbalanced2", "solve", "transport", "unbalanced",
]
