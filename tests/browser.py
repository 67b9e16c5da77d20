"""`cyclone-sizing serve` in a process of its own, and Chromium to open it in."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@contextmanager
def served(*words, **variables):
    """The process, with the first line of its output as `address`."""
    command = [sys.executable, "-m", "sizing", "serve", *map(str, words)]
    variables = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])} | variables
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables) as process:
        try:
            process.address = process.stdout.readline().strip()
            yield process
        finally:
            process.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium")
    assert path, "there is no chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_OFFLINE)


def settled(page):
    """Wait until the answer and its charts are those of the form."""
    page.wait_for_selector('main[aria-busy="false"]', state="attached")
