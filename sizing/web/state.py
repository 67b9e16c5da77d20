"""The page's values, which it sends whole with each request so that many tabs can be open.

They are texts by name. Most names are a field's key, and the others are listed here.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from sizing.errors import InputError, quoted
from sizing.output.display import SYSTEMS
from sizing.physics.metrics import METRICS
from sizing.web.fields import CURVE, LAB, QUOTES, field_at

State: TypeAlias = Mapping[str, str]

REST, PASTED = "rest", "pasted"  # the text box, and the size table from a spreadsheet
FILES = "files"  # the stored upload that each of the project's file names stands for
RATED = "rated"  # keys of [design] for the bank to rate; "{}" for the form's own, "" to size
BEFORE_LAB = "before_lab"  # the values that a lab's file cleared, and that removing it restores
ADJUSTMENT = "adjustment:"  # followed by a bid's place in the catalogue
POINT = re.compile(rf"{re.escape(CURVE)}\.([1-9]\d{{0,2}})\.(flow|pressure)")
JOBS = {"size": "Size a new bank", "check": "Check an existing bank", "bids": "Compare bids"}


def _json_of(container: type, *items: type) -> Callable[[str], bool]:
    def is_valid(text: str) -> bool:
        try:
            found = json.loads(text)
            json.dumps(found, ensure_ascii=False).encode()  # which refuses a lone surrogate
        except (ValueError, RecursionError):
            return False
        inside: Any = found.values() if isinstance(found, dict) else found
        return isinstance(found, container) and all(isinstance(each, items) for each in inside)

    return is_valid


def _is_metric(text: str) -> bool:
    return text in METRICS


_FREE_TEXT = {REST, PASTED, LAB, "file_name", "example"}
_FREE_TEXT |= {"vary.values", "sensitivity", "sensitivity.by"}
_CHECKS: dict[str, Callable[[str], object]] = {
    "job": JOBS.__contains__,
    "units": SYSTEMS.__contains__,
    "pinned": re.compile(r"[0-9]{1,9}").fullmatch,
    "unfolded": _json_of(list, str),  # rare keys that had a value when the project was opened
    FILES: _json_of(dict, str),
    BEFORE_LAB: _json_of(dict, str),
    QUOTES: _json_of(list, str),
    RATED: _json_of(dict, str, int, float, type(None)),
    "front.x": _is_metric,
    "front.y": _is_metric,
    "vary.metric": _is_metric,
    "vary.key": field_at,
}


def checked(values: Mapping[str, Any]) -> dict[str, str]:
    """The values, if the page could have made them. Raises `InputError` otherwise."""
    for name, text in values.items():
        is_text = name in _FREE_TEXT or name.startswith(ADJUSTMENT) or POINT.fullmatch(name)
        if not (is_text or name in _CHECKS or field_at(name)):
            raise InputError(f"{quoted(name)} is not one of the page's values")
        if not isinstance(text, str) or (text and name in _CHECKS and not _CHECKS[name](text)):
            raise InputError(f"{quoted(name)} can't be {quoted(text)}")
    return {name: text.replace("\r\n", "\n") for name, text in values.items()}


def units_of(state: State) -> str:
    """The reader's units, "si" or "us"."""
    return state.get("units") or "si"


def listed(state: State, name: str) -> list[str]:
    """A value that holds a list of names."""
    names: list[str] = json.loads(state.get(name) or "[]")
    return names


def stored_files(state: State) -> dict[str, str]:
    """The upload that each of the project's file names stands for."""
    files: dict[str, str] = json.loads(state.get(FILES) or "{}")
    return files


def entries(state: State, section: str) -> list[str]:
    """The start of the keys of each entry in a list, such as "cases.1"."""
    numbers = {int(name.split(".")[1]) for name in state if name.startswith(f"{section}.")}
    return [f"{section}.{number}" for number in sorted(numbers)]
