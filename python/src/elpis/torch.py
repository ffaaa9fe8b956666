"""`solve` and `transport` as functions that PyTorch can differentiate, in reverse and forward mode.

A derivative is one linear solve at the answer, so its memory does not depend on the number of iterations. An input may
have a leading axis of members, and the answer then has it too. The work is done on the processor, in doubles.
"""
from __future__ import annotations

import functools
from typing import Any, Dict, Mapping

import numpy as np

from . import _pot, _solve, _transport

try:
    import torch
except ImportError as absent:
    raise ImportError("elpis.torch needs PyTorch; install it with pip install torch") from absent

__all__ = ["solve", "transport"]

# A member's inputs, or numbers that belong to them, by keyword.
Arrays = Dict[str, Any]


def _over(values: Any, scale: Any) -> Any:
    """Divides by a prior or a seed, for the chain rule of its logarithm. Where that is 0, x is held at 0."""
    return np.divide(values, scale, out=np.zeros(np.broadcast(values, scale).shape), where=scale != 0)


class _Solve:
    """One member of `solve`."""

    #: The inputs that may have a gradient, each with its number of axes in one member.
    AXES = {"b": 1, "lower": 1, "upper": 1, "prior": 1, "log_prior": 1, "total": 0}

    def __init__(self, inputs: Arrays, settings: Arrays) -> None:
        self.result: Any = _solve.solve(**inputs, **settings).require_optimal()
        self.prior = np.array(inputs.get("prior", 1), np.float64)
        # A positive multiplier presses on the lower end of its range.
        self.on_lower = np.asarray(self.result.duals) > 0

    def answer(self) -> Any:
        return np.asarray(self.result.x)

    def pull_back(self, g: Any, wanted: set[str]) -> Arrays:
        b, log_prior, total = map(np.asarray, self.result.vjp(g))
        lower = np.where(self.on_lower, b, 0)
        return {"b": b, "lower": lower, "upper": b - lower, "total": total,
                "log_prior": log_prior, "prior": _over(log_prior, self.prior) if "prior" in wanted else None}

    def push_forward(self, changes: Arrays) -> Any:
        b = changes.get("b", np.where(self.on_lower, changes.get("lower", 0), changes.get("upper", 0)))
        log_prior = changes.get("log_prior", _over(changes.get("prior", 0), self.prior))
        return np.asarray(self.result.jvp(b=b, log_prior=log_prior, total=changes.get("total")))


def _totals_agree(given: Arrays) -> bool:
    """Margins that are learned drift apart by their rounding, and so do those of a numerical check."""
    shape = np.shape(given.get("cost", given.get("seed")))
    if len(shape) != 2 or not given.keys() >= set(_transport.SIDES):
        return False
    sent, received = (
        np.sum(np.asarray(given[side])) * (1 if np.ndim(given[side]) else zones)
        for side, zones in zip(_transport.SIDES, shape))
    return bool(0 < sent and abs(sent - received) <= _pot.ROUNDING * sent)


class _Transport:
    """One member of `transport`."""

    AXES = {"cost": 2, "seed": 2, "origins": 1, "destinations": 1}

    def __init__(self, inputs: Arrays, settings: Arrays) -> None:
        given = {**inputs, **settings}
        if not given.keys() & {"unbalanced", "partial", "rescale"} and _totals_agree(given):
            given["rescale"] = "destinations"
        self.result: Any = _transport.transport(**given).require_optimal()
        self.seed = np.array(inputs.get("seed", 1), np.float64)

    def answer(self) -> Any:
        return np.asarray(self.result._form())

    def pull_back(self, g: Any, wanted: set[str]) -> Arrays:
        cost, log_seed = (np.empty(self.result.shape) if name in wanted else None for name in ("cost", "seed"))
        margins = dict(zip(_transport.SIDES, self.result._pull_back(g, cost, log_seed)))
        return {"cost": cost, "seed": None if log_seed is None else _over(log_seed, self.seed), **margins}

    def push_forward(self, changes: Arrays) -> Any:
        others = {name: change for name, change in changes.items() if name != "seed"}
        log_seed = _over(changes["seed"], self.seed) if "seed" in changes else None
        return np.asarray(self.result.jvp(log_seed=log_seed, **others))


def _array(tensor: Any) -> Any:
    tensor = tensor.detach().cpu()
    return (tensor if tensor.dtype in (torch.float32, torch.float64) else tensor.double()).numpy()


class _Call:
    """The members of one call. A call without a leading axis has one."""

    def __init__(self, kind: Any, tensors: Mapping[str, Any], settings: Arrays) -> None:
        self.kind, self.settings = kind, settings
        self.forms = {name: (one.shape, one.dtype, one.device) for name, one in tensors.items()}
        self.counts = {name: len(one) for name, one in tensors.items() if one.ndim == kind.AXES[name] + 1}
        if len(set(self.counts.values())) > 1 or 0 in self.counts.values():
            raise ValueError(f"the leading axes must have one length that is not 0, but they are {self.counts}")
        floats = [one.dtype for one in tensors.values() if one.is_floating_point()]
        self.dtype = functools.reduce(torch.promote_types, floats) if floats else torch.float64
        self.device = next((one.device for one in tensors.values() if one.ndim > 0), torch.device("cpu"))
        self.members: list[Any] = []

    def _split(self, tensors: tuple[Any, ...]) -> list[Arrays]:
        arrays = {name: _array(one) for name, one in zip(self.forms, tensors) if one is not None}
        return [{name: one[member] if name in self.counts else one for name, one in arrays.items()}
                for member in range(max(self.counts.values(), default=1))]

    def _joined(self, answers: list[Any]) -> Any:
        return torch.from_numpy(np.stack(answers) if self.counts else answers[0]).to(self.device, self.dtype)

    def solve(self, tensors: tuple[Any, ...]) -> Any:
        answers = []
        for inputs in self._split(tensors):
            member = self.kind(inputs, self.settings)
            answers.append(member.answer())
            if self.settings["retain"]:
                self.members.append(member)
        return self._joined(answers)

    def pull_back(self, g: Any, needed: tuple[bool, ...]) -> list[Any]:
        wanted = {name for name, need in zip(self.forms, needed) if need}
        found: Arrays = {}
        for place, (member, own) in enumerate(zip(self.members, _array(g) if self.counts else [_array(g)])):
            gradients = member.pull_back(own, wanted)
            for name in wanted:
                if name in self.counts:
                    found.setdefault(name, np.empty(self.forms[name][0]))[place] = gradients[name]
                else:
                    found[name] = found[name] + gradients[name] if name in found else gradients[name]
        return [torch.as_tensor(found[name]).sum_to_size(shape).to(device, dtype) if name in wanted else None
                for name, (shape, dtype, device) in self.forms.items()]

    def push_forward(self, changes: tuple[Any, ...]) -> Any:
        return self._joined([member.push_forward(own) for member, own in zip(self.members, self._split(changes))])


class _Implicit(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, call: _Call, *tensors: Any) -> Any:
        context.call = call
        return call.solve(tensors)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(context: Any, g: Any) -> Any:
        return None, *context.call.pull_back(g, context.needs_input_grad[1:])

    @staticmethod
    def jvp(context: Any, *changes: Any) -> Any:
        return context.call.push_forward(changes[1:])


def _is_tracked(tensor: Any) -> bool:
    forward = torch.autograd.forward_ad.unpack_dual(tensor).tangent is not None
    return bool(forward or (tensor.requires_grad and torch.is_grad_enabled()))


def _untracked(name: str, value: Any) -> Any:
    if not isinstance(value, torch.Tensor):
        return value
    if _is_tracked(value):
        raise ValueError(f"there is no derivative by {name}; detach it")
    return _array(value if value.layout == torch.strided else value.to_dense())


def _apply(kind: Any, given: Arrays) -> Any:
    tensors, settings = {}, {}
    for name, value in given.items():
        if name in kind.AXES and isinstance(value, torch.Tensor):
            tensors[name] = value
        elif name in kind.AXES and np.ndim(value) > kind.AXES[name]:
            # Only tensors are split into members.
            tensors[name] = torch.tensor(np.asarray(value, np.float64))
        elif value is not None:
            settings[name] = _untracked(name, value)
    settings["retain"] = any(map(_is_tracked, tensors.values()))
    apply: Any = _Implicit.apply
    return apply(_Call(kind, tensors, settings), *tensors.values())


def solve(A: Any, b: Any = None, **arguments: Any) -> Any:
    """Returns x of `elpis.solve`, with gradients by b, lower, upper, prior, log_prior and total.

    All members share A. It raises NotOptimalError unless every member is optimal.
    """
    threads = arguments.get("threads")
    matrix = A if isinstance(A, _solve.Matrix) else _solve.Matrix(_untracked("A", A), threads=threads)
    return _apply(_Solve, {"A": matrix, "b": b, **arguments})


def transport(cost: Any = None, origins: Any = None, destinations: Any = None, **arguments: Any) -> Any:
    """Returns the plan of `elpis.transport`, with gradients by the cost, the seed and the margins.

    If the two totals differ only by rounding, the destinations are rescaled. It raises as `solve` does.
    """
    return _apply(_Transport, {"cost": cost, "origins": origins, "destinations": destinations, **arguments})
