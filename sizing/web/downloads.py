"""The files that the page offers, each made by the command line's own writer."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from sizing.api import Result, enquiry
from sizing.output.blocks import Formatter
from sizing.output.report import scenario_text
from sizing.output.report.datasheet import write_datasheet
from sizing.studies.answer import Answer


class Download(NamedTuple):
    """A link, and what writes its file in the reader's units."""

    label: str
    write: Callable[[Answer, Path, str], None]
    needs_design: bool = False


def _scenario(answer: Answer, path: Path, _units: str) -> None:
    command = f"cyclone-sizing {'size' if answer.search else 'rate'} {path.name}"
    text = f"# For the same answer as on the page: {command}\n{scenario_text(answer.asked)}"
    path.write_text(text, encoding="utf-8")


def _datasheet(answer: Answer, path: Path, units: str) -> None:
    write_datasheet(Formatter(answer, units), path)


def _result_writer(
    method: Callable[[Result, Path, str], None],
) -> Callable[[Answer, Path, str], None]:
    return lambda answer, path, units: method(Result(answer), path, units)


DOWNLOADS = {
    "datasheet.html": Download("Datasheet", _datasheet, needs_design=True),
    "report.html": Download("Report", _result_writer(Result.write_report)),
    "workbook.xlsx": Download("Workbook", _result_writer(Result.write_workbook)),
    "enquiry.xlsx": Download("Enquiry", lambda answer, *to: enquiry(answer.asked, *to)),
    "cyclone.dxf": Download("DXF", _result_writer(Result.write_dxf), needs_design=True),
    "scenario.toml": Download("Scenario", _scenario),
}
