"""Limits on a measure that is a rising part plus a falling part.

Between two indices such a measure is at least rising(first) + falling(last) and at most
rising(last) + falling(first), however many minima it has.
"""

import numpy as np

from constraints.arrays import Num
from constraints.limits import Side, inside
from constraints.runs import Intervals, Parts, per_interval


def narrow_sum(runs: Intervals, parts: Parts, side: Side, edge: Num) -> Intervals:
    """The points where the sum of the parts is inside the edge. A run may come apart."""
    kept = []
    while len(runs):
        rising, falling = (part.reshape(2, -1) for part in parts(*runs.ends()))
        least_in, most_in = inside(rising + falling[::-1], side, edge)
        kept.append(runs[least_in & most_in])
        unsure = np.flatnonzero((least_in != most_in) & (runs.first < runs.last))
        runs, edge = runs[unsure], per_interval(edge, np.tile(unsure, 2))
        middle = (runs.first + runs.last) // 2
        runs = Intervals.join(
            [Intervals(runs.lane, runs.first, middle), Intervals(runs.lane, middle + 1, runs.last)]
        )
    return Intervals.join(kept).merged()
