"""The sections of a result, which the terminal, HTML and Excel all render."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from sizing.errors import WarningMessage
from sizing.output.display import Display
from sizing.physics.geometry import TYPES
from sizing.physics.metrics import METRICS
from sizing.search.evaluation import Row, first_stage_of
from sizing.studies.answer import Answer

UNKNOWN_SHAPE = "the maker's own type has unknown dimensions; ask the vendor for its drawing"


class Toned(str):
    """Text to stress. The words carry the meaning too, so that none rests on colour."""

    tone = ""


class Good(Toned):
    """Met, or chosen."""

    tone = "good"


class Bad(Toned):
    """Missed."""

    tone = "bad"


class Notable(Toned):
    """A limit that governs or is marginal, or a warning."""

    tone = "notable"


class Aside(str):
    """A note that a short summary leaves out if it has no room."""


class Total(Toned):
    """The sum of what stands above it."""

    tone = "total"


class Columns(NamedTuple):
    """Some columns of a table: their headings, and their cells row by row."""

    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Block:
    """A section of a result: a title, a table and some sentences, any of which may be left out.

    A cell that `Display` or `Scale` formatted is a `NumberText`, so a workbook gets its number.
    """

    title: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()
    align: str = ""  # "l" or "r" for each column; by default the first is left and the rest right
    extra_columns: Columns | None = None  # for a workbook, which has room for more than 80 columns

    @staticmethod
    def of_pairs(title: str, items: Sequence[Sequence[str]]) -> Block:
        """Labelled figures, in two halves."""
        half = (len(items) + 1) // 2
        rows = [[*a, *b] for a, b in zip_longest(items[:half], items[half:], fillvalue=["", ""])]
        return Block(title, (), rows, align="lrlr")

    def __bool__(self) -> bool:
        return bool(self.rows or self.notes)

    @property
    def in_halves(self) -> bool:
        """Whether the table is two lists of labelled figures, which a page may stack."""
        return self.align == "lrlr" and not self.header

    def is_left(self, column: int) -> bool:
        """Whether a column is text rather than figures."""
        return self.align[column] == "l" if self.align else column == 0


def warnings_block(warnings: Iterable[WarningMessage], display: Display) -> Block:
    """Each warning, with its code."""
    return Block("Warnings", notes=[Notable(f"- {display.warning(found)}") for found in warnings])


class Formatter:
    """The phrases that many blocks share."""

    def __init__(self, answer: Answer, units: str) -> None:
        self.answer = answer
        self.display = Display(units, answer.scenario.cost.currency, answer.problem.limits)

    @property
    def confidence(self) -> str:
        """Such as "at 90 % confidence"."""
        return f"at {(self.answer.problem.confidence or 0) * 100:g} % confidence"

    @property
    def range_source(self) -> str:
        """What the answer's ranges, chances and confidence rest on, in a few words."""
        if self.answer.overloaded:
            return "assumed, beyond test-rig data"
        problem = self.answer.problem
        if problem.duties[0].typical_dust and self.answer.range.basis != "tests":
            return "from test-rig data and a typical dust"
        return {
            "measured": "from test-rig data",
            "tests": "from your plant tests",
            "assumed": "assumed from test-rig data",
        }[self.answer.range.basis]

    def kind(self, row: Row) -> str:
        """The design's type, or its vendor and model."""
        if row.get("vendor") is None:
            return TYPES[row["type"]].label if row["type"] in TYPES else str(row["type"])
        return f"{row['vendor']} {row['model']}".strip()

    def size(self, row: Row) -> str:
        """Such as "32 × 997 mm"."""
        diameter = row["diameter_m"]
        shown = diameter if self.answer.problem.step else round(diameter, 6)
        return f"{row['count']} × {self.display.metric(METRICS['diameter'], shown)}"

    def bank(self, row: Row) -> str:
        """Such as "32 × 997 mm Stairmand HE", after any first stage."""
        first = self.first_stage(row)
        return f"{first}{', then ' if first else ''}{self.size(row)} {self.kind(row)}"

    def first_stage(self, row: Row) -> str:
        """The first of two stages that were searched together, or "" if there is none."""
        first = first_stage_of(row)
        return self.bank(first) if first else ""

    def figure(self, row: Row, name: str) -> str:
        """One of the design's metrics, with its unit: a permit's own, if it has one."""
        metric, value = METRICS[name], row[METRICS[name].key]
        if value is None:
            return "-"
        scale = self.display.column_scale(metric, value)
        return self.display.number(metric, value, scale).with_unit(scale.symbol)

    def columns(self, rows: Sequence[Row], names: Sequence[str]) -> Columns:
        """Headings with units, and each row's digits, for the metrics that the rows have."""
        header: list[str] = []
        cells: list[list[str]] = [[] for _ in rows]
        for metric in (METRICS[name] for name in dict.fromkeys(names)):
            values = [row[metric.key] if row else None for row in rows]
            if known := [value for value in values if value is not None]:
                scale = self.display.column_scale(metric, max(known))
                header.append(f"{metric.label}\n{scale.symbol}".strip())
                for own, value in zip(cells, values, strict=True):
                    own.append(self.display.metric(metric, value, scale))
        return Columns(header, cells)
