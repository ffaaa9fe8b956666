"""The options that every solver takes, and the call of a solve."""
from __future__ import annotations

import functools
import math
import sys
import threading
from typing import Any, Mapping

import jpype
import numpy as np

from ._arrays import number, numeric, threads, vector, whole
from ._jvm import constant, host, java
from ._result import Result

NUMBERS = {"tol": "tolerance", "eps": "eps", "eps_f": "epsF", "radius": "radius"}
OTHERS = "method", "full_budget", "time_limit", "warm_start", "progress", "threads", "memory"

_current = threading.local()
# Only some functions take `retain`, so the others must not find it among their options.
_RETAIN = object()


def _options(given: Mapping[str, Any]) -> Any:
    """Returns a builder, or None if the defaults will do."""
    options = None
    for name, value in given.items():
        if name not in NUMBERS and name not in OTHERS and name != "max_iterations" and value is not _RETAIN:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is None or name in ("progress", "threads"):
            continue
        options = java("solvers.Options").builder() if options is None else options
        if name in NUMBERS:
            getattr(options, NUMBERS[name])(number(name, value))
        elif name == "max_iterations":
            options.maxIterations(whole(name, value))
        elif name == "method":
            options.method(constant("solvers.Method", name, value))
        elif name == "full_budget":
            options.fullBudget(bool(value))
        elif name == "time_limit":
            options.timeLimit(java("java.time.Duration").ofNanos(int(1e9 * max(-1, min(number(name, value), 1e9)))))
        elif name == "memory":
            options.memory(host("Memory").bytes(value if isinstance(value, str) else f"{number(name, value):f}"))
        elif name == "retain":
            options.retain(True)
        elif name == "warm_start" and isinstance(value, Result) and value._retained is not None:
            options.startFrom(value._retained.found)
        elif name == "warm_start":
            value = value._start()[1] if isinstance(value, Result) else value
            # An infinite multiplier becomes a huge one, and the solver drops a start that is worse than none.
            options.warmStart(vector(name, np.nan_to_num(numeric(name, value, 1), nan=math.nan)))
    return options


class _Watcher:
    def watch(self, progress: Any) -> None:
        """Java calls this ten times a second. Python takes Ctrl-C here, and the exception ends the solve."""
        wanted = _current.call.progress
        if callable(wanted):
            wanted(str(progress))
        elif wanted:
            print(f"\r{str(progress):64}", end="", file=sys.stderr, flush=True)
            _current.call.shown = True


@functools.lru_cache(maxsize=None)
def _watcher() -> Any:
    return jpype.JObject(jpype.JProxy(host("Call$Watcher"), inst=_Watcher()), host("Call$Watcher"))


class call:
    """Gives the first arguments of Java's side of a call with these options. Java solves on this thread."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given, self.progress, self.shown = given, given.get("progress"), False

    def __enter__(self) -> Any:
        arguments = _options(self.given), threads(self.given.get("threads")), bool(self.progress), _watcher()
        self.outer, _current.call = getattr(_current, "call", None), self
        return arguments

    def __exit__(self, *thrown: Any) -> None:
        _current.call = self.outer
        if self.shown:
            print(f"\r{'':64}\r", end="", file=sys.stderr, flush=True)


def run(problem: Any, given: Mapping[str, Any], out: Any = None, shape: str = "", retain: bool = False) -> Any:
    """`shape` is the problem's kind and size in words, which a result must share to be its warm start."""
    start = given.get("warm_start")
    other = start._start()[0] if isinstance(start, Result) else None
    if other is not None and other != shape:
        raise ValueError(f"warm_start is the result of {other}, but this is {shape or 'another kind of problem'}")
    with call({**given, "retain": _RETAIN} if retain else given) as arguments:
        return host("Call")(*arguments).solve(problem, out)
