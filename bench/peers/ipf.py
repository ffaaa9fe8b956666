"""Iterative proportional fitting of a cube to its two-way margins, in NumPy.

usage: ipf.py FOLDER SECONDS

Prints ms, sweeps, the residual and the objective. It stops at a residual of 1e-9 or after the seconds.
"""
import sys
import time

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def fit(margins: Array, log_prior: Array, seconds: float) -> tuple[float, int, float, float]:
    start, sweeps, residual = time.perf_counter(), 0, np.inf
    x = np.exp(log_prior)
    while residual > 1e-9 and time.perf_counter() - start < seconds:
        squares = 0.0
        for margin, axis in zip(margins, (2, 1, 0)):
            sums = x.sum(axis)
            squares += ((sums - margin) ** 2).sum()
            x *= np.expand_dims(margin / np.maximum(sums, 1e-300), axis)
        sweeps, residual = sweeps + 1, np.sqrt(squares)
    ms = 1e3 * (time.perf_counter() - start)
    return ms, sweeps, float(residual), float(np.vdot(x, np.log(np.maximum(x, 1e-300)) - log_prior))


def main(folder: str, seconds: float) -> None:
    log_prior = np.load(f"{folder}/log_prior.npy")
    side = round(len(log_prior) ** (1 / 3))
    problem = np.load(f"{folder}/b.npy").reshape(3, side, side), log_prior.reshape(side, side, side)
    runs = [fit(*problem, seconds)]
    if runs[0][0] < 1500:
        runs = sorted(fit(*problem, seconds) for _ in range(5))
    print(*runs[len(runs) // 2])


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
