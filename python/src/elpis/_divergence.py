"""The Sinkhorn divergence."""
from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from . import _arrays
from ._jvm import host, running
from ._result import NotOptimalError
from ._run import call
from ._transport import points


class Divergence(NamedTuple):
    """The answer of `divergence`. Each gradient has the shape of its points."""

    value: float
    from_gradient: _arrays.Floats
    to_gradient: _arrays.Floats


def divergence(
    from_points: Any, to_points: Any, origins: Any = None, destinations: Any = None, *, alpha: float, **options: Any,
) -> Divergence:
    """Returns OT(a, b) - OT(a, a)/2 - OT(b, b)/2 under squared distances, with its gradients in the points.

    Each side's masses are scaled to a total of 1. It raises NotOptimalError unless all three solves are optimal.
    """
    with running(), _arrays.shared(options.get("threads")), call(options) as arguments:
        clouds = points("from_points", from_points), points("to_points", to_points)
        masses = [
            _arrays.vector(name, 1 if value is None else value, len(cloud))
            for name, value, cloud in zip(("origins", "destinations"), (origins, destinations), clouds)
        ]
        found = host("Call")(*arguments).divergence(*clouds, *masses, _arrays.number("alpha", alpha))
        if not hasattr(found, "fromGradient"):
            raise NotOptimalError(None, str(found))
        gradients = _arrays.from_rows(found.fromGradient()), _arrays.from_rows(found.toGradient())
        shapes = np.shape(from_points), np.shape(to_points)
        return Divergence(float(found.value()), gradients[0].reshape(shapes[0]), gradients[1].reshape(shapes[1]))
