"""The files that were dropped in: their private store, and a project's view of it."""

from __future__ import annotations

import hashlib
import re
import threading
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar, cast

from sizing.errors import InputError, located
from sizing.output.display import printable
from sizing.scenario.catalogue import Catalogue
from sizing.scenario.origin import Origin
from sizing.web.fields import QUOTES

_T = TypeVar("_T")
NOT_OPENED = "the page opens no file by its name; drop the file in"
_NOT_IN_A_NAME = re.compile(r'[\\/:*?"<>|#]')
_NOT_A_SHEET = re.compile(r"[\\/:\0]")  # Excel allows none of these


def plain_name(name: str) -> str:
    """A name that is safe for a file, and short."""
    plain = _NOT_IN_A_NAME.sub("_", printable(name)).strip(". ") or "file"
    return Path(plain).stem[:50] + Path(plain).suffix[:6]


class Uploads:
    """Files in a private folder, each known by a digest of its name and content."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._adding = threading.Lock()
        self.paths: dict[str, Path] = {}
        self.readings: dict[str, dict[tuple[Any, ...], Any]] = {}  # so that each is read once

    def add(self, name: str, content: bytes) -> str:
        """Keep a file, and return its digest."""
        name = plain_name(name)
        digest = hashlib.sha256(f"{name}/".encode() + content).hexdigest()[:24]
        with self._adding:
            if digest not in self.paths:
                path = self._folder / digest / name
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(content)
                self.readings[digest], self.paths[digest] = {}, path
        return digest

    def add_to(self, files: dict[str, str], name: str, content: bytes) -> str:
        """Add a file to a project's. Returns its name, which is numbered if another has it."""
        digest, plain = self.add(name, content), Path(plain_name(name))
        names = (f"{plain.stem} ({n}){plain.suffix}" if n > 1 else plain.name for n in count(1))
        unused = next(each for each in names if files.get(each, digest) == digest)
        files[unused] = digest
        return unused

    def scratch(self) -> TemporaryDirectory[str]:
        """A folder for the readers and writers, which take paths."""
        return TemporaryDirectory(dir=self._folder)


@dataclass(kw_only=True)
class ProjectFiles(Origin):
    """The files of one project on the page. No name is followed as a path.

    The disk is not consulted for a name, so an error reveals nothing about the user's other files.
    """

    uploads: Uploads
    digests: Mapping[str, str]  # by the name that the project uses
    adjustments: Mapping[str, Any] = field(default_factory=dict)  # by a bid's place

    def split(self, name: str) -> tuple[str, str]:
        """The file and the sheet of "FILE#Sheet", either of which may hold a #."""
        files = [file for file in self.digests if f"{name}#".startswith(f"{file}#")]
        file = max(files, key=len, default=name)
        return file, name[len(file) + 1 :]

    def has(self, name: str) -> bool:
        """Whether the project holds the file that this name stands for."""
        file, sheet = self.split(name)
        return self.digests.get(file) in self.uploads.paths and not _NOT_A_SHEET.search(sheet)

    def read(self, name: str, reader: Callable[..., _T], **options: Hashable) -> _T:
        """What the reader makes of a stored file. Bids get the adjustments that were typed."""
        if not self.has(name):
            with located(name):
                raise InputError(NOT_OPENED)
        file, sheet = self.split(name)
        digest = self.digests[file]
        path = self.uploads.paths[digest]
        path = Path(f"{path}#{sheet}") if sheet else path
        origin = Origin(files=self.uploads.readings[digest], find=lambda _: path)
        found = origin.read(name, reader, **options)
        return cast(_T, self._adjusted(name, found)) if isinstance(found, Catalogue) else found

    def _adjusted(self, name: str, catalogue: Catalogue) -> Catalogue:
        adjusted = {
            place: quote.model_copy(update={"adjustment": self.adjustments[key]})
            for place, quote in catalogue.quotes.items()
            if (key := f"{QUOTES}: {name}: {place}") in self.adjustments
        }
        return catalogue._replace(quotes=catalogue.quotes | adjusted)
