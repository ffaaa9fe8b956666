"""POT's sinkhorn with equal margins. Prints ms, iterations and the mean cost.

usage: sinkhorn.py versions | COST.npy ALPHA
"""
import sys
import time

import numpy as np
import ot


def solve(cost, alpha):
    margin = np.full(len(cost), 1 / len(cost))
    start = time.perf_counter()
    plan, log = ot.sinkhorn(margin, margin, cost, 1 / alpha, numItermax=100_000, stopThr=1e-9, log=True)
    return 1e3 * (time.perf_counter() - start), log["niter"], np.vdot(plan, cost)


if sys.argv[1] == "versions":
    print(ot.__version__, "on NumPy", np.__version__)
else:
    arguments = np.load(sys.argv[1]), float(sys.argv[2])
    runs = [solve(*arguments)]
    if runs[0][0] < 10_000:
        runs = sorted(solve(*arguments) for _ in range(3))
    print(*runs[len(runs) // 2])
