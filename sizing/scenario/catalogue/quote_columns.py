"""The columns that a quote can have, and the headings that name each.

To add a column, give `Quote` its key in `schema/quotes.py`, list its headings in `HEADING_RULES`,
and read its cell in `quote_record.py`. A heading with a word that no rule allows is ignored.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from sizing.reading.headings import USUAL_CURRENCY, Heading, is_unit
from sizing.reading.units import find_unit
from sizing.scenario.schema.fields import fold

TEXT_KEYS = ("vendor", "model", "type")
PRICE_KEYS = ("unit_price", "price", "total_price")  # "price" doesn't say for how many
INCOTERMS = "exw fca fob cif cfr cpt cip dap ddp ddu dpu"

# A price list's own headings. They outrank any other heading for the same thing.
PRICE_LIST_HEADINGS = {
    "vendor": r"(vendor|supplier|manufacturer|maker|bidder)(_name)?",
    "model": r"model(_(no|number|name|#))?",
    "type": r"(cyclone_)?type",
    "diameter": r"((body|barrel|cyclone)_)?dia(m|meter)?",
    "price": r"price",
    "unit_price": r"unit_(price|cost)|price_(each|per_unit|per_cyclone)",
    "max_count": r"max(imum)?_(count|qty|quantity|units|number)",
    "velocity_heads": r"velocity_heads",
    "cut_size_factor": r"cut_size_factor",
}
_FILLER_WORDS = "a at by cyclone for in of offered our proposed quoted the to your"
_MONEY = (
    "bid offer quote tender equipment supply base net firm excl excluding ex vat tax work "
    + INCOTERMS
)
_GUARANTEE_WORDS = (
    "guaranteed guarantee guar gtd warranted stated base design duty flow overall total %"
)
_TOTAL = "total package lump lumpsum lot extended ext subtotal contract all order system bank"
_FREIGHT = "freight shipping transport transportation carriage"
_OFFER = "offer quote quotation bid price tender proposal"
_PERIODS = "day week wks wk month working calendar business"
_DELIVERY = (
    "lead time period date schedule term promised estimated est expected guaranteed site from "
    f"after receipt order po aro ex work {_PERIODS}"
)
_BANK = "and bank total"
# A key, the words of which a heading needs one from each group, and the words it may also have.
HEADING_RULES = (
    ("vendor", ["vendor supplier manufacturer maker bidder tenderer company make mfr contractor"],
        "name"),
    ("model", ["model product designation"],
        "no number name # ref reference type size make manufacturer"),
    ("type", ["type geometry"], "design standard"),
    ("diameter", ["diameter dia diam ø dc"],
        "body barrel shell each inside internal inner nominal id d"),
    ("diameter", ["body barrel", "id"], ""),
    ("size", ["size d"], "body barrel nominal"),
    ("quantity", ["quantity qty qnty count pcs"],
        "no nos number unit parallel total # each ea required"),
    ("quantity", ["no nos nr number #", "cyclone unit off"], "parallel total"),
    ("quantity", ["unit cyclone"], "parallel"),
    ("quantity", ["no nos nr number #", "parallel"], ""),
    ("currency", ["currency ccy"], "bid quote price code"),
    ("freight_currency", [_FREIGHT, "currency ccy"], ""),
    ("unit_price", ["price cost rate", "unit each ea per one piece pc item"], _MONEY),
    ("unit_price", ["each per"], "unit"),
    ("total_price", [_TOTAL], f"price cost amount sum value grand unit whole line {_MONEY}"),
    ("price", ["price cost amount"], _MONEY),
    ("freight", [_FREIGHT], "cost charge price site packing and handling insurance delivery % "
        "whole order total per unit each lump sum term"),
    ("freight", ["incoterm"], ""),
    ("freight", ["delivery", "cost charge"], "site"),
    ("efficiency", ["efficiency eff η"],
        f"collection separation removal mass weight wt min minimum dust {_GUARANTEE_WORDS}"),
    ("efficiency", ["collection separation removal", "%"],
        f"min minimum dust {_GUARANTEE_WORDS}"),
    ("pressure_drop", ["dp pd"], f"max maximum static flange {_GUARANTEE_WORDS}"),
    ("emission_rate", ["emission", "rate"],
        f"dust mass max maximum particulate {_GUARANTEE_WORDS}"),
    ("outlet_loading", ["emission"],
        f"outlet dust concentration max particulate {_GUARANTEE_WORDS}"),
    ("outlet_loading", ["outlet exit clean", "dust loading load concentration content"],
        f"gas max maximum {_GUARANTEE_WORDS}"),
    ("adjustment", ["adjustment adj adjust equalisation equalization levelling leveling "
        "normalisation normalization adder"],
        "buyer own scope difference price cost bid commercial technical evaluation other total net "
        "sum amount value whole order per unit each"),
    ("validity", ["validity expiry expire expiration"],
        f"{_OFFER} date period on until end from {_PERIODS}"),
    ("validity", ["valid good firm", "until till through thru"], f"{_OFFER} date"),
    ("validity", ["valid"], f"{_OFFER} date up {_PERIODS}"),
    ("delivery", ["delivery del deliv leadtime shipment dispatch despatch eta"], _DELIVERY),
    ("delivery", ["lead", f"time {_PERIODS}"], _DELIVERY),
    ("delivery", ["shipping ship", f"time date {_PERIODS}"], _DELIVERY),
    ("delivery", ["week wks"], "aro"),
    ("size_and_weight", ["overall", "length width height size dimension"], f"{_BANK} x l w h"),
    ("size_and_weight", ["weight"], f"{_BANK} overall empty shipping size"),
)  # fmt: skip
# Headings of free text vary too much for a list of words, so one word is enough for these.
_FREE_TEXT_HEADINGS = {
    "exclusions": re.compile(
        r"(?i)\b(exclusions?|exclude[sd]|not (incl|included|in scope|supplied)|by others)\b"
    ),
    "remarks": re.compile(
        r"(?i)\b(remarks?|notes?|comments?|observations?|(?<!standard )(?<!std )deviations?"
        r"|exceptions?|departures?|qualifications?|clarifications?|caveats?|assumptions?|scope"
        r"|inclusions?|conditions|(additional|other|further) info(rmation)?)\b"
    ),
}
_PERIOD = re.compile(r"(?i)\b((working|calendar|business) )?(weeks?|wks?|days?|months?)\b[\w .]*")
_PRESSURE_DROP = re.compile(
    r"(?i)(?:[Δ∆]|\bdelta|\bd)[\s_-]?p\b|differential pressure"
    r"|(?:press(?:ure|\.)?|draft|draught)[\s_-]*(?:drop|loss)"
)
_CURRENCY = re.compile(rf"(?i)(?<![a-z])(?:{USUAL_CURRENCY.pattern}|euros?)(?![a-z])")
_FREIGHT_PHRASE = re.compile(
    rf"(?i)\b(?:(?:(?P<with>incl\w*|inc|with)|excl\w*|ex|without)\.?\s+"
    rf"(?:{_FREIGHT.replace(' ', '|')}|delivery)|(?P<there>delivered|landed)(?: to site)?)\b"
)
_BRACKET = re.compile(r"\[([^\]]*)\]|\(([^)]*)\)")


class Label(NamedTuple):
    """The meaning of a heading: the quote's key, with its unit and currency."""

    key: str
    unit: str  # or whatever else stands in its brackets
    words: frozenset[str]
    currency: str
    is_price_list_heading: bool
    includes_freight: bool = False

    @property
    def is_guarantee(self) -> bool:
        """Whether the heading calls it a guarantee."""
        return any(word.startswith(("guar", "gtd", "warr")) for word in self.words)

    @property
    def rank(self) -> tuple[bool, ...]:
        """The heading's priority. Of two for one key, the higher is read."""
        is_plain = bool(self.words & {"price", "quantity", "qty", "freight", "model", "ø"})
        is_secondary = self.includes_freight or self.words & {
            "grand",
            "term",
            "incoterm",
            "required",
        }
        return self.is_price_list_heading, self.is_guarantee, not is_secondary, is_plain


@lru_cache(maxsize=4096)
def label_of(title: str) -> Label | None:
    """What the heading says its column holds, if it is anything that a quote has."""
    if not title or len(title) > 150:
        return None
    price_list_key, own_unit = _price_list_key(title)
    text = _PRESSURE_DROP.sub("dp", re.sub(r"^\d+(\.\d+)*[.)]?\s+", "", " ".join(title.split())))
    signs = _CURRENCY.findall(text.replace("_", " "))
    currency = max(signs, key=len, default="")
    freight_phrase = _FREIGHT_PHRASE.search(text)
    is_delivered = bool(freight_phrase and freight_phrase.lastgroup)
    if price_list_key and price_list_key not in PRICE_KEYS and price_list_key != "diameter":
        return Label(price_list_key, own_unit, _words(text), currency, True)
    for name, unit in _name_unit_splits(_FREIGHT_PHRASE.sub(" ", text)):
        words = _words(name)
        key = next((key for key, needed, also in HEADING_RULES if _fits(words, needed, also)), None)
        if key == "size":
            key = "diameter" if find_unit("length", unit) else None
        elif key == "outlet_loading" and find_unit("mass flow", unit):
            key = "emission_rate"
        elif key in ("delivery", "validity") or (key == "freight" and _PERIOD.search(unit)):
            period = _PERIOD.search(text.replace("_", " "))
            key = "validity" if key == "validity" else "delivery"
            unit = (
                period[0].strip(" :*").replace(period[3], period[3].lower()) if period else currency
            )
            return Label(key, unit, words, "", False)
        if key:
            if not unit and "%" in words:
                unit = "%"
            return Label(key, unit, words, currency, bool(price_list_key), is_delivered)
    if price_list_key:
        return Label(price_list_key, own_unit, _words(text), currency, True)
    return _free_text_label(text.replace("_", " "))


def _free_text_label(text: str) -> Label | None:
    """The label of a column of remarks or exclusions. A sentence or a footnote is no heading."""
    name = Heading.of(text).name
    if len(name.split()) > 7 or re.search(r"\d\d|:\s*\S|(?i:price|cost|total)\b.* excl", name):
        return None
    keys = [key for key, pattern in _FREE_TEXT_HEADINGS.items() if pattern.search(name)]
    # "Remarks and exclusions" holds both, so it counts as remarks.
    return Label(keys[-1], "", _words(name), "", False) if keys else None


def _price_list_key(title: str) -> tuple[str | None, str]:
    def key(name: str) -> str | None:
        folded = fold(name.replace(".", " "))
        return next(
            (key for key, names in PRICE_LIST_HEADINGS.items() if re.fullmatch(names, folded)), None
        )

    name, unit = Heading.of(title)
    split = re.fullmatch(r"(.+)[ _](\S{1,3})", name)  # "diameter_mm" and "price EUR"
    if not key(name) and split and key(split[1]) in ("diameter", *PRICE_KEYS):
        name, unit = split[1], split[2]
    return key(name), unit


def _name_unit_splits(text: str) -> Iterator[tuple[str, str]]:
    """The ways to part a heading into a name and a unit, the surest first."""
    if not re.search(r"(?i)\bin\.?\s*([\])]|$)", text.replace("_", " ")):  # the inch, not the word
        yield text, ""
    for gap in re.finditer(r"[\s_,/(\[]+", text):
        tail = " ".join(re.sub(r"[\[\]()]", " ", text[gap.end() :]).split()).rstrip(":* ")
        if is_unit(tail):
            yield text[: gap.start()], tail
    for bracket in _BRACKET.finditer(text):
        if is_unit(inside := (bracket[1] or bracket[2] or "").strip()):
            yield text.replace(bracket[0], " "), inside
    yield Heading.of(text.rstrip(":* "))


def _words(name: str) -> frozenset[str]:
    text = _CURRENCY.sub(" ", name.replace("_", " ")).lower().replace("⌀", "ø").replace("'s", "")
    words = re.findall(r"[^\W_]+|[%#]", re.sub(r"/(?=\s*(unit|cyclone|pc))", " per ", text))
    return frozenset(w[:-1] if len(w) > 3 and re.search("[^s]s$", w) else w for w in words)


def _fits(words: frozenset[str], needed: list[str], also: str) -> bool:
    allowed = {*" ".join([*needed, also, _FILLER_WORDS]).split()}
    return words <= allowed and all(words & {*group.split()} for group in needed)
