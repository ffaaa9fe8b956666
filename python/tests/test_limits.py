"""Memory, time limits and options that are of no use."""
import numpy as np
import pandas as pd
import pytest

import elpis

COST = np.random.default_rng(0).random((512, 512))


@pytest.mark.parametrize("memory", [1 << 19, 524288.0, "512k", "0.5 MB", "512KiB"])
def test_a_small_budget_is_named(memory):
    with pytest.warns(UserWarning, match="kernel matrix, which wanted 1.0 MiB of memory from a budget of 512.0 KiB"):
        tight = elpis.transport(COST, 1, 1, alpha=10, memory=memory)
    assert np.allclose(tight.plan, elpis.transport(COST, 1, 1, alpha=10).plan, rtol=1e-6, atol=0)


@pytest.mark.parametrize("memory", [0, -5, "lots", float("nan")])
def test_a_budget_must_be_a_size(memory):
    with pytest.raises(ValueError, match="memory must be"):
        elpis.solve([[1, 2]], [1.5], memory=memory)


def test_an_unused_tolerance_warns():
    with pytest.warns(UserWarning, match="theorem2 ignores the tolerance"):
        elpis.solve([[1, 2, 3]], [2.5], method="theorem2", tol=1e-9)
    with pytest.warns(UserWarning, match="fgm ignores the tolerance"):
        elpis.transport(COST[:3, :3], 1, 1, alpha=1, method="fgm", tol=1e-9)


def test_a_batch_without_time_starts_no_member():
    plans = elpis.transport_batch(COST, 1, np.ones((1000, 512)), alpha=10, time_limit=0)
    dice = elpis.solve_batch([[1, 2, 3]], [[2.5], [2.2]], time_limit=0)
    for batch in plans, dice:
        assert set(batch.status) == {"time_limit"} and not batch.passes.any() and len(batch.reasons) == len(batch)
    assert np.isnan(dice.x).all()
    sample = pd.DataFrame({"sex": list("fmfm"), "ward": list("aabb")})
    targets = pd.DataFrame({"ward": ["a", "b"], "sex=f": [3, 4], "sex=m": [5, 6]})
    wards = elpis.calibrate(sample, targets, by="ward", time_limit=0)
    assert wards.groups.status.tolist() == ["time_limit"] * 2 and wards.weights.isna().all()


def test_a_batch_suggests_only_remedies_that_it_has():
    with pytest.raises(ValueError, match="rescale='origins'.*unbalanced$"):
        elpis.transport_batch(COST[:2, :2], [1, 1], [[1, 2]], alpha=1)
