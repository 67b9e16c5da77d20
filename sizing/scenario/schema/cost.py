"""The [cost] section."""

from typing import Annotated

from sizing.reading.quantity import Quantity, parse_quantity
from sizing.scenario.schema.fields import (
    Hours,
    Money,
    Section,
    SmallShare,
    Text,
    measured,
    number,
)


class Cost(Section):
    """Prices. The defaults are placeholders of the right order, not market data."""

    currency: Text = "USD"
    wall_thickness: Annotated[Quantity, measured("length", "4 mm", 0, 0.5)] = parse_quantity(
        "4 mm", "length"
    )
    steel_per_kg: Money = 15.0
    per_cyclone: Money = 2500.0
    blower_per_kw: Money = 400.0
    installation_factor: Annotated[float, number(1, 100)] = 2.0
    electricity_per_kwh: Money = 0.12
    hours_per_year: Hours = 8000.0
    interest: SmallShare = 0.08
    years: Annotated[float, number(0.01, 1000)] = 15.0
    maintenance: SmallShare = 0.04
    lost_dust_per_tonne: Money = 0.0
