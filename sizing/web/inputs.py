"""The form as it is shown: which fields stand in each panel, and what is said beside them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sizing.output.blocks import Formatter
from sizing.output.report.drawing import Drawing
from sizing.physics.geometry import RATIOS
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.keys import find_key
from sizing.web import bids, fields, sizes
from sizing.web.edits import fixed_conditions
from sizing.web.faults import Fault, placed
from sizing.web.fields import GUARANTEED_AT, OWN, OWN_NAME, QUOTES, Field, field_at
from sizing.web.form import Form, find
from sizing.web.hints import Hint, Hints
from sizing.web.state import POINT, entries, listed

# The panels that each job needs first. The others follow in their usual order.
_FIRST = {
    "check": ("bank", "gas", "dust", "limits", "tests", "fan", "cases", "project"),
    "bids": ("gas", "dust", "limits", "bids", "tests", "project"),
}
_FEWEST_POINTS = 3  # rows of the fan's curve, which always has one to spare
_EMPTY_CHOICE = {"service": "None", fields.TYPICAL: "None", "design.quote": "None yet"}


class Input(NamedTuple):
    """A field as it is shown. Its value is the browser's own, and is not sent back."""

    field: Field
    hint: Hint
    choices: Mapping[str, str]
    is_typed: bool


class Inputs:
    """Everything that the form's template needs."""

    def __init__(self, form: Form, formatter: Formatter | None, problems: Sequence[str]) -> None:
        self.form, self.hints = form, Hints(form, formatter)
        self.awards = bids.award_choices(form)
        self.bid_files, self.size_file = bids.file_cards(form), sizes.file_card(form)
        self.size_curve = sizes.curve(form)
        self._unfolded = set(listed(form.state, "unfolded"))
        self._left = {k: f for k, f in fields.FIELDS.items() if f.is_shown(form.size_file)}
        self.shown: list[str] = []
        self.dimensions = self._take([f"{OWN}.{name}" for name in RATIOS])
        self.reading = self._take(fields.READING if form.size_file else [])
        self.lists = {name: self._entries(name) for name in fields.LISTS}
        self.guaranteed_at = self._overrides(GUARANTEED_AT, fields.CONDITIONS)
        first = _FIRST.get(form.state.get("job", ""), ())
        order = sorted(fields.PANELS, key=lambda panel: (*first, panel.name).index(panel.name))
        self.panels = [(panel, *self._panel(panel)) for panel in order]
        self.faults = list(dict.fromkeys(placed(each, form, self.shown) for each in problems))

    def faults_at(self, name: str) -> list[Fault]:
        """The faults that belong beside a field."""
        return [fault for fault in self.faults if fault.field == name]

    def has_fault(self, inputs: Sequence[Input]) -> bool:
        """Whether any of these fields has a fault."""
        return any(self.faults_at(each.field.key) for each in inputs)

    def to_fix(self, owner: str) -> dict[str, str]:
        """The changes that would stop a test or the guarantees from following the form."""
        return fixed_conditions(self.form, owner)

    @property
    def has_bids(self) -> bool:
        """Whether there are bids, in files or in the text box."""
        return find(self.form.data, QUOTES) is not None

    @property
    def drawing(self) -> Drawing | None:
        """The drawing of the form's own bank."""
        bank = self.hints.bank
        return Drawing(*bank, self.hints.display.scale("length")) if bank else None

    @property
    def fan_rows(self) -> range:
        """The numbers of the rows of the fan's curve."""
        typed = (POINT.fullmatch(name) for name, text in self.form.state.items() if text)
        last = max((int(point[1]) for point in typed if point), default=0)
        return range(1, min(999, max(_FEWEST_POINTS, last + 1)) + 1)

    @property
    def fan_examples(self) -> list[str]:
        """The hints for a point's flow and pressure."""
        keys = "gas.flow", "limits.pressure_drop.max"
        return [self.hints.example(fields.FIELDS[key]) for key in keys]

    def _input(self, field: Field) -> Input:
        self.shown.append(field.key)
        hint, choices = self.hints.of(field), dict(field.choices)
        text = self.form.typed.get(field.key, "")
        if field.key.endswith(".quote"):
            choices = dict(self.awards)
        if field.names_a_type and isinstance(own := find(self.form.data, "types"), dict):
            choices |= {n: n for n in own if n != OWN_NAME or field.key != "design.type"}
        if choices or field.key.endswith(".quote"):  # a file may spell a choice in another way
            typed = text.split(",") if field.key == "search.types" else [text]
            choices |= {name: name for name in map(str.strip, typed) if name not in {"", *choices}}
            hint = hint._replace(placeholder=_EMPTY_CHOICE.get(field.key, hint.placeholder))
        return Input(field, hint, choices, bool(text))

    def _take(self, keys: Sequence[str]) -> list[Input]:
        return [self._input(self._left.pop(key)) for key in keys if key in self._left]

    def _panel(self, panel: fields.Panel) -> tuple[list[Input], list[Input]]:
        """A panel's usual fields, and those that are folded away."""
        own = [key for key in self._left if fields.panel_of(key) is panel]
        usual = self._take([*panel.usual, *(key for key in own if key in self._unfolded)])
        return usual, self._take(own)

    def _entries(self, section: str) -> list[dict[str, Any]]:
        found = []
        for prefix in entries(self.form.state, section):
            usual = [f"{prefix}.{key}" for key in fields.USUAL_IN[section]]
            rare = [field.key for field in fields.entry_fields(prefix)]
            if "set" in (find_key(Scenario, section)[1].section or Scenario).model_fields:
                rare += [f"{prefix}.set.{key}" for key in (*fields.CONDITIONS, "model.bypass")]
            rare += [key for key in self.form.state if key.startswith(f"{prefix}.")]
            usual += [key for key in rare if key in self._unfolded]
            inputs = [
                [self._input(field) for key in dict.fromkeys(keys) if (field := field_at(key))]
                for keys in (usual, [key for key in rare if key not in usual])
            ]
            found.append({"prefix": prefix, "usual": inputs[0], "rare": inputs[1]})
        return found

    def _overrides(self, prefix: str, offered: Sequence[str]) -> list[Input]:
        typed = [key for key in self.form.state if key.startswith(f"{prefix}.")]
        keys = [*(f"{prefix}.{key}" for key in offered), *typed] if self.has_bids or typed else []
        return [self._input(field) for key in dict.fromkeys(keys) if (field := field_at(key))]
