"""Root finding: one root of one function, and brackets on the roots of many curves at once."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from constraints.arrays import Floats


def root(function: Callable[[float], float], low: float, high: float) -> float | None:
    """Where the function changes sign, to 1e-13, by Ridders' method; None if it does not.

    SciPy has this too, but takes longer to import than a whole sizing takes.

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


_NEAREST_SAMPLES = 8  # how many samples the first guess is interpolated through
_SAMPLE_OFFSETS = np.arange(_NEAREST_SAMPLES)[:, None, None]
_POINTS_PER_CALL = 336  # fewer would hardly be quicker
_MOST_SAMPLES = 56  # more would hardly better the guess
_WIDTH = 4e-9  # of a finished bracket, relative: hardly any grid point falls in it
# Two points either side of a guess, close enough to finish the bracket if the root is between.
_EITHER_SIDE = 1 + _WIDTH * np.array([-0.49, 0.49])[:, None, None]
_MOST_GUESSES = 8


def bracket_roots(
    value: Callable[[Floats], Floats], low: Floats, high: Floats, levels: Floats
) -> tuple[Floats, Floats]:
    """Brackets (before, after) on where curves that never fall pass some levels.

    From `low` to `high`, which are positive, a curve is at most the level up to `before`, and
    above it from `after`. A column is a curve, in `levels` and in what `value` takes and gives.

    Each curve is sampled once, and the root is interpolated and then improved by Newton's method,
    so `value` is called only a few times. These guesses only choose where to look: a curve that
    defeats them gets a wider bracket, never a wrong one.

    >>> before, after = bracket_roots(np.square, np.ones(1), np.full(1, 5.0), np.array([[2.0]]))
    >>> print(before.round(6), after.round(6))
    [[1.414214]] [[1.414214]]
    """
    count = min(max(_NEAREST_SAMPLES, _POINTS_PER_CALL // len(low)), _MOST_SAMPLES)
    before, after = low * (1 - _WIDTH), high * (1 + _WIDTH)
    points = before * (after / before) ** (np.arange(count, dtype=float)[:, None] / (count - 1))
    values = value(points)
    # Keep the samples nearest to each crossing.
    passed = np.add.reduce(values[:, None] <= levels)
    start = np.minimum(np.maximum(passed - _NEAREST_SAMPLES // 2, 0), count - _NEAREST_SAMPLES)
    nearest = (start + _SAMPLE_OFFSETS) * len(low) + np.arange(len(low))
    points, values = points.take(nearest), values.take(nearest)
    for guesses_left in reversed(range(_MOST_GUESSES + 1)):
        is_above = values > levels
        before = np.maximum(before, np.maximum.reduce(np.where(is_above, 0.0, points)))
        after = np.minimum(after, np.minimum.reduce(np.where(is_above, points, np.inf)))
        if not (guesses_left and np.count_nonzero(after > before * (1 + _WIDTH))):
            break
        points = (
            np.fmin(np.fmax(_interpolated_root(points, values - levels), before), after)
            * _EITHER_SIDE
        )
        values = value(points.reshape(-1, len(low))).reshape(points.shape)
    return before, after


def _interpolated_root(x: Floats, y: Floats) -> Floats:
    """x at y = 0, by Lagrange's polynomial through the points; NaN if there is none.

    Through a close pair, this is a step of Newton's method.
    """
    diagonal = np.arange(len(y))
    with np.errstate(all="ignore"):
        factors = y[:, None] / (y[:, None] - y)
        factors[diagonal, diagonal] = 1.0
        zero: Floats = np.add.reduce(x * np.multiply.reduce(factors))
    return zero
