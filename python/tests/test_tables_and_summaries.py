"""Free totals, tables, soft ranges and published summaries, against plain NumPy and R."""
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.special import xlogy

import elpis

RANDOM = np.random.default_rng(0)
A, PRIOR = (RANDOM.random((4, 30)) < 0.3) * 1.0, RANDOM.lognormal(2, 1, 30)
PEOPLE = pd.DataFrame({
    "age": RANDOM.integers(18, 80, 300), "educ": RANDOM.integers(8, 20, 300), "sex": RANDOM.choice(["f", "m"], 300),
    "d": RANDOM.uniform(2, 4, 300), "low": RANDOM.uniform(0.5, 0.9, 300), "high": RANDOM.uniform(1.15, 1.6, 300),
})


def newton(matrix, prior, lower, upper, error=0):
    """Returns the x that minimises sum(x ln(x/prior) - x) and the soft ranges' penalties, with an active set."""
    duals = np.zeros(len(matrix))
    for _ in range(300):
        x = prior * np.exp(duals @ matrix)
        level = matrix @ x + (error**2 - 1) * duals
        wanted = np.clip(level, lower, upper)
        held = (wanted != level) | (lower == upper)
        hessian = (matrix * x) @ matrix.T + error**2 * np.eye(len(matrix))
        duals[~held] /= 2
        duals[held] += np.linalg.lstsq(hessian[held][:, held], (wanted - level - duals)[held], None)[0] / 2
    return x


def in_r(script, folder, **tables):
    if not shutil.which("Rscript") or subprocess.call(["Rscript", "-e", "library(survey)"], stderr=subprocess.DEVNULL):
        pytest.skip("needs R's survey")
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    out = subprocess.check_output(["Rscript", "-e", f"options(digits=16); {script}"], cwd=folder, text=True)
    return np.array(out.split(), float)


@pytest.mark.parametrize("growth", [1e-3, 1.3, 50])
def test_a_free_total(growth):
    b = growth * A @ (PRIOR * RANDOM.uniform(0.5, 2, 30))
    found, x = elpis.solve(A, b, prior=PRIOR, total="free").require_optimal(), newton(A, PRIOR, b, b)
    np.testing.assert_allclose(found.x, x, rtol=1e-6)
    np.testing.assert_allclose(found.x, PRIOR * np.exp(found.duals @ A))
    assert found.objective == pytest.approx((xlogy(x, x / PRIOR) - x + PRIOR).sum())


@pytest.mark.parametrize("chi_square", [False, True])
def test_a_prior_that_meets_the_targets_comes_back(chi_square):
    found = elpis.solve(A, A @ PRIOR, prior=PRIOR, total="free", chi_square=chi_square).require_optimal()
    np.testing.assert_allclose(found.x, PRIOR, rtol=1e-14)


def test_counts_that_clash_are_proved_without_a_total():
    found = elpis.solve([[1, 1, 0, 0], [0, 0, 1, 0], [1, 1, 1, 0]], [3, 4, 9], total="free")
    assert (found.status, found.conflicts) == ("infeasible", [0, 1, 2])
    assert elpis.solve([[1, 1, 0], [1, 0, 0]], [3, 4], total="free").conflicts == [0, 1]


@pytest.mark.parametrize("seed", range(20))
def test_counts_that_clash_on_shares_of_routes_are_proved_too(seed):
    """Shares such as 0.1 + 0.2 and 0.3 do not cancel in binary, and no total limits what is left of them."""
    random = np.random.default_rng(seed)
    shares = np.round(random.random((6, 30)), 1) * (random.random((6, 30)) < 0.5)
    shares = np.vstack([shares, np.round(shares[0] + shares[1], 1)])
    counts = shares @ PRIOR * [1, 1, 1, 1, 1, 1, 1.05]
    found = elpis.solve(shares, counts, prior=PRIOR, total="free")
    assert (found.status, found.conflicts) == ("infeasible", [0, 1, 6])
    exact = np.vectorize(Fraction, otypes=[object])
    assert (exact(found.certificate) @ exact(shares)).max() <= 0 < exact(found.certificate) @ exact(counts)


def test_soft_ranges():
    sums = A @ PRIOR
    lower, upper = sums * [1.2, -np.inf, 0.2, -np.inf], sums * [1.5, 0.7, 4, 9]
    found = elpis.solve(A, lower=lower, upper=upper, prior=PRIOR, total="free", soft=5).require_optimal()
    x = newton(A, PRIOR, lower, upper, 5)
    np.testing.assert_allclose(found.x, x, rtol=1e-6)
    misses = (A @ x - np.clip(A @ x, lower, upper)) / 5
    assert found.objective == pytest.approx((xlogy(x, x / PRIOR) - x + PRIOR).sum() + misses @ misses / 2)
    assert found.soft_miss.errors == pytest.approx(abs(misses).max(), rel=1e-5) and not found.duals[2:].any()


def margins_of(table, *kept):
    return {axes: np.einsum(table, range(table.ndim), axes) for axes in kept}


def test_a_table_is_that_of_loglin(tmp_path):
    seed = RANDOM.lognormal(size=(4, 3, 5, 2)) * (RANDOM.random((4, 3, 5, 2)) < 0.9)
    truth = seed * RANDOM.lognormal(size=seed.shape)
    truth[1, 2] = 0
    found = elpis.fit(seed, margins_of(truth, (0, 1), (2, 1), (3, 0, 2))).require_optimal()
    cells = pd.DataFrame({"seed": seed.ravel("F"), "truth": truth.ravel("F")})
    fitted = in_r("""d <- read.csv("cells.csv"); shape <- c(4, 3, 5, 2)
        cat(loglin(array(d$truth, shape), list(1:2, 2:3, c(1, 3, 4)), array(d$seed, shape), TRUE, 1e-12, 9999,
                   print = FALSE)$fit)""", tmp_path, cells=cells).reshape(seed.shape, order="F")
    np.testing.assert_allclose(found.table, fitted, rtol=1e-6)
    assert found.objective == pytest.approx((xlogy(fitted, fitted / (seed + (seed == 0))) - fitted + seed).sum())


@pytest.mark.parametrize("shape", [
    (7,), (2, 2500), (2500, 2), (3, 41, 37), (9, 1, 5), (6, 5, 1), (3, 2, 4, 3, 2, 5), (2,) * 9, (2, 3, 1100),
], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_tables_of_awkward_shapes_are_those_of_plain_fitting(shape, seed):
    random = np.random.default_rng(seed)
    table = random.lognormal(size=shape)
    kept = {tuple(np.flatnonzero(random.random(len(shape)) < 0.6).tolist()) for _ in range(2 + 3 * seed)}
    margins = margins_of(table * random.lognormal(0, 0.3, shape), *kept)
    found = elpis.fit(table, margins).require_optimal().table
    for _ in range(300):
        for axes, sums in margins.items():
            others = tuple(axis for axis in range(len(shape)) if axis not in axes)
            table = table * np.expand_dims(sums / table.sum(others), others)
    np.testing.assert_allclose(found, table, rtol=1e-5)


def test_a_large_table_has_the_same_bits_on_any_threads():
    seed = RANDOM.lognormal(size=(50, 60, 70))
    margins = margins_of(seed * RANDOM.lognormal(size=seed.shape), (0, 1), (2,))
    one, three = (elpis.fit(seed, margins, threads=threads).table for threads in (1, 3))
    np.testing.assert_array_equal(one, three)
    np.testing.assert_allclose(one.sum(2), margins[0, 1], rtol=1e-7)


def test_negative_cells_keep_their_sign():
    seed = RANDOM.normal(1, 1, (3, 4, 2))
    margins = margins_of(seed * RANDOM.uniform(0.8, 1.3, seed.shape), (0, 1), (2,))
    matrix = np.array([margins_of(unit.reshape(seed.shape), (0, 1))[0, 1].ravel().tolist() + [
        *unit.reshape(seed.shape).sum((0, 1))] for unit in np.diag(np.sign(seed).ravel())]).T
    b = np.concatenate([one.ravel() for one in margins.values()])
    expected = np.sign(seed) * newton(matrix, abs(seed).ravel(), b, b).reshape(seed.shape)
    np.testing.assert_allclose(elpis.fit(seed, margins).table, expected, rtol=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_margins_that_disagree_are_named(sign):
    seed = np.ones((2, 3, 2))
    seed[0, 0, 0] = sign
    margins = margins_of(seed, (0, 1), (1, 2))
    margins[1, 2][2, 0] += 1
    found = elpis.fit(seed, margins)
    assert found.table is None
    assert "[0, 1] and [1, 2] disagree on their shared margin [1] at [2]: 4 and 5" in found.reason
    assert ((1, 2), (2, 0)) in found.conflicts


def test_margins_that_no_table_has_are_proved():
    same, other = np.eye(2), 1 - np.eye(2)
    for floor in 0, 0.1:
        margins = {(0, 1): same + floor, (1, 2): same + floor, (0, 2): other + floor}
        assert elpis.fit(np.ones((2, 2, 2)), margins).status == "infeasible"
    with pytest.raises(ValueError, match=r"the margin 1 has the shape \(3,\)"):
        elpis.fit(same, {1: [1, 2, 3]})


@pytest.mark.parametrize("distance, bounds", [
    ("logit", (0.6, 1.4)), ("logit", ("low", "high")), ("entropy", ("low", "high")),
])
def test_bounds_are_those_of_r(distance, bounds, tmp_path):
    targets = {"sex": {"f": 500, "m": 440}, "age": 47_500}
    found = elpis.calibrate(PEOPLE, targets, weight="d", distance=distance, min_ratio=bounds[0], max_ratio=bounds[1])
    expected = in_r(f"""suppressMessages(library(survey)); p <- read.csv("people.csv"); attach(p)
        cat(weights(calibrate(svydesign(~1, weights = ~d, data = p), ~0 + sex + age, c(500, 440, 47500),
            epsilon = 1e-12, bounds = list(lower = {bounds[0]}, upper = {bounds[1]}), maxit = 500,
            calfun = "{"raking" if distance == "entropy" else distance}")))""", tmp_path, people=PEOPLE)
    np.testing.assert_allclose(found.require_optimal().weights, expected, rtol=1e-6)


def table(*rows, columns="variable level total"):
    return pd.DataFrame(rows, columns=columns.split())


@pytest.mark.parametrize("levels", [
    ("<25", "25-49", "50+"), ("[18,25)", "[25, 50)", ">=50"), ("<=24", "(24,49]", "> 49"),
])
def test_bands_and_products(levels):
    targets = table(*zip(["age"] * 3, levels, (120, 370, 410)), ("age*educ", "", 590_000))
    matrix = np.array([PEOPLE.age < 25, PEOPLE.age.between(25, 49), PEOPLE.age >= 50, PEOPLE.age * PEOPLE.educ / 1e3])
    b = np.array([120, 370, 410, 590])
    found = elpis.calibrate(PEOPLE, targets, weight="d").require_optimal()
    np.testing.assert_allclose(found.weights, newton(matrix, PEOPLE.d.values, b, b), rtol=1e-6)


def test_each_target_has_its_own_bands():
    cells = [("age*sex", f"{band}*{sex}", 225) for band in ("<40", "40+") for sex in "fm"]
    weights = elpis.calibrate(PEOPLE, table(*cells, ("age", "<60", 650), ("age", "60+", 250))).weights
    assert weights[PEOPLE.age < 60].sum() == pytest.approx(650)
    assert weights[(PEOPLE.age < 40) & (PEOPLE.sex == "m")].sum() == pytest.approx(225)


@pytest.mark.parametrize("levels, words", [
    (("<25", "25-50", "50+"), "the bands 25-50 and 50. of age overlap"),
    (("<25", "25-49", ">60"), "age is .*none of its"),
])
def test_bad_bands_are_refused_by_name(levels, words):
    with pytest.raises(ValueError, match=words):
        elpis.calibrate(PEOPLE, table(*zip(["age"] * 3, levels, (1, 2, 3))))


def test_a_deviation_and_a_median():
    targets = table(("age", "", 47, 16, 45), ("sex*educ", "f*", 13, 3, None), columns="variable level mean sd median")
    weights = elpis.calibrate(PEOPLE, targets, statistics="sd,median").require_optimal().weights
    women = weights * (PEOPLE.sex == "f")
    assert np.average((PEOPLE.age - 47) ** 2, weights=weights) == pytest.approx(256)
    assert np.average(PEOPLE.age > 45, weights=weights) == pytest.approx(0.5)
    assert np.average((PEOPLE.educ - 13) ** 2, weights=women) == pytest.approx(9)
    with pytest.warns(UserWarning, match="statistics"):
        assert len(elpis.calibrate(PEOPLE, targets).targets) == 3


def test_matching_a_product():
    other = PEOPLE[PEOPLE.age < 70]
    weights = elpis.calibrate(PEOPLE, like=other, match="age*educ,age*age").require_optimal().weights
    assert weights @ (PEOPLE.age * PEOPLE.educ) == pytest.approx(other.age @ other.educ)
    assert weights @ PEOPLE.age**2 == pytest.approx(other.age @ other.age)


def test_a_soft_limit_in_a_calibration():
    targets = table(("sex", "f", 450, 450, 0), ("sex", "m", 450, 450, 0), ("age", "", None, 40_000, 2000),
                    columns="variable level min max se")
    found = elpis.calibrate(PEOPLE, targets, weight="d", soft="se").require_optimal()
    over = found.weights @ PEOPLE.age - 40_000
    assert over > 0 and found.duals[2] == pytest.approx(-over / 2000**2 * PEOPLE.d.mean())


@pytest.mark.parametrize("shape", [(7,), (5, 1), (3, 4, 2, 3, 5), (2, 3, 2, 2, 3, 11)])
def test_a_table_of_any_shape_is_that_of_plain_proportional_fitting(shape):
    x = RANDOM.lognormal(0, 1, shape)
    truth, ways = x * RANDOM.lognormal(0, 0.3, shape), range(len(shape))
    found = elpis.fit(x, {tuple(k for k in ways if k != way): truth.sum(way) for way in ways}).require_optimal()
    for _ in range(3000):
        for way in ways:
            x = x * (truth.sum(way, keepdims=True) / x.sum(way, keepdims=True))
    np.testing.assert_allclose(found.table, x, rtol=1e-5)
