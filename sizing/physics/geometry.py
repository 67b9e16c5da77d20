"""The shape of a cyclone, as ratios to its body diameter, and the built-in types."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

STEEL_DENSITY = 7850.0  # kg/m3
AXIAL_TURNS = 5.0  # Ne of an axial tube that gives none

# The lengths that define a shape, with their symbols.
RATIOS = {
    "inlet_height": "a",
    "inlet_width": "b",
    "outlet_diameter": "De",
    "finder_length": "S",
    "barrel_length": "h",
    "cone_length": "Lc",
    "dust_outlet_diameter": "B",
}

# How far a particle crosses an axial tube, from the outlet diameter and the inlet area.
TRAVELS: dict[str, Callable[[float, float], float]] = {
    "gap": lambda outlet, area: (1 - outlet) / 2,
    "inlet-area": lambda outlet, area: area / 0.75,
    "hydraulic": lambda outlet, area: 3 * (1 - outlet) / 4,
}


class CurveSource(IntEnum):
    """Where a shape's grade curve comes from."""

    CHOSEN = 0  # the duty's efficiency model
    TESTED = 1  # its maker's test
    REFERENCE = 2  # the model that follows the measurements best
    CAUTIOUS = 3  # the one that errs on the safe side, for shapes that the reference leaves out


@dataclass(frozen=True)
class Shape:
    """One type of cyclone. Lengths are ratios to D and areas to D².

    An axial tube has no inlet height, and its inlet width is the gap around the outlet tube.
    """

    name: str
    label: str
    inlet_height: float
    inlet_width: float
    outlet_diameter: float
    finder_length: float
    barrel_length: float
    cone_length: float
    dust_outlet_diameter: float
    family: str = "own"
    axial: bool = False
    travel_form: str = "gap"  # a key of TRAVELS
    given_inlet_area: float | None = None
    given_configuration_factor: float | None = None
    given_turns: float | None = None
    given_velocity_heads: float | None = None
    given_cut_size_factor: float | None = None
    method: CurveSource = CurveSource.CHOSEN
    tested_stokes: float = 1.0  # x50² ρp v/(μ D) in its maker's test
    tested_slope: float = 1.0  # of the logistic curve in that test
    # Multipliers from plant tests, a guarantee or a confidence, on top of what is given.
    cut_adjustment: float = 1.0
    drop_adjustment: float = 1.0
    has_bypass: bool = True  # false under a guarantee, which covers any leak already
    quote: int = 0  # the position of its quote in the catalogue, if that very bank was tested

    @cached_property
    def height(self) -> float:
        """The body's height H = h + Lc."""
        return self.barrel_length + self.cone_length

    @cached_property
    def inlet_area(self) -> float:
        """The inlet's area a b. An axial tube's is the annulus, unless the type gives its own."""
        if self.axial:
            return self.given_inlet_area or self.annulus_area
        return self.inlet_height * self.inlet_width

    @cached_property
    def outlet_area(self) -> float:
        """The gas outlet's area π De²/4."""
        return math.pi * self.outlet_diameter**2 / 4

    @cached_property
    def annulus_area(self) -> float:
        """The area π (D² − De²)/4 between the wall and the finder, which is also the roof's."""
        return math.pi / 4 - self.outlet_area

    @cached_property
    def travel(self) -> float:
        """The radial distance that a particle must cross to be caught: Lapple's b."""
        if self.axial:
            return TRAVELS[self.travel_form](self.outlet_diameter, self.inlet_area)
        return self.inlet_width

    @cached_property
    def turns(self) -> float:
        """The number of turns that the gas makes, Ne = (h + Lc/2)/a, unless it is given."""
        if self.given_turns:
            return self.given_turns
        if self.axial:
            return AXIAL_TURNS
        return (self.barrel_length + self.cone_length / 2) / self.inlet_height

    @cached_property
    def cut_size_factor(self) -> float:
        """The factor on the model's cut size: the given one times `cut_adjustment`."""
        return (self.given_cut_size_factor or 1.0) * self.cut_adjustment

    @cached_property
    def fixed_velocity_heads(self) -> float:
        """The given pressure drop in velocity heads, or 0 when a model must supply it."""
        return self.given_velocity_heads or 0.0

    @cached_property
    def has_slot_inlet(self) -> bool:
        """Whether the inlet fits between the wall and the finder: b ≤ (D − De)/2."""
        return not self.axial and self.inlet_width <= (1 - self.outlet_diameter) / 2 + 1e-12

    @cached_property
    def steel_area(self) -> float:
        """The wall area of the barrel, the cone, the roof and the vortex finder."""
        bottom = self.dust_outlet_diameter
        cone = (1 + bottom) / 2 * math.hypot(self.cone_length, (1 - bottom) / 2)
        finder = self.outlet_diameter * self.finder_length
        return math.pi * (self.barrel_length + cone + finder) + self.annulus_area

    @cached_property
    def volume(self) -> float:
        """The volume of the barrel and the cone, as a ratio to D³."""
        bottom = self.dust_outlet_diameter
        return math.pi / 4 * (self.barrel_length + self.cone_length * (1 + bottom + bottom**2) / 3)

    @cached_property
    def configuration_factor(self) -> float:
        """Leith and Licht's configuration factor K = 4 D (2 Vs + V)/(a b)², unless it is given.

        Vs is the volume around the finder, below the middle of the inlet, and V is the volume below
        the finder that the outer vortex fills. K is 0 for an axial tube that gives none.

        >>> round(TYPES["stairmand-he"].configuration_factor, 1)
        551.2
        """
        if self.given_configuration_factor:
            return self.given_configuration_factor
        if self.axial:
            return 0.0
        finder, barrel = self.finder_length, self.barrel_length
        natural_length = 2.3 * self.outlet_diameter / self.inlet_area ** (1 / 3)
        vortex = min(natural_length, self.height - finder)
        in_cone = finder + vortex - barrel
        if in_cone < 0:
            below_finder = self.annulus_area * vortex
        else:
            tip = self.diameter_at(finder + vortex)
            body = math.pi / 4 * (barrel - finder) + math.pi / 12 * in_cone * (1 + tip + tip**2)
            below_finder = body - self.outlet_area * vortex
        around_finder = self.annulus_area * (finder - self.inlet_height / 2)
        return float(4 * (2 * around_finder + below_finder) / self.inlet_area**2)

    def diameter_at(self, depth: float) -> float:
        """The inside diameter at a depth below the roof."""
        into_cone = max(0.0, depth - self.barrel_length)
        return 1 - (1 - self.dust_outlet_diameter) * into_cone / self.cone_length

    def dimensions(self, diameter: float) -> dict[str, float | None]:
        """The body diameter and the seven lengths, in the diameter's unit."""
        lengths: dict[str, float | None] = {"diameter": diameter}
        lengths |= {name: round(getattr(self, name) * diameter, 12) for name in RATIOS}
        if self.axial:
            lengths["inlet_height"] = None
        return lengths


_BUILT_IN = (
    Shape("stairmand-he", "Stairmand HE", 0.5, 0.2, 0.5, 0.5, 1.5, 2.5, 0.375, "high efficiency"),
    Shape("swift-he", "Swift HE", 0.44, 0.21, 0.4, 0.5, 1.4, 2.5, 0.4, "high efficiency"),
    Shape("lapple", "Lapple", 0.5, 0.25, 0.5, 0.625, 2, 2, 0.25, "conventional"),
    Shape("swift-gp", "Swift GP", 0.5, 0.25, 0.5, 0.6, 1.75, 2, 0.4, "conventional"),
    Shape("stairmand-ht", "Stairmand HT", 0.75, 0.375, 0.75, 0.875, 1.5, 2.5, 0.375, "high flow"),
    Shape("swift-ht", "Swift HT", 0.8, 0.35, 0.75, 0.85, 1.7, 2, 0.4, "high flow"),
    Shape("1d3d", "1D3D", 0.5, 0.25, 0.5, 0.625, 1, 3, 0.25, "agricultural"),
    Shape("1d3dt", "1D3Dt", 1, 0.125, 0.5, 1.125, 1, 3, 0.25, "agricultural"),
    Shape("1d2d", "1D2D", 0.5, 0.25, 0.625, 1.125, 1, 2, 0.5, "agricultural"),
)
TYPES = {shape.name: shape for shape in _BUILT_IN}
STANDARD_TYPES = tuple(TYPES)[:6]
ALIASES = {"2d2d": "lapple"} | {str(n): name for n, name in enumerate(STANDARD_TYPES, 1)}
