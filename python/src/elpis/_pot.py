"""What the functions with POT's signatures share."""
from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from . import _arrays

SOLVERS = (
    "sinkhorn", "sinkhorn_log", "sinkhorn_stabilized", "sinkhorn_epsilon_scaling", "greenkhorn", "sinkhorn_reg_scaling",
    "sinkhorn_translation_invariant",
)
# POT's threshold is never allowed to loosen our default, nor to ask for more than doubles give.
LOOSEST, TIGHTEST = 1e-9, 1e-13


def options(method: str, steps: int | None, threshold: float | None, verbose: bool, rest: Mapping[str, Any]) -> Any:
    """POT's methods all solve the same problem, so each name gives our default."""
    if rest:
        raise TypeError(f"Elpis cannot honour the argument {next(iter(rest))!r}")
    if method.lower() not in SOLVERS:
        raise ValueError(f"Elpis has nothing for the method {method!r}")
    tolerance = None if threshold is None else min(LOOSEST, max(TIGHTEST, _arrays.number("stopThr", threshold)))
    return {"max_iterations": steps, "tol": tolerance, "progress": verbose}


def alpha(reg: float) -> float:
    if not _arrays.number("reg", reg) > 0:
        raise ValueError(f"reg must be positive, not {reg}")
    return 1 / float(reg)


def inputs(a: Any, b: Any, M: Any) -> tuple[Any, Any, Any]:
    """An empty margin is a uniform one. A second margin may have a histogram a column. A sparse cost stays sparse."""
    cost = M if type(M) is not np.ndarray and _arrays.is_sparse(M) else _arrays.numeric("M", M, 2)
    return _margin("a", a, cost.shape[0], 1), _margin("b", b, cost.shape[1], 2 if np.ndim(b) == 2 else 1), cost


def _margin(name: str, value: Any, zones: int, dimensions: int) -> Any:
    if np.size(value) == 0:
        return np.full(zones, 1 / zones)
    return _arrays.numeric(name, value, dimensions).astype(np.float64, copy=False)


def dense(M: Any) -> Any:
    """Returns a cost as an array. A pair that a sparse one does not store is forbidden."""
    if not _arrays.is_sparse(M):
        return _arrays.numeric("M", M, 2)
    cells = M.tocoo(copy=True)
    cells.sum_duplicates()
    cost = np.full(M.shape, np.inf)
    cost[cells.row, cells.col] = cells.data
    return cost


def like(model: Any, values: Any) -> Any:
    """POT computes in the type of its cost."""
    return values.astype(np.float32) if model.dtype == np.float32 else values


def start(warmstart: Any) -> Any:
    """An empty zone's scaling is 0, and its logarithm of no use."""
    return None if warmstart is None else np.nan_to_num(np.concatenate(warmstart), neginf=0)


def record(result: Any) -> dict[str, Any]:
    return {"err": [result.residual], "niter": result.iterations}
