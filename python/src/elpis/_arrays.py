"""Moves arrays to Java and back."""
from __future__ import annotations

import contextlib
import ctypes
import numbers
import sys
from typing import Any, Iterator

import jpype
import jpype.nio
import numpy as np
from numpy.typing import NDArray

from ._jvm import given_threads, java

Floats = NDArray[np.float64]

# An array of another type or order is converted this many cells at a time, so that only Java's copy is whole.
CONVERTED_CELLS = 1 << 19
# A Java buffer ends at 2 GB.
BUFFER_CELLS = 1 << 26
# Fewer cells are not worth a team of threads.
SHARED_CELLS = 1 << 17


def is_sparse(value: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def is_pandas(value: Any, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def number(name: str, value: Any) -> float:
    if isinstance(value, numbers.Real) or (np.ndim(value) == 0 and np.asarray(value).dtype.kind in "fiu"):
        return float(value)
    raise TypeError(f"{name} must be a number, not {type(value).__name__}")


def whole(name: str, value: Any) -> int:
    if not number(name, value).is_integer() or abs(value) >= 1 << 31:
        raise ValueError(f"{name} must be a whole number below 2**31, not {value}")
    return int(value)


def numeric(name: str, value: Any, dimensions: int) -> NDArray[Any]:
    """Returns an array of real numbers, without a copy if the value is one."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(value.toarray() if is_sparse(value) else value)
        if array.dtype == object and value is not None:
            labelled = is_pandas(value, "Series") or is_pandas(value, "DataFrame")
            array = value.to_numpy(np.float64, na_value=np.nan) if labelled else array.astype(np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a rectangular array of numbers") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {type(value).__name__} of {array.dtype}")
    if dimensions == 1 and array.ndim != 1 and array.size == max(array.shape, default=1):
        array = array.reshape(-1)
    if array.ndim != dimensions:
        raise ValueError(f"{name} must be {dimensions}-dimensional, but its shape is {array.shape}")
    return array


def vector(name: str, value: Any, length: int | None = None) -> Any:
    """Returns a double[]. Given a length, one number stands for so many."""
    array = numeric(name, value, 1)
    if length is not None and np.ndim(value) == 0:
        array = np.full(length, array[0])
    if length is not None and len(array) != length:
        raise ValueError(f"{name} has {len(array)} entries, but {length} are needed")
    return jpype.JArray(jpype.JDouble)(np.ascontiguousarray(array, np.float64))


def indices(array: NDArray[Any]) -> Any:
    return jpype.JArray(jpype.JInt)(np.ascontiguousarray(array, np.int32))


@contextlib.contextmanager
def shared(cells: int) -> Iterator[None]:
    """Lends Java the threads that the current call was given, for work on this many cells."""
    with contextlib.ExitStack() as stack:
        if cells >= SHARED_CELLS:
            threads = given_threads.get()
            size = java("java.lang.Runtime").getRuntime().availableProcessors() if threads is None else threads
            team = java("kernel.Team").of(whole("threads", size))
            stack.callback(team.close)
            stack.callback(team.enter().close)
        yield


def _buffer(block: Floats) -> Any:
    # JPype takes only writable memory. Java does not write to an input, so a read-only one can pass as such.
    return jpype.nio.convertToDirectBuffer((ctypes.c_char * block.nbytes).from_address(block.ctypes.data))


def _blocks(array: NDArray[Any], cells: int) -> Iterator[tuple[int, NDArray[Any]]]:
    step = max(1, cells // array.shape[1])
    return ((first, array[first:first + step]) for first in range(0, len(array), step))


def rows(name: str, value: Any) -> Any:
    """Returns a double[][]."""
    array = numeric(name, value, 2)
    if array.size == 0:
        raise ValueError(f"{name} is empty: its shape is {array.shape}")
    buffers = java("cli.internal.Buffers")
    matrix = buffers.matrix(len(array))
    ready = array.dtype == np.float64 and array.flags.c_contiguous
    cells, width = BUFFER_CELLS if ready else CONVERTED_CELLS, array.shape[1]
    with shared(array.size):
        for first, part in _blocks(array, cells):
            for column in range(0, width, cells):
                block = np.ascontiguousarray(part[:, column:column + cells], np.float64)
                if width <= cells:
                    buffers.readRows(_buffer(block), width, matrix, first)
                else:
                    buffers.readPiece(_buffer(block), width, matrix, first, column)
    return matrix


def pairs(name: str, value: Any) -> tuple[Any, Any, Any]:
    """Returns the rows, the columns and the values that a sparse matrix stores."""
    cells = value.tocoo(copy=True)
    cells.sum_duplicates()
    return indices(cells.row), indices(cells.col), vector(name, cells.data)


def floats(array: Any) -> Floats:
    return np.array(memoryview(array), np.float64) if len(array) else np.empty(0)


def plan(found: Any, shape: tuple[int, int]) -> Floats:
    trips = np.empty(shape)
    with shared(trips.size):
        for first, block in _blocks(trips, BUFFER_CELLS):
            if shape[1] <= BUFFER_CELLS:
                java("cli.internal.Buffers").writeRows(found, first, shape[1], _buffer(block))
            else:
                block[0] = memoryview(found.tripsFrom(first))
    return trips
