"""A pickled plan is as small as its problem, and as usable as before."""
import copy
import pickle

import numpy as np
import pytest
import scipy.sparse

import elpis

RANDOM = np.random.default_rng(1)
N = 81
COST, SEED, POINTS = RANDOM.uniform(1, 5, (N, N)), RANDOM.random((N, N)), RANDOM.uniform(0, 60, (2, N, 2))
SENT, RECEIVED = RANDOM.dirichlet([9] * N, 2)
CLOUDS = {"from_points": POINTS[0], "to_points": POINTS[1], "alpha": 1e-3}


@pytest.mark.parametrize("problem", [
    {"cost": COST, "alpha": 2},
    {"cost": COST, "mean_cost": 2.5, "seed": SEED},
    {"cost": scipy.sparse.csr_matrix(COST * (SEED < 0.3)), "alpha": 1, "deterrence": "power"},
    {"cost": np.where(SEED < 0.3, COST, np.inf), "alpha": 1, "deterrence": "gamma", "beta": 0.5},
    {"cost": COST, "alpha": 1, "seed": SEED - 0.05},
    {"cost": COST, "alpha": 1, "partial": 0.8},
    {"cost": COST, "alpha": 1, "unbalanced": 2},
    {"cost": COST, "alpha": 1, "method": "restart"},
    {"grid": (9, 9), "alpha": 0.5},
    *({**CLOUDS, "metric": metric} for metric in ("sqeuclidean", "euclidean", "cityblock", "haversine")),
])
def test_every_kind_of_plan_comes_back(problem):
    result = elpis.transport(origins=SENT, destinations=RECEIVED, **problem).require_optimal()
    loaded = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    np.testing.assert_allclose(loaded.trips_from(3), result.trips_from(3), rtol=1e-11)
    np.testing.assert_allclose(loaded.trips_by_cost([2, 4, 900]), result.trips_by_cost([2, 4, 900]), rtol=1e-11)
    np.testing.assert_allclose(loaded.plan, result.plan, rtol=1e-11)


@pytest.mark.parametrize("eye", [scipy.sparse.eye, np.eye])
def test_a_sparse_problem_stays_small(eye):
    stored = pickle.dumps(elpis.transport(seed=eye(1000), origins=2, destinations=2))
    assert len(stored) < 100_000
    np.testing.assert_allclose(pickle.loads(stored).trips_from(7), 2 * np.eye(1000)[7])


def plans(size):
    costs = RANDOM.random((2, size, size))
    return [elpis.transport(costs[0], 1 / size, 1 / size, alpha=5),
            elpis.transport_batch(costs, 1 / size, 1 / size, alpha=5)]


def pickled(result):
    return pickle.loads(pickle.dumps(result))


COPIES = [copy.copy, copy.deepcopy, pickled, lambda result: pickled(copy.deepcopy(pickled(result)))]


@pytest.mark.parametrize("size", [5, N])
@pytest.mark.parametrize("again", COPIES)
def test_edited_duals_leave_the_plan_alone(again, size):
    for result in plans(size):
        result.duals /= result.alpha
        result.alpha = 1
        twin = again(result)
        np.testing.assert_array_equal(twin.duals, result.duals)
        np.testing.assert_allclose(twin.plan.sum(axis=-1), 1 / size, rtol=1e-7)


@pytest.mark.parametrize("size", [5, N])
@pytest.mark.parametrize("again", COPIES)
def test_an_edited_plan_stays_edited(again, size):
    for result in plans(size):
        result.plan[...] *= 1000
        np.testing.assert_array_equal(again(result).plan, result.plan)


def test_a_deep_copy_has_its_own_plan():
    for result in plans(N):
        before = result.plan.copy()
        copy.deepcopy(result).plan[...] = 0
        np.testing.assert_array_equal(result.plan, before)


def test_a_plan_that_was_only_read_is_not_stored():
    result = elpis.transport(origins=SENT, destinations=RECEIVED, **CLOUDS)
    size = result.plan.nbytes
    assert len(pickle.dumps(result)) < size / 4
