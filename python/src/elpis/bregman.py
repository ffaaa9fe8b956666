"""POT's ot.bregman: balanced transport and barycentres. Each function raises NotOptimalError unless it is optimal."""
from __future__ import annotations

from typing import Any

import numpy as np

from . import _arrays, _pot
from ._barycentre import barycentre
from ._transport import TransportResult, transport

__all__ = ["barycenter", "convolutional_barycenter2d", "sinkhorn", "sinkhorn2"]

# Margins that were normalised in single precision differ in their totals by up to about this.
ROUNDING = 1e-5


def _balanced(a: Any, b: Any, cost: Any, reg: float, options: Any) -> TransportResult:
    if not abs(a.sum() - b.sum()) <= ROUNDING * a.sum() and np.isfinite(a.sum() + b.sum()):
        raise ValueError(f"a sums to {a.sum():.12g} but b to {b.sum():.12g}; rescale one, or see sinkhorn_unbalanced")
    return transport(cost, a, b, alpha=_pot.alpha(reg), rescale="destinations", **options).require_optimal()


def _log(result: TransportResult) -> dict[str, Any]:
    log_u, log_v = np.split(result.duals, [result.shape[0]])
    with np.errstate(over="ignore"):
        return {**_pot.record(result), "u": np.exp(log_u), "v": np.exp(log_v), "log_u": log_u, "log_v": log_v}


def _losses(a: Any, b: Any, cost: Any, reg: float, options: Any, log: bool) -> Any:
    results = [_balanced(a, column, cost, reg, options) for column in b.T]
    losses = _pot.like(cost, np.array([one.mean_cost * one.total for one in results]))
    scalings = {key: np.column_stack([_log(one)[key] for one in results]) for key in ("u", "v") if log}
    return (losses, {**_pot.record(results[-1]), **scalings}) if log else losses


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
    result = _balanced(a, b, cost, reg, options)
    plan = _pot.like(cost, result.plan)
    return (plan, _log(result)) if log else plan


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
    result = _balanced(a, b, cost, reg, options)
    loss = _pot.like(cost, np.float64(result.mean_cost * result.total))
    return (loss, _log(result)) if log else loss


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
        raise ValueError("POT stretches images that are not square, and Elpis cannot; see elpis.barycentre")
    return _middle(None, images, _pot.alpha(reg) / max(1, images.shape[1] - 1) ** 2, weights, options, log)
