"""A vendor's quote, and the ways to give a list of them."""

from typing import Annotated, Self

from pydantic import Discriminator, Tag, model_validator

from sizing.errors import InputError
from sizing.reading.quantity import Quantity
from sizing.scenario.schema.fields import (
    Count,
    Diameter,
    Factor,
    Money,
    Section,
    Text,
    measured,
    share,
)


class Quote(Section):
    """One model in a vendor's catalogue, or one bid.

    The price is for one cyclone, and the freight for the whole order. No price is no bid.
    """

    vendor: Text
    model: Text = ""
    type: Text | None = None
    diameter: Diameter | None = None
    price: Money | None = None
    velocity_heads: Factor | None = None
    cut_size_factor: Factor | None = None
    max_count: Count | None = None
    quantity: Count | None = None
    freight: Money | None = None
    currency: Text | None = None
    # The guarantees.
    efficiency: Annotated[float, share(0.01)] | None = None
    pressure_drop: Annotated[Quantity, measured("pressure drop", "1500 Pa")] | None = None
    outlet_loading: Annotated[Quantity, measured("concentration", "50 mg/Nm3")] | None = None
    emission_rate: Annotated[Quantity, measured("mass flow", "2 kg/h")] | None = None

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.price is not None and self.diameter is None:
            raise InputError('diameter: is missing; add it, like "900 mm"')
        return self


# The tags start with a space so that messages can tell them from keys.
_File = Annotated[Text, Tag(" file")]
_Entry = Annotated[
    _File | Annotated[Quote, Tag(" quote")],
    Discriminator(lambda value: " file" if isinstance(value, str) else " quote"),
]
Catalogue = Annotated[
    _File | Annotated[list[_Entry], Tag(" list")],
    Discriminator(lambda value: " list" if isinstance(value, list | tuple) else " file"),
]
