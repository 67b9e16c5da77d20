"""`size` and `rate`."""

from __future__ import annotations

from pathlib import Path

import click

from sizing.api import Result
from sizing.cli import common
from sizing.output.blocks import Words
from sizing.output.files import REPORT_EXTENSIONS
from sizing.output.terminal import render_answer
from sizing.physics.metrics import METRICS
from sizing.studies import answer as answers

_report_option = click.option("--report", metavar="OUT.html", help="Also write a datasheet.")


@click.command(epilog=f"Metrics: {', '.join(METRICS)}.")
@click.option("--objective", metavar="METRIC", help="What to optimise. The default is annual_cost.")
@_report_option
@common.json_option
@common.scenario_options
def size(
    file: str,
    settings: tuple[str, ...],
    units: str,
    objective: str | None,
    report: str | None,
    as_json: bool,
) -> None:
    """Find the best bank within the limits."""
    path = common.target(report, REPORT_EXTENSIONS)
    scenario = common.open_scenario(file, settings, {"search.objective": objective})
    _finish(answers.size(scenario), units, path, as_json)


@click.command()
@click.option("--type", metavar="TYPE", help="A name from `types`, or your own type.")
@click.option("--diameter", metavar="LENGTH", help='With its unit, like "1550 mm".')
@click.option("--count", metavar="N", help="The number in parallel.")
@click.option("--quote", metavar="MODEL", help="A model in the catalogue, for type and diameter.")
@_report_option
@common.json_option
@common.scenario_options
def rate(
    file: str,
    settings: tuple[str, ...],
    units: str,
    report: str | None,
    as_json: bool,
    **design: str | None,
) -> None:
    """Show how a given bank performs.

    The bank is the scenario's [design], with whatever the options change.
    """
    path = common.target(report, REPORT_EXTENSIONS)
    flags = {f"design.{key}": value for key, value in design.items()}
    if not design["quote"] and (design["type"] or design["diameter"]):
        flags["design.quote"] = "none"
    _finish(answers.rate(common.open_scenario(file, settings, flags)), units, path, as_json)


def _finish(answer: answers.Answer, units: str, report: Path | None, as_json: bool) -> None:
    if report:
        Result(answer).write_report(report, units)
    if as_json:
        common.show_json(Result(answer).to_dict())
    else:
        click.echo(render_answer(Words(answer, units), colour=common.wants_colour()))
    if report:
        common.tell(f"Wrote {report}")
    if answer.status in ("infeasible", "fail"):
        raise SystemExit(common.NO_DESIGN)
