"""Text as rows of cells, whatever parts them."""

from __future__ import annotations

import csv
import io
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from statistics import mode
from typing import overload

from sizing.errors import InputError
from sizing.reading.cells import Cell
from sizing.reading.numbers import readings

MAX_LINE = 1_000_000  # characters
_SAMPLE = 100_000  # characters that decide the delimiter
_SMALL = 2_000_000  # characters that are quicker, and no burden, as plain lists


class PackedRows(Sequence[list[Cell]]):
    """Rows kept as one text. Lists of cells would take up to sixty times the file's size."""

    def __init__(self, rows: Iterable[list[str]]) -> None:
        text, self._starts = io.BytesIO(), array("I", [0])
        for row in rows:
            text.write("\0".join(row).encode())  # decoding left no such character in a cell
            self._starts.append(text.tell())
        self._text = text.getvalue()
        self._recent: dict[int, list[Cell]] = {}
        self._recent_cells = 0

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __iter__(self) -> Iterator[list[Cell]]:
        return map(self._unpacked, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> list[Cell]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[Cell]]: ...
    def __getitem__(self, index: int | slice) -> list[Cell] | list[list[Cell]]:
        if isinstance(index, slice):
            return [self._unpacked(i) for i in range(len(self))[index]]
        # Readers go cell by cell, so each row is wanted many times over.
        if (row := self._recent.get(index)) is None:
            if self._recent_cells > _SMALL:
                self._recent, self._recent_cells = {}, 0
            row = self._recent[index] = self._unpacked(range(len(self))[index])
            self._recent_cells += len(row) + 10
        return row

    def _unpacked(self, index: int) -> list[Cell]:
        return [*self._text[self._starts[index] : self._starts[index + 1]].decode().split("\0")]


def read_delimited(
    text: str, *, spaces_split: bool
) -> tuple[Sequence[list[Cell]], Sequence[int], str]:
    """The rows that are not blank, their numbers as Excel shows them, and the delimiter."""
    lines = array("I")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text[:_SAMPLE], spaces_split=spaces_split)

    def filled() -> Iterator[list[str]]:
        for line, raw in enumerate(_split(text, delimiter), 1):
            row = [cell.strip() for cell in raw]
            while row and not row[-1]:
                row.pop()
            if row:
                lines.append(line)
                yield row

    try:
        if len(text) > _SMALL:
            return PackedRows(filled()), lines, delimiter
        return [[*row] for row in filled()], list(lines), delimiter
    except (csv.Error, ValueError) as error:
        raise InputError(f"is not a table ({error}); save it again as CSV or xlsx") from None


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > MAX_LINE:
            raise csv.Error(f"a line has over {MAX_LINE:,} characters")
        yield text[start:end]
        start = end


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        return _split_at_spaces(text)
    return csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)


_DECORATION = re.compile(r"^[#%]+ |^[-=_ ]{6,}$")  # a comment's mark, or a ruled line
_IN_A_RANGE = re.compile(r"(?<=\d) ?([-–]) (?=\d)")
_BINDING_SPACE = re.compile(r"(?<=[<>]) |(?<! ) (?=[(\[]|%(?:\s|$))|(?<=%) (?=[^\W\d])")
_WORD = re.compile(r"[^ \t\n]+")
_PHRASE = re.compile(r"[^ \t\n]+(?: [^ \t\n]+)*")


def _split_at_spaces(text: str) -> Iterator[list[str]]:
    def lines() -> Iterator[str]:
        # Keep a range, a bound or a unit with its number, and a unit with its heading.
        for line in _lines(text):
            yield _BINDING_SPACE.sub("\u00a0", _IN_A_RANGE.sub(r"\1", _DECORATION.sub("", line)))

    widths = (len(_WORD.findall(line)) for line in islice(lines(), 20_000))
    width = mode([width for width in widths if width] or [0])
    for line in lines():
        row = _WORD.findall(line)
        # Headings of several words are told apart by the wider gaps between them.
        phrases = _PHRASE.findall(line) if len(row) > width else row
        yield phrases if len(phrases) == width else row


def _delimiter(sample: str, *, spaces_split: bool) -> str:
    """Commas and spaces also occur inside cells, so the other delimiters get the first chance."""

    def data_rows(delimiter: str) -> list[list[str]]:
        try:
            rows = [row for row in _split(sample, delimiter) if len(row) > 1]
        except csv.Error:
            return []
        return [row for row in rows if any(map(str.isdigit, "".join(row)))] or rows

    def numeric(rows: list[list[str]]) -> float:
        return sum(sum(bool(readings(cell)) for cell in row) / len(row) for row in rows if row)

    by_comma = data_rows(",")
    split_rows = {delimiter: len(data_rows(delimiter)) for delimiter in "\t;|"}
    best = max(split_rows, key=split_rows.__getitem__)
    by_spaces = data_rows(" ") if spaces_split else []
    by_spaces = [row for row in by_spaces if not any(cell.endswith(",") for cell in row[:-1])]
    # A heading may have tabs where the figures below have spaces.
    if split_rows[best] > len(by_comma) / 2 and numeric(by_spaces) <= 2 * split_rows[best]:
        return best
    return " " if numeric(by_spaces) > numeric(by_comma) or (by_spaces and not by_comma) else ","
