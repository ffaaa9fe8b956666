"""Entropy-linear programs, optimal transport and survey calibration. The JVM starts on first use."""
from . import bregman, partial, pot, unbalanced
from ._barycentre import BarycentreResult, barycentre
from ._batch import SolutionBatch, TransportBatch, solve_batch, transport_batch
from ._calibrate import CalibrationResult, GroupedResult, calibrate
from ._divergence import Divergence, divergence
from ._fit import FitResult, fit
from ._jvm import info, warm_up
from ._result import NotOptimalError, Result
from ._solve import Matrix, Solution, solve
from ._transport import TransportResult, transport
from .bregman import barycenter, sinkhorn, sinkhorn2
from .unbalanced import sinkhorn_unbalanced, sinkhorn_unbalanced2

__all__ = [
    "BarycentreResult", "CalibrationResult", "Divergence", "FitResult", "GroupedResult", "Matrix", "NotOptimalError",
    "Result", "Solution", "SolutionBatch", "TransportBatch", "TransportResult", "barycenter", "barycentre", "bregman",
    "calibrate", "divergence", "fit", "info", "partial", "pot", "sinkhorn", "sinkhorn2", "sinkhorn_unbalanced",
    "sinkhorn_unbalanced2", "solve", "solve_batch", "transport", "transport_batch", "unbalanced", "warm_up",
]
