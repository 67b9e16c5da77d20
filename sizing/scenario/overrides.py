"""Overrides: one mechanism for --set, sweeps and cases."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

from sizing.errors import InputError, quoted, raise_if_any
from sizing.reading.pint_quantities import pint_as_text
from sizing.scenario.defaults import SERVICES, TYPICAL_DUSTS
from sizing.scenario.schema.dust import Dust, typical_name
from sizing.scenario.schema.fields import TEXT, TypedTable, fold, typed_keys
from sizing.scenario.schema.gas import Gas, scaled_pressure
from sizing.scenario.schema.keys import Node, find_key
from sizing.scenario.schema.scaling import factor_in, scaled
from sizing.scenario.schema.sizes import ANY_FORM, FORMS, Sizes


def apply_overrides(root: type[BaseModel], base: Any, overrides: Mapping[str, Any]) -> Any:
    """The base's data with each key set. Sections that no key touches are shared, not copied."""
    data = base
    problems: list[str] = []
    for key, given in overrides.items():
        try:
            path, node = find_key(root, str(key))
            value = pint_as_text(given, str(key))
            if "%" in str(value) and (supplied := _supplied_value(data, path)):
                data = _with_value(data, path, supplied, node, Node(root))  # to be scaled
            data = _with_value(data, path, _parsed(value, node), node, Node(root))
        except InputError as error:
            problems += [f"{str(key)[:60]}: {problem}" for problem in error.problems]
    raise_if_any(problems)
    return data


def _supplied_value(data: Any, path: tuple[str, ...]) -> Any:
    """What a typical dust or a service supplies at this path, if the user gave nothing there."""
    scenario = typed_keys(data)
    typed = typed_keys(scenario.get(path[0]))
    if len(path) != 2 or path[1] in typed:
        return None
    if path == ("dust", "density") and "typical" in typed:
        return TYPICAL_DUSTS[typical_name(typed["typical"])].keys["density"]
    service = SERVICES.get(fold(scenario.get("service")))
    return service.keys.get(path[0], {}).get(path[1]) if service else None


def flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Dotted keys from nested tables, which is what TOML makes of a dotted key with no quotes."""
    for key, value in table.items():
        if isinstance(value, dict) and "." not in str(key) and fold(key) != "composition":
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _parsed(value: Any, node: Node) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, str):
        return value
    text = value.strip()
    if text.lower() == "none":
        return None
    if text.startswith(("[", "{")) and (node.section or node.reader is not TEXT):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            raise InputError(
                f'{quoted(text)} is not a list or table; write it like ["a", "b"] or {{ min = 1 }}'
            ) from None
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _with_value(parent: Any, path: tuple[str, ...], value: Any, leaf: Node, node: Node) -> Any:
    """A copy of the holder with the value at the path; None removes it."""
    key, rest = path[0], path[1:]
    entries: Any
    if node.container is dict and not (node.section or node.reader):  # the `set` of a case or test
        return _with_override(parent, ".".join(path), value)
    if node.container is list:
        entries = list(parent) if isinstance(parent, list | tuple) else []
        slot: Any = _position(entries, key)
        if slot == len(entries):
            entries.append(None)
        old = entries[slot]
    else:
        entries = _as_table(parent)
        slot = key if key in entries else _matching_key(entries, key, node)
        old = entries.get(slot)
    if value is None and old is None:
        return parent
    if rest:
        entries[slot] = _with_value(old, rest, value, leaf, _child(node, key))
    elif value is None:
        del entries[slot]
    else:
        if (factor := factor_in(value, leaf.reader)) is not None:
            is_pressure = node.section is Gas and key == "pressure"
            value = scaled_pressure(entries, factor) if is_pressure else scaled(old, factor, leaf)
        entries[slot] = value
        if node.section is Sizes:
            _drop_other_forms(entries, key)
    if node.section is Dust and value is not None:
        _keep_one_source_of_sizes(entries, key)
    return entries


def _with_override(overrides: Any, key: str, value: Any) -> dict[str, Any]:
    """A case's or a test's own overrides, with one of them set or removed."""
    entries = dict(flattened(_as_table(overrides)))
    slot = next((name for name in entries if fold(name) == fold(key)), key)
    if value is None:
        return {name: old for name, old in entries.items() if name != slot}
    return entries | {slot: value}


def _matching_key(entries: dict[str, Any], key: str, node: Node) -> str:
    """The entry that the key names, however each is spelt."""
    proper = node.reader.entry if node.reader and node.reader.entry else fold
    return next((name for name in entries if proper(name) == proper(key)), key)


def _child(node: Node, key: str) -> Node:
    if node.section and not node.container:
        return find_key(node.section, key)[1]
    return node.child(key)[1]


def _as_table(parent: Any) -> dict[str, Any]:
    if isinstance(parent, BaseModel):
        return {name: parent.__dict__[name] for name in parent.model_fields_set}
    if isinstance(parent, TypedTable):
        return dict(parent.typed)
    return dict(parent) if isinstance(parent, dict) else {}


def _position(entries: list[Any], key: str) -> int:
    names = [fold(_as_table(entry).get("name")) for entry in entries]
    if fold(key) in names:
        return names.index(fold(key))
    if key.isascii() and key.isdigit() and len(key) < 9 and 1 <= int(key) <= len(entries) + 1:
        return int(key) - 1
    raise InputError(
        f"there is no entry {quoted(key)}; the list has {len(entries)}, counted from 1"
    )


def _keep_one_source_of_sizes(dust: dict[str, Any], key: str) -> None:
    """Setting a typical dust replaces the sizes, and the other way round. A scale outlasts both."""
    slots = {fold(name): name for name in dust}
    if key not in ("typical", "sizes") or not {"typical", "sizes"} <= set(slots):
        return
    sizes = typed_keys(dust[slots["sizes"]])
    if key == "typical":
        dust[slots["sizes"]] = {"scale": sizes["scale"]} if "scale" in sizes else None
    elif set(sizes) - {"scale"}:
        del dust[slots["typical"]]


def _drop_other_forms(sizes: dict[str, Any], key: str) -> None:
    """Setting a key of another form of distribution replaces the form."""
    forms = [needed | optional for needed, optional in FORMS if key in needed]
    if forms and key != "unit":
        kept = max(forms, key=lambda form: len(form & set(map(fold, sizes)))) | ANY_FORM
        # A table's unit says nothing about a file's.
        if key == "file" and not kept >= set(map(fold, sizes)):
            kept.discard("unit")
        for name in [name for name in sizes if fold(name) not in kept]:
            del sizes[name]
