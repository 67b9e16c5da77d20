"""The [search] section: what to optimise, and over which cyclones."""

import re
from collections.abc import Callable, Iterable
from typing import Annotated, Any

from sizing.errors import InputError, quoted
from sizing.reading.quantity import (
    Quantity,
    parse_count,
    parse_quantity,
    split_number,
)
from sizing.scenario.schema.fields import (
    COUNT,
    DIAMETER,
    MAX_COUNT,
    METRIC,
    TEXT,
    Reader,
    Section,
    measured,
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
    """The items of "4,6,8" or "600 mm, 800 mm". A unit given once, last, is for all."""
    if not has_units:
        return re.split(r"[;,]", text)
    items = [item.strip() for item in re.split(r";|,(?=\s)|(?<=[^\d\s]),", text)]
    if len(items) == 1 and "," in text:
        raise InputError(f'{quoted(text)} could be one value or several; write "600; 800 mm"')
    _, unit = split_number(items[-1]) or ("", "")
    return [f"{item} {unit}" if item[-1:].isdigit() else item for item in items]


def _listed(reader: Reader, example: str, order: Callable[[Any], float]) -> Reader:
    """A reader of a list of values, which it sorts and rids of repeats."""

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
_Stages = Annotated[
    tuple[int, ...], _listed(plain(parse_count, "2", 1, 2, "1, 2 or [1, 2]"), "2 or [1, 2]", float)
]


class Search(Section):
    """What to optimise, and over which cyclones."""

    objective: Annotated[str, METRIC] = "annual_cost"
    stages: _Stages = (1,)
    types: _Types | None = None
    diameter_step: Annotated[Quantity, measured("length", "1 mm", 0, 50)] = parse_quantity(
        "1 mm", "length"
    )
    counts: _Counts | None = None
    diameters: _Diameters | None = None
    catalogue: Catalogue | None = None
    guaranteed_at: dict[str, Any] | None = None  # overrides that give the duty of the guarantees
    judge_bids_on: Annotated[str, one_of(["model", "guarantees"])] = "model"
