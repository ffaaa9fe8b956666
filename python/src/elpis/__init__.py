"""Entropy-linear programs, optimal transport and survey calibration. The JVM starts on first use."""
import importlib as _importlib
import typing as _typing

from . import bregman, partial, pot, unbalanced
from ._barycentre import BarycentreResult, barycentre
from ._batch import SolutionBatch, TransportBatch, solve_batch, transport_batch
from ._calibrate import CalibrationResult, GroupedResult, calibrate
from ._derivatives import Gradient, TransportGradient
from ._divergence import Divergence, divergence
from ._fit import FitResult, fit
from ._jvm import info, warm_up
from ._result import NotOptimalError, Result
from ._solve import Matrix, Solution, solve
from ._transport import TransportResult, transport
from .bregman import barycenter, sinkhorn, sinkhorn2
from .unbalanced import sinkhorn_unbalanced, sinkhorn_unbalanced2

__all__ = [
    "BarycentreResult", "CalibrationResult", "Divergence", "FitResult", "Gradient", "GroupedResult", "Matrix",
    "NotOptimalError", "Result", "Solution", "SolutionBatch", "TransportBatch", "TransportGradient", "TransportResult",
    "barycenter", "barycentre", "bregman", "calibrate", "divergence", "fit", "info", "partial", "pot", "sinkhorn",
    "sinkhorn2", "sinkhorn_unbalanced", "sinkhorn_unbalanced2", "solve", "solve_batch", "transport", "transport_batch",
    "unbalanced", "warm_up",
]


def __getattr__(name: str) -> _typing.Any:
    # PyTorch is optional and slow to import, so elpis.torch waits until it is asked for.
    if name == "torch":
        return _importlib.import_module(".torch", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
