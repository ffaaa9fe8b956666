"""Runs odd but legal command lines on a release and on the new build, and compares exit codes, JSON and files.

Usage: commands.py RELEASE OLD_LAUNCHER NEW_LAUNCHER. A case is compared if the release accepts it, unless it is
listed as one that the release got wrong.
"""
import gzip
import json
import math
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl

FILES = {
    "A.csv": "1,2,3,4,5,6", "b.txt": "4.5", "p.txt": "1 / 1 / 2 / 2 / 3 / 3",
    "c.csv": "zone,A,B,C / A,1,2,4 / B,3,1,2 / C,5,2,1",
    "o.csv": "zone,trips / A,40 / B,60 / C,500", "d.csv": "zone,trips / A,100 / B,200 / C,300",
    "s.csv": "id,sex,pay / 1,m,10 / 2,f,20 / 3,f,40 / 4,m,30", "t.csv": "variable,level,total / sex,m,40 / sex,f,60",
}
SOLVE = "solve --matrix A.csv --rhs b.txt"
TRANSPORT = "transport --cost c.csv --origins o.csv --destinations d.csv --alpha 0.5 --out plan.csv"
CALIBRATE = "calibrate --sample s.csv --targets t.csv --out w.csv"
IN_PLACE = CALIBRATE.replace("w.csv", "s.csv")
LOSS = "id,loss,sex / 1,partial,f / 2,partial,m / 3,partial,f / 4,total,f"
PAY = "variable,level,total / pay,,130"

# The command, the files that differ from the usual ones, and the releases that got it wrong.
CASES = [
    (f"{SOLVE} --prior p.txt --out p.txt", {}, ""),
    (f"{SOLVE} --out -", {}, ""),
    (f"{SOLVE} --out x.dat --duals y.mtx", {}, ""),
    (f"{SOLVE} --out x.txt.gz --total=2 --at-most --method AUTO", {}, ""),
    (f"{SOLVE} --warm-start y.txt --duals y.txt", {"y.txt": "0.3"}, ""),
    (f"{SOLVE} --max-iterations 0", {}, ""),
    (f"{SOLVE} --out x.txt", {"b.txt": "7"}, ""),
    (f"{SOLVE} --prior p.txt --out x.txt", {"p.txt": "# a comment / 1, 1, 2, 2, 3, 3"}, ""),
    (f"{SOLVE} --prior p.csv:q --out x.txt", {"p.csv": "p,q" + " / 1,2 / 3,1" * 3}, ""),
    ("solve --matrix a:b.csv --rhs b.txt --out c:d.txt", {"a:b.csv": FILES["A.csv"]}, ""),
    ("solve --matrix A.csv --lower b.txt --upper u.txt --out x.txt", {"u.txt": "inf"}, ""),
    ("solve . --out x.txt", {"b.xlsx": "5"}, ""),
    (TRANSPORT, {name: FILES[name].replace("C", "Total") for name in ("c.csv", "o.csv", "d.csv")}, ""),
    (TRANSPORT, {"o.csv": "zone,trips / c,500 / a,40 / b,60"}, ""),
    (TRANSPORT, {"o.csv": FILES["o.csv"] + " / Total,600 / Source: a count"}, ""),
    (TRANSPORT, {"c.csv": "zone,A,B,C,Total / A,1,2,4,7 / B,3,1,2,6 / C,5,2,1,8 / Total,9,5,7,21"}, ""),
    (TRANSPORT, {"c.csv": ",0,1,2 / 0,1,2,4 / 1,3,1,2 / 2,5,2,1", "o.csv": "4 / 6 / 5", "d.csv": "5 / 5 / 5"}, ""),
    (TRANSPORT, {"c.csv": "zone;A;B;C / A;1,5;2;inf / B;3;1;2 / C;5;2;1"}, ""),
    (TRANSPORT, {"c.csv": "from,to,cost / A,A,1 / B,B,1 / C,A,3 / C,B,2 / C,C,1"}, ""),
    (TRANSPORT.replace("c.csv", "c.xlsx:Sheet"), {"c.xlsx": FILES["c.csv"]}, ""),
    (CALIBRATE, {"s.csv": LOSS}, "da9847c"),
    (IN_PLACE, {"s.csv": LOSS}, "da9847c"),
    (CALIBRATE, {"s.csv": "sex,note / m,a / f,b /  / f,"}, "da9847c"),
    (CALIBRATE, {"s.csv": "A survey /  / sex;x / m;1,82 / f;1,70 / Total;3,52 / Source: a panel"}, ""),
    (CALIBRATE, {"s.csv": "sex,x / m,1 / , / f,2"}, ""),
    (CALIBRATE, {"s.csv": 'sex,x / m,"two / lines" / F ,=1+1'}, ""),
    (CALIBRATE, {"s.csv": "name,pay / a,10 / b,20 / c,90 / Total,120", "t.csv": PAY}, "38701a3 e240294"),
    (f"{CALIBRATE} --missing ignore", {"s.csv": FILES["s.csv"] + " / 5,,7 / Source: a panel"}, ""),
    (f"{CALIBRATE} --min-ratio 0 --max-ratio 1e9 --distance LINEAR --weight pay", {}, ""),
    (CALIBRATE, {"t.csv": "Level,Variable,Total / m,sex,40 / f,sex,60 / ,pay,2600"}, ""),
    (CALIBRATE.replace("s.csv", "s.xlsx"), {"s.xlsx": FILES["s.csv"]}, ""),
    (f"{CALIBRATE} --by ward", {"t.csv": "ward,m,f / North,4,6 / South,5,5 / Total,9,11"}, ""),
]
# These may change between releases: the work done, the last bits, and the wording.
FREE = {"iterations", "passes", "seconds", "residual", "gap", "reason", "message", "relative_miss", "worst_target"}


def write(path, text):
    if path.suffix != ".xlsx":
        path.write_text(text.replace(" / ", "\n") + "\n")
        return
    book = openpyxl.Workbook()
    for line in text.split(" / "):
        book.active.append([float(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(path)


def run(launcher, command, files):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in {**FILES, **files}.items():
            write(Path(folder, name), text)
        ran = subprocess.run([launcher, *command.split(), "--json"], cwd=folder, capture_output=True, text=True)
        texts = {
            path.name: (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).decode()
            for path in Path(folder).iterdir() if path.suffix != ".xlsx"
        }
        return {"code": ran.returncode, "json": json.loads(ran.stdout or "{}"), "files": texts}


def number(text):
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def differences(old, new, place):
    """Yields what the old has and the new lacks or has otherwise."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - FREE:
            yield from differences(old[key], new.get(key), f"{place}/{key}")
        yield from (f"{place}/{key} is gone" for key in old.keys() - new.keys())
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for k, (before, after) in enumerate(zip(old, new)):
            yield from differences(before, after, f"{place}[{k}]")
    elif isinstance(old, str) and isinstance(new, str) and "\n" in old:
        cells = r"[;\n]" if ";" in old else r"[,\n]"
        yield from differences(re.split(cells, old), re.split(cells, new), place)
    elif old != new:
        before, after = number(str(old)), number(str(new))
        if before is None or after is None or not math.isclose(before, after, rel_tol=1e-6, abs_tol=1e-7):
            yield f"{place}: {old!r} became {new!r}"


def compare(case):
    release, old_launcher, new_launcher = sys.argv[1:]
    command, files, wrong = case
    old = run(old_launcher, command, files)
    if old["code"] == 2 or release in wrong.split():
        return None
    return [f"{command} with {files}: {one}" for one in differences(old, run(new_launcher, command, files), "")][:3]


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as pool:
        compared = [found for found in pool.map(compare, CASES) if found is not None]
    print(*(line for found in compared for line in found), f"{len(compared)} command lines compared", sep="\n")
    sys.exit(1 if any(compared) or len(compared) < 15 else 0)
