"""Runs a column of every type that pandas writes through a release and through the new build, in each role.

Usage, in an empty folder: columns.py RELEASE OLD_CHECKOUT NEW_CHECKOUT VERSION. Whatever the release solved, the new
build must solve, and it must write the same table. Frames go to the Python package, and files to the command. Parquet
is left out where Arrow is not installed.
"""
import datetime
import decimal
import importlib.util
import itertools
import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

NOON = pd.to_datetime(["2024-03-01 12:00", "2024-07-02 12:00"])
SPANS = pd.to_timedelta(["300s", "90000s"])
ARROW = importlib.util.find_spec("pyarrow") is not None
if int(pd.__version__.split(".")[0]) >= 3:
    # fastparquet cannot write the strings of pandas 3.
    pd.set_option("future.infer_string", False)

# Two values of each type, in ascending order.
TYPES = {
    **{kind: pd.array([3, 7], kind) for kind in ("int8", "uint32", "int64", "Int16", "UInt64")},
    **{kind: pd.array([0.7, 2.125], kind) for kind in ("float32", "float64", "Float32", "Float64")},
    "float16": np.float16([0.5, 2.25]),
    "whole floats": np.array([3.0, 7.0]),
    "large floats": np.array([10000000.5, 3e7]),
    "small floats": np.array([2.5e-5, 5e-4]),
    "decimal": [decimal.Decimal("1.10"), decimal.Decimal("20.25")],
    **{kind: pd.array([False, True], kind) for kind in ("bool", "boolean")},
    **{kind: pd.array(["Côte", "north"], kind) for kind in ("object", "string")},
    "digits": pd.array(["03", "7"], object),
    "bytes": [b"a", b"b"],
    "category": pd.Categorical(["low", "high"], ["none", "low", "mid", "high"], ordered=True),
    "numeric category": pd.Categorical([3, 7], [9, 3, 7]),
    "date": [datetime.date(2024, 3, 1), datetime.date(2024, 3, 2)],
    "time": [datetime.time(8), datetime.time(9, 30, 15, 250000)],
    "midnight": NOON.normalize(),
    "moment": NOON + pd.Timedelta("250ms"),
    "utc": NOON.tz_localize("UTC"),
    "zoned": NOON.tz_localize("Europe/Paris"),
    "days": pd.to_timedelta([1, 2], "D"),
    "duration": SPANS + pd.Timedelta("500ms"),
    **({"seconds": SPANS.as_unit("s")} if hasattr(SPANS, "as_unit") else {}),
    **{f"period {unit}": NOON.to_period(unit) for unit in "QMWD"},
    "interval": pd.interval_range(1, 3),
    "float interval": pd.IntervalIndex.from_breaks([0.5, 2, 3.125], "left"),
    "list": pd.Series([[1], [2, 3]]).values,
}
WRITERS = {
    "frame": ("pickle", lambda table, path, index: table.to_pickle(path)),
    "csv": ("csv", lambda table, path, index: table.to_csv(path, index=index)),
    "excel": ("xlsx", lambda table, path, index: table.to_excel(path, index=index, engine="openpyxl")),
    "arrow": ("parquet", lambda table, path, index: table.to_parquet(path, engine="pyarrow")),
    # It cannot read back all that it writes.
    "fastparquet": ("parquet", lambda table, path, index: (
        table.to_parquet(path, engine="fastparquet"), pd.read_parquet(path, engine="fastparquet"))),
}
OUTPUTS = ["out.csv", "out.xlsx", *["out.parquet"] * ARROW]
SEXES = pd.DataFrame({"variable": "sex", "level": ["f", "m"], "total": [6, 4]})

NAMES = {"passed", "area", "targets' range", "zone"}
NUMBERS = {"amount", "weight", "bound", "total", "like", "cost", "wide cost", "margin"}
PARQUET = {"arrow", "fastparquet"}
# What releases got wrong: the releases, the writers, the types and the roles.
CORRECTED = [
    # A duration was written as a count of an unnamed unit, and a time without its zone.
    ({"da9847c"}, PARQUET, {"days", "duration", "seconds", "zoned"}, NAMES),
    # A period was written and summed as its ordinal, and an interval lost its brackets.
    ({"da9847c", "b33f67c"}, PARQUET, {"period", "interval"}, NAMES | {"like"}),
    # Bytes were decoded in the targets but not in the sample, so the two no longer matched.
    ({"b33f67c"}, {"frame"}, {"bytes"}, {"area", "targets' range"}),
    # 2024Q1 was the number 20240.
    ({"38701a3", "e240294", "da9847c", "b33f67c"}, {"frame", "csv", "excel"}, {"Q"}, NUMBERS),
]


def roles(values, spelled):
    """Yields the name of each role, its command and its tables. `spelled` is the column as the release writes it."""
    two = pd.Series(values, name="v")
    sample = pd.DataFrame({"sex": list("ffmm"), "v": two.iloc[[1, 0, 1, 0]].reset_index(drop=True)})

    def weighting(targets, *flags):
        return ["calibrate", *flags], {"sample": sample, "targets": targets}

    def levels(names):
        return pd.DataFrame({"variable": "v", "level": names, "total": [4, 6]})

    def areas(**columns):
        return pd.DataFrame({**columns, "sex=f": [3, 4], "sex=m": [5, 6]})

    def plan(cost, origins):
        destinations = pd.DataFrame({"zone": ["x", "y"], "trips": [4, 6]})
        tables = {"cost": cost, "origins": origins, "destinations": destinations}
        return ["transport", "--deterrence", "power", "--alpha", "1", "--rescale", "destinations"], tables

    yield "passed", *weighting(SEXES)
    if spelled is None:
        return
    yield "level", *weighting(levels(two))
    yield "level in CSV", *weighting(levels(two).to_csv(index=False))
    yield "level as written", *weighting(levels(spelled).to_csv(index=False))
    yield "level from CSV", ["calibrate"], {"sample": sample.to_csv(index=False), "targets": levels(two)}
    numbers = pd.to_numeric(pd.Series(spelled), errors="coerce").fillna(1)
    yield "amount", *weighting(pd.DataFrame({"variable": ["v"], "level": [""], "total": [2.5 * numbers.sum()]}))
    yield "band", *weighting(levels([f"<{numbers.mean():.7f}", f"{numbers.mean():.7f}+"]).to_csv(index=False))
    yield "weight", *weighting(SEXES, "--weight", "v")
    yield "bound", *weighting(SEXES.assign(total=numbers.sum() * 0.9), "--max-weight", "v")
    yield "household", *weighting(SEXES.assign(total=5), "--household", "v")
    yield "group", *weighting(areas(v=two), "--by", "v")
    yield "area", *weighting(areas(ward=two), "--by", "ward")
    yield "like", ["calibrate", "--match", "v"], {"sample": sample, "like": sample.iloc[[0, 1, 1, 2, 2]]}
    yield "total", *weighting(SEXES.assign(total=two))
    if two.dtype != np.float16:
        yield "sample's index", ["calibrate"], {"sample": sample.set_index("v"), "targets": SEXES}
        yield "targets' index", *weighting(areas(ward=["n", "s"], row=two).set_index("row"), "--by", "ward")
    yield "targets' range", *weighting(areas(ward=two).rename_axis("row"), "--by", "ward")
    pairs = pd.DataFrame({"from": list("aabb"), "to": list("xyxy"), "cost": [1, 2, 3, 1]})
    homes = pd.DataFrame({"zone": ["a", "b"], "trips": [3, 7]})
    yield "cost", *plan(pairs.assign(cost=sample.v), homes)
    yield "wide cost", *plan(pd.DataFrame({"zone": ["a", "b"], "x": two, "y": two[::-1].values}), homes)
    yield "margin", *plan(pairs, homes.assign(trips=two))
    yield "zone", *plan(pairs.assign(**{"from": two.iloc[[0, 0, 1, 1]].values}), homes.assign(zone=two))


def save(name, writer, command, tables):
    """Returns the arguments, or None if pandas cannot write the tables."""
    folder = Path("in", *name)
    folder.mkdir(parents=True, exist_ok=True)
    ending, write = WRITERS[writer]
    for flag, table in tables.items():
        path = folder / f"{flag}.{'csv' if isinstance(table, str) else ending}"
        try:
            path.write_text(table) if isinstance(table, str) else write(table, path, table.index.name is not None)
        except Exception:  # Each writer refuses a type in its own way.
            return None
        command = [*command, f"--{flag}", str(path)]
    return command


def run(side, checkout, version, commands):
    """Returns the file that each command wrote, for those that succeeded."""
    dist, = Path(checkout, "cli/target/dist").glob(f"elpis-{version}")
    package, here = Path(checkout, "python/src"), Path(__file__).parent
    paths = {name: Path(side, *name) for name in commands if name[1] != "frame" or package.is_dir()}
    lines = {False: [], True: []}
    for name, path in paths.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        lines[name[1] == "frame"].append("\t".join([f"{path}.code", *commands[name], "--out", str(path)]))
    runners = ["java", "-cp", f"{dist}/lib/*", here / "ManyCommands.java"], [sys.executable, here / "many_calls.py"]
    for runner, own in zip(runners, lines.values()):
        if own:
            ran = subprocess.run(runner, input="\n".join(own), capture_output=True, text=True,
                                 env={**os.environ, "PYTHONPATH": package, "ELPIS_DIST": dist})
            assert ran.returncode == 0, ran.stderr[-2000:]
    return {name: path for name, path in paths.items() if Path(f"{path}.code").read_text() == "0"}


def read(path):
    if path.suffix == ".csv":
        return pd.read_csv(path, dtype=str, keep_default_na=False)
    return pd.read_excel(path, dtype=object) if path.suffix == ".xlsx" else pd.read_parquet(path)


def has_its_format(path):
    """The first releases wrote CSV under any name, and later ones write what the name says."""
    return path.read_bytes().startswith({".xlsx": b"PK", ".parquet": b"PAR1"}.get(path.suffix, b""))


def same(old, new):
    numbers = [pd.to_numeric(one.astype(str), errors="coerce") for one in (old, new)]
    if numbers[0].notna().all() and len(old) == len(new):
        return np.allclose(*numbers, rtol=1e-6, atol=0)
    return list(map(str, old)) == list(map(str, new))


def faults(name, old, new):
    """Yields how the new build's table differs from the release's."""
    kind, writer, role, output = name
    if new is None:
        yield "it is no longer solved"
    elif output == "out.parquet" and WRITERS[writer][0] == "parquet":
        # Here the right table is known, and no release is the measure.
        # fastparquet fills an index with stray memory under pandas 3, so it reads that as a column.
        way = {"engine": "pyarrow"} if writer == "arrow" else {"engine": writer, "index": False}
        given, written = (pd.read_parquet(path, **way)
                          for path in (Path("in", kind, writer, role, "sample.parquet"), new))
        try:
            pd.testing.assert_frame_equal(written.iloc[:, :-1], given, check_exact=True, check_column_type=False)
        except AssertionError as difference:
            yield " ".join(str(difference).split())
    else:
        before, after = read(old), read(new)
        # Only one role is there to compare how the sample's own column is written.
        for column in before.columns.drop("v" if role != "passed" else [], errors="ignore"):
            if column not in after or not same(before[column], after[column]):
                yield f"{column} was {before[column].tolist()}, and is {list(after.get(column, []))}"


def is_corrected(release, name):
    kind, writer, role, output = name
    return output != "out.parquet" and any(
        release in releases and writer in writers and kinds & set(kind.split()) and role in wrong
        for releases, writers, kinds, wrong in CORRECTED)


def commands(columns):
    """Saves the tables of every role, and returns the arguments by the type, the writer, the role and the output."""
    found = {}
    for (kind, writer), spelled in columns.items():
        for role, command, tables in roles(TYPES[kind], spelled):
            saved = save((kind, writer, role), writer, command, tables)
            copies = role in ("passed", "sample's index") and writer != "frame"
            if saved and (writer != "frame" or command[0] == "calibrate"):
                found.update({(kind, writer, role, output): saved for output in OUTPUTS[:None if copies else 1]})
    return found


def main(release, old_checkout, new_checkout, version):
    writers = [name for name, (ending, _) in WRITERS.items() if ARROW or ending != "parquet"]
    passed = run("old", old_checkout, "*", commands(dict.fromkeys(itertools.product(TYPES, writers))))
    cases = commands({name[:2]: read(path).v[1::-1].tolist() for name, path in passed.items() if name[3] == "out.csv"})
    with ThreadPoolExecutor(2) as pool:
        old, new = pool.map(run, ("old", "new"), (old_checkout, new_checkout), ("*", version), (cases, cases))
    solved = [name for name in old if has_its_format(old[name]) and not is_corrected(release, name)]
    found = [f"{', '.join(name)}: {fault}" for name in solved for fault in faults(name, old[name], new.get(name))]
    print(*found, f"{len(solved)} of {len(cases)} tables compared", sep="\n")
    # The releases before the Python package read only CSV.
    readable = set(writers) - {"frame"} if Path(old_checkout, "python").is_dir() else {"csv"}
    return bool(found) or len(solved) < len(TYPES) or not {name[1] for name in solved} >= readable


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.exit(main(*sys.argv[1:]))
