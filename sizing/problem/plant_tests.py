"""Each [[tests]] entry, under the conditions that it was made in."""

from __future__ import annotations

from dataclasses import replace

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.efficiency import curve_name
from sizing.physics.geometry import Shape
from sizing.physics.operation import Train
from sizing.problem import fitting
from sizing.problem.calibration import Calibration, Fit
from sizing.problem.duties import CONDITIONS, Setting, keys_in, overridden, setting_of
from sizing.problem.memo import Memo
from sizing.problem.shapes import calibrated, find_shape
from sizing.scenario.scenario import Scenario, past_of
from sizing.scenario.schema.cyclones import DUST_RESULTS, Design, Test

_WIDEST_FACTOR = 100
_UNTESTED = Calibration()


def calibration_of(scenario: Scenario, memo: Memo) -> Calibration:
    """The fit of every test."""
    if not scenario.tests:
        return _UNTESTED
    then = past_of(scenario).tested
    return memo.once(lambda: _calibration(scenario, memo), _calibration, then, *scenario.tests)


def conditions_of(scenario: Scenario, test: Test) -> tuple[Scenario, Design]:
    """The scenario as it stood for the test, and the bank that was tested."""
    then = past_of(scenario).tested or scenario
    overrides = keys_in(test.set)
    if "gas.flow" not in overrides or "%" in str(overrides["gas.flow"]):
        raise InputError(
            'set: needs the flow in the test as it was measured, like "gas.flow" = "52000 m3/h"'
        )
    built = then.design or Design()
    bank = Design.model_construct(
        type=test.type or built.type,
        diameter=test.diameter or built.diameter,
        count=test.count or built.existing_count or built.count,
    )
    return overridden(then, overrides, (*CONDITIONS, "types"), "is not for a test, which"), bank


def _calibration(scenario: Scenario, memo: Memo) -> Calibration:
    fits: list[Fit] = []
    problems: list[str] = []
    for test in scenario.tests:
        with located(f"test {quoted(test.name)}", problems):
            then, bank = conditions_of(scenario, test)
            fits.append(_fit(test, setting_of(then, memo, test.name), _built(then, bank)))
    raise_if_any(problems)
    return Calibration(tuple(fits))


def _built(scenario: Scenario, design: Design) -> FixedBank:
    shape = find_shape(design.type, scenario.types) if design.type else None
    own = scenario.types.get(shape.name) if shape else None
    diameter = design.diameter or (own and own.diameter)
    if not (shape and diameter):
        raise InputError("needs the bank that was tested; give [design] a type and a diameter")
    return FixedBank(calibrated(shape, scenario.model), design.count, diameter.value)


def _fit(test: Test, setting: Setting, bank: FixedBank) -> Fit:
    duty = setting.duty
    if obstacle := duty.models.obstacle(bank.shape, duty.feed):
        raise InputError(f"{quoted(duty.models.efficiency)} can't rate its bank: {obstacle}")
    measured: dict[str, float] = {}
    basis = None
    cut_factors: dict[str, float | None] = {}
    for key in (key for key in DUST_RESULTS if getattr(test, key) is not None):
        value = getattr(test, key)
        if key == "efficiency":
            measured[key], share = value, 1 - value
        else:
            share = fitting.share_emitted(key, value, setting)
            scale = setting.gas.per_actual(value.unit)
            measured[key] = value.value * scale
            basis = None if value.unit.is_plain else (value.spelling, value.unit.factor * scale)
        cut_factors = {
            curve: _cut_factor(curve, own, bank, share)
            for curve, own in fitting.views(duty, bank.shape).items()
            if curve == duty.models.efficiency
            or not own.models.grading(bank.shape).misfit(bank.shape)
        }
    drop_factor = None
    if test.pressure_drop:
        measured["pressure_drop"] = test.pressure_drop.value
        left = test.pressure_drop.value - float(duty.service.upstream_pressure_drop)
        if left <= 0:
            raise InputError("pressure_drop: is less than the upstream banks take; give the total")
        drop_factor = left / fitting.drop_of(duty, bank)
    return Fit(test.name, duty, bank, measured, cut_factors, drop_factor, basis)


def _cut_factor(curve: str, duty: Duty, bank: FixedBank, share: float) -> float | None:
    def escaping(factor: float) -> float:
        def scaled(shape: Shape) -> Shape:
            takes_it = curve_name(shape.method, duty.models.efficiency) == curve
            return replace(shape, cut_adjustment=factor) if takes_it else shape

        train = Train(fitting.with_upstream(duty, scaled), bank._replace(shape=scaled(bank.shape)))
        return train.penetration.item()

    return fitting.cut_factor(escaping, share, _WIDEST_FACTOR)
