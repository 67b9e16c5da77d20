"""Overrides: one mechanism for --set, sweeps and cases."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

from sizing.errors import InputError, quoted, raise_if_any
from sizing.reading.quantity import parse_percentage
from sizing.scenario.schema.dust import FORMS, Sizes
from sizing.scenario.schema.fields import TEXT, fold
from sizing.scenario.schema.keys import Node, find_key


def apply_overrides(root: type[BaseModel], base: Any, overrides: Mapping[str, Any]) -> Any:
    """The base's data with each key set. Sections that no key touches are shared, not copied."""
    data = base
    problems: list[str] = []
    for key, value in overrides.items():
        try:
            path, node = find_key(root, str(key))
            data = _with(data, path, _parsed(value, node), node, Node(root))
        except InputError as error:
            problems += [f"{str(key)[:60]}: {problem}" for problem in error.problems]
    raise_if_any(problems)
    return data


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


def _with(holder: Any, path: tuple[str, ...], value: Any, leaf: Node, node: Node) -> Any:
    """A copy of the holder with the value at the path; None removes it."""
    key, rest = path[0], path[1:]
    entries: Any
    if node.container is list:
        entries = list(holder) if isinstance(holder, list | tuple) else []
        slot: Any = _position(entries, key)
        entries += [None] * (slot == len(entries))
        old = entries[slot]
    else:
        entries = _as_table(holder)
        slot = key if key in entries else next((k for k in entries if fold(k) == fold(key)), key)
        old = entries.get(slot)
    if value is None and old is None:
        return holder
    if rest:
        entries[slot] = _with(old, rest, value, leaf, _child(node, key))
    elif value is None:
        del entries[slot]
    else:
        entries[slot] = _scaled(value, old, leaf)
        if node.section is Sizes:
            _drop_other_forms(entries, key)
    return entries


def _child(node: Node, key: str) -> Node:
    if node.section and not node.container:
        return find_key(node.section, key)[1]
    return node.child(key)[1]


def _as_table(holder: Any) -> dict[str, Any]:
    if isinstance(holder, BaseModel):
        return {name: holder.__dict__[name] for name in holder.model_fields_set}
    return dict(holder) if isinstance(holder, dict) else {}


def _position(entries: list[Any], key: str) -> int:
    names = [fold(_as_table(entry).get("name")) for entry in entries]
    if fold(key) in names:
        return names.index(fold(key))
    if key.isascii() and key.isdigit() and len(key) < 9 and 1 <= int(key) <= len(entries) + 1:
        return int(key) - 1
    raise InputError(
        f"there is no entry {quoted(key)}; the list has {len(entries)}, counted from 1"
    )


def _scaled(value: Any, old: Any, leaf: Node) -> Any:
    """A per cent given for a value with a unit scales the one that is there."""
    factor = parse_percentage(value) if leaf.reader and leaf.reader.kind else None
    if factor is None or leaf.reader is None:
        return value
    if value.startswith(("+", "-", "−")):
        meant = f"{100 + factor * 100:g} %"
        raise InputError(f'a per cent scales the value, so for {quoted(value)} write "{meant}"')
    if old is None and leaf.default is None:
        raise InputError(f"has no value for {quoted(value)} to scale; give one with its unit")
    return leaf.reader.read(leaf.default if old is None else old).scaled_text(factor)


def _drop_other_forms(sizes: dict[str, Any], key: str) -> None:
    """Setting a key of another form of distribution replaces the form."""
    forms = [needed | optional for needed, optional in FORMS if key in needed]
    if forms and key != "unit":
        kept = max(forms, key=lambda form: len(form & set(map(fold, sizes)))) | {"diameter"}
        # A table's unit says nothing about a file's.
        kept -= {"unit"} if key == "file" and not kept >= set(map(fold, sizes)) else set()
        for name in [name for name in sizes if fold(name) not in kept]:
            del sizes[name]
