"""The general problem: a matrix and targets."""
from __future__ import annotations

import math
from typing import Any

import numpy as np

from . import _arrays, _labels
from ._jvm import java, running
from ._result import Result, SoftMiss
from ._run import run

# The entries of a sparse matrix cross in runs of about this many, each laid out before the next comes.
RUN = 1 << 20


class Matrix:
    """A matrix that is laid out once, for many solves. It takes whatever `solve` takes as A."""

    def __init__(self, A: Any, *, threads: int | None = None) -> None:
        self._index, self._columns = _labels.of(A, 0), _labels.of(A, 1)
        with running(threads):
            self._java = _sparse(A) if _arrays.is_sparse(A) else _dense(A)
            self.shape: tuple[int, int] = (int(self._java.rows()), int(self._java.columns()))

    def __repr__(self) -> str:
        return f"<Matrix of {self.shape[0]} targets and {self.shape[1]} columns>"


def _dense(A: Any) -> Any:
    flat = _arrays.is_pandas(A, "Series") or getattr(A, "ndim", 2) == 1 or (
        isinstance(A, (list, tuple, range)) and len(A) > 0 and np.isscalar(A[0]))
    array = _arrays.numeric("A", [A] if flat else A, 2)
    if len(array) == 0:
        return java("kernel.Matrix").builder(0, array.shape[1]).build()
    rows = _arrays.rows("A", array)
    with _arrays.shared(array.size):
        return java("kernel.Matrix").fromRows(rows)


def _sparse(A: Any) -> Any:
    columns = A.tocsc()
    feed = java("kernel.Matrix").feed(columns.shape[0])
    starts = columns.indptr
    cuts = np.unique([0, *np.searchsorted(starts, np.arange(RUN, starts[-1], RUN)), columns.shape[1]])
    for first, end in zip(cuts[:-1], cuts[1:]):
        entries = slice(starts[first], starts[end])
        feed.addColumns(
            _arrays.indices(starts[first:end + 1] - starts[first]),
            _arrays.indices(columns.indices[entries]),
            _arrays.vector("A", columns.data[entries]),
        )
    return feed.build()


class Solution(Result):
    """The answer of `solve`. `x` is None if the problem is infeasible."""

    def __init__(self, found: Any, rows: Any, columns: Any) -> None:
        super().__init__(found, lambda row: row if rows is None else rows[row])
        self.duals = _labels.series(self.duals, rows, "dual")
        self.x: Any = None if self.status == "infeasible" else _labels.series(_arrays.floats(found.x()), columns, "x")


def solve(
    A: Any,
    b: Any = None,
    *,
    lower: Any = None,
    upper: Any = None,
    prior: Any = None,
    log_prior: Any = None,
    total: float = 1.0,
    at_most: bool = False,
    min_x: Any = None,
    max_x: Any = None,
    chi_square: bool = False,
    soft: Any = None,
    **options: Any,
) -> Solution:
    """Minimises the sum of x ln(x/prior) subject to Ax = b, or lower <= Ax <= upper, and sum(x) = total.

    `soft` has standard errors for b. The options are tol, eps, eps_f, method, radius, full_budget, max_iterations,
    time_limit, threads, warm_start and progress.
    """
    if b is not None and (lower is not None or upper is not None):
        raise ValueError("give either b or lower and upper, not both")
    if prior is not None and log_prior is not None:
        raise ValueError("give either prior or log_prior, not both")
    if soft is not None and b is None:
        raise ValueError("soft needs b, since a range cannot have a standard error")
    matrix = A if isinstance(A, Matrix) else Matrix(A, threads=options.get("threads"))
    rows = _labels.first(matrix._index, *map(_labels.of, (b, lower, upper)))
    columns = _labels.first(matrix._columns, *map(_labels.of, (prior, log_prior)))

    def along(axis: int, name: str, value: Any, absent: float = math.nan) -> Any:
        value = absent if value is None else _labels.aligned(name, value, columns if axis else rows)
        return _arrays.vector(name, value, matrix.shape[axis])

    with running():
        problem = java("solvers.Problem").builder(matrix._java)
        (problem.totalAtMost if at_most else problem.total)(_arrays.number("total", total))
        if soft is not None:
            stated = along(0, "b", b), along(0, "soft", soft)
            problem.targets(java("io.internal.matrix.SoftTargets").of(*stated))
        elif b is not None:
            problem.equalTo(along(0, "b", b))
        elif lower is not None or upper is not None:
            problem.between(along(0, "lower", lower, -math.inf), along(0, "upper", upper, math.inf))
        elif matrix.shape[0] > 0:
            raise ValueError("the targets are missing: give b, or lower and upper")
        if prior is not None:
            problem.prior(along(1, "prior", prior))
        if log_prior is not None:
            problem.logPrior(along(1, "log_prior", log_prior))
        if min_x is not None or max_x is not None:
            problem.bounds(along(1, "min_x", min_x, 0), along(1, "max_x", max_x, math.inf))
        if chi_square:
            problem.chiSquare()
        found = run(problem.build(), options, math.prod(matrix.shape))
        solution = Solution(found, rows, columns)
        if soft is not None and solution.x is not None:
            miss = java("io.internal.matrix.SoftMiss").of(matrix._java, found, *stated)
            solution.soft_miss = SoftMiss.of(miss, lambda row: row if rows is None else rows[row])
        return solution
