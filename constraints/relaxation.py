"""The least factor by which all the limits must be loosened before anything fits."""

import math
from collections.abc import Callable


def least_factor(fits: Callable[[float], bool], most: float = 1e12) -> float | None:
    """The least factor above 1, to a part in a million, at which `fits` turns true.

    >>> round(least_factor(lambda factor: factor >= 2.5), 4)
    2.5
    """
    low, high = 1.0, 2.0
    while not fits(high):
        if high >= most:
            return None
        low, high = high, high**2
    while high > low * (1 + 1e-6):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if fits(middle) else (middle, high)
    return high
