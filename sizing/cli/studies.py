"""`pareto` and `sweep`."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sizing.cli import common
from sizing.errors import InputError, located
from sizing.output import tables
from sizing.output.blocks import Words
from sizing.output.data import placeholder_prices
from sizing.output.display import Display
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.output.terminal import render_answer
from sizing.physics.metrics import METRICS
from sizing.scenario.resolve.problem import Problem, problem_to_rate, problem_to_search
from sizing.scenario.schema.fields import METRIC
from sizing.search import pareto as fronts
from sizing.search.cautions import about_search
from sizing.search.evaluation import Row

if TYPE_CHECKING:
    from sizing.search.sweep import Sweep

_MOST_SHOWN, _MOST_PLOTTED = 100, 250_000


def _table_target(output: str | None) -> Path | None:
    return common.target(None if output == "-" else output, tables.EXTENSIONS)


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
    help=f"Thin the front to this many. The default is {fronts.DEFAULT_POINTS}.",
)
@click.option("--all", "keep_all", is_flag=True, help="Keep every design on the front.")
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
    output: str | None,
    plot: str | None,
) -> None:
    """Trade metrics off: the exact Pareto front."""
    from sizing.output.exports import export_front
    from sizing.output.listings import front_block

    if keep_all and points is not None:
        raise InputError("--points and --all contradict each other; keep one")
    path, picture = _table_target(output), common.target(plot, common.PLOT_EXTENSIONS)
    scenario = common.open_scenario(file, settings)
    common.spare_inputs(path, file, scenario)
    most = fronts.DEFAULT_POINTS if points is None else points
    front = fronts.pareto(scenario, objectives, None if keep_all else most)
    answer, words = front.answer, Words(front.answer, units)
    if answer.design is None:
        click.echo(render_answer(words), err=output == "-")
        raise SystemExit(common.NO_DESIGN)
    for found in (*answer.problem.notices, *about_search(answer.problem)):
        common.tell(f"Warning: {words.display.message(found)} [{found.code}]")
    placeholders = bool(placeholder_prices(scenario, quoted=answer.problem.is_catalogue))
    if output == "-":
        tables.stream_csv(sys.stdout, front.columns, [front.rows])
    elif path:
        export_front(front, words, path)
        common.tell(f"Wrote {len(front.rows)} of the front's {front.total} designs to {path}")
    else:
        whole = keep_all or points is not None
        common.show([front_block(front, words, whole=whole, placeholders=placeholders)])
    if output and placeholders:
        common.tell(PLACEHOLDER_NOTE)
    if picture:
        from sizing.output.plots import canvas
        from sizing.output.plots.front import front_figure

        name = f"Optimum for {METRICS[answer.problem.objective].phrase}"
        with canvas.styled():
            canvas.save(front_figure(front, words, answer.design, name, canvas.FULL), picture)
        common.tell(f"Wrote {picture}")


@click.command()
@click.option(
    "--vary",
    multiple=True,
    metavar="KEY=VALUES",
    help='"gas.flow=30..60:7 m3/s" is 7 points; "model.efficiency=lapple;barth" is a list. '
    "Several form a grid.",
)
@click.option(
    "--table", metavar="ROWS", help='A CSV or Excel table with headings like "gas.flow [m3/h]".'
)
@click.option("--rate", is_flag=True, help="Rate the scenario's [design] instead of sizing afresh.")
@click.option("--show", metavar="A,B", help="The metrics to print and plot. Files hold them all.")
@click.option(
    "--jobs", type=click.IntRange(1, 256), default=1, metavar="N", help="Use N processes."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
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
    output: str | None,
    plot: str | None,
) -> None:
    """Ask what-ifs: size or rate for many inputs."""
    from sizing.cli.workers import executor_for
    from sizing.output.exports import export_sweep
    from sizing.output.listings import sweep_block

    path, picture = _table_target(output), common.target(plot, common.PLOT_EXTENSIONS)
    job = _plan(file, settings, vary, table, rate)
    common.spare_inputs(path, file, job.scenario, table)
    total, keys, base = job.variations.count, job.variations.keys, _base_problem(job)
    if picture and total > _MOST_PLOTTED:
        raise InputError(f"--plot takes at most {_MOST_PLOTTED:,} rows; use fewer, or leave it out")
    usual = (
        ["efficiency", "pressure_drop", "power"]
        if rate
        else [job.scenario.search.objective, "efficiency", "count"]
    )
    with located("--show"):
        names = list(dict.fromkeys(map(METRIC.read, show.split(",")) if show else usual))
    limits = base.limits if base else ()
    display = Display(units, job.scenario.cost.currency, limits)
    for found in base.notices if base else ():
        common.tell(f"Warning: {display.message(found)} [{found.code}]")

    kept: list[Row] = []
    tally: Counter[str] = Counter()
    with executor_for(jobs, scheduler) as executor, closing(job.run(executor)) as results:
        chunks = _watched(results, total, tally, kept, total if picture else _MOST_SHOWN)
        with closing(chunks):
            if output == "-":
                tables.stream_csv(sys.stdout, job.columns, chunks)
            elif path:
                export_sweep(job, chunks, path, display, limits, METRICS[names[0]])
            else:
                for _ in chunks:
                    pass
                common.show(
                    [
                        sweep_block(
                            kept[:_MOST_SHOWN],
                            keys,
                            [n for n in names if n != "count"] or names,
                            display,
                        )
                    ]
                )
    counts = ", ".join(f"{number:,} {status}" for status, number in tally.items())
    more = (
        f"; the first {_MOST_SHOWN} are shown, and -o FILE writes all"
        if total > _MOST_SHOWN and not output
        else ""
    )
    common.tell(f"{total:,} rows{f' written to {path}' if path else ''}: {counts}{more}.")
    is_priced = output or any(METRICS[name].kind == "money" for name in names)
    if is_priced and placeholder_prices(job.scenario, quoted="vendor" in job.columns):
        common.tell(PLACEHOLDER_NOTE)
    if picture:
        from sizing.output.plots import canvas
        from sizing.output.plots.sweep import sweep_figure

        with canvas.styled():
            canvas.save(
                sweep_figure(kept, keys, [METRICS[name] for name in names], display), picture
            )
        common.tell(f"Wrote {picture}")


def _plan(
    file: str, settings: tuple[str, ...], vary: tuple[str, ...], table: str | None, rate: bool
) -> Sweep:
    from sizing.scenario import variations
    from sizing.search.sweep import Sweep

    if bool(vary) == bool(table):
        raise InputError('give either --vary, like --vary "gas.flow=30..60:7 m3/s", or --table')
    scenario = common.open_scenario(file, settings)
    if table:
        return Sweep(scenario, variations.table(table), rate)
    varied = common.pairs(vary, "--vary", "gas.flow=30..60:7 m3/s")
    with located("--vary"):
        variations.proper_keys([key for key, _ in varied])  # a dict would hide a repeated one
        rows = variations.grid(dict(varied))
    return Sweep(scenario, rows, rate)


def _base_problem(job: Sweep) -> Problem | None:
    """For its warnings and default limits. It may be incomplete, if the rows complete it."""
    with suppress(InputError):
        return (problem_to_rate if job.rate else problem_to_search)(job.scenario)
    return None


def _watched(
    chunks: Iterator[list[Row]], total: int, tally: Counter[str], kept: list[Row], keep: int
) -> Generator[list[Row], None, None]:
    """Pass the chunks on under a progress bar, counting their rows and keeping the first."""
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )
    with bar:
        task = bar.add_task(f"{total:,} rows", total=total)
        for chunk in chunks:
            tally.update(row["status"] for row in chunk)
            kept += chunk[: keep - len(kept)]
            yield chunk
            bar.advance(task, len(chunk))
