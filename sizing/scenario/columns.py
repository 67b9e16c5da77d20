"""A column of a sweep table: each cell as the text that --set would be given."""

from __future__ import annotations

import re
from dataclasses import dataclass

from sizing.errors import InputError, located, quoted
from sizing.reading.cells import Cell, check, is_typed, text_of
from sizing.reading.headings import Heading
from sizing.reading.numbers import readings, unmistakable
from sizing.reading.prices import with_unit
from sizing.reading.quantity import parse_unit, split_number
from sizing.reading.units import bare, find_unit
from sizing.scenario.schema.fields import TEXT, Reader

_LISTS = ("search.counts", "search.diameters")  # whose own readers judge a comma
_POINT_AND_ZEROS = re.compile(r"[1-9]\d{0,2}\.\d00(?!\d)")


@dataclass(frozen=True)
class Column:
    """The unit in its heading is applied or refused, never dropped."""

    key: str
    reader: Reader | None
    heading: Heading
    decimal: str | None = None

    def __post_init__(self) -> None:
        reader, unit = self.reader, self.heading.unit
        with located(self.key):
            if reader and reader.kind and unit not in ("", "%"):
                parse_unit(reader.kind, unit)
            elif reader and reader.is_whole and unit not in ("", "%", "-"):
                with located(f"its heading's unit {quoted(unit)} won't do"):
                    reader.read(f"1 {unit}")

    def value(self, cell: Cell) -> str:
        """The cell's text, with what its heading adds."""
        if self.reader is TEXT:
            return text_of(check(cell))
        if self.key in _LISTS and is_typed(cell) and re.search("[,;]", text := text_of(cell)):
            return f"{text} {self.heading.unit}".strip() if text[-1].isdigit() else text
        try:
            if self.reader and self.reader.is_whole:
                return self._amount(cell)
            # A point is decimal anyway, and "180.000" left as typed keeps its warning.
            is_kept = self.decimal == "." and _POINT_AND_ZEROS.match(text_of(cell))
            return self._on_its_basis(self.heading.value(cell, None if is_kept else self.decimal))
        except InputError as error:
            raise InputError(f"{self.key}: {error}") from None

    def _amount(self, cell: Cell) -> str:
        """A price, hours or an altitude, whose reader has its own rule for "2.500"."""
        if is_typed(cell) and not (self.decimal and readings(text_of(cell))):
            return with_unit(self.heading.value(cell), self.heading.unit)
        # The number is known, so it must not be open to that rule.
        text = self.heading.value(cell, self.decimal)
        if pieces := split_number(text):
            text = text.replace(pieces[0], unmistakable(pieces[0]), 1)
        return with_unit(text, self.heading.unit)

    def _on_its_basis(self, text: str) -> str:
        """Refuse a cell whose own unit would drop the heading's "dry" or reference oxygen."""
        unit, kind = self.heading.unit, self.reader and self.reader.kind
        if kind and not text.endswith(unit) and bare(unit) != unit:
            own = (split_number(text) or ("", ""))[1]
            if bare(own) == own and find_unit(kind, own) not in (None, find_unit(kind, unit)):
                raise InputError(
                    f"{quoted(text)} is not on the basis of its heading, {quoted(unit)}; "
                    "give the number alone, or its whole basis"
                )
        return text
