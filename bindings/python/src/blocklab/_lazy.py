"""The modules that need pandas, imported at their first use: that takes longer than a small fit."""

import importlib
from typing import TYPE_CHECKING

__all__ = ["arrays", "frames", "tables"]


class LazyModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> object:
        return getattr(importlib.import_module(self._name, __package__), attribute)


if TYPE_CHECKING:
    from . import _arrays as arrays
    from . import _frames as frames
    from . import _tables as tables
else:
    arrays, frames, tables = LazyModule("._arrays"), LazyModule("._frames"), LazyModule("._tables")
