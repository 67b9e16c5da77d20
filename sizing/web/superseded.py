"""Stopping work whose reply nobody is waiting for any more.

The page drops its request as soon as a value changes. Left to run, the work would hold a server
thread and compete for Python's interpreter lock with the answer that replaces it. The engine and
the file readers have no points at which they ask whether to go on, so the work is stopped the way
Ctrl-C would stop it: by an exception raised in its thread.
"""

from __future__ import annotations

import ctypes
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

_T = TypeVar("_T")
_POLL_SECONDS = 0.005


class Superseded(BaseException):
    """The work was stopped. Like `KeyboardInterrupt`, it passes through `except Exception`."""


def run_while_wanted(work: Callable[[], _T], is_abandoned: Callable[[], bool]) -> _T:
    """The result of the work. Raises `Superseded`, once it has stopped, if it is abandoned."""
    outcome: Future[_T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        if is_abandoned() and thread.ident and _can_be_stopped(thread.ident):
            target = ctypes.c_ulong(thread.ident)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(target, ctypes.py_object(Superseded))
        thread.join(_POLL_SECONDS)
    return outcome.result()


def _can_be_stopped(thread: int) -> bool:
    """Whether the thread is in the engine or a reader, and not importing a module."""
    frame = sys._current_frames().get(thread)
    stack = traceback.walk_stack(frame) if frame else ()
    modules = [str(each.f_globals.get("__name__")) for each, _ in stack]
    is_importing = any("importlib" in module for module in modules)
    is_in_engine = any(
        module.startswith(("sizing.", "constraints.")) and not module.startswith("sizing.web")
        for module in modules
    )
    return is_in_engine and not is_importing
