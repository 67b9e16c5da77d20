"""Output files, written whole or not at all."""

import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from sizing.errors import InputError

REPORT_EXTENSIONS = (".html", ".htm")
TABLE_EXTENSIONS = (".csv", ".json", ".xlsx")


def check_target(path: Path, extensions: Collection[str]) -> None:
    """Refuse a bad name before the work is done, not after."""
    if path.suffix.lower() not in extensions:
        raise InputError(f"{path}: the name must end in {' or '.join(extensions)}; rename it")
    if not os.path.isdir(path.parent):  # noqa: PTH112 (Path's own raises on a long name)
        raise InputError(f"{path}: there is no folder {path.parent}; create it, or choose another")
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110
        raise InputError(f"{path}: is not an ordinary file; choose another name")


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
        scratch.unlink(missing_ok=True)
