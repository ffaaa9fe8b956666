"""Keeps pandas' labels: it lines inputs up by them, and puts them on results."""
from __future__ import annotations

import sys
from typing import Any

from ._arrays import is_pandas


def of(value: Any, axis: int = 0) -> Any:
    """Returns the labels along an axis, or None."""
    if is_pandas(value, "DataFrame"):
        return value.axes[axis]
    return value.index if axis == 0 and is_pandas(value, "Series") else None


def first(*labels: Any) -> Any:
    return next((one for one in labels if one is not None), None)


def _only_counts(labels: Any) -> bool:
    return is_pandas(labels, "RangeIndex") and labels.start == 0 and labels.step == 1


def aligned(name: str, value: Any, labels: Any, axis: int = 0) -> Any:
    """Returns the value in the order of the labels. Where one side has only pandas' row numbers, the order stays."""
    own = of(value, axis)
    if own is None or labels is None or own.equals(labels):
        return value
    if own.is_unique and labels.is_unique and len(own) == len(labels) and labels.isin(own).all():
        return value.reindex(columns=labels) if axis else value.reindex(labels)
    if _only_counts(own) or _only_counts(labels):
        return value
    odd = list(own.symmetric_difference(labels, sort=False)[:5])
    raise ValueError(f"the labels of {name} do not match: " + (f"{odd} are on one side only" if odd else "some repeat"))


def series(values: Any, labels: Any, name: str) -> Any:
    return values if labels is None else sys.modules["pandas"].Series(values, labels, name=name)


def frame(values: Any, index: Any, columns: Any) -> Any:
    if index is None and columns is None:
        return values
    return sys.modules["pandas"].DataFrame(values, index, columns, copy=False)
