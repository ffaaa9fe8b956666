"""Programs that were written for POT, with and without Elpis."""
import inspect
import warnings

import numpy as np
import ot
import pytest

import elpis.pot

RANDOM = np.random.default_rng(0)
X, Y = RANDOM.random((30, 2)), RANDOM.random((24, 2))
A, B, M = RANDOM.dirichlet(np.full(30, 9)), ot.unif(24), ot.dist(X, Y)
MANY = RANDOM.dirichlet(np.full(24, 5), 3).T
TIGHT = {"stopThr": 1e-11, "numItermax": 100_000}


@pytest.fixture(autouse=True)
def strict():
    elpis.pot.configure(strict=True)
    yield
    elpis.pot.configure(strict=False, log=False)


def same(ours, theirs, rtol=1e-5):
    assert type(ours) is type(theirs) and np.shape(ours) == np.shape(theirs) and ours.dtype == theirs.dtype
    np.testing.assert_allclose(ours, theirs, rtol=rtol, atol=1e-8)


CALLS = {
    **{name: lambda pot, name=name: getattr(pot.bregman, name)(A, B, M, 0.1, log=True, **TIGHT)
       for name in ("sinkhorn", "sinkhorn2", "sinkhorn_knopp", "sinkhorn_log", "sinkhorn_stabilized", "greenkhorn")},
    "scaling": lambda pot: pot.bregman.sinkhorn_epsilon_scaling(A, B, M, 0.1, numInnerItermax=1000, log=True),
    "several": lambda pot: pot.sinkhorn(A, MANY, M, 0.1, log=True),
    "empirical": lambda pot: pot.bregman.empirical_sinkhorn(X, Y, 0.1, log=True),
    "divergence": lambda pot: pot.bregman.empirical_sinkhorn_divergence(X, Y, 0.5, log=True),
    "unbalanced": lambda pot: pot.sinkhorn_unbalanced(A, 2 * B, M, 0.1, 1.0, log=True, **TIGHT),
    "unbalanced losses": lambda pot: pot.sinkhorn_unbalanced2(A, MANY, M, 0.1, 1.0, log=True, **TIGHT),
    "partial": lambda pot: pot.partial.entropic_partial_wasserstein(A, B, M, 0.1, m=0.5, log=True),
    **{f"barycentre, {name}": lambda pot, name=name: pot.barycenter(
        MANY, ot.dist(Y), 0.1, method=name, log=True, **TIGHT) for name in ("sinkhorn_log", "sinkhorn_stabilized")},
    "oblong images": lambda pot: pot.bregman.convolutional_barycenter2d(MANY.T.reshape(3, 4, 6), 0.1, log=True),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_gives_what_pot_gives(name):
    (ours, our_log), (theirs, their_log) = CALLS[name](elpis.pot), CALLS[name](ot)
    same(ours, theirs)
    assert set(our_log) >= set(their_log)
    for key in set(their_log) - {"err"}:
        assert isinstance(our_log[key], (dict, tuple)) or np.shape(our_log[key]) == np.shape(their_log[key])
    for key in {"cost", "total_cost"} & set(their_log):
        same(our_log[key], their_log[key])


def adapted(kind, **given):
    return kind(reg_e=0.1, max_iter=10_000, tol=1e-10, **given).fit(Xs=X, Xt=Y).transform(Xs=X)


JOBS = {
    "adaptation": lambda: adapted(ot.da.SinkhornTransport),
    "unbalanced adaptation": lambda: adapted(ot.da.UnbalancedSinkhornTransport, reg_m=1),
    "gromov": lambda: ot.gromov.entropic_gromov_wasserstein(ot.dist(X), ot.dist(Y), A, B, "square_loss", 0.1),
    "gcg": lambda: ot.optim.gcg(A, B, M, 0.1, 0.5, lambda plan: (plan**2).sum() / 2, lambda plan: plan),
    **({"solve": lambda: ot.solve(M, A, B, reg=0.1).plan} if hasattr(ot, "solve") else {}),
}


@pytest.mark.parametrize("name", JOBS)
def test_a_patched_job_uses_elpis_and_gives_the_same(name, capsys):
    elpis.pot.configure(log=True)
    with elpis.pot.patch():
        ours = JOBS[name]()
    assert "went to Elpis" in capsys.readouterr().err
    same(ours, JOBS[name](), rtol=1e-3)
    assert capsys.readouterr().err == ""


def test_patches_may_overlap():
    theirs = ot.bregman.sinkhorn_knopp
    first, second = elpis.pot.patch(), elpis.pot.patch()
    first.undo()
    assert ot.bregman.sinkhorn_knopp is not theirs
    second.undo()
    assert ot.bregman.sinkhorn_knopp is theirs


def test_other_names_fall_through():
    from elpis.pot.da import SinkhornTransport
    assert SinkhornTransport is ot.da.SinkhornTransport
    assert elpis.pot.emd is ot.emd and elpis.pot.utils.dist is ot.dist and elpis.pot.__version__ == ot.__version__
    assert not hasattr(elpis.pot, "nothing")


@pytest.mark.parametrize("reg", [0.05, 1e-3])
def test_a_few_steps_give_the_iterate_and_a_warning(reg):
    with pytest.warns(UserWarning, match="did not converge"):
        plan, log = elpis.pot.sinkhorn(A, B, M, reg, "sinkhorn_log", numItermax=3, log=True)
    np.testing.assert_allclose(plan.sum(axis=1), A)
    np.testing.assert_allclose(plan, np.exp(log["log_u"][:, None] + log["log_v"] - M / reg), atol=1e-12)
    assert log["niter"] == 2
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        elpis.pot.sinkhorn(A, B, M, reg, numItermax=3, warn=False)


def test_what_cannot_be_honoured_goes_to_pot():
    with pytest.raises(elpis.pot.FallbackError, match="sums to"):
        elpis.pot.sinkhorn(A, 2 * B, M, 0.1)
    elpis.pot.configure(strict=False)
    same(elpis.pot.sinkhorn(A, 2 * B, M, 0.1, warn=False), ot.sinkhorn(A, 2 * B, M, 0.1, warn=False))


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock", "cosine"])
def test_a_lazy_call_gives_the_potentials_of_the_plan(metric, capsys):
    given, cost = (X, Y, 0.1, A, B, metric), ot.dist(X, Y, metric)
    their_log = ot.bregman.empirical_sinkhorn(*given, isLazy=True, log=True)[2]
    elpis.pot.configure(log=True)
    u, v, log = elpis.pot.bregman.empirical_sinkhorn(*given, isLazy=True, log=True)
    plan = np.exp(u[:, None] + v - cost / 0.1)
    same(plan, ot.sinkhorn(A, B, cost, 0.1, **TIGHT))
    assert set(log) >= set(their_log)
    if "lazy_plan" in their_log:
        same(log["lazy_plan"][:], plan)
    with elpis.pot.patch():
        assert ot.bregman.empirical_sinkhorn2(*given, isLazy=True) == pytest.approx((plan * cost).sum())
    assert capsys.readouterr().err.count("empirical_sinkhorn went to Elpis") == 2


def test_a_model_that_elpis_lacks_is_a_fallback():
    with pytest.raises(elpis.pot.FallbackError, match="no such model"):
        elpis.pot.bregman.barycenter_debiased(MANY, ot.dist(Y), 0.1)


@pytest.mark.parametrize("mass", [0.5, 0.9, 0.999])
def test_a_partial_plan_keeps_its_limits_exactly(mass):
    plan = elpis.pot.partial.entropic_partial_wasserstein(A, B, M, 0.02, m=mass)
    assert np.all(plan.sum(axis=1) <= A) and np.all(plan.sum(axis=0) <= B) and plan.sum() == pytest.approx(mass)


def test_floats_stay_floats():
    given = [one.astype(np.float32) for one in (A, B, M)]
    same(elpis.pot.sinkhorn(*given, 0.1), ot.sinkhorn(*given, 0.1, warn=False), rtol=1e-4)


def test_tensors_come_back_as_tensors_and_gradients_go_to_pot():
    torch = pytest.importorskip("torch")
    given = [torch.from_numpy(one) for one in (A, B, M)]
    same(elpis.pot.sinkhorn(*given, 0.1), ot.sinkhorn(*given, 0.1))
    same(elpis.pot.sinkhorn2(*given, 0.1), ot.sinkhorn2(*given, 0.1))
    given[2] = given[2].clone().requires_grad_()
    with pytest.raises(elpis.pot.FallbackError, match="gradients"):
        elpis.pot.sinkhorn2(*given, 0.1)
    elpis.pot.configure(strict=False)
    assert elpis.pot.sinkhorn2(*given, 0.1).requires_grad


def test_forward_mode_and_traces_go_to_pot():
    torch = pytest.importorskip("torch")
    a, b, cost = (torch.from_numpy(one) for one in (A, B, M))
    elpis.pot.configure(strict=False)

    def slope(pot):
        with torch.autograd.forward_ad.dual_level():
            moving = torch.autograd.forward_ad.make_dual(cost, cost.flip(0))
            return torch.autograd.forward_ad.unpack_dual(pot.sinkhorn2(a, b, moving, 0.1)).tangent

    same(slope(elpis.pot), slope(ot))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        traced = torch.jit.trace(lambda table: elpis.pot.sinkhorn(a, b, table, 0.1), cost, check_trace=False)
    same(traced(cost / 2), ot.sinkhorn(a, b, cost / 2, 0.1))


def test_dir_lists_pots_names():
    assert {"patch", "sinkhorn", "emd", "da"} <= set(dir(elpis.pot))
    assert "sinkhorn_log" in dir(elpis.pot.bregman)


@pytest.mark.skipif(not hasattr(ot, "solve"), reason="this POT has no ot.solve")
@pytest.mark.parametrize("sent", [A, np.where(np.arange(30) < 2, 0, A) / A[2:].sum()])
def test_patched_solve_has_pots_potentials(sent):
    with np.errstate(divide="ignore"):
        theirs = ot.solve(M, sent, B, reg=0.1, tol=1e-12).potentials
        with elpis.pot.patch():
            ours = ot.solve(M, sent, B, reg=0.1, tol=1e-12).potentials
    np.testing.assert_allclose(ours[0][sent > 0], theirs[0][sent > 0], atol=1e-6)
    np.testing.assert_allclose(ours[1], theirs[1], atol=1e-6)


def test_a_lazy_call_takes_lists():
    u, v, _ = elpis.pot.bregman.empirical_sinkhorn([[0.0], [1]], [[0.0], [2]], 1, isLazy=True, log=True)
    np.testing.assert_allclose(np.exp(u[:, None] + v - [[0, 4], [1, 1]]).sum(axis=0), 0.5)


def test_a_barycentre_with_a_weight_of_zero_has_a_log():
    images = MANY.T[:2].reshape(2, 4, 6)
    given = images, 0.1, np.array([1.0, 0])
    same(elpis.pot.bregman.convolutional_barycenter2d(*given, log=True, **TIGHT)[0],
         ot.bregman.convolutional_barycenter2d(*given, **TIGHT))


@pytest.mark.skipif("warmstart" not in inspect.signature(ot.sinkhorn).parameters, reason="this POT has no warm start")
def test_a_warm_start_needs_only_u():
    plan, log = ot.sinkhorn(A, B, M, 0.1, log=True, **TIGHT)
    same(elpis.pot.sinkhorn(A, B, M, 0.1, warmstart=(np.log(log["u"]), np.zeros(24)), numItermax=1, warn=False), plan)
