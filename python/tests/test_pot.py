"""The functions with POT's signatures give what POT gives."""
import numpy as np
import ot
import pytest

import elpis

TIGHT = {"numItermax": 100_000, "stopThr": 1e-13}


@pytest.fixture(params=[(7, 5, 0), (40, 61, 1), (300, 280, 2)])
def problem(request):
    n, m, seed = request.param
    random = np.random.default_rng(seed)
    cost = ot.dist(random.random((n, 2)), random.random((m, 2)))
    return random.dirichlet(np.ones(n)), random.dirichlet(np.ones(m)), cost


def close(ours, theirs):
    assert np.shape(ours) == np.shape(theirs)
    np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-12)


def test_sinkhorn_and_its_log(problem):
    a, b, M = problem
    plan, log = elpis.sinkhorn(a, b, M, 0.02, log=True)
    close(plan, ot.sinkhorn(a, b, M, 0.02, **TIGHT))
    close(log["u"][:, None] * np.exp(-M / 0.02) * log["v"], plan)
    close(elpis.sinkhorn2(a, b, M, 0.02), ot.sinkhorn2(a, b, M, 0.02, **TIGHT))
    close(elpis.sinkhorn([], [], M, 0.1), ot.sinkhorn([], [], M, 0.1, **TIGHT))
    several = np.column_stack([b, b[::-1]])
    close(elpis.sinkhorn(a, several, M, 0.1), ot.sinkhorn(a, several, M, 0.1, **TIGHT))
    assert elpis.sinkhorn(a, b, M, 0.02, warmstart=(log["log_u"], log["log_v"]), log=True)[1]["niter"] <= 1


def test_single_precision_stays_so(problem):
    a, b, M = (one.astype(np.float32) for one in problem)
    plan = elpis.sinkhorn(a, b, M, 0.05)
    assert plan.dtype == np.float32
    np.testing.assert_allclose(plan, ot.sinkhorn(*problem, 0.05, **TIGHT), rtol=1e-4)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("reg_m", [0.05, 3])
def test_unbalanced(problem, reg_m):
    a, b, M = problem
    theirs = ot.sinkhorn_unbalanced(a, 2 * b, M, 0.05, reg_m, **TIGHT)
    close(elpis.sinkhorn_unbalanced(a, 2 * b, M, 0.05, reg_m), theirs)
    close(elpis.sinkhorn_unbalanced2(a, b, M, 0.05, reg_m), ot.sinkhorn_unbalanced2(a, b, M, 0.05, reg_m, **TIGHT))
    folded = M - 0.05 * np.log(np.outer(a, b))
    against_product = elpis.sinkhorn_unbalanced(a, b, folded, 0.05, reg_m, reg_type="entropy")
    close(elpis.sinkhorn_unbalanced(a, b, M, 0.05, reg_m, reg_type="kl"), against_product)
    several = np.column_stack([b, 3 * b[::-1]])
    theirs = ot.sinkhorn_unbalanced(a, several, M, 0.05, reg_m, **TIGHT)
    close(elpis.sinkhorn_unbalanced(a, several, M, 0.05, reg_m), theirs)


def test_partial(problem):
    a, b, M = problem
    theirs = ot.partial.entropic_partial_wasserstein(a, b, M, 0.1, 0.6, numItermax=3000, stopThr=1e-16)
    close(elpis.partial.entropic_partial_wasserstein(a, b, M, 0.1, 0.6), theirs)
    with pytest.raises(ValueError, match="less than the mass"):
        elpis.partial.entropic_partial_wasserstein(a, b, M, 0.1, 1.5)


def test_barycentres():
    random = np.random.default_rng(3)
    images = random.dirichlet(np.ones(144), 3)
    pixels = np.indices((12, 12)).reshape(2, -1).T / 11
    weights = np.array([0.2, 0.5, 0.3])
    theirs = ot.barycenter(images.T, ot.dist(pixels), 0.01, weights, method="sinkhorn_log", **TIGHT)
    close(elpis.barycenter(images.T, ot.dist(pixels), 0.01, weights), theirs)
    stack = images.reshape(3, 12, 12)
    convolved = ot.bregman.convolutional_barycenter2d(stack, 0.01, weights, **TIGHT)
    close(elpis.bregman.convolutional_barycenter2d(stack, 0.01, weights), convolved)


def test_what_cannot_be_honoured_raises(problem):
    a, b, M = problem
    with pytest.raises(TypeError, match="tau"):
        elpis.sinkhorn(a, b, M, 0.1, tau=1e3)
    with pytest.raises(ValueError, match="reg_m"):
        elpis.sinkhorn_unbalanced(a, b, M, 0.1, (1, 2))
    with pytest.raises(ValueError, match="sums to"):
        elpis.sinkhorn(a, 2 * b, M, 0.1)
    with pytest.raises(elpis.NotOptimalError, match="iteration_limit"):
        elpis.sinkhorn(a, b, M, 0.01, numItermax=1)


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_only_the_costs_between_bins_with_mass_are_read(kind):
    random = np.random.default_rng(0)
    rows, columns = np.sort(random.choice(90, 7, replace=False)), np.sort(random.choice(120, 5, replace=False))
    a, b, cost = np.zeros(90), np.zeros(120), np.full((90, 120), np.nan, kind)
    a[rows], b[columns] = random.dirichlet(np.ones(7)), random.dirichlet(np.ones(5))
    small = random.random((7, 5)).astype(kind)
    cost[np.ix_(rows, columns)] = small
    expected = np.zeros(cost.shape)
    expected[np.ix_(rows, columns)] = ot.sinkhorn(a[rows], b[columns], small.astype(float), 0.1, **TIGHT)
    plan, log = elpis.sinkhorn(a, b, cost, 0.1, log=True)
    np.testing.assert_allclose(plan, expected, rtol=1e-5, atol=0)
    np.testing.assert_allclose(np.outer(log["u"], log["v"]) * np.exp(-np.nan_to_num(cost) / 0.1), expected, rtol=1e-5)
    again, warm = elpis.sinkhorn(a, b, cost, 0.1, log=True, warmstart=(log["log_u"], log["log_v"]))
    np.testing.assert_allclose(again, expected, rtol=1e-5, atol=0)
    assert warm["niter"] < log["niter"]
    cost[:] = 1
    cost[rows[2], columns[3]] = np.nan
    with pytest.raises(ValueError, match=f"origin {rows[2]} to destination {columns[3]}"):
        elpis.sinkhorn2(a, b, cost, 0.1)
