"""Two banks in series, chosen together by evaluating every pair that could win.

The banks that meet the limits on a single bank are listed first, once as a first stage and once as
a last. They differ only where a case shuts cyclones, which it does in the last bank alone. The
pairs are then a matrix, which is evaluated a tile at a time so that memory stays small:

- Pressure drops and prices add.
- With P1 and P2 the banks' penetrations by size class, and w the classes' mass, the pairs'
  penetration is P1 diag(w) P2ᵀ.
- Under a model that depends on the loading, P2 depends on what the first bank leaves, and so is
  evaluated for each pair.

A lower bound on the objective, from each bank's own cost, skips the pairs that can't win.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Mask
from constraints.dominance import non_dominated, possibly_non_dominated, ranks
from constraints.limits import TIE, inside, widened
from sizing.errors import InputError
from sizing.physics.bank import Bank
from sizing.physics.cost import Costs
from sizing.physics.duty import FixedBank
from sizing.physics.metrics import METRICS, Metric
from sizing.physics.operation import Operation, Train
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS
from sizing.physics.size_fractions import FractionClasses
from sizing.problem.problem import Design, Problem
from sizing.search.evaluation import Batch, Evaluation, scalar
from sizing.search.optimise import Objective, Search, optimum

MOST_BANKS, MOST_BANKS_WITH_LOADING = 20_000, 2_000
_TILE, _TILE_WITH_LOADING = (256, 1024), (16, 1024)  # first stages × last stages
_CLASSES_AT_ONCE = 256
_STEPS = (2, 5, 10, 20, 25, 50, 100, 200, 250, 500)  # mm, to suggest


class TooManyBanks(InputError):
    """There are too many candidate banks to try their pairs."""


def best_train(problem: Problem, objective: Objective | None = None) -> Design | None:
    """The best design with any number of stages that the problem allows."""
    objective = objective or Objective.of(problem.objective)
    return best_of(problem, list(best_by_stages(problem, objective).values()), objective)


def best_by_stages(problem: Problem, objective: Objective) -> dict[int, Design | None]:
    """The best design with each number of stages."""
    return {
        stages: optimum(problem, objective) if stages == 1 else Pairs(problem).best(objective)
        for stages in problem.stages
    }


def best_of(
    problem: Problem, designs: Sequence[Design | None], objective: Objective
) -> Design | None:
    """The best of some designs, or None if there are none. A tie goes to the first."""
    found = [design for design in designs if design]
    if len(found) < 2:
        return next(iter(found), None)
    return min(found, key=lambda design: objective_value(problem, design, objective))


def tightening_check() -> Callable[[Problem], bool]:
    """A test of whether a problem has a design, for a bisection on its limits on the train.

    Each problem must be at least as tight as the last one that had a design. So only the banks of
    that one's feasible pairs need to be tried again.
    """
    among: tuple[Ints, Ints] | None = None

    def has_design(problem: Problem) -> bool:
        nonlocal among
        if 1 in problem.stages and len(Search([problem]).feasible):
            return True
        found = [
            (tile.first[is_feasible.any(axis=1)], tile.last[is_feasible.any(axis=0)])
            for tile, is_feasible in (Pairs(problem).feasible(among) if 2 in problem.stages else ())
        ]
        if found:
            firsts, lasts = (np.unique(np.concatenate(each)) for each in zip(*found, strict=True))
            among = firsts, lasts
        return bool(found)

    return has_design


def objective_value(problem: Problem, design: Design, objective: Objective) -> float:
    """One design's value of an objective. For a metric of one bank, it is the worse bank's."""
    own, last = problem.behind_first_stage(design)
    value = scalar(objective.value(Batch([own]).evaluate([last])))
    if design.first and not objective.metric.is_of_train:
        first = Batch([problem.first_stages]).evaluate([design.first])
        value = max(value, scalar(objective.value(first)))
    return value


class Pairs:
    """Every pair of a problem's candidate banks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._searches = _bank_searches(problem)
        self.bank_counts = [search.feasible.size for search in self._searches]  # first and last
        self.bank_count = max(self.bank_counts)
        self._outlets: dict[tuple[int, int], tuple[float, float]] = {}

    @property
    def most_banks(self) -> int:
        """The most candidate banks whose pairs are tried."""
        return MOST_BANKS_WITH_LOADING if self.uses_loading else MOST_BANKS

    @cached_property
    def uses_loading(self) -> bool:
        """Whether some model depends on the loading, and so the last bank on the first."""
        return any(
            PRESSURE_DROP_MODELS[duty.first.models.pressure_drop].uses_loading
            or any(model.uses_loading for model in duty.efficiency_models)
            for duty in self._searches[1].space.batch.duties
        )

    @cached_property
    def banks(self) -> tuple[Evaluation, Evaluation]:
        """The candidates for the first stage, and those for the last."""
        if self.bank_count > self.most_banks:
            raise TooManyBanks(_too_many(self))
        first, last = map(_every_design, self._searches)
        return first, last

    def design(self, first: int, last: int) -> Design:
        """The pair at these positions in `banks`."""
        firsts, lasts = self.banks
        return replace(_design(lasts, last), first=_design(firsts, first))

    def best(self, objective: Objective) -> Design | None:
        """The best pair. Ties go to fewer cyclones, less power, and then the coarser cut first."""
        firsts, lasts = (_least_share(banks, objective, self.uses_loading) for banks in self.banks)
        ceiling = math.inf
        winners: list[tuple[int, int, Floats]] = []
        for first, last in self._tiles(np.argsort(firsts), np.argsort(lasts)):
            first = first[firsts[first] + lasts[last[0]] <= ceiling]
            last = last[firsts[first[0]] + lasts[last] <= ceiling] if len(first) else last
            if not (len(first) and (found := self._within_limits(first, last))):
                continue
            values = found.tile.objective(objective)[found.is_feasible]
            least = values.min()
            rows, columns = (at[values <= _tied(least)] for at in found.is_feasible.nonzero())
            keys = np.vstack([np.full(len(rows), least), found.tile.tie_breaks(rows, columns)])
            best = _first_in_order(keys)
            winners.append(
                (found.tile.first[rows[best]], found.tile.last[columns[best]], keys[:, best])
            )
            ceiling = min(ceiling, _tied(least))
        if not winners:
            return None
        return self.design(*winners[_first_in_order(np.array([w[2] for w in winners]).T)][:2])

    def feasible(self, among: tuple[Ints, Ints] | None = None) -> Iterator[FeasiblePairs]:
        """The pairs that meet the limits, a tile at a time: all, or those among these banks."""
        tiles = self._tiles(*(among or [np.arange(len(banks.count)) for banks in self.banks]))
        return filter(None, (self._within_limits(*tile) for tile in tiles))

    def front(self, metrics: Sequence[Metric]) -> tuple[Ints, Floats]:
        """The first and last position of each pair on the Pareto front, and sense × each metric."""
        size = len(metrics)
        front = np.empty((size + 5, 0))  # the objectives, three tie-breaks and the two positions
        for tile, is_feasible in self.feasible():
            rows, columns = is_feasible.nonzero()
            values = np.array([m.sense * tile.value(m)[is_feasible] for m in metrics])
            if size == 2:
                kept = possibly_non_dominated(*values)
                rows, columns, values = rows[kept], columns[kept], values[:, kept]
            more = values, tile.tie_breaks(rows, columns), tile.first[rows], tile.last[columns]
            front = np.hstack([front, np.vstack(more)])
            front = front[:, non_dominated(front[:size], front[size:])]
        return front[-2:].astype(np.int64), front[:size]

    def outlet(self, duty: int, first: int) -> tuple[float, float]:
        """The loading in kg/kg and the median size that one first stage leaves in a duty."""
        if (duty, first) not in self._outlets:
            batch, design = self.banks[0].batch, _design(self.banks[0], first)
            shape = (batch.first.shapes + batch.first.worst_case_shapes)[duty][design.candidate]
            train = Train(batch.duties[duty].first, FixedBank(shape, design.count, design.diameter))
            stream, _ = train.stages[0].outlet()
            self._outlets[duty, first] = stream.mass_loading, stream.median
        return self._outlets[duty, first]

    def _tiles(self, firsts: Ints, lasts: Ints) -> Iterator[tuple[Ints, Ints]]:
        height, width = _TILE_WITH_LOADING if self.uses_loading else _TILE
        for top in range(0, len(firsts), height):
            for left in range(0, len(lasts), width):
                yield firsts[top : top + height], lasts[left : left + width]

    def _within_limits(self, first: Ints, last: Ints) -> FeasiblePairs | None:
        """The part of a tile that meets the limits on the train, taken from the quickest on."""
        tile, is_feasible = Tile(self, first, last), np.ones((len(first), len(last)), bool)
        limits = (limit for limit in self.problem.limits if limit.metric.is_of_train)
        for limit in sorted(limits, key=lambda limit: limit.metric.depends):
            for duty, scale in limit.duty_scales:
                bound = widened(limit.side, limit.bound * scale)
                is_feasible &= inside(tile.value(limit.metric, duty), limit.side, bound)
                rows, columns = is_feasible.any(axis=1), is_feasible.any(axis=0)
                if not rows.any():
                    return None
                if rows.mean() * columns.mean() < 0.5:  # a smaller tile repays its setting up
                    tile = Tile(self, tile.first[rows], tile.last[columns])
                    is_feasible = is_feasible[np.ix_(rows, columns)]
        return FeasiblePairs(tile, is_feasible)


class Tile:
    """Some pairs as a matrix, with a row for each first stage and a column for each last one."""

    def __init__(self, pairs: Pairs, first: Ints, last: Ints) -> None:
        self.pairs, self.first, self.last = pairs, first, last
        self.firsts, self.lasts = _subset(pairs.banks[0], first), _subset(pairs.banks[1], last)
        self._operations: dict[int, Operation] = {}

    def value(self, metric: Metric, duty: int = 0) -> Floats:
        """A metric of every pair: the train's, or else the last bank's."""
        if metric.split:
            value = metric.split(self._costs).total
        elif metric.is_of_train or metric.name == "cut_size":
            value = metric.of(self._operation(duty))
        else:
            value = self.lasts.value(metric, duty)
        return np.broadcast_to(value, (len(self.first), len(self.last)))

    def objective(self, objective: Objective) -> Floats:
        """The value to minimise. For a metric of one bank, it is the worse bank's."""
        if not objective.metric.is_of_train:
            return np.maximum(objective.value(self.firsts)[:, None], objective.value(self.lasts))
        each = [
            self.value(objective.metric, duty) * (objective.sense / scale)
            for duty, scale in objective.scales
        ]
        worst: Floats = each[0] if len(each) == 1 else np.max(each, axis=0)
        return worst

    def tie_breaks(self, rows: Ints, columns: Ints) -> Floats:
        """For some pairs, the count, the power and minus the first stage's cut size."""
        count = self.firsts.count[rows] + self.lasts.count[columns]
        cut_size = self.firsts.value(METRICS["cut_size"])[rows]
        return np.array([count, self.value(METRICS["power"])[rows, columns], -cut_size])

    def _operation(self, duty: int) -> Operation:
        if duty not in self._operations:
            first, last = self.firsts.operation(duty), self.lasts.operation(duty)
            bank = last.bank
            if self.pairs.uses_loading:
                loading, median = np.array(
                    [self.pairs.outlet(duty, at) for at in self.first.tolist()]
                ).T[..., None]
                inlet = self.lasts.batch.duties[duty].first.inlet.numbers
                bank = replace(bank, stream=inlet._replace(mass_loading=loading, median=median))
            self._operations[duty] = _InSeries(first, last, bank, self.pairs.uses_loading)
        return self._operations[duty]

    @cached_property
    def _costs(self) -> Costs:
        last = self.lasts.costs
        upstream = np.asarray(sum(self.firsts.costs.cyclones.values()))[:, None]
        operations = [self._operation(duty) for duty in range(len(last.operations))]
        return Costs(operations, last.basis, last.prices._replace(upstream=upstream), last.terms)


class FeasiblePairs(NamedTuple):
    """A tile, and which of its pairs meet the limits."""

    tile: Tile
    is_feasible: Mask


class _InSeries(Operation):
    """The operation of a tile's last banks behind each of its first banks, in one duty."""

    def __init__(self, first: Operation, last: Operation, bank: Bank, uses_loading: bool) -> None:
        drop = np.asarray(first.pressure_drop)[:, None]
        data = last.operating_data._replace(upstream_pressure_drop=drop)
        super().__init__(bank, data, last.portion, last.layout)
        self._first, self._uses_loading = first.bank, uses_loading

    def escaping(self, portion: FractionClasses) -> Floats:
        """The penetration of one size fraction through each pair."""
        total = np.zeros((np.size(self._first.count), np.size(self.bank.count)))
        for start in range(0, len(portion.sizes), _CLASSES_AT_ONCE):
            sizes, shares = portion.block(slice(start, start + _CLASSES_AT_ONCE))
            reaching = np.asarray(shares * self._first.curve.penetration(sizes))
            if self._uses_loading:
                for size, own in zip(sizes.ravel().tolist(), reaching, strict=True):
                    total += own[:, None] * self.bank.curve.penetration(size)
            else:
                total += reaching.T @ self.bank.curve.penetration(sizes)
        return np.minimum(total, 1.0)


def _bank_searches(problem: Problem) -> tuple[Search, Search]:
    """The banks that meet the limits on a single bank, as a first stage and as a last."""
    limits = tuple(limit for limit in problem.limits if not limit.metric.is_of_train)
    first, last = (Search([replace(own, limits=limits)]) for own in (problem.first_stages, problem))
    return first, last


def _every_design(search: Search) -> Evaluation:
    none = np.empty(0, np.int64)
    line, index = next(search.feasible.points(search.feasible.size + 1), (none, none))
    return search.space.evaluate(line, index)


def _subset(banks: Evaluation, at: Ints) -> Evaluation:
    return Evaluation(
        banks.batch, banks.row[at], banks.candidate[at], banks.count[at], banks.diameter[at]
    )


def _design(banks: Evaluation, at: int) -> Design:
    diameter = float(f"{banks.diameter[at]:.15g}")  # free of rounding noise
    return Design(int(banks.candidate[at]), int(banks.count[at]), diameter)


def _least_share(banks: Evaluation, objective: Objective, uses_loading: bool) -> Floats:
    """For each bank, a share of the objective such that no pair's is below the sum of two.

    It leaves out lost dust, and prices the blower for the base duty alone.
    """
    metric = objective.metric
    is_additive = metric.split or metric.name in ("pressure_drop", "power")
    if not (is_additive and len(banks.count)) or objective.sense < 0:
        return np.full(len(banks.count), -np.inf)
    operations = banks.costs.operations
    models = (PRESSURE_DROP_MODELS[each.bank.models.pressure_drop] for each in operations)
    # The pressure drop at the feed's loading is no bound on that behind another bank.
    counts_power = not (uses_loading and any(model.uses_loading for model in models))
    if not metric.split:
        duty, scale = objective.scales[0]
        share = banks.value(metric, duty) / scale
        return share if counts_power else np.zeros(len(share))
    costs, prices = banks.costs, banks.costs.prices
    capital = costs.capital.rising
    if counts_power:
        blower = prices.blower_per_kw / 1000 * operations[0].power
        capital = capital + prices.installation_factor * blower
    if metric.name == "capital_cost":
        return np.asarray(capital)
    electricity = costs.electricity if counts_power else 0.0
    return np.asarray((prices.recovery + prices.maintenance) * capital + electricity)


def _tied(value: float) -> float:
    """The highest value that ties with this one."""
    return value + TIE * abs(value)


def _first_in_order(keys: Floats) -> int:
    """The column that is least in the first row of keys, then in the second, and so on."""
    return int(np.lexsort([ranks(row) for row in keys[::-1]])[0])


def _too_many(pairs: Pairs) -> str:
    problem, most = pairs.problem, pairs.most_banks
    found = "too many" if problem.is_continuous else f"{pairs.bank_count:,}"
    models = " under Barth's and Muschelknautz's models" if pairs.uses_loading else ""
    steps = (step for step in _STEPS if problem.has_grid and step / 1000 > problem.step)
    enough = (s for s in steps if Pairs(replace(problem, step=s / 1000)).bank_count <= most)
    if step := next(enough, None):
        fix = f'set search.diameter_step = "{step} mm"'
    else:
        fix = 'list fewer counts or diameters, or use service = "general" in their place'
    return (
        f"search.stages: there are {found} candidate banks, and two stages take at most "
        f"{most:,}{models}; {fix}"
    )
