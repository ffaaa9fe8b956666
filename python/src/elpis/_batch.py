"""Many problems in one call."""
from __future__ import annotations

import collections
from typing import Any, Mapping, TypeVar

import numpy as np

from . import _arrays, _labels, _pickled
from ._jvm import choice, host, names, running
from ._lazy import LazyPlan
from ._result import NotOptimalError, is_optimal, places
from ._run import call
from ._solve import for_one_call, is_free

Self = TypeVar("Self", bound="BatchResult")


class BatchResult:
    """The answers of a batch. Each array has a leading axis of members, and NaN for one that is not optimal."""

    def __init__(self, members: Any, packed: _arrays.Floats) -> None:
        at, failed = places(), np.flatnonzero(~is_optimal(packed.T))
        self.status: Any = np.array(names("solvers.Status"))[packed[:, at.status].astype(int)]
        #: Why each member that is not optimal ended as it did, by its number.
        self.reasons: dict[int, str] = dict(zip(failed.tolist(), _arrays.split(members.reasons())))
        self.iterations: Any = packed[:, at.iterations].astype(np.int64)
        self.passes: Any = packed[:, at.passes].astype(np.int64)
        packed[failed] = np.nan
        self.objective: _arrays.Floats = packed[:, at.objective]
        self.residual: _arrays.Floats = packed[:, at.residual]
        self.gap: _arrays.Floats = packed[:, at.gap]
        self.duals: _arrays.Floats = packed[:, at.duals:]

    def __len__(self) -> int:
        return len(self.status)

    @property
    def reason(self) -> str:
        """Tells of the first member that is not optimal."""
        return next((f"member {member} is {self.status[member]}: {why}" for member, why in self.reasons.items()), "")

    def require_optimal(self: Self) -> Self:
        """Returns this result, or raises NotOptimalError if any member is not optimal."""
        if self.reasons:
            raise NotOptimalError(self, self.reason)
        return self

    def __repr__(self) -> str:
        tally = ", ".join(f"{count} {status}" for status, count in collections.Counter(self.status.tolist()).items())
        return f"<{type(self).__name__} {tally}>"


class TransportBatch(BatchResult, LazyPlan):
    """The answer of `transport_batch`. A member's `plan` and `duals` are as in the answer of `transport`."""

    # The plans as a pickle held them, if their potentials are too large to form them again.
    _trips: _arrays.Floats | None = None
    _SHARED = "_members", "_cost", "_trips"

    def __init__(self, members: Any, packed: _arrays.Floats, cost: Any, alpha: float, threads: Any) -> None:
        super().__init__(members, packed)
        self.mean_cost: _arrays.Floats = packed[:, places().mean_cost]
        self.total: _arrays.Floats = packed[:, places().total]
        self.alpha = alpha
        # Java keeps only the plans whose potentials are coarse. Those read this copy of the costs.
        self._members, self._cost, self._threads = members, cost, threads
        self._keep_potentials()

    def _form(self) -> _arrays.Floats:
        alpha, potentials = self._potentials
        plans = np.empty((len(potentials), *self._cost.shape[-2:]))
        if self._members is not None:
            with running(), _arrays.shared(self._threads):
                self._members.writePlans(_arrays.table(self._cost), alpha, *map(_arrays.table, (potentials, plans)))
        elif self._trips is not None:
            plans[:] = self._trips
        else:
            for plan, cost, duals in zip(plans, np.broadcast_to(self._cost, plans.shape), potentials):
                stated = {"cost": cost.astype(np.float64), "deterrence": "exponential", "beta": None}
                plan[:] = [_pickled.trips(stated, alpha, duals[i], duals[len(plan):], i) for i in range(len(plan))]
        # A member that is not optimal has NaN for its duals.
        plans[np.isnan(potentials[:, 0])] = np.nan
        return plans

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = {**super().__getstate__(), "_members": None}
        if self._members is not None and _pickled.are_coarse(self._potentials[1]):
            state["_trips"] = self._form()
        return state


class SolutionBatch(BatchResult):
    """The answer of `solve_batch`."""

    def __init__(self, members: Any, packed: _arrays.Floats, x: _arrays.Floats) -> None:
        super().__init__(members, packed)
        x[list(self.reasons)] = np.nan
        self.x = x


def _stacked(name: str, value: Any, length: int) -> Any:
    """Returns a vector for each member or one for all. One number stands for a whole vector."""
    array = np.full(length, _arrays.number(name, value)) if np.ndim(value) == 0 else value
    array = _arrays.readable(name, array, 1 if np.ndim(array) == 1 else 2)
    if array.shape[-1] != length:
        raise ValueError(f"each member's {name} has {array.shape[-1]} entries, but {length} are needed")
    return array


def _count(leading: Mapping[str, tuple[int, ...]]) -> int:
    """Returns the number of members from the shapes of the leading axes. An axis of 1 serves all members."""
    counts = {name: shape[0] for name, shape in leading.items() if shape and shape[0] != 1}
    if len(set(counts.values())) > 1:
        raise ValueError("the numbers of members differ: " + ", ".join(f"{n} in {name}" for name, n in counts.items()))
    return max(counts.values(), default=1)


def _refuse_warm_start(options: Mapping[str, Any]) -> None:
    if options.get("warm_start") is not None:
        raise TypeError("a batch takes no warm_start")


def solve_transports(
    cost: Any, origins: Any, destinations: Any, alpha: float, rho: Any, options: Mapping[str, Any], keep: bool,
    rescale: str | None = None,
) -> tuple[Any, _arrays.Floats]:
    """Returns Java's members, which with `keep` can form the plans later, and a row of packed figures for each."""
    _refuse_warm_start(options)
    origins = _stacked("origins", origins, cost.shape[-2])
    destinations = _stacked("destinations", destinations, cost.shape[-1])
    count = _count({"cost": cost.shape[:-2], "origins": origins.shape[:-1], "destinations": destinations.shape[:-1]})
    if rho is not None and not np.all(_arrays.numeric("unbalanced", rho, 1) > 0):
        raise ValueError(f"unbalanced must be positive, not {rho}")
    if rho is None and rescale is None:
        destinations = _arrays.matched(origins, destinations)
    side = None if rescale is None else choice(("origins", "destinations"), "rescale", rescale)
    with running(), _arrays.shared(options.get("threads")), call(options) as arguments:
        packed = np.empty((count, places().duals + sum(cost.shape[-2:])))
        # A potential's rounding must be well below the tolerance.
        coarse = min(_pickled.COARSE, 1e15 * (options.get("tol") or 1)) if keep else np.inf
        members = host("Members")(_arrays.table(packed))
        tables = map(_arrays.table, (cost, origins, destinations))
        members.transport(host("Call")(*arguments), *tables, alpha, _arrays.penalties(rho), side, coarse)
    return members, packed


def transport_batch(
    cost: Any, origins: Any, destinations: Any, *, alpha: float, unbalanced: Any = None, rescale: str | None = None,
    **options: Any,
) -> TransportBatch:
    """Solves many transport problems. Any of the first three arguments may have a leading axis of members.

    The options are those of `solve`, except for `warm_start`. `time_limit` is for the whole batch.
    """
    if _arrays.is_sparse(cost):
        raise TypeError("the cost of a batch must be dense, with inf for a pair that is forbidden")
    origins, destinations = (
        _labels.aligned(name, value, _labels.of(cost, side), axis=max(0, np.ndim(value) - 1))
        for side, (name, value) in enumerate((("origins", origins), ("destinations", destinations))))
    cost = _arrays.readable("cost", cost, 3 if np.ndim(cost) > 2 else 2, own=True)
    alpha = _arrays.number("alpha", alpha)
    members, packed = solve_transports(cost, origins, destinations, alpha, unbalanced, options, True, rescale)
    return TransportBatch(members, packed, cost, alpha, options.get("threads"))


def solve_batch(
    A: Any, b: Any, *, prior: Any = None, log_prior: Any = None, total: Any = 1.0, soft: Any = None, **options: Any,
) -> SolutionBatch:
    """Solves many problems on one matrix. `b` has a row for each member, and so may the prior and `soft`.

    `total` is "free", a number, or one for each member. The options are those of `solve`, except for `warm_start`.
    `time_limit` is for the whole batch.
    """
    _refuse_warm_start(options)
    if prior is not None and log_prior is not None:
        raise ValueError("give either prior or log_prior, not both")
    matrix = for_one_call(A, options.get("threads"), borrow=False)
    given = {"b": (b, 0), "soft": (soft, 0), "prior": (prior, 1), "log_prior": (log_prior, 1)}
    labels = matrix._index, matrix._columns
    arrays = {
        name: _stacked(name, _labels.aligned(name, value, labels[axis], max(0, np.ndim(value) - 1)), matrix.shape[axis])
        for name, (value, axis) in given.items() if value is not None or name == "b"
    }
    if not is_free(total):
        arrays["total"] = _arrays.readable("total", total, 1)[:, None]
    count = _count({name: array.shape[:-1] for name, array in arrays.items()})
    with running(), call(options) as arguments:
        packed, x = np.empty((count, places().duals + matrix.shape[0])), np.empty((count, matrix.shape[1]))
        members = host("Members")(_arrays.table(packed))
        tables = {name: _arrays.table(array) for name, array in arrays.items()}
        members.solve(
            host("Call")(*arguments), matrix._java, tables["b"], tables.get("soft"),
            tables.get("prior", tables.get("log_prior")), log_prior is not None, tables.get("total"), _arrays.table(x))
    return SolutionBatch(members, packed, x)
