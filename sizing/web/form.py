"""From FILE to the page's values, and from those back to a scenario."""

from __future__ import annotations

import copy
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from sizing.api import load
from sizing.errors import InputError, located, raise_if_any
from sizing.output.report import toml_text
from sizing.problem.duties import resolve_case
from sizing.problem.input_files import overrides_between, read_files
from sizing.problem.memo import Memo
from sizing.reading.documents import read_document
from sizing.reading.files import locate
from sizing.scenario.overrides import apply_overrides
from sizing.scenario.scenario import Scenario, baseline_of, origin_of, with_origin
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.sizes import ANY_FORM
from sizing.web.fields import (
    GROUP_KEYS,
    LAB,
    LAB_KEYS,
    QUOTES,
    QUOTES_DUTY,
    REST,
    SPREAD_KEYS,
    State,
    as_text,
)
from sizing.web.uploads import Uploads

_Table: TypeAlias = dict[str, Any]


class Form:
    """A scenario file, split into the form's fields and the remaining text.

    What is typed in a field overrides the file, as --set does.
    """

    def __init__(self, file: str, uploads: Uploads) -> None:
        self.file, self.uploads = file, uploads
        checked = load(file)
        with located(file):
            raise_if_any(read_files(checked))
            uploads.copy_from(origin_of(checked))
            data = _without_nulls(read_document(locate(file)))
        data.pop("$schema", None)
        self.loaded = with_origin(copy.deepcopy(data), uploads.origin)
        if checked.dust.sizes.median:
            _put(data, "dust.sizes.d50", _take(data, "dust.sizes.median"))
        keys = GROUP_KEYS + (LAB_KEYS if checked.dust.sizes.file else SPREAD_KEYS)
        self._given = {key: value for key in keys if (value := _take(data, key)) is not None}
        self.start = {key: as_text(value) for key, value in self._given.items()}
        files = checked.search.catalogue or []
        files = [files] if isinstance(files, str) else files
        if files and all(isinstance(name, str) for name in files):
            _take(data, QUOTES)
            self.start[QUOTES] = json.dumps(files)
        self.start[REST] = toml_text(data)

    def scenario(self, state: State) -> Scenario:
        """The scenario that the page describes.

        The file stays its baseline, so that its plant tests and guarantees are not refitted.
        """
        data = self._rest(state)
        typed = {key: text for key in GROUP_KEYS if (text := state.get(key, "").strip())}
        raise_if_any(
            f"{key}: is in the rest of the scenario too; keep one"
            for key in typed
            if _take(data, key) is not None
        )
        for key in typed.keys() & self._given.keys():
            _put(data, key, self._given[key])
        for key, text in _sizes(data, state).items():
            _put(data, key, self._given[key] if text == self.start.get(key) else text)
        for key in (QUOTES, QUOTES_DUTY):
            if state.get(QUOTES) and state.get(key):
                _put(data, key, json.loads(state[key]))
        for section in ("gas", "dust.sizes"):  # so that a missing key is named, not its section
            _put(data, section, _take(data, section) or {})
        changed = {k: text for k, text in typed.items() if text != self.start.get(k)}
        data = apply_overrides(Scenario, data, changed)
        baseline = baseline_of(self.loaded).with_changed(changed)
        scenario = with_origin(data, self.uploads.origin, baseline)
        if scenario.search.catalogue and not (self.loaded.search.catalogue or state.get(QUOTES)):
            # Quotes typed into the text never answered FILE's duty, so they are for the page's.
            return with_origin(data, self.uploads.origin, replace(baseline, loaded=None))
        return scenario

    def with_overrides(self, state: State, overrides: Mapping[str, str]) -> dict[str, str]:
        """The page's values that apply these overrides: in a field, or else in the text."""
        values = {key: value for key, value in overrides.items() if key in GROUP_KEYS}
        if others := {key: value for key, value in overrides.items() if key not in GROUP_KEYS}:
            values[REST] = toml_text(apply_overrides(Scenario, self._rest(state), others))
        return values

    def with_lab_file(self, state: State, name: str) -> dict[str, str]:
        """The page's values for a new size file, with the last file's options cleared."""
        values = dict.fromkeys(LAB_KEYS, "") | {LAB: name}
        data = self._rest(state)
        if [key for key in ANY_FORM if _take(data, f"dust.sizes.{key}") is not None]:
            values[REST] = toml_text(data)
        return values

    def with_quotes(self, state: State, names: list[str]) -> dict[str, str]:
        """The page's values for new quotes, whose guarantees are for the duty as it now stands."""
        scenario = self.scenario(state)
        resolve_case(scenario, Memo())  # a duty with a fault would keep it for good
        then, now = (each.model_dump(exclude_none=True) for each in (self.loaded, scenario))
        return {QUOTES: json.dumps(names), QUOTES_DUTY: json.dumps(overrides_between(then, now))}

    def _rest(self, state: State) -> _Table:
        with self.uploads.scratch() as folder, located(REST):
            path = Path(folder, "rest.toml")
            path.write_bytes(state.get(REST, "").encode())
            data = read_document(path)
        data.pop("$schema", None)
        return data


def _sizes(data: _Table, state: State) -> dict[str, str]:
    """A lab's file, or else typed sizes. Any other form in the text gives way to them."""
    keys = LAB_KEYS if state.get(LAB) else SPREAD_KEYS
    typed = {key: text for key in keys if (text := state.get(key, "").strip())}
    if typed and isinstance(sizes := _take(data, "dust.sizes") or {}, dict):
        percentile = r"d(?!63)\d+" if keys is SPREAD_KEYS else ""
        kept = [
            key for key in sizes if fold(key) in ANY_FORM or re.fullmatch(percentile, fold(key))
        ]
        _put(data, "dust.sizes", {key: sizes[key] for key in kept})
    return typed


def _key_as_spelt(table: _Table, name: str) -> str:
    return next((key for key in table if fold(key) == name), name)


def _take(table: Any, key: str) -> Any:
    """Remove a dotted key's value, however it is spelt, and the tables that this empties."""
    if not isinstance(table, dict):
        return None
    name, _, deeper = key.partition(".")
    slot = _key_as_spelt(table, name)
    if not deeper:
        return table.pop(slot, None)
    value = _take(table.get(slot), deeper)
    if table.get(slot) == {}:
        del table[slot]
    return value


def _put(table: _Table, key: str, value: Any) -> None:
    *sections, name = key.split(".")
    for section in sections:
        table = table.setdefault(_key_as_spelt(table, section), {})
        if not isinstance(table, dict):
            raise InputError(f"{section}: must be a table; head it [{section}], or remove it")
    table[_key_as_spelt(table, name)] = value


def _without_nulls(value: Any, *, of_overrides: bool = False) -> Any:
    """The data without nulls, which TOML lacks.

    In YAML and JSON a null is an absent key, or an override that removes one.
    """
    if isinstance(value, list):
        return [_without_nulls(item) for item in value]
    if not isinstance(value, dict):
        return "none" if value is None else value
    return {
        str(key): _without_nulls(
            item, of_overrides=of_overrides or fold(key) in ("set", "guaranteed_at")
        )
        for key, item in value.items()
        if item is not None or of_overrides
    }
