"""The table of built-in types."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sizing.output.blocks import Block
from sizing.output.json_fields import FORMAT
from sizing.physics.geometry import ALIASES, RATIOS, TYPES
from sizing.physics.pressure_drop import shepherd_lapple


def types_data() -> dict[str, Any]:
    """What `types --json` prints."""
    types = [
        {
            "name": name,
            "label": shape.label,
            "family": shape.family,
            "aliases": [alias for alias, target in ALIASES.items() if target == name],
            **{ratio: getattr(shape, ratio) for ratio in RATIOS},
            "turns": shape.turns,
            "velocity_heads": shepherd_lapple(shape),
            "configuration_factor": shape.configuration_factor,
            "slot_inlet": shape.has_slot_inlet,
        }
        for name, shape in TYPES.items()
    ]
    return {"format": FORMAT, "types": types}


def types_block(data: Mapping[str, Any]) -> Block:
    """The built-in types."""
    rows = [[t["name"], *(f"{t[ratio]:g}" for ratio in RATIOS), t["family"]] for t in data["types"]]
    key = ", ".join(f"{symbol} {name.replace('_', ' ')}" for name, symbol in RATIOS.items())
    notes = [
        f"{key}.",
        "The first six are searched by default, and may also be named by the numbers 1 to 6. "
        "2d2d is another name for lapple.",
    ]
    return Block(
        "Types, as ratios to the body diameter",
        ["Name", *RATIOS.values(), "Family"],
        rows,
        notes,
        "lrrrrrrrl",
    )
