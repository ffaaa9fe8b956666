"""POT's ot.unbalanced. Each function raises NotOptimalError unless it is optimal."""
from __future__ import annotations

import functools
import importlib.metadata
import re
import warnings
from typing import Any

import numpy as np

from . import _pot
from ._transport import TransportResult, transport

__all__ = ["sinkhorn_unbalanced", "sinkhorn_unbalanced2"]


@functools.lru_cache(maxsize=None)
def _pot_is_recent() -> bool:
    """POT 0.9.5 changed the default reg_type, and made the cost of a single plan a number."""
    try:
        version = importlib.metadata.version("POT")
    except importlib.metadata.PackageNotFoundError:
        return False
    return [int(part) for part in re.findall(r"\d+", version)[:3]] >= [0, 9, 5]


def _default_reg_type(b: Any, c: Any) -> str:
    if c is not None:
        return "kl"
    if b.ndim == 2 or not _pot_is_recent():
        return "entropy"
    warnings.warn("reg_type is 'kl', as in the POT that is installed; pass it to keep that without POT", stacklevel=3)
    return "kl"


def _solve(a: Any, b: Any, cost: Any, reg: float, reg_m: Any, reg_type: str, c: Any, options: Any) -> TransportResult:
    penalties = np.unique(reg_m)
    if len(penalties) != 1:
        raise ValueError(f"this function weighs both margins alike, so it cannot honour reg_m={reg_m!r}; see elpis.pot")
    if reg_type not in ("entropy", "kl") or (reg_type == "entropy" and c is not None):
        raise ValueError("reg_type must be 'entropy' or 'kl', and only 'kl' has a reference c")
    seed = None if reg_type == "entropy" else np.outer(a, b) if c is None else c
    rho = None if penalties[0] == np.inf else penalties[0]
    return transport(cost, a, b, alpha=_pot.alpha(reg), unbalanced=rho, seed=seed, **options).require_optimal()


def _log(results: list[TransportResult], many: bool) -> dict[str, Any]:
    duals = np.column_stack([one.duals for one in results]) if many else results[0].duals
    costs = {} if many else {"cost": results[0].mean_cost * results[0].total}
    scalings = dict(zip(("logu", "logv"), np.split(duals, [results[0].shape[0]])))
    return {**_pot.record(results[-1]), **scalings, **costs}


def sinkhorn_unbalanced(
    a: Any, b: Any, M: Any, reg: float, reg_m: Any, method: str = "sinkhorn", *, reg_type: str | None = None,
    c: Any = None, warmstart: Any = None, numItermax: int | None = None, stopThr: float | None = None,
    verbose: bool = False, log: bool = False, **kwargs: Any,
) -> Any:
    """Returns the plan whose margins are penalties; or, if b has a histogram a column, the cost of each plan.

    The default reg_type is that of the POT that is installed, and "entropy" without one. The arguments after
    `method` go by name, because their order differs between versions of POT.
    """
    options = {**_pot.options(method, numItermax, stopThr, verbose, kwargs), "warm_start": _pot.start(warmstart)}
    a, b, cost = _pot.inputs(a, b, M)
    kind = _default_reg_type(b, c) if reg_type is None else reg_type.lower()
    results = [_solve(a, one, cost, reg, reg_m, kind, c, options) for one in (b.T if b.ndim == 2 else [b])]
    value = np.array([one.mean_cost * one.total for one in results]) if b.ndim == 2 else results[0].plan
    return (_pot.like(cost, value), _log(results, b.ndim == 2)) if log else _pot.like(cost, value)


def sinkhorn_unbalanced2(
    a: Any, b: Any, M: Any, reg: float, reg_m: Any, method: str = "sinkhorn", *, returnCost: str = "linear",
    log: bool = False, **kwargs: Any,
) -> Any:
    """Returns the cost of each plan, without forming it. It takes the keywords of `sinkhorn_unbalanced`."""
    if returnCost != "linear":
        raise ValueError(f"Elpis cannot honour returnCost={returnCost!r}; elpis.transport gives the objective")
    a, b, cost = _pot.inputs(a, b, M)
    if kwargs.get("reg_type") is None:
        kwargs["reg_type"] = _default_reg_type(b, kwargs.get("c"))
    losses, record = sinkhorn_unbalanced(a, b.reshape(len(b), -1), cost, reg, reg_m, method, log=True, **kwargs)
    if b.ndim == 1 and _pot_is_recent():
        losses = losses[0]
        record.update(logu=record["logu"][:, 0], logv=record["logv"][:, 0], cost=losses)
    return (losses, record) if log else losses
