"""A team of 64 real threads gives the bits of one, however few cores there are."""
import os
import subprocess
import sys

PROGRAM = """
import jpype, numpy as np, scipy.sparse, elpis
random = np.random.default_rng(0)
cost, seed, clouds = random.random((1500, 1500)), random.random((130, 130, 130)), random.random((2, 9000, 1))
matrix = scipy.sparse.csc_matrix(
    (random.random(2_000_000), random.integers(300, size=2_000_000), np.arange(0, 2_000_001, 5)), (300, 400_000))
matrix.sum_duplicates()
targets = matrix @ random.dirichlet(np.ones(400_000))
for solve in (
    lambda **team: elpis.transport(cost, 1, 1, alpha=50, **team),
    lambda **team: elpis.transport(from_points=clouds[0], to_points=clouds[1], alpha=20, **team),
    lambda **team: elpis.solve(matrix, targets, **team),
    lambda **team: elpis.fit(seed, {0: np.ones(130), 2: np.ones(130)}, **team),
):
    np.testing.assert_array_equal(solve(threads=64).require_optimal().duals, solve(threads=1).duals)
threads = jpype.JClass("java.lang.Thread").getAllStackTraces().keySet()
print(sum(str(thread.getName()).startswith("elpis-worker") for thread in threads))
"""


def test_64_threads():
    pretended = {**os.environ, "ELPIS_JAVA_OPTS": "-XX:ActiveProcessorCount=64 -XX:CICompilerCount=2"}
    assert int(subprocess.check_output([sys.executable, "-c", PROGRAM], env=pretended)) == 63
