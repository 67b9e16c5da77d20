"""When a value meets a bound, and by how much."""

from typing import Literal, TypeAlias

import numpy as np

from constraints.arrays import Mask, Num

Side: TypeAlias = Literal["min", "max"]
SIDES: tuple[Side, Side] = ("min", "max")

TOLERANCE = 1e-9  # a limit is met within this relative distance
TIE = 1e-12  # values closer than this differ by rounding noise alone


def outward(side: Side) -> int:
    """The direction in which a bound on this side gets looser: 1 for up, -1 for down."""
    return 1 if side == "max" else -1


def widened(side: Side, bound: Num, tolerance: float = TOLERANCE) -> Num:
    """The bound moved outward by the tolerance. The bound must be 0 or more."""
    return bound * (1 + tolerance if side == "max" else 1 - tolerance)


def inside(value: Num, side: Side, bound: Num) -> Mask:
    """Whether each value is within the bound, with no tolerance."""
    return np.less_equal(value, bound) if side == "max" else np.greater_equal(value, bound)


def meets(value: float, side: Side, bound: float) -> bool:
    """Whether the value meets the bound, within the tolerance.

    >>> meets(3000.000001, "max", 3000), meets(3000.01, "max", 3000)
    (True, False)
    """
    return bool(inside(value, side, widened(side, bound)))


def margin(value: float, side: Side, bound: float) -> float:
    """The room left before the bound, negative for a miss.

    >>> margin(8, "max", 10), margin(8, "min", 10)
    (2, -2)
    """
    return outward(side) * (bound - value)


def overshoot(value: Num, side: Side, bound: Num) -> Num:
    """The factor by which a positive value misses its bound; at most 1 when it is met."""
    smallest = 1e-200
    if side == "max":
        return value / np.maximum(bound, smallest)
    return bound / np.maximum(value, smallest)
