"""Hands pandas' tables to the readers that the command uses for files."""
from __future__ import annotations

import os
from typing import Any, Mapping

import jpype
import numpy as np

from . import _arrays
from ._jvm import java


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
    """Java asks for the columns that it needs, each once."""

    def __init__(self, table: Any) -> None:
        self.table = table

    def levels(self, column: int) -> Any:
        codes, found = pandas().factorize(self.table.iloc[:, int(column)])
        spellings = java("java.util.Arrays").asList(jpype.JArray(jpype.JString)([*map(str, found), ""]))
        places = _arrays.indices(np.where(codes < 0, len(found), codes))
        return java("io.internal.survey.SampleSource$Levels")(spellings, places)

    def isCategorical(self, column: int) -> bool:
        return isinstance(self.table.iloc[:, int(column)].dtype, pandas().CategoricalDtype)

    def numbers(self, column: int) -> Any:
        values = self.table.iloc[:, int(column)]
        if values.dtype.kind not in "biuf":
            return None
        return _arrays.vector("sample", values.to_numpy(np.float64, na_value=np.nan))


def sample(name: str, table: Any) -> Any:
    host = jpype.JProxy(java("io.internal.survey.SampleArrays$Host"), inst=_Columns(table))
    return java("io.internal.survey.SampleArrays")(name, [str(one) for one in table.columns], len(table), host)


def targets(value: Any) -> Any:
    """Takes a file, a table as the file would have it, or a dict such as {"sex": {"f": 51, "m": 49}, "pay": 9e5}."""
    if isinstance(value, (str, os.PathLike)):
        files = java("java.nio.file.FileSystems").getDefault()
        return java("io.internal.Source").open(java("io.internal.Location").ofInput(files, os.fspath(value)))
    if isinstance(value, Mapping) and all(hasattr(one, "items") or np.isscalar(one) for one in value.values()):
        value = [
            {"variable": variable, "level": level, "total": total}
            for variable, levels in value.items()
            for level, total in (levels.items() if hasattr(levels, "items") else [("", levels)])
        ]
    table = frame("targets", value)
    text = table.to_csv(index=any(name is not None for name in table.index.names))
    return java("io.internal.Source")("targets", text)
