"""The [[cases]] section: further duties for the same bank."""

from typing import Annotated, Any

from sizing.errors import InputError, quoted
from sizing.reading.quantity import (
    parse_number,
    parse_percentage,
    parse_share,
)
from sizing.scenario.schema.fields import (
    Hours,
    Section,
    Text,
    plain,
)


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
