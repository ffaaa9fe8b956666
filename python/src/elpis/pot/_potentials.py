"""POT's iteration starts from the origins' potentials, and ours from the destinations'. This makes up for that."""
from __future__ import annotations

from typing import Any

import numpy as np

from .._transport import transport

# A warm start's two halves are compared on this many destinations.
SAMPLED = 8
# They belong together if they disagree by less than this share of their own spread.
AGREEMENT = 0.25
BLOCK_CELLS = 1 << 20
# Sinkhorn's constant moves by the square of the margins' error, so at this error it has come to rest.
SETTLED = 1e-5


def _half_step(u: Any, b: Any, cost: Any, reg: float) -> Any:
    """Returns the potentials with which the columns of the cost sum to b, given those of its rows."""
    v, width = np.empty(len(b)), max(1, BLOCK_CELLS // len(u))
    with np.errstate(all="ignore"):
        for block in (slice(first, first + width) for first in range(0, len(b), width)):
            logits = u[:, None] - cost[:, block] / reg
            top = logits.max(axis=0)
            v[block] = np.log(b[block]) - top - np.log(np.exp(logits - top).sum(axis=0))
    return v


def from_origins(start: Any, a: Any, b: Any, cost: Any, reg: float) -> Any:
    """Returns a warm start (u, v) whose v follows from its u, since POT reads only u.

    That takes a pass in NumPy, which is spared if the given v nearly follows already.
    """
    if start is None or (len(start), *cost.shape) != (len(a) + len(b), len(a), len(b)) or not (b > 0).any():
        return start
    u, used = np.where(a > 0, start[:len(a)], -np.inf), np.flatnonzero(b > 0)
    some = used[::max(1, len(used) // SAMPLED)]
    wanted = _half_step(u, b[some], cost[:, some], reg)
    if not np.isfinite(wanted).all() or np.ptp(wanted - start[len(a) + some]) <= AGREEMENT * np.ptp(wanted):
        return start
    v = np.where(b > 0, _half_step(u, b, cost, reg), 0)
    return np.concatenate([start[:len(a)], v]) if np.isfinite(v).all() else start


def sinkhorn_constant(u: Any, a: Any, b: Any, cost: Any, reg: float, steps: int) -> float:
    """Returns what must be added to optimal potentials u to get those that Sinkhorn's iteration reaches from 0.

    No formula gives it, so this runs the iteration: plain balancing, with the sides exchanged. A start of 0 would ask
    for a cold start of our own kind, so everything is shifted by 1.
    """
    start, used = np.zeros(len(a)), a > 0
    if not used.all():
        # POT's first step still counts the origins that have no mass.
        start[used] = _half_step(_half_step(start, b, cost, reg), a, cost.T, reg)[used]
    plain = transport(cost.T, b, a, alpha=1 / reg, rescale="origins", method="balancing", tol=SETTLED,
                      warm_start=np.concatenate([np.zeros(len(b)), start + 1]), max_iterations=steps)
    return float(np.average(plain.duals[len(b):][used] - 1 - u[used], weights=a[used]))
