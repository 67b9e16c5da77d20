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

from sizing.cli.common import show_message
from sizing.errors import InputError

_Chunk = TypeVar("_Chunk")
_MOST_ON_WINDOWS = 61  # it can wait on no more processes
_POLL_SECONDS = 2.0
_MOST_EMPTY_POLLS = 10  # Dask restarts a dead worker sooner than this


def run_on(
    run: Callable[[Executor | None], Iterator[_Chunk]], jobs: int, scheduler: str | None
) -> Generator[_Chunk, None, None]:
    """The chunks that `run` yields, computed here, on a process pool or on a Dask cluster.

    The workers' errors become messages here, so that a file writer can't mistake them for its own.
    Closing the generator ends the workers.
    """
    if scheduler and jobs > 1:
        raise InputError("--jobs and --scheduler can't be used together; keep one")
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
    """Make a worker ignore Ctrl-C, which the parent handles, and exit if the parent is killed."""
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
    done, workers_lost = threading.Event(), threading.Event()
    threading.Thread(target=_watch_workers, args=(client, done, workers_lost), daemon=True).start()
    try:
        yield client.get_executor(pure=False)
    except InputError:
        raise
    except Exception as error:  # Dask has no one class for its faults
        if isinstance(error, KilledWorker) or workers_lost.is_set():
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


def _watch_workers(client: Any, done: threading.Event, workers_lost: threading.Event) -> None:
    """Cancel the sweep if the cluster loses all its workers, since Dask would wait for ever.

    The wait for the first worker has no limit, because it may still be in a job queue.
    """
    empty_polls, had_any = 0, False
    with suppress(Exception):  # a lost scheduler fails the sweep itself
        while empty_polls < _MOST_EMPTY_POLLS or not had_any:
            empty_polls = 0 if client.nthreads() else empty_polls + 1
            had_any = had_any or empty_polls == 0
            if empty_polls == 2 and not had_any:
                show_message("The cluster has no workers yet; waiting for one. Ctrl-C stops.")
            if done.wait(_POLL_SECONDS):
                return
        workers_lost.set()
        for future in list(client.futures.values()):
            client.loop.add_callback(future.cancel)
