"""`size` prints at most 45 lines, however much a scenario holds."""

import re
from pathlib import Path

import pytest

import sizing
from tests.plants import FEATURES, random_plant, some_features
from tests.studies import scenario_of

ROOT = Path(__file__).parents[3]


def assert_brief(result):
    for units in ("si", "us"):
        text = result.to_text(units)
        assert len(text.splitlines()) <= 45, text
        assert max(map(len, text.splitlines())) <= 80, text
        assert not re.search(r"\b(nan|inf|None)\b", text + result.to_text(units, full=True))
        hidden = {w.code for w in result.warnings if w.code not in text}
        assert hidden <= {"types_left_out", "model_disagreement"}, text
        assert all(code in result.to_text(units, full=True) for code in hidden)


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(ROOT.glob("scenarios/*.toml")), ids=lambda file: file.stem)
def test_each_example(file):
    assert_brief(sizing.size(sizing.load(f"example:{file.stem}")))


def test_full_adds_the_rest(cli):
    brief, full = (cli("size", "example:dryer-bank", *flag).stdout for flag in ([], ["--full"]))
    assert "Swift HE" in full and "Swift HE" not in brief


def test_bids_as_received():
    scenario = sizing.load("example:starter").with_overrides({"search": {}, "uncertainty": {}})
    cost = {"currency": "EUR", "rates": {"GBP": 1.15, "USD": 0.92}}
    file = str(ROOT / "tests/data/bids/as-received.xlsx")
    assert_brief(sizing.size(scenario.with_overrides({"search.catalogue": file, "cost": cost})))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_crowded_scenarios(seed):
    features = some_features(seed) if seed % 3 else FEATURES[1:]
    study, objective, _ = random_plant(seed, features, tight=0.5 * (seed % 2))
    assert_brief(sizing.size(scenario_of(study, objective)))
