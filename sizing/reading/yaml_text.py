"""YAML 1.2 as plain data, built straight from a parser's events.

libyaml parses, being a hundred times faster than ruamel.yaml. It knows only YAML 1.1's scalars, in
which `no` is false and 1e-5 is text, so ruamel.yaml says what each scalar means.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import yaml as pyyaml
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import ScalarNode

from sizing.errors import quoted

_STANDARD = "tag:yaml.org,2002:"
_MERGE = object()  # the key "<<"
_SECOND_OPINION = 64_000  # characters: the most that ruamel.yaml parses in a second or two


class TooDeepError(Exception):
    """The nesting is over the limit, or an alias is inside its own anchor."""


class TooLargeError(Exception):
    """The aliases expand to more than the limit."""


def load(text: str, max_depth: int, max_size: int) -> Any:
    """The one document in the text. Raises `ValueError` for bad syntax."""
    parser = getattr(pyyaml, "CBaseLoader", pyyaml.BaseLoader)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                return _Builder(pyyaml.parse(text, parser), max_depth, max_size).document()
            except pyyaml.YAMLError:
                # libyaml refuses a little valid YAML 1.2, such as an anchor with a dot in it.
                if len(text) > _SECOND_OPINION:
                    raise
                events = YAML(typ="safe", pure=True).parse(text)
                return _Builder(events, max_depth, max_size).document()
    except (pyyaml.YAMLError, YAMLError, TypeError, KeyError, AssertionError) as error:
        problem = getattr(error, "problem", None) or str(error).split("\n")[0]
        raise _fault(problem, getattr(error, "problem_mark", None)) from None


def _fault(problem: str, mark: Any) -> ValueError:
    return ValueError(f"{problem[:200]} (at line {mark.line + 1})" if mark else problem[:200])


class _Builder:
    """Takes either parser's events, whose classes have the same names."""

    def __init__(self, events: Iterator[Any], max_depth: int, max_size: int) -> None:
        self.events, self.max_depth, self.room = events, max_depth, max_size
        self.rules = YAML(typ="safe", pure=True)
        self.anchors: dict[str, tuple[Any, int] | None] = {}  # with its size; None while open
        self.plain: dict[str, Any] = {}

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self.events:
            if type(event).__name__ == "DocumentStartEvent":
                if documents:
                    raise _fault("expected a single document, but found another", event.start_mark)
                self.rules.version = event.version
                documents.append(self._node(next(self.events), 1))
        return documents[0] if documents else None

    def _node(self, event: Any, depth: int) -> Any:
        kind, anchor, room = type(event).__name__, event.anchor, self.room
        if kind == "AliasEvent":
            if anchor not in self.anchors:
                raise _fault(f"found undefined alias {quoted(anchor)}", event.start_mark)
            if (known := self.anchors[anchor]) is None:
                raise TooDeepError
            value, size = known
        elif kind == "ScalarEvent":
            value, size = self._scalar(event), len(event.value) + 1
        else:
            if depth > self.max_depth:
                raise TooDeepError
            if anchor:
                self.anchors[anchor] = None
            value, size = self._collection(event, depth), 1
        self.room -= size
        if self.room < 0:
            raise TooLargeError
        if anchor and kind != "AliasEvent":
            self.anchors[anchor] = value, room - self.room
        return value

    def _scalar(self, event: Any) -> Any:
        text = event.value
        if event.tag is not None and event.tag != "!":
            return self._typed(event.tag, event)
        if not event.implicit[0] and event.tag is None:
            return text
        if text not in self.plain:
            tag = self.rules.resolver.resolve(ScalarNode, text, (True, False))
            self.plain[text] = self._typed(str(tag), event)
        return self.plain[text]

    def _typed(self, tag: str, event: Any) -> Any:
        if tag in (_STANDARD + "str", _STANDARD + "value"):  # the second is a lone "="
            return event.value
        if tag == _STANDARD + "merge":
            return _MERGE
        if tag.removeprefix(_STANDARD) not in ("null", "bool", "int", "float", "timestamp"):
            raise _fault(f"can't read the tag {quoted(tag)}", event.start_mark)
        constructor = self.rules.constructor
        try:
            return constructor.yaml_constructors[tag](constructor, ScalarNode(tag, event.value))
        except (ValueError, LookupError, YAMLError):
            raise _fault(f"can't read {quoted(event.value)}; quote it", event.start_mark) from None

    def _collection(self, start: Any, depth: int) -> Any:
        items, marks = [], []
        for event in self.events:
            if type(event).__name__ in ("SequenceEndEvent", "MappingEndEvent"):
                break
            items.append(self._node(event, depth + 1))
            marks.append(event.start_mark)
        tag = (start.tag or "!").removeprefix(_STANDARD)
        if type(start).__name__ == "MappingStartEvent":
            if tag in ("!", "map"):
                return _mapping(items, marks)
        elif tag in ("!", "seq") and _MERGE not in items:
            return items
        elif tag == "omap" and all(isinstance(item, dict) and len(item) == 1 for item in items):
            # How a script's OrderedDict is written: a list of one-key mappings.
            flat = [part for item in items for part in next(iter(item.items()))]
            return _mapping(flat, [mark for mark in marks for _ in range(2)])
        raise _fault(f"can't read the tag {quoted(start.tag or '<<')}", start.start_mark)


def _mapping(items: list[Any], marks: list[Any]) -> dict[Any, Any]:
    """From keys and values by turns. Its own keys win over merged ones, and the first merged."""
    table: dict[Any, Any] = {}
    for key, value, mark in zip(items[::2], items[1::2], marks[::2], strict=True):
        if isinstance(key, list | dict) or value is _MERGE:
            raise _fault("found a key or a value that needs quotes", mark)
        if key in table:
            raise _fault(f"found duplicate key {quoted('<<' if key is _MERGE else key)}", mark)
        if key is _MERGE:
            value = value if isinstance(value, list) else [value]
            if not all(isinstance(source, dict) for source in value):
                raise _fault("<< needs a mapping, or a list of them", mark)
        table[key] = value
    sources = table.pop(_MERGE, ())
    merged = {key: value for source in reversed(sources) for key, value in source.items()}
    return merged | table if merged else table
