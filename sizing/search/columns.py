"""The inputs of many problems as columns: one record whose numbers are arrays.

The physics takes numbers or arrays, so the same equations serve one design and a million.
"""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np

from constraints.arrays import Floats, Ints, Num
from sizing.physics.size_fractions import FractionClasses

_Record = TypeVar("_Record", bound=tuple[Num | str, ...])


class RecordColumns(Generic[_Record]):
    """Named tuples of one type, stored as an array for each field that varies.

    A field in which they all agree stays a single value. Text fields must agree.
    """

    def __init__(self, records: Sequence[_Record]) -> None:
        self._first = records[0]
        self._make: Callable[..., _Record] = type(self._first)
        self._varying: dict[int, Floats] = {}
        if records.count(self._first) < len(records):
            for field, column in enumerate(zip(*records, strict=True)):
                if column.count(column[0]) < len(column):
                    self._varying[field] = np.array(column, float)

    def at(self, positions: Ints) -> _Record:
        """One record, whose varying fields are arrays of the values at these positions."""
        if not self._varying:
            return self._first
        fields = list(self._first)
        for field, column in self._varying.items():
            fields[field] = column[positions]
        return self._make(*fields)


class FractionColumns:
    """The size classes of one dust fraction, such as PM10, for each problem of a batch.

    Each distinct dust is one column. Dusts with fewer classes are padded with empty ones.
    """

    def __init__(self, fractions: Sequence[FractionClasses]) -> None:
        distinct = {id(fraction): fraction for fraction in fractions}
        self._all = fractions[0]
        if len({(p.sizes.tobytes(), p.reaching.tobytes()) for p in distinct.values()}) > 1:
            shape = max(len(fraction.sizes) for fraction in distinct.values()), len(distinct)
            sizes, shares = np.ones(shape), np.zeros(shape)
            for column, (own_sizes, own_shares, _) in enumerate(distinct.values()):
                sizes[: len(own_sizes), column] = own_sizes[:, 0]
                shares[: len(own_sizes), column] = own_shares[:, 0]
            columns = {key: column for column, key in enumerate(distinct)}
            self._all = FractionClasses(
                sizes, shares, np.array([columns[id(p)] for p in fractions])
            )

    def at(self, rows: Ints) -> FractionClasses:
        """The size classes for designs that belong to these problems."""
        sizes, shares, column = self._all
        return self._all if column is None else FractionClasses(sizes, shares, column[rows])
