"""One root of one function. SciPy has this too, but takes longer to import than a whole run."""

import math
from collections.abc import Callable


def root(function: Callable[[float], float], low: float, high: float) -> float | None:
    """Where the function changes sign, to 1e-13, by Ridders' method; None if it does not.

    >>> round(root(lambda x: x**2 - 2, 0, 5), 12), root(lambda x: x**2 + 1, 0, 5)
    (1.414213562373, None)
    """
    ends = [(low, function(low)), (high, function(high))]
    if (ends[0][1] > 0) == (ends[1][1] > 0):
        return None
    previous = math.inf
    while True:
        (low, at_low), (high, at_high) = ends
        middle = (low + high) / 2
        at_middle = function(middle)
        spread = math.hypot(at_middle, math.sqrt(abs(at_low)) * math.sqrt(abs(at_high)))
        guess = middle + (middle - low) * math.copysign(1, at_low - at_high) * (
            at_middle / spread if spread else 0
        )
        near = 1e-13 * max(1, abs(guess))
        # Guesses also stall far from the root of a lopsided function, so look on both sides.
        if high - low < near or (
            abs(guess - previous) < near
            and (function(max(low, guess - near)) > 0) != (function(min(high, guess + near)) > 0)
        ):
            return guess
        points = sorted([*ends, (middle, at_middle), (guess, function(guess))])
        change = next(i for i in range(3) if (points[i][1] > 0) != (points[i + 1][1] > 0))
        ends, previous = points[change : change + 2], guess
