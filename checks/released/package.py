"""Guards the Python package. Run `record FILE` on a release, and then `check FILE` on the new build.

The file has the release's names and signatures, and the results of some calls as that release pickles them.
"""
import importlib.util
import inspect
import pickle
import sys

import numpy as np
import pandas as pd
import scipy.sparse

import elpis

COST = pd.DataFrame([[1.0, 2, 4], [3, 1, 2], [5, 2, 1]], list("abc"), list("xyz"))
SAMPLE = pd.DataFrame({"sex": list("fmfm"), "ward": list("nnss"), "w": [1.0, 2, 3, 4]})
EVEN = np.full(3, 1 / 3)
# These may change between releases: the work done, the last bits, and the wording.
FREE = {"iterations", "passes", "seconds", "residual", "gap", "reason", "reasons", "err", "niter"}


def results():
    wards = pd.DataFrame({"ward": ["n", "s"], "f": [3, 4], "m": [5, 6]})
    clash = elpis.solve([[1, 2]], [3])
    return {
        **(later_results() if hasattr(elpis, "fit") else {}),
        "solve": elpis.solve(pd.DataFrame([[1, 2, 6]], ["mean"], list("abc")), [4], prior=[1, 2, 3], total=1.0),
        "infeasible": clash,
        "error": elpis.NotOptimalError(clash),
        "transport": elpis.transport(COST, [1, 2, 3], [3, 2, 1], alpha=0.5),
        "seed": elpis.transport(None, [1, 2], [1, 2], seed=scipy.sparse.eye(2)),
        "no plan": elpis.transport([[0, np.inf], [0, np.inf]], [1, 1], [1, 1], alpha=1),
        "barycentre": elpis.barycentre(COST.to_numpy(), [[1, 1, 2], [2, 1, 1]], alpha=1),
        "calibrate": elpis.calibrate(SAMPLE, {"sex": {"f": 6, "m": 4}}, weight="w"),
        "grouped": elpis.calibrate(SAMPLE, wards, by="ward"),
        "sinkhorn": elpis.sinkhorn(EVEN, EVEN, COST.to_numpy(), 1.0),
        "sinkhorn2": elpis.sinkhorn2(EVEN, EVEN, COST.to_numpy(), 1.0),
        "info": {key: type(value).__name__ for key, value in elpis.info().items()},
    }


def later_results():
    """These came with version 0.4, whose large plans are pickled as their problems."""
    random = np.random.default_rng(0)
    costs, points = random.random((2, 80, 70)), random.random((2, 80, 2))
    return {
        "large": elpis.transport(costs[0], 7, 8, alpha=5),
        "points": elpis.transport(None, 1, 1, from_points=points[0], to_points=points[1], alpha=5),
        "plans": elpis.transport_batch(costs, 7, 8, alpha=5),
        "dice": elpis.solve_batch([[1, 2, 6]], [[2.5], [4.5], [7]]),
        "fit": elpis.fit(np.ones((2, 3)), {0: [2, 4], 1: [1, 2, 3]}),
        "divergence": elpis.divergence(*points, alpha=5),
    }


def signatures():
    """Maps each public name to its parameters, each with its kind and its default."""
    found = {}
    modules = {module: module.__all__ for module in (elpis, elpis.bregman, elpis.partial, elpis.unbalanced)}
    if importlib.util.find_spec("elpis.pot"):
        modules[importlib.import_module("elpis.pot")] = "patch", "configure", "FallbackError"
    for module, names in modules.items():
        for name in names:
            value = getattr(module, name)
            members = inspect.getmembers(value) if inspect.isclass(value) else []
            # Users call Matrix, but get results only from the solvers.
            own = [("", value if inspect.isfunction(value) or name == "Matrix" else None)]
            for member, one in own + [pair for pair in members if not pair[0].startswith("_")]:
                called = inspect.isfunction(one) or one is elpis.Matrix
                parameters = inspect.signature(one).parameters.values() if called else []
                found[f"{module.__name__}.{name}.{member}"] = [(p.name, p.kind, repr(p.default)) for p in parameters]
    return found


def check_signature(name, old, new):
    positional = [one for one in old if one[1] <= inspect.Parameter.POSITIONAL_OR_KEYWORD]
    assert new[:len(positional)] == positional and set(old) <= set(new), f"{name}: {old} became {new}"
    required = [one for one in set(new) - set(old) if "_empty" in one[2] and "VAR" not in one[1].name]
    assert not required, f"{name} now needs {required}"


def field(result, name):
    """Fixed margins leave the duals free to shift, so only their sums on the pairs with trips are compared."""
    value = getattr(result, name)
    if name == "duals" and isinstance(result, elpis.TransportResult) and result.plan is not None:
        return np.add.outer(*np.split(value, result.shape[:1])) * (np.asarray(result.plan) != 0)
    if name == "duals" and hasattr(result, "plan") and np.ndim(value) == 2:
        sent, received = np.split(value, result.plan.shape[1:2], axis=1)
        return sent[:, :, None] + received[:, None]
    return value


def check_same(old, new, place):
    assert type(old) is type(new), f"{place}: {type(old)} became {type(new)}"
    if type(old).__module__.startswith("elpis") and hasattr(old, "__dict__"):
        lazy = {"plan"} if hasattr(old, "plan") else set()
        for name in {name for name in vars(old) if not name.startswith("_")} - FREE | lazy:
            check_same(field(old, name), field(new, name), f"{place}.{name}")
    elif isinstance(old, (dict, pd.DataFrame)):
        for key in set(old) - FREE:
            check_same(old[key], new[key], f"{place}[{key!r}]")
    elif isinstance(old, pd.Series):
        pd.testing.assert_series_equal(old, new, rtol=1e-6, atol=1e-7, obj=place)
    elif isinstance(old, tuple):
        for index, pair in enumerate(zip(old, new)):
            check_same(*pair, f"{place}[{index}]")
    elif isinstance(old, np.ndarray) and old.dtype.kind != "f":
        np.testing.assert_array_equal(new, old, err_msg=place)
    elif isinstance(old, (float, np.ndarray)):
        np.testing.assert_allclose(new, old, rtol=1e-6, atol=1e-7, err_msg=place)
    else:
        assert old == new, f"{place}: {old!r} became {new!r}"


def check(path):
    with open(path, "rb") as file:
        released, stored = pickle.load(file)
    current = signatures()
    for name, parameters in released.items():
        assert name in current, f"{name} is gone"
        check_signature(name, parameters, current[name])
    fresh = results()
    check_same(stored, fresh, "results")
    check_same(stored, pickle.loads(pickle.dumps(stored)), "results pickled again")
    check_same(stored["transport"].trips_from(1), fresh["transport"].trips_from(1), "trips_from")
    assert all(repr(one) for one in stored.values())
    print(f"{len(released)} names and {len(stored)} pickled results compared")


if __name__ == "__main__":
    if sys.argv[1] == "record":
        with open(sys.argv[2], "wb") as out:
            pickle.dump((signatures(), results()), out)
    else:
        check(sys.argv[2])
