"""Sends each call of a solver to Elpis or to POT, and carries tensors across."""
from __future__ import annotations

import functools
import inspect
import os
import sys
from typing import Any, Callable

import numpy as np

# The arguments that set the type of an answer.
ARRAYS = "A", "M", "X_s", "X_t", "a", "b"

_switches = {name: os.environ.get(f"ELPIS_POT_{name.upper()}", "") not in ("", "0") for name in ("log", "strict")}


class FallbackError(RuntimeError):
    """A call would have gone to POT, and `strict` forbids that."""


def configure(*, log: bool | None = None, strict: bool | None = None) -> None:
    """`log` prints where each call went to standard error. With `strict`, one that would go to POT is an error."""
    _switches.update({name: value for name, value in (("log", log), ("strict", strict)) if value is not None})


def _array(value: Any, torch: Any) -> Any:
    """Returns a tensor as an array on the same memory. `torch` is None unless the call's arrays are tensors."""
    if isinstance(value, (tuple, list)) and any(hasattr(one, "shape") for one in value):
        return [_array(one, torch) for one in value]
    if torch is not None and isinstance(value, torch.Tensor):
        if value.device.type != "cpu":
            raise ValueError("a tensor is not on the CPU")
        if value.requires_grad and torch.is_grad_enabled():
            raise ValueError("it needs gradients")
        if torch.autograd.forward_ad.unpack_dual(value).tangent is not None:
            raise ValueError("it needs gradients in forward mode")
        if torch.jit.is_tracing():
            raise ValueError("a trace would record the answer as a constant")
        return value.detach().numpy()
    if np.ndim(value) > 0 and hasattr(value, "shape") and (torch is not None or type(value) is not np.ndarray):
        raise ValueError(f"it has an array of the type {type(value).__name__}")
    return value


def _like(value: Any, kind: Any, torch: Any) -> Any:
    """Gives all arrays of an answer the type that POT would."""
    if isinstance(value, dict):
        return {key: _like(one, kind, torch) for key, one in value.items()}
    if isinstance(value, (tuple, list)):
        return type(value)(_like(one, kind, torch) for one in value)
    if isinstance(value, int):
        return value
    with np.errstate(over="ignore"):
        array = np.asarray(value, kind)
    return array[()] if torch is None else torch.from_numpy(array)


def _answer(name: str, solver: Callable[..., Any], given: dict[str, Any]) -> Any:
    model = next(given[key] for key in ARRAYS if key in given)
    torch = sys.modules["torch"] if type(model).__module__.startswith("torch") else None
    given = {key: one if np.isscalar(one) or one is None else _array(one, torch) for key, one in given.items()}
    kinds = [one.dtype for key in ARRAYS if isinstance(one := given.get(key), np.ndarray) and one.size]
    if any(kind.kind == "f" and kind.itemsize > 8 for kind in kinds):
        raise ValueError("its precision is more than double")
    kind = np.result_type(*kinds).type if kinds and all(one.kind == "f" for one in kinds) else np.float64
    value, record = solver(name, kind, **given)
    if given["log"]:
        value = (*value, record) if isinstance(value, tuple) else (value, record)
    return _like(value, kind, torch)


def route(theirs: Callable[..., Any], solver: Callable[..., Any]) -> Callable[..., Any]:
    """Returns a function with the signature and the defaults of POT's, which calls that for whatever ours refuses."""
    signature, name = inspect.signature(theirs), theirs.__name__

    @functools.wraps(theirs)
    def routed(*arguments: Any, **keywords: Any) -> Any:
        try:
            given = signature.bind(*arguments, **keywords)
            given.apply_defaults()
            given.arguments.pop("kwargs", None)
            answer = _answer(name, solver, given.arguments)
        except (ValueError, TypeError, RuntimeError) as refusal:
            if _switches["strict"]:
                raise FallbackError(f"{name} would go to POT: {refusal}") from None
            _tell(f"{name} went to POT: {refusal}")
        else:
            _tell(f"{name} went to Elpis")
            return answer
        return theirs(*arguments, **keywords)

    routed.__module__ = "elpis.pot" + theirs.__module__[2:]
    return routed


def _tell(message: str) -> None:
    if _switches["log"]:
        print("elpis.pot:", message, file=sys.stderr)
