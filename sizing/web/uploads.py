"""The uploaded files: their private store, and the cards that show how each was read."""

from __future__ import annotations

import json
import re
import threading
from contextlib import suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from sizing.errors import InputError
from sizing.output.display import printable
from sizing.output.listings.dust import dust_blocks
from sizing.reading.files import locate, read_bytes
from sizing.reading.sheets import MAX_MEGABYTES, read_sheets, shown, split_sheet
from sizing.reading.sizefile import ChoiceNeeded, read_size_file
from sizing.scenario.catalogue import read_catalogue
from sizing.scenario.origin import Origin
from sizing.scenario.schema.sizes import FILE_OPTIONS, Sizes
from sizing.web.charts import size_curve
from sizing.web.fields import LAB, LAB_KEYS, QUOTES, QUOTES_DUTY, State

_NOT_IN_A_NAME = re.compile(r'[\\/:*?"<>|#]')
_NOT_A_SHEET = re.compile(r"[\\/:\0]")  # Excel allows none of these
_SEARCH_LISTS = ("search.types", "search.diameters", "search.counts")  # they filter quotes too


class Uploads:
    """Files by name, in a private folder. A name always means the same content."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._paths: dict[str, Path] = {}
        self._adding = threading.Lock()
        self.origin = Origin(folder=folder, find=self.find)

    def find(self, name: str) -> Path:
        """The path of the stored copy of "FILE" or "FILE#Sheet".

        The disk is not consulted, so an error reveals nothing about the user's other files.
        """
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
        """Store a copy of each file that a scenario has read."""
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
            unused = next(n for n in names if n not in paths or paths[n].read_bytes() == content)
            if unused not in paths:
                self._keep(unused, unused, content)
        return unused

    def scratch(self) -> TemporaryDirectory[str]:
        """A folder for the readers and writers, which take paths."""
        return TemporaryDirectory(dir=self._folder)

    def _keep(self, name: str, file_name: str, content: bytes) -> None:
        path = Path(mkdtemp(dir=self._folder), file_name)
        path.write_bytes(content)
        self._paths[name] = path


def lab_file_card(uploads: Uploads, state: State) -> dict[str, Any] | None:
    """What the page shows of the lab's size file. Its errors are reported with the scenario's."""
    if not (name := state.get(LAB)):
        return None
    typed = {key: state.get(f"dust.sizes.{key}", "").strip() or None for key in FILE_OPTIONS}
    card: dict[str, Any] = {"name": name, "remove": dict.fromkeys(LAB_KEYS, ""), "read": None}
    card |= {"sheet": typed["sheet"], "sample": typed["sample"], "sheets": (), "samples": ()}
    with suppress(ValueError):
        sizes = Sizes.model_validate({"file": name} | typed)
        options = {key: getattr(sizes, key) for key in FILE_OPTIONS}
        for unset in ({"sheet": None, "sample": None}, {"sample": None}, {}):
            # The sheets and samples stay listed, even when the chosen one can't be read.
            card |= uploads.origin.read(name, _reading, **(options | unset))
    return card


def quote_files_card(uploads: Uploads, state: State) -> dict[str, Any] | None:
    """What the page shows of the quote files, with the catalogue that each sheet would give."""
    names: list[str] = json.loads(state.get(QUOTES) or "[]")
    files = []
    for position, name in enumerate(names):
        file = uploads.split(name)[0]
        own: dict[str, Any] = {"name": file, "sheets": {}, "read": None}
        with suppress(InputError):
            if len(sheets := uploads.origin.read(file, _sheet_names)) > 1:
                entries = {"The one with the bids": file} | {s: f"{file}#{s}" for s in sheets}
                own["sheets"] = {
                    label: json.dumps([*names[:position], entry, *names[position + 1 :]])
                    for label, entry in entries.items()
                }
            own["read"] = uploads.origin.read(name, read_catalogue)
        files.append(own)
    duty = json.loads(state.get(QUOTES_DUTY) or "{}")
    conditions = [duty.get(key, "none") for key in ("gas.flow", "gas.temperature")]
    stated = " at ".join(str(each) for each in conditions if each != "none")
    remove = dict.fromkeys((QUOTES, QUOTES_DUTY, "rated"), "")
    lists = {key: "" for key in _SEARCH_LISTS if state.get(key)}
    return {"files": files, "duty": stated, "remove": remove, "lists": lists} if files else None


def _reading(path: Path, **options: str | None) -> dict[str, Any]:
    try:
        read = read_size_file(path, **options)
    except ChoiceNeeded as error:
        return {"read": None, f"{error.key}s": error.choices}
    except InputError:
        return {"read": None}
    return {
        "read": dust_blocks(read, "How it was read"),
        "curve": size_curve(read.distribution),
        "sheet": read.sheet,
        "sheets": read.sheets,
        "sample": read.sample,
        "samples": read.samples,
    }


def _sheet_names(path: Path) -> list[str]:
    return [sheet.name for sheet in shown(read_sheets(path), None)]
