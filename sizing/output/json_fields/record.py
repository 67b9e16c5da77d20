"""A result's plain data, with its keys as attributes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from sizing.errors import suggestion


class Record(Mapping[str, Any]):
    """A part of a result. Read its JSON keys as attributes or as items.

    `sizing/results.py` tells editors and type checkers which keys each part has.
    """

    def __init__(
        self, data: Mapping[str, Any], first_stage: Mapping[str, Any] | None = None
    ) -> None:
        self._data = data
        # A design of two stages lists only the last, so `rate` finds the first one here.
        self._first_stage = data.get("first_stage", first_stage)

    def __getitem__(self, key: str) -> Any:
        return wrapped(self._data[key], self._first_stage)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self._data:
            raise AttributeError(f"there is no {key}; {suggestion(key, self._data)}")
        return self[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __dir__(self) -> list[str]:
        return list(self._data)

    def __repr__(self) -> str:
        return f"Record({self._data!r})"


def wrapped(value: Any, first_stage: Mapping[str, Any] | None = None) -> Any:
    """The value with each dict in it as a record."""
    if isinstance(value, list):
        return [wrapped(item, first_stage) for item in value]
    return Record(value, first_stage) if isinstance(value, dict) else value
