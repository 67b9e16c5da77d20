"""The [types.NAME] sections: a user's own shapes."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import model_validator

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.physics import gas
from sizing.physics.efficiency.iozia_leith import SLOPE
from sizing.physics.efficiency.tested import stokes_number
from sizing.physics.geometry import ALIASES, RATIOS, TRAVELS, TYPES, CurveSource, Shape
from sizing.reading.quantity import Quantity, split_number
from sizing.scenario.schema.fields import (
    Diameter,
    Factor,
    Money,
    Reader,
    Section,
    measured,
    number,
    one_of,
)

# A tube's finder and dust outlet affect only its steel and its drawing.
_TUBE_DEFAULTS = {"finder_length": 0.5, "dust_outlet_diameter": 0.375}
_RATIO, _AREA_RATIO = number(0.01, 50), number(0.001, 10)


def _ratio_or(ratio: Reader, kind: str, example: str) -> Reader:
    with_unit = measured(kind, example)

    def read(value: Any) -> Any:
        pieces = split_number(str(value))
        if pieces and pieces[1]:
            return with_unit.read(value)
        try:
            return ratio.read(value)
        except InputError as error:
            raise InputError(f'{error} as a ratio, or have a unit, like "{example}"') from None

    return Reader(read, f'0.5 or "{example}"', {"type": ["number", "string"]})


_Length = Annotated[float | Quantity, _ratio_or(_RATIO, "length", "600 mm")]


class Tested(Section):
    """A maker's test of the type, which takes the place of an efficiency model."""

    cut_size: Annotated[Quantity, measured("particle size", "3.5 um", 1e-8, 1e-3)]
    slope: Annotated[float, number(0.5, 20)] = SLOPE
    diameter: Diameter | None = None  # by default the type's own
    inlet_velocity: Annotated[Quantity, measured("velocity", "15 m/s", 0.1, 300)]
    particle_density: Annotated[Quantity, measured("density", "2700 kg/m3", 50, 30_000)]
    viscosity: Annotated[Quantity, measured("viscosity", "1.8e-5 Pa s", 1e-6, 1e-3)] | None = None


class OwnType(Section):
    """A user's type. Lengths are ratios to the body diameter, or have units beside a `diameter`."""

    base: Annotated[str, one_of(TYPES, ALIASES)] | None = None
    entry: Annotated[str, one_of(["tangential", "axial"])] = "tangential"
    diameter: Diameter | None = None
    inlet_height: _Length | None = None
    inlet_width: _Length | None = None
    outlet_diameter: _Length | None = None
    finder_length: _Length | None = None
    barrel_length: _Length | None = None
    cone_length: _Length | None = None
    dust_outlet_diameter: _Length | None = None
    inlet_area: Annotated[float | Quantity, _ratio_or(_AREA_RATIO, "area", "0.02 m2")] | None = None
    travel: Annotated[str, one_of(TRAVELS)] | None = None
    configuration_factor: Annotated[float, number(0.01, 1e6)] | None = None
    turns: Factor | None = None
    velocity_heads: Factor | None = None
    cut_size_factor: Factor | None = None
    tested: Tested | None = None
    per_cyclone: Money | None = None

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        raise_if_any(_geometry_problems(self.shape))
        return self

    @cached_property
    def shape(self) -> Shape:
        """The shape, as yet with no name."""
        axial = self.entry == "axial"
        ratios = {name: getattr(TYPES[self.base], name) for name in RATIOS} if self.base else {}
        ratios = (_TUBE_DEFAULTS if axial else {}) | ratios
        ratios |= {name: self._ratio(name) for name in RATIOS if getattr(self, name)}
        if axial:
            ratios |= {
                "inlet_height": 0.0,
                "inlet_width": (1 - ratios.get("outlet_diameter", 0)) / 2,
            }
        inapplicable = ("inlet_height", "inlet_width") if axial else ("inlet_area", "travel")
        problems = [
            f"{key} is not for {self.entry} entry; remove it"
            for key in inapplicable
            if getattr(self, key)
        ]
        if missing := [name for name in RATIOS if name not in ratios]:
            problems.append(f'{", ".join(missing)} missing; give each ratio, or base = "lapple"')
        if axial and not self.velocity_heads:
            problems.append("velocity_heads is missing; no model covers axial tubes, so give it")
        raise_if_any(problems)
        shape = Shape(
            "",
            "",
            **ratios,
            axial=axial,
            travel_form=self.travel or "gap",
            given_inlet_area=self._ratio("inlet_area") if self.inlet_area else None,
            given_configuration_factor=self.configuration_factor,
            given_turns=self.turns,
            given_velocity_heads=self.velocity_heads,
            given_cut_size_factor=self.cut_size_factor,
        )
        return self._as_tested(shape, self.tested) if self.tested else shape

    def _ratio(self, key: str) -> float:
        value: float | Quantity = getattr(self, key)
        if not isinstance(value, Quantity):
            return value
        if self.diameter is None:
            raise InputError(
                f"{key} {quoted(value)} has a unit, so the type needs the drawing's body "
                'diameter; add it, like diameter = "1200 mm"'
            )
        power, reader = (2, _AREA_RATIO) if key == "inlet_area" else (1, _RATIO)
        with located(f"{key} {quoted(value)}, as a ratio to the diameter"):
            return float(reader.read(float(f"{value.value / self.diameter.value**power:.14g}")))

    def _as_tested(self, shape: Shape, test: Tested) -> Shape:
        if (diameter := test.diameter or self.diameter) is None:
            raise InputError('tested.diameter is missing; add it, like "250 mm"')
        room_air = {"air": 1.0}, gas.ZERO_CELSIUS + 20, gas.ATMOSPHERE
        stokes = stokes_number(
            test.cut_size.value,
            diameter.value,
            test.inlet_velocity.value,
            test.particle_density.value,
            test.viscosity.value if test.viscosity else gas.viscosity(*room_air),
        )
        return replace(
            shape, method=CurveSource.TESTED, tested_stokes=stokes, tested_slope=test.slope
        )


def _geometry_problems(shape: Shape) -> list[str]:
    finder = shape.finder_length
    checks = {
        "outlet_diameter must be below 1": shape.outlet_diameter < 1,
        "dust_outlet_diameter must be at most 1": shape.dust_outlet_diameter <= 1,
        "inlet_width must be below 0.5": shape.inlet_width < 0.5,
        "inlet_height must be at most barrel_length": shape.inlet_height <= shape.barrel_length,
        "finder_length must be at least half of inlet_height": finder >= shape.inlet_height / 2,
        "finder_length must end above where the finder meets the cone": finder < shape.height
        and (finder <= shape.barrel_length or shape.diameter_at(finder) > shape.outlet_diameter),
    }
    return [f"can't be built: {rule} (as a ratio to D)" for rule, ok in checks.items() if not ok]
