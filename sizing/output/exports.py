"""A front or a sweep, written to the kind of file that its name asks for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from sizing.errors import InputError
from sizing.output import tables
from sizing.output.assumptions import inputs
from sizing.output.blocks import Formatter
from sizing.output.display import Display
from sizing.output.listings.front import price_unit
from sizing.output.listings.sweep import miss_words
from sizing.output.permits import Permits
from sizing.physics.metrics import Metric
from sizing.search.evaluation import Row
from sizing.studies.front import Front
from sizing.studies.sweep import Sweep, misses_of


def export_front(front: Front, formatter: Formatter, path: Path) -> None:
    """Write a front. CSV and JSON are in SI, and a workbook is in the reader's units."""
    if _wrote_plain(path, front.columns, [front.rows], keep_partial=False):
        return
    from sizing.output.excel.table import Column, column_for, write_workbook

    _check_fits_a_sheet(path, len(front.rows))
    columns = [column_for(key, formatter.display, front.rows) for key in front.columns]
    if front.prices is not None:
        unit, factor = price_unit(front, formatter.display)
        digits = "#,##0" if front.axes[1].kind == "money" else "#,##0.00#"
        columns[-1] = Column("marginal_price", f"Marginal price [{unit}]", factor, digits)
    used = inputs(front.answer.scenario, formatter.display)
    used.insert(0, ["objectives", ", ".join(metric.name for metric in front.objectives), "given"])
    used += [[found.code, formatter.display.message(found), "warning"] for found in front.warnings]
    write_workbook(path, "Pareto front", columns, [front.rows], front.axes, used)


def export_sweep(
    sweep: Sweep,
    chunks: Iterator[list[Row]],
    path: Path,
    permits: Permits,
    charted: Metric,
) -> None:
    """Write a sweep's rows as they come."""
    if _wrote_plain(path, sweep.columns, chunks, keep_partial=True):
        return
    from sizing.output.excel.table import column_for, varied_column, write_workbook

    _check_fits_a_sheet(path, sweep.variations.count)
    display = permits.display
    chunks = ([_explained(row, display) for row in permits.restated(chunk)] for chunk in chunks)
    first = next(chunks)
    varied = sweep.variations.keys
    columns = [varied_column(key, first) for key in varied]
    columns += [column_for(key, display, first) for key in sweep.columns[len(varied) :]]
    used = [[key, "see the table", "varied"] for key in varied]
    used += [row for row in inputs(sweep.scenario, display) if row[0] not in varied]
    write_workbook(path, "Sweep", columns, chain([first], chunks), (None, charted), used)


def _explained(row: Row, display: Display) -> Row:
    """The row, with the figures in its message put into the reader's units."""
    words = "; ".join(miss_words(miss, display) for miss in misses_of(row))
    return row | {"message": words} if words else row


def _wrote_plain(
    path: Path, columns: list[str], chunks: Iterable[list[Row]], *, keep_partial: bool
) -> bool:
    if path.suffix.lower() == ".csv":
        tables.write_csv(path, columns, chunks, keep_partial=keep_partial)
    elif path.suffix.lower() == ".json":
        records = ([{key: row[key] for key in columns} for row in chunk] for chunk in chunks)
        tables.write_json(path, records)
    return path.suffix.lower() != ".xlsx"


def _check_fits_a_sheet(path: Path, rows: int) -> None:
    if rows >= 1 << 20:
        raise InputError(f"{path}: {rows:,} rows are more than a worksheet holds; write a .csv")
