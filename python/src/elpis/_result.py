"""What every solve reports."""
from __future__ import annotations

from typing import Any, Callable, NamedTuple, TypeVar

from ._arrays import Floats, floats
from ._jvm import host, names


# The places in Java's packed figures, after the status and the method.
OBJECTIVE, RESIDUAL, GAP, ITERATIONS, PASSES, SECONDS, ALPHA, MEAN_COST, TOTAL, DUALS = range(2, 12)

Self = TypeVar("Self", bound="Result")

# The reason of an optimal answer, unless there is more to say.
CERTIFIED = "the certificate holds"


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

    def __init__(self, found: Any, row_name: Callable[[int], Any]) -> None:
        packed = floats(host("Figures").of(found))
        self._take(packed[:DUALS].tolist())
        self.reason: str = str(found.reason())
        self.duals: Any = packed[DUALS:]
        #: For an infeasible problem: the direction that proves it, and the targets that clash.
        self.certificate: Floats | None = None
        self.conflicts: list[Any] = []
        if self.status == "infeasible":
            proof = found.infeasibility().get()
            self.certificate = floats(proof.direction())
            self.conflicts = [row_name(int(row)) for row in proof.rows()]

    def _take(self, figures: list[float]) -> None:
        self.status: str = names("solvers.Status")[int(figures[0])]
        self.method: str = names("solvers.Method")[int(figures[1])]
        self.objective: float = figures[OBJECTIVE]
        self.residual: float = figures[RESIDUAL]
        self.gap: float = figures[GAP]
        self.iterations: int = int(figures[ITERATIONS])
        self.passes: int = int(figures[PASSES])
        self.seconds: float = figures[SECONDS]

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
