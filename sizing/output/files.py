"""Output files, written whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sizing.errors import InputError
from sizing.output.sources import spare_scenario

if TYPE_CHECKING:
    from sizing.scenario.scenario import Scenario

REPORT_EXTENSIONS = (".html", ".htm")
DXF_EXTENSIONS = (".dxf",)
TABLE_EXTENSIONS = (".csv", ".json", ".xlsx")


def check_target(path: Path, extensions: Collection[str], scenario: Scenario | None = None) -> None:
    """Refuse a bad name, or one of the scenario's own files, before the work is done."""
    if path.suffix.lower() not in extensions:
        raise InputError(f"{path}: the name must end in {' or '.join(extensions)}; rename it")
    if not os.path.isdir(path.parent):  # noqa: PTH112 (Path's own raises on a long name)
        raise InputError(f"{path}: there is no folder {path.parent}; create it, or choose another")
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110
        raise InputError(f"{path}: is not an ordinary file; choose another name")
    if scenario:
        spare_scenario([path], scenario)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the target's place only if the block finishes."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: can't be written ({error.strerror or error}); close it if it is open "
            "elsewhere, or choose another place"
        ) from None
    finally:
        with suppress(OSError):  # it is gone, or could never be made
            scratch.unlink()
