"""What only a real process shows: signals, code pages, full disks and dying workers."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import sizing
from sizing.cli import workers

DRYER = "example:dryer-bank"
LONG_SWEEP = ["sweep", DRYER, "--vary", "gas.flow=20..80:900000 m3/s", "-o", "out.csv"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs its signals and devices")


@pytest.fixture
def start():
    started = []

    def run(*words, env=(), **options):
        env = os.environ | {"PYTHONPATH": str(Path(sizing.__file__).parents[1])} | dict(env)
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        command = [sys.executable, "-m", "sizing", *words]
        started.append(subprocess.Popen(command, env=env, **options))
        return started[-1]

    yield run
    for process in started:
        process.kill()


def wait_until(is_so):
    deadline = time.monotonic() + 90
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def rows_are_coming():
    return any(path.stat().st_size > 10_000 for path in Path().glob(".*.tmp"))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def last_words(process, status):
    said = process.communicate(timeout=90)[1].decode()
    assert process.returncode == status and len(said.splitlines()) == 1, said
    return said


@pytest.mark.slow
def test_a_legacy_console_gets_plain_signs_and_data_stays_utf_8(start):
    Path("rows.csv").write_text("name,gas.flow\nŁódź,50 m3/s\n", encoding="utf-8")
    legacy = {"PYTHONIOENCODING": "cp1252"}
    sweep = ["sweep", DRYER, "--table", "rows.csv"]
    assert "\nŁódź," in start(*sweep, "-o", "-", env=legacy).communicate()[0].decode()
    assert "Lódz" in start(*sweep, env=legacy).communicate()[0].decode("cp1252")
    assert b"32 x 997" in start(*sweep, env={"PYTHONIOENCODING": "ascii"}).communicate()[0]
    text = start("size", DRYER, env=legacy).communicate()[0].decode("cp1252")
    assert "<= 3000 Pa" in text and ">= 75 %" in text and "32 × 997" in text and "?" not in text


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("words", [["size", DRYER], ["pareto", DRYER, "-o", "-"], ["--help"]])
def test_a_full_standard_output(start, words):
    with Path("/dev/full").open("w") as full:
        assert "standard output: No space left" in last_words(start(*words, stdout=full), 2)


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("words", [["--plot", "f.pdf"], ["-o", "f.xlsx"]])
def test_a_file_that_outgrows_the_disk(start, words):
    import resource

    import matplotlib.font_manager  # noqa: F401 (so that its cache is there already)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    env = {"PYTHONDONTWRITEBYTECODE": "1"}  # the limit would leave Python's caches cut short
    process = start("pareto", DRYER, *words, env=env, preexec_fn=limit)
    assert f"{words[1]}: can't be written" in last_words(process, 2)
    assert not list(Path().iterdir())


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("sent", ["SIGTERM", "SIGKILL"])
def test_no_worker_outlives_the_command(start, sent):
    Path("out.partial.csv").write_text("an earlier run")
    process = start(*LONG_SWEEP, "--jobs", "2")
    wait_until(rows_are_coming)
    children = psutil.Process(process.pid).children()
    process.send_signal(getattr(signal, sent))
    wait_until(lambda: all(map(has_ended, children)))
    assert len(children) >= 2
    if sent == "SIGTERM":
        assert "out.partial-2.csv" in last_words(process, 143)
        assert sorted(map(str, Path().iterdir())) == ["out.partial-2.csv", "out.partial.csv"]
        assert Path("out.partial.csv").read_text() == "an earlier run"


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    asked = []

    class Pool(workers.Executor):
        def __init__(self, count, *_):
            asked.append(count)

    monkeypatch.setattr(workers, "ProcessPoolExecutor", Pool)
    monkeypatch.setattr(workers.multiprocessing, "get_context", str)
    for platform in ("win32", "linux"):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            list(workers.run_on(lambda _: iter(()), 100, None))
    assert asked == [61, 100]


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, silence_logs=50, **loopback) as own:
        yield own


@pytest.mark.slow
def test_a_scheduler_that_stops(start, cluster):
    process = start(*LONG_SWEEP, "--scheduler", cluster.scheduler_address)
    wait_until(rows_are_coming)
    cluster.close()
    assert f"--scheduler {cluster.scheduler_address}: " in last_words(process, 2)
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_a_task_that_kills_each_worker(cluster):
    cluster.scheduler.allowed_failures = 0

    def run(executor):
        yield executor.submit(os._exit, 1).result()

    with pytest.raises(sizing.InputError, match="its workers died"):
        list(workers.run_on(run, 1, cluster.scheduler_address))


@pytest.mark.slow
def test_workers_that_never_come_back(cluster, monkeypatch):
    monkeypatch.setattr(workers, "_POLL_SECONDS", 0.05)

    def run(executor):
        yield executor.submit(time.sleep, 0.2).result()
        cluster.scale(0)
        wait_until(lambda: not cluster.scheduler.workers)
        yield executor.submit(abs, 1).result(timeout=60)

    with pytest.raises(sizing.InputError, match="its workers died"):
        list(workers.run_on(run, 1, cluster.scheduler_address))
