"""SciPy's L-BFGS-B on the row-scaled dual of the problem in a folder.

Prints ms, evaluations, the least scaled residual and the objective there.
"""
import os
import sys
import time

# The optimiser's vectors are short, and BLAS threads only slow it down.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import scipy.io
import scipy.optimize
import scipy.sparse

from gradient import exponentiate, times

TOLERANCE, MAX_EVALUATIONS = 1e-9, 3000


class Done(Exception):
    pass


def solve(a, b, log_prior):
    transposed, seen = a.T, []

    def dual(multipliers):
        z = transposed @ multipliers
        z += log_prior
        top, total = exponentiate(z)
        miss = (a @ z) / total - b
        value = top + np.log(total) - multipliers @ b
        seen.append((np.linalg.norm(miss), -value))
        if seen[-1][0] <= TOLERANCE or len(seen) == MAX_EVALUATIONS:
            raise Done
        return value, miss

    start = time.perf_counter()
    try:
        options = {"ftol": 0, "gtol": 0, "maxiter": MAX_EVALUATIONS, "maxfun": 2 * MAX_EVALUATIONS}
        scipy.optimize.minimize(dual, np.zeros(b.size), jac=True, method="L-BFGS-B", options=options)
    except Done:
        pass
    return 1e3 * (time.perf_counter() - start), len(seen), *min(seen)


def main(folder):
    a = scipy.sparse.csc_array(scipy.io.mmread(f"{folder}/A.mtx.gz"), dtype=float)
    b, log_prior = np.loadtxt(f"{folder}/b.txt"), np.loadtxt(f"{folder}/log_prior.txt")
    scales = abs(a).max(axis=1).toarray().ravel()
    scales[scales == 0] = 1
    a, b = scipy.sparse.diags_array(1 / scales) @ a, b / scales
    layouts = a.tocsc(), a.tocsr()
    a = min(layouts, key=lambda layout: np.median(times(lambda: layout @ (layout.T @ b), 0.1)))
    runs = [solve(a, b, log_prior)]
    if runs[0][0] < 500:
        runs = sorted(solve(a, b, log_prior) for _ in range(5))
    print(*runs[len(runs) // 2])


if __name__ == "__main__":
    main(sys.argv[1])
