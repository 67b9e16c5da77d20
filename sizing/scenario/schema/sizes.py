"""The [dust.sizes] table: every form of a size distribution."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from constraints.arrays import Floats
from sizing.errors import InputError, located, quoted
from sizing.physics.size_distribution import (
    Distribution,
    SizeFunction,
    log_normal,
    rosin_rammler,
    through_percentiles,
)
from sizing.reading.quantity import Quantity, parse_number, parse_percentage, parse_unit
from sizing.reading.shares import (
    AMOUNTS_ARE,
    MAX_CLASSES,
    MESH,
    SIZE_IS,
    TOO_MANY_CLASSES,
    check_classes,
    whole_of,
)
from sizing.scenario.schema.fields import (
    TEXT,
    Reader,
    Section,
    Text,
    measured,
    number,
    one_of,
    plain,
)

_PERCENTILES = {
    f"d{percent}": percent
    for percent in (1, 2, 3, 5, 10, 15, 16, 20, 25, 30, 40, 50, 60, 70, 75, 80, 84, 85, 90, 95)
} | {"d97": 97, "d98": 98, "d99": 99}
FILE_OPTIONS = (
    *("sheet", "sample", "unit", "size_is", "mesh"),
    *("size_cells", "amount_cells", "amounts_are", "expect_d50"),
)
ANY_FORM = {"diameter", "scale"}  # these keys go with every form, and outlast a change of form
# Each form: the keys that it needs (of the percentiles, any two), and those that it may have.
FORMS: tuple[tuple[set[str], set[str]], ...] = (
    ({"unit", "edges", "mass"}, {"mass_unit"}),
    ({"unit", "sizes", "mass"}, {"mass_unit"}),
    ({"unit", "sizes", "passing"}, set()),
    ({"unit", "sizes", "retained"}, set()),
    ({"median", "gsd"}, set()),
    ({"d50", "gsd"}, set()),
    ({"d63", "spread"}, set()),
    (set(_PERCENTILES), set()),
    ({"file"}, set(FILE_OPTIONS)),
)


def _numbers(value: Any) -> tuple[float, ...]:
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(items, list | tuple) or not items:
        raise InputError(f"{quoted(value)} is not a list of numbers; write it like [5, 15, 30]")
    if len(items) > MAX_CLASSES + 1:
        raise InputError(TOO_MANY_CLASSES)
    found = tuple(
        math.inf
        if str(item).lower() in ("inf", "infinity", "∞")
        else parse_number(_without_percent(item))
        for item in items
    )
    if min(found) < 0 or any(1e30 < item < math.inf for item in found):
        raise InputError("has a number that is negative or absurdly large; correct it")
    return found


def _without_percent(item: Any) -> Any:
    return item.removesuffix("%") if isinstance(item, str) else item


def _unit(kind: str, suffix: str = "") -> Reader:
    def read(value: Any) -> str:
        parse_unit(kind, TEXT.read(value) + suffix)
        return str(value).strip()

    return Reader(read, '"g"' if suffix else '"um"', {"type": "string"})


def _scale(value: Any) -> float:
    if str(value).strip().startswith(("+", "-", "−")):
        raise InputError(f'{quoted(value)} is a change, not a factor; write it like 1.2 or "120 %"')
    factor = parse_percentage(value)
    return parse_number(value) if factor is None else factor


def _refuse_mean(value: Any) -> None:
    raise InputError(
        "a mean is not a median, and a dust's many means can be several times apart; give the "
        "mass median (D50) as median with gsd, or two percentiles such as d50 and d90"
    )


_SCALE = plain(_scale, '1.2 or "120 %"', 0.01, 10, 'from 0.01 to 10, like 1.2 or "120 %"')
_Numbers = Annotated[
    tuple[float, ...],
    Reader(_numbers, "[5, 15, 30]", {"type": "array", "items": {"type": ["number", "string"]}}),
]
_Cells = Annotated[str, Reader(TEXT.read, '"A2:A20"', {"type": "string"})]
_Size = Annotated[Quantity, measured("particle size", "20 um", 1e-8, 0.1, "from 0.01 um to 100 mm")]


class Sizes(Section):
    """A size distribution by mass, in one of several forms."""

    unit: Annotated[str, _unit("particle size")] | None = None
    edges: _Numbers | None = None
    sizes: _Numbers | None = None
    mass: _Numbers | None = None
    mass_unit: Annotated[str, _unit("mass flow", "/s")] | None = None
    passing: _Numbers | None = None
    retained: _Numbers | None = None
    mean: Annotated[Any, Reader(_refuse_mean, "nothing: give median", {"not": {}})] = None
    median: _Size | None = None
    gsd: Annotated[float, number(1, 20)] | None = None
    d63: _Size | None = None
    spread: Annotated[float, number(0.2, 100)] | None = None
    d1: _Size | None = None
    d2: _Size | None = None
    d3: _Size | None = None
    d5: _Size | None = None
    d10: _Size | None = None
    d15: _Size | None = None
    d16: _Size | None = None
    d20: _Size | None = None
    d25: _Size | None = None
    d30: _Size | None = None
    d40: _Size | None = None
    d50: _Size | None = None
    d60: _Size | None = None
    d70: _Size | None = None
    d75: _Size | None = None
    d80: _Size | None = None
    d84: _Size | None = None
    d85: _Size | None = None
    d90: _Size | None = None
    d95: _Size | None = None
    d97: _Size | None = None
    d98: _Size | None = None
    d99: _Size | None = None
    file: Text | None = None
    sheet: Text | None = None
    sample: Text | None = None
    size_is: Annotated[str, one_of(SIZE_IS)] | None = None
    mesh: Annotated[str, one_of(MESH)] | None = None
    size_cells: _Cells | None = None
    amount_cells: _Cells | None = None
    amounts_are: Annotated[str, one_of(AMOUNTS_ARE)] | None = None
    expect_d50: Annotated[Quantity, measured("particle size", "20 um", 1e-12, 0.5)] | None = None
    diameter: Annotated[str, one_of(["stokes", "aerodynamic"])] | None = None
    scale: Annotated[float, _SCALE] | None = None

    @model_validator(mode="after")
    def _is_one_whole_form(self) -> Self:
        if "given" in self.__dict__:  # pydantic runs this again for a section that it is handed
            return self
        _check_form(self.model_fields_set - ANY_FORM)
        if isinstance(self.given, Distribution):
            check_classes(self.given)
        elif self.given and not math.log(1e-9) < self.given.quantile(0.5) < math.log(0.5):
            raise InputError(
                "gives a median size that no dust has; check the sizes and their units"
            )
        return self

    @cached_property
    def given(self) -> Distribution | SizeFunction | None:
        """The distribution that the keys spell out, with `scale`; None when it is in a file."""
        scale = self.scale or 1.0
        if self.file is not None:
            return None
        if self.unit:
            return self._table(parse_unit("particle size", self.unit).factor * scale)
        if self.gsd and (median := self.median or self.d50):
            if self.gsd < 1.0001:
                return Distribution.from_sizes(np.array([median.value * scale]), np.ones(1))
            return log_normal(median.value * scale, self.gsd)
        if self.d63 and self.spread:
            return rosin_rammler(self.d63.value * scale, self.spread)
        sizes = {key: size.value for key in _PERCENTILES if (size := getattr(self, key))}
        if any(larger <= size * 1.001 for size, larger in pairwise(sizes.values())):
            raise InputError(f"{', '.join(sizes)} must rise in that order; check their units")
        return through_percentiles({_PERCENTILES[k]: sizes[k] * scale for k in sizes})

    def _table(self, factor: float) -> Distribution:
        size_key = "edges" if self.edges else "sizes"
        amount_key = "mass" if self.mass else "passing" if self.passing else "retained"
        sizes, amounts = np.array(getattr(self, size_key)), np.array(getattr(self, amount_key))
        wanted = len(sizes) - 1 if self.edges else len(sizes)
        if len(amounts) != wanted:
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
            amounts = self._mass(amounts) if self.mass else _passing(amounts, amount_key)
        if not self.mass:
            return Distribution.from_passing(sizes * factor, amounts)
        if self.edges:
            return Distribution.from_edges(sizes * factor, amounts)
        return Distribution.from_sizes(sizes[sizes > 0] * factor, amounts[sizes > 0])

    def _mass(self, mass: Floats) -> Floats:
        total = mass.sum()
        if not 0 < total < math.inf or not (self.mass_unit or whole_of(total)):
            raise InputError(
                f"adds up to {total:.4g}, not to 100 % or 1; check for a missing class, "
                'or add mass_unit = "g" if these are weighed masses'
            )
        return mass


def _passing(amounts: Floats, key: str) -> Floats:
    """The fraction below each size, from a cumulative list."""
    is_passing, top = key == "passing", amounts.max()
    rising = amounts if is_passing else amounts[::-1]
    if not (rising[1:] >= rising[:-1]).all() or not 0 < top <= 100.5:
        raise InputError(
            "must rise with size, to at most 100 %; give the share below each size"
            if is_passing
            else "must fall with size, from at most 100 %; give all the share above each size, "
            "or else the share on each sieve as mass, with edges"
        )
    fractions: Floats = np.minimum(amounts / (1 if top <= 1.005 else 100), 1)
    return fractions if is_passing else 1 - fractions


def _check_form(keys: set[str]) -> None:
    if len(keys) > 1 and keys <= _PERCENTILES.keys():
        return
    # The closest form has the most of the keys, and then lacks the fewest.
    needed, optional = max(FORMS, key=lambda form: (len(keys & form[0]), -len(form[0] - keys)))
    if not keys & needed:
        forms = "; ".join(", ".join(sorted(needed)) for needed, _ in FORMS if len(needed) < 4)
        raise InputError(
            f"gives no distribution; use two percentiles, like d10 and d90, or one of: {forms}"
        )
    if extra := sorted(keys - needed - optional):
        raise InputError(
            f"mixes two forms: {', '.join(extra)} can't go with "
            f"{', '.join(sorted(keys & needed))}; keep one form"
        )
    if keys <= _PERCENTILES.keys():
        other = "gsd, or another percentile like d90" if "d50" in keys else "another, like d50"
        raise InputError(f"one percentile does not say how widely the sizes spread; add {other}")
    if missing := sorted(needed - keys):
        hint = ', like unit = "um"' if "unit" in missing else ""
        raise InputError(f"{' and '.join(missing)} is missing; add it{hint}")
