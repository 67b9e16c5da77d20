"""TOML, YAML and JSON as plain data."""

import json
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from sizing.errors import InputError, quoted
from sizing.reading.files import MEGABYTE, decode, read_bytes

MAX_MEGABYTES = 1
MAX_DEPTH = 20
_TOO_DEEP = f"is nested more than {MAX_DEPTH} levels deep; a scenario needs four"
_TOO_LARGE = f"is over the limit of {MAX_MEGABYTES} MB once its aliases are expanded; use fewer"


def read_document(path: Path) -> dict[str, Any]:
    """The file's top-level table. Its extension says which format it is in."""
    content = read_bytes(path, MAX_MEGABYTES)
    parse = _PARSERS.get(path.suffix.lower())
    if parse is None:
        raise InputError(
            f"a scenario's name must end in {', '.join(_PARSERS)}; rename it, "
            "or for a lab's size file use `cyclone-sizing dust`"
        )
    try:
        data = parse(decode(content))
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError as error:
        form = path.suffix[1:].upper()
        raise InputError(f"is not valid {form}: {error}; {_ADVICE[form == 'YAML']}") from None
    if not isinstance(data, dict):
        raise InputError("holds no table of keys; start from `cyclone-sizing example dryer-bank`")
    _check_depth(data)
    return data


_ADVICE = {
    False: 'mend the syntax there (text and values with units go in quotes: "5 m3/s")',
    True: "mend the syntax there (indent with spaces, and give each key once)",
}


def _check_depth(data: object) -> None:
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        children = (item.values() if isinstance(item, dict) else item for item in level)
        level = [c for group in children for c in group if isinstance(c, dict | list)]
    if level:
        raise InputError(_TOO_DEEP)


def _toml(text: str) -> Any:
    # tomllib takes quadratic time over a key of thousands of parts.
    if re.search(r"^[ \t\[]*(?:[\w\"'-]+[ \t]*\.[ \t]*){100}", text, re.MULTILINE):
        raise InputError(_TOO_DEEP)
    return tomllib.loads(text)


def _json(text: str) -> Any:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise InputError(f"the key {quoted(key)} is given twice; keep one")
            table[key] = value
        return table

    return json.loads(text, object_pairs_hook=once_each)


def _yaml(text: str) -> Any:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _check_yaml_size(YAML(typ="safe", pure=True).parse(text))
            return YAML(typ="safe", pure=True).load(text)
    except (YAMLError, TypeError, KeyError, AssertionError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).split("\n")[0]
        raise ValueError(
            f"{problem[:200]} (at line {mark.line + 1})" if mark else problem
        ) from None


def _check_yaml_size(events: Any) -> None:
    """Add up what the aliases would expand to, before anything is built."""
    from ruamel.yaml import events as kinds

    total = 0
    anchored: dict[str, int] = {}
    opened: list[tuple[str, int]] = []
    for event in events:
        if isinstance(event, kinds.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in opened):
                raise InputError(_TOO_DEEP)
            total += anchored.get(event.anchor, 0)
        elif isinstance(event, kinds.ScalarEvent):
            anchored[event.anchor] = len(event.value) + 1
            total += len(event.value) + 1
        elif isinstance(event, kinds.CollectionStartEvent):
            opened.append((event.anchor, total))
            total += 1
        elif isinstance(event, kinds.CollectionEndEvent):
            anchor, start = opened.pop()
            anchored[anchor] = total - start
        if len(opened) > MAX_DEPTH or total > MAX_MEGABYTES * MEGABYTE:
            raise InputError(_TOO_DEEP if len(opened) > MAX_DEPTH else _TOO_LARGE)


_PARSERS = {".toml": _toml, ".yaml": _yaml, ".yml": _yaml, ".json": _json}
