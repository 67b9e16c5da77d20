"""A Pareto front's knee, an even sample of it, and its slope. A column is a point."""

import numpy as np

from constraints.arrays import Floats, Ints


def _scaled(objectives: Floats) -> Floats:
    """Each objective scaled to run from 0 to 1."""
    span = np.ptp(objectives, axis=1, keepdims=True)
    scaled: Floats = (objectives - objectives.min(axis=1, keepdims=True)) / np.where(span, span, 1)
    return scaled


def knee(objectives: Floats) -> int:
    """The point with the least sum of objectives, each scaled to run from 0 to 1.

    With two objectives it lies farthest below the line between the two ends.

    >>> knee(np.array([[0.0, 1, 6, 10], [100, 30, 10, 0]]))
    1
    """
    return int(_scaled(objectives).sum(axis=0).argmin())


def thin(objectives: Floats, family: Ints, most: int) -> Ints:
    """The positions, in order, of at most `most` evenly spread points.

    The ends come first, then the knee, then each family's ends; every further point is the one
    farthest from all those chosen.
    """
    everything = np.arange(objectives.shape[1])
    if len(everything) <= most:
        return everything
    scaled = np.ascontiguousarray(_scaled(objectives))
    members = [everything[family == name] for name in np.unique(family)]
    wanted = [*scaled.argmin(axis=1), knee(objectives)]
    wanted += [end for own in members for end in own[scaled[:, own].argmin(axis=1)]]
    chosen = list(dict.fromkeys(wanted))[:most]
    distance = np.full(len(everything), np.inf)
    for position in range(most):
        if position == len(chosen):
            chosen.append(distance.argmax())
        offset = scaled - scaled[:, chosen[position], None]
        distance = np.minimum(distance, np.add.reduce(offset * offset))
    return np.unique(chosen)


def slope(x: Floats, y: Floats, window: float) -> Floats:
    """The mean dy/dx over the next `window` of a rising x; near the end, over the last.

    A front on a grid is jagged, so the slope between neighbours would be mostly noise. Against a
    limit it also ends in designs that pay much for next to nothing, which are left out.
    """
    stop = max(2, int(np.searchsorted(x, x[-1] - window / 100)) + 1)
    at, x, y = x, x[:stop], y[:stop]
    window = min(window, x[-1] - x[0])
    start = np.minimum(at, x[-1] - window)
    rise: Floats = np.interp(start + window, x, y) - np.interp(start, x, y)
    return rise / window
