"""A vendor's quote, and `search.catalogue`, which lists quotes and files of them.

The headings that a file may use for each key are in `catalogue/quote_columns.py`.
"""

import re
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Discriminator, Tag, field_validator, model_validator

from sizing.errors import InputError
from sizing.reading.prices import is_currency, read_signed_sum
from sizing.reading.quantity import Quantity, Typed
from sizing.scenario.schema.fields import (
    Count,
    Diameter,
    Factor,
    Money,
    Reader,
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

GUARANTEE_KEYS = ("efficiency", "pressure_drop", "outlet_loading", "emission_rate")
REMARK_KEYS = ("remarks", "exclusions", "delivery", "validity", "size_and_weight")
_APPROXIMATE = (
    r"(?:[~∼≈≃≅～]|(?:approx(?:imate(?:ly)?)?|appro?x?|apx|ca|circa|about|abt|around|roughly|nearly"
    r"|almost|typ(?:ical(?:ly)?)?|nom(?:inal(?:ly)?)?|expected|est(?:imated?)?|indicative|target"
    r"|predicted|calculated|preliminary|or so)(?![a-z])\.?|c\.)"
)
_BOUND = r"(?:[<>≤≥=]+|(?:min|max)(?:imum)?\.?|at (?:least|most)|up to|guaranteed)"
_TOLERANCE = r"(?:±|\+/?-)\s*[\d.,]+\s*[^\s)]{0,10}"
_QUALIFIER = re.compile(
    rf"(?i)^(?:(?P<before>{_APPROXIMATE}|±|\+/-)|{_BOUND})[\s:]*|\s*\*+$"
    rf"|[\s,(]*(?:(?<![a-z])(?P<after>{_APPROXIMATE})|(?P<tolerance>{_TOLERANCE}))[.)]*$"
    r"|[\s,(]+(?:(?:min|max)(?:imum)?|guaranteed|by (?:mass|weight))[.)]*$"
)
# A bound on the wrong side, such as an efficiency of "up to 95 %", promises nothing.
_CEILING = re.compile(r"(?i)^(?:[<≤]|up to|at most)|\bmax")
_FLOOR = re.compile(r"(?i)^(?:[>≥]|at least)|(?<!/)\bmin")


def split_qualifiers(key: str, text: str) -> tuple[str, bool]:
    """A guarantee's figure without the words round it, and whether they make it approximate.

    >>> split_qualifiers("efficiency", "ca. 95 %"), split_qualifiers("efficiency", "≥ 95 %")
    (('95 %', True), ('95 %', False))
    """
    text = text.strip()[:200]
    is_approximate = bool((_CEILING if key == "efficiency" else _FLOOR).search(text))
    while found := _QUALIFIER.search(text):
        text = text[: found.start()] + text[found.end() :]
        is_approximate |= found.lastgroup is not None
    return text, is_approximate


def _guarantee(key: str, reader: Reader) -> Reader:
    """A reader that allows words round the figure, and keeps them if they make it approximate."""

    def read(value: Any) -> Any:
        if not isinstance(value, str):
            return value if isinstance(value, Typed) else reader.read(value)
        figure, is_approximate = split_qualifiers(key, value)
        found = reader.read(figure)
        if not is_approximate:
            return found
        return replace(found, text=value) if isinstance(found, Quantity) else Typed(found, value)

    return replace(reader, read=read)


_EFFICIENCY = _guarantee("efficiency", share(0.01))
_PRESSURE_DROP = _guarantee("pressure_drop", measured("pressure drop", "1500 Pa"))
_OUTLET_LOADING = _guarantee("outlet_loading", measured("concentration", "50 mg/Nm3"))
_EMISSION_RATE = _guarantee("emission_rate", measured("mass flow", "2 kg/h"))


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
    efficiency: Annotated[float, _EFFICIENCY] | None = None
    pressure_drop: Annotated[Quantity, _PRESSURE_DROP] | None = None
    outlet_loading: Annotated[Quantity, _OUTLET_LOADING] | None = None
    emission_rate: Annotated[Quantity, _EMISSION_RATE] | None = None
    # The vendor's own words, which are shown but not judged.
    remarks: Text | None = None
    exclusions: Text | None = None
    delivery: Text | None = None
    validity: Text | None = None
    size_and_weight: Text | None = None  # of the whole bank

    @property
    def all_remarks(self) -> str:
        """The remarks and the exclusions in one text, which is empty if there are none."""
        exclusions = self.exclusions and f"Exclusions: {self.exclusions}"
        return "; ".join(filter(None, (self.remarks, exclusions)))

    @property
    def approximate_guarantees(self) -> dict[str, str]:
        """The text of each guarantee that is not a firm figure, by its key."""
        texts = {key: getattr(getattr(self, key), "text", "") for key in GUARANTEE_KEYS}
        return {key: text for key, text in texts.items() if text and split_qualifiers(key, text)[1]}

    @field_validator(*REMARK_KEYS)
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
