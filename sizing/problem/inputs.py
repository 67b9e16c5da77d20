"""The files that a scenario names: reading them ahead, and writing them into it."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from sizing.errors import InputError, located
from sizing.problem.dust import given_sizes, inline_sizes
from sizing.problem.duties import case_scenario
from sizing.problem.quotes import listed_quotes
from sizing.scenario.overrides import flattened
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.keys import find_key

_KEYS_WITH_FILES = ("dust.sizes", "search.catalogue", "cases")


def may_name_a_file(key: str) -> bool:
    """Whether setting this dotted key can change which files are read, or how."""
    return any(key.startswith(other) or other.startswith(key) for other in _KEYS_WITH_FILES)


def read_files(scenario: Scenario) -> list[str]:
    """Read every file now, so that the scenario can go where they are not. Returns any faults."""
    problems: list[str] = []
    duties = [scenario]
    for case in scenario.cases:
        with suppress(InputError):  # it is reported when the case is resolved
            duties.append(case_scenario(scenario, case))
    for duty in duties:
        with located("dust.sizes.file", problems):
            given_sizes(duty.dust.sizes, origin_of(scenario))
    if scenario.search.catalogue is not None:
        with located(None, problems):
            listed_quotes(scenario)
    return problems


def self_contained(scenario: Scenario) -> dict[str, Any]:
    """The scenario as plain data, with its defaults written out and its files written in."""
    data, origin = scenario.model_dump(exclude_none=True), origin_of(scenario)
    data["dust"]["sizes"] = inline_sizes(scenario.dust.sizes, origin)
    if scenario.search.catalogue is not None:
        quotes = listed_quotes(scenario)[0].values()
        data["search"]["catalogue"] = [quote.model_dump(exclude_none=True) for quote in quotes]
    for case, written in zip(scenario.cases, data["cases"], strict=True):
        overrides = {key: "none" if value is None else value for key, value in flattened(case.set)}
        sizes = [key for key in overrides if find_key(Scenario, key)[0][:2] == ("dust", "sizes")]
        written["set"] = {key: value for key, value in overrides.items() if key not in sizes}
        if sizes:
            written["set"]["dust.sizes"] = inline_sizes(
                case_scenario(scenario, case).dust.sizes, origin
            )
    return {key: value for key, value in data.items() if value not in ([], {})}
