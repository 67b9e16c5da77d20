"""Where the flow would settle on an existing fan, with the damper open."""

from __future__ import annotations

from dataclasses import replace

from constraints.roots import root
from sizing.physics.operation import Train
from sizing.problem.problem import Design, Problem
from sizing.search.evaluation import scalar


def at_flow(problem: Problem, design: Design, flow: float) -> Train:
    """The design in the base duty at another flow, in m3/s."""
    train = problem.train(design)
    return Train(replace(train.duty, feed=replace(train.duty.feed, flow=flow)), train.built)


def open_flow(problem: Problem, design: Design) -> Train | None:
    """The design at the flow where the fan meets the system; None if that is off the curve."""
    fan = problem.fans[0]

    def spare(flow: float) -> float:
        return fan.available(flow) - scalar(at_flow(problem, design, flow).pressure_drop)

    low, high = fan.curve.usable
    share = root(lambda share: spare(share * high), max(low / high, 1e-6), 1)
    return None if share is None else at_flow(problem, design, share * high)
