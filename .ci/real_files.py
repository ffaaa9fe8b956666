"""Has pandas, R, NumPy, SciPy, h5py and openpyxl write each kind of input in their own way, and reads our outputs back.

Every file must give the result of the clean one. It runs in an empty folder, with elpis on the PATH.
"""
import datetime
import os
import signal
import subprocess
import time

import h5py
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import scipy.sparse
import tables

COST = pd.DataFrame([[1, 2.5, 4, 3], [3, 1, 2, 6], [5, 2, 1, 2]], ["Côte", "b", "c"], list("wxyz"))
ORIGINS = pd.Series([40, 60, 500], COST.index, name="trips")
DESTINATIONS = pd.Series([100, 200, 250, 50], COST.columns, name="trips")
SAMPLE = pd.DataFrame({"sex": list("fmfmf"), "pay": [1.5, 2, 3, 4.25, 9], "note": ["=1+1", "007", None, "a,b", "é"]})
TARGETS = pd.DataFrame({"variable": ["sex", "sex", "pay"], "level": ["f", "m", None], "total": [6, 4, 41.5]})
A = np.array([[1, 2, 3, 4], [0, 1, 0, 1.5]])


def elpis(*arguments, code=0, **more):
    ran = subprocess.run(["elpis", *arguments], **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **more})
    assert ran.returncode == code, (arguments, ran.stderr.decode())
    return ran


def r(script):
    subprocess.run(["Rscript", "-e", script], check=True, env={**os.environ, "LC_ALL": "C.UTF-8"})


def plan(cost="cost.csv", origins="origins.csv", destinations="destinations.csv", out="plan.npy", code=0):
    files = ("--cost", cost, "--origins", origins, "--destinations", destinations)
    ran = elpis("transport", *files, "--alpha", "0.7", "--out", out, code=code)
    return np.load(out) if out.endswith(".npy") and code == 0 else ran


def x(matrix="A.npy", rhs="b.npy"):
    elpis("solve", "--matrix", matrix, "--rhs", rhs, "--out", "x.mtx")
    return scipy.io.mmread("x.mtx").ravel()


def weights(sample="sample.csv", targets="targets.csv", out="weighted.csv"):
    elpis("calibrate", "--sample", sample, "--targets", targets, "--out", out)
    return (pd.read_excel if out.endswith("xlsx") else pd.read_csv)(out)["calibrated_weight"]


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-12)


def matrices():
    np.save("A.npy", A)
    np.save("b.npy", [2.9, 0.8])
    clean = x()
    same(A @ clean, [2.9, 0.8])
    np.save("half.npy", A.astype(np.float16))
    np.savetxt("A.txt", A)
    np.savetxt("b.txt", [2.9, 0.8])
    pd.DataFrame(A).to_csv("A.csv")
    pd.Series([2.9, 0.8]).to_csv("b.csv")
    pd.DataFrame(A).to_excel("A.xlsx")
    pd.Series([2.9, 0.8]).to_excel("b.xlsx")
    scipy.io.mmwrite("A.mtx", scipy.sparse.coo_matrix(A))
    r("""a <- matrix(c(1, 0, 2, 1, 3, 0, 4, 1.5), 2); b <- c(2.9, 0.8)
         write.csv(a, "rA.csv"); write.csv(b, "rb.csv"); write.csv2(a, "rA2.csv"); write.csv2(b, "rb2.csv")
         write.table(a, "rA.txt"); write.table(b, "rb.txt")""")
    for pair in "half.npy b.npy", "A.txt b.txt", "A.csv b.csv", "A.xlsx b.xlsx", "A.mtx b.npy":
        same(x(*pair.split()), clean)
    for ending in ".csv", "2.csv", ".txt":
        same(x(f"rA{ending}", f"rb{ending}"), clean)
    for k, layout in enumerate(("csr", "csc", "coo", "dia", "bsr", "csr", "csc")):
        matrix = scipy.sparse.coo_matrix(A).asformat(layout)
        if k > 4:
            matrix.indices, matrix.indptr = matrix.indices.astype("i8"), matrix.indptr.astype("i8")
        scipy.sparse.save_npz("A.npz", matrix, compressed=k < 5)
        same(x("A.npz"), clean)
    with open("A.npz", "rb") as packed:
        piped = elpis("solve", "--matrix", "/dev/stdin", "--rhs", "b.npy", input=packed.read(), code=2)
    assert b"regular file" in piped.stderr


def costs():
    for name, table in {"cost": COST, "origins": ORIGINS, "destinations": DESTINATIONS}.items():
        table.to_csv(f"{name}.csv")
    clean = plan()
    same(clean.sum(axis=0), DESTINATIONS)
    with pd.ExcelWriter("book.xlsx") as book:
        COST.to_excel(book, "Cost", startrow=2, startcol=1)
        ORIGINS[::-1].to_excel(book, "From")
        COST.stack().rename_axis(["origin", "destination"]).rename("minutes").reset_index().to_excel(book, "Pairs")
    same(plan("book.xlsx:cost", "book.xlsx:From"), clean)
    same(plan("book.xlsx:Pairs"), clean)
    assert b"name one of its sheets" in plan("book.xlsx", code=2).stderr
    r("""cost <- read.csv("cost.csv", row.names = 1); from <- read.csv("origins.csv")[3:1, ]
         write.table(cost, "rcost.txt"); write.csv2(cost, "rcost.csv"); write.csv(from, "rfrom.csv")
         write.csv(as.data.frame(as.table(as.matrix(cost))), "rlong.csv")""")
    for name in "rcost.txt", "rcost.csv", "rlong.csv":
        same(plan(name, "rfrom.csv"), clean)
    scipy.io.mmwrite("cost.mtx", COST.to_numpy())
    same(plan("cost.mtx"), clean)
    plan(out="plan.xlsx")
    same(pd.read_excel("plan.xlsx", index_col=0).loc[COST.index, COST.columns], clean)
    plan(out="plan.mtx")
    same(scipy.io.mmread("plan.mtx"), clean)
    plan(out="plan.omx")
    with h5py.File("plan.omx") as written:
        assert list(written.attrs["SHAPE"]) == [3, 4] and written["lookup/origin"][0].decode() == "Côte"
        same(written["data/trips"], clean)
    return clean


def open_matrices(clean):
    forbidden = COST.copy()
    forbidden.iloc[:2, 2:] = np.inf
    forbidden.to_csv("forbidden.csv")
    sparse = plan("forbidden.csv")
    with h5py.File("skims.omx", "w") as skims:
        skims["data/whole"] = (2 * COST).to_numpy(np.uint64)
        skims["data/marked"] = forbidden.replace(np.inf, -1).to_numpy()
        skims["data/marked"].attrs["NA"] = -1
        partly = skims.create_dataset("data/partly", (3, 4), "f8", chunks=(2, 2), fillvalue=np.inf)
        partly[:, :2], partly[2:] = COST.to_numpy()[:, :2], COST.to_numpy()[2:]
        skims["lookup/from"] = np.array([zone.encode() for zone in COST.index])
        skims["lookup/to"] = list(COST.columns)
    (2 * COST).to_csv("twice.csv")
    same(plan("skims.omx:whole"), plan("twice.csv"))
    same(plan("skims.omx:marked"), sparse)
    same(plan("skims.omx:partly"), sparse)
    with h5py.File("skims.omx", "a") as skims:
        skims["lookup/another"] = skims["lookup/from"][:][::-1]
    assert b"equally well" in plan("skims.omx:marked", code=2).stderr
    same(plan("skims.omx:marked:from:to"), sparse)
    with h5py.File("skims.omx", "a") as skims:
        skims["lookup/another"].attrs["DIM"] = 1
    same(plan("skims.omx:marked"), sparse)
    assert not np.allclose(sparse, clean)


def large_plans():
    np.save("large.npy", np.random.default_rng(1).random((2100, 2001)))
    np.save("from.npy", np.full(2100, 2001))
    np.save("to.npy", np.full(2001, 2100))
    expected = plan("large.npy", "from.npy", "to.npy")
    assert plan("large.npy", "from.npy", "to.npy", "large.omx").stderr.count(b"elpis:") == 0
    with tables.open_file("large.omx") as written:
        # This is how the openmatrix package lists matrices.
        assert [node.name for node in written.list_nodes("/data", "CArray")] == ["trips"]
        np.testing.assert_array_equal(written.root.data.trips[:], expected)
    os.environ["ELPIS_JAVA_OPTS"] = "-Xmx150m"
    assert b"too large to be chunked" in plan("large.npy", "from.npy", "to.npy", "large.omx").stderr
    del os.environ["ELPIS_JAVA_OPTS"]
    with h5py.File("large.omx") as written:
        same(written["data/trips"], expected)


def samples():
    SAMPLE.to_csv("sample.csv", index=False)
    TARGETS.to_csv("targets.csv", index=False)
    clean = weights()
    same(clean @ SAMPLE["pay"], 41.5)
    for name, table in {"sample": SAMPLE, "targets": TARGETS}.items():
        table.to_csv(f"pd{name}.csv")
        table.to_excel(f"pd{name}.xlsx")
        r(f"""table <- read.csv("{name}.csv", na.strings = ""); write.csv(table, "r{name}.csv")
              write.csv2(table, "r2{name}.csv"); write.table(table, "r{name}.txt")""")
    for start, ending in ("pd", "csv"), ("pd", "xlsx"), ("r", "csv"), ("r2", "csv"), ("r", "txt"):
        same(weights(f"{start}sample.{ending}", f"{start}targets.{ending}", "weighted.xlsx"), clean)
    weights(out="weighted.xlsx")
    cells = [(cell.value, cell.data_type) for cell in openpyxl.load_workbook("weighted.xlsx").active["C"]]
    assert cells[1:3] == [("=1+1", "s"), ("007", "s")]
    r("stopifnot(abs(sum(read.csv('weighted.csv')$calibrated_weight) - 10) < 1e-7)")


def workbooks():
    book = openpyxl.Workbook()
    sheet = book.active
    first, second = datetime.date(2024, 3, 1), datetime.date(2024, 4, 1)
    for row in ["A panel"], [], ["wave", "pay"], [first, "1.5"], [], [second, 2], [second, 3]:
        sheet.append(row)
    sheet.merge_cells("A1:B1")
    book.save("waves.xlsx")
    with open("waves.csv", "w") as targets:
        targets.write("variable,level,total\nwave,2024-03-01,2\nwave,2024-04-01,4\npay,,14\n")
    same(weights("waves.xlsx", "waves.csv", "weighted.xlsx"), [2, 1, 3])
    assert pd.read_excel("weighted.xlsx")["wave"][0] == pd.Timestamp(first)
    for cell, words in ("#DIV/0!", b"line 7: the value of pay is '#DIV/0!'"), ("=1+2", b"result is not stored"):
        sheet["B7"] = cell
        book.save("waves.xlsx")
        assert words in elpis("calibrate", "--sample", "waves.xlsx", "--targets", "waves.csv", code=2).stderr


def streams():
    solve = ("solve", "--matrix", "A.npy", "--rhs", "b.npy")
    for name in "-", "/dev/stdout":
        ran = elpis(*solve, "--out", name)
        assert len(ran.stdout.split()) == 4 and b"optimal" in ran.stderr and not os.path.exists("-")
    with open("/dev/full", "wb") as full:
        elpis(*solve, "--json", stdout=full, code=2)
        elpis(*solve, "--out", "/dev/stdout", stdout=full, code=2)
    os.mkfifo("nobody")
    blocked = subprocess.Popen(["elpis", *solve, "--out", "nobody"])
    time.sleep(3)
    for _ in range(30):
        blocked.send_signal(signal.SIGTERM)
        time.sleep(0.2)
    assert blocked.poll() is not None


def limits():
    os.environ["ELPIS_JAVA_OPTS"] = "-Xmx512m"
    with open("long.csv", "w") as line, open("many.csv", "w") as levels:
        line.write("sex,pay\n" + "x" * 200_000_000)
        levels.write("sex,pay\n" + "".join(f"s{k},1\n" for k in range(1_000_000)))
    for name, words in ("long.csv", b"a line has more bytes"), ("many.csv", b"sex has more levels"):
        assert words in elpis("calibrate", "--sample", name, "--targets", "targets.csv", code=2).stderr
    del os.environ["ELPIS_JAVA_OPTS"]


if __name__ == "__main__":
    matrices()
    open_matrices(costs())
    large_plans()
    samples()
    workbooks()
    streams()
    limits()
