"""POT's ot.partial."""
from __future__ import annotations

from typing import Any

from . import _pot

__all__ = ["entropic_partial_wasserstein"]


def entropic_partial_wasserstein(
    a: Any, b: Any, M: Any, reg: float, m: float | None = None, numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False,
) -> Any:
    """Returns the plan that moves the mass m, by default all that it can. Raises NotOptimalError unless optimal."""
    options = _pot.strict_options("sinkhorn", numItermax, stopThr, verbose, {})
    result, _ = _pot.partial(*_pot.inputs(a, b, M), reg, m, options)
    plan = result.require_optimal().plan
    return (plan, {**_pot.record(result), "partial_w_dist": result.mean_cost * result.total}) if log else plan
