"""Limits on a measure that is a rising part plus a falling part.

Between two indices such a measure is at least rising(first) + falling(last) and at most
rising(last) + falling(first), however many minima it has.
"""

import numpy as np

from constraints.arrays import Num
from constraints.limits import Side, inside
from constraints.runs import Parts, Runs, per_run


def narrow_sum(runs: Runs, parts: Parts, side: Side, edge: Num) -> Runs:
    """The points where the sum of the parts is inside the edge. A run may come apart."""
    kept = []
    while len(runs):
        rising, falling = (part.reshape(2, -1) for part in parts(*runs.ends()))
        least_in, most_in = inside(rising + falling[::-1], side, edge)
        kept.append(runs[least_in & most_in])
        unsure = np.flatnonzero((least_in != most_in) & (runs.first < runs.last))
        runs, edge = runs[unsure], per_run(edge, np.tile(unsure, 2))
        middle = (runs.first + runs.last) // 2
        runs = Runs.join(
            [Runs(runs.lane, runs.first, middle), Runs(runs.lane, middle + 1, runs.last)]
        )
    return Runs.join(kept).merged()
