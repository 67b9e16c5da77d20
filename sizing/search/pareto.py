"""The Pareto front: the feasible designs that no other beats in every metric."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, keep_freed_memory
from constraints.dominance import non_dominated, possibly_non_dominated
from sizing.physics.metrics import METRICS, Metric
from sizing.search.optimise import Search

_POINTS_AT_ONCE = 1 << 13

_Points: TypeAlias = tuple[Ints, Ints, Floats]  # line, index, and a column of values for each point


def whole_front(search: Search, metrics: Sequence[Metric]) -> _Points:
    """The line, index and objectives of every design on the front of a search.

    The objectives are sense × metric, with a row for each metric. The feasible designs are
    evaluated a block at a time and the dominated ones dropped, so that memory grows only with the
    front.
    """

    def front_of(blocks: list[_Points]) -> _Points:
        line, index, values = (np.concatenate(part, axis=-1) for part in zip(*blocks, strict=True))
        tie_breaks = np.vstack([values[len(metrics) :], line])
        kept = non_dominated(values[: len(metrics)], tie_breaks)
        return line[kept], index[kept], values[:, kept]

    keep_freed_memory()
    blocks: list[_Points] = []
    for line, index in search.feasible.points(_POINTS_AT_ONCE):
        designs = search.space.evaluate(line, index)
        values = [metric.sense * designs.value(metric) for metric in metrics]
        if len(metrics) == 2:
            kept = possibly_non_dominated(*values)
            line, index, values = line[kept], index[kept], [each[kept] for each in values]
            designs = search.space.evaluate(line, index)
        # The count and the power go along to break ties.
        blocks.append(
            (line, index, np.array([*values, designs.count, designs.value(METRICS["power"])]))
        )
        # The first block is the front so far. Waiting until the points have doubled keeps a large
        # front from being sorted again for every block.
        if sum(len(block[0]) for block in blocks) >= 2 * len(blocks[0][0]) + _POINTS_AT_ONCE:
            blocks = [front_of(blocks)]
    line, index, found = front_of(blocks)
    return line, index, found[: len(metrics)]
