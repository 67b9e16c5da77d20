"""The models' errors: where the prediction range is centred, and how wide it is."""

from __future__ import annotations

import math
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

from sizing.physics.duty import Duty
from sizing.physics.efficiency import EFFICIENCY_MODELS, REFERENCE, curve_name
from sizing.physics.geometry import CurveSource, Shape
from sizing.problem.calibration import Calibration, FactorSample, with_upstream
from sizing.scenario.defaults import TYPICAL_SIZE_SIGMA
from sizing.scenario.schema.uncertainty import Uncertainty

NORMAL = NormalDist()
CUT_SIZE_SIGMA = 0.35  # the measured 0.28, widened for having only eight rigs
PRESSURE_DROP_SIGMA = 0.25  # assumed, from the spread of the models
HEAVY_LOADING = 0.05  # kg/kg; no measurement stands behind the range above it
_TESTED_CUT_FLOOR, _TESTED_DROP_FLOOR = 0.2, 0.1


class RangeBasis(NamedTuple):
    """What one shape's prediction range is based on. The sigmas are of the logarithm."""

    method: CurveSource
    curve: str  # the grade curve that the range is centred on
    basis: str  # "measured", "tests" or "assumed"
    cut_size_sigma: float
    pressure_drop_sigma: float
    cut_tests: int
    drop_tests: int
    is_overloaded: bool = False  # the loading is beyond the test rigs', and no plant test helps


class UncertaintyModel(NamedTuple):
    """The size of the models' errors, from [uncertainty] and from the plant tests."""

    stated: Uncertainty
    calibration: Calibration

    def range_of(self, shape: Shape, model: str, *, is_sized: bool = True) -> RangeBasis:
        """The basis of a shape's prediction range, in a duty that uses this efficiency model."""
        method = shape.method
        if not (method or shape.given_turns or (shape.given_cut_size_factor or 1) != 1):
            is_covered = not EFFICIENCY_MODELS[REFERENCE].unmet_assumption(shape)
            method = CurveSource.REFERENCE if is_covered else CurveSource.CAUTIOUS
        curve = curve_name(method, model)
        cuts = self.calibration.cut(curve, shape.quote)
        drops = self.calibration.drop(shape) if is_sized else FactorSample([])
        cut, drop = self.stated.cut_size_sigma, self.stated.pressure_drop_sigma
        is_measured = method is CurveSource.REFERENCE and cut in (None, CUT_SIZE_SIGMA)
        if cut is None:
            cut = cuts.sigma(_TESTED_CUT_FLOOR) if cuts else CUT_SIZE_SIGMA
        if drop is None:
            drop = drops.sigma(_TESTED_DROP_FLOOR) if drops else PRESSURE_DROP_SIGMA
        basis = "tests" if cuts else "measured" if is_measured else "assumed"
        return RangeBasis(method, curve, basis, cut, drop, len(cuts.factors), len(drops.factors))

    def range_in(self, shape: Shape, duty: Duty) -> RangeBasis:
        """The basis of a shape's prediction range, given how much dust the duty carries."""
        own = self.range_of(shape, duty.models.efficiency)
        if duty.feed.mass_loading > HEAVY_LOADING and not own.cut_tests:
            return own._replace(basis="assumed", is_overloaded=True)
        return own

    def size_sigma(self, duty: Duty) -> float:
        """The error of a duty's sizes: as stated, or that of a typical dust that was not tested."""
        if not duty.typical_dust or "dust_size_sigma" in self.stated.model_fields_set:
            return self.stated.dust_size_sigma
        fits = (fit for fit in self.calibration.fits if any(fit.cut_factors.values()))
        is_tested = any(fit.duty.typical_dust == duty.typical_dust for fit in fits)
        return 0.0 if is_tested else TYPICAL_SIZE_SIGMA

    def shape_at(self, shape: Shape, duty: Duty, z: float, *, is_sized: bool = True) -> Shape:
        """The shape with its cut size and pressure drop z standard deviations on the bad side."""
        own = self.range_of(shape, duty.models.efficiency, is_sized=is_sized)
        cut = math.exp(z * math.hypot(own.cut_size_sigma, self.size_sigma(duty)))
        return replace(
            shape,
            method=own.method,
            cut_adjustment=self.calibration.cut(own.curve, shape.quote).mean * cut,
            drop_adjustment=shape.drop_adjustment * math.exp(z * own.pressure_drop_sigma),
        )

    def duty_at(self, duty: Duty, z: float) -> Duty:
        """The duty with each upstream bank z standard deviations on the bad side."""
        return with_upstream(duty, lambda shape: self.shape_at(shape, duty, z, is_sized=False))
