"""POT's names, with Elpis as its entropic solvers: `import elpis.pot as ot`. `patch` puts them inside POT itself."""
from __future__ import annotations

import sys
from typing import Any

from . import _names
from ._names import Patch, patch  # noqa: F401
from ._route import FallbackError, configure  # noqa: F401

sys.meta_path.append(_names.Submodules())


def __getattr__(name: str) -> Any:
    return _names.look_up("ot", name)


def __dir__() -> list[str]:
    return _names.listed("ot", globals())
