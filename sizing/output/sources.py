"""The files that a run rests on, which no output may replace.

They are found by name, not by key and not by being read: any text anywhere in a scenario may name
one. So a new key needs nothing here, and a file that this run happens to skip is safe too.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sizing.errors import InputError
from sizing.reading.files import locate

if TYPE_CHECKING:
    from sizing.scenario.scenario import Scenario

_QUOTED = re.compile(r"""(["'])(.*?)\1""")


def spare_scenario(targets: Sequence[Path], scenario: Scenario, *more: Any) -> None:
    """Refuse a target that is the scenario's file, or that it, or more of its data, names."""
    from sizing.scenario.scenario import origin_of

    if any(map(os.path.exists, targets)):
        origin = origin_of(scenario)
        own = origin.name and [origin.name, Path(origin.name).name]
        spare(targets, [own, scenario.model_dump(exclude_unset=True), *more], origin.folder)


def spare(targets: Sequence[Path], data: Any, folder: Path | None = None) -> None:
    """Refuse a target if any text in the data names the same file, by whatever link."""

    @lru_cache(maxsize=1024)  # a sweep repeats its values
    def named_by(text: str) -> Path | None:
        for target, name in product(targets, _names(text)):
            with suppress(OSError, ValueError):
                if target.samefile(locate(name, folder)):
                    return target
        return None

    for target in filter(None, map(named_by, _texts(data))):
        raise InputError(f"{target}: is one of this run's inputs; choose another name")


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str | os.PathLike):
        yield str(data)
    elif isinstance(data, Iterable):
        for item in data.values() if isinstance(data, dict) else data:
            yield from _texts(item)


def _names(text: str) -> set[str]:
    """A value may be a list or table as typed, '["a.csv", "b.csv"]', and may be "FILE#Sheet"."""
    names = {text, *re.split("[,;]", text), *(found[2] for found in _QUOTED.finditer(text))}
    names |= {name[: mark.start()] for name in names for mark in re.finditer("#", name[:4096])}
    return names | {name.strip() for name in names}
