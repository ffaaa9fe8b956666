"""Derivatives, linearised values and warm starts, as Python sees them. Java's tests cover the forms one by one."""
import copy
import gc
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import elpis

FACES = np.arange(1.0, 7)


def central(function, step=1e-5):
    return (np.asarray(function(step)) - np.asarray(function(-step))) / (2 * step)


def test_the_die_has_its_closed_form_after_its_matrix_is_overwritten():
    A = FACES[None].copy()
    die = elpis.solve(A, [4.5], retain=True)
    x = die.x.copy()
    A[...], die.x[...] = np.nan, 0
    slope = x * (FACES - 4.5) / (x @ (FACES - 4.5) ** 2)

    assert die.jvp(b=[1]) == pytest.approx(slope)
    assert die.jvp(b=4.5, total=1) == pytest.approx(x)
    assert die.jvp() == pytest.approx(0)
    assert die.vjp(FACES ** 2).b == pytest.approx([slope @ FACES ** 2])


def test_labels_line_changes_up_and_come_back():
    A = pd.DataFrame([[1, 2, 6], [1, 0, 0]], ["mean", "first"], list("abc"))
    found = elpis.solve(A, pd.Series({"first": 0.2, "mean": 4}), retain=True)
    cost = pd.DataFrame([[1.0, 2, 4], [3, 1, 2]], ["x", "y"], list("abc"))
    plan = elpis.transport(cost, [2, 1], 1, alpha=1, retain=True)

    gradient = found.vjp(pd.Series({"c": 0, "b": 0, "a": 1}))

    assert gradient.b.to_dict() == pytest.approx({"mean": 0, "first": 1}, abs=1e-8)
    assert found.jvp(b=pd.Series({"first": 1, "mean": 0}))["a"] == pytest.approx(1)
    pd.testing.assert_frame_equal(plan.vjp(cost.iloc[::-1, ::-1]).cost, plan.vjp(cost).cost)
    assert list(plan.vjp(cost).origins.index) == list(plan.jvp(cost=cost).index) == ["x", "y"]


@pytest.mark.parametrize("form", [
    {"rescale": "origins"}, {"rescale": "destinations"}, {"unbalanced": 1}, {"partial": 1}])
@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix])
def test_a_plan_agrees_with_differences(form, kind):
    random = np.random.default_rng(1)
    allowed = random.random((5, 6)) < 0.85
    inputs = [allowed * (1 + random.random((5, 6))), random.random(5) + 0.2, random.random(6) + 0.2]
    changes = [one * random.normal(size=one.shape) for one in inputs]
    g = random.normal(size=(5, 6))

    def solve(step, **options):
        cost, *margins = (one + step * change for one, change in zip(inputs, changes))
        return elpis.transport(kind(cost), *margins, alpha=2, tol=1e-12, **form, **options)

    found, expected = solve(0, retain=True), central(lambda step: solve(step).plan)
    gradient = found.vjp(g)

    assert found.jvp(**dict(zip(("cost", "origins", "destinations"), changes))) == pytest.approx(expected, abs=1e-6)
    parts = gradient.cost, gradient.origins, gradient.destinations
    assert sum(map(np.vdot, parts, changes)) == pytest.approx(np.vdot(g, expected), abs=1e-6)
    assert gradient.cost == pytest.approx(-2 * gradient.log_seed)


def test_a_seed_alone_has_no_gradient_by_costs():
    found = elpis.transport(seed=[[1, 2], [3, 4]], origins=[1, 1], destinations=[1, 1], retain=True)

    assert found.vjp(np.eye(2)).cost is None
    with pytest.raises(ValueError, match="no costs"):
        found.jvp(cost=np.eye(2))


def test_deep_tails_are_differentiated_cell_by_cell():
    x = np.linspace(0, 1, 200)
    a, b = (np.exp(-((x - centre) / 0.02) ** 2 / 2) for centre in (0.45, 0.55))
    a, b, cost, tilt = a / a.sum(), b / b.sum(), (x[:, None] - x) ** 2, np.sin(9 * x)
    found = elpis.transport(cost, a, b, alpha=100, retain=True)

    change = found.jvp(cost=np.outer(tilt, tilt) / 100)

    for axis, margin in enumerate((b, a)):
        assert np.all(abs(change.sum(axis)) <= 1e-6 * margin)


@pytest.mark.parametrize("seed", range(30))
def test_margins_of_wildly_different_sizes(seed):
    random = np.random.default_rng(seed)
    a, b = np.exp(15 * random.normal(size=(2, 30)))
    cost, b = (random.random((30, 1)) - random.random(30)) ** 2, b * a.sum() / b.sum()
    found = elpis.transport(cost, a, b, alpha=1000, retain=True)

    gradient = found.vjp(random.normal(size=cost.shape)).log_seed

    assert np.all(abs(gradient.sum(0)) <= 1e-6 * b) and np.all(abs(gradient.sum(1)) <= 1e-6 * a)


def test_what_has_no_derivative_raises():
    with pytest.raises(ValueError, match="retain=True"):
        elpis.solve(FACES, 4.5).vjp(FACES)
    with pytest.raises(elpis.NotOptimalError, match="infeasible"):
        elpis.solve(FACES, 7, retain=True).vjp(FACES)
    with pytest.raises(elpis.NotOptimalError, match="must move together"):
        elpis.solve([FACES, FACES], [4, 4], retain=True).jvp(b=[1, 0])
    with pytest.raises(ValueError, match="g has 2 entries"):
        elpis.solve(FACES, 4.5, retain=True).vjp([1, 2])
    with pytest.raises(ValueError, match="points"):
        elpis.transport(from_points=FACES, to_points=FACES, alpha=1, retain=True).vjp(np.eye(6))
    with pytest.raises(TypeError, match="retain"):
        elpis.fit(np.ones((2, 2)), {0: [1, 1]}, retain=True)
    with pytest.raises(ValueError, match="by or replicates"):
        elpis.calibrate({"a": ["x"], "b": ["y"]}, {"a": {"x": 1}}, by="b", retain=True)


@pytest.mark.parametrize("solve, g", [
    (lambda **options: elpis.solve(FACES, 4.5, **options), FACES),
    (lambda **options: elpis.transport(np.eye(3), [1, 2, 3], 2, alpha=1, **options), np.eye(3)),
])
def test_a_copy_stays_retained_and_a_pickle_still_starts_a_solve(solve, g):
    found = solve(retain=True)
    twin, stored = copy.deepcopy(found), pickle.loads(pickle.dumps(found))
    expected = found.vjp(g)[1]
    del found
    gc.collect()

    assert np.array_equal(twin.vjp(g)[1], expected)
    assert solve(warm_start=stored).iterations == solve(warm_start=twin).iterations == 0
    with pytest.raises(ValueError, match="pickle"):
        stored.vjp(g)


@pytest.mark.parametrize("retain", [False, True])
def test_a_result_of_another_shape_is_refused_by_name(retain):
    die = elpis.solve(FACES, 4.5, retain=retain)
    wide = elpis.transport(np.ones((2, 3)), 3, 2, alpha=1, retain=retain)

    with pytest.raises(ValueError, match="warm_start is the result of a problem of 1 rows and 6 columns"):
        elpis.solve(FACES[:5], 4.5, warm_start=die)
    with pytest.raises(ValueError, match="warm_start is the result of a plan of 2 origins"):
        elpis.transport(np.ones((3, 2)), 2, 3, alpha=1, warm_start=wide)
    with pytest.raises(ValueError, match="warm_start"):
        elpis.fit(np.ones((1, 2)), {0: [1]}, warm_start=die)


def test_influence_is_the_weight_times_the_residual_of_a_regression():
    random = np.random.default_rng(2)
    sample = pd.DataFrame({"sex": random.choice(["f", "m"], 50), "pay": random.random(50), "d": 1 + random.random(50)},
                          index=np.arange(50)[::-1] + 7)
    y = pd.DataFrame(random.normal(size=(50, 2)), sample.index, ["one", "two"])
    targets = {"sex": {"f": 40, "m": 42}, "pay": 40}
    found = elpis.calibrate(sample, targets, weight="d", retain=True)
    controls = np.column_stack([sample.sex == "f", sample.sex == "m", sample.pay]).astype(float)
    root = np.sqrt(found.weights.to_numpy())[:, None]
    expected = root ** 2 * (y - controls @ np.linalg.lstsq(root * controls, root * y, rcond=None)[0])

    pd.testing.assert_frame_equal(found.influence(y.sort_index()), expected, atol=1e-7)
    assert found.influence(y.one.to_numpy()).to_dict() == pytest.approx(expected.one.to_dict(), abs=1e-7)
    assert elpis.calibrate(sample, targets, weight="d", warm_start=found).iterations == 0
