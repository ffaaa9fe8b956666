"""Checks that Elpis reads what SciPy writes, and that h5py reads what Elpis writes."""
import itertools
import subprocess
import sys

import h5py
import numpy as np
import scipy.sparse


def elpis(*arguments):
    subprocess.run(["elpis", *arguments], check=True, stdout=subprocess.DEVNULL)


a = scipy.sparse.random(5, 40, density=0.5, random_state=1)
b = a @ np.random.default_rng(1).dirichlet(np.ones(40))
np.save("b.npy", b)
for layout, compressed in itertools.product(("csr", "csc", "coo"), (False, True)):
    matrix = a.asformat(layout, copy=True)
    if compressed and layout != "coo":
        matrix.indices, matrix.indptr = matrix.indices.astype("i8"), matrix.indptr.astype("i8")
    scipy.sparse.save_npz("A.npz", matrix, compressed=compressed)
    elpis("solve", "--matrix", "A.npz", "--rhs", "b.npy", "--out", "x.npy")
    np.testing.assert_allclose(a @ np.load("x.npy"), b, atol=1e-9)

files = [f"--{name}={sys.argv[1]}/{name}.csv" for name in ("cost", "origins", "destinations")]
elpis("transport", *files, "--alpha", "0.1", "--out", "plan.omx")
with h5py.File("plan.omx") as plan:
    assert list(plan.attrs["SHAPE"]) == [4, 3] and plan["lookup/origin"][0] == b"Ashby"
    np.testing.assert_allclose(plan["data/trips"][:].sum(axis=0), [1400, 1000, 600])

# Up to 2^22 cells the matrix is chunked; beyond, it is streamed.
for shape, chunked in ((1, 1), True), ((701, 333), True), ((2100, 2001), False):
    np.save("cost.npy", np.random.default_rng(1).random(shape))
    np.save("origins.npy", np.full(shape[0], shape[1]))
    np.save("destinations.npy", np.full(shape[1], shape[0]))
    for out in "plan.omx", "plan.npy":
        elpis("transport", *(f"--{name}={name}.npy" for name in ("cost", "origins", "destinations")), "--alpha=3", "--out", out)
    with h5py.File("plan.omx") as plan:
        assert (plan["data/trips"].chunks is not None) == chunked
        np.testing.assert_array_equal(plan["data/trips"][:], np.load("plan.npy"))
