"""Prices with a currency and a unit, and the hours and years that costs are counted over."""

from __future__ import annotations

import re

from sizing.errors import InputError, quoted
from sizing.reading.numbers import NUMBER, could_be_thousands, unmistakable, whole_mark
from sizing.reading.quantity import AMBIGUOUS_TON, Typed, parse_number, split_number
from sizing.reading.units import plain

_POUND, _HORSEPOWER = 0.45359237, 0.74569987158227022
_MASSES = {"g": 1e-3, "kg": 1.0, "lb": _POUND, "lbs": _POUND, "t": 1e3, "tonne": 1e3}
_MASSES |= {"metricton": 1e3, "shortton": 2000 * _POUND, "longton": 2240 * _POUND}
_YEAR = ("year", "yr", "y", "a", "annum")
# For each unit that a key is priced in: the units that may be typed, as multiples of it.
PER: dict[str, dict[str, float]] = {
    "kWh": {"kwh": 1, "mwh": 1e3, "gwh": 1e6, "mj": 1 / 3.6, "gj": 1e3 / 3.6},
    "kW": {"kw": 1, "w": 1e-3, "mw": 1e3, "hp": _HORSEPOWER, "bhp": _HORSEPOWER},
    "kg": _MASSES,
    "t": {name: mass / 1e3 for name, mass in _MASSES.items()},
    "cyclone": dict.fromkeys(("cyclone", "each", "ea", "unit", "piece", "pc", "tube"), 1),
    "year": dict.fromkeys(_YEAR, 1),
    "bank": {},
}
_LUMP_SUMS = ("cyclone", "year", "bank")
# A price for one of these may well have three decimals.
_SMALL_UNITS = ("kwh", "mwh", "mj", "gj", "w", "g", "kg", "lb", "lbs")

_CODE_BY_SIGN = {
    sign: code
    for code, signs in {
        "EUR": "€ EURO EUROS",
        "GBP": "£",
        "USD": "US$ U$",
        "CAD": "C$ CA$ CAN$ CDN$",
        "AUD": "A$ AU$ AUS$",
        "NZD": "NZ$",
        "SGD": "S$ SG$",
        "HKD": "HK$",
        "BRL": "R$",
        "MXN": "MX$",
        "TWD": "NT$",
        "INR": "₹",
        "PLN": "ZŁ",
        "CZK": "KČ",
        "CNY": "RMB",
        "KRW": "₩",
        "TRY": "₺",
        "$": "DOLLAR DOLLARS",
    }.items()
    for sign in signs.split()
}
# Signs that several currencies use.
_SHARED_SIGNS = {
    "$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"),
    "¥": ("JPY", "CNY"),
    "KR": ("SEK", "NOK", "DKK", "ISK"),
    "RS": ("INR", "PKR", "LKR", "NPR"),
}
# For each currency: its local signs, the regions that use it, and their Windows locale numbers.
# A spreadsheet's number format gives a sign with one of these, as in "[$$-4809]" or "[$$-en-SG]".
_LOCAL_CURRENCIES = {
    "USD": ("$", "US PR EC SV GU VI AS MP TL", "409 540A 500A 300A 440A 475 45C"),
    "CAD": ("$", "CA", "1009 C0C 45D 85D 47C"),
    "AUD": ("$", "AU", "C09"),
    "NZD": ("$", "NZ", "1409 481"),
    "SGD": ("$", "SG", "4809 1004"),
    "HKD": ("$", "HK", "C04 3C09"),
    "TWD": ("$", "TW", "404"),
    "MOP": ("$ MOP$", "MO", "1404"),
    "BND": ("$", "BN", "83E"),
    "MXN": ("$", "MX", "80A"),
    "ARS": ("$", "AR", "2C0A"),
    "CLP": ("$", "CL", "340A 47A"),
    "COP": ("$", "CO", "240A"),
    "UYU": ("$ $U", "UY", "380A"),
    "DOP": ("$ RD$", "DO", "1C0A"),
    "CUP": ("$", "CU", "5C0A"),
    "NIO": ("$ C$", "NI", "4C0A"),
    "BRL": ("$", "BR", "416"),
    "JMD": ("$ J$", "JM", "2009"),
    "BZD": ("$ BZ$", "BZ", "2809"),
    "TTD": ("$ TT$", "TT", "2C09"),
    "XCD": ("$ EC$", "AG DM GD KN LC VC", ""),
    "BBD": ("$", "BB", ""),
    "BSD": ("$", "BS", ""),
    "BMD": ("$", "BM", ""),
    "KYD": ("$", "KY", ""),
    "GYD": ("$", "GY", ""),
    "SRD": ("$", "SR", ""),
    "FJD": ("$", "FJ", ""),
    "NAD": ("$ N$", "NA", ""),
    "JPY": ("¥ ￥", "JP", "411"),
    "CNY": ("¥ ￥", "CN", "804 451 480 478 850"),
    "SEK": ("KR", "SE", "41D"),
    "NOK": ("KR", "NO", "414 814"),
    "DKK": ("KR", "DK FO GL", "406 438 46F"),
    "ISK": ("KR", "IS", "40F"),
    "INR": ("RS ₨ रु", "IN", "4009 439 445 446 447 448 449 44A 44B 44C 44D 44E"),
    "PKR": ("RS ₨", "PK", "420"),
    "LKR": ("RS ₨", "LK", "45B 849"),
    "NPR": ("RS ₨ रु", "NP", "461"),
    "EGP": ("£", "EG", "C01"),
    "CHF": ("FR SFR", "CH LI", "807 100C 810 417 1407"),
    "ZAR": ("R", "ZA", "1C09 436"),
    "MYR": ("RM", "MY", "4409 43E"),
    "IDR": ("RP", "ID", "421 3809"),
    "THB": ("฿", "TH", "41E"),
    "HUF": ("FT", "HU", "40E"),
    "RON": ("LEI", "RO", "418"),
}
KNOWN_CODES = frozenset({*_LOCAL_CURRENCIES, *_CODE_BY_SIGN.values()} - {"$"})
# Multipliers and units of three letters, such as MIO and KWH, are not currency codes.
_CURRENCY_CODE = re.compile(
    r"(?!MIO|MIL|MLN|TSD|[KMG]WH|TON|LBS|HRS|BHP|PER|DAY)[A-Z]{3}|[\u20a0-\u20bf]"
)
_CENTS = re.compile(r"(.*?)[\s-]*(?:CENTS?|CTS?|C|¢)")
_PRICE = re.compile(
    rf"([^\d\s.,+−/-]{{0,4}})\s*({NUMBER})(?:-{{1,2}})?\s*([^\d/]{{0,20}}?)"
    r"(?:\s*(?:/|\bper\b|\ba\b|(?=\b(?:each|ea)\b))\s*([^/]{1,20}))?",
    re.IGNORECASE,
)
# The ways to write a negative sum. The groups hold the sum without its sign.
_NEGATIVE_FORMS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"([^\d(]{0,5})\(([^()]*\d[^()]*)\)(\D{0,20})",  # as accountants write it
        r"(?:less|minus|deduct|credit)\b:?(.*\d.*)",
        r"(\D{0,5}?)[-−–](\D{0,6}\d.*)",
        r"(.*\d)\s?(?:[-−]|CR\b|credit\b)(\D{0,5})",  # but "300,-" is a whole 300
    )
]


class Price(Typed):
    """A price converted to its key's unit, in the currency that it was typed in."""

    currency: str = ""  # empty for the scenario's own
    guessed_value: str = ""  # the value that an ambiguous number such as "2.500" was read as

    def __eq__(self, other: object) -> bool:
        differs = isinstance(other, Price) and other.currency != self.currency
        return not differs and float(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__


def currency_of(amount: float) -> str:
    """The currency that an amount was typed in; empty if none."""
    return amount.currency if isinstance(amount, Price) else ""


def currency_code(sign: object) -> str:
    """The code for a sign or a name; a sign that several currencies share stays as it is."""
    name = str(sign).strip().upper()
    return _CODE_BY_SIGN.get(name, name)


def is_currency(sign: str) -> bool:
    """Whether this is a currency's sign, name or code."""
    code = currency_code(sign)
    return code in _SHARED_SIGNS or bool(_CURRENCY_CODE.fullmatch(code))


def same_currency(one: str, other: str) -> bool:
    """Whether two signs or codes can be one currency. Many currencies use "$" or "¥"."""
    pair = {currency_code(one), currency_code(other)} - {""}
    return len(pair) < 2 or any(pair - {sign} <= {*_SHARED_SIGNS.get(sign, ())} for sign in pair)


def local_currency(sign: str, locale: str) -> str | None:
    """The currency that a sign means in a locale, which is a Windows number or a language tag.

    It is the sign itself if the locale adds nothing. It is None if several currencies share the
    sign and the locale does not say which is meant.

    >>> [local_currency("$", locale) for locale in ("4809", "en-CA", "407")]
    ['SGD', 'CAD', None]
    """
    name, tag = sign.upper().rstrip("."), locale.upper().partition(",")[0]
    is_number = re.fullmatch("[0-9A-F]*[0-9][0-9A-F]*", tag)
    # The digits above the last four choose a calendar and numerals.
    places = {f"{int(tag, 16) & 0xFFFF:X}"} if is_number else {*re.split("[-_]", tag)[1:]}
    for code, (signs, regions, numbers) in _LOCAL_CURRENCIES.items():
        if name in signs.split() and places & {*regions.split(), *numbers.split()}:
            return code
    return None if name in _SHARED_SIGNS else sign


def without_rupee_marks(text: str) -> str:
    """An amount such as "Rs. 7,90,000/-" without the point after "Rs" and the closing "/-"."""
    return re.sub(r"(?i)^(rs)\.\s*", r"\1 ", re.sub(r"(?<=\d)\s?/[-=]", "", text))


def read_price(value: object, per: str) -> float:
    """The price of one `per`, from a text such as "120 EUR/MWh", "12 ct/kWh" or "$2,500"."""
    if isinstance(value, Price):
        return value
    if not isinstance(value, str):
        return parse_number(value)
    text = without_rupee_marks(value.strip())
    match = _PRICE.fullmatch(text) if len(text) < 100 else None
    money = _parse_currency(f"{match[1]} {match[3]}") if match else None
    if not match or not money:
        example = "12500" if per in _LUMP_SUMS else f'12 or "12 EUR/{per}"'
        raise InputError(f"{quoted(value)} is not an amount of money; write it like {example}")
    currency, scale = money
    digits, unit = match[2], plain(match[4] or "")
    if unit and unit not in PER[per]:
        if unit in ("ton", "tons") and "t" in PER[per]:
            raise InputError(f"{quoted(value)}: {AMBIGUOUS_TON}")
        fix = f"give it per {per}" if PER[per] else "give one sum"
        raise InputError(f"{quoted(value)} is per {match[4]}, which won't do here; {fix}")
    is_small_unit = (unit or per.lower()) in _SMALL_UNITS
    # A third decimal other than 0 may be meant in a price per tonne or kW, but never in a sum.
    point_may_group = text != digits and (per in _LUMP_SUMS or digits[-1] == "0")
    if is_small_unit and currency in ("$", "USD", "GBP"):
        point_may_group = False  # these currencies are written with a decimal point
    number = parse_number(digits, _assumed_decimal_mark(digits, is_small_unit, point_may_group))
    is_ambiguous = (
        "." in digits and could_be_thousands(digits) and (not is_small_unit or digits[-1] == "0")
    )
    if text == digits and not is_ambiguous:
        return number
    price = Price(float(f"{number * scale / PER[per].get(unit, 1):.15g}"), text)
    price.currency = currency
    price.guessed_value = f"{number:g}" if is_ambiguous else ""
    return price


def split_sign(text: str) -> tuple[int, str]:
    """The sign of a sum of money, as 1 or -1, and the sum's text without it.

    >>> [split_sign(text) for text in ("-$300", "$ (300)", "300-", "+300 EUR", "300,-")]
    [(-1, '$300'), (-1, '$ 300'), (-1, '300'), (1, '300 EUR'), (1, '300,-')]
    """
    text = without_rupee_marks(text.strip())
    for pattern in _NEGATIVE_FORMS:
        if match := pattern.fullmatch(text):
            return -1, "".join(match.groups()).strip()
    return 1, re.sub(r"(?i)^(?:add|plus)\b:?|^(\D{0,5})\+", r"\1", text).strip()


def read_signed_sum(value: object) -> float:
    """A sum of money of either sign, from a value such as -300, "-$300" or "(300 EUR)"."""
    if not isinstance(value, str):
        return read_price(value, "bank")
    sign, text = split_sign(value)
    amount = read_price(text, "bank")
    if amount < 0:
        raise InputError(f"{quoted(value)} has two signs; write it like -2500")
    if not isinstance(amount, Price):
        return sign * amount
    signed = Price(sign * amount, value.strip())
    signed.currency = amount.currency
    signed.guessed_value = f"{sign * amount:g}" if amount.guessed_value else ""
    return signed


def _parse_currency(words: str) -> tuple[str, float] | None:
    """The currency that the words name and their scale (0.01 for cents), or None."""
    name = words.strip().upper()
    if name in ("P", "PENCE"):
        return "GBP", 0.01
    cents = _CENTS.fullmatch(name)
    if cents and (cents[1] in ("", "US") or is_currency(cents[1])):
        currency = "USD" if cents[1] == "US" else currency_code(cents[1])
        return currency, 0.01
    return (currency_code(name), 1.0) if not name or is_currency(name) else None


def _assumed_decimal_mark(digits: str, is_small_unit: bool, point_may_group: bool) -> str | None:
    """The decimal mark to assume in a price such as "2,500" or "2.500".

    `is_small_unit` says that the price may have three decimals, and `point_may_group` that a point
    may be a thousands separator. A bare "2.500" is 2.5, as in TOML.
    """
    if not is_small_unit:
        return whole_mark(digits) if point_may_group or "," in digits else None
    if point_may_group and re.fullmatch(r"[1-9]\d{0,2}\.\d00", digits):
        small = float(digits)
        raise InputError(f"{quoted(digits)} could be {small:g} or {small * 1e3:g}; write one")
    return "." if digits.endswith(",000") else None


def scaled(amount: float, factor: float) -> float | str:
    """The price times a factor, in the same currency."""
    digits = f"{amount * factor:.15g}"
    if not currency_of(amount):
        return float(digits)
    return f"{unmistakable(digits)} {currency_of(amount)}"


def with_unit(text: str, unit: str) -> str:
    """Complete a price with the currency or unit of its column's heading.

    For example, "€120" under "EUR/MWh" is per MWh.
    """
    own, heading = _PRICE.fullmatch(text[:100]), _PRICE.fullmatch(f"1 {unit[:50]}")
    if not (own and heading and _parse_currency(own[1] + own[3]) and _parse_currency(heading[3])):
        return text
    money, per = own[1] + own[3], own[4]
    if (money or not heading[3]) and (per or not heading[4]):
        return text
    return f"{own[2]} {money or heading[3]}/{per or heading[4]}"


def read_hours(value: object) -> float:
    """The operating hours in a year, from a value such as 7000, "7,000 h" or "7000 h/a"."""
    return _read_duration(value, rf"(h|hrs?|hours?)(/({'|'.join(_YEAR)}))?", '"8000 h"')


def read_years(value: object) -> float:
    """A number of years, from a value such as 15 or "15 years"."""
    return _read_duration(value, r"years?|yrs?|y|a", '"15 years"', whole=False)


def _read_duration(value: object, units: str, example: str, *, whole: bool = True) -> float:
    """A number whose unit, if it has one, matches the pattern `units`.

    With `whole`, "7.000 h" is 7000 and not 7.
    """
    pieces = split_number(value) if isinstance(value, str) else None
    if pieces is None:
        return parse_number(value)
    digits, unit = pieces
    if unit and not re.fullmatch(units, plain(unit)):
        raise InputError(f"{quoted(unit)} is not its unit; write it like {example}")
    decimal = whole_mark(digits) if whole and (unit or "," in digits) else None
    return parse_number(digits, decimal)
