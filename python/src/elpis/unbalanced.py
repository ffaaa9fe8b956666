"""POT's ot.unbalanced. Each function raises NotOptimalError unless it is optimal."""
from __future__ import annotations

import functools
import importlib.metadata
import re
import warnings
from typing import Any

import numpy as np

from . import _pot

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


def sinkhorn_unbalanced(
    a: Any, b: Any, M: Any, reg: float, reg_m: Any, method: str = "sinkhorn", *, reg_type: str | None = None,
    c: Any = None, warmstart: Any = None, numItermax: int | None = None, stopThr: float | None = None,
    verbose: bool = False, log: bool = False, **kwargs: Any,
) -> Any:
    """Returns the plan whose margins are penalties; or, if b has a histogram a column, the cost of each plan.

    The default reg_type is that of the POT that is installed, and "entropy" without one. The arguments after
    `method` go by name, because their order differs between versions of POT.
    """
    options = {**_pot.strict_options(method, numItermax, stopThr, verbose, kwargs), "warm_start": _pot.start(warmstart)}
    a, b, cost = _pot.inputs(a, b, M)
    kind = _default_reg_type(b, c) if reg_type is None else reg_type.lower()
    penalties = np.unique(reg_m)
    if len(penalties) != 1:
        raise ValueError(f"this function weighs both margins alike, so it cannot honour reg_m={reg_m!r}; see elpis.pot")
    if kind == "entropy" and c is not None:
        raise ValueError("reg_type must be 'entropy' or 'kl', and only 'kl' has a reference c")
    rho = None if penalties[0] == np.inf else penalties[0]
    value, results, scalings = _pot.unbalanced(a, b, cost, reg, rho, kind, c, options, True)
    costs = {} if b.ndim == 2 else {"cost": results[0].mean_cost * results[0].total}
    value = _pot.like(cost, value)
    return (value, {**_pot.record(results[-1]), **scalings, **costs}) if log else value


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
