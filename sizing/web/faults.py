"""The field that each of the engine's messages belongs beside."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from sizing.errors import quoted
from sizing.output.display import printable
from sizing.web.fields import CURVE, GUARANTEED_AT, LAB, LISTS, OWN, QUOTES, SIZES, field_at
from sizing.web.form import Form, find
from sizing.web.state import ADJUSTMENT, PASTED, REST, entries

LABELS = {
    LAB: "Lab's size file",
    PASTED: "Paste a size table",
    QUOTES: "Bids",
    CURVE: "Fan curve",
    REST: "Rest of the scenario",
}
_FLAG = re.compile(r" \(--[^()]+\)")


class Fault(NamedTuple):
    """A message, and the name and the label of the field to show it beside."""

    field: str
    label: str
    text: str


def reworded(text: str) -> str:
    """A message without its references to flags and sections, for which the page has fields."""
    return _FLAG.sub("", printable(text)).replace("under [cost]", "under Prices")


def placed(problem: str, form: Form, shown: Collection[str]) -> Fault:
    """The fault beside one of the fields that are shown. The text box takes those with none."""
    name, text = _place(_with_dotted_key(problem, form, shown), form, shown)
    if name == LAB and form.state.get(PASTED) and not form.state.get(LAB):
        name = PASTED
    field = field_at(name)
    label = field.full_label if field else LABELS.get(name, "the adjustment")
    return Fault(name, label, reworded(problem.removeprefix(f"{REST}: ") if name == REST else text))


def _with_dotted_key(problem: str, form: Form, shown: Collection[str]) -> str:
    """The problem, with 'case "Peak": gas.flow' written as 'cases.1.set.gas.flow'."""
    places = {f"{GUARANTEED_AT}: ": (GUARANTEED_AT, GUARANTEED_AT)}
    for section, word in LISTS.items():
        for entry in entries(form.state, section):
            name = quoted(form.typed.get(f"{entry}.name", ""))
            places[f"{word.lower()} {name}: "] = entry, f"{entry}.set"
    for start, (entry, overrides) in places.items():
        if problem.startswith(start):
            inner = problem.removeprefix(start)
            key = inner.partition(": ")[0]
            if key == "set":
                return f"{overrides}.gas.flow{inner.removeprefix(key)}"
            keys = (own for own in (entry, overrides) if f"{own}.{key}" in shown)
            return f"{own}.{inner}" if (own := next(keys, "")) else f"{entry}: {inner}"
    return problem


def _place(problem: str, form: Form, shown: Collection[str]) -> tuple[str, str]:
    if problem.startswith(ADJUSTMENT):
        name = max((n for n in form.state if problem.startswith(f"{n}: ")), key=len, default=REST)
        return name, problem.removeprefix(f"{name}: ")
    key, _, message = problem.partition(": ")
    if "cost.rates" in message:  # whatever needs a rate, it is corrected there
        return "cost.rates", message
    if key in (f"{OWN}.base", f"{OWN}.diameter"):
        return key.replace(OWN, "design").replace("base", "type"), message
    named = re.match(r"(\w*)(: )?", message)  # a section's fault may start with one of its keys
    if named and (own := f"{key}.{named[1]}") in shown and (own in form.typed or named[2]):
        key, message = own, message[named.end() :] if named[2] else message
    is_on_form = key in form.typed or form.state.get(key)
    if key == REST or (find(form.rest, key) is not None and not is_on_form and "." in key):
        return REST, problem
    if key in shown or key in LABELS:
        return key, message
    if key.startswith(SIZES) and form.size_file:
        return LAB, message
    # The fault may be in an entry of a field's table, or between the fields of one section.
    near = [name for name in shown if key.startswith(f"{name}.") or name.startswith(f"{key}.")]
    typed = [name for name in near if name in form.typed]
    if not near or (not typed and find(form.rest, key.partition(".")[0]) is not None):
        return REST, problem
    name = (typed or near)[0]
    return name, problem if len(key) > len(name) else message
