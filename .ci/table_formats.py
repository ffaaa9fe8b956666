"""A seeded property test: a table gives the same answer from CSV, Excel and Parquet, however pandas indexed it.

Real writers save generated tables of every role, and each answer is compared with that from NumPy's own arrays.
It runs in an empty folder, with elpis on the PATH. Its arguments are the first seed and the number of seeds.
"""
import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import elpis

# fastparquet cannot write the strings of pandas 3.
pd.set_option("future.infer_string", False)


def parts(table, path):
    path.mkdir()
    (path / "_SUCCESS").touch()
    for k, rows in enumerate(np.array_split(np.arange(len(table)), 3)):
        table.iloc[rows].to_parquet(path / f"part-{8 + k}.parquet", index=True)


WRITERS = [
    ("csv", lambda table, path: table.to_csv(path)),
    ("xlsx", lambda table, path: table.to_excel(path, engine="openpyxl")),
    ("xlsx", lambda table, path: table.to_excel(path, engine="xlsxwriter")),
    ("parquet", lambda table, path: table.to_parquet(path)),
    ("parquet", lambda table, path: table.to_parquet(path, compression="brotli", index=True)),
    ("parquet", lambda table, path: table.to_parquet(path, engine="fastparquet")),
    ("parquet", parts),
]


def indexes(random, rows):
    """The ways in which a frame comes to be indexed: not at all, by a range, by a filter, by ids and by names."""
    filtered = np.sort(random.choice(3 * rows, rows, replace=False))
    return [
        pd.RangeIndex(rows),
        pd.RangeIndex(1, rows + 1),
        pd.RangeIndex(10, 10 + 2 * rows, 2, name="id"),
        pd.Index(filtered),
        pd.Index(random.permutation(rows) + 1, name="zone"),
        pd.Index([f"r{k}" for k in random.permutation(rows)], name=random.choice([None, "name"])),
    ]


def named(values, index, prefix="c"):
    return pd.DataFrame(values, index, [f"{prefix}{k}" for k in range(values.shape[1])])


def weighting(random, index):
    sample = pd.DataFrame({
        "dose": np.resize(np.float32([0.1, 0.7]), len(index)),
        "day": np.resize(pd.to_datetime(["2024-03-01", "2024-03-01", "2024-03-02"]).to_numpy(), len(index)),
        "pay": random.uniform(1, 9, len(index)),
    }, index)
    weights = random.uniform(0.8, 1.2, len(index))
    rows = [("dose", level, weights[k::2].sum()) for k, level in enumerate(["0.1", "0.7"])]
    rows += [("day", day, weights[sample.day == day].sum()) for day in ("2024-03-01", "2024-03-02")]
    targets = pd.DataFrame(rows + [("pay", None, weights @ sample.pay)], columns=["variable", "level", "total"])
    return sample, targets, elpis.calibrate(sample, targets).weights.to_numpy()


def sample_role(random, index):
    sample, targets, answer = weighting(random, index)
    return "calibrate", {"sample": sample, "targets": targets}, answer


def targets_role(random, index):
    sample, targets, answer = weighting(random, pd.RangeIndex(12))
    by_level = index.name == "zone"
    table = targets.fillna("").set_index(["variable", "level"]) if by_level else targets.set_axis(index[:5])
    return "calibrate", {"sample": sample, "targets": table}, answer


def plan(random, index):
    cost, sent = random.uniform(0, 3, (len(index), 4)), random.uniform(1, 9, len(index))
    received = random.dirichlet([5] * 4) * sent.sum()
    return cost, sent, received, elpis.transport(cost, sent, received, alpha=1).plan


def cost_role(random, index):
    cost, sent, received, answer = plan(random, index)
    tables = {
        "cost": named(cost, index),
        "origins": pd.DataFrame({"trips": sent}, index).sample(frac=1, random_state=1),
        "destinations": pd.DataFrame({"trips": received}, named(cost, index).columns)[::-1],
    }
    return "transport --alpha 1", tables, answer


def margin_role(random, index):
    cost, sent, received, answer = plan(random, index)
    order = random.permutation(len(index))
    tables = {
        "cost": named(cost, index).iloc[order],
        "origins": pd.DataFrame({"trips": sent}, index),
        "destinations": pd.DataFrame({"trips": received}),
    }
    return "transport --alpha 1", tables, answer[order]


def points_role(random, index):
    starts, ends = random.random((len(index), 2)), random.random((5, 2))
    tables = {"from-points": named(starts, index), "to-points": named(ends, None).assign(town=list("abcde"))}
    return "transport --alpha 3", tables, elpis.transport(from_points=starts, to_points=ends, alpha=3).plan


def histograms_role(random, index):
    histograms = random.dirichlet([3] * 6, len(index))
    answer = elpis.barycentre(None, histograms, grid=(2, 3), alpha=1).histogram
    return "barycentre --grid 2x3 --alpha 1", {"histograms": named(histograms, index)}, answer


def matrix_role(random, index):
    matrix = random.random((len(index), 40))
    targets = matrix @ random.dirichlet([9] * 40)
    tables = {"matrix": named(matrix, index), "rhs": pd.DataFrame({"b": targets}, index)}
    return "solve", tables, elpis.solve(matrix, targets).x


ROLES = [sample_role, targets_role, cost_role, margin_role, points_role, histograms_role, matrix_role]


def check(case):
    name, (ending, write), (command, tables, answer) = case
    folder = Path(name)
    folder.mkdir()
    out = folder / ("out.csv" if command == "calibrate" else "out.npy")
    arguments = ["elpis", *command.split(), "--out", str(out)]
    for flag, table in tables.items():
        write(table, folder / f"{flag}.{ending}")
        arguments += [f"--{flag}", str(folder / f"{flag}.{ending}")]
    ran = subprocess.run(arguments, capture_output=True, text=True)
    if ran.returncode != 0:
        return f"{name}: {ran.stderr}"
    found = pd.read_csv(out)["calibrated_weight"] if command == "calibrate" else np.load(out)
    return None if found.shape == answer.shape and np.allclose(found, answer, 1e-5, 1e-9) else f"{name}: misread"


def cases(seed):
    """Every role meets every index in pandas' default Parquet, and in one more of the writers."""
    random = np.random.default_rng(seed)
    others = itertools.cycle(random.permutation([k for k in range(len(WRITERS)) if k != 3]))
    for role in ROLES:
        for kind, index in enumerate(indexes(random, random.integers(7, 12))):
            problem = role(random, index)
            for writer in 3, next(others):
                yield f"seed{seed}-{role.__name__}-index{kind}-writer{writer}", WRITERS[writer], problem
        next(others)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (1, 1))
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(check, [case for seed in range(first, first + count) for case in cases(seed)]))
    print(*filter(None, outcomes), f"{len(outcomes)} tables read", sep="\n")
    sys.exit(any(outcomes))
