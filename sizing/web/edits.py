"""The changes to the page's values that follow from a dropped file or a button."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import tomli_w

from sizing.errors import InputError
from sizing.output.display import printable
from sizing.output.report import toml_text
from sizing.problem.dust import inline_sizes
from sizing.problem.duties import resolve_case
from sizing.problem.memo import Memo
from sizing.reading.numbers import unmistakable
from sizing.scenario.overrides import apply_overrides
from sizing.scenario.scenario import Scenario, with_origin
from sizing.web.fields import (
    CURVE,
    GUARANTEED_AT,
    LAB,
    OF_ONE_FILE,
    OWN,
    QUOTES,
    SIZES,
    Field,
    field_at,
)
from sizing.web.form import Form, find, is_of_the_sizes, value_of
from sizing.web.state import (
    ADJUSTMENT,
    BEFORE_LAB,
    FILES,
    POINT,
    RATED,
    REST,
    entries,
    listed,
    stored_files,
)

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


def as_text(field: Field, value: Any) -> str:
    """A file's value as it would be typed in its field; "" if no text there means the same."""
    inline = _inline(value)
    plain = inline
    if isinstance(value, list) and value and field.reader:
        joint = " x " if field.target == "layout.plot" else ", "
        plain = joint.join(each if isinstance(each, str) else _inline(each) for each in value)
    elif isinstance(value, str) and (printable(value) == value or field.key == "project.notes"):
        plain = value.strip()
    elif isinstance(value, float):
        plain = unmistakable(inline) if field.reader and field.reader.allows_thousands else inline
    meaning = _meaning(field, value)
    return next((t for t in (plain, inline) if _meaning(field, value_of(field, t)) == meaning), "")


def _meaning(field: Field, value: Any) -> Any:
    with suppress(InputError):
        return field.reader.read(value) if field.reader else value
    return str(value).strip()


def _inline(value: Any) -> str:
    """A value as TOML on one line."""
    if isinstance(value, dict):
        keys = (key if _BARE_KEY.fullmatch(key) else _inline(key) for key in value)
        pairs = zip(keys, value.values(), strict=True)
        return f"{{ {', '.join(f'{key} = {_inline(each)}' for key, each in pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    text = tomli_w.dumps({"v": value}).removeprefix("v = ").strip()
    return text.removesuffix(".0") if isinstance(value, float) else text


def with_files(form: Form, kind: str, dropped: Sequence[tuple[str, bytes]]) -> dict[str, str]:
    """The changes for dropped files. One that the project was asking for only fills its place."""
    files, changes, names = stored_files(form.state), {}, []
    missing = form.missing_files()
    for name, content in dropped:
        pattern = re.compile(rf"(?is)((?:.*[\\/:])?{re.escape(name)})(#.*)?")
        wanted = [found[1] for each in missing if (found := pattern.fullmatch(each))]
        if wanted:  # of several with this name, in different folders, each is asked for in turn
            files[wanted[0]] = form.uploads.add(name, content)
            missing = [each for each in missing if not f"{each}#".startswith(f"{wanted[0]}#")]
        elif kind != "named":
            names.append(form.uploads.add_to(files, name, content))
        elif missing:
            files[missing.pop(0).partition("#")[0]] = form.uploads.add(name, content)
    if names and kind == "lab":
        changes = dict.fromkeys(OF_ONE_FILE, "") | {LAB: names[0]}
        if not form.state.get(LAB):
            changes[BEFORE_LAB] = json.dumps({key: form.typed.get(key, "") for key in OF_ONE_FILE})
    elif names:
        earlier = listed(form.state, QUOTES)
        known = {form.files.split(name)[0] for name in earlier}
        late = [name for name in dict.fromkeys(names) if name not in known]
        changes = {QUOTES: json.dumps(earlier + late)}
        if find(form.data, QUOTES) is None:
            changes |= fixed_conditions(form, GUARANTEED_AT) | {RATED: ""}
            if find(form.data, "search.judge_bids_on") is None:
                changes["search.judge_bids_on"] = "guarantees"
    return changes | {FILES: json.dumps(files)}


def without_lab_file(form: Form) -> dict[str, str]:
    """The changes that remove the lab's file, and bring back the sizes that it replaced."""
    before = json.loads(form.state.get(BEFORE_LAB) or "{}")
    return {key: before.get(key, "") for key in OF_ONE_FILE} | {LAB: "", BEFORE_LAB: ""}


def without_bids(form: Form, name: str) -> dict[str, str]:
    """The changes that remove one file of bids, and what was typed for them."""
    left = [each for each in listed(form.state, QUOTES) if each != name]
    gone = [f"{ADJUSTMENT}{QUOTES}: {name}: ", *([] if left else [GUARANTEED_AT])]
    changes = {key: "" for key in form.state if key.startswith(tuple(gone))}
    # A bid that is named by its position would now be another.
    if form.typed.get("design.quote", "").startswith("#") or not left:
        changes["design.quote"] = ""
    return changes | {QUOTES: json.dumps(left) if left else "", RATED: ""}


def fixed_conditions(form: Form, *owners: str) -> dict[str, str]:
    """The changes that write the form's gas and dust into tests or guarantees that leave them open.

    They are facts about the past. Left to follow the form, they would cancel any change to it.
    An owner is "tests", one test such as "tests.2", or the guarantees' key.
    """
    if not (conditions := _conditions(form)):
        return {}
    changes: dict[str, str] = {}
    tests = [test for test in entries(form.state, "tests") if {"tests", test} & {*owners}]
    prefixes = [f"{test}.set" for test in tests]
    if GUARANTEED_AT in owners and find(form.rest, GUARANTEED_AT) is None:
        prefixes.append(GUARANTEED_AT)
    for prefix in prefixes:
        own = [key.removeprefix(f"{prefix}.") for key in form.typed if key.startswith(f"{prefix}.")]
        has_sizes = any(is_of_the_sizes(key) or key.startswith(SIZES) for key in own)
        changes |= {
            f"{prefix}.{key}": text
            for key, text in conditions.items()
            if not any(
                f"{each}.".startswith(f"{key}.") or key.startswith(f"{each}.") for each in own
            )
            if not (has_sizes and (is_of_the_sizes(key) or key.startswith(SIZES)))
            if prefix == GUARANTEED_AT or key != "gas.flow"  # a test's flow must be measured
        }
    bank = ["design.type", "design.diameter", "design.count"]
    if not any(
        key.startswith((OWN, "design.quote", "design.existing_count")) for key in form.typed
    ):
        changes |= {
            of_test: form.typed[key]
            for test in tests
            for key in bank
            if key in form.typed and (of_test := key.replace("design", test)) not in form.typed
            if f"{test}.quote" not in form.typed
        }
    return changes


def _conditions(form: Form) -> dict[str, str]:
    """The form's gas and dust as the texts of overrides; empty while they have a fault."""
    duty = {name: find(form.data, name) for name in ("gas", "dust")}
    try:
        scenario = with_origin(duty, form.files)
        resolve_case(scenario, Memo())
    except InputError:
        return {}
    texts = {
        key: text
        for key, text in form.typed.items()
        if key.startswith(("gas.", "dust.")) and key != "dust.name"
        if scenario.dust.typical or not key.startswith(SIZES)
    }
    if not scenario.dust.typical:
        texts[SIZES] = _inline(inline_sizes(scenario.dust.sizes, form.files))
    return texts


def with_overrides(form: Form, overrides: Mapping[str, str]) -> dict[str, str]:
    """The changes that apply these overrides: in a field, or else in the text box."""
    changes: dict[str, str] = {}
    in_text = {}
    for key, value in overrides.items():
        section, _, deeper = key.partition(".")
        number, _, inside = deeper.partition(".")
        on_form = len(entries(form.state, section)) if number.isdigit() else 0
        if number.isdigit() and int(number) > on_form:
            in_text[f"{section}.{int(number) - on_form}.{inside}"] = value
        elif key == CURVE and form.fan_curve():
            changes |= {name: "" for name in form.state if POINT.fullmatch(name)}
        elif field_at(key) and find(form.rest, key) is None:
            changes[key] = "" if value == "none" else value
        else:
            in_text[key] = value
    if in_text:
        changes[REST] = toml_text(apply_overrides(Scenario, form.rest, in_text))
    return changes
