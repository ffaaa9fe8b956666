"""Has pandas and Arrow write Parquet files, and reads ours back. It runs in an empty folder, with elpis on the PATH."""
import datetime
import decimal
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

SAMPLE = pd.DataFrame({
    "sex": pd.Categorical(list("fmfm")),
    "pay": np.array([1.5, 2, 3, 4.25], np.float32),
    "id": [2 ** 62 + k for k in range(4)],
    "children": pd.array([1, None, 0, 3], "UInt8"),
    "urban": [True, None, False, True],
    "note": ["=1+1", "", None, "Côte"],
    "born": [datetime.date(1990, 1, k + 1) for k in range(4)],
    "seen": pd.date_range("2024-03-01 12:00", periods=4, tz="Europe/Paris", unit="ns"),
    "rent": [decimal.Decimal("1.10"), None, decimal.Decimal("20.25"), decimal.Decimal("-3.00")],
    "wait": pd.to_timedelta([300, 0, 7, 90000], unit="s"),
    "nothing": pd.array([None] * 4, "Float64"),
    "pets": [["cat"], [], None, ["dog", None]],
    "home": [{"rooms": 2, "street": "a"}, None, {"rooms": None, "street": "b"}, {"rooms": 1, "street": None}],
})
TARGETS = pd.DataFrame({"variable": ["sex", "sex", "pay"], "level": ["f", "m", None], "total": [6, 4, 27]})
FOUR = pd.DataFrame({"sex": list("mffm"), "pay": [10, 20, 40, 30]})
HEAD = "variable,level,total\n"


def elpis(*arguments):
    ran = subprocess.run(["elpis", *arguments], capture_output=True, text=True)
    assert ran.returncode == 0, (arguments, ran.stderr)


def weighted(sample, targets="targets.parquet"):
    elpis("calibrate", "--sample", sample, "--targets", targets, "--out", "out.parquet")
    return pq.read_table("out.parquet")


def samples():
    SAMPLE[["sex", "pay"]].to_csv("sample.csv", index=False)
    TARGETS.to_csv("targets.csv", index=False)
    TARGETS.to_parquet("targets.parquet")
    clean = weighted("sample.csv", "targets.csv")["calibrated_weight"].to_numpy()
    np.testing.assert_allclose(clean @ SAMPLE["pay"], 27, rtol=1e-7)
    ways = {}, {"compression": "zstd", "row_group_size": 3}, {"compression": "gzip", "data_page_version": "2.0"}
    empty_pages = {"compression": "snappy", "data_page_version": "2.0", "use_dictionary": False}
    for way in *ways, {"compression": "lz4", "use_dictionary": False}, {"compression": "brotli"}, empty_pages:
        SAMPLE.to_parquet("sample.parquet", **way)
        written = weighted("sample.parquet")
        np.testing.assert_allclose(written["calibrated_weight"], clean, rtol=1e-7)
        assert written.drop(["calibrated_weight"]).to_pylist() == pq.read_table("sample.parquet").to_pylist()
        assert list(pq.read_metadata("out.parquet").schema)[:-1] == list(pq.read_metadata("sample.parquet").schema)
    for index in pd.Index(list("wxyz")), pd.RangeIndex(1, 5, name="number"), pd.Index([7, 3, 9, 4], name="key"):
        SAMPLE.set_axis(index).to_parquet("sample.parquet")
        weighted("sample.parquet")
        pd.testing.assert_frame_equal(pd.read_parquet("out.parquet").iloc[:, :-1], pd.read_parquet("sample.parquet"))
        assert pl.read_parquet("out.parquet")["calibrated_weight"].dtype == pl.Float64
        elpis("calibrate", "--sample", "sample.parquet", "--targets", "targets.csv", "--out", "out.csv")
        SAMPLE.set_axis(index).to_csv("sample.csv")
        ours, theirs = (pd.read_csv(name, index_col=0)[["pay", "seen", "wait"]] for name in ("out.csv", "sample.csv"))
        pd.testing.assert_frame_equal(ours, theirs)


def other_writers():
    plain = SAMPLE[["sex", "pay", "wait"]].astype({"sex": object})
    plain.to_parquet("old.parquet", engine="fastparquet", compression="LZ4")
    pl.from_pandas(plain).write_parquet("polars.parquet")
    plain.to_parquet("folder", partition_cols=["sex"])
    for name in "old.parquet", "polars.parquet", "folder":
        weighted(name)
        written = pd.read_parquet("out.parquet")
        sums = written.groupby("sex")["calibrated_weight"].sum()
        np.testing.assert_allclose([*sums, written["pay"] @ written["calibrated_weight"]], [6, 4, 27], rtol=1e-7)
        assert name == "old.parquet" or sorted(written["wait"]) == sorted(plain["wait"])
    # Every area repeats the sample, so its range of ids has to become a column.
    plain.set_axis(pd.RangeIndex(1, 5, name="id")).to_parquet("sample.parquet")
    pd.DataFrame({"ward": ["n", "s"], "f": [3, 4], "m": [5, 6]}).to_csv("wards.csv", index=False)
    elpis("calibrate", "--sample", "sample.parquet", "--targets", "wards.csv", "--by", "ward", "--out", "out.parquet")
    assert pl.read_parquet("out.parquet")["id"].to_list() == [1, 2, 3, 4] * 2
    assert pd.read_parquet("out.parquet")["ward"].tolist() == list("nnnnssss")


def weights(sample, targets, *flags, **way):
    """The targets are a frame for Parquet, or the text of a CSV file."""
    sample.to_parquet("sample.parquet", **way)
    name = "targets.csv" if isinstance(targets, str) else "targets.parquet"
    Path(name).write_text(targets) if isinstance(targets, str) else targets.to_parquet(name)
    elpis("calibrate", "--sample", "sample.parquet", "--targets", name, "--out", "out.parquet", *flags)
    return pq.read_table("out.parquet")["calibrated_weight"].to_numpy()


def columns_that_pass_through():
    sexes = HEAD + "sex,m,40\nsex,f,60\n"
    school = pd.Categorical(["high", "low", "mid", "low"], ["none", "low", "mid", "high"], ordered=True)
    sample = FOUR.assign(school=school, mixed=pd.Categorical(list("baca"), list("cxba"))).astype({"sex": object})
    for way in {}, {"compression": None}, {"row_group_size": 1}:
        weights(sample, sexes, **way)
        pd.testing.assert_frame_equal(pd.read_parquet("out.parquet").iloc[:, :-1], pd.read_parquet("sample.parquet"))
    days, pairs = pd.to_datetime(["2024-03-01", "2024-03-02"]), pd.MultiIndex.from_tuples([("a", "x"), ("a", "y")])
    for names in pd.RangeIndex(2), pd.Index([3, 7]), days, pairs:
        named = pd.DataFrame([[1, 10], [2, 20]], columns=names)
        first = pa.Table.from_pandas(named).column_names[0]
        weights(named, HEAD + f'"{first}",1,50\n"{first}",2,50\n')
        np.testing.assert_allclose(pd.read_parquet("out.parquet"), [[1, 10, 50], [2, 20, 50]])


def levels_and_amounts():
    noon = pd.to_datetime(["2024-03-01 12:00", "2025-07-02 12:00"])
    periods = [noon.to_period(unit) for unit in ("Y", "Y-JUN", "Q", "Q-MAR", "M", "W", "W-WED", "D", "h", "min", "s")]
    times = [datetime.time(8), datetime.time(9)], pd.to_timedelta([1, 2], "D"), noon.tz_localize("UTC")
    for values in *periods, *times, pd.interval_range(0, 2):
        targets = pd.DataFrame({"variable": "q", "level": values, "total": [4, 6]}).to_csv(index=False)
        np.testing.assert_allclose(weights(pd.DataFrame({"q": values, "k": 1}), targets), [4, 6], err_msg=targets)
    paris = pd.DataFrame({"t": noon.tz_localize("Europe/Paris"), "k": 1})
    for first, second in ("11:00:00", "10:00:00"), ("12:00:00+01:00", "12:00:00+02:00"):
        np.testing.assert_allclose(weights(paris, HEAD + f"t,2024-03-01 {first},4\nt,2025-07-02 {second},6\n"), [4, 6])
    waits = FOUR.assign(wait=pd.to_timedelta([1, 2, 3, 4], "s").as_unit("s"))
    np.testing.assert_allclose(weights(waits, HEAD + "wait,,12\n") @ [1, 2, 3, 4], 12, rtol=1e-7)
    wards = pd.DataFrame({"ward": list("ns"), "m": [4, 5], "f": [6, 5]}).rename_axis("row")
    np.testing.assert_allclose(weights(FOUR, wards, "--by", "ward")[:4], [2, 3, 3, 2], rtol=1e-7)


def plans():
    pairs = pd.DataFrame({"origin": [1, 1, 2, 2], "destination": list("xyxy"), "minutes": [1, 2.5, 3, 1]})
    pairs[::-1].sample(frac=1, random_state=1).to_parquet("cost.parquet")
    pd.Series([7, 3], pd.Index([2, 1], name="zone"), name="trips").to_frame().to_parquet("from.parquet")
    pq.write_table(pa.table({"zone": ["y", "x"], "trips": [4.0, 6.0]}), "to.parquet")
    files = "--cost", "cost.parquet", "--origins", "from.parquet", "--destinations", "to.parquet"
    elpis("transport", *files, "--alpha", "1", "--out", "plan.parquet")
    plan = pd.read_parquet("plan.parquet").pivot(index="origin", columns="destination", values="trips").to_numpy()
    np.testing.assert_allclose([*plan.sum(1), *plan.sum(0)], [3, 7, 6, 4], rtol=1e-7)
    np.testing.assert_allclose(plan[0, 0] * plan[1, 1] / plan[0, 1] / plan[1, 0], np.exp(3.5))


if __name__ == "__main__":
    plans()
    samples()
    other_writers()
    columns_that_pass_through()
    levels_and_amounts()
