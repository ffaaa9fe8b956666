"""What every solve reports."""
from __future__ import annotations

import functools
import types
import warnings
from typing import Any, Callable, NamedTuple, TypeVar

from ._arrays import Floats, floats
from ._jvm import host, names

Self = TypeVar("Self", bound="Result")

# The reason of an optimal answer, unless there is more to say.
CERTIFIED = "the certificate holds"


@functools.lru_cache(maxsize=None)
def places() -> Any:
    """Returns where each figure stands in a result that Java has packed. `duals` is where those start."""
    return types.SimpleNamespace(**{str(name): place for place, name in enumerate(host("Packed").layout())})


def is_optimal(packed: Any) -> Any:
    """Takes one packed result, or several side by side."""
    return packed[places().status] == names("solvers.Status").index("optimal")


class NotOptimalError(RuntimeError):
    """A solve that had to be optimal was not. Its result has the status and the reason."""

    def __init__(self, result: Any, message: str | None = None) -> None:
        super().__init__(message or f"{result.status}: {result.reason}")
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result, str(self))


class SoftMiss(NamedTuple):
    """The soft target that is missed by the most standard errors, and that miss as a share of the target."""

    target: Any
    errors: float
    share: float

    @staticmethod
    def of(found: Any, row_name: Callable[[int], Any]) -> SoftMiss | None:
        figures = floats(found).tolist()
        return SoftMiss(row_name(int(figures[0])), *figures[1:]) if figures else None

    def __str__(self) -> str:
        return f"soft target {self.target} missed by {100 * self.share:.2g} %, {self.errors:.2g} standard errors"


class Result:
    """The status is "optimal" only if the certificate holds, and "infeasible" only with a proof."""

    soft_miss: SoftMiss | None = None
    # The `Retained` of a call that asked for it.
    _retained: Any = None

    def __init__(self, found: Any, row_name: Callable[[int], Any]) -> None:
        packed = floats(host("Packed").of(found))
        self._take(dict(zip(vars(places()), packed[:places().duals].tolist())))
        self.reason: str = str(found.reason())
        self.duals: Any = packed[places().duals:]
        #: For an infeasible problem: the direction that proves it, and the targets that clash.
        self.certificate: Floats | None = None
        self.conflicts: list[Any] = []
        if self.status == "infeasible":
            proof = found.infeasibility().get()
            self.certificate = floats(proof.direction())
            self.conflicts = [row_name(int(row)) for row in proof.rows()]

    def _take(self, figures: dict[str, float]) -> None:
        self.status: str = names("solvers.Status")[int(figures["status"])]
        self.method: str = names("solvers.Method")[int(figures["method"])]
        self.objective: float = figures["objective"]
        self.residual: float = figures["residual"]
        self.gap: float = figures["gap"]
        self.iterations: int = int(figures["iterations"])
        self.passes: int = int(figures["passes"])
        self.seconds: float = figures["seconds"]

    def _start(self) -> tuple[str | None, Any]:
        """Returns the problem's kind and size in words, if they are known, and the multipliers for a warm start."""
        return None, self.duals

    def _warn(self: Self) -> Self:
        """Passes on whatever there is to say of an optimal answer."""
        if self.status == "optimal" and self.reason != CERTIFIED:
            warnings.warn(self.reason, stacklevel=3)
        return self

    def require_optimal(self: Self) -> Self:
        """Returns this result, or raises NotOptimalError."""
        if self.status != "optimal":
            raise NotOptimalError(self)
        return self

    def __repr__(self) -> str:
        figures = f"objective {self.objective:.10g}, residual {self.residual:.2g}"
        figures += f", {self.soft_miss}" if self.soft_miss else ""
        told = figures if self.status == "optimal" else self.reason
        return f"<{type(self).__name__} {self.status}: {told}; {self.passes} passes in {self.seconds:.2g} s>"
