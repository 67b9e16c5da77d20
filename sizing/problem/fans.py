"""An existing fan in each duty."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from constraints.limits import meets
from sizing.errors import InputError, located
from sizing.physics.fan import Fan, FanCurve
from sizing.problem.duties import ResolvedCase, place_of
from sizing.problem.memo import Memo
from sizing.scenario.schema.blower import Blower


def resolve_fans(cases: Sequence[ResolvedCase], memo: Memo) -> dict[int, Fan]:
    """The existing fan in each duty that has a fan curve, by the duty's position."""
    fans, base = {}, cases[0].duty.feed
    for position, resolved in enumerate(cases):
        blower, feed = resolved.scenario.blower, resolved.duty.feed
        if blower.curve:
            curve = memo(_curve, blower)
            with located(place_of(resolved.duty.name)), located("blower.curve"):
                _check_flow(feed.flow, curve, blower)
            loss = blower.system_loss.value if blower.system_loss else 0.0
            resistance = loss * feed.density / base.density / base.flow**2
            fans[position] = Fan(curve, feed.density, resistance)
    return fans


def _curve(blower: Blower) -> FanCurve:
    points = np.array([[flow.value, pressure.value] for flow, pressure in blower.curve or ()])
    return FanCurve.of(points[:, 0], points[:, 1], blower.curve_density.value)


def _check_flow(flow: float, curve: FanCurve, blower: Blower) -> None:
    low, high = curve.usable
    if meets(flow, "min", low) and meets(flow, "max", high):
        return
    typed = (blower.curve or ())[-1][0]
    now, first, last = (f"{each / typed.unit.factor:.6g}" for each in (flow, low, high))
    if curve.flows[0] <= flow < low:
        fault, fix = "is on its unstable, rising side", "raise the flow, or use another fan"
    else:
        fault, fix = "is outside the curve", "add points from the maker's data"
    raise InputError(
        f"the flow of {now} {typed.spelling} {fault}; it can be used from {first} to {last}: {fix}"
    )
