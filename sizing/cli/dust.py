"""The `dust` command, which shows how a size file is read."""

from __future__ import annotations

import sys

import click

from sizing.cli import common
from sizing.errors import InputError, located
from sizing.reading.files import locate
from sizing.reading.shares import AMOUNTS_ARE, MESH, SIZE_IS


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
@click.option(
    "--mesh",
    type=click.Choice(MESH, case_sensitive=False),
    help="The series of the sieve numbers, if the file does not say.",
)
@click.option("--size-cells", metavar="RANGE", help="Where the sizes are, like A2:A20.")
@click.option("--amount-cells", metavar="RANGE", help="Where the amounts are, like C2:C20.")
@click.option(
    "--amounts-are",
    type=click.Choice(AMOUNTS_ARE, case_sensitive=False),
    help="Shares or weighed masses in each class, or else cumulative passing or retained.",
)
@click.option(
    "--expect-d50", metavar="SIZE", help='Fail if D50 is over 1 % from this, like "20 um".'
)
@click.option(
    "--toml", "as_toml", is_flag=True, help="Print the [dust.sizes] table that keeps this reading."
)
@common.plot_option
@common.json_option
def dust(file: str, plot: str | None, as_json: bool, as_toml: bool, **options: str | None) -> None:
    """Show how a lab's size file is read.

    FILE is CSV, text, xlsx, xls or ods. When the reading is right, add --toml and paste what it
    prints into your scenario.
    """
    from sizing.output.blocks import Block, warnings_block
    from sizing.output.display import Display
    from sizing.output.listings.dust import dust_blocks, dust_data, dust_toml
    from sizing.reading.sizefile import read_size_file

    if as_json and as_toml:
        raise InputError("--json and --toml can't go together; give one of them")
    path = common.output_path(plot, common.PLOT_EXTENSIONS)
    with located(file):
        read = read_size_file(locate(file), **options)
    if path:
        from sizing.output.plots import canvas
        from sizing.output.plots.dust import distribution_figure

        with canvas.styled():
            figure = distribution_figure({read.sample: read.distribution}, canvas.FULL, read.stated)
            canvas.set_title(
                figure, f"Particle size distribution by mass, from {locate(file).name}"
            )
            canvas.save(figure, path)
    if as_json:
        common.show_json(dust_data(read))
    elif as_toml:
        is_utf8 = (sys.stdout.encoding or "").lower().replace("-", "") == "utf8"
        common.show_text(dust_toml(read, file, ascii_only=not is_utf8))
        if not sys.stdout.isatty():  # else they are already in view, as comments
            for note in warnings_block(read.warnings, Display()).notes:
                common.show_message(f"Warning: {note.removeprefix('- ')}")
    else:
        advice = "To keep this reading in a scenario, add --toml and paste what it prints."
        common.show([*dust_blocks(read, file), Block(notes=[advice])])
