"""The scenario that the page's values describe. It is checked whole, as a file would be."""

from __future__ import annotations

import copy
import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from sizing.errors import InputError, located, raise_if_any
from sizing.reading.documents import read_document
from sizing.scenario.overrides import flattened
from sizing.scenario.scenario import Scenario, with_origin
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.keys import find_key
from sizing.scenario.schema.quotes import Quote
from sizing.scenario.schema.sizes import ANY_FORM
from sizing.search.evaluation import FIRST_STAGE
from sizing.studies import answer as answers
from sizing.web.fields import (
    CURVE,
    LAB,
    LISTS,
    OWN,
    OWN_NAME,
    PASTED_NAME,
    QUOTES,
    SIZES,
    TYPICAL,
    Field,
    field_at,
)
from sizing.web.state import (
    ADJUSTMENT,
    PASTED,
    POINT,
    RATED,
    REST,
    State,
    entries,
    listed,
    stored_files,
    units_of,
)
from sizing.web.uploads import ProjectFiles, Uploads

Table: TypeAlias = dict[str, Any]
STEP, US_STEP = "search.diameter_step", "2 in"  # in place of a service's step in millimetres


class Form:
    """The page's values at one moment, and the scenario that they make."""

    def __init__(self, state: State, uploads: Uploads) -> None:
        self.state, self.uploads = state, uploads
        digests = stored_files(state)
        self.size_file = state.get(LAB, "")
        if not self.size_file and state.get(PASTED, "").strip():
            self.size_file = PASTED_NAME
            digests[PASTED_NAME] = uploads.add(PASTED_NAME, state[PASTED].encode())
        self.files = ProjectFiles(uploads=uploads, digests=digests)
        self.typed = {
            key: text.strip()
            for key, text in state.items()
            if text.strip() and (field := field_at(key)) and field.is_shown(self.size_file)
        }
        self._problems: list[str] = []
        self.rest: Table = {}  # what the text box holds
        with located(REST, self._problems):
            self.rest = read_text(state.get(REST, ""), uploads) if state.get(REST) else {}
        self.data = copy.deepcopy(self.rest)  # the whole scenario, as a file would hold it
        with located(None, self._problems):
            self._add_fields()
            self._add_bids()

    @property
    def has_us_step(self) -> bool:
        """Whether the diameters go up in inches, as no step was given."""
        is_given = STEP in self.typed or find(self.rest, STEP) is not None
        return units_of(self.state) == "us" and "service" in self.typed and not is_given

    def scenario(self) -> Scenario:
        """The scenario. Raises `InputError` with every fault."""
        raise_if_any(self._problems)
        # With these sections in place, a missing key is named rather than its section.
        empty: Table = {name: {} for name in ("gas", "dust") if find(self.data, name) is None}
        return with_origin(empty | self.data, self.files)

    def answer(self) -> answers.Answer:
        """The best design, or the rating of the bank that was chosen."""
        scenario = self.scenario()
        if not self.state.get(RATED):
            return answers.size(scenario)
        bank = json.loads(self.state[RATED])
        if bank and 2 in scenario.search.stages:
            scenario = answers.with_first_stage(scenario, bank)
        bank = {key: value for key, value in bank.items() if key not in FIRST_STAGE}
        return answers.rate(answers.with_design(scenario, bank) if bank else scenario)

    def needed(self) -> dict[str, str]:
        """What the job still lacks: the words for it, by the key of the field to fill."""

        def lacks(*keys: str) -> bool:
            return all(find(self.data, key) is None for key in keys)

        if self._problems:  # the text box may hold what seems to be missing
            return {}
        job, rates_own = self.state.get("job"), self.state.get(RATED) == "{}"
        has_no_bank = rates_own and lacks("design.quote")
        has_no_dust = lacks(TYPICAL, SIZES)
        needs = {
            ("design.type", "the cyclone type"): has_no_bank and lacks("design.type"),
            ("design.diameter", "the cyclone diameter"): (
                has_no_bank and lacks("design.diameter", "types")
            ),
            ("gas.flow", "the gas flow"): lacks("gas.flow"),
            ("gas.temperature", "the temperature"): (
                lacks("gas.temperature") and (lacks("gas.density") or lacks("gas.viscosity"))
            ),
            (TYPICAL, "a typical dust, or your own dust's sizes"): has_no_dust,
            ("dust.density", "the particle density"): (
                not has_no_dust and lacks(TYPICAL, "dust.density")
            ),
            ("limits.efficiency.min", "one limit, such as a minimum efficiency"): (
                job == "size" and lacks("limits", CURVE, "layout.plot")
            ),
            (QUOTES, "the bids"): job == "bids" and lacks(QUOTES),
        }
        return dict(need for need, is_lacking in needs.items() if is_lacking)

    def missing_files(self) -> list[str]:
        """The names of the files that the project refers to, but does not hold."""
        return [name for name in dict.fromkeys(file_names(self.data)) if not self.files.has(name)]

    def _add_fields(self) -> None:
        values = {key: _value(key, text) for key, text in self.typed.items()}
        lists: dict[str, Table] = {p: {} for name in LISTS for p in entries(self.state, name)}
        if self.size_file:
            values[LAB] = self.size_file
        if self.has_us_step:
            values[STEP] = US_STEP
        if curve := self.fan_curve():
            values[CURVE] = list(curve.values())
        if any(key.startswith(f"{OWN}.") for key in values):
            values[f"{OWN}.base"] = values.get("design.type")
            values[f"{OWN}.diameter"] = values.get("design.diameter")
            values["design.type"] = OWN_NAME
        # A whole table must be overridden before any key inside it.
        for key in sorted(values, key=lambda key: not key.endswith(f".{SIZES}")):
            field, path = field_at(key), key.split(".")
            if field and field.is_override:
                path = [*key.removesuffix(f".{field.target}").split("."), field.target]
            if path[0] in LISTS:
                put(lists[".".join(path[:2])], path[2:], values[key])
            elif find(self.rest, key) is not None:
                self._problems.append(f"{key}: is in the rest of the scenario too; keep one")
            elif values[key] is not None:
                put(self.data, path, values[key])
        for name in LISTS:
            if own := [entry for prefix, entry in lists.items() if prefix.startswith(name)]:
                put(self.data, [name], own + _as_list(take(self.data, name)))

    def fan_curve(self) -> dict[int, list[str]]:
        """The flow and the pressure of each point that has either, by the number of its row."""
        found = (POINT.fullmatch(name) for name, text in self.state.items() if text.strip())
        return {
            row: [self.state.get(f"{CURVE}.{row}.{part}", "") for part in ("flow", "pressure")]
            for row in sorted({int(point[1]) for point in found if point})
        }

    def _add_bids(self) -> None:
        names = listed(self.state, QUOTES)
        if names:
            put(self.data, QUOTES.split("."), _as_list(take(self.data, QUOTES)) + names)
        in_text = {f"{QUOTES}.{n}": q for n, q in enumerate(_as_list(find(self.data, QUOTES)), 1)}
        reader, adjustments = find_key(Quote, "adjustment")[1].reader, {}
        for name, text in self.state.items():
            if reader and name.startswith(ADJUSTMENT) and text.strip():
                place = name.removeprefix(ADJUSTMENT)
                with located(name, self._problems):
                    adjustments[place] = reader.read(text.strip())
                if isinstance(in_text.get(place), dict):
                    put(in_text[place], ["adjustment"], text.strip())
        self.files.adjustments = adjustments


def read_text(text: str, uploads: Uploads, name: str = "rest.toml") -> Table:
    """The keys in a scenario's text, within the limits that hold for a file."""
    with uploads.scratch() as folder:
        path = Path(folder, name)
        path.write_bytes(text.encode())
        data = read_document(path)
    data.pop("$schema", None)  # editors add it
    return data


def value_of(field: Field, text: str) -> Any:
    """What a file would hold for the text in a field. The schema says if it is wrong."""
    if field.is_list and text.startswith(("[", "{")) and "\n" not in text:
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"value = {text}")["value"]
    if field.reader and field.reader.json_schema.get("type") == "array":
        # A comma with no space after it may be a decimal comma, if spaces part the numbers.
        parting = r"[;,]?\s+|;" if re.search(r"[\s;]", text) else ","
        return re.split(parting, text.strip("[], ").replace(" %", "%"))
    return text


def _value(key: str, text: str) -> Any:
    field = field_at(key)
    return value_of(field, text) if field else text


def file_names(data: Table) -> Iterator[str]:
    """The name of each file that a scenario's keys refer to."""
    yield from (name for name in _as_list(find(data, QUOTES)) if isinstance(name, str))
    sets = [find(entry, "set") for name in LISTS for entry in _as_list(find(data, name))]
    for table in ({SIZES: find(data, SIZES)}, find(data, "search.guaranteed_at"), *sets):
        for key, value in flattened(table) if isinstance(table, dict) else ():
            name = value if fold(key) == LAB else fold(key) == SIZES and find(value, "file")
            if isinstance(name, str):
                yield name


def is_of_the_sizes(key: str) -> bool:
    """Whether a key gives the sizes, as opposed to scaling them or saying what they mean."""
    is_under = f"{key}.".startswith(f"{SIZES}.") and key.rpartition(".")[2] not in ANY_FORM
    return key == TYPICAL or is_under


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _as_spelt(table: Table, name: str) -> str:
    return name if name in table else next((k for k in table if fold(k) == fold(name)), name)


def find(table: Any, key: str) -> Any:
    """A dotted key's value, however the key is spelt; None if it has none."""
    for name in key.split("."):
        table = table.get(_as_spelt(table, name)) if isinstance(table, dict) else None
    return table


def take(table: Any, key: str) -> Any:
    """Remove a dotted key's value, and the tables that this empties."""
    if not isinstance(table, dict):
        return None
    name, _, deeper = key.partition(".")
    slot = _as_spelt(table, name)
    if not deeper:
        return table.pop(slot, None)
    value = take(table.get(slot), deeper)
    if table.get(slot) == {}:
        del table[slot]
    return value


def put(table: Table, path: list[str], value: Any) -> None:
    """Set the value at a path, making any tables on the way."""
    *sections, name = path
    for section in sections:
        table = table.setdefault(_as_spelt(table, section), {})
        if not isinstance(table, dict):
            raise InputError(f"{REST}: {section}: must be a table; head it [{section}]")
    table[_as_spelt(table, name)] = value
