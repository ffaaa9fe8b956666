"""A plan that is formed when it is first asked for, and that its user may then change."""
from __future__ import annotations

import copy
import functools
from typing import Any, ClassVar, TypeVar

import numpy as np

from . import _arrays

Self = TypeVar("Self", bound="LazyPlan")


def _same(plan: Any, formed: Any) -> bool:
    if type(plan) is not type(formed):
        return False
    if _arrays.is_pandas(plan, "DataFrame"):
        axes = all(own.identical(other) for own, other in zip(plan.axes, formed.axes))
        return bool(axes and plan.equals(formed) and not plan.attrs)
    return plan is None or (plan.dtype == formed.dtype and np.array_equal(plan, formed, equal_nan=True))


class LazyPlan:
    """The plan comes from Java, or after unpickling from the problem and the potentials.

    Neither reads a public attribute, since users edit those. A pickle holds a plan only if it has been edited.
    """

    #: The attributes that hold Java's objects or the memory that they read. No user sees them, so copies share them.
    _SHARED: ClassVar[tuple[str, ...]]

    alpha: float
    duals: Any

    def _keep_potentials(self) -> None:
        self._potentials = self.alpha, np.array(self.duals)

    def _form(self) -> Any:
        raise NotImplementedError

    @functools.cached_property
    def plan(self) -> Any:
        """The trips, an origin a row. They are formed when first asked for."""
        return self._form()

    def __copy__(self: Self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self: Self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = copy.copy(self)
        vars(twin).update(copy.deepcopy({key: one for key, one in vars(self).items() if key not in self._SHARED}, memo))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self))
        if "plan" in state and _same(state["plan"], self._form()):
            del state["plan"]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # Versions before 0.5 stored only the public duals.
        if "_potentials" not in state:
            self._keep_potentials()
