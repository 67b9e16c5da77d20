"""Where many curves that never fall pass some levels, in few calls of the curves."""

from collections.abc import Callable

import numpy as np

from constraints.arrays import Floats

_NEAREST = 8  # samples, that a first guess is drawn through
_AROUND = np.arange(_NEAREST)[:, None, None]
_POINTS_IN_A_CALL = 336  # fewer would hardly be quicker
_MOST_SAMPLES = 56  # more would hardly better the guess
_WIDTH = 4e-9  # of a closed bracket: so narrow that hardly any grid point falls in it
_PAIR = 1 + _WIDTH * np.array([-0.49, 0.49])[:, None, None]
_GUESSES = 8


def bracket_roots(
    value: Callable[[Floats], Floats], low: Floats, high: Floats, levels: Floats
) -> tuple[Floats, Floats]:
    """Up to the first result a curve is at most the level, and from the second it is above it.

    That holds from `low` to `high`, which are positive. A column is a curve, in `levels` and in
    what `value` takes and gives. Guesses only choose where to look, so a curve that defeats them
    gets a wider bracket, never a wrong one.

    >>> before, after = bracket_roots(np.square, np.ones(1), np.full(1, 5.0), np.array([[2.0]]))
    >>> print(before.round(6), after.round(6))
    [[1.414214]] [[1.414214]]
    """
    count = min(max(_NEAREST, _POINTS_IN_A_CALL // len(low)), _MOST_SAMPLES)
    before, after = low * (1 - _WIDTH), high * (1 + _WIDTH)
    points = before * (after / before) ** (np.arange(count, dtype=float)[:, None] / (count - 1))
    values = value(points)
    passed = np.add.reduce(values[:, None] <= levels)
    start = np.minimum(np.maximum(passed - _NEAREST // 2, 0), count - _NEAREST)
    nearest = (start + _AROUND) * len(low) + np.arange(len(low))
    points, values = points.take(nearest), values.take(nearest)
    for guesses_left in reversed(range(_GUESSES + 1)):
        is_above = values > levels
        before = np.maximum(before, np.maximum.reduce(np.where(is_above, 0.0, points)))
        after = np.minimum(after, np.minimum.reduce(np.where(is_above, points, np.inf)))
        if not (guesses_left and np.count_nonzero(after > before * (1 + _WIDTH))):
            break
        points = np.fmin(np.fmax(_zero(points, values - levels), before), after) * _PAIR
        values = value(points.reshape(-1, len(low))).reshape(points.shape)
    return before, after


def _zero(x: Floats, y: Floats) -> Floats:
    """x at y = 0, by Lagrange's polynomial through the points; NaN if there is none.

    Through a close pair, this is a step of Newton's method.
    """
    own = np.arange(len(y))
    with np.errstate(all="ignore"):
        factors = y[:, None] / (y[:, None] - y)
        factors[own, own] = 1.0
        zero: Floats = np.add.reduce(x * np.multiply.reduce(factors))
    return zero
