"""Many shapes in the form of one `Shape` whose numbers are arrays, for the search."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Num
from sizing.physics.geometry import Shape


class ShapeTable:
    """A list of shapes, read one attribute at a time."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.shapes = shapes
        # A value that all the shapes share stays a plain number, which saves array arithmetic.
        self.shared: dict[str, float] = {}
        self._columns: dict[str, Floats] = {}

    def take(self, name: str, positions: Ints) -> Num:
        """An attribute of the shapes at these positions."""
        if name not in self._columns:
            values: list[float] = [getattr(shape, name) for shape in self.shapes]
            if values.count(values[0]) == len(values):
                self.shared[name] = values[0]
                return values[0]
            self._columns[name] = np.array(values, float)
        return self._columns[name][positions]


class Shapes:
    """The shapes at some positions of a table, with the numeric attributes of a `Shape`.

    >>> from sizing.physics.geometry import TYPES
    >>> table = ShapeTable([TYPES["lapple"], TYPES["stairmand-he"]])
    >>> shapes = Shapes(table, np.array([0, 1, 1]))
    >>> shapes.inlet_width, shapes.inlet_height
    (array([0.25, 0.2 , 0.2 ]), 0.5)
    """

    def __init__(self, table: ShapeTable, positions: Ints) -> None:
        self.table = table
        self.positions = positions
        vars(self).update(table.shared)  # quicker than finding each one through __getattr__

    def __getattr__(self, name: str) -> Num:
        """An attribute, gathered on first use because a metric reads only a few of them."""
        value = self.table.take(name, self.positions)
        setattr(self, name, value)
        return value


AnyShape: TypeAlias = Shape | Shapes
