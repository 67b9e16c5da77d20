"""Finding a file, reading it within a size limit, and decoding it."""

import codecs
import re
from pathlib import Path

from sizing.errors import InputError, suggestion

MEGABYTE = 1 << 20
EXAMPLE_PREFIX = "example:"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


# Maps the surrogates that stand for bytes that are not UTF-8 to their cp1252 characters.
_AS_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# Western text has no run of four such bytes, and none of the five that cp1252 leaves unused.
# Compiled on use, as few runs need it and it takes milliseconds.
_OTHER_CODE_PAGE = (
    r"(?:[\udc80-\udc9f\udca1-\udcff][\x80-\ud7ff]*){4}"
    r"|[\udc81\udc8d\udc8f\udc90\udc9d]"
)


def examples() -> dict[str, Path]:
    """The shipped files by name: scenarios without their extension, tables with it."""
    package = Path(__file__).parents[1]
    in_wheel, in_checkout = package / "examples", package.parent / "scenarios"
    folder = in_wheel if in_wheel.is_dir() else in_checkout
    return {path.name.removesuffix(".toml"): path for path in sorted(folder.glob("*.*"))}


def locate(name: str | Path, folder: Path | None = None) -> Path:
    """The path that a name stands for: relative to the folder, or "example:NAME"."""
    text = str(name)
    if text.startswith(EXAMPLE_PREFIX):
        wanted, shipped = text.removeprefix(EXAMPLE_PREFIX).removesuffix(".toml"), examples()
        if wanted.lower() not in shipped:
            raise InputError(f"there is no such example; {suggestion(wanted, shipped)}")
        return shipped[wanted.lower()]
    if folder is None:
        return Path(text)
    # A scenario written on Windows should open anywhere.
    return folder / text.replace("\\", "/")


def read_bytes(path: Path, megabytes: int) -> bytes:
    """The file's content, if it is within the limit."""
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * MEGABYTE + 1)
    except FileNotFoundError:
        raise InputError(f"file not found; check the path (looked in {path.parent})") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"can't be read ({reason}); check the path and permissions") from None
    if len(data) > megabytes * MEGABYTE:
        raise InputError(f"is over the limit of {megabytes} MB; keep only what is needed")
    return data


def decode(data: bytes, *, numbers_only: bool = False) -> str:
    """Decode a file's bytes to text with plain newlines.

    A byte-order mark decides the encoding; without one it is UTF-16, UTF-8 or cp1252. Another code
    page would garble names, so it is refused unless only the numbers matter.
    """
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    start = data[:200]
    if encoding is None and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"is not valid {encoding} text; save it again as UTF-8") from None
        text = data.decode("utf-8", "surrogateescape")
        if not numbers_only and re.search(_OTHER_CODE_PAGE, text):
            raise InputError(
                "is not UTF-8, UTF-16 or cp1252 text; save it again as UTF-8"
            ) from None
        text = text.translate(_AS_CP1252)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
