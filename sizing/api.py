"""The public functions and their result. `sizing` re-exports them."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sizing.errors import InputError, located
from sizing.output.blocks import Formatter
from sizing.output.files import DXF_EXTENSIONS, REPORT_EXTENSIONS, check_target
from sizing.output.json_fields import FIELDS
from sizing.output.json_fields.record import Record as Record
from sizing.output.json_fields.record import wrapped
from sizing.problem.duties import resolve_cases
from sizing.problem.memo import Memo
from sizing.scenario.scenario import Scenario, origin_of, read_scenario
from sizing.studies import answer as answers
from sizing.studies import front as fronts

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd


class Result:
    """What `size` or `rate` found. Every key of `to_dict()` is also an attribute.

    Explanations, such as which limits govern, are worked out when first read.
    """

    status: str
    design: Record | None

    def __init__(self, answer: answers.Answer) -> None:
        self._answer = answer

    def __getattr__(self, key: str) -> Any:
        if key not in FIELDS:
            raise AttributeError(key)
        value = self.__dict__[key] = wrapped(FIELDS[key](self._answer))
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

    def write_report(self, path: str | PathLike[str], units: str = "si") -> None:
        """Write the HTML datasheet."""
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
        design = self._answer.design_row
        bank = f": {Formatter(self._answer, 'si').bank(design)}" if design else ""
        return f"<Result {self.status}{bank}>"

    def _repr_html_(self) -> str:
        from sizing.output.report import notebook_summary

        return notebook_summary(Formatter(self._answer, "si"))

    def __reduce__(self) -> tuple[Any, ...]:
        # The search holds closures; it is quick to run again.
        return size if self._answer.search else rate, (self._answer.scenario,)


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
    """How the scenario's [design] performs, or else a result's design or a row of a table."""
    scenario = _checked(scenario)
    if design is not None:
        scenario = answers.with_design(scenario, _bank(design, scenario))
    return Result(answers.rate(scenario))


def _bank(design: Any, scenario: Scenario) -> dict[str, Any]:
    """The keys of [design] for a result or a row."""
    answer = design._answer if isinstance(design, Result) else None
    design = design.design if answer else design
    design = design._asdict() if hasattr(design, "_asdict") else design
    row = dict(design) if hasattr(design, "keys") else {}
    if missing := [key for key in ("type", "diameter_m", "count") if key not in row]:
        raise InputError(f"design: has no {' or '.join(missing)}; give a row of a result")
    bank = {"type": row["type"], "diameter": f"{row['diameter_m']} m", "count": row["count"]}
    quote = f"{row['vendor']} {row['model']}" if isinstance(row.get("vendor"), str) else None
    if (
        answer
        and answer.candidate.quote
        and answer.scenario.search.catalogue == scenario.search.catalogue
    ):
        quote = f"#{answer.candidate.quote.position}"  # two quotes may be alike but for their price
    return bank | {"quote": quote}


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
    """Size, or rate, the scenario for each combination in `vary` or each row of `table`."""
    import pandas as pd

    from sizing.output.tables import to_frame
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
    return to_frame(job.columns, job.run(executor))


def sensitivity(scenario: Scenario, by: str | float = "20 %") -> pd.DataFrame:
    """The best design with each main input moved down and up, and what would win instead.

    The inputs that matter most come first. When no design meets the limits the table is empty.
    """
    from sizing.output.listings.sensitivity import table
    from sizing.output.tables import to_frame
    from sizing.studies import sensitivity as studies

    with located("by"):
        step = studies.read_step(by)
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
