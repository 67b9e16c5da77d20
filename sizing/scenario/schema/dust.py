"""The [dust] section."""

from __future__ import annotations

from collections.abc import Callable
from difflib import get_close_matches
from typing import Annotated, Any, Self

from pydantic import ConfigDict, model_validator

from sizing.errors import InputError, located, quoted
from sizing.reading.quantity import Quantity
from sizing.scenario.defaults import TYPICAL_DUSTS
from sizing.scenario.schema.fields import TEXT, Reader, Section, Text, fold, measured, typed_keys
from sizing.scenario.schema.sizes import Sizes

NO_SIZES = (
    'is missing; give one of three: a typical dust, like dust.typical = "lime-kiln-rotary" (see '
    '`cyclone-sizing typical-dusts`); a median with a gsd, like sizes = { median = "25 um", '
    'gsd = 2.5 }; or a lab\'s file, like sizes = { file = "lab.xlsx" }'
)


def typical_name(value: Any) -> str:
    """The proper name of a typical dust."""
    name = fold(TEXT.read(value))[:60].replace("_", "-")
    if name in TYPICAL_DUSTS:
        return name
    words = {word for word in name.split("-") if len(word) > 2}
    shared = {
        known: sum(word in f"{known} {dust.process.lower()}" for word in words)
        for known, dust in TYPICAL_DUSTS.items()
    }
    near = get_close_matches(name, TYPICAL_DUSTS, cutoff=0.7)
    near += [known for known, count in shared.items() if count and count == max(shared.values())]
    near = list(dict.fromkeys(near or get_close_matches(name, TYPICAL_DUSTS, cutoff=0)))[:4]
    raise InputError(
        f"{quoted(value)} is not known; the nearest are {', '.join(near)}, and "
        "`cyclone-sizing typical-dusts` lists them all"
    )


_TYPICAL = Reader(typical_name, '"lime-kiln-rotary"', {"enum": list(TYPICAL_DUSTS)})
_DENSITY = measured(
    "density", "1200 kg/m3", 5, 1e7, 'that of a solid, denser than the gas, like "1200 kg/m3"'
)


def _typical_is_enough(schema: dict[str, Any]) -> None:
    schema["anyOf"] = [{"required": schema.pop("required")}, {"required": ["typical"]}]


class Dust(Section):
    """The dust. The density is a particle's, not the bulk's."""

    model_config = ConfigDict(json_schema_extra=_typical_is_enough)

    name: Text | None = None
    typical: Annotated[str, _TYPICAL] | None = None
    density: Annotated[Quantity, _DENSITY]
    loading: Annotated[Quantity, measured("loading", "10 g/m3", 0, 1e6)] | None = None
    sizes: Sizes

    @model_validator(mode="wrap")
    @classmethod
    def _fill_in_typical(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        typed = typed_keys(data) if isinstance(data, dict) else {}
        if "typical" not in typed:
            return validate(data)
        with located("typical"):
            supplied = TYPICAL_DUSTS[typical_name(typed["typical"])].keys
        scale = typed_keys(typed.get("sizes", {}))
        if set(scale) - {"scale"} or not isinstance(typed.get("sizes", {}), dict | Sizes):
            raise InputError("typical and sizes both give the sizes; keep one of them")
        dust = validate(supplied | typed | {"sizes": supplied["sizes"] | scale})
        dust.sizes.model_fields_set.intersection_update(scale)
        dust.model_fields_set.intersection_update(typed)
        return dust
