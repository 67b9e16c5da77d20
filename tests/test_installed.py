"""The product as a user gets it: installed, and run outside the checkout."""

import os
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SCENARIOS = sorted(path.stem for path in (ROOT / "scenarios").glob("*.toml"))
OFFLINE = ["-q", "--no-deps", "--no-index", "--no-build-isolation"]

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it uses a POSIX layout and shell")


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source():
    ignored = shutil.ignore_patterns(".*", "__pycache__", "tests", "build", "dist", "venv*")
    return Path(shutil.copytree(ROOT, "source", ignore=ignored)).absolute()


def install(requirement, source):
    """Into a new environment that borrows this one's dependencies. Returns a shell for it."""
    venv.create("env", symlinks=True)
    (packages,) = Path("env/lib").glob("*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    run("env/bin/python", "-m", "pip", "install", "--ignore-installed", *OFFLINE, requirement)
    shutil.rmtree(source)
    variables = {"PATH": f"{Path('env/bin').absolute()}:{os.defpath}", "PYTHONUTF8": "1"}

    def shell(command):
        return run("sh", "-ec", command, env=variables)

    assert str(packages) in shell("python -c 'import sizing; print(sizing.__file__)'")
    return shell


@pytest.mark.slow
def test_every_shipped_scenario_runs_from_the_wheel(source):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, source)
    (wheel,) = Path().glob("*.whl")
    assert {"sizing/py.typed", "constraints/py.typed"} <= set(zipfile.ZipFile(wheel).namelist())
    shell = install(wheel, source)
    assert len(SCENARIOS) >= 9
    for name in SCENARIOS:
        text = shell(f"cyclone-sizing example {name} > x.toml && cyclone-sizing size x.toml")
        assert " × " in text.splitlines()[0]
    shell("python -m sizing size x.toml --report r.html")
    assert "<svg" in Path("r.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="there is no git on PATH")
def test_it_installs_from_a_git_url(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
        run(*git, *words)
    shell = install(f"git+{source.as_uri()}", source)
    text = shell("cyclone-sizing example dryer-bank > x.toml && cyclone-sizing size x.toml")
    assert text.startswith("32 × 997 mm Stairmand HE")
