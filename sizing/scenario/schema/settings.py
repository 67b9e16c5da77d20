"""The sections that steer the search: its options, the models, their doubt and the cases."""

import re
from collections.abc import Callable, Iterable
from typing import Annotated, Any

from sizing.errors import InputError, quoted
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.pressure_drop import DEFAULT_K, PRESSURE_DROP_MODELS
from sizing.reading.quantity import (
    Quantity,
    parse_number,
    parse_percentage,
    parse_quantity,
    parse_share,
    split_number,
)
from sizing.scenario.schema.fields import (
    COUNT,
    DIAMETER,
    MAX_COUNT,
    METRIC,
    TEXT,
    Factor,
    Flag,
    Hours,
    Reader,
    Section,
    Text,
    measured,
    number,
    one_of,
    plain,
)
from sizing.scenario.schema.quotes import Catalogue


def _type_names(value: Any) -> tuple[str, ...]:
    items = re.split(r"[,;]", value) if isinstance(value, str) else value
    names = tuple(map(TEXT.read, items if isinstance(items, list | tuple) else [items]))
    if not names:
        raise InputError(f'{quoted(value)} names no type; write it like ["lapple"], or "all"')
    return names


_Types = Annotated[
    tuple[str, ...],
    Reader(_type_names, '["lapple", "stairmand-he"] or "all"', {"type": ["array", "string"]}),
]


def _items(text: str, *, has_units: bool) -> list[str]:
    """From "4,6,8" or "600 mm, 800 mm". A unit given once, last, is for all."""
    if not has_units:
        return re.split(r"[;,]", text)
    items = [item.strip() for item in re.split(r";|,(?=\s)|(?<=[^\d\s]),", text)]
    if len(items) == 1 and "," in text:
        raise InputError(f'{quoted(text)} could be one value or several; write "600; 800 mm"')
    _, unit = split_number(items[-1]) or ("", "")
    return [f"{item} {unit}" if item[-1:].isdigit() else item for item in items]


def _listed(reader: Reader, example: str, order: Callable[[Any], float]) -> Reader:
    """A list of values, put in order and with no repeats."""

    def read(value: Any) -> tuple[Any, ...]:
        items = _items(value, has_units=bool(reader.kind)) if isinstance(value, str) else value
        items = list(items) if isinstance(items, Iterable) else [items]
        if not 0 < len(items) <= MAX_COUNT or isinstance(value, dict):
            raise InputError(f"{quoted(value)} won't do; list 1 to {MAX_COUNT:,}, like {example}")
        distinct = {order(found): found for found in map(reader.read, items)}
        return tuple(distinct[key] for key in sorted(distinct))

    return Reader(read, example, {"type": ["array", "string", "number"]})


_Counts = Annotated[tuple[int, ...], _listed(COUNT, "[1, 2, 4, 8]", float)]
_Diameters = Annotated[
    tuple[Quantity, ...], _listed(DIAMETER, '["600 mm", "800 mm"]', lambda size: size.value)
]


class Search(Section):
    """What to optimise, and over which cyclones."""

    objective: Annotated[str, METRIC] = "annual_cost"
    types: _Types | None = None
    diameter_step: Annotated[Quantity, measured("length", "1 mm", 0, 50)] = parse_quantity(
        "1 mm", "length"
    )
    counts: _Counts | None = None
    diameters: _Diameters | None = None
    catalogue: Catalogue | None = None
    guaranteed_at: dict[str, Any] | None = None  # overrides that give the duty of the bids


class Model(Section):
    """The correlations, and their calibration."""

    efficiency: Annotated[str, one_of(EFFICIENCY_MODELS)] = "lapple"
    pressure_drop: Annotated[str, one_of(PRESSURE_DROP_MODELS)] = "shepherd-lapple"
    k: Factor = DEFAULT_K
    turns: Factor | None = None
    velocity_heads: Factor | None = None
    cut_size_factor: Factor | None = None
    # For what-ifs: unlike the keys above, these multiply whatever else is given or fitted.
    cut_size_scale: Factor = 1.0
    pressure_drop_scale: Factor = 1.0
    limit_loading: Flag = True
    manifold_heads: Annotated[float, number(0, 100)] | None = None


def _confidence(value: Any) -> float:
    if not 0.01 <= (found := parse_share(value)) <= 0.9999:
        raise InputError(f'{quoted(value)} is out of range; give 1 to 99.99 %, like "90 %"')
    return found


_Sigma = Annotated[float, number(0, 3)]


class Uncertainty(Section):
    """Standard deviations of the logarithm, and how sure the answer must be."""

    cut_size_sigma: _Sigma | None = None
    pressure_drop_sigma: _Sigma | None = None
    dust_size_sigma: _Sigma = 0.0
    confidence: Annotated[float, plain(_confidence, '"90 %"', 0, 1, "")] | None = None


def _in_service(value: Any) -> float:
    if parse_percentage(value) is None and parse_number(value) > 1:
        raise InputError(f'{quoted(value)} could be a count; give a share of it, like "50 %"')
    return parse_share(value)


class Case(Section):
    """A further duty that the same bank must meet."""

    name: Text
    hours_per_year: Hours = 0.0
    in_service: Annotated[float, plain(_in_service, '"50 %"', 1e-4, 1, "above 0, to 100 %")] = 1.0
    set: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies it)
