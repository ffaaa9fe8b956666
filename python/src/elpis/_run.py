"""The options that every solver takes, and the wait for a solve."""
from __future__ import annotations

import math
import sys
from typing import Any, Mapping

import numpy as np

from ._arrays import number, numeric, vector, whole
from ._jvm import constant, java

NUMBERS = {"tol": "tolerance", "eps": "eps", "eps_f": "epsF", "radius": "radius"}
COUNTS = {"max_iterations": "maxIterations", "threads": "threads"}
POLL_MILLISECONDS = 100
SMALL_CELLS = 1 << 15


def _options(given: Mapping[str, Any]) -> Any:
    options = java("solvers.Options").builder()
    for name, value in given.items():
        if name not in {*NUMBERS, *COUNTS, "method", "full_budget", "time_limit", "warm_start", "progress"}:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is None:
            continue
        if name in NUMBERS:
            getattr(options, NUMBERS[name])(number(name, value))
        elif name in COUNTS:
            getattr(options, COUNTS[name])(whole(name, value))
        elif name == "method":
            options.method(constant("solvers.Method", name, value))
        elif name == "full_budget":
            options.fullBudget(bool(value))
        elif name == "time_limit":
            options.timeLimit(java("java.time.Duration").ofNanos(int(1e9 * max(-1, min(number(name, value), 1e9)))))
        elif name == "warm_start":
            # An infinite multiplier becomes a huge one, and the solver drops a start that is worse than none.
            options.warmStart(vector(name, np.nan_to_num(numeric(name, value, 1), nan=math.nan)))
    return options


def run(problem: Any, given: Mapping[str, Any], cells: float = math.inf) -> Any:
    """Solves on a Java thread. This one only waits, without the GIL, and wakes now and then to take Ctrl-C."""
    progress = given.get("progress")
    task = java("cli.internal.Task")(problem, _options(given), bool(progress), cells <= SMALL_CELLS)
    shown = False
    try:
        while (result := task.await_(POLL_MILLISECONDS)) is None:
            if callable(progress):
                progress(str(task.progress()))
            elif progress:
                print(f"\r{str(task.progress()):64}", end="", file=sys.stderr, flush=True)
                shown = True
        return result
    finally:
        task.cancel()
        if shown:
            print(f"\r{'':64}\r", end="", file=sys.stderr, flush=True)
