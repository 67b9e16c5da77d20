"""The `sensitivity` command."""

from __future__ import annotations

import sys
import textwrap

import click

from sizing.cli import common, console
from sizing.errors import located
from sizing.output import tables
from sizing.output.blocks import Formatter
from sizing.output.display import printable
from sizing.output.json_fields import placeholder_prices
from sizing.output.listings import sensitivity as listing
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.output.terminal import WIDTH, render_answer
from sizing.studies import sensitivity as studies


@click.command()
@click.option(
    "--by",
    default=studies.DEFAULT_STEP,
    show_default=True,
    metavar="PERCENT",
    help="How far to move each input, down and up.",
)
@common.confidence_option
@common.output_option
@common.plot_option
@common.scenario_options
def sensitivity(
    file: str,
    settings: tuple[str, ...],
    units: str,
    by: str,
    confidence: str | None,
    output: str | None,
    plot: str | None,
) -> None:
    """Show which inputs matter most, and whether the choice holds.

    It changes one input at a time: the flow, the dust, the predicted cut size and pressure drop,
    and each main price.
    """
    with located("--by"):
        step = studies.read_step(by)
    path, plot_path = (
        common.table_output_path(output),
        common.output_path(plot, common.PLOT_EXTENSIONS),
    )
    scenario = common.open_scenario(file, settings, {"uncertainty.confidence": confidence})
    study = studies.sensitivity(scenario, step)
    answer, formatter = study.answer, Formatter(study.answer, units)
    for_people = sys.stderr if output == "-" else sys.stdout
    if answer.design_row is None:
        click.echo(render_answer(formatter), for_people)
        raise SystemExit(common.NO_DESIGN)
    for warning in (found for found in answer.warnings if not found.is_minor):
        common.show_message(f"Warning: {formatter.display.warning(warning)}")
    if placeholder_prices(scenario, quoted=answer.problem.has_quotes):
        common.show_message(PLACEHOLDER_NOTE)
    columns, rows = listing.table(study)
    if path and path.suffix.lower() == ".xlsx":
        from sizing.output.excel.sensitivity import write_sensitivity

        write_sensitivity(study, formatter, path)
    elif path and path.suffix.lower() == ".json":
        tables.write_json(path, [rows])
    elif path:
        tables.write_csv(path, columns, [rows])
    if plot_path:
        from sizing.output.plots import canvas
        from sizing.output.plots.tornado import tornado

        with canvas.styled():
            canvas.save(tornado(study, formatter), plot_path)
    for written in filter(None, (path, plot_path)):
        common.show_message(f"Wrote {written}")
    if output == "-":
        tables.stream_csv(console.data_stream(), columns, [rows])
    else:
        common.show(listing.sensitivity_blocks(study, formatter))
    # A NUL stands in for the space before %, so that no line breaks there.
    sentence = printable(listing.conclusion(study, formatter)).replace(" %", "\0%")
    click.echo("\n" + textwrap.fill(sentence, WIDTH).replace("\0", " "), for_people)
