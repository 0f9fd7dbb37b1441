"""Typed reading of one table of a study file, with errors that name the key."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, overload

from .parameters import Parameter, match_name


class Fields:
    """The entries of a table whose keys are `known`, in any letter case. An unknown key is an error."""

    def __init__(self, table: object, known: Iterable[str], name: str = "") -> None:
        self._prefix = f"{name}." if name else ""
        if not isinstance(table, Mapping):
            raise ValueError(f"{name} must be a table: write [{name}] on a line, with its entries below")
        known = tuple(known)
        self._entries: dict[str, Any] = {}
        for key, value in table.items():
            matched = match_name(str(key), known, f"key in [{name}]" if name else "key")
            if matched in self._entries:
                raise ValueError(f"{self._prefix}{matched} is given twice; remove one")
            if value is not None:
                self._entries[matched] = value

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def __getitem__(self, key: str) -> Any:
        if key not in self:
            raise ValueError(f"{self._prefix}{key} is missing; add it")
        return self._entries[key]

    def get(self, key: str, default: Any = None) -> Any:
        return self._entries.get(key, default)

    def text(self, key: str, default: str | None = None) -> str:
        """Without a default, the key is required."""
        value = self[key] if default is None else self.get(key, default)
        if not isinstance(value, str):
            raise ValueError(f"{self._prefix}{key}: {value!r} is not text; put it in quotes")
        return value.strip()

    def choice(self, key: str, choices: Sequence[str], default: str) -> str:
        return match_name(self.text(key, default), choices, f"{self._prefix}{key}")

    def switch(self, key: str, default: bool) -> bool:
        return bool(Parameter(self._prefix + key, default, "", "").parse(self.get(key, default)))

    @overload
    def count(self, key: str, *, least: int = 1, most: int = ..., default: int) -> int: ...
    @overload
    def count(self, key: str, *, least: int = 1, most: int = ...) -> int | None: ...
    def count(self, key: str, *, least: int = 1, most: int = 10**9, default: int | None = None) -> int | None:
        if key not in self:
            return default
        value = int(Parameter(self._prefix + key, 0, "", "").parse(self[key]))
        if not least <= value <= most:
            raise ValueError(f"{self._prefix}{key}: {value} is out of range; give {least} to {most}")
        return value

    def positive(self, key: str, unit: str = "") -> float | None:
        """A number above zero, which may carry a unit (``"2 %"``, ``"10 min"``)."""
        if key not in self:
            return None
        value = float(Parameter(self._prefix + key, 0.0, unit, "").parse(self[key]))
        if value <= 0:
            raise ValueError(f"{self._prefix}{key}: {value:g} is out of range; give a number above 0")
        return value

    def items(self, key: str) -> list[Any]:
        """A list; a single value counts as a list of one."""
        value = self.get(key, [])
        return list(value) if isinstance(value, list | tuple) else [value]

    def table(self, key: str) -> dict[str, Any]:
        value = self.get(key, {})
        if not isinstance(value, Mapping):
            name = self._prefix + key
            raise ValueError(f"{name} must be a table: write [{name}] on a line, with its entries below")
        return {str(name): entry for name, entry in value.items()}
