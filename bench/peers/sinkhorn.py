"""POT's sinkhorn, or its stabilised form where that fails. Prints ms, iterations, the mean cost and 1 if it converged.

usage: sinkhorn.py versions | FOLDER ALPHA SECONDS
"""
import sys
import time
import warnings

import numpy as np
import ot


def solve(cost, a, b, alpha, method, iterations):
    start = time.perf_counter()
    plan, log = ot.sinkhorn(a, b, cost, 1 / alpha, method, numItermax=iterations, stopThr=1e-9, log=True)
    ms = 1e3 * (time.perf_counter() - start)
    converged = np.linalg.norm(plan.sum(0) - b) + np.linalg.norm(plan.sum(1) - a) <= 2e-9
    return ms, log.get("niter", log.get("n_iter")), np.vdot(plan, np.where(np.isfinite(cost), cost, 0)), int(converged)


def fastest(problem, seconds):
    for method in "sinkhorn", "sinkhorn_stabilized":
        short, longer = solve(*problem, method, 20), solve(*problem, method, 120)
        allowed = int(1e3 * seconds * 100 / max(longer[0] - short[0], 100))
        runs = [solve(*problem, method, allowed)]
        if runs[0][3] and runs[0][0] < 3000:
            runs = sorted(solve(*problem, method, allowed) for _ in range(3))
        # The stabilised form takes the same steps more slowly, so it can only help after a numerical failure.
        if runs[0][3] or runs[0][1] >= allowed - 1:
            break
    return runs[len(runs) // 2]


if sys.argv[1] == "versions":
    print(ot.__version__, "on NumPy", np.__version__)
else:
    warnings.simplefilter("ignore")
    c, a, b = (np.load(f"{sys.argv[1]}/{name}.npy") for name in "cab")
    # POT divides by the margins, so the empty zones are taken out before the clock starts.
    print(*fastest((c[np.ix_(a > 0, b > 0)], a[a > 0], b[b > 0], float(sys.argv[2])), float(sys.argv[3])))
