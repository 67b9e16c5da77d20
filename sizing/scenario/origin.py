"""Where a scenario came from, and the files that it names."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, cast

from sizing.errors import InputError, located
from sizing.reading.files import locate

_T = TypeVar("_T")


@dataclass
class Origin:
    """A scenario's file and folder, with a cache of the files that it names.

    Copies made by overrides share it, so each file is read once.
    """

    name: str | None = field(default=None, compare=False)
    folder: Path = field(default=Path(), compare=False)
    files: dict[tuple[Any, ...], Any] = field(default_factory=dict, compare=False, repr=False)
    # Given this, names are looked up by it alone, and none is followed as a path.
    find: Callable[[str], Path] | None = field(default=None, compare=False, repr=False)

    def read(self, name: str, reader: Callable[..., _T], **options: Hashable) -> _T:
        """What the reader makes of a file that the scenario names."""
        key = (name, reader, *options.values())
        if key not in self.files:
            with located(name):  # a refusal is not kept, as the file may yet be handed in
                path = self.find and self.find(name)
            problems: list[str] = []
            with located(name, problems):
                self.files[key] = reader(path or locate(name, self.folder), **options)
            self.files.setdefault(key, InputError(*problems))
        if isinstance(found := self.files[key], InputError):
            raise InputError(*found.problems)
        return cast(_T, found)

    def names(self) -> list[str]:
        """The names of the files that have been read."""
        return list(dict.fromkeys(key[0] for key in self.files))
