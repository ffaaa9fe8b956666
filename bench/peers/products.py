"""Prints the ms of SciPy's CSR product of the general workload with 16 vectors, of NumPy's dense product in doubles
and in floats, and of the first product with the matrix stored by columns.

usage: products.py COLUMNS SIDE
"""
import sys
import timeit
from typing import Any

import numpy as np
import scipy.sparse


def best(left: Any, right: Any) -> float:
    return 1e3 * min(timeit.repeat(lambda: left @ right, number=1, repeat=4))


def main(columns: int, side: int) -> None:
    random = np.random.default_rng(0)
    entries = random.random(8 * columns), random.integers(0, 2000, 8 * columns), np.arange(0, 8 * columns + 1, 8)
    matrix, block = scipy.sparse.csc_matrix(entries, (2000, columns)), random.random((columns, 16))
    square = random.random((2, side, side))
    print(best(matrix.tocsr(), block), best(*square), best(*square.astype(np.float32)), best(matrix, block))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
