"""The calls of a tool that links Elpis, each beside what its author would write in NumPy or POT.

usage: calls.py SECONDS TURNS [JOB...]

For each job it prints its name, our ms, the peer's ms and the ratio that is wanted, with tabs between them.
"""
import subprocess
import sys
import time
import warnings
from typing import Any, Callable

import elpis
import numpy as np
import ot
import pandas as pd
import row_families
import scipy.optimize
from scipy.spatial.distance import cdist

Random = np.random.Generator
# Elpis's call and the peer's, which must give the same answer.
Job = tuple[Callable[[], Any], Callable[[], Any]]

NEW_PROCESS = """
import sys, time, numpy as np
library, random = __import__(sys.argv[1]), np.random.default_rng(0)
a, cost = np.full(200, 0.005), ((random.random((200, 1, 2)) - random.random((200, 2))) ** 2).sum(2)
began = time.perf_counter()
for call in range(300):
    library.sinkhorn(a, a, cost, 0.02)
print(1e3 * (time.perf_counter() - began))
"""

# The allowance is the process after a tiny call, the cost, the plan and one more copy of the cost.
PEAK_MEMORY = """
import elpis, numpy as np
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
elpis.sinkhorn([], [], np.eye(2), 1)
floor, cost = peak(), np.random.default_rng(0).random((3000, 3000))
for call in range(30):
    elpis.sinkhorn([], [], cost, 0.1)
print(peak(), floor + 3 * cost.nbytes / 1e6)
"""


def problem(random: Random, size: int) -> tuple[Any, Any, Any]:
    cost = cdist(random.random((size, 2)), random.beta(2, 3, (size, 2)), "sqeuclidean")
    return random.dirichlet(np.full(size, 3.0)), random.dirichlet(np.full(size, 3.0)), cost / cost.max()


def pictures(random: Random, count: int, side: int) -> tuple[Any, Any]:
    pixels = np.indices((side, side)).reshape(2, -1).T / (side - 1)
    centres = random.uniform(0.2, 0.8, (count, 3, 2))
    blobs = [np.exp(-cdist(pixels, own, "sqeuclidean") / 0.02).sum(1) + 1e-3 for own in centres]
    return pixels, np.array([blob / blob.sum() for blob in blobs])


def one_call(random: Random, size: int, reg: float) -> Job:
    a, b, cost = problem(random, size)
    return lambda: elpis.sinkhorn(a, b, cost, reg), lambda: ot.sinkhorn(a, b, cost, reg, numItermax=100_000)


def warm_sequence(random: Random, size: int, reg: float) -> Job:
    """The inner solves of entropic Gromov-Wasserstein: each cost is near the one before."""
    left, right = (cdist(points, points) for points in (random.normal(size=(size, 3)), random.normal(size=(size, 2))))
    a, costs = ot.unif(size), []
    plan = np.outer(a, a)
    for _ in range(40):
        cost = -2 * (left / left.max()) @ plan @ (right / right.max())
        costs.append(cost - cost.min())
        plan = ot.sinkhorn(a, a, costs[-1], reg, numItermax=100_000)

    def run(library: Any) -> Any:
        start: Any = None
        for cost in costs:
            plan, log = library.sinkhorn(a, a, cost, reg, log=True, warmstart=start, numItermax=100_000)
            start = np.log(log["u"]), np.log(log["v"])
        return plan

    return lambda: run(elpis), lambda: run(ot)


def pooling(random: Random, views: int, scenarios: int) -> Job:
    """Views on the means of heavy-tailed returns, beside plain Newton steps."""
    A, b = random.standard_t(5, size=(views, scenarios)), random.normal(0, 0.05, views)

    def newton() -> Any:
        lam = np.zeros(views)
        while True:
            x = lam @ A
            x = np.exp(x - x.max())
            x /= x.sum()
            mean = A @ x
            if abs(mean - b).max() < 1e-9:
                return x
            lam -= np.linalg.solve((A * x) @ A.T - np.outer(mean, mean), mean - b)

    return lambda: elpis.solve(A, b).x, newton


def raking(random: Random, size: int) -> Job:
    levels = (2, 8, 16, 24)
    codes, base = [random.integers(0, count, size) for count in levels], random.lognormal(0, 0.4, size)
    truth = base * np.exp(sum(random.normal(0, 0.2, count)[code] for count, code in zip(levels, codes)))
    totals = [np.bincount(code, truth) for code in codes]
    sample = pd.DataFrame({f"v{k}": pd.Categorical(code) for k, code in enumerate(codes)}).assign(base=base)
    targets = {f"v{k}": dict(enumerate(total)) for k, total in enumerate(totals)}

    def rake() -> Any:
        weights, worst = base.copy(), 1.0
        while worst > 1e-8:
            worst = 0
            for code, total in zip(codes, totals):
                factors = total / np.bincount(code, weights)
                weights *= factors[code]
                worst = max(worst, abs(factors - 1).max())
        return weights

    return lambda: elpis.calibrate(sample, targets, weight="base").weights.to_numpy(), rake


def one_cost(random: Random, side: int, count: int, reg: float) -> Job:
    """The distances from one picture to many. POT balances them all at once, by matrix products."""
    pixels, images = pictures(random, count + 1, side)
    cost, first, others = cdist(pixels, pixels), images[0], np.ascontiguousarray(images[1:].T)
    cost /= np.median(cost)
    return (lambda: elpis.sinkhorn2(first, others, cost, reg),
            lambda: ot.sinkhorn2(first, others, cost, reg, numItermax=100_000))


def stack(random: Random, size: int, count: int, reg: float) -> Job:
    """Many small problems, each with its own cost."""
    a, b, cost = map(np.array, zip(*(problem(random, size) for _ in range(count))))

    def balance() -> Any:
        kernel, v = np.exp(np.divide(cost, -reg)), np.ones_like(b)
        while True:
            u = a / (kernel @ v[:, :, None])[:, :, 0]
            reached = (u[:, None] @ kernel)[:, 0]
            if abs(reached * v / b - 1).max() < 1e-7:
                return kernel * u[:, :, None] * v[:, None]
            v = b / reached

    return lambda: elpis.transport_batch(cost, a, b, alpha=1 / reg).plan, balance


def many_targets(random: Random, rows: int, columns: int, count: int) -> Job:
    """One matrix and many targets, beside Newton's method on all of them at once."""
    A = random.normal(size=(rows, columns))
    truth = np.exp(random.normal(0, 0.6 / rows ** 0.5, (count, rows)) @ A)
    b, (i, j) = truth @ A.T / truth.sum(1, keepdims=True), np.triu_indices(rows)

    def newton() -> Any:
        products, lam, hessians = (A[i] * A[j]).T, np.zeros_like(b), np.empty((count, rows, rows))
        while True:
            x = np.exp(lam @ A)
            x /= x.sum(1, keepdims=True)
            means = x @ A.T
            if abs(means - b).max() < 1e-9:
                return x
            hessians[:, i, j] = hessians[:, j, i] = x @ products
            covariances = hessians - means[:, :, None] * means[:, None]
            lam -= np.linalg.solve(covariances, (means - b)[:, :, None])[:, :, 0]

    return lambda: elpis.solve_batch(A, b).x, newton


def embeddings(random: Random, size: int, dimensions: int) -> Job:
    """Points of many dimensions. POT's time includes its cost matrix."""
    X, Y = random.normal(size=(size, dimensions)), random.normal(0.3, 1, (size, dimensions))
    reg, a = 0.05 * 2 * dimensions, ot.unif(size)
    return (lambda: elpis.transport(from_points=X, to_points=Y, alpha=1 / reg).mean_cost,
            lambda: ot.sinkhorn2(a, a, ot.dist(X, Y), reg, numItermax=100_000))


def grid(random: Random, side: int, reg: float) -> Job:
    """Two pictures, beside plain balancing with the separable kernel as matrix products."""
    a, b = pictures(random, 2, side)[1].reshape(2, side, side)
    squares = (np.linspace(0, 1, side)[:, None] - np.linspace(0, 1, side)) ** 2

    def balance() -> Any:
        kernel, v = np.exp(-squares / reg), np.ones_like(b)
        while True:
            u = a / (kernel @ v @ kernel)
            reached = kernel @ u @ kernel
            if abs(reached * v / b - 1).max() < 1e-7:
                moments = (kernel * squares) @ v @ kernel + kernel @ v @ (kernel * squares)
                return (u * moments).sum() * (side - 1) ** 2
            v = b / reached

    alpha = 1 / reg / (side - 1) ** 2
    return lambda: elpis.transport(grid=(side, side), origins=a, destinations=b, alpha=alpha).mean_cost, balance


def symmetric(random: Random, size: int, reg: float) -> Job:
    """A cloud with itself, beside the averaged iteration on one scaling."""
    points, a = random.normal(size=(size, 5)), ot.unif(size)
    cost = ot.dist(points) / 10

    def balance() -> Any:
        kernel, u = np.exp(-cost / reg), a
        while abs((reached := kernel @ u) * u / a - 1).max() > 1e-7:
            u = np.sqrt(u * a / reached)
        return kernel * u[:, None] * u

    return lambda: elpis.sinkhorn(a, a, cost, reg), balance


def loose(random: Random, size: int, way: str) -> Job:
    """Single precision, to a marginal error of 1e-3 in the 1-norm, which a 2-norm of 1e-3/sqrt(size) ensures.

    `elpis.pot` gives a plan of floats, as the peer does. `transport` copies the cost, and gives doubles.
    """
    a, b, cost = (one.astype(np.float32) for one in problem(random, size))

    def balance() -> Any:
        kernel, v = np.exp(cost * np.float32(-10)), np.ones_like(b)
        while True:
            u = a / (kernel @ v)
            reached = u @ kernel
            if abs(reached * v - b).sum() < 1e-3:
                return kernel * u[:, None] * v
            v = b / reached

    tol = 1e-3 / size ** 0.5
    if way == "pot":
        return lambda: elpis.pot.sinkhorn(a, b, cost, 0.1, stopThr=tol), balance
    return lambda: elpis.transport(cost, a, b, alpha=10, rescale="destinations", tol=tol).plan, balance


def tomography(random: Random, side: int, views: int, noise: float) -> Job:
    """Noisy line sums of a picture as soft targets, beside L-BFGS-B on the dual. The mean pixel is 1."""
    (A, sums, _), total = row_families.tomography(random, (side / 128) ** 2, views), side * side
    error = noise * total * sums.mean()
    b, transposed = total * sums + random.normal(0, error, len(sums)), A.T.tocsr()

    def softmax(lam: Any) -> tuple[float, Any]:
        z = transposed @ lam
        weights = np.exp(z - z.max())
        return total * (z.max() + np.log(weights.sum())), weights * (total / weights.sum())

    def dual(lam: Any) -> tuple[float, Any]:
        log_z, x = softmax(lam)
        return log_z - lam @ b + error ** 2 * (lam @ lam) / 2, A @ x - b + error ** 2 * lam

    def quasi_newton() -> Any:
        limits = {"gtol": 1e-9 * total / len(b) ** 0.5, "ftol": 0, "maxiter": 100_000, "maxfun": 100_000}
        return softmax(scipy.optimize.minimize(dual, 0 * b, jac=True, method="L-BFGS-B", options=limits).x)[1]

    return lambda: elpis.solve(A, b, soft=error, total=total).x, quasi_newton


def table(random: Random, *shape: int) -> Job:
    """A full table, fitted to all its margins that leave out one way."""
    seed = random.lognormal(0, 1, shape)
    truth = seed * random.lognormal(0, 1, shape)
    margins = {tuple(k for k in range(len(shape)) if k != way): truth.sum(way) for way in range(len(shape))}

    def fit() -> Any:
        x, worst = seed.copy(), 1.0
        while worst > 1e-8:
            worst = 0
            for way, margin in enumerate(margins.values()):
                factors = margin / x.sum(way)
                x *= np.expand_dims(factors, way)
                worst = max(worst, abs(factors - 1).max())
        return x

    return lambda: elpis.fit(seed, margins).table, fit


def routing(random: Random, tokens: int, experts: int) -> Job:
    """Many tokens shared out among a few experts, in single precision. The peer keeps the long side contiguous."""
    cost = -(random.normal(size=(tokens, experts)) + random.normal(size=experts)).astype(np.float32)
    a, b = np.full(tokens, 1 / tokens, np.float32), np.full(experts, 1 / experts, np.float32)

    def balance() -> Any:
        kernel, v = np.exp(-np.ascontiguousarray(cost.T)), np.ones_like(b)
        while True:
            u = a / (v @ kernel)
            reached = kernel @ u
            if abs(reached * v / b - 1).max() < 1e-5:
                return (kernel * u * v[:, None]).T
            v = b / reached

    return lambda: elpis.transport(cost, a, b, alpha=1, tol=1e-7).plan, balance


def few_words(random: Random, vocabulary: int, words: int) -> Job:
    """Two short texts on the cost of a whole vocabulary. The peer crops the cost itself, and then calls POT."""
    cost, (a, b) = random.random((vocabulary, vocabulary)), np.zeros((2, vocabulary))
    for side in (a, b):
        side[random.choice(vocabulary, words, replace=False)] = random.dirichlet(np.ones(words))
    return (lambda: elpis.sinkhorn2(a, b, cost, 0.1),
            lambda: ot.sinkhorn2(a[a > 0], b[b > 0], cost[np.ix_(a > 0, b > 0)], 0.1))


def patched(job: Callable[[], Any]) -> Job:
    def ours() -> Any:
        with elpis.pot.patch():
            return job()

    return ours, job


def adaptation(random: Random, size: int, reg: float) -> Job:
    """POT's domain adaptation, with and without the patch. It may iterate until it has converged."""
    starts, ends = random.normal(size=(size, 5)), random.normal(0.5, 1.3, (size, 5))
    model = ot.da.SinkhornTransport(reg_e=reg, norm="max", method="sinkhorn", max_iter=100_000)
    return patched(lambda: model.fit(Xs=starts, Xt=ends).transform(Xs=starts))


def gromov(random: Random, size: int, reg: float) -> Job:
    """Ten steps of POT's entropic Gromov-Wasserstein, with and without the patch."""
    costs = [ot.dist(random.beta(2, 3, (size, dimensions))) for dimensions in (2, 3)]
    given = *(cost / cost.max() for cost in costs), ot.unif(size), ot.unif(size), "square_loss", reg
    return patched(lambda: ot.gromov.entropic_gromov_wasserstein(*given, max_iter=10, numItermax=100_000))


def compare(job: Job, seconds: float, turns: int, agreement: float) -> tuple[float, float]:
    def median(call: Callable[[], Any]) -> tuple[float, Any]:
        time.sleep(0.2)  # The other's threads stop spinning.
        times, began = [], time.perf_counter()
        while time.perf_counter() - began < seconds:
            start = time.perf_counter()
            answer = call()
            times.append(time.perf_counter() - start)
        return 1e3 * float(np.median(times)), answer

    runs = [(median(job[0]), median(job[1])) for _ in range(turns)]
    (_, answer), (_, expected) = runs[-1]
    if not np.abs(answer - expected).sum() <= agreement * np.abs(expected).sum():
        print("the answers differ, so this job has no times", file=sys.stderr)
        return np.nan, np.nan
    return min(run[0][0] for run in runs), min(run[1][0] for run in runs)


# Each job with its arguments.
JOBS: list[tuple[Callable[..., Job], tuple[Any, ...]]] = [
    *((one_call, (size, reg)) for size in (16, 64, 256, 1024, 3000) for reg in (0.1, 0.01)),
    (warm_sequence, (500, 2e-3)), *((loose, (size, way)) for size in (512, 3000) for way in ("pot", "own")),
    (tomography, (64, 60, 0.05)), (tomography, (64, 60, 0.01)),
    (pooling, (5, 10_000)), (pooling, (10, 1_000_000)), (raking, (2000,)), (raking, (1_000_000,)),
    (one_cost, (8, 1000, 0.1)), (one_cost, (28, 200, 0.1)), (stack, (16, 5000, 0.1)), (stack, (64, 1000, 0.02)),
    (many_targets, (8, 200, 5000)), (many_targets, (20, 5000, 500)),
    (embeddings, (5000, 50)), (embeddings, (5000, 768)), (grid, (256, 2e-3)), (symmetric, (2000, 0.05)),
    (table, (80, 80, 80)), (table, (26, 26, 26, 26)), (table, (20, 100, 300)),
    (routing, (65_536, 8)), (few_words, (2000, 12)),
    (adaptation, (1000, 0.1)), (adaptation, (1000, 5e-3)), (gromov, (300, 0.05)), (gromov, (300, 2e-3)),
]


def main(seconds: float, turns: int, names: list[str]) -> None:
    warnings.simplefilter("ignore")
    for job, sizes in JOBS:
        if job.__name__ in names or not names:
            times = compare(job(np.random.default_rng(0), *sizes), seconds, turns, 5e-3 if job is loose else 1e-4)
            print(f"`{job.__name__}`, {', '.join(map(str, sizes))}", *times, sep="\t", flush=True)
    if ("memory" in names or not names) and sys.platform == "linux":
        peaks = subprocess.check_output([sys.executable, "-c", PEAK_MEMORY], text=True).split()
        print("MB at the peak of 30 calls, 3,000 points, beside that of a tiny call plus three costs", *peaks, sep="\t")
    if "first" in names or not names:
        command = [sys.executable, "-c", NEW_PROCESS]
        cold = [min(float(subprocess.check_output([*command, name])) for _ in range(turns)) for name in ("elpis", "ot")]
        print("a new process's first 300 calls, 200 points", *cold, sep="\t")


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])
