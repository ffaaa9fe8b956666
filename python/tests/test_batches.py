"""Batches, calls that read the caller's memory, and the door to Java."""
import pickle
import re
from pathlib import Path

import numpy as np
import ot
import pytest

import elpis

RANDOM = np.random.default_rng(0)


def test_python_names_only_the_api_and_the_host_package():
    source = "".join(file.read_text() for file in Path(elpis.__file__).parent.glob("*.py"))
    named = set(re.findall(r'(?:java|constant|names)\(f?"([^"]+)"', source))
    assert {name for name in named if "internal" in name} == {"cli.internal.host.{name}"}
    assert all(name.startswith(("java.", "kernel.", "solvers.", "cli.internal.host.")) for name in named)


def test_a_refusal_names_keywords_and_leaves_the_users_own_text_alone():
    with pytest.raises(ValueError, match="with rescale='origins' or rescale='destinations'"):
        elpis.transport([[1, 2], [2, 1]], [1, 1], [1, 2], alpha=1)
    with pytest.raises(ValueError, match=r"the level '--a-b \{by\} %s' of g has no target"):
        elpis.calibrate({"g": ["x", "--a-b {by} %s"]}, {"g": {"x": 3}})


@pytest.mark.parametrize("stacked", ["cost", "origins", "destinations", "all"])
@pytest.mark.parametrize("rho", [None, 0.7])
def test_each_plan_of_a_batch_is_pots(stacked, rho):
    parts = RANDOM.random((6, 5, 7)), RANDOM.dirichlet(np.ones(5), 6), RANDOM.dirichlet(np.ones(7), 6)
    names = "cost", "origins", "destinations"
    given = [part if stacked in (name, "all") else part[0] for name, part in zip(names, parts)]
    batch = elpis.transport_batch(*given, alpha=5, unbalanced=rho).require_optimal()
    cost, a, b = (np.broadcast_to(one, part.shape).copy() for one, part in zip(given, parts))
    given[0][...] = 0
    for k in range(6):
        single = elpis.transport(cost[k], a[k], b[k], alpha=5, unbalanced=rho)
        expected = single.plan if rho else ot.sinkhorn(a[k], b[k], cost[k], 0.2, stopThr=1e-13)
        np.testing.assert_allclose(batch.plan[k], expected, atol=1e-8)
        assert batch.mean_cost[k] == pytest.approx(single.mean_cost)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(batch)).plan, batch.plan, atol=1e-12)


def test_a_member_that_fails_has_nan_and_leaves_the_others_whole():
    dice = elpis.solve_batch([[1, 2, 3, 4, 5, 6]], [[4.5], [7], [3.5]])
    assert list(dice.status) == ["optimal", "infeasible", "optimal"]
    np.testing.assert_allclose(dice.x[:, 5], [0.347494, np.nan, 1 / 6], atol=1e-6)
    assert np.isnan(dice.objective[1]) and np.isnan(dice.duals[1, 0]) and "can only reach" in dice.reasons[1]
    with pytest.raises(elpis.NotOptimalError, match="member 1 is infeasible"):
        dice.require_optimal()
    plans = elpis.transport_batch([[[0, 1], [1, 0]], [[np.inf, np.inf], [1, 0]]], [1, 1], [1, 1], alpha=1)
    assert np.isnan(plans.plan[1]).all() and plans.plan[0].sum() == pytest.approx(2)


def test_priors_totals_and_soft_targets_of_a_batch_are_those_of_single_solves():
    A, b, prior = RANDOM.normal(size=(3, 40)), RANDOM.normal(0, 0.2, (4, 3)), RANDOM.random((4, 40))
    batch = elpis.solve_batch(A, b, prior=prior, total=2, soft=[0, 0.5, 0])
    for k in range(4):
        np.testing.assert_allclose(batch.x[k], elpis.solve(A, b[k], prior=prior[k], total=2, soft=[0, 0.5, 0]).x)


def test_bad_input_names_the_member():
    with pytest.raises(ValueError, match=r"member 2: origins\[1\] is -1"):
        elpis.transport_batch(np.ones((2, 2)), [[1, 1], [1, 1], [3, -1]], [1, 1], alpha=1)
    with pytest.raises(ValueError, match="3 in cost, 2 in origins"):
        elpis.transport_batch(np.ones((3, 2, 2)), np.ones((2, 2)), [1, 1], alpha=1)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_result_stays_when_the_caller_overwrites_its_input(kind):
    cost, A = RANDOM.random((30, 30)).astype(kind), RANDOM.normal(size=(2, 50)).astype(kind)
    expected = ot.sinkhorn([], [], cost.astype(float), 0.1, stopThr=1e-13), elpis.solve(A.copy(), [0.1, 0]).x
    found, matrix = elpis.transport(cost, 1 / 30, 1 / 30, alpha=10), elpis.Matrix(A)
    cost[:], A[:] = 0, 0
    np.testing.assert_allclose(found.plan, expected[0], atol=1e-9)
    np.testing.assert_array_equal(elpis.solve(matrix, [0.1, 0]).x, expected[1])


def test_each_member_may_have_its_own_total_or_none():
    pips, prior = np.arange(1.0, 7)[None], RANDOM.uniform(1, 2, 6)
    own = elpis.solve_batch(pips, [[3.5], [35]], total=[1, 10]).require_optimal()
    np.testing.assert_allclose(own.x, np.outer([1, 10], np.full(6, 1 / 6)), rtol=1e-7)
    free = elpis.solve_batch(pips, [pips @ prior, pips @ (prior * 2**pips[0])], prior=prior, total="free")
    np.testing.assert_allclose(free.x, [prior, prior * 2**pips[0]], rtol=1e-6)
    with pytest.raises(ValueError, match="2 in b, 3 in total"):
        elpis.solve_batch(pips, [[3.5], [35]], total=[1, 2, 3])


def test_a_batch_rescales_each_members_margins():
    plans = elpis.transport_batch(np.zeros((2, 2)), [1, 3], [[1, 1], [6, 2]], alpha=1, rescale="destinations").plan
    np.testing.assert_allclose(plans, [np.outer([1, 3], [0.5, 0.5]), np.outer([1, 3], [0.75, 0.25])])


def test_the_gradient_for_points_on_a_line_is_a_vector():
    found = elpis.divergence([0.0], [3.0, 3.0], alpha=1)
    assert found.from_gradient == pytest.approx(np.array([-6])) and found.to_gradient.shape == (2,)


def test_margins_in_single_precision_need_no_rescaling():
    random = np.random.default_rng(0)
    cost, a, b = (one.astype(np.float32) for one in (random.random((6, 9, 9)), *random.dirichlet([3] * 9, (2, 6))))
    plans = elpis.transport_batch(cost, a, b, alpha=5).require_optimal().plan
    np.testing.assert_allclose(plans.sum(1), b, rtol=1e-6)
    np.testing.assert_allclose(elpis.transport(cost[2], a[2], b[2], alpha=5).plan, plans[2], rtol=1e-6)
    b[4] *= 1.0001
    with pytest.raises(ValueError, match="member 4: the origins total"):
        elpis.transport_batch(cost, a, b, alpha=5)
