"""The sections that describe cyclones: own types, fixed banks and vendors' quotes."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property
from typing import Annotated, Self

from pydantic import model_validator

from sizing.errors import InputError, quoted, raise_if_any, suggestion
from sizing.physics.geometry import ALIASES, RATIOS, TRAVELS, TYPES, Shape
from sizing.scenario.schema.fields import (
    Count,
    Diameter,
    Factor,
    Section,
    Text,
    fold,
    number,
    one_of,
)

_Ratio = Annotated[float, number(0.01, 50)]
_IN_FULL = {"_he": "_high_efficiency", "_gp": "_general_purpose", "_ht": "_high_throughput"}
BUILT_IN = {fold(name): name for name in TYPES} | ALIASES
BUILT_IN |= {k[:-3] + _IN_FULL[k[-3:]]: name for k, name in BUILT_IN.items() if k[-3:] in _IN_FULL}
# A tube's finder and dust outlet affect only its steel and its drawing.
_TUBE_DEFAULTS = {"finder_length": 0.5, "dust_outlet_diameter": 0.375}


class OwnType(Section):
    """A user's type. Lengths are ratios to the body diameter."""

    base: Annotated[str, one_of(TYPES, ALIASES)] | None = None
    entry: Annotated[str, one_of(["tangential", "axial"])] = "tangential"
    inlet_height: _Ratio | None = None
    inlet_width: _Ratio | None = None
    outlet_diameter: _Ratio | None = None
    finder_length: _Ratio | None = None
    barrel_length: _Ratio | None = None
    cone_length: _Ratio | None = None
    dust_outlet_diameter: _Ratio | None = None
    inlet_area: Annotated[float, number(0.001, 10)] | None = None
    travel: Annotated[str, one_of(TRAVELS)] | None = None
    configuration_factor: Annotated[float, number(0.01, 1e6)] | None = None
    turns: Factor | None = None
    velocity_heads: Factor | None = None
    cut_size_factor: Factor | None = None

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        raise_if_any(_faults(self.shape))
        return self

    @cached_property
    def shape(self) -> Shape:
        """The shape, as yet with no name."""
        axial = self.entry == "axial"
        ratios = {name: getattr(TYPES[self.base], name) for name in RATIOS} if self.base else {}
        ratios = (_TUBE_DEFAULTS if axial else {}) | ratios
        ratios |= {name: getattr(self, name) for name in RATIOS if getattr(self, name)}
        if axial:
            ratios |= {
                "inlet_height": 0.0,
                "inlet_width": (1 - ratios.get("outlet_diameter", 0)) / 2,
            }
        foreign = ("inlet_height", "inlet_width") if axial else ("inlet_area", "travel")
        problems = [
            f"{key} is not for {self.entry} entry; remove it"
            for key in foreign
            if getattr(self, key)
        ]
        if missing := [name for name in RATIOS if name not in ratios]:
            problems.append(f'{", ".join(missing)} missing; give each ratio, or base = "lapple"')
        if axial and not self.velocity_heads:
            problems.append("velocity_heads is missing; no model covers axial tubes, so give it")
        raise_if_any(problems)
        return Shape(
            "",
            "",
            **ratios,
            axial=axial,
            travel_form=self.travel or "gap",
            given_inlet_area=self.inlet_area,
            given_configuration_factor=self.configuration_factor,
            given_turns=self.turns,
            given_velocity_heads=self.velocity_heads,
            given_cut_size_factor=self.cut_size_factor,
        )


def _faults(shape: Shape) -> list[str]:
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


def type_name(name: str, own: Collection[str]) -> str:
    """The proper name of a built-in or own type."""
    if name in TYPES:
        return name
    known = BUILT_IN | {fold(each): each for each in own}
    if fold(name) in known:
        return known[fold(name)]
    if len(meant := [each for each in TYPES if each.startswith(f"{fold(name)}-")]) > 1:
        raise InputError(f"{quoted(name)} is two types; write {' or '.join(meant)}")
    raise InputError(f"{quoted(name)} is not a known type; {suggestion(name, [*TYPES, *own])}")


class Upstream(Section):
    """A fixed bank ahead of the one being sized."""

    type: Text
    diameter: Diameter
    count: Count = 1


class Design(Section):
    """The bank that `rate` rates: a type and a diameter, or a quote from the catalogue."""

    type: Text | None = None
    diameter: Diameter | None = None
    count: Count = 1
    quote: Text | None = None
