"""What is there already: a fan, and a bank to keep, add to or replace."""

from __future__ import annotations

from sizing.output.blocks import Bad, Block, Formatter, Good
from sizing.output.json_fields import FIELDS
from sizing.output.summary.comparisons import ranking_metrics
from sizing.output.summary.limits import faults


def fan(formatter: Formatter) -> Block:
    """The pressure that the fan has left for the cyclones, and where the flow would settle."""
    answer, show = formatter.answer, formatter.display.show
    if (own := FIELDS["fan"](answer)) is None:
        return Block()
    left = own["available_pa"]
    text = f"It has {show('pressure drop', left) if left > 0 else 'nothing'} left for the cyclones."
    if left <= 0:
        lack = show("pressure drop", -left)
        text += f" The rest of the system alone needs {lack} more than it gives."
    if own["open_flow_m3_s"]:
        flow = _rough(formatter, own["open_flow_m3_s"])
        text += f" With the damper open, the flow would settle at {flow}, "
        text += f"with an efficiency of {show('share', own['open_efficiency'])}."
    elif answer.design:
        text += " With the damper open, the flow would settle off the fan's curve."
    return Block("Fan", notes=[text])


def _rough(formatter: Formatter, flow: float) -> str:
    scale = formatter.display.scale("flow")
    return scale.text(float(f"{scale.of(flow):.3g}") * scale.factor, trim=True)


def retrofit(formatter: Formatter) -> Block:
    """A row for each option: keep the existing bank, add to it or replace it."""
    answer = formatter.answer
    options = {name: option for name, option in answer.retrofit.items() if option}
    designs = [answer.row(option.design) for option in options.values()]
    names = ("efficiency", "capital_cost", "annual_cost")
    rows = {name: [name.capitalize(), "none", "", "", "", Bad("fails")] for name in answer.retrofit}
    for (name, option), design in zip(options.items(), designs, strict=True):
        verdict = Bad("fails") if option.failed else Good("meets")
        (figures,) = formatter.columns([design], names)[1]
        rows[name] = [name.capitalize(), formatter.bank(design), *figures, verdict]
    failed = options["keep"].failed if options else []
    notes = [f"As it stands, it has {faults(formatter, failed)}."] if failed else []
    if options and designs[0]["capital_cost"] and not answer.problem.fans:
        notes.append(
            "Every capital cost, even Keep's, includes a new blower. "
            "If the existing fan stays, give its blower.curve."
        )
    title = f"The existing bank, with costs in {formatter.display.currency}"
    header = ["", "Bank", "Efficiency\n%", "Capital\ncost", "Annual\ncost", "Limits"]
    row_of = dict(zip(options, designs, strict=True))
    more = [name for name in ranking_metrics(formatter) if name not in names]
    extra = formatter.columns([row_of.get(name, {}) for name in rows], more)
    return Block(title, header, list(rows.values()), notes, "llrrrl", extra)
