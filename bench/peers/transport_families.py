"""Transport problems of the kinds that people bring.

usage: transport_families.py NAME FOLDER [SEED]

It writes c.npy, a.npy and b.npy, and prints a usual alpha. Each margin sums to 1.
"""
import sys
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Array = NDArray[np.float64]
Family = tuple[Array, Array, Array, float]


def unit(weights: Array) -> Array:
    return weights / float(weights.sum())


def uneven(random: Generator, origins: int = 2500, destinations: int = 3000) -> Family:
    """Points of the unit square with different densities and uneven margins."""
    cost = cdist(random.random((origins, 2)), random.beta(2, 2, (destinations, 2)), "sqeuclidean")
    return cost, random.dirichlet(np.full(origins, 3.0)), random.dirichlet(np.full(destinations, 3.0)), 1000


def pixels(side: int) -> Array:
    return np.indices((side, side)).reshape(2, -1).T / (side - 1)


def picture(random: Generator, side: int) -> Array:
    """Three blobs on a faint background."""
    squares = cdist(pixels(side), random.uniform(0.15, 0.85, (3, 2)), "sqeuclidean")
    return unit(np.exp(-squares / (2 * random.uniform(0.05, 0.12, 3) ** 2)).sum(1) + 1e-4)


def images(random: Generator, side: int = 56) -> Family:
    """Two pictures, between which much mass has far to go."""
    return cdist(pixels(side), pixels(side), "sqeuclidean") / 2, picture(random, side), picture(random, side), 1000


def line(random: Generator, size: int = 3000) -> Family:
    """An exponential density against a mixture of two normals: the margins span many orders of magnitude."""
    t = np.linspace(0, 5, size)
    left, right = random.uniform(0.8, 1.4), random.uniform(2.8, 3.4)
    mixture = np.exp(-((t - left) / 0.2) ** 2 / 2) + 1.6 * np.exp(-((t - right) / 0.5) ** 2 / 2)
    return (t[:, None] - t) ** 2 / 25, unit(np.exp(-t)), unit(mixture), 1000


def clusters(random: Generator, size: int = 3000) -> Family:
    """Eight clusters in 30 dimensions whose sizes differ between the sides."""
    centres = random.normal(size=(8, 30))

    def draw() -> Array:
        chosen = random.choice(8, size, p=random.dirichlet(np.full(8, 3.0)))
        return centres[chosen] + 0.5 * random.normal(size=(size, 30))

    cost = cdist(draw(), draw(), "sqeuclidean")
    return cost / cost.max(), np.full(size, 1 / size), np.full(size, 1 / size), 300


def region(random: Generator, size: int = 3000) -> Family:
    """Zones around five towns, in minutes, with jobs more concentrated than homes."""
    towns = random.uniform(0, 120, (5, 2))
    offsets = random.normal(size=(size, 2)) * random.exponential(8, (size, 1))
    zones, remote = towns[random.choice(5, size)] + offsets, np.hypot(*offsets.T)
    homes, jobs = random.lognormal(0, 0.7, size), random.lognormal(0, 1.5, size) * np.exp(-remote / 10)
    return 2 + 1.3 * cdist(zones, zones), unit(homes), unit(jobs), 0.15


def rectangular(random: Generator) -> Family:
    """Many homes and few shops."""
    return uneven(random, 8000, 900)


def orders(random: Generator) -> Family:
    """Margins that span twelve orders of magnitude."""
    cost, a, b, alpha = uneven(random)
    return cost, unit(10 ** random.uniform(-12, 0, len(a))), unit(10 ** random.uniform(-12, 0, len(b))), alpha


def empty(random: Generator) -> Family:
    """A region in which a fifth of the zones have no homes, and a fifth no jobs."""
    cost, a, b, alpha = region(random)
    return cost, unit(a * (random.random(len(a)) > 0.2)), unit(b * (random.random(len(b)) > 0.2)), alpha


def forbidden(random: Generator, share: float = 0.3) -> Family:
    """Uneven points with a share of the pairs forbidden at random."""
    cost, a, b, alpha = uneven(random)
    cost[random.random(cost.shape) < share] = np.inf
    return cost, a, b, alpha


def pairs(random: Generator) -> Family:
    """Only a fifth of the pairs are allowed. The study hands them over as a list."""
    return forbidden(random, 0.8)


def even(random: Generator, size: int = 4000) -> Family:
    """Uniform points with equal margins, which is the easy case."""
    cost = cdist(random.random((size, 2)), random.random((size, 2)), "sqeuclidean")
    return cost, np.full(size, 1 / size), np.full(size, 1 / size), 1000


def depots(random: Generator, size: int = 3000) -> Family:
    """Whole blocks of a street grid, so that costs tie often, with a few large depots among many small ones."""
    cost = cdist(random.integers(0, 70, (size, 2)), random.integers(0, 70, (size, 2)), "cityblock")
    return cost, unit(1 + random.pareto(1.2, size)), unit(random.uniform(1, 3, size)), 0.8


def globe(random: Generator, size: int = 3000) -> Family:
    """Cities on six continents, with great-circle distances and sizes by Zipf's law."""
    places = random.normal(size=(6, 3))[random.choice(6, size)] + 0.25 * random.normal(size=(size, 3))
    places /= np.linalg.norm(places, axis=1, keepdims=True)
    sizes = 1 / np.arange(1.0, size + 1)
    return np.arccos(np.clip(places @ places.T, -1, 1)), unit(sizes), unit(random.permutation(sizes)), 30


def words(random: Generator, size: int = 3000) -> Family:
    """Two vocabularies in 100 dimensions, of which one is a noisy copy of the other, at cosine distances."""
    first = random.normal(size=(size, 100)) / np.sqrt(np.arange(1, 101))
    second = first + 0.1 * random.normal(size=first.shape)
    counts = 1 / np.arange(3.0, size + 3)
    return cdist(first, second, "cosine"), unit(counts), unit(counts * random.lognormal(0, 0.5, size)), 40


def large(random: Generator) -> Family:
    """A region of 10,000 zones."""
    return region(random, 10_000)


FAMILIES: dict[str, Callable[[Generator], Family]] = {
    "uneven": uneven, "images": images, "line": line, "clusters": clusters, "region": region,
    "rectangular": rectangular, "orders": orders, "empty": empty, "forbidden": forbidden, "pairs": pairs,
    "depots": depots, "globe": globe, "words": words, "even": even, "large": large,
}

if __name__ == "__main__":
    family = FAMILIES[sys.argv[1]](np.random.default_rng(int(sys.argv[3]) if len(sys.argv) > 3 else 0))
    Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
    for name, array in zip("cab", family[:3]):
        np.save(Path(sys.argv[2], name), array)
    print(family[3])
