"""POT's entropic solvers. Each takes POT's arguments by name, returns the answer and the log, and raises ValueError
for what it cannot honour. `name` is POT's function, and `kind` the type of its numbers."""
from __future__ import annotations

import sys
import warnings
from typing import Any, Callable

import numpy as np

from .. import _arrays, _pot
from .._result import is_optimal, places
from .._transport import transport
from . import _potentials

NOT_CONVERGED = (
    "Sinkhorn did not converge. You might want to increase the number of iterations `numItermax` or the "
    "regularization parameter `reg`."
)

# Most of POT's solvers compare stopThr with a step's change, which is far smaller than the error.
CHANGE = 1e-2


def _options(steps: Any, threshold: Any, verbose: bool) -> dict[str, Any]:
    return _pot.options(int(min(steps, 2**31 - 1)), float(threshold), verbose, 1e-2, 1e-12)


def _ended(optimal: bool, residual: float, steps: float, options: Any, warn: bool) -> dict[str, Any]:
    """Returns the start of a log. POT counts from 0, and its callers take the last count to mean a failure."""
    if warn and not optimal:
        warnings.warn(NOT_CONVERGED, stacklevel=5)
    last = options["max_iterations"] - 1
    return {"err": [residual], "niter": max(0, min(int(steps), last - 1)) if optimal else last}


def balanced(
    name: str, kind: Any, a: Any, b: Any, M: Any, reg: Any, numItermax: Any, stopThr: Any, verbose: bool, log: bool,
    warn: bool, warmstart: Any = None, numInnerItermax: Any = 1, **tuning: Any,
) -> Any:
    a, b, cost = _pot.inputs(a, b, M)
    reg = float(reg)
    stabilised = name in ("sinkhorn_stabilized", "sinkhorn_epsilon_scaling")
    options = _options(numItermax * numInnerItermax, stopThr / max(1, a.sum()), verbose)
    start = None if b.ndim == 2 else _pot.start(warmstart)
    start = start / reg if stabilised and start is not None else start
    options["warm_start"] = _potentials.from_origins(start, a, b, cost, reg)
    plan = None if b.ndim == 2 else np.empty(cost.shape, np.float32 if cost.dtype == kind == np.float32 else np.float64)
    cost = cost if plan is None else cost.astype(plan.dtype, copy=False)
    packed = _pot.balanced(a, b, cost, reg, options, False, plan)
    at = places()
    record = _ended(is_optimal(packed).all(), packed[at.residual].max(), packed[at.iterations].max(), options, warn)
    u, v = _pot.potentials(packed, len(a))
    return _pot.loss(packed) if plan is None else plan, _scalings(name, record, u, v, reg) if log else None


def with_pots_constant(name: str, kind: Any, **given: Any) -> Any:
    """As `balanced`, with the very potentials that POT's `sinkhorn_log` would log."""
    plan, record = balanced(name, kind, **given)
    if record is not None and record["log_u"].ndim == 1 and given.get("warmstart") is None:
        a, b, cost = _pot.inputs(given["a"], given["b"], given["M"])
        u, v, reg = record["log_u"], record["log_v"], float(given["reg"])
        shift = _potentials.sinkhorn_constant(u, a, b, cost, reg, int(min(given["numItermax"], 2**31 - 1)))
        record = _scalings(name, record, u + shift, v - shift, reg)
    return plan, record


def _scalings(name: str, record: dict[str, Any], u: Any, v: Any, reg: float) -> dict[str, Any]:
    potentials = {"alpha": reg * u, "beta": reg * v, "warmstart": (reg * u, reg * v)}
    if name == "sinkhorn_epsilon_scaling":
        return {**record, **potentials}
    if name == "sinkhorn_stabilized":
        return {"err": record["err"], "n_iter": record["niter"], "logu": u, "logv": v, **potentials}
    with np.errstate(over="ignore"):
        scalings = {"u": np.exp(u), "v": np.exp(v)}
    if name == "greenkhorn":
        return {"n_iter": record["niter"], **scalings}
    return {**record, **scalings, **({"log_u": u, "log_v": v} if name == "sinkhorn_log" else {})}


def unbalanced(
    name: str, kind: Any, a: Any, b: Any, M: Any, reg: Any, reg_m: Any, numItermax: Any, stopThr: Any, verbose: bool,
    log: bool, reg_type: str = "entropy", c: Any = None, warmstart: Any = None, **tuning: Any,
) -> Any:
    a, b, cost = _pot.inputs(a, b, M)
    reg, rho = float(reg), np.broadcast_to(np.asarray(reg_m, float).ravel(), 2)
    # POT ignores the reference where there are several histograms.
    reg_type = "entropy" if b.ndim == 2 and reg_type.lower() == "kl" else reg_type.lower()
    reference = None if reg_type == "entropy" else np.outer(a, b) if c is None else np.broadcast_to(c, cost.shape)
    options = _options(numItermax, CHANGE * stopThr, verbose)
    options["warm_start"] = None if b.ndim == 2 else _pot.start(warmstart)
    value, results, scalings = _pot.unbalanced(a, b, cost, reg, tuple(rho), reg_type, reference, options, False)
    # Of POT's unbalanced solvers, only the stabilised one warns.
    optimal, residual = all(one.status == "optimal" for one in results), max(one.residual for one in results)
    record = {"err": _ended(optimal, residual, 0, options, "stabilized" in name)["err"], **scalings}
    return value, {**record, **_costs(value, a, b, cost, reg, rho, reference)} if log and b.ndim == 1 else record


def _costs(plan: Any, a: Any, b: Any, cost: Any, reg: float, rho: Any, reference: Any) -> dict[str, Any]:
    """Returns the costs that a recent POT logs, by its own divergence."""
    divergence = getattr(sys.modules["ot.backend"].NumpyBackend(), "kl_div", None)
    if divergence is None:
        return {}
    linear = np.sum(plan * cost)
    terms = zip((reg, *rho), (plan, plan.sum(1), plan.sum(0)), (1 if reference is None else reference, a, b))
    return {"cost": linear, "total_cost": linear + sum(w * divergence(p, q) for w, p, q in terms if w < np.inf)}


def _with_mass(plan: Any, a: Any, b: Any, mass: float, allowed: Any) -> Any:
    """POT's plan has its mass after any number of steps. So what ours lacks is spread over the room that is left."""
    lack = mass - plan.sum()
    if lack <= 0:
        return plan * (mass / plan.sum())
    room = np.outer(np.maximum(a - plan.sum(axis=1), 0), np.maximum(b - plan.sum(axis=0), 0)) * allowed
    return plan + room * (lack / room.sum()) if room.any() else plan


def partial(
    name: str, kind: Any, a: Any, b: Any, M: Any, reg: Any, m: Any, numItermax: Any, stopThr: Any, verbose: bool,
    log: bool, **tuning: Any,
) -> Any:
    a, b, cost = _pot.inputs(a, b, M)
    options = _options(numItermax, CHANGE * stopThr, verbose)
    result, mass = _pot.partial(a, b, cost, float(reg), None if m is None else float(m), options)
    plan = result.plan
    # Callers compare the sums with the limits exactly, so a full zone ends a few roundings below its limit.
    for side, limits in ((plan, a), (plan.T, b)):
        sums = side.sum(axis=1) * (1 + 1e-14)
        side *= np.divide(limits, sums, out=np.ones(len(limits)), where=sums > limits)[:, None]
    if result.status != "optimal":
        plan = _with_mass(plan, a, b, mass, np.isfinite(cost))
    return plan, {"err": [result.residual], "partial_w_dist": result.mean_cost * result.total}


def lazy(
    name: str, kind: Any, X_s: Any, X_t: Any, reg: Any, a: Any, b: Any, metric: Any, numIterMax: Any, stopThr: Any,
    verbose: bool, warn: bool, warmstart: Any = None, **tuning: Any,
) -> Any:
    """The potentials between two clouds, whose costs are never stored."""
    if metric not in ("sqeuclidean", "euclidean", "cityblock", "cosine"):
        raise ValueError(f"Elpis has nothing for the metric {metric!r}")
    a, b = (np.full(len(X), 1 / len(X)) if own is None else np.asarray(own, float) for own, X in ((a, X_s), (b, X_t)))
    if not abs(a.sum() - b.sum()) <= _pot.ROUNDING * a.sum():
        raise ValueError("the totals of a and b differ")
    options = _options(numIterMax, stopThr / max(1, a.sum()), verbose)
    result = _pot.checked(transport(
        None, a, b, from_points=X_s, to_points=X_t, metric=metric, alpha=_pot.alpha(float(reg)),
        rescale="destinations", warm_start=_pot.start(warmstart), **options), False)
    u, v = np.split(result.duals, [len(a)])
    record = _ended(result.status == "optimal", result.residual, result.iterations, options, warn)
    return (u, v), {**record, "u": u, "v": v}


def lacking(name: str, kind: Any, **given: Any) -> Any:
    raise ValueError("Elpis has no such model")


def middle(
    name: str, kind: Any, A: Any, reg: Any, weights: Any, numItermax: Any, stopThr: Any, verbose: bool, log: bool,
    warn: bool, M: Any = None, **tuning: Any,
) -> Any:
    """The barycentre of the columns of A under the cost M; or without a cost, of images that span the unit square."""
    histograms = _arrays.numeric("A", A, 3) if M is None else _arrays.numeric("A", A, 2).T
    totals = histograms.reshape(len(histograms), -1).sum(axis=1, dtype=float)
    if not np.ptp(totals) <= _pot.ROUNDING * totals[0]:
        raise ValueError("the histograms' totals differ")
    histograms = (histograms.T * (totals[0] / totals)).T
    options = _options(numItermax, CHANGE * stopThr, verbose)
    result = _pot.middle(histograms, M, float(reg), weights, options, False)
    record = _ended(result.status == "optimal", result.residual, result.iterations, options, warn)
    if log and name in ("barycenter_stabilized", "_convolutional_barycenter2d"):
        shares = np.full(len(histograms), 1 / len(histograms)) if weights is None else np.asarray(weights, float)
        duals = result.duals.reshape(np.count_nonzero(shares), -1)
        log_v = np.zeros((len(shares), duals.shape[1]))
        log_v[shares > 0] = duals - shares[shares > 0] @ duals
        # A histogram without weight has no plan in the solve, so one is found for it now.
        for idle in np.flatnonzero(shares == 0):
            log_v[idle] = _towards(histograms[idle], result.histogram, M, float(reg), options)
        record.update(_plans(log_v, histograms, M, float(reg)))
    return result.histogram, record


def _towards(histogram: Any, centre: Any, cost: Any, reg: float, options: Any) -> Any:
    """Returns the destinations' potentials of the plan from a histogram, or an image, to the barycentre."""
    axes = np.meshgrid(*(np.linspace(0, 1, side) for side in centre.shape), indexing="ij")
    pixels = np.column_stack([axis.ravel() for axis in axes]) if cost is None else None
    plan = transport(cost, histogram.ravel(), centre.ravel(), from_points=pixels, to_points=pixels, alpha=1 / reg,
                     rescale="destinations", **options)
    return _pot.checked(plan, False).duals[histogram.size:]


def _plans(log_v: Any, histograms: Any, cost: Any, reg: float) -> dict[str, Any]:
    """Returns both scalings of a barycentre's plans. Each u is what makes its plan leave its histogram."""
    from scipy.special import logsumexp

    def log_sums(logs: Any, costs: Any) -> Any:
        return np.array([logsumexp(logs - row / reg, axis=-1) for row in costs])

    with np.errstate(divide="ignore", over="ignore"):
        if cost is not None:
            return {"logu": np.log(histograms.T) - log_sums(log_v, cost), "logv": log_v.T}
        sums = log_v = log_v.reshape(histograms.shape)
        for side in histograms.shape[:0:-1]:
            line = np.linspace(0, 1, side)
            sums = log_sums(sums, (line[:, None] - line) ** 2).swapaxes(0, 1)
        return {"U": np.exp(np.log(histograms) - sums), "V": np.exp(log_v)}


SOLVERS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(
        ("sinkhorn_knopp", "sinkhorn_log", "sinkhorn_stabilized", "sinkhorn_epsilon_scaling", "greenkhorn"), balanced),
    **dict.fromkeys(
        ("sinkhorn_knopp_unbalanced", "sinkhorn_stabilized_unbalanced", "sinkhorn_unbalanced_translation_invariant"),
        unbalanced),
    **dict.fromkeys(
        ("barycenter_sinkhorn", "_barycenter_sinkhorn_log", "barycenter_stabilized", "_convolutional_barycenter2d",
         "_convolutional_barycenter2d_log"), middle),
    "entropic_partial_wasserstein": partial,
    **dict.fromkeys(
        ("barycenter_debiased", "convolutional_barycenter2d_debiased", "barycenter_unbalanced", "screenkhorn"),
        lacking),
}
