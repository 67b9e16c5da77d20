"""The factors that make each model reproduce the plant tests."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from constraints.roots import root
from sizing.errors import InputError, WarningMessage, located, quoted, raise_if_any, warning
from sizing.physics.bank import Models
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.efficiency import CURVES, EFFICIENCY_MODELS, curve_name
from sizing.physics.geometry import CurveSource, Shape
from sizing.physics.operation import Train
from sizing.problem.duties import CONDITIONS, ResolvedCase, keys_in, overridden, resolve_case
from sizing.problem.memo import Memo
from sizing.reading.quantity import Quantity
from sizing.scenario.cyclone_types import calibrated, find_shape
from sizing.scenario.scenario import Scenario, baseline_of, with_service_of
from sizing.scenario.schema.cyclones import DUST_RESULTS, Design, Test


def with_upstream(duty: Duty, change: Callable[[Shape], Shape]) -> Duty:
    """A copy of the duty, with `change` applied to the shape of each upstream bank."""
    if not duty.upstream:
        return duty
    return replace(duty, upstream=tuple(b._replace(shape=change(b.shape)) for b in duty.upstream))


def with_efficiency_model(duty: Duty, model: str) -> Duty:
    """The duty with another efficiency model."""
    return replace(duty, models=duty.models._replace(efficiency=model))


def trains_by_curve(duty: Duty, bank: FixedBank) -> dict[str, tuple[Duty, FixedBank]]:
    """The duty and the bank under each grade curve that applies, by the curve's name."""
    if bank.shape.method is CurveSource.TESTED:
        return {"tested": (duty, bank)}
    plain = bank._replace(shape=replace(bank.shape, method=CurveSource.CHOSEN))
    shapes = (plain.shape, *(ahead.shape for ahead in duty.upstream))
    each = {model: with_efficiency_model(duty, model) for model in EFFICIENCY_MODELS}
    trains = {
        model: (own, plain)
        for model, own in each.items()
        if not any(own.models.why_inapplicable(shape, duty.feed) for shape in shapes)
    }
    if bank.shape.method is CurveSource.CAUTIOUS:  # a service falls back for this bank alone
        trains.pop(duty.models.efficiency, None)
        trains["lapple"] = duty, bank
    return trains


def solve_cut_factor(
    escaping: Callable[[float], float], share: float, widest: float
) -> float | None:
    """The cut size factor at which `escaping(factor)` equals this share of the dust.

    It is sought from 1/widest to widest, and is None if there is none.
    """
    reach = math.log(widest)
    found = root(lambda log: escaping(math.exp(log)) - share, -reach, reach)
    return None if found is None or not 0 < share < 1 else math.exp(found)


def nearest_cut_factor(escaping: Callable[[float], float], share: float) -> float:
    """The factor at which this share gets through, or the nearest that the model can give."""
    widest = 1e8  # enough for 100 %
    nearest = widest if share > escaping(1) else 1 / widest
    return solve_cut_factor(escaping, share, widest) or nearest


def bank_pressure_drop(duty: Duty, bank: FixedBank) -> float:
    """The pressure drop of this bank alone, without any upstream banks, in Pa."""
    return float(Train(duty, bank).bank.pressure_drop)


def share_emitted(key: str, value: Quantity, resolved: ResolvedCase) -> float:
    """The share of the feed that an outlet loading or an emission rate stands for."""
    feed = resolved.duty.feed
    if not feed.loading:
        raise InputError(f"{key}: needs dust.loading; add it")
    entering = feed.loading * (feed.flow if key == "emission_rate" else 1)
    share = value.value * resolved.gas.per_actual(value.unit) / entering
    if share > 1:
        raise InputError(f"{key}: {quoted(value)} is more dust than enters; check it")
    return share


_MAX_CUT_SCATTER, _MAX_DROP_SCATTER = 0.3, 0.2  # half as much again as the floors of the sigmas
# These are beyond any factor that was measured, and beyond the spread of the models.
_MAX_CUT_FACTOR, _MAX_DROP_FACTOR = 4, 3


class FittedTest(NamedTuple):
    """One plant test, with the factors at which the models give its results exactly."""

    name: str
    duty: Duty
    bank: FixedBank
    measured: dict[str, float]  # by metric, in SI per actual volume
    cut_factors: dict[str, float | None]  # by grade curve; None if none gives the figure
    drop_factor: float | None
    basis: tuple[str, float] | None  # an emission's unit on a permit's basis, and its SI value


class FactorSample(NamedTuple):
    """The factors that several tests gave for the same quantity."""

    factors: list[float]

    def __bool__(self) -> bool:
        return bool(self.factors)

    @property
    def mean(self) -> float:
        """Their geometric mean, or 1 with no tests."""
        return math.exp(sum(map(math.log, self.factors)) / len(self.factors)) if self else 1.0

    @property
    def scatter(self) -> float:
        """The sample standard deviation of the logarithms."""
        return float(np.std(np.log(self.factors), ddof=1)) if len(self.factors) > 1 else 0.0

    def sigma(self, floor: float) -> float:
        """The standard deviation of one more test about the mean: max(floor, s) √(1 + 1/n)."""
        return max(floor, self.scatter) * math.sqrt(1 + 1 / len(self.factors))


@dataclass(frozen=True, eq=False)
class Calibration:
    """The fitted plant tests, and the factors that they give the models."""

    fits: tuple[FittedTest, ...] = ()

    @property
    def has_efficiency_test(self) -> bool:
        """Whether some test measured the dust, and some model can reproduce it."""
        return any(any(fit.cut_factors.values()) for fit in self.fits)

    def cut(self, curve: str, quote: int = 0) -> FactorSample:
        """The cut size factors of a grade curve.

        They hold for every type, because most of the error belongs to the site. But a quoted bank
        that was itself tested takes only its own.
        """
        fits = [fit for fit in self.of_quote(quote) if fit.cut_factors] or self.fits
        return FactorSample([factor for fit in fits if (factor := fit.cut_factors.get(curve))])

    def drop(self, shape: Shape) -> FactorSample:
        """The pressure-drop factors of a type, or of a quoted bank that was itself tested."""
        fits = [fit for fit in self.of_quote(shape.quote) if fit.drop_factor]
        fits = fits or [fit for fit in self.fits if fit.bank.shape.name == shape.name]
        return FactorSample([fit.drop_factor for fit in fits if fit.drop_factor])

    def of_quote(self, position: int) -> list[FittedTest]:
        """The tests of the bank of the quote at this position, counted from 1."""
        return [fit for fit in self.fits if position and fit.bank.shape.quote == position]

    def with_cut_factor(self, shape: Shape, models: Models) -> Shape:
        """The shape with the cut size factor of the grade curve that these models give it."""
        factor = self.cut(curve_name(shape.method, models.efficiency), shape.quote).mean
        return shape if factor == shape.cut_adjustment else replace(shape, cut_adjustment=factor)

    def adjusted(self, shape: Shape, models: Models) -> Shape:
        """The shape with both its cut size factor and its pressure-drop factor."""
        factor, shape = self.drop(shape).mean, self.with_cut_factor(shape, models)
        return shape if factor == shape.drop_adjustment else replace(shape, drop_adjustment=factor)

    def in_duty(self, duty: Duty) -> Duty:
        """The duty with its upstream banks calibrated."""
        return (
            with_upstream(duty, lambda s: self.with_cut_factor(s, duty.models))
            if self.fits
            else duty
        )

    def warnings(self, model: str) -> Iterator[WarningMessage]:
        """Warnings about the tests, for a scenario that uses this efficiency model."""
        for fit in self.fits:
            if failed := [CURVES[name].label for name, f in fit.cut_factors.items() if f is None]:
                text = f"No cut size factor reproduces test {quoted(fit.name)} under "
                text += f"{', '.join(failed)}, so it is left out there. Check its figures"
                text += ", and model.bypass." if fit.duty.models.bypass else "."
                yield warning("test_not_reproduced", text)
            elif fit.cut_factors and not fit.bank.shape.method and model not in fit.cut_factors:
                text = f"{CURVES[model].label}'s model does not cover test {quoted(fit.name)}"
                yield warning("test_not_reproduced", f"{text}, so it is left out there.")
            yield from _test_warnings(fit, model)
        types = {(fit.bank.shape.name, fit.bank.shape.quote): fit.bank.shape for fit in self.fits}
        samples = [("cut size", self.cut(curve), _MAX_CUT_SCATTER) for curve in (model, "tested")]
        samples += [
            ("pressure-drop", self.drop(shape), _MAX_DROP_SCATTER) for shape in types.values()
        ]
        for what, sample, wide in samples:
            if sample.scatter > wide:
                span = f"from {min(sample.factors):.2f} to {max(sample.factors):.2f}"
                text = f"The tests disagree: their {what} factors run {span}. Check each one's "
                yield warning("tests_disagree", text + "flow, dust and units, and look for leaks.")


def _test_warnings(fit: FittedTest, model: str) -> Iterator[WarningMessage]:
    shape, name = fit.bank.shape, quoted(fit.name)
    curve = curve_name(shape.method, model)
    cut = fit.cut_factors.get(curve)
    if cut and (lacking := CURVES[curve].unmet_assumption(shape)):
        text = f"Test {name} calibrates every type, but {CURVES[curve].label}'s model assumes"
        yield warning("model_geometry", f"{text} {lacking}, which its {shape.label} does not have.")
    factors = (
        ("cut size", cut, _MAX_CUT_FACTOR),
        ("pressure drop", fit.drop_factor, _MAX_DROP_FACTOR),
    )
    for what, factor, largest in factors:
        if factor and not 1 / largest <= factor <= largest:
            text = f"Test {name} puts the {what} at {factor:.2g} times the model's, which is"
            yield warning("doubtful_test", f"{text} unlikely. Check its figures and units.")


_WIDEST_FACTOR = 100
_UNTESTED = Calibration()


def calibration_of(scenario: Scenario, memo: Memo) -> Calibration:
    """The calibration from the scenario's [[tests]]."""
    if not scenario.tests:
        return _UNTESTED
    key = baseline_of(scenario).tested, scenario.service, scenario.search.catalogue, *scenario.tests
    return memo.once(lambda: _calibration(scenario, memo), _calibration, *key)


def conditions_of(scenario: Scenario, test: Test) -> tuple[Scenario, Design]:
    """The scenario under the conditions of a test, and the bank that was tested."""
    at_test = with_service_of(scenario, baseline_of(scenario).tested or scenario)
    overrides = keys_in(test.set)
    if "gas.flow" not in overrides or "%" in str(overrides["gas.flow"]):
        raise InputError(
            'set: needs the flow in the test as it was measured, like "gas.flow" = "52000 m3/h"'
        )
    built = at_test.design or Design()
    bank = Design.model_construct(
        type=test.type or built.type,
        diameter=test.diameter or built.diameter,
        count=test.count or built.existing_count or built.count,
    )
    return overridden(at_test, overrides, (*CONDITIONS, "types"), "is not for a test, which"), bank


def _calibration(scenario: Scenario, memo: Memo) -> Calibration:
    fits: list[FittedTest] = []
    problems: list[str] = []
    for test in scenario.tests:
        with located(f"test {quoted(test.name)}", problems):
            at_test, design = conditions_of(scenario, test)
            bank = tested_quote(scenario, test, memo) or _tested_bank(at_test, design)
            bank = bank._replace(shape=calibrated(bank.shape, at_test.model))
            fits.append(_fit(test, resolve_case(at_test, memo, test.name), bank))
    raise_if_any(problems)
    return Calibration(tuple(fits))


def tested_quote(scenario: Scenario, test: Test, memo: Memo) -> FixedBank | None:
    """The quoted bank that a test is of, if it is of one."""
    at_test = baseline_of(scenario).tested or scenario
    source = at_test if scenario.search.catalogue is None else scenario
    if source.search.catalogue is None and not (test.quote or (at_test.design or Design()).quote):
        return None
    from sizing.problem.quotes import quote_candidates, quote_tested

    quotes = memo.once(
        lambda: quote_candidates(source, _UNTESTED, memo).candidates, tested_quote, source
    )
    return quote_tested(quotes, at_test, test)


def _tested_bank(scenario: Scenario, design: Design) -> FixedBank:
    shape = find_shape(design.type, scenario.types) if design.type else None
    own = scenario.types.get(shape.name) if shape else None
    diameter = design.diameter or (own and own.diameter)
    if not (shape and diameter):
        raise InputError(
            "needs the bank that was tested; give [design] a quote, or a type and a diameter"
        )
    return FixedBank(shape, design.count, diameter.value)


def _fit(test: Test, resolved: ResolvedCase, bank: FixedBank) -> FittedTest:
    duty = resolved.duty
    if why_inapplicable := duty.models.why_inapplicable(bank.shape, duty.feed):
        raise InputError(
            f"{quoted(duty.models.efficiency)} can't rate its bank: {why_inapplicable}"
        )
    measured: dict[str, float] = {}
    basis = None
    cut_factors: dict[str, float | None] = {}
    for key in (key for key in DUST_RESULTS if getattr(test, key) is not None):
        value = getattr(test, key)
        if key == "efficiency":
            measured[key], share = value, 1 - value
        else:
            share = share_emitted(key, value, resolved)
            scale = resolved.gas.per_actual(value.unit)
            measured[key] = value.value * scale
            basis = None if value.unit.is_plain else (value.spelling, value.unit.factor * scale)
        cut_factors = {
            curve: _test_cut_factor(curve, *train, share)
            for curve, train in trains_by_curve(duty, bank).items()
            if curve == duty.models.efficiency or not CURVES[curve].unmet_assumption(bank.shape)
        }
    drop_factor = None
    if test.pressure_drop:
        measured["pressure_drop"] = test.pressure_drop.value
        left = test.pressure_drop.value - float(duty.operating_data.upstream_pressure_drop)
        if left <= 0:
            raise InputError("pressure_drop: is less than the upstream banks take; give the total")
        drop_factor = left / bank_pressure_drop(duty, bank)
    return FittedTest(test.name, duty, bank, measured, cut_factors, drop_factor, basis)


def _test_cut_factor(curve: str, duty: Duty, bank: FixedBank, share: float) -> float | None:
    def escaping(factor: float) -> float:
        def scaled(shape: Shape) -> Shape:
            takes_it = curve_name(shape.method, duty.models.efficiency) == curve
            return replace(shape, cut_adjustment=factor) if takes_it else shape

        train = Train(with_upstream(duty, scaled), bank._replace(shape=scaled(bank.shape)))
        return train.penetration.item()

    if bank.shape.quote:  # if its test were left out, the bank would be rated on its guarantee
        return nearest_cut_factor(escaping, share)
    return solve_cut_factor(escaping, share, _WIDEST_FACTOR)
