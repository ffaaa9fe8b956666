"""Balancing with Anderson mixing in NumPy. Prints ms, passes and the mean cost.

usage: anderson.py FOLDER ALPHA

It stops at a 2-norm error of 1e-9 and a relative error of 1e-7 in each margin.
"""
import sys
import time

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
DEPTH, MAX_PASSES = 20, 3000
# The kernel matrix is formed again once the scalings have moved this far from where it was formed.
REACH = 200


class Balancer:
    """The dual over the destinations' log scalings, on a stabilised kernel matrix."""

    def __init__(self, cost: Array, a: Array, b: Array) -> None:
        self.cost, self.a, self.b = cost, a, b
        self.kernel = np.empty_like(cost)
        self.alpha, self.passes = 0.0, 0
        self.anchor, self.tops, self.sums = np.zeros_like(b), np.zeros_like(a), np.ones_like(a)

    def form(self, alpha: float, g: Array) -> None:
        np.multiply(self.cost, -alpha, out=self.kernel)
        self.kernel += g
        self.alpha, self.anchor, self.tops = alpha, g, self.kernel.max(axis=1)
        self.kernel -= self.tops[:, None]
        # Subnormal entries would slow every product down.
        np.maximum(self.kernel, -450, out=self.kernel)
        np.exp(self.kernel, out=self.kernel)

    def evaluate(self, g: Array) -> tuple[float, Array]:
        """Returns the dual value and the trips to each destination."""
        if np.abs(g - self.anchor).max() > REACH:
            self.form(self.alpha, g)
        self.passes += 1
        scalings = np.exp(g - self.anchor)
        self.sums = self.kernel @ scalings
        value = float(self.b @ g - self.a @ (np.log(self.sums) + self.tops))
        return value, scalings * ((self.a / self.sums) @ self.kernel)

    def is_done(self, trips: Array, rough: bool) -> bool:
        miss = np.abs(trips - self.b)
        return bool(miss.sum() <= 1e-2 if rough else np.linalg.norm(miss) <= 1e-9 and (miss <= 1e-7 * self.b).all())

    def solve(self, alpha: float, g: Array, rough: bool) -> Array:
        self.form(alpha, g)
        value, trips = self.evaluate(g)
        moves: list[Array] = []
        changes: list[Array] = []
        root, r = np.sqrt(self.b), np.log(self.b / trips)
        while not self.is_done(trips, rough) and self.passes < MAX_PASSES:
            step = r
            if moves:
                past = np.array(changes)
                normal = past @ past.T
                normal[np.diag_indices(len(past))] *= 1 + 1e-8
                step = r - np.linalg.solve(normal, past @ (root * r)) @ np.array(moves)
            reached, trips = self.evaluate(g + step)
            if moves and not reached >= value - 1e-13 * abs(value):
                step, moves, changes = r, [], []
                reached, trips = self.evaluate(g + step)
            change = np.log(self.b / trips) - r
            moves, changes = [*moves, step + change][-DEPTH:], [*changes, root * change][-DEPTH:]
            g, r, value = g + step, r + change, reached
        return g


def run(cost: Array, a: Array, b: Array, alpha: float) -> tuple[float, int, float]:
    start = time.perf_counter()
    balancer, g = Balancer(cost, a, b), np.log(b)
    for share in (16, 4):
        g = np.log(b) + 4 * (balancer.solve(alpha / share, g, True) - np.log(b))
    g = balancer.solve(alpha, g, False)
    ms = 1e3 * (time.perf_counter() - start)
    spent = (balancer.kernel * np.where(np.isfinite(cost), cost, 0)) @ np.exp(g - balancer.anchor)
    return ms, balancer.passes, float(a @ (spent / balancer.sums))


def main(folder: str, alpha: float) -> None:
    cost, a, b = (np.load(f"{folder}/{name}.npy") for name in "cab")
    cost, a, b = cost[np.ix_(a > 0, b > 0)], a[a > 0], b[b > 0]
    print(*sorted(run(cost, a, b, alpha) for _ in range(3))[1])


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
