"""Problems whose scale, constants or empty zones once gave a false status, a wrong answer or none."""
import pickle
import warnings
from pathlib import Path

import numpy as np
import ot
import pytest

import elpis
import elpis.pot

pytestmark = pytest.mark.filterwarnings("ignore")


def close(found, right, tolerance=1e-6):
    assert found is not None and np.allclose(found, right, 0, tolerance), (found, right)


def optimal(result):
    assert result.status == "optimal", result.reason
    return result


def minibatch(size, seed):
    """Squared distances from a normal cloud to four far clusters."""
    random = np.random.default_rng(seed)
    cloud = random.normal(size=(size, 2))
    return ot.dist(cloud, random.normal(size=(size, 2)) * 0.5 + 5 * np.sign(random.normal(size=(size, 2))))


def test_prior_far_above_the_answer():
    close(optimal(elpis.solve([[1, 1]], [1], prior=[1e60, 1], total="free")).x, [1, 0])
    close(optimal(elpis.solve([[1, 1]], [1e-50], total="free")).x * 1e50, [0.5, 0.5])
    close(optimal(elpis.solve([[1, 1]], [1], log_prior=[710, 710], total="free")).x, [0.5, 0.5])


def test_clash_under_a_large_prior():
    assert elpis.solve([[1, 1], [1, 1]], [1, 2], prior=[1e60, 1], total="free").status == "infeasible"


def test_signed_table_with_large_cells():
    close(optimal(elpis.fit(np.array([[1e60, -1], [1, 1e60]]), {0: [1, 1], 1: [1, 1]})).table, np.eye(2))


def test_matching_market():
    """Two men and one woman. The columns are twice the couples, the single men and the single women."""
    close(optimal(elpis.solve([[0.5, 1, 0], [0.5, 0, 1]], [2, 1], log_prior=[200, 0, 0], total="free")).x, [2, 1, 0])


def test_masked_origin():
    cost, right = np.array([[0, 1], [3.4e38, 3.4e38]]), [[0.200919, 0.299081], [0.099081, 0.400919]]
    close(optimal(elpis.transport(cost, [0.5, 0.5], [0.3, 0.7], alpha=1)).plan, right)
    close(elpis.pot.sinkhorn([0.5, 0.5], [0.3, 0.7], cost, 1), right)


def test_soft_row_with_an_offset():
    result = elpis.solve([np.arange(1, 7) + 1.7e9], [1.7e9 + 4.5], soft=[1e-3], tol=1e-4)
    close(optimal(result).objective, -1.61358, 0.04)


def test_partial_plan_at_a_limit_keeps_its_mass():
    a, cost = ot.unif(8), minibatch(8, 0)
    partial = elpis.pot.partial.entropic_partial_wasserstein
    close(partial(a, a, cost / cost.max(), 0.01, m=0.9, numItermax=3).sum(), 0.9)
    close(partial(ot.unif(64), ot.unif(64), minibatch(64, 0), 0.001, m=0.8).sum(), 0.8)


def test_divergence_at_a_loose_tolerance():
    """A translation by t has exactly |t|². Dual values are right to second order, and primal ones only to first."""
    X = np.random.default_rng(0).normal(size=(500, 2))
    close(elpis.divergence(X, X + 0.01, alpha=1, tol=1e-3).value, 2e-4, 2e-5)


def test_divergence_with_a_massless_first_point():
    X, Y = np.random.default_rng(0).random((2, 3000, 2))
    right = elpis.divergence(X, Y, alpha=10).to_gradient
    padded = elpis.divergence(np.r_[[[1e6, 1e6]], X], Y, np.r_[0, np.ones(3000)], alpha=10)
    close(padded.to_gradient, right, 1e-4 * abs(right).max())


def test_twelve_raw_moments():
    """Each row is met to the tolerance, but x is 3 % off and the gap is −2.6e-4."""
    grid = np.linspace(0, 1, 1001)
    density = np.exp(-(grid - 0.3) ** 2 / 0.005) + 0.6 * np.exp(-(grid - 0.7) ** 2 / 0.01)
    density /= density.sum()
    stable, raw = np.polynomial.chebyshev.chebvander(2 * grid - 1, 12).T[1:], grid ** np.arange(1, 13)[:, None]
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        result = elpis.solve(raw, raw @ density)
    assert told or abs(optimal(result).x - elpis.solve(stable, stable @ density, tol=1e-13).x).sum() < 1e-3


def test_one_zone_has_all_the_trips():
    close(optimal(elpis.transport([[100, 101], [101, 100]], [1, 0], [1, 0], alpha=80.3)).plan, [[1, 0], [0, 0]])


def test_one_origin_far_from_65_points():
    far = np.random.default_rng(0).random((65, 2)) + 30
    close(optimal(elpis.transport(from_points=np.zeros((1, 2)), to_points=far, alpha=2)).plan, 1 / 65)


def test_far_clouds_with_one_heavy_point_each():
    given = dict(np.load(Path(__file__).with_name("far_clouds.npz")))
    assert optimal(elpis.transport(alpha=float(given.pop("alpha")), tol=1e-3, **given)).passes < 100


def test_answer_far_above_the_prior():
    optimal(elpis.solve([[1, 2, 3]], [1e9], total="free"))
    seed = np.array([[0.2, -0.1, 0.1], [0.1, 0.2, 0.1], [0.1, 0.1, 0.2]])
    table = 1e9 * seed * np.random.default_rng(0).uniform(0.8, 1.2, (3, 3))
    optimal(elpis.fit(seed, {0: table.sum(1), 1: table.sum(0)}))


def test_masked_destination():
    cost = np.random.default_rng(3).random((5, 5)) * [1, 1, 1, 1, 0]
    close(optimal(elpis.transport(cost + [0, 0, 0, 0, 1e9], 0.2, 0.2, alpha=10)).plan, ot.sinkhorn([], [], cost, 0.1))


def test_partial_plan_of_all_the_mass():
    cost = minibatch(16, 19)
    close(optimal(elpis.transport(cost, 1, 1, alpha=50, partial=16)).plan, elpis.transport(cost, 1, 1, alpha=50).plan)


def test_seed_that_spans_the_doubles():
    seed = 10.0 ** -np.array([[230, 20, 0], [180, 110, 0], [290, 220, 100]])
    close(optimal(elpis.fit(seed, {0: [1, 2, 3], 1: [3, 2, 1]})).table, [[0, 1, 0], [1.5, 0.5, 0], [1.5, 0.5, 1]])


def test_grand_total_at_a_loose_tolerance():
    close(optimal(elpis.fit(np.ones(2), {0: [1, 3], (): 4 + 1e-11}, tol=1e-6)).table, [1, 3], 1e-4)


def test_sharp_partial_plan():
    whole, *parts = (elpis.transport(minibatch(128, 0), 1, 1, alpha=200, partial=mass) for mass in (None, 128, 100))
    assert all(optimal(part).passes < 5 * whole.passes for part in parts), [one.passes for one in (whole, *parts)]


def test_padding_with_infinite_costs():
    cost = -np.ones((21, 13))
    cost[:16, :8] = -(np.random.default_rng(141).normal(size=(16, 8)) * 30).round()
    cost[17:], cost[:, 9:] = np.inf, np.inf
    a, b = (np.float32(np.r_[np.ones(n), 24 - n, np.zeros(4)] / 24) for n in (16, 8))
    padded, cropped = elpis.transport(cost, a, b, alpha=1), elpis.transport(cost[:17, :9], a[:17], b[:9], alpha=1)
    assert padded.passes < 2 * cropped.passes, (padded.passes, cropped.passes)


def test_empty_member_of_a_batch():
    margins = [[1, 1], [0, 0], [2, 2]]
    close(elpis.transport_batch(np.zeros((2, 2)), margins, margins, alpha=1).plan[2], 1)


def test_signed_seed_with_margins_of_zero():
    result = elpis.transport(None, [0, 0], [0, 0], seed=[[2, -1], [-1, 3]])
    close(optimal(result).plan, 6 ** 0.25 * np.array([[1, -1], [-1, 1]]))


def test_table_with_float32_margins():
    optimal(elpis.fit(np.ones((3, 3)), {0: np.float32([0.1, 0.2, 0.7]), 1: np.float32([0.3, 0.3, 0.4])}))


def test_half_precision_in_place_of_pot():
    half = np.float16([0.5, 0.5])
    close(elpis.pot.sinkhorn(half, half, np.float16([[-1, 0], [0, -1]]), 0.05), np.eye(2) / 2)


def test_huge_finite_cost():
    close(optimal(elpis.transport([[0, 1e300], [1, 0]], [1, 1], [1.5, 0.5], alpha=20)).plan, [[1, 0], [0.5, 0.5]])


def test_a_masked_plan_survives_a_pickle():
    cost = np.random.default_rng(0).random((80, 80))
    cost[3] = 3.4e38
    result = optimal(elpis.transport(cost, 1, 1, alpha=5))
    close(pickle.loads(pickle.dumps(result)).trips_from(3), result.plan[3], 1e-12)
    batch = elpis.transport_batch(cost, np.ones((2, 80)), 1, alpha=5).require_optimal()
    close(pickle.loads(pickle.dumps(batch)).plan[1], result.plan)


def test_a_plan_that_must_use_huge_costs():
    """The first two origins fill the first destination only by half, and any other pays 1e15 more for it."""
    cost = np.random.default_rng(0).integers(0, 64, (5, 4)) / 8
    dear = cost + 1e15 * np.outer([0, 0, 1, 1, 1], [1, 0, 0, 0])
    cost[:2, 1:] = np.inf
    margins = np.ones(5), [3, 1, 0.5, 0.5]
    close(optimal(elpis.transport(dear, *margins, alpha=1)).plan, elpis.transport(cost, *margins, alpha=1).plan)


def test_margins_of_zero_give_no_trips_in_every_function():
    close(optimal(elpis.transport(np.ones((2, 3)), 0, 0, alpha=1)).plan, 0, 0)
    close(optimal(elpis.fit(np.ones((2, 3)), {0: [0, 0], 1: [0, 0, 0]})).table, 0, 0)
    close(optimal(elpis.solve([[1, 1]], [0], total="free")).x, 0, 0)


def test_the_constants_come_back_in_the_objective_and_the_duals():
    cost, u, v = np.random.default_rng(0).integers(0, 64, (4, 4)) / 8, np.array([0, 1e6, 0, 2e6]), [0, 0, -3e6, 0]
    plain, moved = (optimal(elpis.transport(c, 1, 1, alpha=2)) for c in (cost, cost + u[:, None] + v))
    close([moved.objective, moved.mean_cost], [plain.objective, plain.mean_cost])
    close(np.exp(moved.duals[:4, None] + moved.duals[4:] - 2 * (cost + u[:, None] + v)), plain.plan)
    assert elpis.transport(cost + u[:, None] + v, 1, 1, alpha=2, warm_start=moved.duals).passes < plain.passes / 2
