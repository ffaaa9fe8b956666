"""A plan outside Java: its problem as NumPy arrays, from which the potentials give the trips.

The dict that `freeze` returns is stored in pickles, so every later release must read it. Its keys are "cost", "seed",
"points", "grid", "deterrence" and "beta". A table is a dense array, or compressed rows as (starts, columns, values).
"""
from __future__ import annotations

import math
from typing import Any, Mapping

import numpy as np

from ._arrays import Floats, floats

EARTH_RADIUS_KM = 6371
COARSE = 1e6


def freeze(problem: Mapping[str, Any], origins: int) -> dict[str, Any]:
    """Copies a problem out of the arrays that were made for its solve."""
    frozen = dict(problem)
    for name, absent in ("cost", math.inf), ("seed", 0):
        if name in problem:
            frozen[name] = _table(problem[name], origins, absent)
    if "points" in problem:
        starts, ends, metric = problem["points"]
        frozen["points"] = np.array([*map(floats, starts)]), np.array([*map(floats, ends)]), metric
    return frozen


def _table(held: Any, origins: int, absent: float) -> Any:
    if isinstance(held, tuple):
        rows, columns, values = (floats(one) for one in held)
        order = np.argsort(rows, kind="stable")
        return np.searchsorted(rows[order], np.arange(origins + 1)), columns[order].astype(np.int32), values[order]
    table = np.asarray(held if isinstance(held, np.ndarray) else [*map(floats, held)], np.float64)
    present = table != absent
    if 2 * np.count_nonzero(present) > table.size:
        return table
    return np.cumsum([0, *present.sum(axis=1)]), np.nonzero(present)[1].astype(np.int32), table[present]


def _row(table: Any, origin: int, width: int, absent: float) -> Floats:
    if not isinstance(table, tuple):
        return np.asarray(table[origin])
    starts, columns, values = table
    row = np.full(width, absent, np.float64)
    row[columns[starts[origin]:starts[origin + 1]]] = values[starts[origin]:starts[origin + 1]]
    return row


def costs(problem: Mapping[str, Any], origin: int, width: int) -> Floats | None:
    """Returns the costs from an origin, or None if the problem has only a seed."""
    if "grid" in problem:
        down, across = np.divmod(np.arange(width), problem["grid"][1])
        return np.asarray((down - down[origin]) ** 2 + (across - across[origin]) ** 2, np.float64)
    if "points" in problem:
        starts, ends, metric = problem["points"]
        return np.asarray(_distances(starts[origin], ends, metric))
    return _row(problem["cost"], origin, width, math.inf) if "cost" in problem else None


def _distances(start: Floats, ends: Floats, metric: str) -> Any:
    if metric == "haversine":
        sines = np.sin(np.radians(ends - start) / 2) ** 2
        squared = sines[:, 0] + np.cos(np.radians(start[0])) * np.cos(np.radians(ends[:, 0])) * sines[:, 1]
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(squared, 1)))
    if metric == "cosine":
        start, ends = start / np.linalg.norm(start), ends / np.linalg.norm(ends, axis=1, keepdims=True)
        return ((ends - start) ** 2).sum(axis=1) / 2
    if metric == "cityblock":
        return np.abs(ends - start).sum(axis=1)
    squared = ((ends - start) ** 2).sum(axis=1)
    return np.sqrt(squared) if metric == "euclidean" else squared


def trips(problem: Mapping[str, Any], alpha: float, u: float, v: Floats, origin: int) -> Floats:
    """Returns seed * exp(u + v) * f(cost). A negative cell of the seed has exp(-u - v)."""
    cost = costs(problem, origin, len(v))
    seed = _row(problem["seed"], origin, len(v), 0) if "seed" in problem else np.ones(len(v))
    allowed = seed != 0
    with np.errstate(all="ignore"):
        logits = np.sign(seed) * (u + v) + np.log(np.abs(seed))
        if cost is not None:
            power = -alpha if problem["deterrence"] == "power" else problem["beta"] or 0
            takes_logs = problem["deterrence"] == "power" or power != 0
            allowed &= np.isfinite(cost) & ((cost > 0) | (not takes_logs))
            logits += power * np.log(cost) if takes_logs else 0
            logits -= 0 if problem["deterrence"] == "power" else alpha * cost
        return np.where(allowed, np.sign(seed) * np.exp(logits), 0)


def are_coarse(potentials: Any) -> bool:
    """Potentials that hold huge constants of the costs have too few digits left to form a plan again."""
    return bool((np.abs(potentials) > COARSE).any())
