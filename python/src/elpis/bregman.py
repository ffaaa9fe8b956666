"""POT's ot.bregman: balanced transport and barycentres. Each function raises NotOptimalError unless it is optimal."""
from __future__ import annotations

from typing import Any

import numpy as np

from . import _arrays, _pot
from ._result import places

__all__ = ["barycenter", "convolutional_barycenter2d", "sinkhorn", "sinkhorn2"]


def _log(packed: Any, origins: int) -> dict[str, Any]:
    """Of several solves, POT logs the last one's error and no logarithms."""
    last, (log_u, log_v) = packed.reshape(len(packed), -1)[:, -1], _pot.potentials(packed, origins)
    logs = {"log_u": log_u, "log_v": log_v} if packed.ndim == 1 else {}
    with np.errstate(over="ignore"):
        scalings = {"u": np.exp(log_u), "v": np.exp(log_v)}
    return {"err": [float(last[places().residual])], "niter": int(last[places().iterations]), **logs, **scalings}


def sinkhorn(
    a: Any, b: Any, M: Any, reg: float, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = True, warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """Returns the entropic plan between a and b; or, if b has a histogram a column, the cost of each plan."""
    options = {**_pot.strict_options(method, numItermax, stopThr, verbose, kwargs), "warm_start": _pot.start(warmstart)}
    a, b, cost = _pot.inputs(a, b, M)
    plan = None if b.ndim == 2 else np.empty(cost.shape, np.float32 if cost.dtype == np.float32 else np.float64)
    packed = _pot.balanced(a, b, cost, reg, options, True, plan)
    value = _pot.like(cost, _pot.loss(packed)) if plan is None else plan
    return (value, _log(packed, len(a))) if log else value


def sinkhorn2(
    a: Any, b: Any, M: Any, reg: float, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = False, warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """Returns the cost of the entropic plan, without forming it."""
    options = {**_pot.strict_options(method, numItermax, stopThr, verbose, kwargs), "warm_start": _pot.start(warmstart)}
    a, b, cost = _pot.inputs(a, b, M)
    packed = _pot.balanced(a, b, cost, reg, options, True)
    loss = _pot.like(cost, _pot.loss(packed))
    return (loss, _log(packed, len(a))) if log else loss


def _middle(cost: Any, histograms: Any, reg: float, weights: Any, options: Any, log: bool) -> Any:
    result = _pot.middle(histograms, cost, reg, weights, options, True)
    middle = _pot.like(histograms, result.histogram)
    return (middle, _pot.record(result)) if log else middle


def barycenter(
    A: Any, M: Any, reg: float, weights: Any = None, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = True, **kwargs: Any,
) -> Any:
    """Returns the entropic barycentre of the columns of A."""
    options = _pot.strict_options(method, numItermax, stopThr, verbose, kwargs)
    return _middle(_pot.dense(M), _arrays.numeric("A", A, 2).T, reg, weights, options, log)


def convolutional_barycenter2d(
    A: Any, reg: float, weights: Any = None, method: str = "sinkhorn", numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False, warn: bool = True, **kwargs: Any,
) -> Any:
    """Returns the entropic barycentre of a stack of square images, whose pixels span the unit square."""
    options = _pot.strict_options(method, numItermax, stopThr, verbose, kwargs)
    images = _arrays.numeric("A", A, 3)
    if images.shape[1] != images.shape[2]:
        raise ValueError("POT stretches images that are not square, and this function does not; see elpis.pot")
    return _middle(None, images, reg, weights, options, log)
