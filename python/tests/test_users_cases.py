"""The users' cases of the command's tests, stated with keywords and DataFrames."""
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import elpis

CASES = Path(__file__).parents[2] / "cli/src/test/resources/users"


def keywords(folder, words, read):
    found = {}
    for word, value in zip(words, [*words[1:], "--"]):
        if word.startswith("--"):
            name = word[2:].replace("-", "_")
            if value.startswith("--"):
                found[name] = True
            elif value.endswith(".csv"):
                found[name] = read(folder / value)
            else:
                found[name] = float(value) if value[0].isdigit() else value
    return found


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_a_case_gives_its_answer(name):
    folder = CASES / name
    command, *words = (folder / "arguments.txt").read_text().split()
    if command == "transport":
        given = keywords(folder, words, lambda path: pd.read_csv(path, index_col=0).squeeze("columns"))
        given["origins"] = given["origins"][::-1]
        result = elpis.transport(**given)
        found = result.plan
        assert list(found.index) == list(found.columns) == [f"Z{k}" for k in range(1, 7)]
    else:
        result = elpis.calibrate(**keywords(folder, words, pd.read_csv))
        found = pd.concat([result.weights, getattr(result, "replicate_weights", None)], axis=1)
    assert result.status == "optimal"
    np.testing.assert_allclose(found, np.loadtxt(folder / "expected.csv", delimiter=",", ndmin=2), rtol=1e-6)
