"""The files that a scenario names: reading them ahead, and writing them into it."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from sizing.errors import InputError, located
from sizing.problem.calibration import conditions_of, tested_quote
from sizing.problem.catalogue import listed_quotes
from sizing.problem.dust import given_sizes, inline_sizes
from sizing.problem.duties import case_scenario, keys_in
from sizing.problem.guarantees import guarantee_scenario, is_guaranteed
from sizing.problem.memo import Memo
from sizing.scenario.scenario import Scenario, origin_of, supplied_keys
from sizing.scenario.schema.cost import PLACEHOLDERS

_KEYS_WITH_FILES = ("dust.sizes", "search.catalogue", "search.guaranteed_at", "cases", "tests")
# For these keys, a default means something else than the same value typed.
_STATED_ONLY = {
    "cost": PLACEHOLDERS,
    "design": ["count"],
    "model": ["bypass"],
    "uncertainty": ["dust_size_sigma"],
}


def may_name_a_file(key: str) -> bool:
    """Whether setting this dotted key can change which files are read, or how."""
    return any(key.startswith(other) or other.startswith(key) for other in _KEYS_WITH_FILES)


def read_files(scenario: Scenario) -> list[str]:
    """Read every file that the scenario names, so that a worker needs none. Returns any faults."""
    problems: list[str] = []
    duties = [scenario]
    for case in scenario.cases:
        with suppress(InputError):  # it is reported when the case is resolved
            duties.append(case_scenario(scenario, case))
    for test in scenario.tests:
        with suppress(InputError):
            duties.append(conditions_of(scenario, test)[0])
    if scenario.search.catalogue is not None:
        with suppress(InputError):  # only a guarantee needs it
            given_sizes(guarantee_scenario(scenario).dust.sizes, origin_of(scenario))
    for duty in duties:
        with located("dust.sizes.file", problems):
            given_sizes(duty.dust.sizes, origin_of(scenario))
    if scenario.search.catalogue is not None:
        with located(None, problems):
            listed_quotes(scenario)
    return problems


def self_contained(scenario: Scenario, only_quote: int | None = None) -> dict[str, Any]:
    """The scenario as plain data, with its files written in, and its defaults but for placeholders.

    Tests and guarantees are given their conditions whole, so no later edit can move them. With
    `only_quote`, the catalogue keeps only the quote at that position, counted from 1.
    """
    data = _plain(scenario)
    if scenario.search.catalogue is not None:
        quotes = list(listed_quotes(scenario).quotes.values())
        if only_quote:
            quotes, data["design"]["quote"] = [quotes[only_quote - 1]], "#1"
        data["search"]["catalogue"] = [quote.model_dump(exclude_none=True) for quote in quotes]
        if any(map(is_guaranteed, quotes)):
            data["search"]["guaranteed_at"] = overrides_between(
                data, _plain(guarantee_scenario(scenario))
            )
    for case, written in zip(scenario.cases, data["cases"], strict=True):
        overrides = {
            k: "none" if value is None else value for k, value in keys_in(case.set).items()
        }
        written["set"] = {k: value for k, value in overrides.items() if not _is_of_sizes(k)}
        if any(map(_is_of_sizes, overrides)):
            dust = _plain(case_scenario(scenario, case))["dust"]
            written["set"]["dust.sizes"] = dust.get("sizes", "none")
    for test, written in zip(scenario.tests, data["tests"], strict=True):
        earlier, bank = conditions_of(scenario, test)
        tested = _plain(earlier)
        written |= bank.model_dump(include={"type", "diameter", "count"}, exclude_none=True)
        if own := tested_quote(scenario, test, Memo()):
            written["count"] = own.cyclones
            if only_quote in (None, own.shape.quote):
                written["quote"] = f"#{1 if only_quote else own.shape.quote}"
            else:
                written |= {"type": own.shape.name, "diameter": f"{own.diameter:.12g} m"}
                written.pop("quote", None)
        written["set"] = overrides_between(data, tested)
        written["set"] |= {f"types.{name}": own for name, own in tested["types"].items()}
    return {key: value for key, value in data.items() if value not in ([], {})}


def _is_of_sizes(key: str) -> bool:
    return key.startswith("dust.sizes")


def _plain(scenario: Scenario) -> dict[str, Any]:
    """The scenario as data, without what a service or a typical dust supplies."""
    data = scenario.model_dump(exclude_none=True)
    for name, supplied in supplied_keys(scenario).items():
        data[name] = {key: value for key, value in data[name].items() if key not in supplied}
    for section, keys in _STATED_ONLY.items():
        if table := getattr(scenario, section):
            for key in set(keys) - table.model_fields_set:
                data[section].pop(key, None)
    if scenario.dust.typical:
        data["dust"] = scenario.dust.model_dump(exclude_unset=True)
    else:
        data["dust"]["sizes"] = inline_sizes(scenario.dust.sizes, origin_of(scenario))
    return data


def overrides_between(now: dict[str, Any], earlier: dict[str, Any]) -> dict[str, Any]:
    """The overrides that turn the conditions of `now` back into the `earlier` ones."""
    overrides = {
        f"{section}.{key}": earlier[section].get(key, "none")
        for section in ("gas", "dust", "model")
        for key in earlier[section] | now[section]
    }
    return overrides | {"upstream": earlier["upstream"]}
