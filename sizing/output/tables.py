"""Rows of designs as CSV, JSON or a DataFrame, in SI. Rows come in chunks and are not held."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

from sizing.output.display import printable
from sizing.output.files import replacing
from sizing.output.varied import Varied
from sizing.physics.metrics import METRICS
from sizing.reading.headings import Heading
from sizing.search.evaluation import FIRST_STAGE, Row

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = re.compile(r"\s*[=+@-]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9.]+(e[-+]?[0-9]+)?")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the finished rows kept at `path`."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path


def _cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def stream_csv(file: TextIO, columns: Sequence[str], chunks: Iterable[list[Row]]) -> None:
    """Each chunk is written in one piece, so an interrupt leaves no half row."""

    def write(rows: Iterable[Iterable[Any]]) -> None:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
        file.write(text.getvalue())
        file.flush()

    write([columns])
    for chunk in chunks:
        write([row[column] for column in columns] for row in chunk)


def write_csv(
    path: Path, columns: Sequence[str], chunks: Iterable[list[Row]], *, keep_partial: bool = False
) -> None:
    """With `keep_partial`, Ctrl-C leaves the finished rows in NAME.partial.csv."""
    with replacing(path) as scratch:
        try:
            with scratch.open("w", encoding="utf-8", newline="") as file:
                stream_csv(file, columns, chunks)
        except KeyboardInterrupt:
            if not keep_partial:
                raise
            raise Interrupted(scratch.replace(_unused_partial(scratch, path.stem))) from None


def _unused_partial(beside: Path, stem: str) -> Path:
    """Nobody asked for this file, so it replaces none: an earlier one may be this run's table."""
    names = (f"{stem}.partial{f'-{n}' if n > 1 else ''}.csv" for n in count(1))
    return next(path for path in map(beside.with_name, names) if not os.path.lexists(path))


def write_json(path: Path, chunks: Iterable[list[Row]]) -> None:
    """A list with one object for each row."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as file:
        file.write("[")
        for position, row in enumerate(row for chunk in chunks for row in chunk):
            file.write(("," if position else "") + "\n" + json.dumps(row, allow_nan=False))
        file.write("\n]\n")


def to_frame(columns: Sequence[str], chunks: Iterable[list[Row]]) -> pd.DataFrame:
    """A metric that is null is missing, as pandas marks it."""
    import pandas as pd

    values: dict[str, list[Any]] = {column: [] for column in columns}
    for chunk in chunks:
        for column, own in values.items():
            own += [row[column] for row in chunk]
    numeric = {metric.key for metric in METRICS.values()} | {"marginal_price", *FIRST_STAGE[1:]}

    def typed(column: str, own: list[Any]) -> Any:
        if column in numeric and (not column.endswith("count") or None in own):
            return np.array(own, float)
        return own or np.array([], object)

    return pd.DataFrame({column: typed(column, own) for column, own in values.items()})


def add_numbers(frame: pd.DataFrame, headings: Mapping[str, Heading]) -> None:
    """Put a column of numbers before each of a sweep's keys that came with a unit."""
    for key, heading in headings.items():
        varied = Varied(key, "" if heading.unit == "-" else heading.unit)
        values = frame[key].tolist()
        by_text = {text: varied.number(text) for text in set(map(str, values))}
        # A value that is no number in this unit, such as one on another basis, stays as it is.
        numbers = [by_text[str(value)] for value in values]
        cells = [
            (value or np.nan) if number is None else number
            for value, number in zip(values, numbers, strict=True)
        ]
        frame.insert(list(frame.columns).index(key), heading.name, cells)
