"""What the efficiency models let the search assume about a limit that depends on the dust."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow
from constraints.limits import Side, inside
from constraints.runs import Runs, per_run, stretches
from constraints.shortcuts import SharedCurve, narrow_shared
from sizing.errors import InputError
from sizing.physics.bank import working
from sizing.physics.efficiency import Reversal
from sizing.physics.geometry import Method
from sizing.physics.particles import METRIC_PARTS
from sizing.search.edges import Edge
from sizing.search.space import Space

_MOST_SINGLE_POINTS = 5_000_000
_COUNTS_IN_A_BLOCK = 64


def within_similar(space: Space, runs: Runs, band: Sequence[Edge]) -> Runs:
    """N cyclones of diameter D catch what one of diameter D N^(1/3) would."""
    metric, duty, sense = band[0].metric, band[0].duty, band[0].metric.sense
    duties, lanes = space.batch.duties[duty], space.evaluate(runs.lane, 1)

    # Sense × metric rises with the diameter, as a shared curve must.
    def of_one(run: Ints, diameter: Floats) -> Floats:
        one = duties.operation(lanes.row[run], lanes.option[run], 1.0, diameter)
        return np.multiply(sense, metric.of(one))

    def of_bank(lane: Ints, index: Ints) -> Floats:
        return sense * space.evaluate(lane, index).value(metric, duty)

    edges: list[tuple[Side, Num]] = [
        ("max" if edge.guards_performance else "min", sense * per_run(edge.value, lanes.row))
        for edge in band
    ]
    group = lanes.row * len(space.batch.first.options) + lanes.option
    stretch = lanes.diameter * np.cbrt(working(lanes.count, duties.first.in_service))
    return narrow_shared(runs, of_bank, SharedCurve(group, stretch, of_one), edges)


def hopeful(space: Space, runs: Runs, edge: Edge) -> Runs:
    """Drop blocks of neighbouring counts that miss even with their fewest and smallest cyclones.

    More cyclones of one diameter each take less gas, and so catch less.
    """
    starts, sizes = stretches(runs.lane // _COUNTS_IN_A_BLOCK)
    best = space.evaluate(*(np.minimum.reduceat(each, starts) for each in (runs.lane, runs.first)))
    may_meet = inside(best.value(edge.metric, edge.duty), edge.side, per_run(edge.value, best.row))
    return runs[may_meet.repeat(sizes)]


def monotone_pieces(space: Space, runs: Runs) -> Runs:
    """Break up any stretch along which efficiency might not fall, so that all of it is tried."""
    for position, duties in enumerate(space.batch.duties):
        for model in duties.gradings:
            if model.reversal and len(runs):
                runs = _broken_up(space, runs, position, model.reversal)
    return runs


def _broken_up(space: Space, runs: Runs, duty: int, reversal: Reversal) -> Runs:
    portions = (
        [own.portion(part) for part in METRIC_PARTS] for own in space.batch.duties[duty].each
    )
    exposed = np.array(
        [
            min(reversal.exposed_size(p.sizes[:, 0], p.reaching[:, 0]) for p in own if p.exists)
            for own in portions
        ]
    )

    def doubt(lane: Ints, index: Ints) -> Floats:
        bank = space.evaluate(lane, index).operation(duty).bank
        size = exposed[space.row(lane)] / bank.cut_size_factor
        with np.errstate(all="ignore"):  # a shape with a curve of its own may not suit the model
            risk = reversal.is_possible(bank.shape, bank.diameter, bank.flow, bank.stream, size)
        return np.where(risk & (bank.shape.method == Method.CHOSEN), 1.0, 0.0)

    unsure = doubt(runs.lane, runs.last) > 0
    if not unsure.any():
        return runs
    sound, tails = (narrow(runs[unsure], doubt, side, 0.5) for side in ("max", "min"))
    if tails.size > _MOST_SINGLE_POINTS * space.resolution:
        raise InputError(
            "dust.sizes: with particles this fine the model needs every diameter tried, and "
            "there are too many; use a larger search.diameter_step, or narrower limits"
        )
    return Runs.join([runs[~unsure], sound, tails.split(space.resolution)])
