"""A reader of TOML, YAML and JSON files, which gives plain dicts and lists."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from sizing.errors import InputError, quoted
from sizing.reading.files import MEGABYTE, decode, read_bytes

MAX_MEGABYTES = 1
MAX_DEPTH = 20
_TOO_DEEP = f"is nested more than {MAX_DEPTH} levels deep; a scenario needs four"
_TOO_LARGE = f"is over the limit of {MAX_MEGABYTES} MB once its aliases are expanded; use fewer"
_SYNTAX_ADVICE = 'correct the syntax there (text and values with units go in quotes: "5 m3/s")'
_YAML_ADVICE = "correct the syntax there (indent with spaces, and give each key once)"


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
        file_format = path.suffix[1:].upper()
        advice = _YAML_ADVICE if file_format == "YAML" else _SYNTAX_ADVICE
        raise InputError(f"is not valid {file_format}: {error}; {advice}") from None
    if not isinstance(data, dict):
        raise InputError("holds no table of keys; start from `cyclone-sizing example starter`")
    _check_depth(data)
    return data


def _check_depth(data: object) -> None:
    """Refuse data that is nested more than `MAX_DEPTH` levels deep."""
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        children = (item.values() if isinstance(item, dict) else item for item in level)
        level = [c for group in children for c in group if isinstance(c, dict | list)]
    if level:
        raise InputError(_TOO_DEEP)


def _parse_toml(text: str) -> Any:
    # tomllib takes quadratic time over a key of thousands of parts.
    if re.search(r"^[ \t\[]*(?:[\w\"'-]+[ \t]*\.[ \t]*){100}", text, re.MULTILINE):
        raise InputError(_TOO_DEEP)
    return tomllib.loads(text)


def _parse_json(text: str) -> Any:
    def without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise InputError(f"the key {quoted(key)} is given twice; keep one")
            table[key] = value
        return table

    return json.loads(text, object_pairs_hook=without_duplicates)


def _parse_yaml(text: str) -> Any:
    # Imported on use, so that a TOML scenario does not load the YAML libraries.
    from sizing.reading import yaml_text

    try:
        return yaml_text.load(text, MAX_DEPTH, MAX_MEGABYTES * MEGABYTE)
    except yaml_text.TooDeepError:
        raise InputError(_TOO_DEEP) from None
    except yaml_text.TooLargeError:
        raise InputError(_TOO_LARGE) from None


_PARSERS = {".toml": _parse_toml, ".yaml": _parse_yaml, ".yml": _parse_yaml, ".json": _parse_json}
