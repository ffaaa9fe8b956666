"""As ManyCommands.java, but it makes each `calibrate` a call of the Python package. Its tables are pickled frames."""
import sys
import warnings
from pathlib import Path

import pandas as pd

import elpis


def calibrate(sample, out, **keywords):
    result = elpis.calibrate(sample, **keywords)
    if result.status == "optimal":
        weights = result.weights.rename("calibrated_weight").reset_index()
        weights.assign(v=sample.reset_index().v).to_csv(out, index=False)
    return result.status == "optimal"


def value(word):
    if word.endswith(".pickle"):
        return pd.read_pickle(word)
    return pd.read_csv(word, dtype=str) if word.endswith("sample.csv") else word


warnings.simplefilter("ignore")
for line in sys.stdin.read().splitlines():
    code, _, *words = line.split("\t")
    try:
        solved = calibrate(**{flag[2:].replace("-", "_"): value(word) for flag, word in zip(words[::2], words[1::2])})
    except (ValueError, TypeError, NotImplementedError):
        solved = False
    Path(code).write_text("0" if solved else "2")
