"""A reader of CSV and other delimited text, which detects the delimiter."""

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
_SAMPLE_LENGTH = 100_000  # characters that decide the delimiter
# Up to this many characters or cells, plain lists are quicker than `PackedRows` and small enough.
_MAX_UNPACKED = 2_000_000


class PackedRows(Sequence[list[Cell]]):
    """The rows of a large file, stored as one string of bytes and unpacked on use.

    Lists of cells would take up to sixty times the file's size.
    """

    def __init__(self, rows: Iterable[list[str]]) -> None:
        text, self._starts = io.BytesIO(), array("I", [0])
        for row in rows:
            text.write("\0".join(row).encode())  # `decode` has removed any NUL from the cells
            self._starts.append(text.tell())
        self._text = text.getvalue()
        self._cache: dict[int, list[Cell]] = {}
        self._cached_cells = 0

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __iter__(self) -> Iterator[list[Cell]]:
        return map(self._unpack, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> list[Cell]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[Cell]]: ...
    def __getitem__(self, index: int | slice) -> list[Cell] | list[list[Cell]]:
        if isinstance(index, slice):
            return [self._unpack(i) for i in range(len(self))[index]]
        # Readers go cell by cell, so each row is wanted many times over.
        if (row := self._cache.get(index)) is None:
            if self._cached_cells > _MAX_UNPACKED:
                self._cache, self._cached_cells = {}, 0
            row = self._cache[index] = self._unpack(range(len(self))[index])
            self._cached_cells += len(row) + 10
        return row

    def _unpack(self, index: int) -> list[Cell]:
        return [*self._text[self._starts[index] : self._starts[index + 1]].decode().split("\0")]


def read_delimited(
    text: str, *, spaces_split: bool
) -> tuple[Sequence[list[Cell]], Sequence[int], str]:
    """The rows that are not blank, their numbers as Excel shows them, and the delimiter.

    With `spaces_split`, spaces may be the delimiter too.
    """
    lines = array("I")
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _detect_delimiter(text[:_SAMPLE_LENGTH], spaces_split=spaces_split)

    def nonblank_rows() -> Iterator[list[str]]:
        for line, raw in enumerate(_split_rows(text, delimiter), 1):
            row = [cell.strip() for cell in raw]
            while row and not row[-1]:
                row.pop()
            if row:
                lines.append(line)
                yield row

    try:
        if len(text) > _MAX_UNPACKED:
            return PackedRows(nonblank_rows()), lines, delimiter
        return [[*row] for row in nonblank_rows()], list(lines), delimiter
    except (csv.Error, ValueError) as error:
        raise InputError(f"is not a table ({error}); save it again as CSV or xlsx") from None


def _lines(text: str) -> Iterator[str]:
    """Each line in turn, without making a copy of the whole text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > MAX_LINE:
            raise csv.Error(f"a line has over {MAX_LINE:,} characters")
        yield text[start:end]
        start = end


def _split_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        return _split_at_spaces(text)
    return csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)


_COMMENT_MARK_OR_RULE = re.compile(r"^[#%]+ |^[-=_ ]{6,}$")
_DASH_IN_A_RANGE = re.compile(r"(?<=\d) ?([-–]) (?=\d)")
_SPACE_WITHIN_A_CELL = re.compile(r"(?<=[<>]) |(?<! ) (?=[(\[]|%(?:\s|$))|(?<=%) (?=[^\W\d])")
_WORD = re.compile(r"[^ \t\n]+")
_PHRASE = re.compile(r"[^ \t\n]+(?: [^ \t\n]+)*")


def _split_at_spaces(text: str) -> Iterator[list[str]]:
    """The rows of a table whose columns are separated by spaces."""

    def lines() -> Iterator[str]:
        # Keep a range, a bound or a unit with its number, and a unit with its heading.
        for line in _lines(text):
            cleaned = _DASH_IN_A_RANGE.sub(r"\1", _COMMENT_MARK_OR_RULE.sub("", line))
            yield _SPACE_WITHIN_A_CELL.sub("\u00a0", cleaned)

    widths = (len(_WORD.findall(line)) for line in islice(lines(), 20_000))
    width = mode([width for width in widths if width] or [0])
    for line in lines():
        row = _WORD.findall(line)
        # Headings of several words are told apart by the wider gaps between them.
        phrases = _PHRASE.findall(line) if len(row) > width else row
        yield phrases if len(phrases) == width else row


def _detect_delimiter(sample: str, *, spaces_split: bool) -> str:
    """The delimiter that best splits the sample into rows of data.

    Commas and spaces also occur inside cells, so tabs, semicolons and bars are tried first.
    """

    def data_rows(delimiter: str) -> list[list[str]]:
        """The rows that this delimiter splits; only those with digits, if any have them."""
        try:
            rows = [row for row in _split_rows(sample, delimiter) if len(row) > 1]
        except csv.Error:
            return []
        return [row for row in rows if any(map(str.isdigit, "".join(row)))] or rows

    def numeric_score(rows: list[list[str]]) -> float:
        """The fraction of each row's cells that are numbers, summed over the rows."""
        counts = (sum(bool(readings(cell.removesuffix("%"))) for cell in row) for row in rows)
        return sum(count / len(row) for count, row in zip(counts, rows, strict=True))

    by_comma = data_rows(",")
    row_counts = {delimiter: len(data_rows(delimiter)) for delimiter in "\t;|"}
    best = max(row_counts, key=row_counts.__getitem__)
    by_spaces = data_rows(" ") if spaces_split else []
    by_spaces = [row for row in by_spaces if not any(cell.endswith(",") for cell in row[:-1])]
    # A heading may have tabs where the figures below have spaces.
    if row_counts[best] > len(by_comma) / 2 and numeric_score(by_spaces) <= 2 * row_counts[best]:
        return best
    if numeric_score(by_spaces) > numeric_score(by_comma) or (by_spaces and not by_comma):
        return " "
    return ","
