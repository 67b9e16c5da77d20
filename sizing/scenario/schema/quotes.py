"""A vendor's quote, and the ways to give a list of them."""

from typing import Annotated

from pydantic import Discriminator, Tag

from sizing.scenario.schema.fields import (
    Count,
    Diameter,
    Factor,
    Money,
    Section,
    Text,
)


class Quote(Section):
    """One model in a vendor's catalogue. The price is for one cyclone."""

    vendor: Text
    model: Text
    type: Text
    diameter: Diameter
    price: Money
    velocity_heads: Factor | None = None
    cut_size_factor: Factor | None = None
    max_count: Count | None = None


# The tags start with a space so that messages can tell them from keys.
Catalogue = Annotated[
    Annotated[Text, Tag(" file")] | Annotated[list[Quote], Tag(" list")],
    Discriminator(lambda value: " list" if isinstance(value, list | tuple) else " file"),
]
