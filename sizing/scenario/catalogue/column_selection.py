"""Selection of the columns to read, where a table's headings repeat or don't fit."""

from __future__ import annotations

import re
from difflib import get_close_matches
from typing import NamedTuple

from sizing.errors import InputError, quoted, raise_if_any
from sizing.reading.headings import Heading, is_unit
from sizing.reading.prices import is_currency
from sizing.reading.units import find_unit
from sizing.scenario.catalogue.layout import Table
from sizing.scenario.catalogue.quote_columns import (
    INCOTERMS,
    PRICE_KEYS,
    PRICE_LIST_HEADINGS,
    TEXT_KEYS,
    Label,
)
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.quotes import GUARANTEE_KEYS, REMARK_KEYS

_KINDS = {
    "pressure_drop": ("pressure drop",),
    "outlet_loading": ("concentration", "mass flow"),
    "emission_rate": ("concentration", "mass flow"),
}
# "k€" would be a silent factor of 1000, and "EUR/kg" is not the price of a cyclone.
_NOT_WHOLE_MONEY = re.compile(
    r"(?i)\d|\b(k|m|mn|mio|mil+(ion)?s?|mln|tsd|thousands?|lakhs?|crores?|[kmt](eur|usd|gbp|chf))\b"
    r"|(/|\bper\b)(?!\s*(unit|cyclone|pc|piece|ea|order|lot))"
)
_GUARANTEE_HEADING = re.compile(r"(?i)guar.*(eff|press|dp|loss|emis|dust|%)")
_IMPORTANT_HEADING = re.compile(
    rf"{_GUARANTEE_HEADING.pattern}|freight|adjustment|^(qty|quantity)(?!.*(stock|min|max))"
)


class Column(NamedTuple):
    """A column that is read."""

    position: int
    label: Label
    decimal: str | None
    title: str


def choose_columns(table: Table) -> tuple[dict[str, list[Column]], list[str]]:
    """The columns to read by key, and warnings about those left out.

    A key has several columns if the table gives it in several units. Every column of remarks
    and of adjustments is read.
    """
    records, titles = table.records, table.records.titles
    what = "row" if table.is_transposed else "column"
    found: dict[str, list[Column]] = {}
    problems: list[str] = []
    warnings: list[str] = []
    for position, label in enumerate(table.labels):
        if label and _unit_fits(label):
            decimal = records.marked_decimal(position)
            column = Column(position, _with_currency(label), decimal, titles[position])
            found.setdefault(label.key, []).append(column)
        elif label and label.is_price_list_heading:
            unit = quoted(label.unit)
            problems.append(f"the price's unit {unit} is not a currency; give whole prices")
    if any(
        column.label.is_price_list_heading for key in PRICE_KEYS for column in found.get(key, ())
    ):
        for key in PRICE_KEYS[:2]:
            found[key] = [
                column for column in found.get(key, ()) if column.label.is_price_list_heading
            ]
    if table.is_price_list and "quantity" not in found:
        if not any(found.get(key) for key in PRICE_KEYS[:2]) and "total_price" in found:
            found["price"] = [c for c in found.pop("total_price") if c.label.is_price_list_heading]
            warnings += [
                f"{quoted(titles[column.position])} was read as for one cyclone; add a quantity"
                for column in found["price"]
            ]
        # With no count to go with them, these are a brochure's figures, not guarantees for a duty.
        for key in GUARANTEE_KEYS:
            found[key] = [column for column in found.get(key, ()) if column.label.is_guarantee]
    columns = {}
    for key, matches in found.items():
        if key in (*REMARK_KEYS, "adjustment"):
            totals = [
                c for c in matches if key == "adjustment" and c.label.words & {"total", "net"}
            ]
            columns[key] = totals[:1] or matches
            continue
        best = [c for c in matches if c.label.rank == max(other.label.rank for other in matches)]
        units = {
            c.label.currency if key in (*PRICE_KEYS, "freight") else c.label.unit for c in best
        }
        if len(best) < 2 or (len(units) == len(best) and key not in (*TEXT_KEYS, "currency")):
            # Of a price as quoted and the buyer's conversion, the one whose currency is known.
            best.sort(key=lambda column: bool(column.label.currency) == ("currency" in found))
            columns[key] = best
        elif key == "currency":  # a second one is that of the freight, or of something else
            columns[key] = best[:1]
        elif best[0].label.is_price_list_heading or (key in TEXT_KEYS and not table.is_price_list):
            problems.append(f"has two {key.replace('unit_', 'unit ')} {what}s; keep one")
        else:
            names = " and ".join(quoted(titles[column.position]) for column in best[:3])
            warnings.append(f"the {what}s {names} were ignored, as they are alike; keep one")
    columns = {key: best for key, best in columns.items() if best}
    _check_needed(table, columns, what, problems)
    for title, label in zip(titles, table.labels, strict=True):
        if label and label.key in columns:
            continue
        absent = [
            key
            for key in (*PRICE_LIST_HEADINGS, "quantity", "freight", *GUARANTEE_KEYS)
            if key not in found
        ]
        near = get_close_matches(fold(Heading.of(title).name), absent, n=1, cutoff=0.85)
        if near and not label and near[0] in PRICE_LIST_HEADINGS and near[0] != "unit_price":
            problems.insert(0, f'the {what} {quoted(title)} is unknown; is it "{near[0]}"?')
        elif (near and not label) or (
            _IMPORTANT_HEADING.search(title) and not (label and _unit_fits(label))
        ):
            warnings.append(f"the {what} {quoted(title)} was ignored; if it counts, rename it")
    raise_if_any(problems)
    return columns, warnings


def unread_guarantees(table: Table, columns: dict[str, list[Column]]) -> list[Column]:
    """The columns of guarantees that can't be used, such as one on PM10, as columns of remarks."""
    used = {column.position for group in columns.values() for column in group}
    return [
        Column(position, Label("remarks", "", frozenset({"guarantee"}), "", False), None, title)
        for position, title in enumerate(table.records.titles)
        if position not in used and _GUARANTEE_HEADING.search(title)
    ]


def _check_needed(
    table: Table, columns: dict[str, list[Column]], what: str, problems: list[str]
) -> None:
    has = {
        "vendor": "vendor" in columns or table.stated("vendor"),
        "diameter": "diameter" in columns,
        "price": any(key in columns for key in PRICE_KEYS),
    }
    if missing := [key for key, is_there in has.items() if not is_there]:
        needs = "it needs vendor, diameter and price, across the top or down the side"
        raise InputError(*problems, f"has no {' or '.join(missing)} {what}; {needs}")


def _unit_fits(label: Label) -> bool:
    """Whether what stands in the heading's brackets fits its key: "Shipping (weeks)" doesn't."""
    key, unit = label.key, label.unit
    if unit in ("", "-", "–"):
        return True
    if key in (*PRICE_KEYS, "freight", "adjustment"):
        if _NOT_WHOLE_MONEY.search(unit):
            return False
        is_piece = unit.lower() in ("ea", "each") or (unit == "%" and key == "freight")
        return not is_unit(unit) or bool(label.currency) or is_piece
    if key == "quantity":
        return unit.lower() in ("pcs", "no.", "nos", "ea", "each")
    if key in _KINDS:
        return any(find_unit(kind, unit) for kind in _KINDS[key])
    return key != "efficiency" or unit in ("%", "wt%", "wt %")


def _with_currency(label: Label) -> Label:
    """The label with any rarer currency, which is known by standing alone in the brackets."""
    unit = label.unit.lower()
    is_code = is_currency(unit) and unit not in f"{INCOTERMS} net vat lot new old".split()
    return label._replace(currency=label.unit) if is_code and not label.currency else label
