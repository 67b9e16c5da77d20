"""Rating another bank where one exists: only those of its own type and diameter are paid for."""

from sizing.problem.options import designed
from sizing.scenario.scenario import Scenario, past_of

_NEW = {"design.existing": None, "design.existing_count": None}


def built_on(built: Scenario, rated: Scenario) -> Scenario:
    """The scenario to rate, saying how much of its bank is there in the other."""
    old, new = built.design, rated.design
    if not (old and old.existing and new):
        return rated
    plain = rated.with_overrides(_NEW)
    if new.quote:
        return plain
    here, there = designed(plain), designed(built)
    if (here.shape.name, here.diameters) != (there.shape.name, there.diameters):
        return plain
    count = min(old.existing_count or old.count, new.count)
    return rated.with_overrides({"design.existing_count": count})


def as_rated(scenario: Scenario) -> Scenario:
    """An override of the bank to rate builds nothing, unless it says what exists too."""
    if not (scenario.design and scenario.design.existing):
        return scenario
    past = past_of(scenario)
    is_told = any("existing" in key.lower() or key.lower() == "design" for key in past.changed)
    if is_told or past.loaded is None or past.loaded.design == scenario.design:
        return scenario
    return built_on(past.loaded, scenario)
