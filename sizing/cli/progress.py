"""A sweep's progress bar, and the counts that are kept as its rows stream past."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Generator, Iterator

from rich.console import Console
from rich.progress import Progress

from sizing.output.listings.sweep import warning_codes
from sizing.search.evaluation import Row


class SweepProgress:
    """The number of rows with each status and each warning, and the first `keep` rows."""

    def __init__(self, total: int, keep: int) -> None:
        self.total, self.keep = total, keep
        self.kept: list[Row] = []
        self.statuses: Counter[str] = Counter()
        self.warnings: Counter[str] = Counter()

    def watch(self, chunks: Iterator[list[Row]]) -> Generator[list[Row], None, None]:
        """Pass the chunks on under a progress bar."""
        bar = Progress(
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            disable=not (sys.stderr and sys.stderr.isatty()),
        )
        with bar:
            task = bar.add_task(f"{self.total:,} rows", total=self.total)
            for chunk in chunks:
                self.statuses.update(row["status"] for row in chunk)
                self.warnings.update(code for row in chunk for code in warning_codes(row))
                self.kept += chunk[: self.keep - len(self.kept)]
                yield chunk
                bar.advance(task, len(chunk))
