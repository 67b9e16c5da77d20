"""Look-up of a dotted key, such as "gas.flow", in the schema."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import PydanticUndefined

from sizing.errors import InputError, suggestion
from sizing.scenario.schema.fields import Reader, fold


class Node(NamedTuple):
    """A place in the schema: a section, a list or table of them, or a value."""

    section: type[BaseModel] | None = None
    container: type | None = None  # list, or dict for entries that the user names
    reader: Reader | None = None
    default: Any = None

    def child(self, key: str | int) -> tuple[str, Node]:
        """The key's proper spelling, and what is there."""
        if self.container:
            return str(key), Node(self.section)
        if self.section is None:
            if self.reader and self.reader.json_schema.get("type") != "object":
                raise InputError("goes too deep; drop its last part")
            return str(key), Node()
        fields = self.section.model_fields
        if fold(key) not in fields:
            raise InputError(f"is not a known key; {suggestion(str(key), fields)}")
        field = fields[fold(key)]
        parts = [*field.metadata, *_flattened(field.annotation)]
        sections = (p for p in parts if isinstance(p, type) and issubclass(p, BaseModel))
        return fold(key), Node(
            next(sections, None),
            next((get_origin(p) for p in parts if get_origin(p) in (list, dict)), None),
            next((p for p in parts if isinstance(p, Reader)), None),
            None if field.default is PydanticUndefined else field.default,
        )


def _flattened(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _flattened(argument)


def walk(root: type[BaseModel], keys: Sequence[str | int]) -> tuple[tuple[str, ...], Node]:
    """The path in its proper spelling, and what is at its end."""
    node, path = Node(root), []
    for key in keys:
        name, node = node.child(key)
        path.append(name)
    return tuple(path), node


@lru_cache(maxsize=256)
def find_key(root: type[BaseModel], dotted: str) -> tuple[tuple[str, ...], Node]:
    """The proper path of a key such as "gas.flow", and the schema's node there."""
    parts = [part.strip() for part in dotted.split(".")]
    try:
        return walk(root, parts)
    except InputError:
        owners = [
            f"{name}.{fold(dotted)}"
            for name in root.model_fields
            if (section := walk(root, [name])[1].section) and fold(dotted) in section.model_fields
        ]
        if owners:
            raise InputError(f"needs its section; write {' or '.join(owners)}") from None
        raise
