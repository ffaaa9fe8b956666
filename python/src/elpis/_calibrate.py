"""Survey weighting."""
from __future__ import annotations

import warnings
from typing import Any, Sequence

import numpy as np

from . import _arrays, _tables
from ._jvm import constant, java, plain, running
from ._result import Result, SoftMiss
from ._run import run

# From the best to the worst, as the command's exit codes are.
RANKS = {"optimal": 0, "refused": 2, "infeasible": 3}


def _reason(found: Any, problem: Any, request: Any) -> str:
    proof = found.infeasibility()
    remedy = plain(request.remedy(proof.get(), problem)) if proof.isPresent() else ""
    return str(found.reason()) + (f"; {remedy}" if remedy else "")


def _soft_miss(found: Any, problem: Any) -> SoftMiss | None:
    return SoftMiss.of(
        java("io.internal.matrix.SoftMiss").of(problem, found), lambda row: str(problem.controls()[row].name()))


class CalibrationResult(Result):
    """The answer of `calibrate`. `weights` is None if the targets clash, unless `nearest` found some."""

    def __init__(self, found: Any, problem: Any, request: Any, index: Any) -> None:
        controls = list(problem.controls())
        super().__init__(found, lambda row: str(controls[row].name()))
        pandas = _tables.pandas()
        self.reason = _reason(found, problem, request)
        self.nearest: bool = bool(found.isNearest())
        self.notes: list[str] = [str(note) for note in problem.notes()]
        self.weights: Any = None
        if self.status != "infeasible" or self.nearest:
            self.weights = pandas.Series(_arrays.floats(found.weights()), index, name="calibrated_weight")
            self.soft_miss = _soft_miss(found, problem) if request.soft else None
        #: A row for each target: what was wanted, and its value before and after.
        self.targets: Any = pandas.DataFrame(
            [(str(c.variable()), str(c.level()), str(c.kind()).lower(), c.min(), c.max()) for c in controls],
            columns=["variable", "level", "kind", "min", "max"],
        ).assign(before=_arrays.floats(found.totalsBefore()), after=_arrays.floats(found.totalsAfter()))
        self.min_ratio: float = float(found.minRatio())
        self.max_ratio: float = float(found.maxRatio())
        self.weights_on_bounds: int = int(found.weightsOnBounds())
        self.effective_sample_size: float = float(found.effectiveSampleSize())
        self.design_effect: float = float(found.designEffect())


class GroupedResult:
    """The answer of `calibrate` with `by` or `replicates`. The weights of a calibration that failed are NaN.

    `status` is the worst of those in `groups`. If every group uses the whole sample, the weights have the group as
    the first level of their index. `soft_miss` is the worst of any calibration.
    """

    soft_miss: SoftMiss | None = None

    def __init__(self, parts: Any, survey: Any, request: Any, index: Any) -> None:
        pandas = _tables.pandas()
        names = [str(name) for name in survey.weightColumns()]
        gathered = java("io.internal.survey.BatchWeights")(len(names), len(index))
        repeats = bool(survey.repeatsSample())
        rows, blocks = [], {}
        for part in parts:
            rows.append(self._describe(part, request))
            if gathered.add(part) and (repeats or len(rows) == len(parts)):
                columns = np.column_stack([_arrays.floats(column) for column in gathered.columns])
                blocks[str(part.group())] = pandas.DataFrame(columns, index, names)
        table = pandas.concat(blocks, names=[str(request.by)]) if repeats else next(iter(blocks.values()))
        self.groups: Any = pandas.DataFrame(rows)
        self.status: str = max(self.groups["status"], key=lambda status: RANKS.get(status, 1))
        self.notes: list[str] = list(dict.fromkeys(note for row in rows for note in row["notes"]))
        self.weights: Any = table[names[0]]
        self.replicate_weights: Any = table[names[1:]]

    def _describe(self, part: Any, request: Any) -> dict[str, Any]:
        row: dict[str, Any] = {"group": str(part.group()), "replicate": str(part.replicate())}
        if part.weights().isEmpty():
            return {**row, "status": "refused", "reason": plain(part.refusal()), "notes": []}
        found, problem = part.weights().get(), part.calibration().get()
        row.update(status=str(found.status()), reason=_reason(found, problem, request))
        row.update(design_effect=float(found.designEffect()), notes=[str(note) for note in problem.notes()])
        miss = _soft_miss(found, problem) if request.soft and row["status"] != "infeasible" else None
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
    min_ratio: float | None = None,
    max_ratio: float | None = None,
    min_weight: float | None = None,
    max_weight: float | None = None,
    **options: Any,
) -> CalibrationResult | GroupedResult:
    """Weights the rows of a DataFrame to targets, as `elpis calibrate` does. The options are those of `solve`.

    `weight` names the column of base weights, or has them. Any change to the targets gives a warning.
    """
    if (targets is None) == (like is None) or (like is None and len(match) > 0):
        raise ValueError("give either targets, or like with match")
    if missing not in ("refuse", "ignore"):
        raise ValueError(f"missing must be refuse or ignore, not {missing!r}")
    table = _tables.frame("sample", sample)
    if np.ndim(weight) > 0:
        table, weight = table.copy(deep=False).assign(**{"base weight": weight}), "base weight"
    with running():
        request = java("io.internal.survey.SurveyRequest")()
        for name, column in {"weight": weight, "soft": soft, "household": household, "by": by}.items():
            setattr(request, name, "" if column is None else str(column))
        limits = {"minRatio": min_ratio, "maxRatio": max_ratio, "minWeight": min_weight, "maxWeight": max_weight}
        for name, limit in {**limits, "population": population}.items():
            if limit is not None:
                value = _arrays.number(name, limit)
                setattr(request, name, request.least(value) if name.startswith("min") else value)
        request.rescale, request.nearest, request.ignoreMissing = bool(rescale), bool(nearest), missing == "ignore"
        request.replicates = ",".join(_names(replicates))
        request.match = java("java.util.ArrayList")(_names(match))
        request.distance = constant("solvers.Calibration$Distance", "distance", distance)
        survey = _read(_tables.sample("sample", table), targets, like, request)
        result: CalibrationResult | GroupedResult
        if survey.isBatch():
            result = GroupedResult(run(survey.batch(), options), survey, request, table.index)
        else:
            problem = survey.builder().build()
            result = CalibrationResult(run(problem, options), problem, request, table.index)
    for note in result.notes[:10]:
        warnings.warn(note, stacklevel=2)
    return result


def _read(sample: Any, targets: Any, like: Any, request: Any) -> Any:
    reader = java("io.internal.survey.SurveyInput")
    if like is not None:
        return reader.like(sample, _tables.sample("like", _tables.frame("like", like)), request)
    source = _tables.targets(targets)
    survey = reader.of(sample, source, request)
    for warning in source.reading.warnings():
        warnings.warn(plain(warning), stacklevel=3)
    return survey
