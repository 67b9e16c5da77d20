"""How the lab's file and the bids were read, and what there is to choose in them."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from sizing.errors import InputError
from sizing.output.listings.dust import dust_blocks
from sizing.reading.sheets import read_sheets, shown
from sizing.reading.sizefile import ChoiceNeeded, read_size_file
from sizing.scenario.catalogue import read_catalogue
from sizing.scenario.schema.dust import FILE_OPTIONS, Sizes
from sizing.web.charts import size_curve
from sizing.web.fields import BIDS, BIDS_DUTY, LAB, OF_LAB
from sizing.web.form import State
from sizing.web.shelf import Shelf

_LISTS = ("search.types", "search.diameters", "search.counts")  # they hold for bids too


def lab_file(shelf: Shelf, state: State) -> dict[str, Any] | None:
    """Its faults are left out: they come with the scenario's."""
    if not (name := state.get(LAB)):
        return None
    typed = {key: state.get(f"dust.sizes.{key}", "").strip() or None for key in FILE_OPTIONS}
    card: dict[str, Any] = {"name": name, "remove": dict.fromkeys(OF_LAB, ""), "read": None}
    card |= {"sheet": typed["sheet"], "sample": typed["sample"], "sheets": (), "samples": ()}
    with suppress(ValueError):
        sizes = Sizes.model_validate({"file": name} | typed)
        options = {key: getattr(sizes, key) for key in FILE_OPTIONS}
        for free in ({"sheet": None, "sample": None}, {"sample": None}, {}):
            # Each choice stays on offer, even when the one that was made can't be read.
            card |= shelf.origin.read(name, _reading, **(options | free))
    return card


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


def bid_files(shelf: Shelf, state: State) -> dict[str, Any] | None:
    """Each file, with the catalogue that each of its sheets would give."""
    names: list[str] = json.loads(state.get(BIDS) or "[]")
    files = []
    for position, name in enumerate(names):
        file = shelf.split(name)[0]
        own: dict[str, Any] = {"name": file, "sheets": {}, "read": None}
        with suppress(InputError):
            if len(sheets := shelf.origin.read(file, _sheet_names)) > 1:
                entries = {"The one with the bids": file} | {s: f"{file}#{s}" for s in sheets}
                own["sheets"] = {
                    label: json.dumps([*names[:position], entry, *names[position + 1 :]])
                    for label, entry in entries.items()
                }
            own["read"] = shelf.origin.read(name, read_catalogue)
        files.append(own)
    duty = json.loads(state.get(BIDS_DUTY) or "{}")
    conditions = [duty.get(key, "none") for key in ("gas.flow", "gas.temperature")]
    stated = " at ".join(str(each) for each in conditions if each != "none")
    remove = dict.fromkeys((BIDS, BIDS_DUTY, "rated"), "")
    lists = {key: "" for key in _LISTS if state.get(key)}
    return {"files": files, "duty": stated, "remove": remove, "lists": lists} if files else None


def _sheet_names(path: Path) -> list[str]:
    return [sheet.name for sheet in shown(read_sheets(path), None)]
