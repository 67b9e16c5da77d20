"""The `example`, `types`, `typical-dusts` and `schema` commands."""

from __future__ import annotations

import textwrap

import click

from sizing.cli import common, console
from sizing.errors import located
from sizing.reading.files import EXAMPLE_PREFIX, examples, locate


@click.command()
@click.argument("name", required=False)
def example(name: str | None) -> None:
    """List the shipped scenarios, or print one to start from."""
    if name:
        with located(name):
            path = locate(EXAMPLE_PREFIX + name.removeprefix(EXAMPLE_PREFIX))
        click.echo(path.read_text(encoding="utf-8"), console.data_stream(), nl=False)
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


@click.command("typical-dusts")
@common.json_option
def typical_dusts(as_json: bool) -> None:
    """List the typical dusts, with their sources."""
    from sizing.output.listings.typical_dusts import typical_dusts_block, typical_dusts_data

    if as_json:
        common.show_json(typical_dusts_data())
    else:
        common.show([typical_dusts_block()])


@click.command()
@click.option("--json", is_flag=True, hidden=True, expose_value=False)
def schema() -> None:
    """Print the JSON Schema of a scenario."""
    from sizing.scenario.scenario import Scenario

    common.show_json(Scenario.model_json_schema())
