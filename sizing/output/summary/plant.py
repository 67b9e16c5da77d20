"""What is there already: a fan, and a bank to keep, add to or replace."""

from __future__ import annotations

from sizing.output.blocks import Bad, Block, Good, Words
from sizing.output.data import FIELDS
from sizing.output.summary.limits import faults


def fan(words: Words) -> Block:
    """What it has left, and where the flow would settle."""
    answer, show = words.answer, words.display.show
    if (own := FIELDS["fan"](answer)) is None:
        return Block()
    left = own["available_pa"]
    text = f"It has {show('pressure drop', left) if left > 0 else 'nothing'} left for the cyclones."
    if own["open_flow_m3_s"]:
        flow = _rough(words, own["open_flow_m3_s"])
        text += f" With the damper open, the flow would settle at {flow}, "
        text += f"with an efficiency of {show('share', own['open_efficiency'])}."
    elif answer.choice:
        text += " With the damper open, the flow would settle off the fan's curve."
    return Block("Fan", notes=[text])


def _rough(words: Words, flow: float) -> str:
    scale = words.display.scale("flow")
    return scale.text(float(f"{scale.of(flow):.3g}") * scale.factor, trim=True)


def retrofit(words: Words) -> Block:
    """A row for each course."""
    answer = words.answer
    courses = {name: course for name, course in answer.retrofit.items() if course}
    designs = [answer.row(course.choice) for course in courses.values()]
    names = ("efficiency", "capital_cost", "annual_cost")
    rows = {name: [name.capitalize(), "none", "", "", "", Bad("fails")] for name in answer.retrofit}
    for (name, course), design in zip(courses.items(), designs, strict=True):
        verdict = Bad("fails") if course.failed else Good("meets")
        (figures,) = words.columns([design], names)[1]
        rows[name] = [name.capitalize(), words.bank(design), *figures, verdict]
    failed = courses["keep"].failed if courses else []
    notes = [f"As it stands, it has {faults(words, failed)}."] if failed else []
    title = f"The existing bank, with costs in {words.display.currency}"
    header = ["", "Bank", "Eff. %", "Capital", "Annual", "Limits"]
    return Block(title, header, list(rows.values()), notes, "llrrrl")
