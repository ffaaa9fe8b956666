"""Transport, on costs, a seed, points or a grid."""
from __future__ import annotations

import warnings
from typing import Any, Sequence

import numpy as np

from . import _arrays, _labels, _pickled
from ._derivatives import Rescaled, Retained, TransportGradient, differentiating
from ._jvm import choice, constant, host, java, running
from ._lazy import LazyPlan
from ._result import Result
from ._run import run

SIDES = "origins", "destinations"
# A pickle holds a plan of up to this many cells as it is. A larger one is formed again from the problem and the duals.
PICKLED_CELLS = 1 << 12
# The limit where the duals are too coarse for that.
PICKLED_COARSE_CELLS = 1 << 27


class TransportResult(Result, LazyPlan):
    """The answer of `transport`.

    `duals` has the origins' multipliers and then the destinations', with x = seed * exp(u + v - alpha * cost).
    `plan` is None if the problem is infeasible.
    """

    # Our own copy of the costs and the seed, which the plan in Java reads. Pickles of version 0.3 lack them.
    _stated: dict[str, Any] | None = None
    # The trips as a pickle held them, if it did.
    _trips: _arrays.Floats | None = None
    _SHARED = "_found", "_stated", "_trips"
    notes: Sequence[str] = ()

    def __init__(
        self, found: Any, problem: Any, shape: tuple[int, int], labels: tuple[Any, Any],
        stated: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(found, lambda row: str(problem.rowName(row)))
        self._found, self._labels, self._stated = found, labels, stated
        self.shape = shape
        self.notes = [str(note) for note in found.notes()]
        self._keep_potentials()

    def _take(self, figures: dict[str, float]) -> None:
        super()._take(figures)
        self.alpha: float = figures["alpha"]
        self.mean_cost: float = figures["mean_cost"]
        self.total: float = figures["total"]

    def _form(self) -> Any:
        if self.status == "infeasible":
            return None
        if self._found is None:
            return _labels.frame(np.array([*map(self._unpickled_row, range(self.shape[0]))]), *self._labels)
        trips = np.empty(self.shape)
        with running(), _arrays.shared(int(self._found.threads())):
            self._found.writeTo(_arrays.table(trips))
        return _labels.frame(trips, *self._labels)

    def _unpickled_row(self, origin: int) -> _arrays.Floats:
        if not 0 <= origin < self.shape[0]:
            raise ValueError(f"origin {origin} is out of range; there are {self.shape[0]}")
        if self.status == "infeasible":
            return np.zeros(self.shape[1])
        if self._trips is not None:
            return np.array(self._trips[origin])
        alpha, duals = self._potentials
        return _pickled.trips(self._stated or {}, alpha, duals[origin], duals[self.shape[0]:], origin)

    def trips_from(self, origin: int) -> Any:
        """Returns the row of the plan at a position, without forming the others."""
        if self._found is None:
            return _labels.series(self._unpickled_row(_arrays.whole("origin", origin)), self._labels[1], "trips")
        with running():
            trips = self._found.tripsFrom(_arrays.whole("origin", origin))
            return _labels.series(_arrays.floats(trips), self._labels[1], "trips")

    def apply(self, v: Any) -> Any:
        """Returns plan @ v for a vector or a matrix, without forming the plan."""
        return self._product("v", v, 1)

    def apply_transposed(self, u: Any) -> Any:
        """Returns plan.T @ u."""
        return self._product("u", u, 0)

    def _product(self, name: str, value: Any, side: int) -> Any:
        self._require_plan()
        given = _arrays.numeric(name, _labels.aligned(name, value, self._labels[side]), 2 if np.ndim(value) > 1 else 1)
        if len(given) != self.shape[side] or not np.isfinite(given).all():
            zones = SIDES[side]
            raise ValueError(f"{name} must be finite, with a row for each of the {self.shape[side]} {zones}")
        if self._found is None or given.size == 0:
            out = np.zeros((self.shape[1 - side], *given.shape[1:]))
            for origin in range(self.shape[0] if given.size else 0):
                if side == 1:
                    out[origin] = self._unpickled_row(origin) @ given
                else:
                    out += np.multiply.outer(self._unpickled_row(origin), given[origin])
        else:
            with running(), _arrays.shared(int(self._found.threads())):
                product = self._found.apply if side == 1 else self._found.applyTransposed
                out = _arrays.from_rows(product(_arrays.rows(name, given.reshape(len(given), -1).T))).T
        if given.ndim == 1:
            return _labels.series(out.ravel(), self._labels[1 - side], "product")
        return _labels.frame(out, self._labels[1 - side], _labels.of(value, 1))

    def sparse_plan(self, min_trips: float = 0) -> Any:
        """Returns the positive cells of at least this size, as a SciPy CSR matrix."""
        from scipy import sparse

        self._require_plan()
        least = _arrays.number("min_trips", min_trips)
        if self._found is None:
            rows = map(self._unpickled_row, range(self.shape[0]))
            return sparse.vstack([sparse.csr_matrix(row * ((row > 0) & (row >= least))) for row in rows], "csr")
        with running(), _arrays.shared(int(self._found.threads())):
            cells = self._found.sparse(least)
            parts = np.array(cells.destinations(), np.int32), np.array(cells.starts(), np.int32)
            return sparse.csr_matrix((_arrays.floats(cells.trips()), *parts), shape=self.shape)

    def _start(self) -> tuple[str | None, Any]:
        return _in_words(self.shape), self._potentials[1]

    def _cells(self, name: str, value: Any) -> Any:
        """Returns a number for each pair, in an array that Java can read."""
        given = _labels.aligned(name, _labels.aligned(name, value, self._labels[0]), self._labels[1], axis=1)
        cells = _arrays.readable(name, np.full(self.shape, given) if np.ndim(given) == 0 else given)
        if cells.shape != self.shape:
            raise ValueError(f"{name} has the shape {cells.shape}, but the plan has {self.shape}")
        return cells

    def vjp(self, g: Any) -> TransportGradient:
        """Returns the gradient of <g, plan> by the cost, the log seed and the margins. It needs `retain`."""
        cost = np.empty(self.shape) if self._stated is not None and "cost" in self._stated else None
        log_seed = np.empty(self.shape)
        margins = self._pull_back(g, cost, log_seed)
        return TransportGradient(
            None if cost is None else _labels.frame(cost, *self._labels), _labels.frame(log_seed, *self._labels),
            *map(_labels.series, margins, self._labels, SIDES))

    def _pull_back(self, g: Any, cost: Any, log_seed: Any) -> list[_arrays.Floats]:
        """Fills in the tables that are given, and returns the gradients by the margins."""
        with differentiating(self) as found:
            cells, margins = self._cells("g", g), [_arrays.doubles(np.zeros(zones)) for zones in self.shape]
            found.vjp(_arrays.table(cells), _tangent(cost, log_seed, *margins))
            sides = [*map(_arrays.floats, margins)]
        return sides if self._retained.rescaled is None else self._retained.rescaled.pull_back(sides)

    def jvp(self, *, cost: Any = None, log_seed: Any = None, origins: Any = None, destinations: Any = None) -> Any:
        """Returns the change of the plan that these changes make, to first order."""
        with differentiating(self) as found:
            given = {"cost": cost, "log_seed": log_seed}
            tables = [None if value is None else self._cells(name, value) for name, value in given.items()]
            sides = [
                _arrays.one_dimensional(name, 0 if value is None else _labels.aligned(name, value, labels), zones)
                for name, value, labels, zones in zip(SIDES, (origins, destinations), self._labels, self.shape)]
            if self._retained.rescaled is not None:
                sides = self._retained.rescaled.push_forward(sides)
            change = np.empty(self.shape)
            found.jvp(_tangent(tables[0], tables[1], *map(_arrays.doubles, sides)), _arrays.table(change))
        return _labels.frame(change, *self._labels)

    def _require_plan(self) -> None:
        if self.status == "infeasible":
            self.require_optimal()

    def trips_by_cost(self, limits: Any) -> _arrays.Floats:
        """Returns the trips below each of some ascending costs and not below the one before, and last the rest."""
        if self._found is not None:
            with running():
                return _arrays.floats(self._found.tripsByCost(_arrays.vector("limits", limits)))
        edges = _arrays.numeric("limits", limits, 1)
        if np.any(edges[1:] < edges[:-1]):
            raise ValueError("the limits must ascend")
        bands = np.zeros(len(edges) + 1)
        for origin in range(self.shape[0]):
            cost = _pickled.costs(self._stated or {}, origin, self.shape[1])
            if cost is None:
                raise ValueError("this result has no costs: it is from a seed alone, or version 0.3 pickled it")
            bands += np.bincount(np.searchsorted(edges, cost, "right"), abs(self._unpickled_row(origin)), len(bands))
        return bands

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = {**super().__getstate__(), "_found": None}
        if self._found is not None and self._stated is not None:
            with running():
                state["_stated"] = _pickled.freeze(self._stated, self.shape[0])
        coarse = self._found is not None and _pickled.are_coarse(self._potentials[1])
        most = PICKLED_COARSE_CELLS if coarse else PICKLED_CELLS
        small = self._stated is None or self.shape[0] * self.shape[1] <= most
        if self._found is not None and small and self.status != "infeasible":
            state["_trips"] = np.asarray(self._form())
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        # Versions before 0.5 stored the trips as the public plan.
        if "_potentials" not in state and state.get("plan") is not None:
            self._trips = np.array(state["plan"])


def _in_words(shape: tuple[int, int]) -> str:
    return f"a plan of {shape[0]} origins and {shape[1]} destinations"


def _tangent(cost: Any, log_seed: Any, *margins: Any) -> Any:
    tables = (None if one is None else _arrays.table(one) for one in (cost, log_seed))
    return java("solvers.PlanTangent")(*tables, *margins)


def grid_size(grid: Any) -> tuple[int, int]:
    if np.shape(grid) != (2,):
        raise ValueError(f"grid must be a pair of rows and columns, not {grid!r}")
    return _arrays.whole("grid", grid[0]), _arrays.whole("grid", grid[1])


def _table(name: str, value: Any, start: Any, stated: dict[str, Any]) -> tuple[Any, tuple[int, int]]:
    if _arrays.is_sparse(value):
        stated[name] = _arrays.pairs(name, value)
        return start(*value.shape, *stated[name]), value.shape
    if name == "cost":
        # The plan is formed later, by when the caller may have overwritten its array.
        stated[name] = _arrays.readable(name, value, own=True)
        return java("solvers.Transport").fromCosts(_arrays.table(stated[name])), stated[name].shape
    stated[name] = _arrays.rows(name, value)
    return start(stated[name]), (len(stated[name]), len(stated[name][0]))


def points(name: str, value: Any) -> Any:
    return _arrays.rows(name, np.reshape(np.asarray(value), (-1, 1)) if np.ndim(value) == 1 else value)


def _start(
    cost: Any, seed: Any, clouds: tuple[Any, Any], metric: str, grid: Any, stated: dict[str, Any],
) -> tuple[Any, tuple[int, int]]:
    """Returns a builder and the shape of the plan, and notes in `stated` what the builder was given."""
    factory = java("solvers.Transport")
    if cost is not None:
        builder, shape = _table("cost", cost, factory.builder, stated)
    elif grid is not None:
        rows, columns = stated["grid"] = grid_size(grid)
        builder, shape = factory.onGrid(rows, columns), (rows * columns, rows * columns)
    elif clouds[0] is not None:
        starts = points("from_points", clouds[0])
        ends = points("to_points", _labels.aligned("to_points", clouds[1], _labels.of(clouds[0], 1), axis=1))
        builder = factory.fromPoints(starts, ends, constant("solvers.Transport$Metric", "metric", metric))
        shape, stated["points"] = (len(starts), len(ends)), (starts, ends, metric.lower())
    else:
        return _table("seed", seed, factory.fromSeed, stated)
    if seed is not None and np.shape(seed) != shape:
        raise ValueError(f"the seed has the shape {np.shape(seed)}, but the costs have {shape}")
    if _arrays.is_sparse(seed):
        builder.seed(*stated.setdefault("seed", _arrays.pairs("seed", seed)))
    elif seed is not None:
        builder.seed(stated.setdefault("seed", _arrays.rows("seed", seed)))
    return builder, shape


def transport(
    cost: Any = None,
    origins: Any = None,
    destinations: Any = None,
    *,
    alpha: float | None = None,
    mean_cost: float | None = None,
    seed: Any = None,
    from_points: Any = None,
    to_points: Any = None,
    metric: str = "sqeuclidean",
    grid: tuple[int, int] | None = None,
    deterrence: str = "exponential",
    beta: float | None = None,
    free_blanks: bool = False,
    unbalanced: float | tuple[float, float] | None = None,
    partial: float | None = None,
    rescale: str | None = None,
    retain: bool = False,
    **options: Any,
) -> TransportResult:
    """Distributes trips, as `elpis transport` does. The options are those of `solve`.

    A sparse cost allows only the pairs that it stores. With `free_blanks`, NaN in a margin leaves the zone free.
    With `retain`, the result gives derivatives.
    """
    sources = sum(one is not None for one in (cost, from_points, grid))
    if sources > 1 or (sources == 0 and seed is None) or (from_points is None) != (to_points is None):
        raise ValueError("give one of cost, grid, and from_points with to_points; or seed, alone or beside it")
    if grid is not None:
        size = grid_size(grid)
        origins, destinations = (np.ravel(one) if np.shape(one) == size else one for one in (origins, destinations))
    labels = (
        _labels.first(*map(_labels.of, (cost, from_points, seed, origins))),
        _labels.first(_labels.of(cost, 1), _labels.of(to_points), _labels.of(seed, 1), _labels.of(destinations)),
    )
    seed = _labels.aligned("seed", _labels.aligned("seed", seed, labels[0]), labels[1], axis=1)
    given = {"alpha": alpha, "mean_cost": mean_cost, "beta": beta, "partial": partial}
    numbers = [None if value is None else _arrays.number(name, value) for name, value in given.items()]
    function = choice(("exponential", "power", "gamma"), "deterrence", deterrence)
    side = None if rescale is None else choice(SIDES, "rescale", rescale)
    with running(), _arrays.shared(options.get("threads")):
        stated: dict[str, Any] = {"deterrence": function, "beta": None if beta is None else float(beta)}
        builder, shape = _start(cost, seed, (from_points, to_points), metric, grid, stated)
        if from_points is not None and origins is None and destinations is None:
            origins, destinations = 1 / shape[0], 1 / shape[1]
        sent, received = (
            None if value is None else _arrays.one_dimensional(name, _labels.aligned(name, value, own), zones)
            for name, value, own, zones in zip(SIDES, (origins, destinations), labels, shape))
        if sent is not None and received is not None and all(one is None for one in (unbalanced, partial, rescale)):
            received = _arrays.matched(sent, received)
        margins = [None if one is None else _arrays.doubles(one) for one in (sent, received)]
        if labels[0] is not None or labels[1] is not None:
            names = [list(map(str, range(zones) if own is None else own)) for own, zones in zip(labels, shape)]
            builder.names(*map(java("java.util.ArrayList"), names))
        problem = host("Problems").transport(
            builder, sources > 0, *margins, bool(free_blanks), function, side, _arrays.penalties(unbalanced), *numbers)
        found = run(problem, options, None, _in_words(shape), retain)
        result = TransportResult(found, problem, shape, labels, stated)._warn()
        if retain:
            result._retained = Retained(found, shape, labels)
            if side is not None and sent is not None and received is not None:
                result._retained.rescaled = Rescaled(SIDES.index(side), sent, received)
    for note in result.notes:
        warnings.warn(note, stacklevel=2)
    return result
