"""Times the Python package beside its peers in one process, conversions included.

usage: in_process.py JOB | frame SAMPLE TARGETS

It prints our ms, the solver's own ms, its passes and the peer's ms, after checking that the answers agree.
"""
import statistics
import sys
import time
import warnings
from functools import partial
from typing import Any, Callable

import elpis
import numpy as np
import ot
import pandas
from scipy.spatial.distance import cdist

from transport_families import FAMILIES, Array, line, picture, uneven, unit

Figures = tuple[float, float, int, float]
RANDOM = np.random.default_rng(0)
MANY = 1_000_000


def timed(call: Callable[[], Any], warm_up: float = 0) -> tuple[float, int, Any]:
    """Returns the median ms of the calls that fit into two seconds, their number, and an answer."""
    end = time.perf_counter() + warm_up
    while time.perf_counter() < end:
        call()
    times: list[float] = []
    while sum(times) < 2:
        start = time.perf_counter()
        answer = call()
        times.append(time.perf_counter() - start)
    return 1e3 * statistics.median(times), len(times), answer


def alone(ours: Callable[[], Any], part: str) -> tuple[Figures, Any]:
    seconds = []

    def whole() -> Any:
        result = ours().require_optimal()
        seconds.append(result.seconds)
        return result.passes, getattr(result, part)

    ms, calls, (passes, answer) = timed(whole, 4)
    return (ms, 1e3 * statistics.median(seconds[-calls:]), passes, float("nan")), answer


def race(ours: Callable[[], Any], part: str, theirs: Callable[[], Any], finish: Any = np.asarray) -> Figures:
    figures, answer = alone(ours, part)
    peer_ms, _, expected = timed(theirs)
    assert np.abs(answer - finish(expected)).sum() <= 1e-5 * answer.sum()
    return figures[0], figures[1], figures[2], peer_ms


def balanced(cost: Array, a: Array, b: Array, alpha: float) -> Figures:
    ours = partial(elpis.transport, cost, a, b, alpha=alpha)
    return race(ours, "plan", partial(ot.sinkhorn, a, b, cost, 1 / alpha, numItermax=MANY, stopThr=1e-9))


def unbalanced(rho: float) -> Figures:
    cost, a, b, alpha = uneven(RANDOM, 3000, 3000)
    theirs = partial(ot.sinkhorn_unbalanced, a, 1.5 * b, cost, 1 / alpha, rho, numItermax=MANY, stopThr=1e-9)
    ours = partial(elpis.transport, cost, a, 1.5 * b, alpha=alpha, unbalanced=rho)
    return race(ours, "plan", partial(theirs, reg_type="entropy"))


def partly(mass: float) -> Figures:
    """POT makes several new tables in each step, so it would take hours at the usual alpha."""
    cost, a, b, _ = uneven(RANDOM, 3000, 3000)
    theirs = partial(ot.partial.entropic_partial_wasserstein, a, b, cost, 1 / 20, mass, numItermax=MANY, stopThr=1e-11)
    return race(partial(elpis.transport, cost, a, b, alpha=20, partial=mass), "plan", theirs)


def barycentre() -> Figures:
    cost, _, _, alpha = line(RANDOM, 2000)
    histograms = np.array([unit(line(RANDOM, 2000)[2] + 1e-7)[::(-1) ** k] for k in range(10)])
    theirs = partial(ot.barycenter, histograms.T.copy(), cost, 1 / alpha, numItermax=MANY, stopThr=1e-9)
    return race(partial(elpis.barycentre, cost, histograms, alpha=alpha), "histogram", theirs)


def pictures() -> Figures:
    stack = np.array([picture(RANDOM, 128).reshape(128, 128) for _ in range(5)])
    theirs = partial(ot.bregman.convolutional_barycenter2d, stack, 0.004, numItermax=MANY, stopThr=1e-9)
    ours = partial(elpis.barycentre, None, stack, alpha=250 / 127 ** 2)
    return race(ours, "histogram", partial(theirs, stabThr=1e-300))


def furness(seed: Array, a: Array, b: Array) -> tuple[Array, Array]:
    u = np.ones(len(a))
    while True:
        v = b / (u @ seed)
        sent = seed @ v
        if np.abs(u * sent / a - 1).max() <= 1e-7:
            return u, v
        u = a / sent


def seeded(decay: float) -> Figures:
    zones = RANDOM.random((5000, 2))
    seed = RANDOM.lognormal(0, 1, (5000, 5000)) * np.exp(-decay * cdist(zones, zones))
    a, b = (unit(seed.sum(axis) * RANDOM.lognormal(0, 0.3, 5000)) for axis in (1, 0))
    ours = partial(elpis.transport, None, a, b, seed=seed)
    return race(ours, "plan", partial(furness, seed, a, b), lambda scalings: seed * np.outer(*scalings))


def frame() -> Figures:
    sample, targets = map(pandas.read_csv, sys.argv[2:])
    batch = {"replicates": "rep*"} if "rep1" in sample else {"by": "area"} if "area" in targets else {}
    call = partial(elpis.calibrate, sample, targets, weight="weight", **batch)
    if not batch:
        return alone(call, "weights")[0]
    ms, _, result = timed(call, 4)
    assert result.status == "optimal"
    return ms, float("nan"), 0, float("nan")


JOBS: dict[str, Callable[[], Figures]] = {
    "die": lambda: alone(partial(elpis.solve, [[1, 2, 3, 4, 5, 6]], [4.5]), "x")[0],
    "frame": frame,
    "small": lambda: balanced(*uneven(RANDOM, 100, 100)[:3], 100),
    "small-easy": lambda: balanced(*uneven(RANDOM, 100, 100)[:3], 10),
    "unbalanced": partial(unbalanced, 0.1),
    "unbalanced-stiff": partial(unbalanced, 1),
    "partial": partial(partly, 0.7),
    "barycentre": barycentre,
    "pictures": pictures,
    "seed": partial(seeded, 15),
    "seed-flat": partial(seeded, 0),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    job = sys.argv[1]
    print(*(JOBS[job]() if job in JOBS else balanced(*FAMILIES[job](RANDOM))))
