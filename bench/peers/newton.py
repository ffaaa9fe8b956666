"""Damped Newton on the dual, with SciPy's sparse LU or with BLAS and LAPACK.

usage: newton.py FOLDER SECONDS

Prints ms, steps, the scaled residual and the objective. It stops at a scaled residual of 1e-9 or after the seconds.
"""
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.linalg
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]
# A NumPy array or one of SciPy's sparse matrices, for which there are no type stubs.
Matrix = Any
# A Hessian that is fuller than this is factored faster as a dense matrix.
DENSE_FILL = 0.05
# Dense columns are scaled so many at a time, which keeps the copy in cache.
COLUMNS = 2048
# The damping is one of these times the largest miss. Problems differ in which suits them, so the faster counts.
DAMPINGS = 1e-4, 1e-8


def solve_damped(a: Matrix, x: Array, damping: float, right: Array) -> Array:
    """Solves with A diag(x) A' after raising its diagonal by the share `damping`."""
    if sp.issparse(a):
        hessian = a @ sp.diags(x) @ a.T
    else:
        hessian, roots = np.zeros((len(right), len(right))), np.sqrt(x)
        for first in range(0, len(x), COLUMNS):
            scaled = a[:, first:first + COLUMNS] * roots[first:first + COLUMNS]
            hessian += scaled @ scaled.T
    added = damping * hessian.diagonal() + 1e-300
    if sp.issparse(hessian) and hessian.nnz < DENSE_FILL * len(right) ** 2:
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        return np.asarray(splu((hessian + sp.diags(added)).tocsc(), **options).solve(right))
    dense = hessian.toarray() if sp.issparse(hessian) else hessian
    dense[np.diag_indices(len(right))] += added
    if not sp.issparse(a):
        # NumPy and SciPy each bring a BLAS, and their threads fight over the cores if they take turns.
        return np.asarray(np.linalg.solve(dense, right))
    factor = scipy.linalg.cho_factor(dense, overwrite_a=True, check_finite=False)
    return np.asarray(scipy.linalg.cho_solve(factor, right, check_finite=False))


def softmax(z: Array) -> tuple[float, Array]:
    top = z.max()
    x = np.exp(z - top)
    return float(top + np.log(x.sum())), x / x.sum()


def drop_forced(a: Matrix, b: Array, log_prior: Array) -> tuple[Matrix, Array, Array]:
    """Takes out the columns that a zero target on a row of one sign forces to 0, and the rows that are then empty."""
    forcing = (b == 0) & (np.ravel((a < 0).sum(axis=1)) == 0) if (b == 0).any() else b == 0
    alive = np.isfinite(log_prior) & (np.ravel(abs(a[forcing]).sum(axis=0)) == 0)
    if alive.all() and not sp.issparse(a):
        return a, b, log_prior
    a = a[:, alive]
    used = np.ravel(abs(a).sum(axis=1)) > 0
    return a[used], b[used], log_prior[alive]


def solve(a: Matrix, b: Array, log_prior: Array, seconds: float, damping: float) -> tuple[float, int, float, float]:
    start = time.perf_counter()
    a, b, z = drop_forced(a, b, log_prior)
    multipliers, steps = np.zeros(len(b)), 0
    value, x = softmax(z)
    while True:
        mean = a @ x
        residual = float(np.linalg.norm(mean - b))
        if not residual > 1e-9 or time.perf_counter() - start > seconds:
            return 1e3 * (time.perf_counter() - start), steps, residual, -value
        # The total takes mean mean' from the Hessian, for which Sherman and Morrison's formula corrects.
        plain, along = solve_damped(a, x, 1e-10 + damping * np.abs(mean - b).max(), np.c_[b - mean, mean]).T
        direction = plain + along * (mean @ plain) / max(1 - mean @ along, 1e-14)
        change, slope, length = a.T @ direction, direction @ (mean - b), 1.0
        while True:
            log_sum, x = softmax(z + length * change)
            reached = float(log_sum - (multipliers + length * direction) @ b)
            if reached <= value + 1e-4 * length * slope + 1e-13 * (1 + abs(value)) or length < 1e-12:
                break
            length /= 2
        multipliers, z, value, steps = multipliers + length * direction, z + length * change, reached, steps + 1


def read(folder: Path) -> tuple[Matrix, Array, Array]:
    """Reads a problem, and divides each row by its largest magnitude."""
    if (folder / "A.mtx.gz").exists():
        a = sp.csr_matrix(scipy.io.mmread(folder / "A.mtx.gz"), dtype=float)
        b, log_prior = np.loadtxt(folder / "b.txt"), np.loadtxt(folder / "log_prior.txt")
    else:
        a = np.load(folder / "A.npy") if (folder / "A.npy").exists() else sp.load_npz(folder / "A.npz").tocsr()
        b, log_prior = np.load(folder / "b.npy"), np.load(folder / "log_prior.npy")
    if sp.issparse(a) and a.nnz > 0.1 * a.shape[0] * a.shape[1]:
        a = a.toarray()
    scales = np.ravel(abs(a).max(axis=1).toarray() if sp.issparse(a) else abs(a).max(axis=1))
    scales[scales == 0] = 1
    return sp.diags(1 / scales) @ a, b / scales, log_prior


def main(folder: Path, seconds: float) -> None:
    problem = read(folder)
    trials = {damping: solve(*problem, seconds, damping) for damping in DAMPINGS}
    best = min(trials, key=lambda damping: (max(trials[damping][2], 1e-9), trials[damping][0]))
    runs = [trials[best]]
    if runs[0][0] < 1500:
        runs = sorted(solve(*problem, seconds, best) for _ in range(5))
    print(*runs[len(runs) // 2])


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))
