"""What plant tests say of each model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sizing.errors import Notice, notice, quoted
from sizing.physics.bank import Models
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.efficiency import CURVES, curve_name
from sizing.physics.geometry import Shape
from sizing.problem.fitting import with_upstream

_WIDE_CUT, _WIDE_DROP = 0.3, 0.2  # half as much again as the floors of the sigmas
_WILD_CUT, _WILD_DROP = 4, 3  # factors beyond any that was measured, or between the models


class Fit(NamedTuple):
    """One test, and the factors that would give its figures exactly."""

    name: str
    duty: Duty
    bank: FixedBank
    measured: dict[str, float]  # by metric, in SI per actual volume
    cut_factors: dict[str, float | None]  # by grade curve; None if none gives the figure
    drop_factor: float | None
    basis: (
        tuple[str, float] | None
    )  # an emission typed on a permit's basis: its unit, and that in SI


class Sample(NamedTuple):
    """The factors from several tests."""

    factors: list[float]

    def __bool__(self) -> bool:
        return bool(self.factors)

    @property
    def mean(self) -> float:
        """The geometric mean; 1 with no tests."""
        return math.exp(sum(map(math.log, self.factors)) / len(self.factors)) if self else 1.0

    @property
    def scatter(self) -> float:
        """The sample standard deviation of the logarithms."""
        return float(np.std(np.log(self.factors), ddof=1)) if len(self.factors) > 1 else 0.0

    def sigma(self, floor: float) -> float:
        """Of one more test about the mean: max(floor, s) √(1 + 1/n)."""
        return max(floor, self.scatter) * math.sqrt(1 + 1 / len(self.factors))


@dataclass(frozen=True, eq=False)
class Calibration:
    """A cut size factor for each grade curve, and a pressure-drop factor for each tested type."""

    fits: tuple[Fit, ...] = ()

    def cut(self, curve: str) -> Sample:
        """It holds for every type, as most of the error belongs to the site."""
        return Sample([factor for fit in self.fits if (factor := fit.cut_factors.get(curve))])

    def drop(self, name: str) -> Sample:
        """It holds for the tested type alone."""
        own = (fit for fit in self.fits if fit.bank.shape.name == name)
        return Sample([fit.drop_factor for fit in own if fit.drop_factor])

    def graded(self, shape: Shape, models: Models) -> Shape:
        """The shape with the factor of the curve that it takes under these models."""
        factor = self.cut(curve_name(shape.method, models.efficiency)).mean
        return shape if factor == shape.cut_adjustment else replace(shape, cut_adjustment=factor)

    def adjusted(self, shape: Shape, models: Models) -> Shape:
        """The sized bank's shape with both its factors."""
        factor, shape = self.drop(shape.name).mean, self.graded(shape, models)
        return shape if factor == shape.drop_adjustment else replace(shape, drop_adjustment=factor)

    def in_duty(self, duty: Duty) -> Duty:
        """The duty with its upstream banks calibrated."""
        return with_upstream(duty, lambda s: self.graded(s, duty.models)) if self.fits else duty

    def doubts(self, model: str) -> Iterator[Notice]:
        """Warnings for a scenario that uses this efficiency model."""
        for fit in self.fits:
            if failed := [CURVES[name].label for name, f in fit.cut_factors.items() if f is None]:
                text = f"No cut size factor reproduces test {quoted(fit.name)} under "
                text += f"{', '.join(failed)}, so it is left out there. Check its figures."
                yield notice("test_not_reproduced", text)
            elif fit.cut_factors and not {model, "tested"} & set(fit.cut_factors):
                text = f"{CURVES[model].label}'s model does not cover test {quoted(fit.name)}"
                yield notice("test_not_reproduced", f"{text}, so it is left out there.")
            yield from _about_fit(fit, model)
        types = dict.fromkeys(fit.bank.shape.name for fit in self.fits)
        samples = [("cut size", self.cut(curve), _WIDE_CUT) for curve in (model, "tested")]
        samples += [("pressure-drop", self.drop(name), _WIDE_DROP) for name in types]
        for what, sample, wide in samples:
            if sample.scatter > wide:
                span = f"from {min(sample.factors):.2f} to {max(sample.factors):.2f}"
                text = f"The tests disagree: their {what} factors run {span}. Check each one's "
                yield notice("tests_disagree", text + "flow, dust and units, and look for leaks.")


def _about_fit(fit: Fit, model: str) -> Iterator[Notice]:
    shape, name = fit.bank.shape, quoted(fit.name)
    curve = curve_name(shape.method, model)
    cut = fit.cut_factors.get(curve)
    if cut and (lacking := CURVES[curve].misfit(shape)):
        text = f"Test {name} calibrates every type, but {CURVES[curve].label}'s model assumes"
        yield notice("model_geometry", f"{text} {lacking}, which its {shape.label} does not have.")
    factors = ("cut size", cut, _WILD_CUT), ("pressure drop", fit.drop_factor, _WILD_DROP)
    for what, factor, wild in factors:
        if factor and not 1 / wild <= factor <= wild:
            text = f"Test {name} puts the {what} at {factor:.2g} times the model's, which is"
            yield notice("doubtful_test", f"{text} unlikely. Check its figures and units.")
