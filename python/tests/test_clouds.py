"""Points, the plan as an operator, and a penalty for each side, against dense NumPy."""
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from scipy.special import xlogy

import elpis

RANDOM = np.random.default_rng(0)
X, Y = RANDOM.normal(size=(40, 20)), RANDOM.normal(size=(36, 20))
A, B = RANDOM.dirichlet(np.full(40, 5)), RANDOM.dirichlet(np.full(36, 5))
COST = cdist(X, Y)


def balanced(kernel, a, b, powers=(1, 1)):
    v = np.ones(len(b))
    for _ in range(5000):
        u = (a / (kernel @ v)) ** powers[0]
        v = (b / (u @ kernel)) ** powers[1]
    return u[:, None] * kernel * v


@pytest.mark.parametrize("metric, offset", [("cosine", 0), ("sqeuclidean", 1e7), ("euclidean", 1e7)])
def test_many_dimensions(metric, offset):
    starts, ends = X + offset, np.vstack([X[:5], Y[5:]]) + offset
    found = elpis.transport(None, A, B, from_points=starts, to_points=ends, metric=metric, alpha=0.2)
    expected = balanced(np.exp(-0.2 * cdist(starts, ends, metric)), A, B)
    np.testing.assert_allclose(found.plan, expected, rtol=1e-6)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(found)).plan, expected, rtol=1e-6)


@pytest.mark.parametrize("stated", [
    dict(cost=COST, alpha=2), dict(cost=sparse.csr_matrix(COST * (RANDOM.random(COST.shape) < 0.3)), alpha=1),
    dict(seed=COST), dict(seed=COST - 4.9), dict(cost=COST, alpha=1, unbalanced=2),
    dict(cost=COST, alpha=1, partial=.5),
    dict(from_points=X[:, :2], to_points=Y[:, :2], alpha=3),
    dict(grid=(18, 20), alpha=0.3, origins=np.arange(360.), destinations=np.arange(360.)[::-1]),
], ids=lambda stated: "-".join(stated))
def test_a_plan_is_an_operator(stated):
    found = elpis.transport(**{"origins": A, "destinations": B, **stated}).require_optimal()
    plan, size = found.plan.copy(), 1e-11 * abs(found.plan).sum()
    u, v = RANDOM.normal(size=plan.shape[0]), RANDOM.normal(size=(plan.shape[1], 3))
    least = np.quantile(plan[plan > 0], 0.7) * (1 + 1e-9)
    for result in found, pickle.loads(pickle.dumps(found)):
        np.testing.assert_allclose(result.apply(v), plan @ v, atol=size)
        np.testing.assert_allclose(result.apply_transposed(u), u @ plan, atol=size)
        np.testing.assert_allclose(result.sparse_plan(least).toarray(), plan * (plan >= least), atol=size)
        assert result.sparse_plan().nnz == np.count_nonzero(plan > 0)


def test_products_keep_labels_and_name_bad_input():
    found = elpis.transport(pd.DataFrame([[0, 1], [1, 0]], ["a", "b"], ["x", "y"]), [1, 2], [2, 1], alpha=1)
    assert found.apply(pd.Series({"y": 1, "x": 0}))["b"] == pytest.approx(found.plan["y"]["b"])
    with pytest.raises(ValueError, match="v must be finite, with a row for each of the 2 destinations"):
        found.apply([1, 2, 3])


def test_the_divergence_is_that_of_three_dense_plans():
    def cost(x, y, a, b):
        costs = cdist(x, y, "sqeuclidean")
        plan = balanced(np.exp(-0.05 * costs), a, b)
        return (plan * costs).sum() + xlogy(plan, plan / np.outer(a, b)).sum() / 0.05, plan

    (across, plan), (of_x, own), (of_y, _) = cost(X, Y, A, B), cost(X, X, A, A), cost(Y, Y, B, B)
    found = elpis.divergence(X, Y, 7 * A, B, alpha=0.05)
    assert found.value == pytest.approx(across - of_x / 2 - of_y / 2, rel=1e-7)
    np.testing.assert_allclose(found.from_gradient, 2 * (own @ X - plan @ Y), atol=1e-7)
    assert found.to_gradient.shape == Y.shape
    with pytest.raises(elpis.NotOptimalError):
        elpis.divergence(X, Y, alpha=0.05, max_iterations=1)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_a_symmetric_seed_has_equal_scalings(form):
    seed = np.exp(-cdist(X, X)) * (cdist(X, X) < 5.5)
    found = elpis.transport(None, 9 * A, 9 * A, seed=form(seed)).require_optimal()
    np.testing.assert_array_equal(found.duals[:40], found.duals[40:])
    np.testing.assert_allclose(np.exp(found.duals[:40]) * (seed @ np.exp(found.duals[:40])), 9 * A, rtol=1e-7)


@pytest.mark.parametrize("rho", [(0.3, 4), (np.inf, 2), (2, np.inf)])
def test_each_side_has_its_own_penalty(rho):
    found = elpis.transport(COST, 3 * A, 5 * B, alpha=2, unbalanced=rho).require_optimal()
    plan = balanced(np.exp(-2 * COST), 3 * A, 5 * B, [1 / (1 + 1 / (2 * one)) for one in rho])
    np.testing.assert_allclose(found.plan, plan, rtol=1e-6)
    np.testing.assert_allclose(np.exp(found.duals[:40, None] + found.duals[40:] - 2 * COST), plan, rtol=1e-6)
    sides = zip(rho, (plan.sum(1), plan.sum(0)), (3 * A, 5 * B))
    penalties = sum(one * (xlogy(p, p / q) - p + q).sum() for one, p, q in sides if one < np.inf)
    assert found.objective == pytest.approx((xlogy(plan, plan) - plan + 2 * COST * plan).sum() + 2 * penalties)
    assert elpis.transport_batch(COST, [3 * A], 5 * B, alpha=2, unbalanced=rho).plan[0] == pytest.approx(plan)


def test_a_fixed_side_must_be_reachable():
    cost = [[np.inf, np.inf], [1, 2]]
    assert elpis.transport(cost, [1, 1], [1, 1], alpha=1, unbalanced=(np.inf, 1)).status == "infeasible"
    assert elpis.transport(cost, [1, 1], [1, 1], alpha=1, unbalanced=(1, np.inf)).plan[1] == pytest.approx([1, 1])
