"""Each duty's gas and dust, as tables for a page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sizing.output.blocks import Block
from sizing.output.display import Display
from sizing.output.excel.duties import Line, dust_lines, gas_lines
from sizing.output.excel.sheet import Cell, Number
from sizing.studies.enquiry import Condition

MOST_ABREAST = 8  # duties in one table
_MOST_IN_HALF_A_PAGE = 2


def duty_name(condition: Condition) -> str:
    """The heading of a duty's column."""
    return condition.setting.duty.name or "Base duty"


def duty_tables(conditions: Sequence[Condition], display: Display) -> list[list[Block]]:
    """Rows of tables that stand side by side. With many duties, what they share is given once."""
    names = list(map(duty_name, conditions))
    gas, dust = gas_lines(conditions, display), dust_lines(conditions, display)
    kinds = {"aerodynamic" if each.is_aerodynamic else "Stokes" for each in conditions}
    if len(kinds) > 1:
        cells: list[Cell] = ["aerodynamic" if c.is_aerodynamic else "Stokes" for c in conditions]
        dust.append(Line("Kind of diameter", "", cells))
    else:
        (kind,) = kinds
        dust = [
            line._replace(unit=f"µm, {kind}") if line.label.startswith("Dust size") else line
            for line in dust
        ]
    typical = [each.setting.duty.typical_dust for each in conditions]
    if any(typical):
        sources: list[Cell] = ["typical, not measured" if own else "as given" for own in typical]
        dust.insert(0, Line("Dust sizes", "", sources))
    if len(names) <= _MOST_IN_HALF_A_PAGE:
        return [[_table("Gas at the inlet", names, gas), _table("Dust at the inlet", names, dust)]]
    varying = [line for line in (*gas, *dust) if len(set(line.cells)) > 1]
    shared = [
        [line.label, f"{_text(line.cells[0])} {line.unit}".strip()]
        for line in (*gas, *dust)
        if line not in varying
    ]
    blocks = (
        Block.of_pairs("Gas and dust at the inlet, in every duty", shared),
        *_by_duty(names, varying),
    )
    return [[block] for block in blocks if block]


def _by_duty(names: Sequence[str], lines: Sequence[Line]) -> Iterator[Block]:
    for start in range(0, len(names) if lines else 0, MOST_ABREAST):
        some = slice(start, start + MOST_ABREAST)
        own = [line._replace(cells=line.cells[some]) for line in lines]
        yield _table("Gas and dust that differ by duty", names[some], own)


def _table(title: str, names: Sequence[str], lines: Sequence[Line]) -> Block:
    rows = [[label, unit, *map(_text, cells[: len(names)])] for label, unit, cells in lines]
    return Block(title, ["", "Unit", *names], rows, align="ll" + "r" * len(names))


def _text(cell: Cell) -> str:
    if not isinstance(cell, Number):
        return cell or "-"
    return f"{cell.value:z{',' if abs(cell.value) >= 10_000 else ''}.{cell.decimals}f}"
