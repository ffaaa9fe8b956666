"""Balanced transport whose result is not kept."""
from __future__ import annotations

import math
from typing import Any

import numpy as np

from . import _arrays, _pot
from ._batch import solve_transports
from ._jvm import host, running
from ._result import DUALS, ITERATIONS, MEAN_COST, RESIDUAL, TOTAL
from ._run import call
from ._transport import transport

# Margins that were normalised in single precision differ in their totals by up to about this.
ROUNDING = 1e-5


def balance(a: Any, b: Any, cost: Any, reg: float, options: Any, plan: Any = None, strict: bool = True) -> Any:
    """Returns Java's packed figures, and fills in the plan. Nothing is kept, so the cost is read in place.

    Unless it is `strict`, it also returns an answer that stopped short.
    """
    sent, received = float(a.sum()), float(b.sum())
    if not abs(sent - received) <= ROUNDING * sent and math.isfinite(sent + received):
        raise ValueError(f"a sums to {sent:.12g} but b to {received:.12g}; rescale one, or see sinkhorn_unbalanced")
    alpha = _pot.alpha(reg)
    plain = type(cost) is np.ndarray and cost.shape == (len(a), len(b))
    if plain and 0 < received < math.inf and sent < math.inf:
        cost = _arrays.readable("M", cost)
        with running(), call(options) as arguments:
            margins = _arrays.doubles(a), _arrays.doubles(b if sent == received else b * (sent / received))
            memory = _arrays.buffers(cost) + ([] if plan is None else _arrays.buffers(plan))
            packed = host("Call").balance(*arguments, cost.itemsize == 4, *margins, alpha, plan is not None, *memory)
        if packed is not None and (not strict or packed[0] == 0):
            return _arrays.floats(packed)
    # A sparse cost, a failure and a note all need a whole result.
    result = transport(cost, a, b, alpha=alpha, rescale="destinations", **options)
    if strict or result.status == "infeasible":
        result.require_optimal()
    if plan is not None:
        plan[...] = result.plan
    packed = np.concatenate([np.zeros(DUALS), result.duals])
    packed[[0, RESIDUAL, ITERATIONS]] = result.status != "optimal", result.residual, result.iterations
    packed[[MEAN_COST, TOTAL]] = result.mean_cost, result.total
    return packed


def balance_each(a: Any, b: Any, cost: Any, reg: float, options: Any, strict: bool = True) -> Any:
    """Returns the packed figures with a column for each column of b."""
    packed = np.full((DUALS + len(a) + len(b), b.shape[1]), np.nan)
    sent, received = a.sum(), b.sum(axis=0)
    plain = type(cost) is np.ndarray and cost.shape == (len(a), len(b)) and options["warm_start"] is None
    if plain and 0 < sent < math.inf and np.all(abs(sent - received) <= ROUNDING * sent) and b.size > 0:
        table, others = _arrays.readable("M", cost), (b * (sent / received)).T
        packed = solve_transports(table, a, others, _pot.alpha(reg), None, options, False)[1].T
    # Whatever the batch could not take or solve goes alone, which also tells what is wrong with it.
    for member in np.flatnonzero(packed[0] != 0):
        packed[:, member] = balance(a, b[:, member], cost, reg, options, strict=strict)
    return packed
