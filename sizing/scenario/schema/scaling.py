"""Scaling by a per cent: "120 %", given for a price or a quantity, multiplies its value."""

from typing import Any

from sizing.errors import InputError, quoted
from sizing.reading.quantity import parse_percentage
from sizing.scenario.schema.fields import HOURS, Reader
from sizing.scenario.schema.keys import Node


def factor_in(value: Any, reader: Reader | None) -> float | None:
    """The factor that the value asks for; None if it stands for itself."""
    factor = parse_percentage(value) if reader and reader.scale else None
    if factor is not None and value.lstrip().startswith(("+", "-", "−")):
        meant = f"{100 + factor * 100:g} %"
        raise InputError(f'a per cent scales the value, so for {quoted(value)} write "{meant}"')
    return factor


def scaled(old: Any, factor: float, key: Node) -> Any:
    """The key's value, or else its default, times the factor."""
    base = key.default if old is None else old
    is_unset = base is None or (key.reader is HOURS and not base)  # "25 %" is no share of the year
    if is_unset or key.reader is None or key.reader.scale is None:
        raise InputError(f'has no value for "{factor * 100:g} %" to scale; give one with its unit')
    if (earlier := factor_in(base, key.reader)) is not None:
        base = scaled(None, earlier, key)
    return key.reader.scale(key.reader.read(base), factor)
