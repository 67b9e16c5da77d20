"""The [dust] section, with every form of its size distribution."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from constraints.arrays import Floats
from sizing.errors import InputError, located, quoted
from sizing.physics import dust_laws
from sizing.physics.dust import Distribution
from sizing.reading.quantity import Quantity, parse_number, parse_unit
from sizing.reading.shares import MAX_CLASSES, SIZE_IS, TOO_MANY_CLASSES, check_classes, whole_of
from sizing.reading.units import Unit
from sizing.scenario.schema.fields import TEXT, Reader, Section, Text, measured, number, one_of

# Each form: the keys that it needs, and those that it may have.
FORMS: tuple[tuple[set[str], set[str]], ...] = (
    ({"unit", "edges", "mass"}, {"mass_unit"}),
    ({"unit", "sizes", "mass"}, {"mass_unit"}),
    ({"unit", "sizes", "passing"}, set()),
    ({"median", "gsd"}, set()),
    ({"d63", "spread"}, set()),
    ({"d10", "d50", "d90"}, set()),
    ({"file"}, {"sheet", "sample", "unit", "size_is"}),
)


def _numbers(value: Any) -> tuple[float, ...]:
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(items, list | tuple) or not items:
        raise InputError(f"{quoted(value)} is not a list of numbers; write it like [5, 15, 30]")
    if len(items) > MAX_CLASSES + 1:
        raise InputError(TOO_MANY_CLASSES)
    found = tuple(
        math.inf if str(item).lower() in ("inf", "infinity", "∞") else parse_number(_bare(item))
        for item in items
    )
    if min(found) < 0 or any(1e30 < item < math.inf for item in found):
        raise InputError("has a number that is negative or absurdly large; correct it")
    return found


def _bare(item: Any) -> Any:
    return item.removesuffix("%") if isinstance(item, str) else item


def _unit(kind: str, suffix: str = "") -> Reader:
    def read(value: Any) -> str:
        parse_unit(kind, TEXT.read(value) + suffix)
        return str(value).strip()

    return Reader(read, '"g"' if suffix else '"um"', {"type": "string"})


_Numbers = Annotated[
    tuple[float, ...],
    Reader(_numbers, "[5, 15, 30]", {"type": "array", "items": {"type": ["number", "string"]}}),
]
_Size = Annotated[Quantity, measured("particle size", "20 um", 1e-8, 0.1, "from 0.01 um to 100 mm")]


class Sizes(Section):
    """A size distribution by mass, in one of several forms."""

    unit: Annotated[str, _unit("particle size")] | None = None
    edges: _Numbers | None = None
    sizes: _Numbers | None = None
    mass: _Numbers | None = None
    mass_unit: Annotated[str, _unit("mass flow", "/s")] | None = None
    passing: _Numbers | None = None
    median: _Size | None = None
    gsd: Annotated[float, number(1, 20)] | None = None
    d63: _Size | None = None
    spread: Annotated[float, number(0.2, 100)] | None = None
    d10: _Size | None = None
    d50: _Size | None = None
    d90: _Size | None = None
    file: Text | None = None
    sheet: Text | None = None
    sample: Text | None = None
    size_is: Annotated[str, one_of(SIZE_IS)] | None = None
    diameter: Annotated[str, one_of(["stokes", "aerodynamic"])] | None = None

    @model_validator(mode="after")
    def _is_one_whole_form(self) -> Self:
        if "given" in self.__dict__:  # pydantic runs this again for a section that it is handed
            return self
        keys = self.model_fields_set - {"diameter"}
        needed, optional = max(
            FORMS, key=lambda form: len(keys & form[0]) - len(form[0] - keys) / 9
        )
        if not keys & needed:
            forms = "; ".join(", ".join(sorted(needed)) for needed, _ in FORMS)
            raise InputError(f"gives no distribution; use one of these sets of keys: {forms}")
        if extra := sorted(keys - needed - optional):
            raise InputError(
                f"mixes two forms: {', '.join(extra)} can't go with "
                f"{', '.join(sorted(keys & needed))}; keep one form"
            )
        if missing := sorted(needed - keys):
            hint = ', like unit = "um"' if "unit" in missing else ""
            raise InputError(f"{' and '.join(missing)} is missing; add it{hint}")
        if isinstance(self.given, Distribution):
            check_classes(self.given)
        return self

    @cached_property
    def given(self) -> Distribution | dust_laws.Law | None:
        """The distribution that the keys spell out; None when it is in a file."""
        if self.median and self.gsd:
            if self.gsd < 1.0001:
                return Distribution.from_sizes(np.array([self.median.value]), np.ones(1))
            return dust_laws.log_normal(self.median.value, self.gsd)
        if self.d63 and self.spread:
            return dust_laws.rosin_rammler(self.d63.value, self.spread)
        if self.d10 and self.d50 and self.d90:
            if not self.d10.value * 1.001 < self.d50.value < self.d90.value / 1.001:
                raise InputError("d10, d50 and d90 must rise in that order; check their units")
            return dust_laws.through_percentiles(self.d10.value, self.d50.value, self.d90.value)
        return (
            None
            if self.file is not None
            else self._table(parse_unit("particle size", self.unit or ""))
        )

    def _table(self, unit: Unit) -> Distribution:
        size_key, amount_key = (
            "edges" if self.edges else "sizes",
            "mass" if self.mass else "passing",
        )
        sizes, amounts = np.array(getattr(self, size_key)), np.array(getattr(self, amount_key))
        if len(amounts) != (wanted := len(sizes) - bool(self.edges)):
            raise InputError(
                f"{amount_key} has {len(amounts)} values for {len(sizes)} {size_key}; give {wanted}"
            )
        if sizes[0] > sizes[-1]:
            sizes, amounts = sizes[::-1], amounts[::-1]
        if not (sizes[1:] > sizes[:-1]).all():
            raise InputError(f"{size_key} must rise (or fall) with no repeats; put them in order")
        if not self.edges and (sizes[-1] == math.inf or (sizes[0] == 0 and amounts[0])):
            raise InputError("sizes must be above 0 and finite; for class limits, use edges")
        with located(amount_key):
            amounts = self._mass(amounts) if self.mass else _passing(amounts)
        if self.passing:
            return Distribution.from_passing(sizes * unit.factor, amounts)
        if self.edges:
            return Distribution.from_edges(sizes * unit.factor, amounts)
        return Distribution.from_sizes(sizes[sizes > 0] * unit.factor, amounts[sizes > 0])

    def _mass(self, mass: Floats) -> Floats:
        total = mass.sum()
        if not 0 < total < math.inf or not (self.mass_unit or whole_of(total)):
            raise InputError(
                f"adds up to {total:.4g}, not to 100 % or 1; check for a missing class, "
                'or add mass_unit = "g" if these are weighed masses'
            )
        return mass


def _passing(passing: Floats) -> Floats:
    if not (passing[1:] >= passing[:-1]).all() or not 0 < passing[-1] <= 100.5:
        raise InputError("must rise with size, to at most 100 %; give the share below each size")
    fractions: Floats = np.minimum(passing / (1 if passing[-1] <= 1.005 else 100), 1)
    return fractions


_DENSITY = measured(
    "density", "1200 kg/m3", 5, 1e7, 'that of a solid, denser than the gas, like "1200 kg/m3"'
)


class Dust(Section):
    """The dust. The density is a particle's, not the bulk's."""

    density: Annotated[Quantity, _DENSITY]
    loading: Annotated[Quantity, measured("loading", "10 g/m3", 0, 1e6)] | None = None
    sizes: Sizes
