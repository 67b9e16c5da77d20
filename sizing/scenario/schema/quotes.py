"""A vendor's quote, and `search.catalogue`, which lists quotes and files of them.

The headings that a file may use for each key are in `catalogue/quote_columns.py`.
"""

import re
from typing import Annotated, Any, Self

from pydantic import Discriminator, Tag, field_validator, model_validator

from sizing.errors import InputError
from sizing.reading.prices import is_currency, read_signed_sum
from sizing.reading.quantity import Quantity
from sizing.scenario.schema.fields import (
    Count,
    Diameter,
    Factor,
    Money,
    Section,
    Text,
    measured,
    plain,
    share,
)

# How a price or the freight is given in words. Each matches the start of the text.
DECLINED = re.compile(
    r"(?i)(no[ -]?(bid|quot|offer|price|response|reply)|(did )?not (bid|quot|offer|priced)|declin"
    r"|regret|withdr[ae]w|(price )?(up)?on (request|application)|(p\.?o\.?[ar]|n/a|tb[acd])\b)"
)
FREIGHT_INCLUDED = re.compile(
    r"(?i)(freight )?(inc\b|incl|in (the )?price|free\b(?! (on board|carrier))|delivered|prepaid$"
    r"|paid|nil|no charge|foc\b|dap|ddp|ddu|dpu|cif|cip|cpt|cfr|fob (dest|site|job))"
)
FREIGHT_EXTRA = re.compile(
    r"(?i)(freight )?(ex|not incl|fca|fob|fas\b|free |collect|at cost|by (buyer|others|client)"
    r"|add|plus|prepa.* add|tb[acd]|on request)"
)
# What a vendor writes when there is nothing to say.
NOTHING = re.compile(
    r"(?i)[\W_]*+(?:n\.?/?a|nil|none(?: (?:taken|stated|noted))?|nothing|not applicable"
    r"|no(?: (?:remark|comment|note|exclusion|exception|deviation)s?(?: taken)?)?|)[\W_]*"
)
_SIGNED_SUM = plain(read_signed_sum, "-2500", -1e15, 1e15, "far nearer to 0")


class Quote(Section):
    """One model in a vendor's catalogue, or one bid.

    The price is for one cyclone. The freight and the adjustment are for the whole order. A quote
    without a price means that the vendor did not bid.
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
    # The buyer's own sum for a difference in scope, in the buyer's currency unless it names one.
    adjustment: Annotated[float, _SIGNED_SUM] | None = None
    # The guarantees.
    efficiency: Annotated[float, share(0.01)] | None = None
    pressure_drop: Annotated[Quantity, measured("pressure drop", "1500 Pa")] | None = None
    outlet_loading: Annotated[Quantity, measured("concentration", "50 mg/Nm3")] | None = None
    emission_rate: Annotated[Quantity, measured("mass flow", "2 kg/h")] | None = None
    # The vendor's own words, which are shown but not judged.
    remarks: Text | None = None
    exclusions: Text | None = None
    delivery: Text | None = None
    validity: Text | None = None

    @property
    def all_remarks(self) -> str:
        """The remarks and the exclusions in one text, which is empty if there are none."""
        exclusions = self.exclusions and f"Exclusions: {self.exclusions}"
        return "; ".join(filter(None, (self.remarks, exclusions)))

    @field_validator("remarks", "exclusions", "delivery", "validity")
    @classmethod
    def _says_something(cls, text: str | None) -> str | None:
        return None if text is None or NOTHING.fullmatch(text) else text

    @field_validator("price", mode="before")
    @classmethod
    def _price_in_words(cls, value: Any) -> Any:
        return None if isinstance(value, str) and DECLINED.match(value) else value

    @field_validator("freight", mode="before")
    @classmethod
    def _freight_in_words(cls, value: Any) -> Any:
        if not isinstance(value, str) or any(map(str.isdigit, value)):
            return value
        if FREIGHT_INCLUDED.match(value):
            return 0
        return None if FREIGHT_EXTRA.match(value) else value

    @field_validator("currency")
    @classmethod
    def _is_a_currency(cls, sign: str | None) -> str | None:
        if sign and not is_currency(sign):
            raise InputError("is not a currency; use its three-letter code, like GBP")
        return sign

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
