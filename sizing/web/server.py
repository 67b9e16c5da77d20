"""Listening on loopback, and refusing whatever does not come from the page itself."""

from __future__ import annotations

import logging
import secrets
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Flask, Response, abort, request
from waitress.server import create_server

from sizing.errors import InputError
from sizing.reading.files import MEGABYTE
from sizing.web.project import open_path
from sizing.web.routes import make_app
from sizing.web.uploads import Uploads

LOOPBACK = "127.0.0.1"
_MOST_BYTES = 64 * MEGABYTE  # in one request; each file in it has its reader's own limit too
_THREADS = 16  # more than a browser has connections, so that no request waits for another
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@contextmanager
def listening(file: str | None, port: int) -> Iterator[tuple[str, Callable[[], None]]]:
    """The page's address, and a function that serves it until Ctrl-C."""
    with TemporaryDirectory(prefix="cyclone-sizing-", ignore_cleanup_errors=True) as folder:
        uploads, token = Uploads(Path(folder)), secrets.token_urlsafe(24)
        app = make_app(open_path(file, uploads) if file else {}, uploads, f"/{token}")
        with _bound(port) as listener:
            port = listener.getsockname()[1]
            _guard(app, token, port)
            logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # fast typing is no fault
            server = create_server(
                app,
                sockets=[listener],
                threads=_THREADS,
                max_request_body_size=_MOST_BYTES,
                channel_request_lookahead=1,  # without which it can't see that a client has left
            )
            yield f"http://{LOOPBACK}:{port}/{token}/", server.run


def _bound(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError:
        raise InputError(
            f"--port: {port} is in use or not allowed; choose another, or 0 for a free one"
        ) from None


def _guard(app: Flask, token: str, port: int) -> None:
    """Refuse requests from other sites, which the same browser can send to this port."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}

    @app.before_request
    def refuse_strangers() -> None:
        host, given_token = request.headers.get("Host", ""), request.path.split("/")[1]
        is_ours = request.headers.get("Origin") in (None, f"http://{host}")
        has_token = secrets.compare_digest(given_token.encode(), token.encode())
        if not (host in hosts and is_ours and has_token):
            abort(403, "Open the whole address that `cyclone-sizing serve` printed.")

    @app.after_request
    def confine(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
