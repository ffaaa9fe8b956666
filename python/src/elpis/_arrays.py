"""Moves arrays to Java and back."""
from __future__ import annotations

import contextlib
import ctypes
import functools
import numbers
import sys
from typing import Any, Iterable, Iterator

import jpype
import jpype.nio
import numpy as np
from numpy.typing import NDArray

from ._jvm import host

Floats = NDArray[np.float64]

# A Java buffer ends at 2 GB.
BUFFER_CELLS = 1 << 26
# Two totals that were each normalised in single precision differ by less than this.
SINGLE_ROUNDING = 1e-6
# The same for half precision, whose numbers have three digits.
HALF_ROUNDING = 2e-3


def is_sparse(value: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def is_pandas(value: Any, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def number(name: str, value: Any) -> float:
    if isinstance(value, (float, numbers.Real)) or (np.ndim(value) == 0 and np.asarray(value).dtype.kind in "fiu"):
        return float(value)
    raise TypeError(f"{name} must be a number, not {type(value).__name__}")


def whole(name: str, value: Any) -> int:
    if not number(name, value).is_integer() or abs(value) >= 1 << 31:
        raise ValueError(f"{name} must be a whole number below 2**31, not {value}")
    return int(value)


def numeric(name: str, value: Any, dimensions: int) -> NDArray[Any]:
    """Returns an array of real numbers, without a copy if the value is one."""
    if type(value) is np.ndarray and value.ndim == dimensions and value.dtype.kind == "f":
        return value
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


def one_dimensional(name: str, value: Any, length: int | None = None) -> NDArray[Any]:
    """Returns an array of one dimension. Given a length, one number stands for that many."""
    array = numeric(name, value, 1)
    if length is not None and array is not value and np.ndim(value) == 0:
        array = np.full(length, array[0])
    if length is not None and len(array) != length:
        raise ValueError(f"{name} has {len(array)} entries, but {length} are needed")
    return array


def vector(name: str, value: Any, length: int | None = None) -> Any:
    """Returns the same as a double[]."""
    return doubles(one_dimensional(name, value, length))


def matched(origins: NDArray[Any], destinations: NDArray[Any]) -> NDArray[Any]:
    """Returns the destinations, scaled to the origins' total where only a short float keeps the two apart."""
    kinds = origins.dtype, destinations.dtype
    if np.float32 not in kinds and np.float16 not in kinds:
        return destinations
    rounding = HALF_ROUNDING if np.float16 in kinds else SINGLE_ROUNDING
    sent, received = (one.sum(axis=-1, dtype=np.float64, keepdims=True) for one in (origins, destinations))
    with np.errstate(all="ignore"):
        factors = sent / received
    return destinations * np.where(abs(factors - 1) <= rounding, factors, 1)


def doubles(array: NDArray[Any]) -> Any:
    flat = np.ascontiguousarray(array, np.float64)
    # JPype converts one number at a time, which is quicker than a crossing only for a few.
    return host("Memory").doubles(buffer(flat)) if 2000 < flat.size <= BUFFER_CELLS else _double_array()(flat)


@functools.lru_cache(maxsize=None)
def _double_array() -> Any:
    return jpype.JArray(jpype.JDouble)


def indices(array: NDArray[Any]) -> Any:
    return jpype.JArray(jpype.JInt)(np.ascontiguousarray(array, np.int32))


def joined(strings: Iterable[Any]) -> str:
    """Many strings cross as one, since each crossing is slow."""
    words = [*map(str, strings), ""]
    text = "\0".join(words)
    return text if text.count("\0") < len(words) else "\0".join([one.replace("\0", "\ufffd") for one in words])


def split(strings: Any) -> list[str]:
    return str(strings).split("\0")[:-1]


def threads(given: Any) -> int:
    """Returns the size of a call's team, or 0 for a thread on each processor."""
    if given is not None and whole("threads", given) < 1:
        raise ValueError("threads must be at least 1")
    return 0 if given is None else int(given)


@contextlib.contextmanager
def shared(given: Any) -> Iterator[None]:
    """Lends Java the threads that a call was given."""
    scope = host("Call").team(threads(given)).enter()
    try:
        yield
    finally:
        scope.close()


def buffer(array: NDArray[Any], first: int = 0, cells: int | None = None) -> Any:
    """Returns a view for Java of an array's memory, or of some of it. The array must outlive every use of the view."""
    size = array.nbytes if cells is None else min(cells, array.size - first) * array.itemsize
    return _view(array.ctypes.data + first * array.itemsize, size)


# A view is only an address and a size. A loop's arrays come back to the same few, and each takes over 1 µs to make.
@functools.lru_cache(maxsize=32)
def _view(address: int, size: int) -> Any:
    # Given the array itself, JPype would refuse a read-only one, and keep any other alive until Java's next collection.
    return jpype.nio.convertToDirectBuffer((ctypes.c_char * size).from_address(address))


def buffers(array: NDArray[Any]) -> list[Any]:
    """Returns as many views as it takes to cover an array."""
    return [buffer(array, first, BUFFER_CELLS) for first in range(0, array.size, BUFFER_CELLS)]


def readable(name: str, value: Any, dimensions: int = 2, own: bool = False) -> NDArray[Any]:
    """Returns an array that Java can read in place. It is a copy only if it must be, or if `own` asks for one."""
    array = numeric(name, value, dimensions)
    if array.size == 0:
        raise ValueError(f"{name} is empty: its shape is {array.shape}")
    kind = np.float32 if array.dtype == np.float32 else np.float64
    return np.array(array, kind, order="C") if own else np.ascontiguousarray(array, kind)


def table(array: NDArray[Any]) -> Any:
    """Returns a DenseArray on the memory of a `readable` array, whose last axis gives its columns. See `buffer`."""
    return host("Memory").table(array.size // array.shape[-1], array.shape[-1], array.itemsize == 4, *buffers(array))


def rows(name: str, value: Any) -> Any:
    """Returns a double[][]."""
    array = readable(name, value)
    return host("Memory").rows(table(array))


def from_rows(rows: Any) -> Floats:
    """Returns a copy of a double[][] that is not empty."""
    array = np.empty((len(rows), len(rows[0])))
    host("Memory").write(rows, table(array))
    return array


def penalties(value: Any) -> Any:
    """Returns `unbalanced`, which is one number or a pair, as a double[]."""
    if value is not None and np.shape(value) not in ((), (2,)):
        raise ValueError("unbalanced must be one number, or a pair for the origins and the destinations")
    return None if value is None else vector("unbalanced", value if np.ndim(value) else number("unbalanced", value))


def pairs(name: str, value: Any) -> tuple[Any, Any, Any]:
    """Returns the rows, the columns and the values that a sparse matrix stores."""
    cells = value.tocoo(copy=True)
    cells.sum_duplicates()
    return indices(cells.row), indices(cells.col), vector(name, cells.data)


def floats(array: Any) -> Floats:
    return np.array(memoryview(array), np.float64) if len(array) else np.empty(0)
