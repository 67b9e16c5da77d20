"""A project as a file: opening a scenario into the form, and saving the form as a scenario.

A saved project is an ordinary scenario. Comments at its end hold the page's values and the files
that were dropped in, with a checksum of the scenario. They count only while that still matches, so
an edit by hand always wins.
"""

from __future__ import annotations

import base64
import copy
import hashlib
import json
import textwrap
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from sizing.api import load
from sizing.errors import InputError, located, raise_if_any
from sizing.output.report import toml_text
from sizing.problem.catalogue import listed_quotes
from sizing.problem.duties import keys_in
from sizing.problem.input_files import read_files, self_contained
from sizing.reading import documents, sheets
from sizing.reading.files import EXAMPLE_PREFIX, MEGABYTE, decode, examples, locate, read_bytes
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.fields import fold
from sizing.web.edits import as_text, fixed_conditions
from sizing.web.fields import (
    CURVE,
    FIELDS,
    GUARANTEED_AT,
    LAB,
    LISTS,
    MOST_ENTRIES,
    OWN,
    OWN_NAME,
    QUOTES,
    SIZES,
    field_at,
)
from sizing.web.form import Form, Table, file_names, find, put, read_text, take
from sizing.web.state import FILES, RATED, REST, checked, stored_files, units_of
from sizing.web.uploads import Uploads, plain_name

_MARK = "#: "
_ABOUT_THE_MARKS = """
# The lines below let the page show this project as it was typed. They hold a copy of each file
# that was dropped in, bids included. Once the scenario above is edited they no longer count, and
# they can be deleted.
"""
_MOST_UNPACKED = 64 * MEGABYTE
_SETTINGS = ("job", "units", RATED)
NEW_JOBS = {
    "size": {"job": "size", "service": "general"},
    "check": {"job": "check", "service": "general", "design.existing": "true", RATED: "{}"},
    "bids": {"job": "bids", "service": "general", "search.judge_bids_on": "guarantees"},
}


def example_titles() -> dict[str, str]:
    """The first line of each shipped scenario, by its name."""
    return {
        name: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for name, path in examples().items()
        if path.suffix == ".toml"
    }


def open_path(file: str, uploads: Uploads) -> dict[str, str]:
    """The page's values for FILE or an example. Only here are the files that it names read."""
    with located(file):
        path = locate(file)
        text = decode(read_bytes(path, documents.MAX_MEGABYTES))
    if _saved(text).get("state"):  # which may be unfinished
        return open_text(path.name, text, uploads)
    scenario, files = load(file), {}
    with located(file):
        raise_if_any(read_files(scenario))
        for name in (origin := origin_of(scenario)).names():
            own, sheet = sheets.split_sheet(locate(name, origin.folder))
            content = read_bytes(own, sheets.MAX_MEGABYTES)
            files[name.removesuffix(f"#{sheet}") if sheet else name] = uploads.add(
                own.name, content
            )
    is_example = file.startswith(EXAMPLE_PREFIX)
    return open_text(path.name, text, uploads, files) | ({"example": file} if is_example else {})


def open_text(
    name: str, text: str, uploads: Uploads, files: dict[str, str] | None = None
) -> dict[str, str]:
    """The page's values for a scenario's text. No name in it is followed."""
    with located(name):
        data, saved = read_text(text, uploads, plain_name(name)), _saved(text)
        with suppress(ValueError, TypeError, AttributeError, KeyError):  # then the scenario stands
            contents = {key: base64.b64decode(each) for key, each in saved["files"].items()}
            stored = {key: uploads.add(Path(key).name, each) for key, each in contents.items()}
            return checked(saved["state"] | {FILES: json.dumps(stored), "file_name": name})
        try:
            state = _values_of(_without_nulls(data))
        except TypeError as error:
            raise InputError(f"holds a value that no key takes ({error}); remove it") from None
    state |= {FILES: json.dumps(files or {}), "file_name": name}
    state["unfolded"] = json.dumps([key for key in state if not key.startswith("tests.")])
    with suppress(ValueError, AttributeError):
        state |= checked({k: v for k, v in saved.get("settings", {}).items() if k in _SETTINGS})
    form = Form(state, uploads)
    owners = ["tests"] if find(form.data, QUOTES) is None else ["tests", GUARANTEED_AT]
    return state | fixed_conditions(form, *owners)


def saved_name(form: Form) -> str:
    """The project's own name, or else that of the file it came from."""
    name = form.typed.get("name") or Path(form.state.get("file_name") or "project").stem
    return plain_name(f"{name[:50]}.toml")


def saved_text(form: Form) -> str:
    """The project as a scenario that needs no other file, even if it is unfinished."""
    state, name = form.state, saved_name(form)
    command = "rate" if state.get(RATED) == "{}" else "size"
    units = " --units us" if units_of(state) == "us" else ""
    body = f'# Open this on the page, or run: cyclone-sizing {command} "{name}"{units}\n'
    data = _with_files_written_in(form)
    in_order = {key: data[key] for key in Scenario.model_fields if key in data} | data
    body += toml_text(in_order) + _ABOUT_THE_MARKS
    names = {form.files.split(each)[0] for each in file_names(form.data)}
    paths = {name: form.uploads.paths.get(each) for name, each in stored_files(state).items()}
    brief = {"settings": {key: state[key] for key in _SETTINGS if state.get(key)}}
    whole = brief | {
        "checksum": _checksum(body),
        "state": {key: text for key, text in state.items() if key not in (FILES, "pinned")},
        "files": {
            name: base64.b64encode(path.read_bytes()).decode()
            for name, path in paths.items()
            if path and name in names
        },
    }
    # Files too large for a scenario are left out. Their sizes and bids are in it all the same.
    for saved in (whole, brief):
        packed = base64.b64encode(zlib.compress(json.dumps(saved).encode())).decode()
        lines = (packed[start : start + 96] for start in range(0, len(packed), 96))
        text = body + textwrap.indent("\n".join(lines), _MARK) + "\n"
        if len(text.encode()) <= documents.MAX_MEGABYTES * MEGABYTE:
            return text
    raise InputError(f"the project is over the limit of {documents.MAX_MEGABYTES} MB; shorten it")


def _with_files_written_in(form: Form) -> Table:
    """The form's keys, with the contents of its files in place of their names if it is valid."""
    data = copy.deepcopy(form.data)
    with suppress(InputError):
        scenario = form.scenario()
        if not any(file_names(data)):
            return data
        whole = self_contained(scenario)
        if scenario.search.catalogue is not None:
            offered = listed_quotes(scenario).offered.values()
            quotes = [quote.model_dump(exclude_none=True, exclude_unset=True) for quote in offered]
            put(data, QUOTES.split("."), quotes)
        for key in (SIZES, GUARANTEED_AT, "cases", "tests"):
            part: Table = {}
            put(part, key.split("."), find(data, key))
            if any(file_names(part)):
                take(data, key)
                if written := find(whole, key):
                    put(data, key.split("."), written)
    return data


def _checksum(text: str) -> str:
    lines = (line for line in text.splitlines() if line.strip() and not line.startswith(_MARK))
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _saved(text: str) -> dict[str, Any]:
    """What the comments of a saved project hold. After an edit, that is only its settings."""
    packed = "".join(line[len(_MARK) :] for line in text.splitlines() if line.startswith(_MARK))
    with suppress(ValueError, zlib.error, RecursionError):
        unpacked = zlib.decompressobj().decompress(base64.b64decode(packed), _MOST_UNPACKED)
        saved = json.loads(unpacked)
        json.dumps(saved, ensure_ascii=False).encode()  # which refuses a lone surrogate
        if isinstance(saved, dict):
            is_unedited = saved.get("checksum") == _checksum(text)
            return saved if is_unedited else {"settings": saved.get("settings", {})}
    return {}


def _values_of(data: Table) -> dict[str, str]:
    """A scenario's keys as the texts of fields. Whatever fits no field goes in the text box."""
    state: dict[str, str] = {}
    if find(data, f"{SIZES}.d50") is None and find(data, f"{SIZES}.median") is not None:
        median = take(data, f"{SIZES}.median")  # one field serves for both of its names
        put(data, ["dust", "sizes", "d50"], median)
    has_own = _unfold_own_type(data)
    if isinstance(find(data, LAB), str):
        state[LAB] = take(data, LAB)
    for key, field in FIELDS.items():
        if (key.startswith(OWN) and not has_own) or not field.is_shown(state.get(LAB, "")):
            continue
        if (value := find(data, key)) is not None and (text := as_text(field, value)):
            state[key] = text
            take(data, key)
    files = find(data, QUOTES)
    files = [files] if isinstance(files, str) else files
    if isinstance(files, list) and files and all(isinstance(name, str) for name in files):
        state[QUOTES] = json.dumps(files)
        take(data, QUOTES)
    for key in (CURVE, GUARANTEED_AT, *LISTS):
        with suppress(InputError):
            state |= _nested_values(key, find(data, key))
            take(data, key)
    return state | {REST: toml_text(data)}


def _unfold_own_type(data: Table) -> bool:
    """Whether the bank's type is the one that the form makes. Its base then takes its place."""
    if find(data, "design.type") != OWN_NAME or not isinstance(own := find(data, OWN), dict):
        return False
    if find(own, "diameter") != find(data, "design.diameter") or not set(own) - {
        "base",
        "diameter",
    }:
        return False
    take(own, "diameter")
    take(data, "design.type")
    if base := take(own, "base"):
        put(data, ["design", "type"], base)
    return True


def _nested_values(key: str, value: Any) -> dict[str, str]:
    """The fields of a fan curve, a list or a table of overrides. Raises if some have none."""
    unfit = InputError("has no fields")
    if key == GUARANTEED_AT or key.endswith(".set"):
        if not isinstance(value, dict):
            raise unfit
        items = {f"{key}.{name}": each for name, each in keys_in(value).items()}
        fields = {name: field_at(name) for name in items}
        texts = {name: as_text(f, items[name]) if f else "" for name, f in fields.items()}
        if not all(texts.values()):
            raise unfit
        return texts
    if not isinstance(value, list) or len(value) > MOST_ENTRIES:
        raise unfit
    texts = {}
    for number, entry in enumerate(value, 1):
        if key == CURVE and isinstance(entry, list) and [*map(type, entry)] == [str, str]:
            texts |= {f"{key}.{number}.flow": entry[0], f"{key}.{number}.pressure": entry[1]}
            continue
        if key == CURVE or not isinstance(entry, dict) or not entry:
            raise unfit
        for name, each in entry.items():
            own = f"{key}.{number}.{fold(name)}"
            if own.endswith(".set") and key != "upstream":
                texts |= _nested_values(own, each)
            elif own not in texts and (field := field_at(own)) and (text := as_text(field, each)):
                texts[own] = text
            else:
                raise unfit
    return texts


def _without_nulls(value: Any, *, of_overrides: bool = False) -> Any:
    """The data without nulls, which TOML lacks.

    In YAML and JSON a null is an absent key, or an override that removes one.
    """
    if isinstance(value, list):
        return [_without_nulls(item) for item in value]
    if not isinstance(value, dict):
        value = value.encode(errors="replace").decode() if isinstance(value, str) else value
        return "none" if value is None else value
    return {
        _without_nulls(str(key)): _without_nulls(
            item, of_overrides=of_overrides or fold(key) in ("set", "guaranteed_at")
        )
        for key, item in value.items()
        if item is not None or of_overrides
    }
