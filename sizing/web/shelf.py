"""The only files that the page reads: copies of those that FILE names, and what is dropped in."""

from __future__ import annotations

import re
import threading
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from sizing.errors import InputError
from sizing.output.display import printable
from sizing.reading.files import locate, read_bytes
from sizing.reading.sheets import MAX_MEGABYTES, split_sheet
from sizing.scenario.origin import Origin

_NOT_IN_A_NAME = re.compile(r'[\\/:*?"<>|#]')
_NOT_A_SHEET = re.compile(r"[\\/:\0]")  # Excel allows none of these


class Shelf:
    """Files by name, in a private folder. A name always means the same content."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._paths: dict[str, Path] = {}
        self._adding = threading.Lock()
        self.origin = Origin(folder=folder, find=self.find)

    def find(self, name: str) -> Path:
        """The copy of "FILE" or "FILE#Sheet". The disk is not asked, so nothing is told of it."""
        file, sheet = self.split(name)
        if file not in self._paths or _NOT_A_SHEET.search(sheet):
            raise InputError("the page opens no file by its name; drop the file in")
        return Path(f"{self._paths[file]}#{sheet}") if sheet else self._paths[file]

    def split(self, name: str) -> tuple[str, str]:
        """The file and the sheet, either of which may hold a #."""
        files = [file for file in list(self._paths) if f"{name}#".startswith(f"{file}#")]
        file = max(files, key=len, default=name)
        return file, name[len(file) + 1 :]

    def copy_from(self, origin: Origin) -> None:
        """Take each file that a scenario has read."""
        for name in origin.names():
            path, sheet = split_sheet(locate(name, origin.folder))
            if path.is_file():
                file = name.removesuffix(f"#{sheet}") if sheet else name
                self._keep(file, path.name, read_bytes(path, MAX_MEGABYTES))

    def add(self, name: str, content: bytes) -> str:
        """Keep an upload. Returns its name, which is numbered if another file has it."""
        plain = _NOT_IN_A_NAME.sub("_", printable(name)).strip(". ") or "file"
        stem, suffix = Path(plain).stem[:50], Path(plain).suffix[:6]
        names = (f"{stem} ({n}){suffix}" if n > 1 else stem + suffix for n in count(1))
        with self._adding:
            paths = self._paths
            free = next(n for n in names if n not in paths or paths[n].read_bytes() == content)
            if free not in paths:
                self._keep(free, free, content)
        return free

    def scratch(self) -> TemporaryDirectory[str]:
        """A folder for the readers and writers, which take paths."""
        return TemporaryDirectory(dir=self._folder)

    def _keep(self, name: str, file_name: str, content: bytes) -> None:
        path = Path(mkdtemp(dir=self._folder), file_name)
        path.write_bytes(content)
        self._paths[name] = path
