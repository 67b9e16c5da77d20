"""The `sweep` command."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any

import click

from sizing.cli import common, console
from sizing.errors import InputError, located
from sizing.output import tables
from sizing.output.display import Display
from sizing.output.json_fields import placeholder_prices
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.physics.metrics import METRICS, Metric
from sizing.problem.input_files import may_name_a_file
from sizing.problem.problem import Problem, problem_to_rate, problem_to_search
from sizing.problem.warnings import sweep_warnings
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import METRIC

if TYPE_CHECKING:
    from sizing.studies.sweep import Sweep

_MOST_SHOWN, _MOST_PLOTTED = 100, 250_000


@click.command()
@click.option(
    "--vary",
    multiple=True,
    metavar="KEY=VALUES",
    help='A key and its values: "gas.flow=30..60:7 m3/s" gives 7 evenly spaced flows, and '
    '"model.efficiency=lapple;barth" gives a list. Repeat it to try every combination.',
)
@click.option(
    "--table", metavar="ROWS", help='A CSV or Excel table with headings like "gas.flow [m3/h]".'
)
@click.option(
    "--rate", is_flag=True, help="Rate the scenario's [design] instead of sizing a new one."
)
@click.option(
    "--show",
    metavar="A,B",
    help="The metrics to print and plot. A table written with -o has them all.",
)
@click.option(
    "--jobs", type=click.IntRange(1, 256), default=1, metavar="N", help="Use N processes."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@common.confidence_option
@common.output_option
@common.plot_option
@common.scenario_options
def sweep(
    file: str,
    settings: tuple[str, ...],
    units: str,
    vary: tuple[str, ...],
    table: str | None,
    rate: bool,
    show: str | None,
    jobs: int,
    scheduler: str | None,
    confidence: str | None,
    output: str | None,
    plot: str | None,
) -> None:
    """Size or rate a design for many values of the inputs."""
    from sizing.cli.progress import SweepProgress
    from sizing.cli.workers import run_on
    from sizing.output.exports import export_sweep
    from sizing.output.listings.sweep import sweep_blocks
    from sizing.output.permits import Permits

    path, plot_path = (
        common.table_output_path(output),
        common.output_path(plot, common.PLOT_EXTENSIONS),
    )
    scenario = common.open_scenario(file, settings, {"uncertainty.confidence": confidence})
    job = _build_sweep(scenario, vary, table, rate)
    common.refuse_to_overwrite_inputs(scenario, _file_names(job))
    total, keys, base = job.variations.count, job.variations.keys, _base_problem(job)
    if plot_path and total > _MOST_PLOTTED:
        raise InputError(f"--plot takes at most {_MOST_PLOTTED:,} rows; use fewer, or leave it out")
    listed, drawn = _metrics(job, show)
    permits = Permits(job, Display(units, job.scenario.cost.currency, base.limits if base else ()))
    display = permits.display
    if job.variations.source:
        common.show_message(job.variations.source)
    warnings = [*(base.warnings if base else ()), *sweep_warnings(scenario, job.variations)]
    for warning in dict.fromkeys(map(display.warning, warnings)):
        common.show_message(f"Warning: {warning}")

    progress = SweepProgress(total, keep=total if plot_path else _MOST_SHOWN)
    with closing(run_on(job.run, jobs, scheduler)) as results:
        chunks = progress.watch(results)
        with closing(chunks):
            if output == "-":
                tables.stream_csv(console.data_stream(), job.columns, chunks)
            elif path:
                export_sweep(job, chunks, path, permits, drawn[0])
            else:
                for _ in chunks:
                    pass
                rows = permits.restated(progress.kept[:_MOST_SHOWN])
                common.show(sweep_blocks(rows, keys, listed, display, asked=bool(show)))
    counts = ", ".join(f"{number:,} {status}" for status, number in progress.statuses.items())
    more = (
        f"; the first {_MOST_SHOWN} are shown, and -o FILE writes all"
        if total > _MOST_SHOWN and not output
        else ""
    )
    noun = "rows" if total > 1 else "row"
    written = f" written to {path}" if path else ""
    common.show_message(f"{total:,} {noun}{written}: {counts}{more}.")
    if progress.warnings and (output or total > _MOST_SHOWN):
        warned = ", ".join(f"{number:,} {code}" for code, number in progress.warnings.most_common())
        common.show_message(f"Rows with warnings: {warned}.")
    is_priced = output or any(metric.kind == "money" for metric in listed)
    if is_priced and placeholder_prices(job.scenario, quoted="vendor" in job.columns):
        common.show_message(PLACEHOLDER_NOTE)
    if plot_path:
        from sizing.output.plots import canvas
        from sizing.output.plots.sweep import sweep_figure

        with canvas.styled():
            canvas.save(
                sweep_figure(permits.restated(progress.kept), keys, drawn, display), plot_path
            )
        common.show_message(f"Wrote {plot_path}")


def _build_sweep(scenario: Scenario, vary: tuple[str, ...], table: str | None, rate: bool) -> Sweep:
    from sizing.scenario import sweep_rows
    from sizing.studies.sweep import Sweep

    if bool(vary) == bool(table):
        raise InputError('give either --vary, like --vary "gas.flow=30..60:7 m3/s", or --table')
    if table:
        return Sweep(scenario, sweep_rows.rows_from_table(table), rate)
    varied = common.key_value_pairs(vary, "--vary", "gas.flow=30..60:7 m3/s")
    with located("--vary"):
        sweep_rows.proper_keys([key for key, _ in varied])  # a dict would hide a repeated one
        rows = sweep_rows.rows_from_grid(dict(varied))
    return Sweep(scenario, rows, rate)


def _file_names(job: Sweep) -> Iterator[list[Any]]:
    """Each row's values that could name a file. The rows are made only if this is read."""
    columns = [column for column, key in enumerate(job.variations.keys) if may_name_a_file(key)]
    for row in job.variations.rows() if columns else ():
        yield [row.values[column] for column in columns]


def _metrics(job: Sweep, show: str | None) -> tuple[list[Metric], list[Metric]]:
    """The metrics to print, and those to plot. Of the dust metrics, the limited ones are shown."""
    dust_metrics = ("efficiency", "outlet_loading", "emission_rate")
    dust = [name for name in dust_metrics if getattr(job.scenario.limits, name)] or ["efficiency"]
    if show:
        with located("--show"):
            listed = drawn = [METRIC.read(name) for name in show.split(",")]
    elif job.rate:
        listed = drawn = [*dust, "pressure_drop", "power"]
    else:
        # The printed bank has its count and diameter. A sized efficiency sits on its limit, so
        # a plot of it would show only the grid's noise.
        drawn = [job.scenario.search.objective, "count", "diameter"]
        listed = [n for n in (drawn[0], *dust, "pressure_drop") if n not in drawn[1:]]
    return [METRICS[n] for n in dict.fromkeys(listed)], [METRICS[n] for n in dict.fromkeys(drawn)]


def _base_problem(job: Sweep) -> Problem | None:
    """The problem before any row is applied, for its warnings and default limits.

    It is None if the scenario is incomplete without the rows.
    """
    with suppress(InputError):
        return (problem_to_rate if job.rate else problem_to_search)(job.scenario)
    return None
