"""What the form shows of the dust's sizes: their curve, and how a lab's file was read."""

from __future__ import annotations

import re
from bisect import bisect_left
from contextlib import suppress
from pathlib import Path
from typing import Any

from sizing.errors import InputError
from sizing.output.listings.dust import dust_blocks
from sizing.physics.size_distribution import Distribution, in_classes
from sizing.problem.dust import given_sizes
from sizing.reading.cells import Range, cell_at, letters, parse_range
from sizing.reading.sheets import Sheet, read_sheets, shown
from sizing.reading.sizefile import ChoiceNeeded, pinned_keys, read_size_file
from sizing.scenario.schema.dust import Dust
from sizing.scenario.schema.sizes import FILE_OPTIONS, Sizes
from sizing.web.charts import size_curve
from sizing.web.edits import without_lab_file
from sizing.web.fields import LAB, SIZES, TYPICAL
from sizing.web.form import Form, find

_MOST_ROWS, _MOST_COLUMNS, _MOST_CELLS = 250, 160, 4000  # of a sheet, to show
_LONGEST_CELL = 40


def curve(form: Form) -> dict[str, Any] | None:
    """The chart of the sizes in whatever form they are given, even if the rest has faults."""
    try:
        if find(form.data, TYPICAL):
            sizes = Dust.model_validate({"typical": find(form.data, TYPICAL)} | _own(form)).sizes
        else:
            sizes = Sizes.model_validate(find(form.data, SIZES))
        given = given_sizes(sizes, form.files)
    except ValueError:
        return None
    law = given.table_or_law
    table = law if isinstance(law, Distribution) else in_classes(law, ())
    return size_curve(table, is_aerodynamic=given.is_aerodynamic)


def _own(form: Form) -> dict[str, Any]:
    sizes = find(form.data, SIZES)
    return {"sizes": sizes} if sizes else {}


def file_card(form: Form) -> dict[str, Any] | None:
    """The size file or pasted table, with the cells that were read. Its faults are shown apart."""
    name = form.size_file
    if not name:
        return None
    card: dict[str, Any] = {"name": name, "is_pasted": not form.state.get(LAB), "read": []}
    card |= {"remove": without_lab_file(form), "sheets": (), "samples": ()}
    typed = {key: form.typed.get(f"{SIZES}.{key}") for key in FILE_OPTIONS}
    card |= {"sheet": typed["sheet"], "sample": typed["sample"], "grid": None, "pin": None}
    read, fault = None, ""
    try:
        read = form.files.read(name, read_size_file, **_options(typed))
    except ValueError as error:
        fault = str(error)
    if read:
        pinned = {f"{SIZES}.{key}": text for key, text in pinned_keys(read, name).items()}
        pinned.pop(LAB)
        if any(form.typed.get(key) != text for key, text in pinned.items()):
            card["pin"] = pinned
        return card | {
            "read": dust_blocks(read, "How it was read"),
            "sheet": read.sheet,
            "sheets": read.sheets,
            "sample": read.sample,
            "samples": read.samples,
            "grid": _grid(read.worksheet, read.size_cells, pinned[f"{SIZES}.amount_cells"]),
        }
    # The choices and the cells stay on show, as they are the way to put the reading right.
    if typed["sample"] or "sample" in fault:  # otherwise a second long read would tell nothing
        with suppress(ValueError):
            card["samples"] = form.files.read(name, _samples, **_options(typed | {"sample": None}))
    with suppress(InputError):
        sheets = form.files.read(name, _sheets)
        card["sheets"] = [sheet.name for sheet in shown(sheets, None)]
        if len(chosen := shown(sheets, typed["sheet"])) == 1:
            card["grid"] = _grid(chosen[0], typed["size_cells"], typed["amount_cells"])
    return card


def _options(typed: dict[str, str | None]) -> dict[str, Any]:
    sizes = Sizes.model_validate({"file": "any"} | typed)
    return {key: getattr(sizes, key) for key in FILE_OPTIONS}


def _samples(path: Path, **options: Any) -> tuple[str, ...]:
    try:
        return read_size_file(path, **options).samples
    except ChoiceNeeded as error:
        return error.choices if error.key == "sample" else ()


def _sheets(path: Path) -> list[Sheet]:
    return read_sheets(path, numbers_only=True)


def _ranges(cells: str | None) -> list[Range]:
    with suppress(InputError):
        parts = re.split("[,;-]", cells or "")  # a minus comes before the cells of the tares
        return [parse_range(part) for part in parts[:500]]
    return []


def _grid(sheet: Sheet, size_cells: str | None, amount_cells: str | None) -> dict[str, Any]:
    """The part of a sheet round the cells that are read, each cell with its address and role."""
    roles = {"size": _ranges(size_cells), "amount": _ranges(amount_cells)}
    marked = [each for ranges in roles.values() for each in ranges]
    top, left = min((r.top for r in marked), default=1), min((r.left for r in marked), default=0)
    first_row = bisect_left(sheet.lines, top)
    first_row = first_row - 10 if first_row > _MOST_ROWS / 2 else 0
    rows = range(first_row, min(len(sheet.rows), first_row + _MOST_ROWS))
    width = max((len(sheet.rows[row]) for row in rows), default=0)
    first = left - 3 if left > _MOST_COLUMNS / 2 else 0
    columns = range(first, min(width, first + _MOST_COLUMNS))
    if len(rows) * len(columns) > _MOST_CELLS:  # keep the side along which the sizes run
        is_wide = any(r.right - r.left > r.bottom - r.top for r in marked)
        if is_wide:
            start = max(0, bisect_left(sheet.lines, top) - 5)
            rows = range(start, min(len(sheet.rows), start + _MOST_CELLS // len(columns)))
        else:
            start = max(0, left - 3)
            columns = range(start, min(width, start + _MOST_CELLS // len(rows)))

    def cell(row: int, column: int) -> tuple[str, str]:
        line = sheet.lines[row]
        own = (
            role
            for role, ranges in roles.items()
            if any(r.top <= line <= r.bottom and r.left <= column <= r.right for r in ranges)
        )
        value = cell_at(sheet.rows[row], column)
        text = value[:_LONGEST_CELL] if isinstance(value, str) else f"{value:.6g}"
        return text, next(own, "")

    return {
        "columns": [letters(column) for column in columns],
        "rows": [(sheet.lines[row], [cell(row, column) for column in columns]) for row in rows],
        "is_cut": len(rows) < len(sheet.rows) or len(columns) < width,
    }
