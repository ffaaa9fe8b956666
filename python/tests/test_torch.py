"""elpis.torch under PyTorch's own checks."""
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import elpis

torch = pytest.importorskip("torch")
A = np.array([[1.0, 2, 3, 4, 5, 6], [1, 0, 1, 0, 0, 1]])


def check(function, *inputs):
    leaves = [torch.tensor(one, dtype=torch.float64, requires_grad=True) for one in inputs]
    assert torch.autograd.gradcheck(function, leaves, atol=1e-5, check_forward_ad=True, nondet_tol=1e-9)


def uniform(*shape):
    return np.random.default_rng(sum(shape)).uniform(0.5, 1.5, shape)


@pytest.mark.parametrize("form", [{}, {"soft": 0.3}, {"max_x": 0.3}, {"chi_square": True}, {"at_most": True}])
def test_solve(form):
    check(lambda b, log_prior, total: elpis.torch.solve(A, b, log_prior=log_prior, total=total, tol=1e-13, **form),
          [4.4, 0.5], uniform(6), 1.02)


def test_solve_with_ranges_and_a_prior():
    def solve(lower, upper, prior):
        return elpis.torch.solve(torch.tensor(A), lower=lower, upper=upper, prior=prior, total="free", tol=1e-13)

    check(solve, [25, 0.5], [26, 2], uniform(6))


def test_solve_with_members():
    check(lambda b, log_prior, total: elpis.torch.solve(A, b, log_prior=log_prior, total=total, tol=1e-13),
          [[4.4, 0.5], [3, 0.6], [3.5, 0.4]], uniform(6), [1, 1.1, 0.9])


@pytest.mark.parametrize("form", [{}, {"unbalanced": (1, 2)}, {"partial": 0.8}])
def test_transport(form):
    check(lambda cost, a, b, seed: elpis.torch.transport(cost, a, b, seed=seed, alpha=3, tol=1e-13, **form),
          uniform(3, 4), [0.2, 0.3, 0.5], [0.1, 0.2, 0.3, 0.4], uniform(3, 4) ** 2)


def test_transport_with_members():
    b = np.array([[0.1, 0.2, 0.3, 0.4], [0.25, 0.25, 0.25, 0.25]])
    check(lambda cost, a: elpis.torch.transport(cost, a, b, alpha=3, tol=1e-13), uniform(3, 4), [0.2, 0.3, 0.5])
    check(lambda cost, a: elpis.torch.transport(cost, a, 0.25, alpha=3, tol=1e-13), uniform(2, 3, 4), 1 / 3)


def test_floats_stay_floats_and_inputs_may_change_before_the_backward_pass():
    logits = torch.tensor(uniform(5), dtype=torch.float32, requires_grad=True)
    cost = torch.tensor(uniform(5, 7), dtype=torch.float32)
    expected = elpis.transport(cost.numpy(), logits.detach().softmax(0).numpy(), 1 / 7, alpha=4).plan

    plan = elpis.torch.transport(cost, logits.softmax(0), 1 / 7, alpha=4)
    cost.fill_(float("nan"))
    (plan ** 2).sum().backward()

    assert plan.dtype == logits.grad.dtype == torch.float32
    assert plan.detach().numpy() == pytest.approx(expected, abs=1e-6)
    assert torch.isfinite(logits.grad).all() and logits.grad.abs().sum() > 0


def test_nothing_is_lost_in_silence():
    with pytest.raises(ValueError, match="no derivative by A"):
        elpis.torch.solve(torch.tensor(A, requires_grad=True), [4.4, 0.5])
    with pytest.raises(ValueError, match="no derivative by alpha"):
        elpis.torch.transport(torch.eye(2), 1, 1, alpha=torch.tensor(1.0, requires_grad=True))
    with pytest.raises(elpis.NotOptimalError):
        elpis.torch.solve(A, torch.tensor([[4.4, 0.5], [7, 0.5]]))
    with pytest.raises(ValueError, match="leading axes"):
        elpis.torch.solve(A, torch.ones(3, 2), log_prior=torch.ones(2, 6))


def test_pytorch_is_imported_only_on_demand():
    subprocess.run([sys.executable, "-c", "import sys, elpis; assert 'torch' not in sys.modules"], check=True)


def test_the_example_recovers_the_weights_that_made_its_trips():
    before = torch.get_default_dtype()
    try:
        names = runpy.run_path(str(Path(__file__).parents[2] / "examples/learning/costs.py"))
    finally:
        torch.set_default_dtype(before)

    assert names["learned"].numpy() == pytest.approx(names["true"].numpy(), rel=1e-3)
