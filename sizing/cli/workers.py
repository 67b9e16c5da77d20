"""Running a sweep here, on --jobs processes or on a --scheduler's cluster."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from sizing.cli.common import tell
from sizing.errors import InputError

_Chunk = TypeVar("_Chunk")
_MOST_ON_WINDOWS = 61  # it can wait on no more processes
_LOOK_EVERY, _LOOKS = 2.0, 10  # s, and how many may find no worker: a nanny restarts one sooner


def run_on(
    run: Callable[[Executor | None], Iterator[_Chunk]], jobs: int, scheduler: str | None
) -> Generator[_Chunk, None, None]:
    """What `run` yields. The workers' faults are worded here, before a writer can take them for
    its own. Closing the generator ends the workers."""
    if scheduler and jobs > 1:
        raise InputError("--jobs and --scheduler both say where to run; keep one")
    if not scheduler and jobs == 1:
        yield from run(None)
        return
    with _cluster(scheduler) if scheduler else _pool(jobs) as executor:
        yield from run(executor)


@contextmanager
def _pool(jobs: int) -> Iterator[Executor]:
    most = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    try:
        pool = ProcessPoolExecutor(most, multiprocessing.get_context("spawn"), _start_worker)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
    except BrokenExecutor:
        raise InputError("a worker process died, perhaps out of memory; use fewer --jobs") from None
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"--jobs {jobs}: the workers can't run ({reason}); use fewer") from None


def _start_worker() -> None:
    """Ctrl-C is for the parent, which then ends its workers. If it is killed, they follow it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask; in a clone, run pip install ".[dask]"') from None
    for name in ("distributed", "distributed.client", "tornado"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # they log a lost link as a traceback
    place = f"--scheduler {address}"
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except Exception:
        raise InputError(
            f"{place}: no Dask scheduler answers there; give its address, like tcp://127.0.0.1:8786"
        ) from None
    done, deserted = threading.Event(), threading.Event()
    threading.Thread(target=_watch, args=(client, done, deserted), daemon=True).start()
    try:
        yield client.get_executor(pure=False)
    except InputError:
        raise
    except Exception as error:  # Dask has no one class for its faults
        if isinstance(error, KilledWorker) or deserted.is_set():
            fault = "its workers died, perhaps out of memory; see their logs, and run again"
        elif client.status != "running":
            fault = "the scheduler stopped answering; start it, and run again"
        else:
            reason = f"{type(error).__name__}: {error}".splitlines()[0][:120].rstrip(": ")
            fault = f"the cluster failed ({reason}); check that it is up, with this cyclone-sizing"
        raise InputError(f"{place}: {fault}") from None
    finally:
        done.set()
        with suppress(Exception):
            client.close(timeout=2)


def _watch(client: Any, done: threading.Event, deserted: threading.Event) -> None:
    """Dask would wait for ever on workers that are gone. The first may still be in a queue."""
    looks, had_any = 0, False
    with suppress(Exception):  # a lost scheduler fails the sweep itself
        while looks < _LOOKS or not had_any:
            looks = 0 if client.nthreads() else looks + 1
            had_any |= not looks
            if looks == 2 and not had_any:
                tell("The cluster has no workers yet; waiting for one. Ctrl-C stops.")
            if done.wait(_LOOK_EVERY):
                return
        deserted.set()
        for future in list(client.futures.values()):
            client.loop.add_callback(future.cancel)
