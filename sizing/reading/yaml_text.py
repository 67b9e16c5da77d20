"""A reader of YAML 1.2, which builds plain data straight from a parser's events.

The builder is written by hand because large files were read eleven times more slowly without it.
libyaml does the parsing, being a hundred times faster at that than ruamel.yaml. It knows only YAML
1.1's scalars, in which `no` is false and 1e-5 is text, so ruamel.yaml says what each scalar means.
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

_STANDARD_TAG = "tag:yaml.org,2002:"
_MERGE = object()  # the key "<<"
_MAX_FALLBACK_LENGTH = 64_000  # characters: the most that ruamel.yaml parses in a second or two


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
                if len(text) > _MAX_FALLBACK_LENGTH:
                    raise
                events = YAML(typ="safe", pure=True).parse(text)
                return _Builder(events, max_depth, max_size).document()
    except (pyyaml.YAMLError, YAMLError, TypeError, KeyError, AssertionError) as error:
        problem = getattr(error, "problem", None) or str(error).split("\n")[0]
        raise _syntax_error(problem, getattr(error, "problem_mark", None)) from None


def _syntax_error(problem: str, mark: Any) -> ValueError:
    return ValueError(f"{problem[:200]} (at line {mark.line + 1})" if mark else problem[:200])


class _Builder:
    """A builder of dicts and lists from parser events, within limits on depth and size.

    It takes the events of either parser, since their classes have the same names.
    """

    def __init__(self, events: Iterator[Any], max_depth: int, max_size: int) -> None:
        self.events, self.max_depth, self.size_left = events, max_depth, max_size
        self.yaml_1_2 = YAML(typ="safe", pure=True)
        self.anchors: dict[str, tuple[Any, int] | None] = {}  # with its size; None while open
        self.plain_scalars: dict[str, Any] = {}

    def document(self) -> Any:
        """The data of the only document, or None if there is none."""
        documents: list[Any] = []
        for event in self.events:
            if type(event).__name__ == "DocumentStartEvent":
                if documents:
                    raise _syntax_error(
                        "expected a single document, but found another", event.start_mark
                    )
                self.yaml_1_2.version = event.version
                documents.append(self._node(next(self.events), 1))
        return documents[0] if documents else None

    def _node(self, event: Any, depth: int) -> Any:
        """The value that starts at this event. An alias counts at its full size each time."""
        kind, anchor, size_left = type(event).__name__, event.anchor, self.size_left
        if kind == "AliasEvent":
            if anchor not in self.anchors:
                raise _syntax_error(f"found undefined alias {quoted(anchor)}", event.start_mark)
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
        self.size_left -= size
        if self.size_left < 0:
            raise TooLargeError
        if anchor and kind != "AliasEvent":
            self.anchors[anchor] = value, size_left - self.size_left
        return value

    def _scalar(self, event: Any) -> Any:
        text = event.value
        if event.tag is not None and event.tag != "!":
            return self._construct_scalar(event.tag, event)
        if not event.implicit[0] and event.tag is None:
            return text
        if text not in self.plain_scalars:
            tag = self.yaml_1_2.resolver.resolve(ScalarNode, text, (True, False))
            self.plain_scalars[text] = self._construct_scalar(str(tag), event)
        return self.plain_scalars[text]

    def _construct_scalar(self, tag: str, event: Any) -> Any:
        if tag in (_STANDARD_TAG + "str", _STANDARD_TAG + "value"):  # the second is a lone "="
            return event.value
        if tag == _STANDARD_TAG + "merge":
            return _MERGE
        if tag.removeprefix(_STANDARD_TAG) not in ("null", "bool", "int", "float", "timestamp"):
            raise _syntax_error(f"can't read the tag {quoted(tag)}", event.start_mark)
        constructor = self.yaml_1_2.constructor
        try:
            return constructor.yaml_constructors[tag](constructor, ScalarNode(tag, event.value))
        except (ValueError, LookupError, YAMLError):
            raise _syntax_error(
                f"can't read {quoted(event.value)}; quote it", event.start_mark
            ) from None

    def _collection(self, start: Any, depth: int) -> Any:
        """The list or dict that this event starts."""
        items, marks = [], []
        for event in self.events:
            if type(event).__name__ in ("SequenceEndEvent", "MappingEndEvent"):
                break
            items.append(self._node(event, depth + 1))
            marks.append(event.start_mark)
        tag = (start.tag or "!").removeprefix(_STANDARD_TAG)
        if type(start).__name__ == "MappingStartEvent":
            if tag in ("!", "map"):
                return _mapping(items, marks)
        elif tag in ("!", "seq") and _MERGE not in items:
            return items
        elif tag == "omap" and all(isinstance(item, dict) and len(item) == 1 for item in items):
            # How a script's OrderedDict is written: a list of one-key mappings.
            flat = [part for item in items for part in next(iter(item.items()))]
            return _mapping(flat, [mark for mark in marks for _ in range(2)])
        raise _syntax_error(f"can't read the tag {quoted(start.tag or '<<')}", start.start_mark)


def _mapping(items: list[Any], marks: list[Any]) -> dict[Any, Any]:
    """A dict from alternating keys and values, with any `<<` merges applied.

    The mapping's own keys win over merged ones, and an earlier merge wins over a later.
    """
    table: dict[Any, Any] = {}
    for key, value, mark in zip(items[::2], items[1::2], marks[::2], strict=True):
        if isinstance(key, list | dict) or value is _MERGE:
            raise _syntax_error("found a key or a value that needs quotes", mark)
        if key in table:
            raise _syntax_error(
                f"found duplicate key {quoted('<<' if key is _MERGE else key)}", mark
            )
        if key is _MERGE:
            value = value if isinstance(value, list) else [value]
            if not all(isinstance(source, dict) for source in value):
                raise _syntax_error("<< needs a mapping, or a list of them", mark)
        table[key] = value
    sources = table.pop(_MERGE, ())
    merged = {key: value for source in reversed(sources) for key, value in source.items()}
    return merged | table if merged else table
