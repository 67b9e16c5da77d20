"""Every command and example in the README and the docs runs, and prints what it is shown to."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from sizing.physics.metrics import METRICS
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.keys import walk

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```$', re.DOTALL | re.MULTILINE)


def shell(script, statuses=(0,)):
    variables = {"PATH": f"{Path(sys.executable).parent}:{os.defpath}", "PYTHONUTF8": "1"}
    done = subprocess.run(
        ["sh", "-ec", script], capture_output=True, encoding="utf-8", env=os.environ | variables
    )
    assert done.returncode in statuses, script + done.stderr
    return done.stdout


def assert_shows(printed, shown):
    pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", shown)))
    assert re.fullmatch(pattern, printed, re.DOTALL), printed


def without_setup(script):
    """.ci/run builds the README's environments, and the benchmarks take minutes."""
    script = re.sub(r"(?m)^.*(pytest|tests\.benchmarks|pip install \"\.\[benchmark).*$", "", script)
    return re.sub(r"python3 -m venv .*\.venv/bin/", "", script)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="the commands are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_lead_somewhere(page):
    Path("scenarios").symlink_to(ROOT / "scenarios")
    text, names, printed = page.read_text(encoding="utf-8"), {}, ""
    for language, title, body in FENCE.findall(text):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "sh":
            printed = shell(without_setup(body))
        elif language == "text":
            assert_shows(printed, body)
        elif language == "console":
            for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", body):
                assert_shows(shell(command, (0, 3)), shown)
        else:
            assert language == "pycon"
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.is_file()
        assert not anchor or f"# {anchor}\n".replace("-", " ") in linked.read_text("utf-8").lower()


def keys_under(*path):
    node = walk(Scenario, path)[1]
    path += ("1",) * bool(node.container)
    for key in node.section.model_fields if node.section and path != ("limits",) else ():
        yield key
        yield from keys_under(*path, key)


def test_the_reference_is_complete():
    def page(*names):
        return "".join((ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8") for name in names)

    scenarios, results = page("scenarios", "size-files", "catalogues"), page("results")
    assert [
        key for key in keys_under() if not re.search(rf"(?m)(^|[`.\[]){key}\b", scenarios)
    ] == []
    assert all(f"| `{metric.name}` | `{metric.key}` |" in results for metric in METRICS.values())
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "sizing").rglob("*.py"))
    listed = re.findall(r"(?m)^\| `(\w+)`", results.split("## Warnings")[1])
    assert set(listed) == set(re.findall(r'(?:warning|DesignWarning)\(\s*"(\w+)"', source))
