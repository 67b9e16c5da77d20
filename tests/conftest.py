import json

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import sizing
from sizing.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def dryer():
    """Worked example C."""
    return sizing.load("example:dryer-bank")


@pytest.fixture
def cli():
    """Run a command, and check its exit status. A traceback is raised as it is."""

    def run(*words, status=0):
        result = CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)
        assert result.exit_code == status, result.output
        if "--json" in words and status != 2:
            result.data = json.loads(result.stdout, parse_constant=pytest.fail)
        return result

    return run
