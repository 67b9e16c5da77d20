"""The `enquiry` command, which writes a workbook for vendors."""

from __future__ import annotations

import click

from sizing.cli import common
from sizing.output.display import Display


@click.command()
@click.option("-o", "--output", metavar="OUT.xlsx", required=True, help="The workbook to write.")
@common.scenario_options
def enquiry(file: str, settings: tuple[str, ...], units: str, output: str) -> None:
    """Write an enquiry for vendors, with a bid form.

    It holds none of your prices, quotes or designs. List the forms that come back in
    search.catalogue, and `size` compares them.
    """
    from sizing.output.excel.enquiry import write_enquiry
    from sizing.studies import enquiry as enquiries

    path = common.output_path(output, [".xlsx"])
    assert path
    asked = enquiries.enquiry(common.open_scenario(file, settings))
    write_enquiry(asked, path, units)
    for warning in asked.warnings:
        common.show_message(f"Warning: {Display(units).warning(warning)}")
    common.show_message(f"Wrote {path}")
