"""pydantic's errors as messages that name the key and the fix."""

from collections.abc import Iterator

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from sizing.errors import InputError, quoted
from sizing.scenario.schema.dust import NO_SIZES
from sizing.scenario.schema.fields import TEXT
from sizing.scenario.schema.keys import walk


def problems_in(error: ValidationError, root: type[BaseModel]) -> Iterator[str]:
    """One message for each fault."""
    for details in error.errors(include_url=False)[:100]:
        keys = [key for key in details["loc"] if not str(key).startswith((" ", "[key]"))]
        dotted = ".".join(str(key + 1) if isinstance(key, int) else key[:60] for key in keys)
        for message in _messages(details, keys, root):
            yield f"{dotted}: {message}" if dotted else message


def _messages(
    details: ErrorDetails, keys: list[str | int], root: type[BaseModel]
) -> tuple[str, ...]:
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause.problems
    try:
        node = walk(root, keys)[1]
    except InputError as unknown:
        return unknown.problems
    fields = node.section.model_fields if node.section else {}
    needed = [name for name, field in fields.items() if field.is_required()]
    table = (
        f"a table with keys such as {', '.join(needed or list(fields)[:3])}"
        if fields
        else "a table"
    )
    if details["type"] == "missing":
        if keys == ["dust", "sizes"]:
            return (NO_SIZES,)
        if keys == ["dust"]:
            return (f"{NO_SIZES}. The last two also need dust.density",)
        if node.reader is TEXT:
            return ("is missing; add it",)
        how = f", like {node.reader.example}" if node.reader else f", as {table}"
        return (f"is missing; add it{how}",)
    if details["type"] == "list_type":
        return (f"must be a list; in TOML, head each entry [[{keys[-1]}]]",)
    return (f"{quoted(details['input'])} won't do here; it must be {table}",)
