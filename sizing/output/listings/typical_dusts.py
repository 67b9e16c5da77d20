"""The table of typical dusts."""

from __future__ import annotations

from typing import Any

from sizing.output.blocks import Block
from sizing.output.json_fields import FORMAT
from sizing.scenario.defaults import TYPICAL_DUSTS, TYPICAL_SIZE_SIGMA


def typical_dusts_data() -> dict[str, Any]:
    """What `typical-dusts --json` prints."""
    dusts = [
        {
            "name": dust.name,
            "process": dust.process,
            "below_2_5_um": dust.below_2_5_um,
            "below_10_um": dust.below_10_um,
            "median_m": dust.log_normal[0],
            "gsd": dust.log_normal[1],
            "assumed_density_kg_m3": dust.density,
            "epa_ratings": dust.ratings or None,
            "source": dust.source,
            "note": dust.note or None,
        }
        for dust in TYPICAL_DUSTS.values()
    ]
    return {"format": FORMAT, "typical_dusts": dusts}


def typical_dusts_block() -> Block:
    """Each typical dust, with its published shares and its source."""
    rows = [
        [
            dust.name,
            ". ".join(filter(None, (dust.process, dust.source, dust.note))),
            *(f"{share * 100:.4g}" for share in (dust.below_2_5_um, dust.below_10_um)),
        ]
        for dust in TYPICAL_DUSTS.values()
    ]
    header = ["Name", "Process and source", "% below\n2.5 µm", "% below\n10 µm"]
    note = (
        "The shares are published, by mass and aerodynamic size, before any collector. Each dust "
        "is the log-normal through them, with an assumed density and an assumed dust_size_sigma "
        f"of {TYPICAL_SIZE_SIGMA}. None is a measurement of your dust. Use one as dust.typical."
    )
    return Block("Typical dusts", header, rows, [note], "llrr")
