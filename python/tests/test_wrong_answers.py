"""Inputs that once got a false status, no answer, or a misleading one. Each stands for a kind of fault."""
import math
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import elpis

CLASHES = [10.0 ** power for power in range(-16, -5)] + [3e-10, 7e-10, 1.5e-9, 3e-9]


def table(rows, value="total"):
    return pd.DataFrame(rows, columns=["variable", "level", value])


def counts(sample, weights, digits=17):
    return table([(v, level, round(weights[sample[v] == level].sum(), digits))
                  for v in sample for level in sorted(sample[v].unique())])


def three_variables(random, size):
    return pd.DataFrame({v: random.integers(0, levels, size).astype(str) for v, levels in zip("abc", (2, 5, 9))})


@pytest.mark.filterwarnings("ignore:some respondents")
@pytest.mark.parametrize("distance", ["entropy", "linear"])
def test_a_ratio_that_only_weights_of_zero_would_meet_is_infeasible(distance):
    sample = pd.DataFrame({"sex": list("fmfmfm"), "car": ["yes", "yes", "no", "no", None, None]})
    targets = table([("sex", "f", 50), ("sex", "m", 50), ("car", "yes", 50), ("car", "no", 40), ("car", "shared", 10)])
    found = elpis.calibrate(sample, targets, missing="ignore", distance=distance)
    assert (found.status, found.conflicts) == ("infeasible", ["car=shared"])
    nearest = elpis.calibrate(sample, targets, missing="ignore", distance=distance, nearest=True)
    assert nearest.weights is None and "nearest weights were not found" in nearest.reason
    earners = pd.DataFrame({"age": ["old", "old", "young", "young"], "income": [30, 40, 20, 60]})
    found = elpis.calibrate(earners, table([("age*income", "old*", 50)], "mean"), distance=distance)
    assert (found.status, found.conflicts) == ("infeasible", ["age*income=old*"])


@pytest.mark.parametrize("alpha", [3.3e8, 3.3e12])
def test_one_trip_on_a_grid_stays_one_trip(alpha):
    found = elpis.transport(grid=(30, 30), origins=np.eye(900)[31], destinations=np.eye(900)[777], alpha=alpha)
    assert found.require_optimal().plan.sum() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("total, weights", [(11, [-0.5, 0.5, 1.5, 2.5]), (13, [-1.1, 0.3, 1.7, 3.1])])
def test_a_least_ratio_of_minus_infinity_allows_negative_weights(total, weights):
    found = elpis.calibrate(
        pd.DataFrame({"x": range(4)}), table([("x", "", total)]), population=4, distance="linear", min_ratio=-math.inf)
    assert list(found.weights) == pytest.approx(weights)


def test_the_totals_of_another_sample_agree_with_each_other():
    sample = pd.DataFrame({"one": "a", "sex": np.random.default_rng(0).choice(["f", "m"], 50_000), "w": 1.0})
    other = sample.assign(w=np.where(sample.sex == "f", 1.1, 0.93))
    found = elpis.calibrate(sample, like=other, match="one,sex", weight="w", min_ratio=0.5, max_ratio=2)
    np.testing.assert_allclose(found.require_optimal().weights, other.w, rtol=1e-8)


def test_counts_that_clash_in_their_last_digit_are_met():
    sample = pd.DataFrame({"sex": list("ffmm"), "age": list("yoyo")})
    targets = table([("sex", "f", 11e6), ("sex", "m", 9e6), ("age", "y", 1e7), ("age", "o", 10000000.01)])
    np.testing.assert_allclose(elpis.calibrate(sample, targets).require_optimal().weights, [5.5e6, 5.5e6, 4.5e6, 4.5e6])
    thirds = table([("v", level, 333333.333333) for level in "abc"])
    for distance in ("entropy", "linear"):
        found = elpis.calibrate(pd.DataFrame({"v": list("abcabc")}), thirds, population=1e6, distance=distance)
        np.testing.assert_allclose(found.require_optimal().weights, 1e6 / 6)


@pytest.mark.parametrize("seed", range(20))
def test_counts_to_two_decimals_are_met_or_sent_to_rescale(seed):
    random = np.random.default_rng(seed)
    sample, weights = three_variables(random, 1000), random.lognormal(0, 0.3, 1000)
    found = elpis.calibrate(sample, counts(sample, 1e7 * weights / weights.sum(), 2))
    assert found.passes < 200 and (found.status == "optimal" or "rescale" in found.reason)


@pytest.mark.parametrize("b", [(0.9999666667, 0.00003333333333), (0.2222222222, 0.3333333333, 0.4444444444)])
def test_rounded_shares_are_met(b):
    np.testing.assert_allclose(elpis.solve(np.eye(len(b)), b).require_optimal().x, np.divide(b, sum(b)), rtol=2e-7)


def clashing(model, clash):
    random = np.random.default_rng(1)
    if model in ("entropy", "linear", "bounded"):
        sample, weights = three_variables(random, 300), random.lognormal(0, 0.3, 300)
        targets = counts(sample, weights)
        targets.loc[len(targets) - 1, "total"] += clash * weights.sum()
        rules = {"min_ratio": 0.5, "max_ratio": 2} if model == "bounded" else {"distance": model}
        return elpis.calibrate(sample, targets, **rules)
    if model in ("shares", "rare"):
        return elpis.solve(np.eye(2), [0.3 + clash, 0.7] if model == "shares" else [1 - 3e-5 + clash, 3e-5])
    if model == "constant":
        return elpis.solve([[1, 1, 1], [1, 2, 3]], [1 + clash, 2.2])
    blocks = np.kron(np.eye(2), np.ones((4, 4)))
    plan = blocks * random.random((8, 8))
    margins = {"origins": plan.sum(1), "destinations": plan.sum(0) + clash * plan.sum() * np.r_[1, np.zeros(6), -1]}
    if model == "signed":
        return elpis.transport(seed=blocks - 2 * np.diag(np.eye(8)[0]), **margins)
    cost = np.where(blocks > 0, random.random((8, 8)), math.inf)
    return elpis.transport(cost, alpha=3, partial=plan.sum() if model == "partial" else None, **margins)


@pytest.mark.parametrize(
    "model", ["entropy", "linear", "bounded", "shares", "rare", "constant", "transport", "partial", "signed"])
def test_no_size_of_clash_crawls_or_stalls(model):
    for clash in CLASHES:
        found = clashing(model, clash)
        allowed = ["optimal"] if clash <= 7e-10 else ["infeasible"] if clash >= 1e-8 else ["optimal", "infeasible"]
        assert found.status in allowed and found.passes < 3000, (clash, found)


def test_the_tolerance_that_a_clash_names_absorbs_it():
    assert "a tolerance of 0.000001 or more" in elpis.solve(np.eye(3), [0.3333333] * 3).reason
    assert elpis.solve(np.eye(3), [0.3333333] * 3, tol=1e-6).status == "optimal"


def test_a_soft_row_near_zero_does_not_hold_the_others_up():
    found = elpis.solve([[2e-50, 0], [4, 6]], [-0.03, 4.99], soft=0.01).require_optimal()
    assert (found.objective, found.x[0]) == pytest.approx((3.806903, 0.5049995), abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("kernel", ["blur", "laplace"])
def test_a_spectrum_is_recovered_from_noisy_channels(kernel, seed):
    random = np.random.default_rng(seed)
    if kernel == "blur":
        A = np.exp(-(np.linspace(-0.35, 1.35, 100)[:, None] - np.linspace(0, 1, 40)) ** 2 / 2 / 0.02 ** 2)
        noise, error = 0.01, 0.01
    else:
        A, noise, error = np.exp(-np.linspace(0, 20, 129)[:, None] * np.linspace(0, 1, 200)), 1e-6, 1e-7
    x = np.exp(-(np.linspace(0, 1, A.shape[1]) - 0.4) ** 2 / 0.02)
    x /= x.sum()
    b = A @ x + noise * random.normal(size=len(A))
    found = elpis.solve(A, b, soft=error).require_optimal()
    assert found.objective <= x @ np.log(x) + np.sum(((A @ x - b) / error) ** 2) / 2


def test_a_margin_that_underflows_counts_as_zero():
    cost = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    plan = elpis.transport(cost, [2, 3, 5], [3, 7, 5e-324], alpha=1).require_optimal().plan
    np.testing.assert_allclose(plan, elpis.transport(cost, [2, 3, 5], [3, 7, 0], alpha=1).plan)
    y, x = np.mgrid[:64, :64]
    blobs = [np.exp(-((x - a) ** 2 + (y - b) ** 2) / 2 / 1.3 ** 2) for a, b in ((10, 12), (50, 45))]
    found = elpis.transport(grid=(64, 64), origins=blobs[0], destinations=blobs[1], alpha=0.1).require_optimal()
    squares = (x - 10) ** 2 + (y - 12) ** 2
    implied = np.exp(found.duals[12 * 64 + 10] + found.duals[4096:] - 0.1 * squares.ravel())
    assert implied.sum() == pytest.approx(1)


def test_a_single_destination_takes_everything_at_once():
    found = elpis.transport(np.ones((2000, 1)), np.ones(2000), [2000], alpha=1).require_optimal()
    assert found.passes < 10 and np.allclose(found.plan, 1)


@pytest.mark.parametrize("no_route", [math.inf, 1e15, 1e20, 3.4e38])
def test_a_huge_cost_acts_as_no_route(no_route):
    found = elpis.transport([[2, 6, no_route], [5, 3, 4], [9, 7, 1]], [30, 50, 20], [40, 35, 25], mean_cost=3.4)
    assert found.require_optimal().alpha == pytest.approx(0.2883661, abs=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_sharp_partial_transport_and_barycentres_are_solved(seed):
    random = np.random.default_rng(seed)
    cost = ((random.normal(size=(100, 1, 20)) - random.normal(size=(93, 20))) ** 2).sum(2)
    found = elpis.transport(cost / cost.max(), 1 / 100, 1 / 93, alpha=1e4, partial=0.99).require_optimal()
    assert found.plan.sum() == pytest.approx(0.99) and found.passes < 5000
    histograms, bins = random.lognormal(size=(2, 200)), np.arange(200.0)
    given = {"histograms": histograms / histograms.sum(1)[:, None], "alpha": 10, "weights": [0.1, 0.9]}
    by_table = elpis.barycentre((bins[:, None] - bins) ** 2, **given).require_optimal()
    np.testing.assert_allclose(by_table.histogram, elpis.barycentre(grid=(1, 200), **given).histogram.ravel(), 1e-4)


def test_a_bad_warm_start_costs_two_passes_at_most():
    random = np.random.default_rng(0)
    cost = random.random((300, 300))
    cold = elpis.transport(cost, 1, 1, alpha=5)
    for start in (1e5 * random.normal(size=600), np.r_[np.zeros(599), math.inf]):
        assert elpis.transport(cost, 1, 1, alpha=5, warm_start=start).require_optimal().passes <= cold.passes + 2


def test_nearest_says_why_it_found_no_weights():
    sample = three_variables(np.random.default_rng(0), 300)
    targets = counts(sample, np.ones(300))
    targets.loc[0, "total"] *= 1.5
    found = elpis.calibrate(sample, targets, nearest=True, max_iterations=3)
    assert found.weights is None and "not found: the limit on iterations" in found.reason


@pytest.mark.parametrize("size", [3, 200])
def test_cells_that_the_margins_force_to_zero_are_counted(size):
    forced = size * (size - 1) // 2
    with pytest.warns(UserWarning, match=f"force {forced} positive cells to 0: the trips of origin {size - 1} can go"):
        elpis.transport(seed=np.triu(np.ones((size, size))), origins=1, destinations=1)
    # A cell in the corner closes a cycle through all the others.
    ring = np.triu(np.ones((size, size))) + np.eye(size, k=1 - size)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        elpis.transport(seed=ring, origins=1, destinations=1).require_optimal()
        elpis.transport(np.where(ring > 0, 1 - np.eye(size), math.inf), 1, 1, alpha=100).require_optimal()


def test_the_codes_of_a_categorical_are_matched_as_categories():
    sample = pd.DataFrame({"class": pd.Categorical([1, 2, 3, 3])})
    found = elpis.calibrate(sample, like=pd.DataFrame({"class": pd.Categorical([1, 1, 2, 3, 3, 3])}), match="class")
    assert list(found.weights) == pytest.approx([2, 1, 1.5, 1.5])


HOMES = pd.DataFrame({"home": [1, 1, 2, 2, 3], "sex": list("fmfmf"), "tenure": ["own", "own", "rent", "rent", "own"]})


def test_counts_of_households_are_not_sent_to_rescale():
    targets = table([("sex", "f", 60), ("sex", "m", 40), ("tenure", "own", 35), ("tenure", "rent", 25)])
    reason = elpis.calibrate(HOMES, targets, household="home").reason
    assert "named per" in reason and "rescale" not in reason
    with pytest.warns(UserWarning, match="every target counts persons"):
        elpis.calibrate(HOMES, targets.assign(per=["person", "person", "household", "household"]))
    wide = pd.DataFrame([["A", 60, 40, 35, 25]], columns=["area", "f", "m", "own (households)", "rent (households)"])
    found = elpis.calibrate(HOMES, wide, household="home", by="area")
    assert list(found.weights) == pytest.approx([15, 15, 25, 25, 20])


def command(folder, *words):
    program = [sys.executable, "-c", "import elpis._command as command; command.main()"]
    return subprocess.run([*program, *words], cwd=folder, capture_output=True, text=True).stdout


def test_the_worst_soft_miss_is_shown(tmp_path):
    targets = table([("sex", "f", 60), ("sex", "m", 40), ("tenure", "own", 263), ("tenure", "rent", 0)])
    targets = targets.assign(se=[None, None, 0.5, 0.5], area="A")
    found = elpis.calibrate(HOMES, targets, soft="se", by="area")
    assert (found.status, found.soft_miss.target) == ("optimal", "tenure=own")
    assert found.groups.soft_miss[0] == pytest.approx(163 / 263) and "62 %" in repr(found)
    assert elpis.solve([[1, 2]], [4], soft=0.01).soft_miss == pytest.approx((0, 200, 0.5))
    HOMES.to_csv(tmp_path / "s.csv", index=False)
    targets.to_csv(tmp_path / "t.csv", index=False)
    for more in ([], ["--by", "area"]):
        report = command(tmp_path, "calibrate", "--sample", "s.csv", "--targets", "t.csv", "--soft", "se", *more)
        assert "tenure=own, by 62 % of its target" in report


def test_empty_areas_are_not_the_worst(tmp_path):
    HOMES.to_csv(tmp_path / "s.csv", index=False)
    rows = [(f"empty{k}", 0, 0) for k in range(10)] + [("even", 30, 20), ("skewed", 5, 45)]
    pd.DataFrame(rows, columns=["area", "f", "m"]).to_csv(tmp_path / "t.csv", index=False)
    report = command(tmp_path, "calibrate", "--sample", "s.csv", "--targets", "t.csv", "--by", "area")
    assert report.split("design effect\n")[1].split()[0] == "skewed" and "NaN" not in report


def test_counts_without_a_total_are_told_that_it_is_one():
    assert "while the total is 1" in elpis.solve([[1, 0, 1], [0, 1, 0]], [40, 60]).reason


def test_all_separate_clashes_are_named_at_once():
    destinations = np.tile([1.0, 1.0, 1.0, 2.0], 25)
    seed = np.kron(np.eye(25), [[1, 0, 0, 0], [1, 1, 1, 1], [1, 1, 1, 1], [1, 1, 1, 1]])
    found = elpis.transport(seed=seed, origins=np.tile([2.0, 1.0, 1.0, 1.0], 25), destinations=destinations)
    assert found.status == "infeasible" and all(f"origin {4 * k} has 2 trips" in found.reason for k in range(25))
