"""The [project] section."""

from sizing.scenario.schema.fields import Section, Text


class Project(Section):
    """The text of the title blocks. It plays no part in any calculation."""

    client: Text | None = None
    tag: Text | None = None
    reference: Text | None = None
    revision: Text | None = None
    author: Text | None = None
    date: Text | None = None
    bids_due: Text | None = None
    notes: Text | None = None
