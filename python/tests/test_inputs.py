"""Arrays of every kind go in, labels come back, and bad input gets a plain error."""
import math
import pickle
import importlib.util
import re
import traceback
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import elpis

DIE = [0.0543532, 0.0787715, 0.1141600, 0.1654468, 0.2397744, 0.3474941]
FACES = np.arange(1, 7)
TWO_ROWS = np.array([FACES, FACES ** 2])


def read_only(array):
    array = array.astype(float)
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("form", [
    np.ndarray.tolist, np.asfortranarray, read_only, pd.DataFrame, elpis.Matrix,
    lambda a: a.astype(np.float16), lambda a: a.astype(">f8"), lambda a: a.astype(np.uint8), lambda a: a.astype(object),
    lambda a: np.repeat(a, 2, axis=1)[:, ::2], lambda a: pd.DataFrame(a).astype("Int64"),
    scipy.sparse.csr_matrix, scipy.sparse.csc_array, scipy.sparse.coo_matrix, scipy.sparse.lil_matrix,
])
def test_every_form_of_matrix(form):
    result = elpis.solve(form(TWO_ROWS), lower=[4.5, 0], upper=[4.5, np.inf])
    np.testing.assert_allclose(result.x, DIE, atol=1e-7)
    assert "optimal" in repr(result)


def test_matrices_that_cross_in_several_blocks():
    random = np.random.default_rng(0)
    dense = np.asfortranarray(random.random((40, 60_000), dtype=np.float32))
    b = dense @ random.dirichlet(np.ones(60_000))
    for A in dense, scipy.sparse.csr_matrix(dense):
        np.testing.assert_allclose(dense @ elpis.solve(A, b).x, b, rtol=1e-8)


def test_labels_line_inputs_up_and_come_back():
    A = pd.DataFrame(TWO_ROWS, ["mean", "square"], list("abcdef"))
    result = elpis.solve(A, pd.Series({"square": 22.0, "mean": 4.5}), prior=pd.Series(FACES, list("fedcba")))
    assert result.x @ A.loc["mean"] == pytest.approx(4.5)
    np.testing.assert_allclose(result.x, elpis.solve(TWO_ROWS, [4.5, 22], prior=FACES[::-1]).x)
    assert list(result.duals.index) == ["mean", "square"]
    assert elpis.solve(A, [7, 22]).conflicts == ["mean"]
    with pytest.raises(ValueError, match="cube"):
        elpis.solve(A, pd.Series({"cube": 22.0, "mean": 4.5}))


def test_bounds_chi_square_and_soft_targets():
    np.testing.assert_allclose(elpis.solve(FACES, 4, chi_square=True, prior=1 / 6).x, 1 / 6 + (FACES - 3.5) / 35)
    assert elpis.solve(FACES, 4.5, max_x=0.3).x[-1] == pytest.approx(0.3)
    soft = elpis.solve(FACES, 4.5, soft=0.5)
    assert 4.5 - soft.x @ FACES == pytest.approx(0.25 * soft.duals[0])


def test_points_grids_and_sparse_costs_agree_with_tables():
    random = np.random.default_rng(1)
    cells = np.indices((3, 4)).reshape(2, -1).T
    cost = ((cells[:, None] - cells) ** 2).sum(axis=2)
    a, b = random.dirichlet(np.ones(12), 2)
    table = elpis.transport(cost, a, b, alpha=2)
    np.testing.assert_allclose(np.exp(np.add.outer(*np.split(table.duals, 2)) - 2 * cost), table.plan)
    for other in (
        elpis.transport(None, a.reshape(3, 4), b, grid=(3, 4), alpha=2),
        elpis.transport(origins=a, destinations=b, from_points=cells, to_points=cells, mean_cost=table.mean_cost),
        elpis.transport(scipy.sparse.csr_matrix(cost + 1), a, b, alpha=2),
        elpis.transport(origins=a, destinations=b, seed=scipy.sparse.coo_matrix(np.exp(-2 * cost))),
    ):
        np.testing.assert_allclose(pickle.loads(pickle.dumps(other)).plan, table.plan, rtol=1e-6)


def test_calibration_keeps_the_index_and_names_its_remedies():
    sample = pd.DataFrame({"sex": pd.Categorical(list("ffmm")), "urban": [True, False, True, None]}, list("wxyz"))
    result = elpis.calibrate(sample, {"sex": {"f": 6, "m": 2}}, weight=[1, 2, 1, 1])
    assert result.weights.to_dict() == pytest.approx({"w": 2, "x": 4, "y": 1, "z": 1})
    clashing = {"sex": {"f": 6, "m": 2}, "urban": {True: 5, False: 5}}
    with pytest.raises(ValueError, match="position 3.*missing='ignore'"):
        elpis.calibrate(sample, clashing)
    failed = elpis.calibrate(sample[:3], clashing)
    assert (failed.status, failed.weights) == ("infeasible", None) and "rescale" in failed.reason
    with pytest.warns(UserWarning, match="rescaled"):
        assert elpis.calibrate(sample[:3], clashing, rescale=True).weights.sum() == pytest.approx(8)


@pytest.mark.parametrize("error, words, call", [
    (ValueError, "b has 2 entries", lambda: elpis.solve([FACES], [1, 2])),
    (ValueError, "prior", lambda: elpis.solve([FACES], 4, prior=-FACES)),
    (ValueError, "method must be one of", lambda: elpis.solve([FACES], 4, method="fast")),
    (ValueError, "tolerance", lambda: elpis.solve([FACES], 4, tol=-1)),
    (TypeError, "real numbers", lambda: elpis.solve([FACES * 1j], 4)),
    (TypeError, "real numbers", lambda: elpis.solve([["a"]], 4)),
    (TypeError, "tolerance", lambda: elpis.solve([FACES], 4, tolerance=1)),
    (ValueError, "alpha or mean_cost", lambda: elpis.transport([[1]], [1], [1])),
    (ValueError, "NaN", lambda: elpis.transport([[np.nan]], [1], [1], alpha=1)),
    (ValueError, "rescale='origins'", lambda: elpis.transport([[1]], [1], [2], alpha=1)),
    (ValueError, "no column 'age'", lambda: elpis.calibrate({"sex": ["f"]}, {"age": {"old": 1}})),
])
def test_bad_input_is_plain(error, words, call):
    with pytest.raises(error, match=words) as caught:
        call()
    assert "java" not in "".join(traceback.format_exception(error, caught.value, None)).lower()


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/derivatives.md"])
def test_the_examples_in_the_docs_run(page):
    blocks = re.findall(r"^```python\n(.*?)^```", (Path(__file__).parents[2] / page).read_text(), re.M | re.S)
    assert blocks
    without_torch = [block for block in blocks if "torch" not in block]
    exec("\n".join(blocks if importlib.util.find_spec("torch") else without_torch), {})


def test_floats_and_dates_match_targets_as_people_write_them():
    sample = pd.DataFrame({"dose": np.float32([0.1, 0.7]), "day": pd.to_datetime(["2024-03-01", "2024-03-02"])})
    days = {"2024-03-01": 3, "2024-03-02": 5}
    for targets in {"dose": {0.1: 3, 0.7: 5}}, {"day": days}, {"day": pd.Series([3, 5], sample["day"])}:
        np.testing.assert_allclose(elpis.calibrate(sample, targets).weights, [3, 5])


def test_a_polars_frame_is_a_sample():
    sample = pytest.importorskip("polars").DataFrame({"sex": ["f", "m", "f"]})
    np.testing.assert_allclose(elpis.calibrate(sample, {"sex": {"f": 4, "m": 3}}).weights, [2, 3, 2])


def test_like_matches_each_category_of_numbered_codes():
    sample, other = (pd.DataFrame({"grade": pd.Categorical(codes)}) for codes in ([1, 2, 3], [1, 2, 2, 2, 3]))
    np.testing.assert_allclose(elpis.calibrate(sample, like=other, match="grade").weights, [1, 3, 1])


def test_a_sparse_cost_forbids_the_pairs_that_it_lacks_under_pots_names_too():
    cost = scipy.sparse.csr_matrix([[1, 2, 0], [0, 1, 2], [2, 0, 1]])
    assert elpis.sinkhorn2([], [], cost, 0.1) == pytest.approx(1 + 1 / (1 + np.exp(10)))


def test_a_row_may_be_longer_than_a_buffer(monkeypatch):
    monkeypatch.setattr(elpis._arrays, "BUFFER_CELLS", 4)
    assert elpis.solve([[1.0, 2, 3, 4, 5, 6]], [4.5]).x[5] == pytest.approx(0.347494, abs=1e-6)
    plan = elpis.transport(np.zeros((2, 9)), [9, 18], 3, alpha=1).plan
    np.testing.assert_allclose(plan, [[1] * 9, [2] * 9])


def test_a_cost_that_needs_several_buffers_is_read_in_place():
    side = math.isqrt(elpis._arrays.BUFFER_CELLS) + 8
    cost, even = np.zeros((side, side), np.float32), np.full(side, 1 / side)
    elpis.info()
    tracemalloc.start()
    value = elpis.sinkhorn2(even, even, cost, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert value == 0 and peak < cost.nbytes / 2


@pytest.mark.parametrize("levels", [[5.5, 10000000.5], [2.5e-5, 1e22]])
def test_floats_are_levels_and_groups(levels):
    targets = pd.DataFrame({"variable": "g", "level": levels, "total": [4, 6]})
    np.testing.assert_allclose(elpis.calibrate(pd.DataFrame({"g": levels}), targets).weights, [4, 6])
    areas = pd.DataFrame({"g": levels, "population": [4, 6]})
    grouped = elpis.calibrate(pd.DataFrame({"g": levels}), areas, by="g")
    np.testing.assert_allclose(grouped.weights, [4, 6])
    assert [*map(str, levels)] == grouped.groups["group"].tolist()


@pytest.mark.parametrize("index", [["ward"], ["row"], ["row", "ward"]])
def test_targets_may_have_a_named_index(index):
    targets = pd.DataFrame({"row": [0, 1], "ward": list("ns"), "m": [4, 5], "f": [6, 5]})
    sample = pd.DataFrame({"sex": list("mffm"), "ward": list("nnss")})
    given = targets.drop(columns=[] if "row" in index else "row").set_index(index)
    np.testing.assert_allclose(elpis.calibrate(sample, given, by="ward").weights, [4, 6, 5, 5])
