"""POT's ot.partial."""
from __future__ import annotations

from typing import Any

from . import _pot
from ._transport import transport

__all__ = ["entropic_partial_wasserstein"]


def entropic_partial_wasserstein(
    a: Any, b: Any, M: Any, reg: float, m: float | None = None, numItermax: int | None = None,
    stopThr: float | None = None, verbose: bool = False, log: bool = False,
) -> Any:
    """Returns the plan that moves the mass m, by default all that it can. Raises NotOptimalError unless optimal."""
    options = _pot.options("sinkhorn", numItermax, stopThr, verbose, {})
    a, b, cost = _pot.inputs(a, b, M)
    result = transport(cost, a, b, alpha=_pot.alpha(reg), partial=min(a.sum(), b.sum()) if m is None else m, **options)
    if result.status == "infeasible":
        raise ValueError(result.reason)
    plan = result.require_optimal().plan
    return (plan, {**_pot.record(result), "partial_w_dist": result.mean_cost * result.total}) if log else plan
