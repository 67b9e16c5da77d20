"""The options that a search or a rating takes, each with its shape in every duty."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sizing.errors import InputError, Notice, quoted
from sizing.physics.efficiency import curve_name
from sizing.physics.geometry import Shape
from sizing.problem.calibration import Calibration
from sizing.problem.duties import Setting
from sizing.problem.memo import Memo
from sizing.problem.options import Option, designed, type_options
from sizing.problem.shapes import calibrated


class LeftOut(NamedTuple):
    """An option that is not searched."""

    option: Option
    reason: str
    by_model: bool


class Lineup(NamedTuple):
    """Equal options, and equal shapes, from one memo are the same objects."""

    options: tuple[Option, ...]
    shapes: tuple[tuple[Shape, ...], ...]
    left_out: tuple[LeftOut, ...]
    notices: Sequence[Notice]
    sources: Sequence[str]  # how each catalogue was read


def depends_on(settings: Sequence[Setting]) -> list[object]:
    """All that a lineup is made from, apart from the calibration."""
    base = settings[0].scenario
    key: list[object] = [base.search, base.types, base.design, base.cost]
    for setting in settings:
        key += setting.scenario.model, math.isnan(setting.duty.feed.temperature)
    return key


def to_search(settings: Sequence[Setting], calibration: Calibration, memo: Memo) -> Lineup:
    """An existing bank comes first, so that it wins a tie."""
    scenario = settings[0].scenario
    notices: Sequence[Notice] = ()
    sources: Sequence[str] = ()
    left_out: list[LeftOut] = []
    if scenario.search.catalogue is None:
        options = type_options(scenario)
    else:
        from sizing.problem import offers

        quotes, notices, sources = offers.read_offers(scenario, calibration, memo)
        listed = offers.to_search(quotes, scenario)
        options = [option for option, reason in listed if not reason]
        left_out = [LeftOut(option, reason, False) for option, reason in listed if reason]
    reasons = [(option, _why_unsuited(option, settings, strict=True)) for option in options]
    left_out = [LeftOut(option, reason, True) for option, reason in reasons if reason] + left_out
    options = [option for option, reason in reasons if not reason]
    if scenario.design and scenario.design.existing:
        options.insert(0, _rateable(designed(scenario), settings))
    if not options and left_out[0].by_model:
        raise InputError(
            f"model: no type is left to search, as {left_out[0].reason}; "
            "add what it needs, or choose another model or other search.types"
        )
    if not options:
        example = f"{quoted(left_out[0].option.label)}: {left_out[0].reason}"
        raise InputError(f"search.catalogue: no quote is left to choose ({example}); add one")
    shapes = _shapes(options, settings, calibration, memo)
    return Lineup(memo.shared(tuple(options)), shapes, tuple(left_out), notices, sources)


def to_rate(
    settings: Sequence[Setting], calibration: Calibration, memo: Memo
) -> tuple[Lineup, float]:
    """The design as the only option, and its diameter."""
    scenario = settings[0].scenario
    notices: Sequence[Notice] = ()
    sources: Sequence[str] = ()
    if scenario.search.catalogue is None and not (scenario.design and scenario.design.quote):
        option = designed(scenario)
    else:
        from sizing.problem import offers

        quotes, notices, sources = offers.read_offers(scenario, calibration, memo)
        option = offers.to_rate(quotes, scenario)
        notices, sources = (notices, sources) if option.offer else ((), ())
    (diameter,) = _rateable(option, settings).diameters
    # Without its diameter, the rows of a sweep over diameters share one option.
    options = memo.shared((option if option.offer else replace(option, diameters=()),))
    shapes = _shapes(options, settings, calibration, memo)
    return Lineup(options, shapes, (), notices, sources), diameter


def _rateable(option: Option, settings: Sequence[Setting]) -> Option:
    if reason := _why_unsuited(option, settings, strict=False):
        raise InputError(
            f"model.efficiency: for {quoted(option.shape.name)}, {reason}; "
            "add what it needs, or choose another model"
        )
    return option


def _why_unsuited(option: Option, settings: Sequence[Setting], *, strict: bool) -> str | None:
    """Why a duty's models can't take this option; if strict, also why they should not."""
    shape, guarantee = option.shape, option.offer and option.offer.guarantee
    for setting in settings:
        models = setting.duty.models
        if obstacle := models.obstacle(shape, setting.duty.feed):
            return f"{quoted(models.efficiency)} does not apply: {obstacle}"
        if strict and (misfit := models.misfit(calibrated(shape, setting.scenario.model))):
            return misfit
        factors = guarantee.cut_factors if guarantee else {}
        if factors and curve_name(shape.method, models.efficiency) not in factors:
            return f"{quoted(models.efficiency)} does not apply to the duty of its guarantee"
    return None


def _shapes(
    options: Sequence[Option], settings: Sequence[Setting], calibration: Calibration, memo: Memo
) -> tuple[tuple[Shape, ...], ...]:
    def in_duty(option: Option, setting: Setting) -> Shape:
        shape = calibrated(option.shape, setting.scenario.model)
        return option.adjusted(shape, setting.duty.models, calibration)

    return memo.shared(tuple(tuple([in_duty(o, setting) for o in options]) for setting in settings))
