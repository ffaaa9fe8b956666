"""Barycentres of histograms."""
from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from . import _arrays, _labels
from ._jvm import java, running
from ._result import Result
from ._run import run
from ._transport import grid_size


class BarycentreResult(Result):
    """The answer of `barycentre`. `histogram` is None if the problem is infeasible."""

    def __init__(self, found: Any, problem: Any, labels: Any, shape: tuple[int, ...]) -> None:
        super().__init__(found, lambda row: str(problem.rowName(row)))
        masses = _arrays.floats(found.histogram()).reshape(shape)
        self.histogram: Any = None if self.status == "infeasible" else _labels.series(masses, labels, "barycentre")


def barycentre(
    cost: Any = None,
    histograms: Any = None,
    *,
    alpha: float,
    weights: Any = None,
    grid: tuple[int, int] | None = None,
    aspect: float = 1,
    **options: Any,
) -> BarycentreResult:
    """Finds the histogram that is nearest to the rows of `histograms`. The options are those of `solve`.

    Without a cost, a stack of images gives its own grid, and the answer is an image too. A cell is 1 wide
    and `aspect` high.
    """
    shape: tuple[int, ...] = (-1,)
    if np.ndim(histograms) == 3 and cost is None:
        shape = np.shape(histograms)[1:]
        if grid is not None and grid_size(grid) != shape:
            raise ValueError(f"the images have the shape {shape}, but the grid has {grid}")
        histograms, grid = np.reshape(histograms, (len(histograms), -1)), (shape[0], shape[1])
    if (cost is None) == (grid is None):
        raise ValueError("give either cost or grid")
    if _arrays.number("aspect", aspect) != 1 and grid is None:
        raise ValueError("aspect needs a grid")
    if _arrays.is_sparse(cost):
        raise TypeError("the cost of a barycentre must be dense, with inf for a pair that is forbidden")
    labels = _labels.of(histograms, 1) if cost is None else _labels.of(cost, 1)
    weights = _labels.aligned("weights", 1 if weights is None else weights, _labels.of(histograms))
    table = _arrays.numeric("histograms", _labels.aligned("histograms", histograms, _labels.of(cost), axis=1), 2)
    with running(), _arrays.shared(options.get("threads")):
        factory = java("solvers.Barycentre")
        if grid is None:
            builder = factory.builder(_arrays.rows("cost", cost))
        else:
            builder = factory.onGrid(*grid_size(grid), float(aspect))
        for row, weight in zip(table, _arrays.vector("weights", weights, len(table))):
            builder.histogram(_arrays.vector("histograms", row), weight)
        problem = builder.alpha(_arrays.number("alpha", alpha)).build()
        if problem.isNormalised():
            warnings.warn("the histograms' totals differ, so each was scaled to 1", stacklevel=2)
        return BarycentreResult(run(problem, options), problem, labels, shape)._warn()
