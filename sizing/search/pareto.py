"""The feasible designs that no other beats."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from constraints.arrays import Floats, Ints, keep_freed_memory
from constraints.dominance import non_dominated, possibly_non_dominated
from sizing.physics.metrics import METRICS, Metric
from sizing.search.optimise import Search

_POINTS_AT_ONCE = 1 << 13


def whole_front(search: Search, metrics: Sequence[Metric]) -> tuple[Ints, Ints, Floats]:
    """Sift the feasible designs a block at a time, so that memory follows the front alone."""

    def sifted(blocks: list[tuple[Ints, Ints, Floats]]) -> tuple[Ints, Ints, Floats]:
        lane, index, values = (np.concatenate(part, axis=-1) for part in zip(*blocks, strict=True))
        tie_breaks = np.vstack([values[len(metrics) :], lane])
        kept = non_dominated(values[: len(metrics)], tie_breaks)
        return lane[kept], index[kept], values[:, kept]

    keep_freed_memory()
    blocks: list[tuple[Ints, Ints, Floats]] = []
    for lane, index in search.feasible.points(_POINTS_AT_ONCE):
        designs = search.space.evaluate(lane, index)
        values = [metric.sense * designs.value(metric) for metric in metrics]
        if len(metrics) == 2:
            kept = possibly_non_dominated(*values)
            lane, index, values = lane[kept], index[kept], [each[kept] for each in values]
            designs = search.space.evaluate(lane, index)
        blocks.append(
            (lane, index, np.array([*values, designs.count, designs.value(METRICS["power"])]))
        )
        if sum(len(block[0]) for block in blocks) >= 2 * len(blocks[0][0]) + _POINTS_AT_ONCE:
            blocks = [sifted(blocks)]
    lane, index, found = sifted(blocks)
    return lane, index, found[: len(metrics)]
