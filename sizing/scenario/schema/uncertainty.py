"""The [uncertainty] section: the inputs of the uncertainty model."""

from typing import Annotated, Any

from sizing.errors import InputError, quoted
from sizing.reading.quantity import (
    parse_share,
)
from sizing.scenario.schema.fields import (
    Section,
    number,
    plain,
)


def _confidence(value: Any) -> float:
    if not 0.01 <= (found := parse_share(value)) <= 0.9999:
        raise InputError(f'{quoted(value)} is out of range; give 1 to 99.99 %, like "90 %"')
    return found


_Sigma = Annotated[float, number(0, 3)]


class Uncertainty(Section):
    """Standard deviations of the logarithm, and the confidence that the answer must have."""

    cut_size_sigma: _Sigma | None = None
    pressure_drop_sigma: _Sigma | None = None
    dust_size_sigma: _Sigma = 0.0
    confidence: Annotated[float, plain(_confidence, '"90 %"', 0, 1, "")] | None = None
