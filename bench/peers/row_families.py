"""Problems with many rows or a costly Hessian.

usage: row_families.py NAME FOLDER [GROWTH]

It writes a folder for `elpis solve`, with about GROWTH times the usual number of columns. The total is 1.
"""
import itertools
import sys
from pathlib import Path
from typing import Any, Callable

import numpy as np
import scipy.sparse as sp
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

Array = NDArray[np.float64]
# A NumPy array or one of SciPy's sparse matrices, for which there are no type stubs.
Matrix = Any
Family = tuple[Matrix, Array, Array]


def indicator(rows: NDArray[np.int64], m: int) -> Matrix:
    return sp.csr_matrix((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(m, len(rows)))


def table(random: Generator, growth: float, skew: float = 2, association: float = 1, count: int = 0) -> Family:
    """A cube fitted to its two-way margins. With `count`, they are the margins of so many draws, and many are 0."""
    side = round(80 * growth ** (1 / 3))
    index = np.indices((side,) * 3).reshape(3, -1)
    z, blocks = np.sum([random.normal(size=side)[i] for i in index], axis=0), []
    for p, q in itertools.combinations(range(3), 2):
        cell = index[p] * side + index[q]
        z = z + association * random.normal(size=side * side)[cell]
        blocks.append(indicator(cell, side * side))
    x = np.exp(z - z.max())
    x = random.multinomial(count, x / x.sum()) / count if count else x / x.sum()
    a = sp.vstack(blocks).tocsr()
    return a, a @ x, skew * random.normal(size=len(x))


def counts(random: Generator, growth: float) -> Family:
    """Such a table from 200,000 draws, under a very uneven seed."""
    return table(random, growth, skew=4, association=2, count=round(200_000 * growth))


def roads(random: Generator, growth: float) -> Family:
    """Flows on a street grid with gaps, conserved at every node but 20 sources and 20 sinks."""
    side = round(300 * growth ** 0.5)
    node = np.arange(side * side).reshape(side, side)
    streets = np.r_[np.c_[node[:, :-1].ravel(), node[:, 1:].ravel()], np.c_[node[:-1].ravel(), node[1:].ravel()]]
    streets = streets[random.random(len(streets)) < 0.7]
    tail, head = np.r_[streets[:, 0], streets[:, 1]], np.r_[streets[:, 1], streets[:, 0]]
    a, b = (indicator(tail, node.size) - indicator(head, node.size)).tocsr(), np.zeros(node.size)
    part = connected_components(sp.csr_matrix((np.ones(len(tail)), (tail, head)), shape=(node.size,) * 2))[1]
    ends = random.choice(np.flatnonzero(part == np.bincount(part).argmax()), 40, replace=False)
    b[ends] = np.repeat([1, -1], 20) * 0.0075 / side
    used = np.diff(a.indptr) > 0
    return a[used], b[used], 2 * random.normal(size=len(tail))


def population(random: Generator, growth: float, households: int = 2000) -> Family:
    """One sample of households spread over zones, with 40 whole-number controls a zone and 5 for the region."""
    zones, wealth = round(300 * growth), random.normal(size=households)
    size = np.clip(np.round(np.exp(0.7 + 0.3 * wealth + 0.4 * random.normal(size=households))), 1, 7).astype(int)
    rows = [np.minimum(size, 5) == k for k in range(1, 6)]
    for levels in (6, 5, 4, 4, 4):
        score = 0.6 * wealth + random.normal(size=households)
        level = np.searchsorted(np.quantile(score, np.cumsum(random.dirichlet(np.full(levels, 2.0)))[:-1]), score)
        rows += [level == k for k in range(levels)]
    for levels in (10, 2):
        shares = random.dirichlet(np.full(levels, 4.0))
        rows += list(np.array([random.multinomial(people, shares) for people in size]).T)
    local = np.array(rows, float)
    persons = [random.binomial(size, 0.15) for _ in range(4)]
    regional = np.vstack([persons, np.exp(10.5 + 0.5 * wealth + 0.5 * random.normal(size=households))])
    base = 0.5 * random.normal(size=households)
    liking = 0.35 * random.normal(size=(zones, len(local))) @ local
    taste = np.exp(base + liking + 0.3 * random.normal(size=(zones, households)))
    x = np.concatenate([random.multinomial(1 + int(180 * random.lognormal()), zone / zone.sum()) for zone in taste])
    a = sp.vstack([sp.kron(sp.eye(zones), sp.csr_matrix(local)), sp.csr_matrix(np.tile(regional, zones))]).tocsr()
    return a, a @ (x / x.sum()), np.tile(base, zones)


def martingale(random: Generator, growth: float, band: int = 60) -> Family:
    """Transport on a line by moves of at most `band` points, with no drift from any start."""
    points = round(4000 * growth)
    start, move = np.repeat(np.arange(points), 2 * band + 1), np.tile(np.arange(-band, band + 1), points)
    place = np.linspace(-3.5, 3.5, points)
    spread = band / 4 * (1 + 0.4 * np.sin(3 * place + random.uniform(0, 6)))
    x = np.exp(-(move / spread[start]) ** 2 / 2).reshape(points, -1)
    x = (x / x.sum(1, keepdims=True) * np.exp(-place ** 2 / 2)[:, None]).ravel()
    a = sp.vstack([indicator(start, points), indicator(start + move + band, points + 2 * band),
                   indicator(start, points) @ sp.diags(move / band)]).tocsr()
    a.eliminate_zeros()
    return a, np.r_[a[:-points] @ (x / x.sum()), np.zeros(points)], -5 * np.abs(move) / band


def correlated(random: Generator, growth: float, m: int = 500) -> Family:
    """Dense features whose spectrum falls like 1/k."""
    n = round(20_000 * growth)
    a = (random.normal(size=(m, m)) / np.arange(1, m + 1)) @ random.normal(size=(m, n))
    z = random.normal(size=m) @ a
    x = np.exp(1.5 * z / z.std() + random.normal(size=n))
    return a, a @ (x / x.sum()), np.zeros(n)


def tomography(random: Generator, growth: float, angles: int = 90) -> Family:
    """A picture of ellipses from its line sums."""
    size = round(128 * growth ** 0.5)
    u, v = (np.indices((size, size)).reshape(2, -1) - (size - 1) / 2) / (size / 2)
    x = 1.0 * ((u / 0.9) ** 2 + (v / 0.7) ** 2 < 1)
    for _ in range(10):
        centre, width = random.uniform(-0.4, 0.4, 2), random.uniform(0.04, 0.25, 2)
        inside = ((u - centre[0]) / width[0]) ** 2 + ((v - centre[1]) / width[1]) ** 2 < 1
        x = x * np.where(inside, random.uniform(0.2, 2.5), 1)
    bins, blocks = int(size * 1.42) + 3, []
    for angle in np.arange(angles) * np.pi / angles:
        offset = (u * np.cos(angle) + v * np.sin(angle)) * size / 2 + (bins - 1) / 2
        k, share = np.floor(offset).astype(int), np.round(offset % 1, 9)
        blocks.append(indicator(k, bins) @ sp.diags(1 - share) + indicator(k + 1, bins) @ sp.diags(share))
    a = sp.vstack(blocks).tocsr()
    a.eliminate_zeros()
    a = a[np.diff(a.indptr) > 0]
    return a, a @ (x / x.sum()), np.zeros(size * size)


FAMILIES: dict[str, Callable[[Generator, float], Family]] = {
    "table": table, "counts": counts, "roads": roads, "population": population, "martingale": martingale,
    "correlated": correlated, "tomography": tomography,
}


def write(folder: Path, a: Matrix, b: Array, log_prior: Array) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for old in ("A.npz", "A.npy"):
        (folder / old).unlink(missing_ok=True)
    if sp.issparse(a):
        sp.save_npz(folder / "A.npz", a.tocsc(), compressed=False)
    else:
        np.save(folder / "A.npy", a)
    np.save(folder / "b.npy", b)
    np.save(folder / "log_prior.npy", log_prior)


if __name__ == "__main__":
    factor = float(sys.argv[3]) if len(sys.argv) > 3 else 1
    write(Path(sys.argv[2]), *FAMILIES[sys.argv[1]](np.random.default_rng(0), factor))
