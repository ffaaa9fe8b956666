"""Hands pandas' tables to the readers that the command uses for files."""
from __future__ import annotations

import os
from typing import Any, Mapping, Sequence

import jpype
import numpy as np

from . import _arrays
from ._jvm import host


def pandas() -> Any:
    try:
        import pandas as module
    except ImportError:
        raise ImportError("elpis.calibrate needs pandas: pip install pandas") from None
    return module


def frame(name: str, value: Any) -> Any:
    if _arrays.is_pandas(value, "DataFrame"):
        return value
    if isinstance(value, (Mapping, list, np.ndarray)):
        return pandas().DataFrame(value)
    library = type(value).__module__.split(".")[0]
    if library == "polars" and hasattr(value, "get_columns"):
        # Its own to_pandas would need Arrow.
        return pandas().DataFrame({column.name: column.to_numpy() for column in value.get_columns()})
    if library == "pyarrow" and hasattr(value, "column_names"):
        return value.to_pandas()
    raise TypeError(f"{name} must be a pandas or polars DataFrame, or a dict, not {library}'s {type(value).__name__}")


class _Columns:
    """Java asks for the columns that it needs."""

    def __init__(self, table: Any) -> None:
        self.table, self.names, self.unique = table, table.columns.tolist(), table.columns.is_unique

    def _column(self, place: int) -> Any:
        return self.table[self.names[int(place)]] if self.unique else self.table.iloc[:, int(place)]

    def levels(self, column: int) -> Any:
        values = self._column(column).array
        categorical = isinstance(values, pandas().Categorical)
        codes, found = (values.codes, values.categories) if categorical else pandas().factorize(self._column(column))
        codes = np.ascontiguousarray(codes, codes.dtype if codes.itemsize <= 4 else np.int32)
        return host("Survey").levels(_arrays.joined(found.tolist()), _arrays.buffer(codes), codes.itemsize)

    def isCategorical(self, column: int) -> bool:
        return isinstance(self._column(column).dtype, pandas().CategoricalDtype)

    def numbers(self, column: int) -> Any:
        values = self._column(column)
        if values.dtype.kind not in "biuf":
            return None
        plain = isinstance(values.dtype, np.dtype)
        return _arrays.doubles(values.values if plain else values.to_numpy(np.float64, na_value=np.nan))


def sample(name: str, table: Any) -> Any:
    columns = jpype.JProxy(host("Survey$Columns"), inst=_Columns(table))
    return host("Survey").sample(name, _arrays.joined(table.columns.tolist()), len(table), columns)


def _cells(column: Any) -> list[Any]:
    """Spells a column as pandas does in CSV. For doubles and objects that is Python's own way."""
    cells = column.tolist() if column.dtype in (np.float64, object) else column.astype(str)
    return ["" if missing else cell for cell, missing in zip(cells, column.isna().tolist())]


def _targets(names: Sequence[Any], columns: Sequence[Sequence[Any]], index: int = 0) -> Any:
    cells = _arrays.joined(cell for name, column in zip(names, columns) for cell in (name, *column))
    return host("Survey").targets(cells, len(columns[0]) if columns else 0, index)


def targets(value: Any) -> Any:
    """Takes a file, a table as the file would have it, or a dict such as {"sex": {"f": 51, "m": 49}, "pay": 9e5}."""
    if isinstance(value, (str, os.PathLike)):
        return host("Survey").file(os.fspath(value))
    if isinstance(value, Mapping) and all(hasattr(one, "items") or np.isscalar(one) for one in value.values()):
        rows = [
            (variable, level, total)
            for variable, levels in value.items()
            for level, total in (levels.items() if hasattr(levels, "items") else [("", levels)])
        ]
        names = "variable", "level", "total"
        if rows and all(type(level) in (str, int) and isinstance(total, (float, int)) for _, level, total in rows):
            variables, levels, totals = zip(*rows)
            return _targets(names, [variables, levels, ["" if total != total else float(total) for total in totals]])
        # Mixed types, and cells that are missing, are spelled as pandas spells them in the sample.
        value = pandas().DataFrame(rows, columns=names)
    table = frame("targets", value)
    index = table.index.names if any(name is not None for name in table.index.names) else []
    columns = [pandas().Series(table.index.get_level_values(place)) for place in range(len(index))]
    columns += [table.iloc[:, place] for place in range(table.shape[1])]
    header = [*("" if name is None else name for name in index), *table.columns]
    return _targets(header, [*map(_cells, columns)], len(index))
