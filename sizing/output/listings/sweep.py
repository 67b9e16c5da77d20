"""A sweep on the terminal."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from sizing.output.blocks import Bad, Block, Notable
from sizing.output.display import Display, origin_words
from sizing.output.terminal import WIDTH
from sizing.output.varied import Varied
from sizing.physics.metrics import METRICS, Metric
from sizing.search.evaluation import Row, first_stage_of
from sizing.studies.sweep import Miss, misses_of

_GAP, _WIDEST = 2, 35  # characters; two of the widest columns fit beside the row's number


class _Column(NamedTuple):
    heading: str
    cells: list[str]
    align: str


def sweep_blocks(
    rows: Sequence[Row],
    keys: Sequence[str],
    metrics: Sequence[Metric],
    display: Display,
    *,
    asked: bool,
) -> list[Block]:
    """The tables of a sweep, with a line for each row, and their notes.

    Columns that don't fit go on in a further table. Unless the user `asked` for the metrics, those
    after the first are left out instead.
    """
    numbers = _Column("", [str(number) for number in range(1, len(rows) + 1)], "r")
    varied = [_varied(key, rows) for key in (["name"] if "name" in keys else keys)]
    banks = _Column("Bank", [_bank(row, display) for row in rows], "l")
    # A further table repeats the rows' labels: all of them, or else the first.
    repeated = [numbers, *(varied if _width(varied) <= WIDTH / 2 else varied[:1])]
    tables = [[numbers]]
    figures = [_figures(metric, rows, display) for metric in metrics]
    required = [*varied, banks, *figures[:1]]
    misses = (miss for row in rows for miss in misses_of(row))
    if any(miss.place or miss.limit.metric not in metrics[:1] for miss in misses):
        failing = [_failing(row, display) for row in rows]
        required.append(_Column("Figure\nthat fails", failing, "r"))
    for position, column in enumerate((*required, *figures[1:])):
        if _width([*tables[-1], column]) > WIDTH:
            if not asked and position >= len(required):
                break
            tables.append([*repeated])
        tables[-1].append(column)
    blocks = [
        Block(
            header=[column.heading for column in table],
            rows=list(zip(*(column.cells for column in table), strict=True)),
            align="".join(column.align for column in table),
        )
        for table in tables
    ]
    return [*blocks, Block(notes=notes)] if (notes := _notes(rows, display)) else blocks


def miss_words(miss: Miss, display: Display, *, with_figure: bool = True) -> str:
    """Such as "efficiency is 71.2 % in Turndown, below the minimum of 75 %"."""
    limit = miss.limit
    side = "above the maximum" if limit.side == "max" else "below the minimum"
    bound = display.bound(limit, miss.value if with_figure else None)
    missed = f"{side} of {bound}{origin_words(limit)}"
    if with_figure:
        figure = display.against(limit, miss.value)
        return f"{limit.metric.phrase} is {figure}{miss.place}, {missed}"
    return f"{limit.metric.phrase} is {missed}{miss.place}"


def short_figure(miss: Miss, display: Display) -> str:
    """The figure that fails, with its unit but without the rest of a permit's basis."""
    figure = display.against(miss.limit, miss.value)
    return figure.with_unit(figure.unit.partition(" ")[0])


def reasons(row: Row, display: Display) -> list[str]:
    """Why a row fails or has no design. The figures are left out, so that rows can share a note."""
    misses = [miss_words(miss, display, with_figure=False) for miss in misses_of(row)]
    has_own_message = row["message"] and row["status"] != "fail"
    return [row["message"], *misses] if has_own_message else misses


def stacked(unit: str) -> str:
    """A unit for a narrow column, with a permit's reference oxygen on a line of its own."""
    return re.sub(r" ?(@|\bat\b)", r"\n\1", unit)


def warning_codes(row: Row) -> list[str]:
    """The codes of a row's warnings, without the minor ones, which only a table lists."""
    codes = re.findall(r"\w+", row.get("warnings") or "")
    return [code for code in codes if code not in row.get("minor_warnings", ())]


def _width(columns: Iterable[_Column]) -> int:
    return sum(_GAP + max(map(cell_len, (*c.heading.split("\n"), *c.cells))) for c in columns)


def _short(text: str) -> str:
    """The text, shortened in the middle: long names often differ only at the end."""
    if cell_len(text) <= _WIDEST:
        return text
    end = text[-8:]
    return f"{set_cell_size(text, _WIDEST - 1 - cell_len(end))}…{end}"


def _varied(key: str, rows: Sequence[Row]) -> _Column:
    """A long key is broken after a dot, to leave room for the results."""
    cells = [_short(str(row[key])) or "base" for row in rows]
    varied = Varied.of(key, cells)
    is_numbers = any(varied.number(cell) is not None for cell in cells)
    is_long = len(key) > max(24, *map(len, cells))
    parts = key.replace(".", ".\n").split("\n") if is_long else [key]
    return _Column("\n".join(map(_short, parts)), cells, "r" if is_numbers else "l")


def _figures(metric: Metric, rows: Sequence[Row], display: Display) -> _Column:
    scale = display.column_scale(metric, max(row[metric.key] or 0 for row in rows))
    cells = [display.metric(metric, row[metric.key], scale) for row in rows]
    label = metric.label if len(metric.label) < 11 else "\n".join(metric.label.rsplit(" ", 1))
    return _Column(f"{label}\n{stacked(scale.symbol)}".strip(), cells, "r")


def _failing(row: Row, display: Display) -> str:
    return Bad(", ".join(short_figure(miss, display) for miss in misses_of(row)))


def _bank(row: Row, display: Display) -> str:
    if row["type"] is None:
        return Bad("no design" if row["status"] == "infeasible" else row["status"])
    size = display.metric(METRICS["diameter"], round(row["diameter_m"], 6))
    text = _short(f"{row['count']} × {size} {row.get('model') or row['type']}")
    if first := first_stage_of(row):
        text = f"{_bank(first | {'message': ''}, display)}, then {text}"
    return Bad(text) if row["message"] else text


def _notes(rows: Sequence[Row], display: Display) -> list[str]:
    """Each message and each warning once, with the rows that have it."""
    said: dict[str, list[int]] = {}
    warned: dict[str, list[int]] = {}
    for number, row in enumerate(rows, 1):
        for reason in reasons(row, display):
            said.setdefault(reason, []).append(number)
        for code in warning_codes(row):
            warned.setdefault(code, []).append(number)
    codes_of: dict[str, list[str]] = {}
    for code, numbers in warned.items():
        codes_of.setdefault(_rows(numbers), []).append(code)
    notes = [f"- {_rows(numbers)}: {message}" for message, numbers in said.items()]
    notes += [Notable(f"- {where}: warned of {', '.join(own)}") for where, own in codes_of.items()]
    return [*notes, "Run a row alone, with --set, to read its warnings."] if warned else notes


def _rows(numbers: list[int]) -> str:
    """Such as "Rows 1-4, 7"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    spans = (f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"Row{'s' if len(numbers) > 1 else ''} {', '.join(spans)}"
