"""The `size` and `rate` commands."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import click

from sizing.api import Result
from sizing.cli import common
from sizing.errors import InputError
from sizing.output.blocks import UNKNOWN_SHAPE, Formatter
from sizing.output.files import DXF_EXTENSIONS, REPORT_EXTENSIONS
from sizing.output.terminal import render_answer
from sizing.physics.metrics import METRICS
from sizing.studies import answer as answers

_Command = TypeVar("_Command", bound=Callable[..., Any])


class _FileOption(NamedTuple):
    """An option that writes a file."""

    extensions: Sequence[str]
    write: Callable[[Result, Path, str], None]
    needs_design: bool = False


_FILES = {
    "report": _FileOption(REPORT_EXTENSIONS, Result.write_report),
    "datasheet": _FileOption(REPORT_EXTENSIONS, Result.write_datasheet, needs_design=True),
    "dxf": _FileOption(DXF_EXTENSIONS, Result.write_dxf, needs_design=True),
    "output": _FileOption((".xlsx",), Result.write_workbook),
}


def _shared_options(command: _Command) -> _Command:
    options: tuple[Callable[[_Command], _Command], ...] = (
        common.scenario_options,
        common.json_option,
        click.option("--dxf", metavar="OUT.dxf", help="Also write a drawing and flat patterns."),
        click.option("--report", metavar="OUT.html", help="Also write the full calculation."),
        click.option(
            "--datasheet",
            metavar="OUT.html",
            help="Also write two sheets to issue, with no prices.",
        ),
        click.option("-o", "--output", metavar="OUT.xlsx", help="Also write a workbook."),
        click.option("--full", is_flag=True, help="Print every table, not only the summary."),
        common.confidence_option,
    )
    for option in options:
        command = option(command)
    return command


@click.command(epilog=f"Metrics: {', '.join(METRICS)}.")
@click.option("--objective", metavar="METRIC", help="What to optimise. The default is annual_cost.")
@_shared_options
def size(file: str, settings: tuple[str, ...], objective: str | None, **options: Any) -> None:
    """Find the best bank within the limits."""
    paths = _paths(options)
    flags = {"search.objective": objective, "uncertainty.confidence": options["confidence"]}
    _write_and_show(answers.size(common.open_scenario(file, settings, flags)), paths, options)


@click.command()
@click.option("--type", metavar="TYPE", help="A name from `types`, or your own type.")
@click.option("--diameter", metavar="LENGTH", help='With its unit, like "1550 mm".')
@click.option("--count", metavar="N", help="The number in parallel.")
@click.option("--quote", metavar="MODEL", help="A model in the catalogue, for type and diameter.")
@_shared_options
def rate(file: str, settings: tuple[str, ...], **options: Any) -> None:
    """Show how a given bank performs.

    The bank is the scenario's [design], with whatever the options change.
    """
    paths = _paths(options)
    bank = {k: options[k] for k in ("type", "diameter", "count", "quote") if options[k] is not None}
    if "quote" not in bank and {"type", "diameter"} & set(bank):
        bank["quote"] = "none"
    confidence = {"uncertainty.confidence": options["confidence"]}
    flags = confidence | {f"design.{key}": value for key, value in bank.items()}
    scenario = common.open_scenario(file, settings, flags)
    if bank and scenario.design and scenario.design.existing:
        scenario = answers.with_design(common.open_scenario(file, settings, confidence), bank)
    _write_and_show(answers.rate(scenario), paths, options)


def _paths(options: dict[str, Any]) -> dict[str, Path]:
    paths = {
        name: common.output_path(options.get(name), kind.extensions)
        for name, kind in _FILES.items()
    }
    report, datasheet = paths["report"], paths["datasheet"]
    if report and datasheet and os.path.realpath(report) == os.path.realpath(datasheet):
        raise InputError(f"{datasheet}: is both the report and the datasheet; give each a name")
    return {name: path for name, path in paths.items() if path}


def _write_and_show(
    answer: answers.Answer, paths: dict[str, Path], options: dict[str, Any]
) -> None:
    result, units = Result(answer), options["units"]
    if not answer.design:
        for name in [name for name in paths if _FILES[name].needs_design]:
            common.show_message(f"{paths.pop(name)} was not written: no design meets the limits")
    elif not answer.candidate.has_known_shape and (path := paths.pop("dxf", None)):
        common.show_message(f"{path} was not written: {UNKNOWN_SHAPE}")
    for name, path in paths.items():
        _FILES[name].write(result, path, units)
    if options["as_json"]:
        common.show_json(result.to_dict())
    else:
        formatter = Formatter(answer, units)
        common.show_text(
            render_answer(formatter, colour=common.wants_colour(), full=options["full"])
        )
    for path in paths.values():
        common.show_message(f"Wrote {path}")
    if answer.status in ("infeasible", "fail"):
        raise SystemExit(common.NO_DESIGN)
