"""One record of a catalogue as a quote, with its money still in its own currencies."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.cells import Cell, Fault, check, text_of
from sizing.reading.headings import Heading
from sizing.reading.prices import Price, currency_code, currency_of, same_currency, split_sign
from sizing.reading.quantity import parse_percentage
from sizing.scenario.catalogue import cell_values
from sizing.scenario.catalogue.column_selection import Column
from sizing.scenario.catalogue.quote_columns import PRICE_KEYS, TEXT_KEYS
from sizing.scenario.schema.error_messages import problems_in
from sizing.scenario.schema.keys import find_key
from sizing.scenario.schema.quotes import (
    DECLINED,
    FREIGHT_EXTRA,
    FREIGHT_INCLUDED,
    GUARANTEE_KEYS,
    NOTHING,
    REMARK_KEYS,
    Quote,
)

_NUMBER_KEYS = ("velocity_heads", "cut_size_factor", "max_count")
_UNSTATED = re.compile(r"(?i)n\.?/?a\.?|none|no|tb[acd]|\?+|not (stated|given|guaranteed)")
_WITHHELD = re.compile(r"(?i)tb[acd]|not guaranteed")
_TERM_AND_SUM = re.compile(r"(?i)(?!inc)\D*(?!20[0-3]0\b)\d")  # "DAP 3200", but not "DAP 2020"
_ROUNDING = 0.005


@dataclass
class QuoteRecord:
    """The filled cells of one quote's row, by key, and the warnings from reading them."""

    cells: dict[str, tuple[Cell, Column]]
    extras: list[tuple[Cell, Column]]  # remarks and adjustments, which may each fill several cells
    delimiter: str
    table_currency: str  # of the whole table, if a note gives one
    # The columns whose heading outranks the one number format that all their cells have.
    uniform_format: set[int]
    warnings: list[tuple[str, str]] = field(default_factory=list)  # each a topic and a text
    is_ambiguous: bool = False  # nothing says whether its price is for one cyclone or for all
    _data: dict[str, Any] = field(default_factory=dict)
    _unread: list[str] = field(default_factory=list)  # the vendor's words that gave no figure

    def quote(self) -> Quote:
        """The record as a quote."""
        prices = [self.cells[key][0] for key in PRICE_KEYS if key in self.cells]
        is_declined = any(DECLINED.match(text_of(cell)) for cell in prices)
        priced = [
            key
            for key in PRICE_KEYS
            if (cell := self.cells.get(key, ("",))[0]) != ""
            and not DECLINED.match(text_of(cell))
            and (not is_declined if isinstance(cell, Fault) else cell_values.has_figure(cell))
            and (cell != 0 or key != "total_price")  # a formula's result for an empty row
        ]
        self._read_details(is_priced=bool(priced))
        if priced:
            self._read_price(priced)
        self._read_adjustment()
        self._read_remarks()
        if priced and "type" not in self._data:  # these two must then stand in for it
            raise_if_any(
                f"has no type, and its {text}"
                for topic, text in self.warnings
                if topic in ("quantity", "pressure_drop") and topic not in self._data
            )
        try:
            return Quote.model_validate(self._data)
        except ValidationError as error:
            raise InputError(*problems_in(error, Quote)) from None

    def _read_details(self, *, is_priced: bool) -> None:
        """Read all but the money: the names, the diameter, the numbers and the guarantees."""
        for key, (cell, column) in self.cells.items():
            if not is_priced and key != "vendor" and _is_error_or_declined(cell):
                continue
            if key in TEXT_KEYS:
                with located(key):
                    self._data[key] = text_of(check(cell))
            elif key in ("diameter", *_NUMBER_KEYS):
                with located(key, None if is_priced else []):
                    if key == "diameter":
                        self._set(key, cell_values.read_diameter(cell, column))
                    else:
                        self._set(key, Heading("", column.label.unit).value(cell, column.decimal))
            elif key in GUARANTEE_KEYS and _WITHHELD.fullmatch(text_of(cell)):
                self._keep_unread(cell, column)
            elif key in ("quantity", *GUARANTEE_KEYS) and not _is_unstated(cell):
                with self._optional(key, cell, column, quietly=not is_priced):
                    if key == "quantity":
                        self._set(key, cell_values.read_quantity(cell))
                    else:
                        self._set(*cell_values.read_guarantee(key, cell, column))

    def _read_remarks(self) -> None:
        """Read the vendor's words. The remarks also quote any figure that could not be read."""
        for key in REMARK_KEYS:
            text = cell_values.read_text([each for each in self.extras if each[1].label.key == key])
            unread = self._unread if key == "remarks" else []
            self._data[key] = "; ".join(filter(None, [text, *unread])) or None

    def _read_adjustment(self) -> None:
        """Read the sum of the buyer's adjustments."""
        amounts = []
        for cell, column in self.extras:
            if column.label.key == "adjustment" and not _is_unstated(cell):
                with self._optional("adjustment", cell, column):
                    amounts.append(self._adjustment(cell, column))
        currencies = {currency_of(amount) for amount in amounts if amount}
        if len(currencies) > 1:
            raise InputError("adjustment: its cells are in different currencies; give them in one")
        if amounts:
            self._set("adjustment", _in_currency(max(currencies, default=""), sum(amounts)))

    def _adjustment(self, cell: Cell, column: Column) -> float:
        """One adjustment for the whole order. The bid's currency is not assumed for it."""
        sign, unsigned = split_sign(cell) if isinstance(cell, str) else (1, cell)
        found = cell_values.read_amount(unsigned, column.decimal, self.delimiter)
        if isinstance(cell, str) and found.amount < 0:
            raise InputError(f"{quoted(cell)} has two signs; write it like -2500")
        currency = self._cell_currency("adjustment", cell, column, found, "")
        return self._for_order(_in_currency(currency, sign * found.amount), found.basis, column)

    def _set(self, key: str, value: object) -> None:
        reader = find_key(Quote, key)[1].reader
        self._data[key] = reader.read(value) if reader else value

    @contextmanager
    def _optional(
        self, key: str, cell: Cell, column: Column, *, quietly: bool = False
    ) -> Iterator[None]:
        """Turn an unreadable cell into a warning, as its column may hold something else."""
        with located(key):
            check(cell)
        try:
            yield
        except InputError as error:
            if key != "adjustment":  # which is the buyer's own
                self._keep_unread(cell, column)
            if not quietly:
                self.warnings.append((key, f"{key} was ignored: {error.problems[0]}"))

    def _keep_unread(self, cell: Cell, column: Column) -> None:
        self._unread.append(" ".join(f'{column.title}: "{text_of(cell)}" (not used)'.split()))

    def _read_price(self, priced: list[str]) -> None:
        """Read the currency, the price of one cyclone and the freight."""
        if "currency" in self.cells:
            with located("currency"):
                self._data["currency"] = cell_values.read_currency(self.cells["currency"][0])
        elif self.table_currency:
            self._data["currency"] = self.table_currency
        key, count = priced[0], self._data.get("quantity")
        with located("price"):
            price, basis = self._money(key)
            basis = basis or {"unit_price": "each", "total_price": "all"}.get(key, "")
            label = self.cells[key][1].label
            if (
                basis == "all"
                and not count
                and key == "total_price"
                and label.is_price_list_heading
            ):
                basis = "each"  # as in any price list, which has no quantities
                self.warnings.append(("quantity", "its price was read as for one cyclone"))
            if basis == "all" and not count:
                why = [text for topic, text in self.warnings if topic == "quantity"]
                raise InputError("is a total, so it needs a quantity; add one", *why)
        self._data["price"] = price
        if self._includes_freight(key):
            self._data["freight"] = 0.0
        elif "freight" in self.cells:
            with self._optional("freight", *self.cells["freight"]):
                self._read_freight()
        if count and basis != "all" and len(priced) > 1:
            basis = self._check_against_total(basis, priced[1], count)
        self.is_ambiguous = not basis and bool(count) and count != 1
        if basis == "all" and count:
            self._data["price"] = _in_currency(currency_of(price), price / count)
        if (share := self._data.pop("freight_share", None)) is not None:
            if not count or self.is_ambiguous:
                self.warnings.append(("freight", "freight was ignored: give it as a sum of money"))
            else:
                self._data["freight"] = _in_currency(
                    currency_of(price), share * count * self._data["price"]
                )

    def _includes_freight(self, key: str) -> bool:
        """Whether the price includes freight, as a grand total with freight beside it does."""
        label, freight = self.cells[key][1].label, self.cells.get("freight", ("",))[0]
        return label.includes_freight or (
            "grand" in label.words and cell_values.has_figure(freight)
        )

    def _money(self, key: str) -> tuple[float, str]:
        """The sum in a cell, and whether the cell says that it is for each or for all."""
        cell, column = self.cells[key]
        found = cell_values.read_amount(cell, column.decimal, self.delimiter)
        if found.amount < 0:
            raise InputError(f"{quoted(text_of(cell))} is out of range; it must be 0 or more")
        row = self._data.get("currency", "") if "currency" in self.cells else ""
        own = self._cell_currency(key, cell, column, found, row)
        if key != "freight" and not same_currency(own, row):
            raise InputError(f"mixes currencies: it is in {own}, but its currency is {row}")
        return _in_currency(own, found.amount), found.basis

    def _cell_currency(
        self, key: str, cell: Cell, column: Column, found: cell_values.Amount, row: str
    ) -> str:
        """The currency that a cell's text, its number format or its heading gives, or "".

        `row` is the currency that the quote states apart. A format that is not followed warns.
        """
        heading, shown = currency_code(column.label.currency), found.shown
        name, stated = key.replace("_", " "), heading or row
        if column.position in self.uniform_format and not same_currency(shown, stated):
            text = f"its {name} is formatted as {shown}, but was read in {stated}, as stated"
            self.warnings.append(("currency", f"{text}; if that is wrong, correct the currency"))
            shown = ""
        own = found.typed or shown or heading
        known = [sign for sign in (own, heading, row) if own and same_currency(own, sign)]
        currency = max(known, key=len, default="")
        if unknown := cell_values.unknown_format(cell):
            default = self._data.get("currency") if key != "adjustment" else ""
            text = f"the number format of its {name} shows {unknown}, which is not understood"
            read_in = currency or default or "the scenario's currency"
            advice = f"it was read in {read_in}. If that is wrong, type the code beside the amount"
            self.warnings.append(("currency", f"{text}, so {advice}"))
        return currency

    def _for_order(self, amount: float, basis: str, column: Column) -> float:
        """An amount for the whole order, from one that its cell or heading may give per cyclone."""
        words = column.label.words
        if basis != "each" and ("order" in words or not words & {"per", "each", "unit"}):
            return amount
        if "quantity" not in self._data:
            raise InputError("it is for each cyclone, and there is no quantity")
        return _in_currency(currency_of(amount), amount * self._data["quantity"])

    def _read_freight(self) -> None:
        cell, column = self.cells["freight"]
        text = text_of(cell)
        is_share = column.label.unit == "%" and isinstance(cell, float | str) and text[-1].isdigit()
        if (share := parse_percentage(f"{text} %" if is_share else text)) is not None:
            if not 0 <= share <= 1:
                raise InputError(f"{quoted(text)} is not from 0 to 100 %")
            self._data["freight_share"] = share
        elif FREIGHT_INCLUDED.match(text) and not _TERM_AND_SUM.match(text):
            self._data["freight"] = 0.0
        elif not cell_values.has_figure(cell) and FREIGHT_EXTRA.match(text):
            self.warnings.append(("extra", text))
        else:
            freight = self._for_order(*self._money("freight"), column)
            if "freight_currency" in self.cells and not currency_of(freight):
                freight = _in_currency(
                    cell_values.read_currency(self.cells["freight_currency"][0]), freight
                )
            self._set("freight", freight)

    def _check_against_total(self, basis: str, key: str, count: int) -> str:
        """The price's basis, "each" or "all", as the total beside it shows. A mismatch warns."""
        try:
            total, price = self._money(key)[0], self._data["price"]
        except InputError:
            return basis  # a total that won't read isn't needed
        extras = (0, self._data.get("freight", 0))
        for reading, times in (("each", count), (basis or "all", count if basis else 1)):
            if any(math.isclose(price * times + e, total, rel_tol=_ROUNDING) for e in extras):
                return reading
        if basis and currency_of(total) == currency_of(price):
            text = f"{count} at {price:,.0f} is not the total of {total:,.0f}"
            self.warnings.append(("total", f"{text}; the unit price was used"))
        return basis


def _is_unstated(cell: Cell) -> bool:
    text = text_of(cell)
    return not isinstance(cell, Fault) and bool(
        _UNSTATED.fullmatch(text) or NOTHING.fullmatch(text)
    )


def _is_error_or_declined(cell: Cell) -> bool:
    return isinstance(cell, Fault) or bool(DECLINED.match(text_of(cell)))


def _in_currency(currency: str, amount: float) -> float:
    if not currency:
        return float(amount)
    price = Price(amount, f"{amount:.4f} {currency}")
    price.currency = currency
    return price
