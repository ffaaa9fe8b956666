"""Tables of any number of ways."""
from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from . import _arrays, _labels
from ._jvm import java, running
from ._result import Result
from ._run import run


class FitResult(Result):
    """The answer of `fit`. `table` is None if the problem is infeasible. A conflict is a margin's axes and a cell."""

    def __init__(self, found: Any, table: Any, shapes: list[tuple[Any, Any]]) -> None:
        def name(row: int) -> Any:
            for axes, shape in shapes:
                if row < np.prod(shape):
                    return axes, tuple(map(int, np.unravel_index(row, shape))) if shape else ()
                row -= int(np.prod(shape))

        super().__init__(found, name)
        self.table: Any = None if self.status == "infeasible" else table


def _margin(seed: Any, shape: tuple[int, ...], key: Any, value: Any) -> tuple[tuple[int, ...], Any]:
    """Returns the axes in ascending order, and the sums with theirs in that order too."""
    axes = [_arrays.whole("an axis", axis) for axis in (key if isinstance(key, tuple) else [key])]
    if not all(-len(shape) <= axis < len(shape) for axis in axes) or len({k % len(shape) for k in axes}) < len(axes):
        raise ValueError(f"the margin {key!r} must name different axes of a table of {len(shape)} ways")
    axes = [axis % len(shape) for axis in axes]
    for place, axis in enumerate(axes):
        value = _labels.aligned(f"the margin {key!r}", value, _labels.of(seed, axis), place)
    sums, expected = _arrays.numeric(f"the margin {key!r}", value, len(axes)), tuple(shape[axis] for axis in axes)
    if sums.shape != expected:
        raise ValueError(f"the margin {key!r} has the shape {sums.shape}, but those axes of the seed have {expected}")
    return tuple(sorted(axes)), sums.transpose(np.argsort(axes))


def fit(seed: Any, margins: Mapping[Any, Any], **options: Any) -> FitResult:
    """Fits a table to margins by proportional fitting. The options are those of `solve`.

    `margins` maps an axis, or a tuple of axes, to the sums over the other axes. Zeros of the seed stay zero, and
    negative cells keep their sign. `duals` has the margins' cells in turn, each margin with its axes ascending.
    """
    if not isinstance(margins, Mapping):
        raise TypeError(f"margins must map axes to sums, and not be a {type(margins).__name__}")
    cells = _arrays.numeric("seed", seed, max(1, np.ndim(seed)))
    given = [_margin(seed, cells.shape, key, value) for key, value in margins.items()]
    given = [(axes, _arrays.matched(given[0][1].ravel(), sums.ravel()).reshape(sums.shape)) for axes, sums in given]
    with running():
        problem = java("solvers.TableFit").of(_arrays.doubles(cells.ravel()), *cells.shape)
        for axes, sums in given:
            problem.margin(_arrays.doubles(sums.ravel()), _arrays.indices(np.array(axes)))
        table = np.empty(cells.shape)
        found = run(problem.build(), options, _arrays.table(table.ravel()))
        labelled = _labels.frame(table, _labels.of(seed), _labels.of(seed, 1)) if table.ndim == 2 else table
        return FitResult(found, labelled, [(axes, sums.shape) for axes, sums in given])._warn()
