"""Errors in the input, and the messages of warnings."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple


class InputError(ValueError):
    """Bad input. Each of `problems` names the file, the key or row, and the fix."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class located:
    """A context that puts a place, such as a file or a key, before each problem raised inside.

    With `into`, the problems are gathered there and not raised. It is a class because a sweep
    enters a dozen for each row, and a generator would take five times as long.
    """

    def __init__(self, place: str | None, into: list[str] | None = None) -> None:
        self._place, self._into = place, into

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool | None:
        if not isinstance(error, InputError):
            return None
        place = self._place
        problems = [f"{place}: {problem}" if place else problem for problem in error.problems]
        if self._into is None:
            raise InputError(*problems) from None
        self._into.extend(problems)
        return True


def raise_if_any(problems: Iterable[str]) -> None:
    """Raise all the problems at once."""
    distinct = list(dict.fromkeys(problems))
    if distinct:
        hidden = len(distinct) - 30
        raise InputError(*distinct[:30], *([f"and {hidden} more"] if hidden > 0 else []))


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = str(value)
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The nearest choice, or all of them when none is near."""
    names = list(choices)
    lowered = word[:60].lower()
    near = get_close_matches(lowered, names, n=1) or [n for n in names if lowered in n][:1]
    return f'did you mean "{near[0]}"?' if near else f"use one of: {', '.join(names)}"


class SIValue(NamedTuple):
    """An SI number inside a message, to be shown in the reader's units."""

    kind: str
    value: float
    limit: Any = None  # a `Limit` that it is judged against, which sets its unit and its digits


class WarningMessage(NamedTuple):
    """A warning: a stable code, and the pieces of its message."""

    code: str
    parts: tuple[str | SIValue, ...]
    is_minor: bool = False  # so common that the short summary leaves it out


def warning(code: str, *parts: str | SIValue, is_minor: bool = False) -> WarningMessage:
    """A warning whose message is these pieces in a row."""
    return WarningMessage(code, parts, is_minor)
