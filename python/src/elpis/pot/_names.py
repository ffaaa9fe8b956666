"""Puts our solvers under POT's names, in views of its modules or in those modules themselves."""
from __future__ import annotations

import functools
import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import inspect
import sys
from types import FunctionType, ModuleType
from typing import Any, Iterable

import numpy as np

from ._route import route
from ._solvers import SOLVERS, lazy, with_pots_constant

CLOUDS = "empirical_sinkhorn"
# These only choose a solver and shape its answer, which they do differently in each version of POT.
CALLERS = (
    "sinkhorn", "sinkhorn2", CLOUDS, "empirical_sinkhorn2", "empirical_sinkhorn_divergence", "barycenter",
    "convolutional_barycenter2d", "sinkhorn_unbalanced", "sinkhorn_unbalanced2",
)


def _modules() -> list[ModuleType]:
    return [one for name, one in list(sys.modules.items()) if name[:3] in ("ot", "ot.") and one is not None]


def _functions(names: Any) -> list[FunctionType]:
    importlib.import_module("ot")
    found = (vars(module).get(name) for module in _modules() for name in names)
    return list({one for one in found if isinstance(one, FunctionType)})


@functools.lru_cache(maxsize=None)
def _solvers() -> dict[Any, Any]:
    """Maps each of POT's solvers to ours."""
    return {theirs: route(theirs, SOLVERS[theirs.__name__]) for theirs in _functions(SOLVERS)}


@functools.lru_cache(maxsize=None)
def _twins() -> dict[Any, Any]:
    """Also maps each of the callers to a twin that runs the same code and finds our solvers."""
    twins = dict(_solvers())
    callers = _functions(CALLERS)
    for theirs in callers:
        twin = FunctionType(theirs.__code__, dict(theirs.__globals__), None, theirs.__defaults__, theirs.__closure__)
        twin.__kwdefaults__ = theirs.__kwdefaults__
        twins[theirs] = functools.update_wrapper(twin, theirs)
        twins[theirs].__module__ = "elpis.pot" + theirs.__module__[2:]
    scopes = [twins[theirs].__globals__ for theirs in callers]
    twins.update({theirs: _eager_or_lazy(theirs, twins[theirs]) for theirs in _functions([CLOUDS])})
    for scope in scopes:
        _replace(scope, twins)
    return twins


def _eager_or_lazy(theirs: Any, eager: Any) -> Any:
    """With `isLazy`, POT's function for clouds is a solver itself, and not a caller."""
    signature, routed = inspect.signature(theirs), route(theirs, lazy)
    lazy_plan = theirs.__globals__.get("get_sinkhorn_lazytensor")

    @functools.wraps(eager)
    def chosen(*arguments: Any, **keywords: Any) -> Any:
        given = signature.bind(*arguments, **keywords).arguments
        if not given.get("isLazy"):
            return eager(*arguments, **keywords)
        answer = routed(*arguments, **keywords)
        if given.get("log") and lazy_plan:
            metric = given.get("metric", "sqeuclidean")
            clouds = (np.array(one) if isinstance(one, list) else one for one in (given["X_s"], given["X_t"]))
            answer[2]["lazy_plan"] = lazy_plan(*clouds, *answer[:2], metric, given["reg"])
        return answer

    return chosen


@functools.lru_cache(maxsize=None)
def _patches(unified: bool) -> dict[Any, Any]:
    """Inside POT the callers find our solvers by themselves. `unified` is for `ot.solve`, which shows potentials."""
    patches = {theirs: ours for theirs, ours in _twins().items() if theirs.__name__ in (*SOLVERS, CLOUDS)}
    if unified:
        patches.update({theirs: route(theirs, with_pots_constant) for theirs in patches
                        if theirs.__name__ == "sinkhorn_log"})
    return patches


def _replace(names: dict[str, Any], by: dict[Any, Any]) -> None:
    names.update({name: by[one] for name, one in names.items() if isinstance(one, FunctionType) and one in by})


def _has_pot() -> bool:
    return "ot" in sys.modules or importlib.util.find_spec("ot") is not None


def listed(module: str, own: Iterable[str]) -> list[str]:
    """Returns the names of a view: its own, and those that `look_up` finds in a module of POT."""
    theirs = dir(importlib.import_module(module)) if _has_pot() else []
    return sorted({*own, *(name for name in theirs if not _is_special(name))})


def _is_special(name: str) -> bool:
    return name.startswith("__") and name not in ("__all__", "__version__")


def look_up(module: str, name: str) -> Any:
    """Returns what a module of POT has under a name, with ours in place of its solvers and its submodules."""
    if _is_special(name):
        raise AttributeError(name)
    if not _has_pot():
        raise AttributeError(f"elpis.pot.{name} needs POT; without it, use the functions of elpis itself")
    found = getattr(importlib.import_module(module), name)
    if isinstance(found, ModuleType) and found.__name__.startswith("ot."):
        return importlib.import_module("elpis.pot" + found.__name__[2:])
    return _twins().get(found, found) if isinstance(found, FunctionType) else found


class Submodules(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Lets `import elpis.pot.da` give a view of `ot.da`."""

    def find_spec(self, fullname: str, path: Any = None, target: Any = None) -> importlib.machinery.ModuleSpec | None:
        if not fullname.startswith("elpis.pot.") or importlib.util.find_spec(self._theirs(fullname)) is None:
            return None
        return importlib.machinery.ModuleSpec(fullname, self, is_package=True)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = functools.partial(look_up, self._theirs(module.__name__))
        vars(module)["__dir__"] = functools.partial(listed, self._theirs(module.__name__), vars(module))

    @staticmethod
    def _theirs(name: str) -> str:
        return "ot" + name[len("elpis.pot"):]


class Patch:
    """Holds Elpis inside POT until `undo` is called, or its `with` block ends. Patches may overlap."""

    _open: set[Patch] = set()

    def __init__(self) -> None:
        # This also imports POT.
        plain, unified = _patches(False), _patches(True)
        for module in _modules():
            _replace(vars(module), unified if module.__name__.startswith("ot.solvers") else plain)
        Patch._open.add(self)

    def undo(self) -> None:
        Patch._open.discard(self)
        originals = {ours: theirs for unified in (False, True) for theirs, ours in _patches(unified).items()}
        for module in [] if Patch._open else _modules():
            _replace(vars(module), originals)

    def __enter__(self) -> Patch:
        return self

    def __exit__(self, *thrown: Any) -> None:
        self.undo()


def patch() -> Patch:
    """Makes POT's own functions and classes call Elpis, in the whole process."""
    return Patch()
