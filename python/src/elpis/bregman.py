"""POT's ot.bregman: balanced transport and barycentres. Each function raises NotOptimalError unless it is optimal."""
from __future__ import annotations

from typing import Any

import numpy as np

from . import _arrays, _pot
from ._balance import ROUNDING, balance, balance_each
from ._barycentre import barycentre
from ._result import DUALS, ITERATIONS, MEAN_COST, RESIDUAL, TOTAL

__all__ = ["barycenter", "convolutional_barycenter2d", "sinkhorn", "sinkhorn2"]


def _log(packed: Any, origins: int) -> dict[str, Any]:
    log_u, log_v = packed[DUALS:DUALS + origins], packed[DUALS + origins:]
    record = {"err": [float(packed[RESIDUAL])], "niter": int(packed[ITERATIONS]), "log_u": log_u, "log_v": log_v}
    with np.errstate(over="ignore"):
        return {**record, "u": np.exp(log_u), "v": np.exp(log_v)}


def _losses(a: Any, b: Any, cost: Any, reg: float, options: Any, log: bool) -> Any:
    packed = balance_each(a, b, cost, reg, options)
    losses = _pot.like(cost, packed[MEAN_COST] * packed[TOTAL])
    if not log:
        return losses
    last = _log(packed[:, -1], len(a))
    with np.errstate(over="ignore"):
        u, v = np.split(np.exp(packed[DUALS:]), [len(a)])
    return losses, {"err": last["err"], "niter": last["niter"], "u": u, "v": v}


def sinkhorn(
    a: Any, b: Any, M: Any, reg: float, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = True, warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """Returns the entropic plan between a and b; or, if b has a histogram a column, the cost of each plan."""
    options = {**_pot.options(method, numItermax, stopThr, verbose, kwargs), "warm_start": _pot.start(warmstart)}
    a, b, cost = _pot.inputs(a, b, M)
    if b.ndim == 2:
        return _losses(a, b, cost, reg, options, log)
    plan = np.empty(cost.shape, np.float32 if cost.dtype == np.float32 else np.float64)
    packed = balance(a, b, cost, reg, options, plan)
    return (plan, _log(packed, len(a))) if log else plan


def sinkhorn2(
    a: Any, b: Any, M: Any, reg: float, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = False, warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """Returns the cost of the entropic plan, without forming it."""
    options = {**_pot.options(method, numItermax, stopThr, verbose, kwargs), "warm_start": _pot.start(warmstart)}
    a, b, cost = _pot.inputs(a, b, M)
    if b.ndim == 2:
        return _losses(a, b, cost, reg, options, log)
    packed = balance(a, b, cost, reg, options)
    loss = _pot.like(cost, packed[MEAN_COST] * packed[TOTAL])
    return (loss, _log(packed, len(a))) if log else loss


def _middle(cost: Any, histograms: Any, alpha: float, weights: Any, options: Any, log: bool) -> Any:
    if weights is not None and abs(np.sum(weights) - 1) > ROUNDING:
        raise ValueError(f"the weights must sum to 1, not to {np.sum(weights)}")
    weights = None if weights is None else np.asarray(weights)
    result = barycentre(cost, histograms, alpha=alpha, weights=weights, **options).require_optimal()
    middle = _pot.like(histograms, result.histogram)
    return (middle, _pot.record(result)) if log else middle


def barycenter(
    A: Any, M: Any, reg: float, weights: Any = None, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = True, **kwargs: Any,
) -> Any:
    """Returns the entropic barycentre of the columns of A."""
    options = _pot.options(method, numItermax, stopThr, verbose, kwargs)
    return _middle(_pot.dense(M), _arrays.numeric("A", A, 2).T, _pot.alpha(reg), weights, options, log)


def convolutional_barycenter2d(
    A: Any, reg: float, weights: Any = None, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = True, **kwargs: Any,
) -> Any:
    """Returns the entropic barycentre of a stack of square images, whose pixels span the unit square."""
    options = _pot.options(method, numItermax, stopThr, verbose, kwargs)
    images = _arrays.numeric("A", A, 3)
    if images.shape[1] != images.shape[2]:
        raise ValueError("POT stretches images that are not square, and this function does not; see elpis.pot")
    return _middle(None, images, _pot.alpha(reg) / max(1, images.shape[1] - 1) ** 2, weights, options, log)
