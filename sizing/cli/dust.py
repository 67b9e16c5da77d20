"""The `dust` command, which shows how a size file is read."""

from __future__ import annotations

import click

from sizing.cli import common
from sizing.errors import located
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
@common.plot_option
@common.json_option
def dust(file: str, plot: str | None, as_json: bool, **options: str | None) -> None:
    """Show how a lab's size file is read.

    FILE is CSV, text, xlsx or xls. To use it in a scenario, put file = "FILE" under [dust.sizes],
    with the same options as keys.
    """
    from sizing.output.listings.dust import dust_blocks, dust_data
    from sizing.reading.sizefile import read_size_file

    path = common.output_path(plot, common.PLOT_EXTENSIONS)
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
