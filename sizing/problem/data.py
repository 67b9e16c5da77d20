"""The problem that the search solves: plain SI data that needs no file."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from constraints.arrays import Ints
from constraints.lazy import lazy
from sizing.errors import Notice
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.fan import Fan
from sizing.physics.geometry import Shape
from sizing.physics.operation import Train
from sizing.physics.prices import Basis, Prices
from sizing.problem.fitting import under
from sizing.problem.limits import Limit
from sizing.problem.lineup import LeftOut
from sizing.problem.memo import Memo
from sizing.problem.options import Option
from sizing.problem.uncertainty import NORMAL, Doubt
from sizing.scenario.schema.fields import MAX_COUNT

DIAMETERS = (1e-3, 50.0)  # m: the search goes no further, whatever the limits


@dataclass(frozen=True)
class Choice:
    """A design: one of the problem's options, by position, with a count and a diameter in m."""

    option: int
    count: int
    diameter: float


@dataclass(eq=False)
class Problem:
    """What to choose among, under which duties and limits, and for what. Copy it to change it."""

    duties: tuple[Duty, ...]  # the base duty first
    options: tuple[Option, ...]
    shapes: tuple[tuple[Shape, ...], ...]  # each option's, as each duty calibrates it
    limits: tuple[Limit, ...]
    basis: Basis
    prices: Prices
    objective: str
    step: float  # m; 0 for a continuous diameter
    doubt: Doubt
    fans: Mapping[int, Fan]  # by duty
    notices: tuple[Notice, ...]
    left_out: tuple[LeftOut, ...]
    sources: Sequence[str]
    rated: Choice | None = None
    # A confidence gives each duty a pessimistic twin, which has no part in any cost.
    confidence: float | None = None
    twins: tuple[Duty, ...] = ()
    twin_shapes: tuple[tuple[Shape, ...], ...] = ()

    @property
    def has_quotes(self) -> bool:
        """Whether the choice is among vendors' models."""
        return self.options[-1].offer is not None

    @property
    def has_grid(self) -> bool:
        """Whether any option takes its diameters from the grid."""
        return not all(option.diameters for option in self.options)

    @property
    def is_continuous(self) -> bool:
        """Whether any diameter is free of a grid."""
        return not self.step and self.has_grid

    @lazy
    def counts(self) -> tuple[float, float]:
        """The lowest and highest count that the limits leave."""
        return self.window("count", (1, MAX_COUNT))

    @property
    def lanes(self) -> int:
        """How many pairs of a count and a grid, or a listed diameter, there are to search."""
        each = enumerate(self.options)
        return sum(len(self.counts_of(i)) * (len(option.diameters) or 1) for i, option in each)

    def counts_of(self, option: int) -> Ints:
        """The option's counts that the limits leave."""
        own, (low, high) = self.options[option].counts, self.counts
        if isinstance(own, range):
            return np.arange(max(own.start, int(low)), min(own.stop, int(high) + 1))
        return np.array(own[bisect_left(own, low) : bisect_right(own, high)], np.int64)

    def window(self, name: str, widest: tuple[float, float]) -> tuple[float, float]:
        """The range that the limits leave for a metric of the bank alone."""
        own = [limit for limit in self.limits if limit.name == name]
        return (
            max([widest[0], *(limit.bound for limit in own if limit.side == "min")]),
            min((limit.bound for limit in own if limit.side == "max"), default=widest[1]),
        )

    def train(self, choice: Choice, duty: int = 0, z: float | None = None) -> Train:
        """One design at work: by the duty's own models, or z deviations into its likely range."""
        own, shape = self.duties[duty], self.shapes[duty][choice.option]
        if z is not None:
            own, shape = (
                self.doubt.duty_at(own, z),
                self.doubt.shape_at(shape, own.models.efficiency, z),
            )
        return Train(own, FixedBank(shape, choice.count, choice.diameter))

    def swapping(self, old: Limit, new: Limit | None = None) -> Problem:
        """The problem with one limit changed or removed."""
        limits = (new if limit is old else limit for limit in self.limits)
        return replace(self, limits=tuple(limit for limit in limits if limit))

    def among(self, positions: Sequence[int]) -> Problem:
        """The problem with only some of its options."""
        shapes, twin_shapes = (
            tuple(tuple(own[i] for i in positions) for own in each)
            for each in (self.shapes, self.twin_shapes)
        )
        options = tuple(self.options[i] for i in positions)
        return replace(self, options=options, shapes=shapes, twin_shapes=twin_shapes)

    def under(self, models: Sequence[str]) -> Problem:
        """The problem with an efficiency model for each duty, calibrated, and no confidence."""
        calibration = self.doubt.calibration
        pairs = zip(self.duties, models, strict=True)
        duties = tuple(calibration.in_duty(under(duty, model)) for duty, model in pairs)
        shapes = tuple(
            tuple(
                o.adjusted(s, duty.models, calibration)
                for o, s in zip(self.options, own, strict=True)
            )
            for duty, own in zip(duties, self.shapes, strict=True)
        )
        return replace(self.sure(None), duties=duties, shapes=shapes)

    def sure(self, confidence: float | None, memo: Memo | None = None) -> Problem:
        """The problem whose limits against doing worse must hold with this chance too."""
        guards = confidence is not None and any(limit.guards_performance for limit in self.limits)
        z = NORMAL.inv_cdf(confidence or 0.5)
        duties = self.duties if guards else ()
        memo = memo or Memo()

        def shapes() -> tuple[tuple[Shape, ...], ...]:
            return tuple(
                tuple(self.doubt.shape_at(shape, duty.models.efficiency, z) for shape in own)
                for duty, own in zip(duties, self.shapes, strict=False)
            )

        def limits() -> tuple[Limit, ...]:
            offsets = (len(duties) * limit.guards_performance for limit in self.limits)
            pairs = zip(self.limits, offsets, strict=True)
            return tuple(
                o if o.twin_offset == by else replace(o, twin_offset=by) for o, by in pairs
            )

        models = memo.shared((guards, z, *(duty.models for duty in duties)))
        return replace(
            self,
            confidence=confidence,
            limits=memo.once(limits, Problem.sure, self.limits, models),
            twins=tuple(self.doubt.duty_at(duty, z) for duty in duties),
            twin_shapes=memo.once(lambda: memo.shared(shapes()), self.shapes, models, *self.doubt),
        )
