"""The command line. It parses arguments and prints; the work is done below it."""

from __future__ import annotations

import signal
import sys
from collections import UserDict
from importlib import import_module
from typing import Any

import click

from sizing.cli import console
from sizing.cli.common import BAD_INPUT, show_message
from sizing.errors import InputError
from sizing.version import __version__

# Each command, in the order of --help, and the module of `sizing.cli` that has it by that name.
_MODULES = {
    "size": "designs",
    "rate": "designs",
    "pareto": "pareto",
    "sweep": "sweep",
    "sensitivity": "sensitivity",
    "enquiry": "enquiry",
    "serve": "serve",
    "dust": "dust",
    "example": "lookups",
    "types": "lookups",
    "typical-dusts": "lookups",
    "schema": "lookups",
}


class _LazyCommands(UserDict[str, Any]):
    """The commands by name, each imported on use, since imports take most of a run's time."""

    def __getitem__(self, name: str) -> Any:
        return getattr(import_module(f"sizing.cli.{self.data[name]}"), name.replace("-", "_"))


class _MainGroup(click.Group):
    """The command group, which turns errors and interrupts into messages and exit statuses."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        console.prepare_streams()
        try:
            return super().main(*args, **kwargs)
        except OSError as error:
            # Errors from files and workers arrive as InputError, so this is likely a stream's.
            console.discard(sys.stdout)
            try:
                show_message(
                    f"Error: {error.filename or 'standard output'}: {error.strerror or error}"
                )
            except OSError:
                console.discard(sys.stderr)
            sys.exit(BAD_INPUT)

    def invoke(self, ctx: click.Context) -> Any:
        with console.signals_as_interrupts() as signals:
            try:
                return super().invoke(ctx)
            except InputError as error:
                for problem in error.problems:
                    show_message(f"Error: {problem}")
                ctx.exit(BAD_INPUT)
            except KeyboardInterrupt as interrupt:
                kept = getattr(interrupt, "path", None)
                show_message(
                    f"Interrupted. The finished rows are in {kept}" if kept else "Interrupted."
                )
                ctx.exit(128 + (signals[0] if signals else signal.SIGINT))


@click.group(
    cls=_MainGroup,
    commands=_LazyCommands(_MODULES),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="cyclone-sizing")
def main() -> None:
    """Size banks of gas cyclones: the type, the diameter and the number in parallel.

    \b
    To start:
      cyclone-sizing example starter > my.toml
      cyclone-sizing size my.toml

    FILE is a TOML, YAML or JSON scenario, or example:NAME for a shipped one.

    Exit status: 0 done, 2 bad input, 3 no design fits or the rated one fails.
    """
