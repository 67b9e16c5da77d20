"""The `pareto` command."""

from __future__ import annotations

import sys

import click

from sizing.cli import common, console
from sizing.errors import InputError
from sizing.output import tables
from sizing.output.blocks import Formatter
from sizing.output.json_fields import placeholder_prices
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.output.terminal import render_answer
from sizing.physics.metrics import METRICS
from sizing.studies import front as fronts


@click.command(epilog=f"Metrics: {', '.join(METRICS)}.")
@click.option(
    "--objectives",
    default=",".join(fronts.DEFAULT_OBJECTIVES),
    show_default=True,
    metavar="A,B[,C]",
    help="Two or three metrics to trade off.",
)
@click.option(
    "--points",
    type=int,
    help=f"Keep this many designs from the front. The default is {fronts.DEFAULT_POINTS}.",
)
@click.option("--all", "keep_all", is_flag=True, help="Keep every design on the front.")
@common.confidence_option
@common.output_option
@common.plot_option
@common.scenario_options
def pareto(
    file: str,
    settings: tuple[str, ...],
    units: str,
    objectives: str,
    points: int | None,
    keep_all: bool,
    confidence: str | None,
    output: str | None,
    plot: str | None,
) -> None:
    """List the best trade-offs between metrics: the Pareto front."""
    from sizing.output.exports import export_front
    from sizing.output.listings.front import front_block, front_title
    from sizing.studies.sweep import confidence_words

    if keep_all and points is not None:
        raise InputError("--points and --all contradict each other; keep one")
    path, plot_path = (
        common.table_output_path(output),
        common.output_path(plot, common.PLOT_EXTENSIONS),
    )
    scenario = common.open_scenario(file, settings, {"uncertainty.confidence": confidence})
    most = fronts.DEFAULT_POINTS if points is None else points
    front = fronts.pareto(scenario, objectives, None if keep_all else most)
    answer, formatter = front.answer, Formatter(front.answer, units)
    if answer.design_row is None:
        click.echo(render_answer(formatter), sys.stderr if output == "-" else sys.stdout)
        raise SystemExit(common.NO_DESIGN)
    for warning in (found for found in front.warnings if not found.is_minor):
        common.show_message(f"Warning: {formatter.display.warning(warning)}")
    placeholders = bool(placeholder_prices(scenario, quoted=answer.problem.has_quotes))
    if output == "-":
        tables.stream_csv(console.data_stream(), front.columns, [front.rows])
    elif path:
        export_front(front, formatter, path)
        common.show_message(
            f"Wrote {len(front.rows)} of the front's {front.total} designs to {path}"
        )
    else:
        whole = keep_all or points is not None
        common.show([front_block(front, formatter, whole=whole, placeholders=placeholders)])
    if output and placeholders:
        common.show_message(PLACEHOLDER_NOTE)
    if plot_path:
        from sizing.output.plots import canvas
        from sizing.output.plots.front import front_figure

        name = f"Optimum for {METRICS[answer.problem.objective].phrase}"
        with canvas.styled():
            figure = front_figure(front, formatter, answer.design_row, name, canvas.FULL)
            title = front_title(front)
            if answer.problem.worst_case_duties:
                title += f", within the limits {confidence_words(answer.problem)}"
            canvas.set_title(figure, title)
            canvas.save(figure, plot_path)
        common.show_message(f"Wrote {plot_path}")
