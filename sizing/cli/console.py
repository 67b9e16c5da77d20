"""Handling for the standard streams and for signals: old code pages, full disks and SIGTERM."""

from __future__ import annotations

import codecs
import io
import os
import signal
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

_ASCII = {"≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "×": "x", "·": ".", "→": "->", "€": "EUR"}
_ASCII |= {"°": "deg", "µ": "u", "μ": "u", "Δ": "d", "σ": "sigma", "ρ": "rho", "η": "eta"}
_ASCII |= dict(zip("−–—‘’“”łŁøØđĐı", "---''\"\"lLoOdDi", strict=True))


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    """The nearest ASCII to a character that the console lacks."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start]
    parts = (c for c in unicodedata.normalize("NFKD", lacking) if not unicodedata.combining(c))
    text = _ASCII.get(lacking) or "".join(_ASCII.get(part, part) for part in parts)
    return text if text.isascii() else "?", error.start + 1


def prepare_streams() -> None:
    """Let any text be printed, whatever the console's code page."""
    codecs.register_error("plainly", _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plainly")


def data_stream() -> TextIO:
    """Standard output as UTF-8, whatever the console's code page, for data that programs read."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    return sys.stdout or io.StringIO()  # there is none if it was closed


def discard(stream: TextIO) -> None:
    """Drop what a stream could not write, or Python would try again on its way out."""
    with suppress(OSError, AttributeError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def signals_as_interrupts() -> Iterator[list[int]]:
    """A context in which SIGTERM and SIGHUP raise KeyboardInterrupt, so that clean-up runs.

    It yields the list of the signals received.
    """
    received: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:  # another must not cut the tidying short
            raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    numbers = [s for s in signal.Signals if is_main and s.name in ("SIGTERM", "SIGHUP")]
    numbers = [s for s in numbers if signal.getsignal(s) == signal.SIG_DFL]  # nohup ignores one
    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield received
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
