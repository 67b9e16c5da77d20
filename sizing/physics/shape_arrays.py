"""Many shapes seen as one whose numbers are arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Num
from sizing.physics.geometry import Shape


class ShapeTable:
    """A list of shapes. A number in which they all agree stays a plain one."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.shapes = shapes
        self.shared: dict[str, float] = {}
        self.columns: dict[str, Floats] = {}


class _Column:
    """One number of each shape, gathered when it is first read: a metric reads only a few."""

    def __init__(self, read: Callable[[Shape], float]) -> None:
        self._read = read

    def __set_name__(self, owner: type[Shapes], name: str) -> None:
        self._name = name

    def __get__(self, view: Shapes, owner: type[Shapes]) -> Num:
        if view is None:
            raise AttributeError(self._name)
        table, name = view.table, self._name
        if name not in table.columns:
            values = list(map(self._read, table.shapes))
            if values.count(values[0]) == len(values):
                table.shared[name] = vars(view)[name] = values[0]
                return values[0]
            table.columns[name] = np.array(values, float)
        picked = vars(view)[name] = table.columns[name][view.positions]
        return picked


class Shapes:
    """The shapes at these positions of a table, with all that the equations read of them."""

    inlet_height = _Column(lambda shape: shape.inlet_height)
    inlet_width = _Column(lambda shape: shape.inlet_width)
    outlet_diameter = _Column(lambda shape: shape.outlet_diameter)
    finder_length = _Column(lambda shape: shape.finder_length)
    barrel_length = _Column(lambda shape: shape.barrel_length)
    cone_length = _Column(lambda shape: shape.cone_length)
    dust_outlet_diameter = _Column(lambda shape: shape.dust_outlet_diameter)
    height = _Column(lambda shape: shape.height)
    inlet_area = _Column(lambda shape: shape.inlet_area)
    outlet_area = _Column(lambda shape: shape.outlet_area)
    annulus_area = _Column(lambda shape: shape.annulus_area)
    steel_area = _Column(lambda shape: shape.steel_area)
    travel = _Column(lambda shape: shape.travel)
    turns = _Column(lambda shape: shape.turns)
    configuration_factor = _Column(lambda shape: shape.configuration_factor)
    cut_size_factor = _Column(lambda shape: shape.cut_size_factor)
    fixed_velocity_heads = _Column(lambda shape: shape.fixed_velocity_heads)
    drop_adjustment = _Column(lambda shape: shape.drop_adjustment)
    volume = _Column(lambda shape: shape.volume)
    method = _Column(lambda shape: shape.method)
    tested_stokes = _Column(lambda shape: shape.tested_stokes)
    tested_slope = _Column(lambda shape: shape.tested_slope)

    def __init__(self, table: ShapeTable, positions: Ints) -> None:
        self.table, self.positions = table, positions
        vars(self).update(table.shared)


AnyShape: TypeAlias = Shape | Shapes
