"""Keeping the old path of a moved module importable. The surrogate's own moves are at the end."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Mapping
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


class OldPaths(MetaPathFinder, Loader):
    """Answers an import of an old path with the very module that now holds its names."""

    def __init__(self, moves: Mapping[str, str]) -> None:
        """`moves` gives the new path of each old one, both without the leading ``boilerlab.``."""
        self._moves = {f"boilerlab.{old}": f"boilerlab.{new}" for old, new in moves.items()}

    def install(self) -> None:
        sys.meta_path.insert(0, self)

    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in self._moves else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(self._moves[module.__name__])


OldPaths(
    {f"surrogate.{name}": f"surrogate.tables.{name}" for name in ("cells", "columns", "reading", "text", "writing")}
).install()
