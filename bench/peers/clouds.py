"""Writes a.npy and b.npy: two clouds of points, or two pictures.

usage: clouds.py points|grid SIZE FOLDER

For points it prints the seconds of one balancing pass in NumPy at alpha = 100, with the best of several sizes of block.
"""
import sys
import time
from pathlib import Path

import numpy as np

from transport_families import Array, picture

ALPHA = 100
# Every block costs the same, so a pass is timed on this many origins and scaled up.
TIMED = 1024


def one_pass(starts: Array, ends: Array, block: int) -> float:
    """One product forms a block's logits. At this alpha they need no shift."""
    left = np.column_stack([2 * ALPHA * starts, -ALPHA * (starts ** 2).sum(1), np.ones(len(starts))])
    right = np.vstack([ends.T, np.ones(len(ends)), -ALPHA * (ends ** 2).sum(1)])
    weights, arrived = np.ones((block, len(ends))), np.zeros(len(ends))
    began = time.perf_counter()
    for first in range(0, TIMED, block):
        np.exp(np.matmul(left[first:first + block], right, out=weights), out=weights)
        arrived += 1 / weights.sum(1) @ weights
    return (time.perf_counter() - began) * len(starts) / TIMED


if __name__ == "__main__":
    random, size = np.random.default_rng(0), int(sys.argv[2])
    a, b = (random.random((size, 3)) if sys.argv[1] == "points" else picture(random, size) for _ in "ab")
    np.save(Path(sys.argv[3], "a"), a)
    np.save(Path(sys.argv[3], "b"), b)
    if sys.argv[1] == "points":
        print(min(one_pass(a, b, block) for block in (2, 8, 32, 256) * 3))
