"""What a retained result keeps, and the gradients that it gives."""
from __future__ import annotations

import contextlib
from typing import Any, Iterator, NamedTuple

import numpy as np

from . import _arrays
from ._jvm import java, running
from ._result import NotOptimalError, Result


class Gradient(NamedTuple):
    """The gradient of <g, x> by the inputs of `solve`. For a range, `b` belongs to the end that binds."""

    b: Any
    log_prior: Any
    total: float


class TransportGradient(NamedTuple):
    """The gradient of <g, plan> by the inputs of `transport`. `cost` is None for a seed alone."""

    cost: Any
    log_seed: Any
    origins: Any
    destinations: Any


class Rescaled:
    """The chain rule for a side whose margins m were multiplied by r = sum(other) / sum(m) before the solve."""

    def __init__(self, side: int, *margins: Any) -> None:
        own, other = (np.asarray(margins[one], np.float64) for one in (side, 1 - side))
        self.side, self.shares, self.ratio = side, own / own.sum(), other.sum() / own.sum()

    def push_forward(self, changes: list[Any]) -> list[Any]:
        own, other = changes[self.side], changes[1 - self.side]
        scaled = self.ratio * (own - self.shares * own.sum()) + self.shares * other.sum()
        return [other, scaled] if self.side else [scaled, other]

    def pull_back(self, gradients: list[Any]) -> list[Any]:
        own, other = gradients[self.side], gradients[1 - self.side]
        mean = self.shares @ np.where(self.shares > 0, own, 0)
        stated = [other + mean, self.ratio * (own - mean)]
        return stated if self.side else stated[::-1]


class Retained:
    """Java's result, with the shape and the labels of its problem. Copies share it, and a pickle leaves it out."""

    rescaled: Rescaled | None = None

    def __init__(self, found: Any, shape: tuple[int, ...], labels: tuple[Any, ...]) -> None:
        self.found, self.shape, self.labels = found, shape, labels

    def __deepcopy__(self, memo: dict[int, Any]) -> Retained:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()


@contextlib.contextmanager
def differentiating(result: Result) -> Iterator[Any]:
    """Gives Java's side of a retained result, on as many threads as its solve had."""
    if result.require_optimal()._retained is None:
        raise ValueError("derivatives need a result of a call with retain=True; a pickle does not keep that")
    found = result._retained.found
    with running(), _arrays.shared(int(found.threads())):
        try:
            yield found
        except java("java.lang.UnsupportedOperationException") as uncovered:
            raise ValueError(str(uncovered.getMessage())) from None
        except java("java.lang.ArithmeticException") as missed:
            raise NotOptimalError(result, str(missed.getMessage())) from None
