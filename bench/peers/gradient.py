"""NumPy and SciPy on the raw arrays in a folder. Each line printed is checks, then times in ms.

usage: gradient.py versions | gradient FOLDER SECONDS | primitives FOLDER SECONDS
"""
import sys
import time

import numpy as np
import scipy
import scipy.sparse


def load(folder):
    def array(name, dtype):
        return np.fromfile(f"{folder}/{name}.bin", dtype)

    log_prior, multipliers = array("log_prior", "f8"), array("lambda", "f8")
    parts = array("values", "f8"), array("rows", "i4"), array("starts", "i4")
    return scipy.sparse.csc_array(parts, shape=(multipliers.size, log_prior.size)), log_prior, multipliers


def times(work, seconds):
    work()
    taken, end = [], time.perf_counter() + seconds
    while len(taken) < 5 or time.perf_counter() < end:
        start = time.perf_counter()
        work()
        taken.append(1e3 * (time.perf_counter() - start))
    return taken


def checksum(vector):
    return vector @ (1 + np.arange(vector.size) % 7)


def exponentiate(z):
    """Exponentiates in place against the maximum; returns that and the sum."""
    top = z.max()
    z -= top
    np.exp(z, out=z)
    return top, z.sum()


def gradient(folder, seconds):
    a, log_prior, multipliers = load(folder)
    full = a.nnz == a.shape[0] * a.shape[1]
    results = []
    for layout in (a.toarray(order="C"), a.toarray(order="F")) if full else (a, a.tocsr()):

        def evaluate(matrix=layout, transposed=layout.T):
            z = transposed @ multipliers
            z += log_prior
            top, total = exponentiate(z)
            return top + np.log(total), (matrix @ z) / total

        results.append((times(evaluate, seconds), evaluate()))
    taken, (log_z, ax) = min(results, key=lambda result: np.median(result[0]))
    print(log_z, checksum(ax), *taken)


def primitives(folder, seconds):
    a, x, y = load(folder)
    long_rows, short_rows = a.tocsr(), a.T
    long_columns, out = long_rows.T, np.empty_like(x)

    def softmax():
        np.subtract(x, x.max(), out=out)
        np.exp(out, out=out)
        return np.multiply(out, 1 / out.sum(), out=out)

    for work in (lambda: long_rows @ x, lambda: long_columns @ y, lambda: short_rows @ y, lambda: a @ x, softmax):
        print(checksum(work()), *times(work, seconds))


if __name__ == "__main__":
    if sys.argv[1] == "versions":
        print(np.__version__, "and", scipy.__version__)
    else:
        {"gradient": gradient, "primitives": primitives}[sys.argv[1]](sys.argv[2], float(sys.argv[3]))
