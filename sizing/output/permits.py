"""A sweep's emissions on the basis of their limits, which follows each row's own gas."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from sizing.errors import InputError
from sizing.output.display import Display
from sizing.problem.gas import GasState
from sizing.search.evaluation import Row
from sizing.studies.sweep import Sweep


class Permits:
    """Restates rows for people. Only its own `display` shows them in the right unit."""

    def __init__(self, sweep: Sweep, display: Display) -> None:
        self._scenario = sweep.scenario
        self._keys = [key for key in sweep.variations.keys if key.split(".")[0] == "gas"]
        self._limits = {
            limit.name: limit
            for limit in reversed(display.limits)
            if limit.has_own_basis and limit.scales[0][0] == 0
        }
        own = (replace(limit, scales=((0, 1.0),)) for limit in self._limits.values())
        others = (limit for limit in display.limits if limit.name not in self._limits)
        self.display = replace(display, limits=(*own, *others))

    def restated(self, rows: list[Row]) -> list[Row]:
        """Copies of the rows. A figure that its gas can't put on that basis is left out."""
        return [self._restated(row) for row in rows] if self._limits else rows

    def _restated(self, row: Row) -> Row:
        figures: Row = {limit.metric.key: None for limit in self._limits.values()}
        changes = {key: row[key] for key in self._keys if row[key] != ""}
        for limit in self._limits.values():
            if limit.stated and (value := row[limit.metric.key]) is not None:
                with suppress(InputError):
                    gas = GasState.of(self._scenario.with_overrides(changes).gas)
                    figures[limit.metric.key] = value / gas.per_actual(limit.stated.unit)
        return row | figures
