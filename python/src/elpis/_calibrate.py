"""Survey weighting."""
from __future__ import annotations

import functools
import warnings
from typing import Any, Sequence

import numpy as np

from . import _arrays, _labels, _tables
from ._derivatives import Retained, differentiating
from ._jvm import constant, host, java, running
from ._result import Result, SoftMiss
from ._run import run

# From the best to the worst, as the command's exit codes are.
RANKS = {"optimal": 0, "refused": 2, "infeasible": 3}


def _soft_miss(found: Any, problem: Any) -> SoftMiss | None:
    return SoftMiss.of(host("Survey").softMiss(problem, found), lambda row: str(problem.controls()[row].name()))


def _in_words(respondents: int) -> str:
    return f"a calibration of {respondents} respondents"


class CalibrationResult(Result):
    """The answer of `calibrate`. `weights` is None if the targets clash, unless `nearest` found some."""

    def __init__(self, found: Any, problem: Any, survey: Any, weights: Any, soft: bool) -> None:
        super().__init__(found, lambda row: str(problem.controls()[row].name()))
        self.notes: list[str]
        self.reason, *self.notes = _arrays.split(survey.words(problem, found))
        self.nearest: bool = self.status == "infeasible" and bool(found.isNearest())
        self.weights: Any = None
        if self.status != "infeasible" or self.nearest:
            self.weights = weights
            self.soft_miss = _soft_miss(found, problem) if soft else None
        self._targets = str(host("Survey").labels(problem)), _arrays.floats(host("Survey").values(problem, found))
        self.min_ratio: float = float(found.minRatio())
        self.max_ratio: float = float(found.maxRatio())
        self.weights_on_bounds: int = int(found.weightsOnBounds())
        self.effective_sample_size: float = float(found.effectiveSampleSize())
        with np.errstate(all="ignore"):
            self.design_effect: float = float(len(weights) / np.float64(self.effective_sample_size))

    def _start(self) -> tuple[str | None, Any]:
        return None if self.weights is None else _in_words(len(self.weights)), self.duals

    def influence(self, y: Any) -> Any:
        """Returns for each respondent the derivative of sum(weights * y) by the logarithm of the base weight.

        These are the total's linearised values. A table gives a column for each of its own. The call must have had
        `retain`.
        """
        with differentiating(self) as found:
            (count,), (index,) = self._retained.shape, self._retained.labels
            given = _labels.aligned("y", y, index)
            if np.ndim(y) < 2:
                values = _arrays.floats(found.influence(_arrays.vector("y", given, count)))
                return _labels.series(values, index, "influence")
            columns = [found.influence(_arrays.vector("y", one, count)) for one in _arrays.numeric("y", given, 2).T]
            return _labels.frame(np.reshape([*map(_arrays.floats, columns)], (-1, count)).T, index, _labels.of(y, 1))

    @functools.cached_property
    def targets(self) -> Any:
        """A row for each target: what was wanted, and its value before and after."""
        labels, numbers = _arrays.split(self._targets[0]), self._targets[1].reshape(4, -1)
        columns = {name: labels[place::3] for place, name in enumerate(("variable", "level", "kind"))}
        return _tables.pandas().DataFrame({**columns, **dict(zip(("min", "max", "before", "after"), numbers))})


class GroupedResult:
    """The answer of `calibrate` with `by` or `replicates`. The weights of a calibration that failed are NaN.

    `status` is the worst of those in `groups`. If every group uses the whole sample, the weights have the group as
    the first level of their index. `soft_miss` is the worst of any calibration.
    """

    soft_miss: SoftMiss | None = None

    def __init__(self, parts: Any, survey: Any, index: Any, by: Any, soft: bool) -> None:
        pandas = _tables.pandas()
        names = _arrays.split(survey.weightColumns())
        repeats = bool(survey.repeatsSample())
        rows, blocks = [], {}
        for part in parts:
            rows.append(self._describe(part, survey, soft))
            gathered = survey.gather(part, len(index))
            if gathered is not None and (repeats or len(rows) == len(parts)):
                columns = np.column_stack([_arrays.floats(column) for column in gathered])
                blocks[str(part.group())] = pandas.DataFrame(columns, index, names)
        table = pandas.concat(blocks, names=[str(by)]) if repeats else next(iter(blocks.values()))
        self.groups: Any = pandas.DataFrame(rows)
        self.status: str = max(self.groups["status"], key=lambda status: RANKS.get(status, 1))
        self.notes: list[str] = list(dict.fromkeys(note for row in rows for note in row["notes"]))
        self.weights: Any = table[names[0]]
        self.replicate_weights: Any = table[names[1:]]

    def _describe(self, part: Any, survey: Any, soft: bool) -> dict[str, Any]:
        row: dict[str, Any] = {"group": str(part.group()), "replicate": str(part.replicate())}
        if part.weights().isEmpty():
            return {**row, "status": "refused", "reason": str(part.refusal()), "notes": []}
        found = part.weights().get()
        if found.passes() == 0 and str(found.status()) not in RANKS:
            # The batch stopped before this part, and to describe it would be to make it.
            return {**row, "status": str(found.status()), "reason": str(found.reason()), "design_effect": np.nan,
                    "notes": []}
        problem = part.calibration().get()
        reason, *notes = _arrays.split(survey.words(problem, found))
        row.update(status=str(found.status()), reason=reason, design_effect=float(found.designEffect()), notes=notes)
        miss = _soft_miss(found, problem) if soft and row["status"] != "infeasible" else None
        if miss is not None:
            row.update(worst_soft_target=miss.target, soft_miss=miss.share, soft_miss_in_errors=miss.errors)
            self.soft_miss = miss if self.soft_miss is None or miss.errors > self.soft_miss.errors else self.soft_miss
        return row

    def __repr__(self) -> str:
        counts = self.groups["status"].value_counts()
        tally = ", ".join(f"{count} {status}" for status, count in counts.items())
        return f"<GroupedResult {tally}{f'; {self.soft_miss}' if self.soft_miss else ''}>"


def _names(value: str | Sequence[str]) -> list[str]:
    return value.split(",") if isinstance(value, str) else [str(name) for name in value]


def _bound(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return repr(_arrays.number(name, value)).replace("nan", "NaN")


def calibrate(
    sample: Any,
    targets: Any = None,
    *,
    weight: Any = None,
    population: float | None = None,
    rescale: bool = False,
    missing: str = "refuse",
    soft: str | None = None,
    nearest: bool = False,
    household: str | None = None,
    by: str | None = None,
    replicates: str | Sequence[str] = (),
    like: Any = None,
    match: str | Sequence[str] = (),
    distance: str = "entropy",
    min_ratio: float | str | None = None,
    max_ratio: float | str | None = None,
    min_weight: float | str | None = None,
    max_weight: float | str | None = None,
    statistics: str | Sequence[str] = (),
    retain: bool = False,
    **options: Any,
) -> CalibrationResult | GroupedResult:
    """Weights the rows of a DataFrame to targets, as `elpis calibrate` does. The options are those of `solve`.

    `weight` names the column of base weights, or has them. A bound is a number or a column. Any change to the
    targets gives a warning. With `retain`, the result gives `influence`.
    """
    if (targets is None) == (like is None) or (like is None and len(match) > 0):
        raise ValueError("give either targets, or like with match")
    if missing not in ("refuse", "ignore"):
        raise ValueError(f"missing must be refuse or ignore, not {missing!r}")
    if retain and (by is not None or len(replicates) > 0):
        raise ValueError("retain is for one calibration, so it cannot go with by or replicates")
    table = _tables.frame("sample", sample)
    if np.ndim(weight) > 0:
        table, weight = table.copy(deep=False).assign(**{"base weight": weight}), "base weight"
    limits = {"min_ratio": min_ratio, "max_ratio": max_ratio, "min_weight": min_weight, "max_weight": max_weight}
    settings = {
        "weight": weight, "soft": soft, "household": household, "by": by, "match": _arrays.joined(_names(match)),
        "replicates": ",".join(_names(replicates)), "statistics": ",".join(_names(statistics)),
        **{name: _bound(name, value) for name, value in limits.items()},
    }
    with running():
        survey = host("Survey")(
            constant("solvers.Calibration$Distance", "distance", distance), bool(rescale), bool(nearest),
            missing == "ignore", None if population is None else _arrays.number("population", population))
        for keyword, value in settings.items():
            if value is not None and str(value):
                survey.set(keyword, str(value))
        respondents = _tables.sample("sample", table)
        if like is not None:
            survey.like(respondents, _tables.sample("like", _tables.frame("like", like)))
        else:
            for warning in _arrays.split(survey.read(respondents, _tables.targets(targets))):
                warnings.warn(warning, stacklevel=2)
        problem = survey.problem()
        result: CalibrationResult | GroupedResult
        if isinstance(problem, java("solvers.CalibrationBatch")):
            result = GroupedResult(run(problem, options), survey, table.index, by, bool(soft))
        else:
            values = np.empty(len(table))
            found = run(problem, options, _arrays.table(values), _in_words(len(table)), retain)
            weights = _tables.pandas().Series(values, table.index, name="calibrated_weight", copy=False)
            result = CalibrationResult(found, problem, survey, weights, bool(soft))._warn()
            if retain:
                result._retained = Retained(found, (len(table),), (table.index,))
    for note in result.notes[:10]:
        warnings.warn(note, stacklevel=2)
    return result
