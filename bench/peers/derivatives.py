"""Times warm starts and derivatives, as whole calls from Python.

usage: derivatives.py problem FOLDER | plan REG | torch elpis | torch POT_METHOD

A problem or a plan prints the ms of a solve, of a retained one and of a vjp. A problem goes on with the ms and the
passes of a cold solve after its flows have moved, of one from multipliers, and of one from the retained result.
`torch` prints the ms of a forward and a backward pass, the MB by which they raise the peak, and the gradient's error.
"""
import statistics
import sys
import time
from pathlib import Path
from typing import Any, Callable

import elpis
import numpy as np
import scipy.io
from scipy.spatial.distance import cdist

RANDOM = np.random.default_rng(0)
SIDE = 1000


def by_turns(*calls: Callable[[], Any]) -> list[float]:
    """Returns the median ms of each call, over the later half of some ten seconds."""
    turns: list[list[float]] = []
    while len(turns) < 6 or np.sum(turns) < 10:
        turns.append([])
        for call in calls:
            start = time.perf_counter()
            call()
            turns[-1].append(time.perf_counter() - start)
    return [1e3 * statistics.median(times) for times in zip(*turns[len(turns) // 2:])]


def derivative(solve: Callable[..., Any], g: Any) -> list[float]:
    """Each vjp is the first of its result."""
    results: list[Any] = []
    return by_turns(solve, lambda: results.append(solve(retain=True)), lambda: results.pop().vjp(g))


def problem(folder: Path) -> list[float]:
    A = scipy.io.mmread(folder / "A.mtx.gz").tocsc()
    matrix, b, log_prior = elpis.Matrix(A), np.loadtxt(folder / "b.txt"), np.loadtxt(folder / "log_prior.txt")

    def solve(targets: Any = b, **options: Any) -> Any:
        return elpis.solve(matrix, targets, log_prior=log_prior, **options).require_optimal()

    figures = derivative(solve, RANDOM.normal(size=A.shape[1]))
    first = solve(retain=True)
    flows = first.x * RANDOM.uniform(0.99, 1.01, A.shape[1])
    moved = A @ (flows / flows.sum())
    calls = [lambda: solve(moved), lambda: solve(moved, warm_start=first.duals),
             lambda: solve(moved, warm_start=first, retain=True)]
    return figures + by_turns(*calls) + [call().passes for call in calls]


def points() -> tuple[Any, Any, Any, Any]:
    """Returns a cost, two margins and a gradient."""
    cost = cdist(RANDOM.random((SIDE, 2)), RANDOM.beta(2, 3, (SIDE, 2)), "sqeuclidean")
    a, b = RANDOM.dirichlet(np.full(SIDE, 3.0), 2)
    return cost / cost.max(), a, b, RANDOM.normal(size=cost.shape) + np.sqrt(cost)


def plan(reg: float) -> list[float]:
    cost, a, b, g = points()
    return derivative(lambda **options: elpis.transport(cost, a, b, alpha=1 / reg, **options).require_optimal(), g)


def megabytes(field: str) -> float:
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(field))
    return int(line.split()[1]) * 1024 / 1e6


def through_torch(method: str) -> list[float]:
    import ot
    import torch

    cost, a, b, g = map(torch.from_numpy, points())

    def gradient() -> Any:
        leaf = cost.clone().requires_grad_()
        found = elpis.torch.transport(leaf, a, b, alpha=100) if method == "elpis" else ot.sinkhorn(
            a, b, leaf, 0.01, method, numItermax=100_000, stopThr=1e-9)
        (found * g).sum().backward()
        return leaf.grad.numpy()

    before = megabytes("VmRSS")
    found = gradient()
    peak = megabytes("VmHWM") - before
    ms, = by_turns(gradient)
    exact = ot.sinkhorn(a.numpy(), b.numpy(), cost.numpy(), 0.01, numItermax=100_000, stopThr=1e-15)
    hessian = np.block([[np.diag(exact.sum(1)), exact], [exact.T, np.diag(exact.sum(0))]])
    weighted = exact * g.numpy()
    v = np.linalg.lstsq(hessian, np.concatenate([weighted.sum(1), weighted.sum(0)]), rcond=1e-12)[0]
    expected = -100 * (weighted - exact * (v[:SIDE, None] + v[SIDE:]))
    return [ms, peak, np.abs(found - expected).sum() / np.abs(expected).sum()]


if __name__ == "__main__":
    job, argument = sys.argv[1:]
    print(*(problem(Path(argument)) if job == "problem" else plan(float(argument)) if job == "plan"
            else through_torch(argument)))
