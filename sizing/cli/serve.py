"""The `serve` command, which starts the web page."""

from __future__ import annotations

import click


@click.command()
@click.argument("file", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port to listen on. The default, 0, picks a free one.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(file: str | None, port: int, no_browser: bool) -> None:
    """Size in a browser, on a page that updates as you type.

    It opens FILE, or else asks which job you want to do. Only this computer can reach the page,
    and no file of yours is changed. Ctrl-C stops it.
    """
    import threading
    import webbrowser

    from sizing.cli.common import show_message
    from sizing.web.server import listening

    with listening(file, port) as (address, run):
        click.echo(address)
        show_message("The page is at the address above. Press Ctrl-C to stop.")
        if not no_browser:  # some browsers don't return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        run()
