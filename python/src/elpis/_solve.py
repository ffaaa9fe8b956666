"""The general problem: a matrix and targets."""
from __future__ import annotations

import math
from typing import Any

import numpy as np

from . import _arrays, _labels
from ._derivatives import Gradient, Retained, differentiating
from ._jvm import host, java, running
from ._result import Result, SoftMiss
from ._run import run

# The entries of a sparse matrix cross in runs of about this many, each laid out before the next comes.
RUN = 1 << 20
# A matrix with at most this many rows needs so few passes that reading it in place beats laying out a copy.
FEW_ROWS = 24


class Matrix:
    """A matrix that is laid out once, for many solves. It takes whatever `solve` takes as A."""

    def __init__(self, A: Any, *, threads: int | None = None) -> None:
        self._lay_out(A, threads, 0)

    def _lay_out(self, A: Any, threads: int | None, borrowed_rows: int) -> Matrix:
        """A dense matrix with at most `borrowed_rows` rows is not copied."""
        self._index, self._columns = _labels.of(A, 0), _labels.of(A, 1)
        with running(), _arrays.shared(threads):
            self._java, self._memory = (_sparse(A), None) if _arrays.is_sparse(A) else _dense(A, borrowed_rows)
            self.shape: tuple[int, int] = (int(self._java.rows()), int(self._java.columns()))
        return self

    def __repr__(self) -> str:
        return f"<Matrix of {self.shape[0]} targets and {self.shape[1]} columns>"


def for_one_call(A: Any, threads: int | None, borrow: bool = True) -> Matrix:
    return A if isinstance(A, Matrix) else Matrix.__new__(Matrix)._lay_out(A, threads, FEW_ROWS if borrow else 0)


def _dense(A: Any, borrowed_rows: int) -> tuple[Any, Any]:
    """Returns the matrix, and the array that it reads if any."""
    flat = _arrays.is_pandas(A, "Series") or getattr(A, "ndim", 2) == 1 or (
        isinstance(A, (list, tuple, range)) and len(A) > 0 and np.isscalar(A[0]))
    array = _arrays.numeric("A", [A] if flat else A, 2)
    if len(array) == 0:
        return java("kernel.Matrix").builder(0, array.shape[1]).build(), None
    array = _arrays.readable("A", array)
    if len(array) <= borrowed_rows:
        return java("kernel.Matrix").wrap(_arrays.table(array)), array
    return java("kernel.Matrix").copyOf(_arrays.table(array)), None


def _sparse(A: Any) -> Any:
    columns = A.tocsc()
    feed = java("kernel.Matrix").feed(columns.shape[0])
    starts = columns.indptr
    cuts = sorted({0, *(int(starts.searchsorted(entry)) for entry in range(RUN, starts[-1], RUN)), columns.shape[1]})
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

    def __init__(self, found: Any, rows: Any, columns: Any, x: Any = None) -> None:
        super().__init__(found, lambda row: row if rows is None else rows[row])
        self.duals = _labels.series(self.duals, rows, "dual")
        x = _arrays.floats(found.x()) if x is None else x
        self.x: Any = None if self.status == "infeasible" else _labels.series(x, columns, "x")

    def _start(self) -> tuple[str | None, Any]:
        return None if self.x is None else _in_words(len(self.duals), len(self.x)), self.duals

    def _along(self, axis: int, name: str, value: Any) -> Any:
        given = 0 if value is None else _labels.aligned(name, value, self._retained.labels[axis])
        return _arrays.vector(name, given, self._retained.shape[axis])

    def vjp(self, g: Any) -> Gradient:
        """Returns the gradient of <g, x> by b, the log prior and the total. The solve must have had `retain`."""
        with differentiating(self) as found:
            own = found.vjp(self._along(1, "g", g))
            b, log_prior = _arrays.floats(own.b()), _arrays.floats(own.logPrior())
            rows, columns = self._retained.labels
            return Gradient(
                _labels.series(b, rows, "b"), _labels.series(log_prior, columns, "log_prior"), float(own.total()))

    def jvp(self, *, b: Any = None, log_prior: Any = None, total: float | None = None) -> Any:
        """Returns the change of x that these changes make, to first order. A change of `b` moves a whole range."""
        with differentiating(self) as found:
            change = java("solvers.Tangent")(
                self._along(0, "b", b), self._along(1, "log_prior", log_prior),
                0.0 if total is None else _arrays.number("total", total))
            return _labels.series(_arrays.floats(found.jvp(change)), self._retained.labels[1], "x")


def _in_words(rows: int, columns: int) -> str:
    return f"a problem of {rows} rows and {columns} columns"


def is_free(total: Any) -> bool:
    if isinstance(total, str) and total != "free":
        raise TypeError(f'total must be a number or "free", not {total!r}')
    return isinstance(total, str)


def solve(
    A: Any,
    b: Any = None,
    *,
    lower: Any = None,
    upper: Any = None,
    prior: Any = None,
    log_prior: Any = None,
    total: float | str = 1.0,
    at_most: bool = False,
    min_x: Any = None,
    max_x: Any = None,
    chi_square: bool = False,
    soft: Any = None,
    retain: bool = False,
    **options: Any,
) -> Solution:
    """Minimises the sum of x ln(x/prior) subject to Ax = b, or lower <= Ax <= upper, and sum(x) = total.

    With total="free" it minimises the sum of x ln(x/prior) - x + prior. `soft` has standard errors for b or for the
    ranges. The options are tol, eps, eps_f, method, radius, full_budget, max_iterations, time_limit,
    threads, warm_start and progress. With `retain`, the result gives derivatives, and a quicker warm start.
    """
    if b is not None and (lower is not None or upper is not None):
        raise ValueError("give either b or lower and upper, not both")
    if prior is not None and log_prior is not None:
        raise ValueError("give either prior or log_prior, not both")
    free = is_free(total)
    if free and at_most:
        raise ValueError("at_most needs a number for total")
    matrix = for_one_call(A, options.get("threads"), borrow=not retain)
    rows = _labels.first(matrix._index, *map(_labels.of, (b, lower, upper)))
    columns = _labels.first(matrix._columns, *map(_labels.of, (prior, log_prior)))

    def along(axis: int, name: str, value: Any, absent: float = math.nan) -> Any:
        value = absent if value is None else _labels.aligned(name, value, columns if axis else rows)
        return _arrays.vector(name, value, matrix.shape[axis])

    with running():
        problem = java("solvers.Problem").builder(matrix._java)
        if free:
            problem.freeTotal()
        else:
            (problem.totalAtMost if at_most else problem.total)(_arrays.number("total", total))
        if soft is not None and all(one is None for one in (b, lower, upper)):
            raise ValueError("soft needs b, or lower and upper")
        if soft is not None:
            low = along(0, "lower", lower, -math.inf) if b is None else along(0, "b", b)
            stated = low, along(0, "upper", upper, math.inf) if b is None else low, along(0, "soft", soft)
            problem.targets(host("Problems").softTargets(*stated))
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
        x = np.empty(matrix.shape[1])
        found = run(problem.build(), options, _arrays.table(x), _in_words(*matrix.shape), retain)
        solution = Solution(found, rows, columns, x)._warn()
        if retain:
            solution._retained = Retained(found, matrix.shape, (rows, columns))
        if soft is not None and solution.x is not None:
            miss = host("Problems").softMiss(matrix._java, found, *stated)
            solution.soft_miss = SoftMiss.of(miss, lambda row: row if rows is None else rows[row])
        return solution
