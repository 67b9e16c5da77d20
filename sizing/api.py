"""The public functions and their result. `sizing` re-exports them."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sizing.errors import InputError, located, suggestion
from sizing.output.blocks import Formatter
from sizing.output.files import DXF_EXTENSIONS, REPORT_EXTENSIONS, check_target
from sizing.output.json_fields import FIELDS
from sizing.output.json_fields.record import Record as Record
from sizing.output.json_fields.record import wrapped
from sizing.problem.duties import resolve_cases
from sizing.problem.memo import Memo
from sizing.reading.pint_quantities import pint_as_text
from sizing.results import ResultKeys
from sizing.scenario.scenario import Scenario, origin_of, read_scenario
from sizing.search.evaluation import FIRST_STAGE, first_stage_of
from sizing.studies import answer as answers
from sizing.studies import front as fronts

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd
    from matplotlib.figure import Figure

_BANK = ("type", "count", "diameter_m")


class Result(ResultKeys):
    """What `size` or `rate` found. Every key of `to_dict()` is also an attribute.

    Explanations, such as which limits govern, are worked out when first read.
    """

    def __init__(
        self, answer: answers.Answer, first_stage: Mapping[str, Any] | None = None
    ) -> None:
        self._answer = answer
        self._first_stage = first_stage_of(answer.best_row or {}) if answer.staged else first_stage

    if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

        def __getattr__(self, key: str) -> Any:
            if key not in FIELDS:
                raise AttributeError(f"a result has no {key}; {suggestion(key, FIELDS)}")
            value = self.__dict__[key] = wrapped(FIELDS[key](self._answer), self._first_stage)
            return value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *FIELDS]

    def to_dict(self) -> dict[str, Any]:
        """What --json prints."""
        return copy.deepcopy({key: field(self._answer) for key, field in FIELDS.items()})

    def to_text(self, units: str = "si", *, full: bool = False) -> str:
        """What the command prints, in "si" or "us" units."""
        from sizing.output.terminal import render_answer

        return render_answer(Formatter(self._answer, units), full=full)

    def figure(self, name: str, units: str = "si") -> Figure:
        """One of the report's plots: "grade", "sizes", "region", "counts", "fan" or "front"."""
        from sizing.output.report.pictures import figure

        return figure(Formatter(self._answer, units), name)

    def write_report(self, path: str | PathLike[str], units: str = "si") -> None:
        """Write the HTML report: the full calculation, with your prices and every quote."""
        from sizing.output.report import write_report

        check_target(Path(path), REPORT_EXTENSIONS, self._answer.scenario)
        write_report(Formatter(self._answer, units), Path(path))

    def write_datasheet(self, path: str | PathLike[str], units: str = "si") -> None:
        """Write the two-sheet datasheet to issue, which holds no prices or quotes."""
        from sizing.output.report.datasheet import write_datasheet

        check_target(Path(path), REPORT_EXTENSIONS, self._answer.scenario)
        write_datasheet(Formatter(self._answer, units), Path(path))

    def write_dxf(self, path: str | PathLike[str], units: str = "si") -> None:
        """Write one cyclone's drawing and flat patterns, in mm or in inches."""
        from sizing.output.dxf import write_dxf

        check_target(Path(path), DXF_EXTENSIONS, self._answer.scenario)
        write_dxf(Formatter(self._answer, units), Path(path))

    def write_workbook(self, path: str | PathLike[str], units: str = "si") -> None:
        """Write the answer as an Excel workbook; with bids, their tabulation too."""
        from sizing.output.excel.answer import write_answer

        check_target(Path(path), [".xlsx"], self._answer.scenario)
        write_answer(Formatter(self._answer, units), Path(path))

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        design = self._answer.best_row
        bank = f": {Formatter(self._answer, 'si').bank(design)}" if design else ""
        return f"<Result {self.status}{bank}>"

    def _repr_html_(self) -> str:
        from sizing.output.report import notebook_summary

        return notebook_summary(Formatter(self._answer, "si"))

    def __reduce__(self) -> tuple[Any, ...]:
        # The search holds closures; it is quick to run again.
        run = size if self._answer.search else rate
        return run, (self._answer.asked,), {"_first_stage": self._first_stage}


def load(path: str | PathLike[str]) -> Scenario:
    """The scenario in a TOML, YAML or JSON file, or a shipped one as "example:NAME"."""
    scenario = read_scenario(path if isinstance(path, str) else Path(path))
    with located(origin_of(scenario).name):
        resolve_cases(scenario, Memo())
    return scenario


def size(scenario: Scenario) -> Result:
    """The best design. When none meets the limits, the result says what to relax."""
    return Result(answers.size(_checked(scenario)))


def rate(scenario: Scenario, design: Any = None) -> Result:
    """How the scenario's [design] performs, or else a result, its design or a row of a table."""
    scenario = _checked(scenario)
    if design is None:
        return Result(answers.rate(scenario))
    row = _row_of(design)
    first = first_stage_of(row) if isinstance(row.get(FIRST_STAGE[0]), str) else None
    is_staged = 2 in scenario.search.stages
    if is_staged and FIRST_STAGE[0] not in row:
        raise InputError(
            f"design: has no {FIRST_STAGE[0]}, but this scenario searches two stages; give a row "
            "of its results, or set that key to None for a single bank"
        )
    if first or is_staged:
        scenario = answers.with_first_stage(scenario, row)
    bank = {"type": row["type"], "diameter": f"{row['diameter_m']} m", "count": row["count"]}
    scenario = answers.with_design(scenario, bank | {"quote": _quote(design, row, scenario)})
    return Result(answers.rate(scenario), first)


def _row_of(design: Any) -> dict[str, Any]:
    """A result, a part of one or a table's row as a design row, with any first stage."""
    if isinstance(design, dict) and "first_stage" in design:  # as `to_dict` gives `by_stages`
        design = Record(design)
    if isinstance(design, Result) or (isinstance(design, Record) and "design" in design):
        design = design.design
    design = design._asdict() if hasattr(design, "_asdict") else design
    row = dict(design) if hasattr(design, "keys") else {}
    if missing := [key for key in _BANK if key not in row]:
        raise InputError(f"design: has no {' or '.join(missing)}; give a row of a result")
    if isinstance(design, Record):
        first = design._first_stage or {}
        return dict(zip(FIRST_STAGE, map(first.get, _BANK), strict=True)) | row
    return row


def _quote(design: Any, row: Mapping[str, Any], scenario: Scenario) -> str | None:
    """The name of a design's quote in the scenario's catalogue, if it has one."""
    answer = design._answer if isinstance(design, Result) else None
    quote = answer.candidate.quote if answer else None
    if answer and quote and answer.scenario.search.catalogue == scenario.search.catalogue:
        return f"#{quote.position}"  # two quotes may be alike but for their price
    return f"{row['vendor']} {row['model']}" if isinstance(row.get("vendor"), str) else None


def designs(scenario: Scenario) -> pd.DataFrame:
    """Every design that meets the limits, best first, with every metric. `rate` takes its rows.

    When there is none the table is empty, and `size` says why. Over five million are refused.
    """
    import pandas as pd

    from sizing.studies.designs import designs as all_designs

    return pd.DataFrame(all_designs(_checked(scenario)), copy=False)


def pareto(
    scenario: Scenario,
    objectives: Sequence[str] = fronts.DEFAULT_OBJECTIVES,
    *,
    points: int | None = fronts.DEFAULT_POINTS,
) -> pd.DataFrame:
    """The exact front of two or three metrics, thinned to `points`; None keeps every design.

    When no design meets the limits the table is empty, and `size` says why.
    """
    from sizing.output.tables import to_frame

    front = fronts.pareto(_checked(scenario), objectives, points)
    return to_frame(front.columns, [front.rows])


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any] | str] | None = None,
    *,
    table: pd.DataFrame | str | PathLike[str] | None = None,
    rate: bool = False,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Size, or rate, the scenario for each combination in `vary` or each row of `table`.

    A key may have its unit in brackets, as in {"gas.flow [m3/s]": [30, 40]}. The result then has a
    column of that name, which holds numbers.
    """
    import pandas as pd

    from sizing.output.tables import add_numbers, to_frame
    from sizing.scenario import sweep_rows
    from sizing.studies.sweep import Sweep

    if vary is not None and table is None:
        rows = sweep_rows.rows_from_grid(vary)
    elif isinstance(table, str | PathLike) and vary is None:
        rows = sweep_rows.rows_from_table(str(table))
    elif isinstance(table, pd.DataFrame) and vary is None:
        rows = sweep_rows.rows_from_frame(table)
    else:
        raise InputError(
            "give either vary (a dict of values by key) or table (a file or a DataFrame)"
        )
    job = Sweep(_checked(scenario), rows, rate)
    frame = to_frame(job.columns, job.run(executor))
    add_numbers(frame, rows.headings)
    # A table's keys keep their columns of text too, which scripts for earlier releases read.
    return frame if vary is None else frame.drop(columns=list(rows.headings))


def sensitivity(scenario: Scenario, by: str | float = "20 %") -> pd.DataFrame:
    """The best design with each main input moved down and up, and what would win instead.

    The inputs that matter most come first. When no design meets the limits the table is empty.
    """
    from sizing.output.listings.sensitivity import table
    from sizing.output.tables import to_frame
    from sizing.studies import sensitivity as studies

    with located("by"):
        step = studies.read_step(pint_as_text(by))
    columns, rows = table(studies.sensitivity(_checked(scenario), step))
    return to_frame(columns, [rows])


def enquiry(scenario: Scenario, path: str | PathLike[str], units: str = "si") -> None:
    """Write a workbook for vendors, with a bid form and none of your prices, quotes or designs."""
    from sizing.output.excel.enquiry import write_enquiry
    from sizing.studies import enquiry as enquiries

    check_target(Path(path), [".xlsx"], _checked(scenario))
    write_enquiry(enquiries.enquiry(scenario), Path(path), units)


def _checked(scenario: Scenario) -> Scenario:
    if not isinstance(scenario, Scenario):
        raise InputError(
            "expected a Scenario; make one with sizing.load or Scenario.model_validate"
        )
    return scenario
