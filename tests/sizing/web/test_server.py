"""`serve` as a process: where it listens, whom it answers, and how it ends."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import zipfile
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode, urlsplit
from urllib.request import urlopen

import psutil
import pytest

from tests.browser import served

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="module")
def server():
    with served("--port", 0, "--no-browser") as process:
        yield process


def status(server, method, path, **headers):
    address = urlsplit(server.address)
    connection = HTTPConnection("127.0.0.1", address.port)
    connection.request(method, path.replace("/TOKEN/", address.path), headers=headers)
    with connection.getresponse() as reply:
        connection.close()
        return reply.status


@pytest.mark.slow
def test_it_listens_on_loopback_alone(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", server.address)
    listening = [c.laddr for c in psutil.Process(server.pid).net_connections() if not c.raddr]
    assert listening == [("127.0.0.1", urlsplit(server.address).port)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "path"), [("GET", ""), ("GET", "static/page.js"), ("POST", "answer")]
)
def test_it_answers_only_its_own_page(server, method, path):
    own, port = f"/TOKEN/{path}", urlsplit(server.address).port
    assert status(server, method, own) == 200
    assert status(server, method, own, Origin=f"http://127.0.0.1:{port}") == 200
    assert status(server, method, own, Host=f"localhost:{port}") == 200
    for wrong in (f"/{path}", f"/{'a' * 32}/{path}", f"/%C3%A9/{path}"):
        assert status(server, method, wrong) == 403
    for host in (f"other.example:{port}", f"127.0.0.1.other.example:{port}", "127.0.0.1", ""):
        assert status(server, method, own, Host=host) == 403
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{port + 1}"):
        assert status(server, method, own, Origin=origin) == 403


@pytest.mark.slow
def test_abandoned_work_is_stopped(server):
    address, process = urlsplit(server.address), psutil.Process(server.pid)
    idle = process.num_threads()
    # Each row of this study tries 10,000 counts, so that all of them would take many minutes.
    values = {
        "gas.flow": "500 m3/s",
        "gas.temperature": "300 K",
        "dust.typical": "lime-kiln-rotary",
    }
    values |= {"limits.count.max": "10000", "search.objective": "efficiency"}
    values |= {"vary.key": "gas.flow", "vary.values": "400..600:200 m3/s"}
    with urlopen(f"{server.address}answer", urlencode(values).encode()) as reply:
        number = json.load(reply)["number"]
    connections = [HTTPConnection("127.0.0.1", address.port) for _ in range(4)]
    for connection, study in zip(connections, ("front", "varied") * 2, strict=True):
        connection.request("GET", f"{address.path}{number}/later/{study}")
    assert comes_true(lambda: process.num_threads() >= idle + 4)
    for connection in connections:
        connection.close()
    assert comes_true(lambda: process.num_threads() <= idle)
    assert status(server, "POST", "/TOKEN/answer") == 200


def comes_true(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


def test_a_request_over_the_limit_is_refused_unread(server):
    assert status(server, "POST", "/TOKEN/upload/lab", **{"Content-Length": 65 << 20}) == 413


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it sends a signal, and runs a shell script")
def test_it_opens_the_browser_and_ctrl_c_leaves_nothing_behind(server, tmp_path, capfd):
    Path("scratch").mkdir()
    Path("browser").write_text('#!/bin/sh\necho "$1" > seen.tmp; mv seen.tmp seen')
    Path("browser").chmod(0o755)
    # A job in the background hands on an ignored SIGINT, where a terminal would not.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with served(BROWSER=str(tmp_path / "browser"), TMPDIR=str(tmp_path / "scratch")) as process:
        signal.signal(signal.SIGINT, handler)
        assert status(process, "GET", "/TOKEN/") == 200
        assert comes_true(Path("seen").exists)
        assert Path("seen").read_text().strip() == process.address
        assert urlsplit(process.address).path != urlsplit(server.address).path
        assert list(Path("scratch").iterdir())
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 0
    assert not list(Path("scratch").iterdir())
    assert "Traceback" not in capfd.readouterr().err


def test_a_bad_file_or_a_taken_port_is_bad_input(cli):
    assert "missing.toml: file not found" in cli("serve", "missing.toml", status=2).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"--port: {port} is in use" in cli("serve", "--port", port, status=2).stderr


def test_the_wheel_has_the_whole_page():
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()],
        cwd=ROOT,
        check=True,
    )
    (wheel,) = Path().glob("*.whl")
    needed = {path.relative_to(ROOT).as_posix() for path in ROOT.glob("sizing/web/[st]*/*")}
    assert "sizing/web/static/page.js" in needed <= set(zipfile.ZipFile(wheel).namelist())
