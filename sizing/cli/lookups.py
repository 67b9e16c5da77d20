"""`dust`, `example`, `types` and `schema`."""

from __future__ import annotations

import textwrap

import click

from sizing.cli import common
from sizing.errors import located
from sizing.scenario.reading.files import EXAMPLE_PREFIX, examples, locate
from sizing.scenario.scenario import Scenario
from sizing.scenario.shares import SIZE_IS


@click.command()
@click.argument("file")
@click.option("--sheet", help="A workbook's sheet, by name or by position from 1.")
@click.option("--sample", help="One of several samples, by name or by position from 1.")
@click.option("--unit", help="The unit of the sizes, like um or mm, if the file does not say.")
@click.option(
    "--size-is",
    type=click.Choice(SIZE_IS, case_sensitive=False),
    help="Which end of its class each size is, if the file does not say.",
)
@common.plot_option
@common.json_option
def dust(file: str, plot: str | None, as_json: bool, **options: str | None) -> None:
    """Show how a lab's size file is read.

    FILE is CSV, text, xlsx or xls. To use it in a scenario, put file = "FILE" under [dust.sizes],
    with the same options as keys.
    """
    from sizing.output.listings.dust import dust_blocks, dust_data
    from sizing.scenario.sizefile import read_size_file

    path = common.target(plot, common.PLOT_EXTENSIONS)
    with located(file):
        read = read_size_file(locate(file), **options)
    if path:
        from sizing.output.plots import canvas
        from sizing.output.plots.dust import distribution_figure

        with canvas.styled():
            canvas.save(
                distribution_figure({read.sample: read.distribution}, canvas.FULL, read.stated),
                path,
            )
    if as_json:
        common.show_json(dust_data(read))
    else:
        common.show(dust_blocks(read, file))


@click.command()
@click.argument("name", required=False)
def example(name: str | None) -> None:
    """List the shipped scenarios, or print one to start from."""
    if name:
        with located(name):
            path = locate(EXAMPLE_PREFIX + name.removeprefix(EXAMPLE_PREFIX))
        click.echo(path.read_text(encoding="utf-8"), nl=False)
        return
    shipped = examples()
    for key, path in shipped.items():
        if path.suffix == ".toml":
            about = path.read_text(encoding="utf-8").split("\n")[0].lstrip("# ")
            click.echo(f"{key:<21}{about}")
    tables = ", ".join(key for key, path in shipped.items() if path.suffix != ".toml")
    hint = "Start from one: cyclone-sizing example NAME > my.toml. "
    hint += f"The tables that they use print the same way: {tables}."
    click.echo("\n" + textwrap.fill(hint, 80, break_on_hyphens=False), err=True)


@click.command()
@common.json_option
def types(as_json: bool) -> None:
    """List the built-in cyclone types."""
    from sizing.output.listings.types import types_block, types_data

    if as_json:
        common.show_json(types_data())
    else:
        common.show([types_block(types_data())])


@click.command()
@click.option("--json", is_flag=True, hidden=True, expose_value=False)
def schema() -> None:
    """Print the JSON Schema of a scenario."""
    common.show_json(Scenario.model_json_schema())


COMMANDS = (dust, example, types, schema)
