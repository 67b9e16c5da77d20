"""The executors behind --jobs and --scheduler."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager

from sizing.errors import InputError


@contextmanager
def executor_for(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    """A Dask cluster, a pool of processes, or None to work in this one."""
    if scheduler and jobs > 1:
        raise InputError("--jobs and --scheduler both say where to run; keep one")
    if scheduler:
        with _cluster(scheduler) as executor:
            yield executor
    elif jobs > 1:
        with _pool(jobs) as executor:
            yield executor
    else:
        yield None


@contextmanager
def _pool(jobs: int) -> Iterator[Executor]:
    # Ctrl-C is for this process, which then ends the workers.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield pool
    except BrokenExecutor:
        raise InputError("a worker process died, perhaps out of memory; use fewer --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; in a clone, run pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there; give its address, "
            "like tcp://127.0.0.1:8786"
        ) from None
    with client:
        yield client.get_executor(pure=False)
