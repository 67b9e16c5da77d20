"""Many records seen as one whose numbers are arrays.

The physics is written for one shape and one duty. These views let the same code run over many
at once, and they gather only the fields that it reads.
"""

from collections.abc import Sequence
from dataclasses import is_dataclass
from typing import Any, TypeVar, cast

import numpy as np

from constraints.arrays import Ints

_T = TypeVar("_T")


class _Columns:
    def __init__(self, records: Sequence[Any]) -> None:
        self._records = records

    def __getattr__(self, name: str) -> Any:
        values = [getattr(record, name) for record in self._records]
        column = first = values[0]
        if is_dataclass(first):
            column = stacked(values)
        elif isinstance(first, np.ndarray):
            column = np.concatenate(values, axis=-1)
            column = first if (column == first).all() else column
        elif values.count(first) < len(values):
            column = np.array(values)
        setattr(self, name, column)
        return column


class _Picked:
    def __init__(self, columns: _Columns, positions: Ints) -> None:
        self._columns, self._positions = columns, positions

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._columns, name)
        if isinstance(value, _Columns):
            value = _Picked(value, self._positions)
        elif isinstance(value, np.ndarray) and value.shape[-1] > 1:
            value = value.take(self._positions, axis=-1)
        setattr(self, name, value)
        return value


def stacked(records: Sequence[_T]) -> _T:
    """One record, in which each field that differs has an entry per record on its last axis."""
    return records[0] if len(records) == 1 else cast(_T, _Columns(records))


def picked(stack: _T, positions: Ints) -> _T:
    """The stacked records at these positions."""
    return cast(_T, _Picked(stack, positions)) if isinstance(stack, _Columns) else stack
