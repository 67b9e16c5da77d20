"""The problem that the search solves: plain SI data that needs no file."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from constraints.arrays import Ints
from sizing.errors import Notice
from sizing.physics.cost import Prices
from sizing.physics.duty import Duty
from sizing.physics.geometry import Shape
from sizing.problem.limits import Limit
from sizing.problem.options import Option
from sizing.scenario.schema.fields import MAX_COUNT

DIAMETERS = (1e-3, 50.0)  # m: the search goes no further, whatever the limits


@dataclass(frozen=True)
class Choice:
    """A design: one of the problem's options, by position, with a count and a diameter in m."""

    option: int
    count: int
    diameter: float


@dataclass(frozen=True, eq=False)
class Problem:
    """What to choose among, under which duties and limits, and for what."""

    duties: tuple[Duty, ...]  # the base duty first
    options: tuple[Option, ...]
    shapes: tuple[tuple[Shape, ...], ...]  # each option's, as each duty calibrates it
    limits: tuple[Limit, ...]
    prices: Prices
    objective: str
    step: float  # m; 0 for a continuous diameter
    notices: tuple[Notice, ...]
    left_out: tuple[tuple[Option, str], ...] = ()  # with the reason
    rated: Choice | None = None

    @property
    def has_quotes(self) -> bool:
        """Whether the choice is among vendors' models."""
        return self.options[-1].vendor is not None

    @property
    def is_catalogue(self) -> bool:
        """The same."""
        return self.has_quotes

    @property
    def has_grid(self) -> bool:
        """Whether any option takes its diameters from the grid."""
        return not all(option.diameters for option in self.options)

    @property
    def is_continuous(self) -> bool:
        """Whether any diameter is free of a grid."""
        return not self.step and self.has_grid

    @cached_property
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
        own = own[bisect_left(own, low) : bisect_right(own, high)]
        return np.arange(own.start, own.stop) if isinstance(own, range) else np.array(own, np.int64)

    def window(self, name: str, widest: tuple[float, float]) -> tuple[float, float]:
        """The range that the limits leave for a metric of the bank alone."""
        own = [limit for limit in self.limits if limit.name == name]
        return (
            max([widest[0], *(limit.bound for limit in own if limit.side == "min")]),
            min((limit.bound for limit in own if limit.side == "max"), default=widest[1]),
        )

    def swapping(self, old: Limit, new: Limit | None = None) -> Problem:
        """The problem with one limit changed or removed."""
        limits = (new if limit is old else limit for limit in self.limits)
        return replace(self, limits=tuple(limit for limit in limits if limit))
