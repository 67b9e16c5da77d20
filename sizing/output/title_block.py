"""The title block that the datasheet, the report, the workbooks and the DXF share."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sizing.scenario.scenario import Scenario


def title_block(scenario: Scenario) -> list[tuple[str, str]]:
    """Each field's label and its text as the user wrote it, or "" for a blank to fill in."""
    project = scenario.project
    fields = {
        "Title": scenario.name,
        "Client": project.client,
        "Tag": project.tag,
        "Reference": project.reference,
        "Revision": project.revision,
        "Author": project.author,
        "Date": project.date,
        "Bids due": project.bids_due,
        "Dust": scenario.dust.name,
        "Notes": project.notes,
    }
    return [(label, text or "") for label, text in fields.items()]
