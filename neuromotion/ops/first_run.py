"""Not waiting for the compiler when there is little to do.

A kernel that is not in the cache on disk takes seconds to compile. So its definition stands in for it, until the
definitions of this process have done about as much work as the compiler would.
"""

import os
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from torch import Tensor

Result = TypeVar("Result")

STAND_IN_VALUES = 60_000_000
"""The definitions' results may hold this many values in all, which takes them a few seconds."""
_CALL_VALUES = 10_000
"""What a call costs, however small."""

may_refuse = ContextVar("may_refuse", default=False)
"""Whether a definition is at hand, so that a kernel may raise `NotCompiled`."""


class NotCompiled(Exception):
    """The kernel is not in the cache."""


class StandIn:
    """Chooses for one operation."""

    values_left = 0 if os.environ.get("NEUROMOTION_COMPILE_AT_ONCE") else STAND_IN_VALUES

    def __init__(self) -> None:
        self._is_missing = False

    def choose(self, fused: Callable[[], Result], definition: Callable[[], Result]) -> Result:
        if StandIn.values_left <= 0:
            return fused()
        if not self._is_missing:
            token = may_refuse.set(True)
            try:
                return fused()
            except NotCompiled:
                self._is_missing = True
            finally:
                may_refuse.reset(token)
        result = definition()
        parts = result if isinstance(result, tuple) else (result,)
        StandIn.values_left -= _CALL_VALUES + sum(x.numel() for x in parts if isinstance(x, Tensor))
        return result
