"""Times the whole call on two random clouds, and checks some of its margins with NumPy.

usage: large_clouds.py KIND DIMENSIONS ALPHA POINTS...

For each size it prints the seconds, the passes, and the largest relative miss of the margins that it checked.
"""
import sys
import time
from typing import Any

import elpis
import numpy as np


def cloud(random: np.random.Generator, kind: str, size: int, dimensions: int) -> Any:
    points = random.random((size, dimensions))
    if kind == "clusters":
        return 0.1 * points + np.random.default_rng(1).random((8, dimensions))[np.arange(size) % 8]
    if kind == "sheet":
        points[:, -1] = 0.01 * points[:, -1] + 0.3 * points[:, 0] ** 2
    if kind == "outliers":
        points[::100] += 30
    return points


def measure(kind: str, dimensions: int, alpha: float, size: int) -> tuple[float, int, float]:
    random = np.random.default_rng(0)
    clouds = [cloud(random, kind, size, dimensions) for _ in range(2)]
    began = time.perf_counter()
    found = elpis.transport(from_points=clouds[0], to_points=clouds[1], alpha=alpha).require_optimal()
    seconds, duals = time.perf_counter() - began, np.split(found.duals, 2)
    sums = [
        np.exp(duals[side][k] + duals[1 - side] - alpha * ((clouds[1 - side] - clouds[side][k]) ** 2).sum(1)).sum()
        for side in (0, 1) for k in random.integers(size, size=10)
    ]
    return seconds, found.passes, float(np.abs(np.array(sums) * size - 1).max())


if __name__ == "__main__":
    problem = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
    measure(*problem, int(sys.argv[4]))
    for points in sys.argv[4:]:
        print(*measure(*problem, int(points)), flush=True)
