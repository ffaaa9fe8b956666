"""Translates POT's arguments into solves, for the functions with POT's signatures and for `elpis.pot`.

The former are `strict`: they raise NotOptimalError unless the answer is optimal. The latter takes any but an
infeasible one, as POT does. Each shapes its own logs.
"""
from __future__ import annotations

import math
from typing import Any, Mapping

import numpy as np

from . import _arrays
from ._barycentre import BarycentreResult, barycentre
from ._batch import solve_transports
from ._jvm import host, running
from ._result import is_optimal, places
from ._run import call
from ._transport import TransportResult, transport

SOLVERS = (
    "sinkhorn", "sinkhorn_log", "sinkhorn_stabilized", "sinkhorn_epsilon_scaling", "greenkhorn", "sinkhorn_reg_scaling",
    "sinkhorn_translation_invariant",
)
# Margins that were normalised in single precision differ in their totals by up to about this.
ROUNDING = 1e-5
# From this size on, a cost is cropped if at most a quarter of its pairs can have mass.
CROPPED_CELLS = 4096
# The scaling of an empty bin is 0, and this keeps its logarithm finite.
VANISHING_LOG = 1600


def options(steps: Any, threshold: Any, verbose: bool, loosest: float, tightest: float) -> dict[str, Any]:
    tolerance = None if threshold is None else min(loosest, max(tightest, _arrays.number("stopThr", threshold)))
    return {"max_iterations": steps, "tol": tolerance, "progress": verbose}


def strict_options(method: str, steps: Any, threshold: Any, verbose: bool, rest: Mapping[str, Any]) -> dict[str, Any]:
    """POT's methods all solve the same problem, so each name gives our default. Its threshold never loosens that."""
    if rest:
        raise TypeError(f"Elpis cannot honour the argument {next(iter(rest))!r}")
    if method.lower() not in SOLVERS:
        raise ValueError(f"Elpis has nothing for the method {method!r}")
    return options(steps, threshold, verbose, 1e-9, 1e-13)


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


def checked(result: Any, strict: bool) -> Any:
    return result.require_optimal() if strict or result.status == "infeasible" else result


def balanced(a: Any, b: Any, cost: Any, reg: float, options: Any, strict: bool, plan: Any = None) -> Any:
    """Returns Java's packed figures, and fills in the plan. Nothing is kept, so the cost is read in place.

    If b has a histogram a column, so have the figures.
    """
    if b.ndim == 2:
        return _balanced_each(a, b, cost, reg, options, strict)
    sent, received = float(a.sum()), float(b.sum())
    if not abs(sent - received) <= ROUNDING * sent and math.isfinite(sent + received):
        raise ValueError(f"a sums to {sent:.12g} but b to {received:.12g}; rescale one, or see sinkhorn_unbalanced")
    sharpness = alpha(reg)
    if type(cost) is np.ndarray and cost.shape == (len(a), len(b)) and 0 < received < math.inf and sent < math.inf:
        scaled = b if sent == received else b * (sent / received)
        few = cost.size >= CROPPED_CELLS and 4 * np.count_nonzero(a) * np.count_nonzero(b) <= cost.size
        packed = (_cropped if few else _in_place)(a, scaled, cost, sharpness, options, plan)
        if packed is not None and (is_optimal(packed) or not strict):
            return packed
    # A sparse cost, a failure and a note all need a whole result.
    result = checked(transport(cost, a, b, alpha=sharpness, rescale="destinations", **options), strict)
    if plan is not None:
        plan[...] = result.plan
    return _arrays.floats(host("Packed").of(result._found))


def _in_place(a: Any, b: Any, cost: Any, sharpness: float, options: Any, plan: Any) -> Any:
    """Returns None if there is more to tell than the packed figures."""
    cost = _arrays.readable("M", cost)
    with running(), call(options) as arguments:
        sides = _arrays.doubles(a), _arrays.doubles(b)
        memory = _arrays.buffers(cost) + ([] if plan is None else _arrays.buffers(plan))
        packed = host("Call").balance(*arguments, cost.itemsize == 4, *sides, sharpness, plan is not None, *memory)
    return None if packed is None else _arrays.floats(packed)


def _cropped(a: Any, b: Any, cost: Any, sharpness: float, options: Any, plan: Any) -> Any:
    """The same, reading only the costs between bins that have mass. Bad input is left to a call that knows its bins."""
    rows, columns = np.flatnonzero(a != 0), np.flatnonzero(b != 0)
    bins, start = np.concatenate([rows, len(a) + columns]), options.get("warm_start")
    if start is not None and len(start) != len(a) + len(b):
        return None
    own = {**options, "warm_start": None if start is None else start[bins]}
    small = None if plan is None else np.empty((len(rows), len(columns)), plan.dtype)
    try:
        packed = _in_place(a[rows], b[columns], cost[rows[:, None], columns], sharpness, own, small)
    except ValueError:
        return None
    if packed is None:
        return None
    if plan is not None:
        plan[...] = 0
        plan[rows[:, None], columns] = small
    first = places().duals
    whole = np.full(first + len(a) + len(b), -VANISHING_LOG - 2 * np.abs(packed[first:]).max())
    whole[:first], whole[first + bins] = packed[:first], packed[first:]
    return whole


def _balanced_each(a: Any, b: Any, cost: Any, reg: float, options: Any, strict: bool) -> Any:
    with running():
        packed = np.full((places().duals + len(a) + len(b), b.shape[1]), np.nan)
    sent, received = a.sum(), b.sum(axis=0)
    plain = type(cost) is np.ndarray and cost.shape == (len(a), len(b)) and options["warm_start"] is None
    if plain and 0 < sent < math.inf and np.all(abs(sent - received) <= ROUNDING * sent) and b.size > 0:
        table, others = _arrays.readable("M", cost), (b * (sent / received)).T
        packed = solve_transports(table, a, others, alpha(reg), None, options, False)[1].T
    # Whatever the batch could not take or solve goes alone, which also tells what is wrong with it.
    for member in np.flatnonzero(~is_optimal(packed)):
        packed[:, member] = balanced(a, b[:, member], cost, reg, options, strict)
    return packed


def loss(packed: Any) -> Any:
    return packed[places().mean_cost] * packed[places().total]


def potentials(packed: Any, origins: int) -> Any:
    return np.split(packed[places().duals:], [origins])


def unbalanced(
    a: Any, b: Any, cost: Any, reg: float, rho: Any, reg_type: str, c: Any, options: Any, strict: bool,
) -> tuple[Any, list[TransportResult], dict[str, Any]]:
    """Returns the plan, or the cost of each if b has a histogram a column; the results; and the log of the scalings."""
    if reg_type not in ("entropy", "kl"):
        raise ValueError(f"reg_type must be 'entropy' or 'kl', not {reg_type!r}")
    results = [
        checked(transport(cost, a, one, alpha=alpha(reg), unbalanced=rho, **options,
                          seed=None if reg_type == "entropy" else np.outer(a, one) if c is None else c), strict)
        for one in (b.T if b.ndim == 2 else [b])
    ]
    duals = np.column_stack([one.duals for one in results]) if b.ndim == 2 else results[0].duals
    value = np.array([one.mean_cost * one.total for one in results]) if b.ndim == 2 else results[0].plan
    return value, results, {"logu": duals[:len(a)], "logv": duals[len(a):]}


def partial(a: Any, b: Any, cost: Any, reg: float, m: Any, options: Any) -> tuple[TransportResult, float]:
    """Returns the result and the mass that it was to move, which by default is all that it can."""
    mass = min(a.sum(), b.sum()) if m is None else m
    result = transport(cost, a, b, alpha=alpha(reg), partial=mass, **options)
    if result.status == "infeasible":
        raise ValueError(result.reason)
    return result, mass


def middle(histograms: Any, cost: Any, reg: float, weights: Any, options: Any, strict: bool) -> BarycentreResult:
    """Returns the barycentre under a cost; or without one, that of images that span the unit square."""
    if weights is not None and not abs(np.sum(weights) - 1) <= ROUNDING:
        raise ValueError(f"the weights must sum to 1, not to {np.sum(weights)}")
    down, across = (max(1, side - 1) for side in histograms.shape[1:]) if cost is None else (1, 1)
    result: BarycentreResult = checked(barycentre(
        cost, histograms, alpha=alpha(reg) / across**2, weights=None if weights is None else np.asarray(weights),
        aspect=across / down, **options), strict)
    return result
