"""The options and the output that the commands share."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from sizing.errors import InputError, quoted
from sizing.output.files import TABLE_EXTENSIONS, check_target
from sizing.output.sources import spare, spare_scenario
from sizing.reading.files import locate

if TYPE_CHECKING:
    from sizing.output.blocks import Block
    from sizing.scenario.scenario import Scenario

BAD_INPUT, NO_DESIGN = 2, 3
PLOT_EXTENSIONS = (".png", ".svg", ".pdf")
_Command = TypeVar("_Command", bound=Callable[..., Any])

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI.")
plot_option = click.option("--plot", metavar="OUT", help="Draw it, to a .png, .svg or .pdf file.")
output_option = click.option(
    "-o", "--output", metavar="OUT", help="Write a .csv, .json or .xlsx file; - prints CSV."
)
confidence_option = click.option(
    "--confidence",
    metavar="PERCENT",
    callback=lambda _context, _option, text: f"{text} %" if text and text[-1].isdigit() else text,
    help="Each limit on performance must hold with this chance, like 90.",
)


def scenario_options(command: _Command) -> _Command:
    """Add FILE, --set and --units to a command."""
    from sizing.output.display import SYSTEMS

    units = click.option(
        "--units",
        type=click.Choice(SYSTEMS, case_sensitive=False),
        default="si",
        help="Units for what people read. JSON and CSV stay in SI.",
    )
    settings = click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        help='Change a key, like --set "gas.flow=40 m3/s". 60% scales it; none removes it.',
    )
    return click.argument("file")(settings(units(command)))


def key_value_pairs(texts: Iterable[str], option: str, example: str) -> list[tuple[str, str]]:
    """The key and the value in each KEY=VALUE."""
    split = [text.partition("=") for text in texts]
    for key, equals, value in split:
        if not (key.strip() and equals and value.strip()):
            raise InputError(f'{option} {quoted(key + equals + value)}: write it like "{example}"')
    return [(key.strip(), value) for key, _, value in split]


def open_scenario(
    file: str, settings: Sequence[str], flags: dict[str, Any] | None = None
) -> Scenario:
    """The scenario with each --set applied, and then the flags that were given."""
    from sizing.reading.documents import read_document
    from sizing.scenario.scenario import read_scenario

    overrides = dict(key_value_pairs(settings, "--set", "gas.flow=40 m3/s"))
    given = {key: value for key, value in (flags or {}).items() if value is not None}
    scenario = read_scenario(file, overrides, given)
    may_override_a_file_name = overrides and _output_paths() and locate(file).is_file()
    refuse_to_overwrite_inputs(
        scenario, read_document(locate(file)) if may_override_a_file_name else None
    )
    return scenario


def output_path(name: str | None, extensions: Sequence[str]) -> Path | None:
    """An output file's path, checked before any work is done.

    It may not be the command's FILE or --table, nor, once `open_scenario` follows, any file that
    the scenario names.
    """
    if name is None:
        return None
    path, given = Path(name), click.get_current_context().params
    check_target(path, extensions)
    spare([path], [given.get("file"), given.get("table")])
    _output_paths().append(path)
    return path


def table_output_path(output: str | None) -> Path | None:
    """The path that -o names; None for standard output."""
    return output_path(None if output == "-" else output, TABLE_EXTENSIONS)


def refuse_to_overwrite_inputs(scenario: Scenario, *more: Any) -> None:
    """Raise if an output path is a file that the scenario, or the other data, names as an input."""
    spare_scenario(_output_paths(), scenario, *more)


def _output_paths() -> list[Path]:
    """The paths that the running command will write."""
    context = click.get_current_context(silent=True)
    paths: list[Path] = context.meta.setdefault("sizing.targets", []) if context else []
    return paths


def wants_colour() -> bool:
    """Whether standard output is a terminal that takes colour."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    return is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def show(blocks: Iterable[Block]) -> None:
    """Print blocks."""
    from sizing.output.terminal import render

    show_text(render(blocks, colour=wants_colour()))


def show_text(text: str) -> None:
    """Print text for people. Left to pick the stream, click would send an ASCII one UTF-8."""
    click.echo(text, sys.stdout)


def show_json(data: Any) -> None:
    """Print one JSON object."""
    import json

    click.echo(json.dumps(data, indent=2, allow_nan=False))


def show_message(message: str) -> None:
    """Print a line on standard error."""
    from sizing.output.display import printable

    click.echo(printable(message), sys.stderr, err=True)
