"""Many variants of one scenario, with each distinct value checked only once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sizing.errors import InputError
from sizing.scenario.scenario import Scenario
from sizing.scenario.variations import Variant

# These are checked on their own. The others are checked against each other, so they go together.
_INDEPENDENT = ("gas", "dust", "limits", "model", "uncertainty", "blower", "cost", "name")


class Variants:
    """Makes each row's scenario of sections that earlier rows have already checked."""

    def __init__(self, base: Scenario, keys: Sequence[str]) -> None:
        self._base, self._keys = base, keys
        groups: dict[str, list[int]] = {}
        for position, key in enumerate(keys):
            section = key.split(".")[0]
            groups.setdefault(section if section in _INDEPENDENT else "", []).append(position)
        self._groups = list(groups.values())
        self._first: dict[tuple[bool, ...], Scenario] = {}
        self._checked: dict[tuple[Any, ...], tuple[dict[str, Any], object]] = {}

    def scenario(self, variant: Variant) -> Scenario:
        """The base with the row's values."""
        if variant.fault:
            raise InputError(variant.fault)
        sections: dict[str, Any] = {}
        try:
            for group in self._groups:
                sections |= self._sections(group, variant.values)
        except InputError:  # set them all at once, to hear of every fault
            return self._varied(range(len(self._keys)), variant.values)
        # A row takes all else from the first one that left the same cells empty.
        empty = tuple(map(_is_empty, variant.values))
        if empty not in self._first:
            self._first[empty] = self._varied(range(len(self._keys)), variant.values)
        return self._first[empty].model_copy(update=sections)

    def _sections(self, group: list[int], values: Sequence[Any]) -> dict[str, Any]:
        own = [values[position] for position in group]
        # Other values go by identity, as 1 equals True; they are kept, so no id is used again.
        key = (group[0], *[value if isinstance(value, str) else id(value) for value in own])
        if key not in self._checked:
            varied = self._varied(group, values)
            names = (self._keys[position].split(".")[0] for position in group)
            self._checked[key] = {name: getattr(varied, name) for name in names}, own
        return self._checked[key][0]

    def _varied(self, positions: Sequence[int], values: Sequence[Any]) -> Scenario:
        given = (p for p in positions if not _is_empty(values[p]))
        return self._base.with_overrides({self._keys[p]: values[p] for p in given})


def _is_empty(value: Any) -> bool:
    return isinstance(value, str) and not value
