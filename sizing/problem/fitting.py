"""The factor at which a model gives a known figure: a plant test's, or a bidder's."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from constraints.roots import root
from sizing.errors import InputError, quoted
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.efficiency import EFFICIENCY_MODELS, curve_name
from sizing.physics.geometry import Method, Shape
from sizing.physics.operation import Train
from sizing.problem.duties import Setting
from sizing.reading.quantity import Quantity


def with_upstream(duty: Duty, change: Callable[[Shape], Shape]) -> Duty:
    """The duty with each upstream bank's shape changed."""
    if not duty.upstream:
        return duty
    return replace(duty, upstream=tuple(b._replace(shape=change(b.shape)) for b in duty.upstream))


def under(duty: Duty, model: str) -> Duty:
    """The duty with another efficiency model."""
    return replace(duty, models=duty.models._replace(efficiency=model))


def views(duty: Duty, shape: Shape) -> dict[str, Duty]:
    """The duty under each grade curve that can be worked out for this shape, by its name."""
    if shape.method is Method.TESTED:
        return {curve_name(shape.method, ""): duty}
    shapes = (shape, *(bank.shape for bank in duty.upstream))
    each = {model: under(duty, model) for model in EFFICIENCY_MODELS}
    return {
        model: own
        for model, own in each.items()
        if not any(own.models.obstacle(shape, duty.feed) for shape in shapes)
    }


def cut_factor(escaping: Callable[[float], float], share: float, widest: float) -> float | None:
    """The factor, from 1/widest to widest, at which this share of the dust gets through."""
    reach = math.log(widest)
    found = root(lambda log: escaping(math.exp(log)) - share, -reach, reach)
    return None if found is None or not 0 < share < 1 else math.exp(found)


def drop_of(duty: Duty, bank: FixedBank) -> float:
    """The bank's own pressure drop, in Pa."""
    return float(Train(duty, bank).bank.pressure_drop)


def share_emitted(key: str, value: Quantity, setting: Setting) -> float:
    """The share of the feed that an outlet loading or an emission rate stands for."""
    feed = setting.duty.feed
    if not feed.loading:
        raise InputError(f"{key}: needs dust.loading; add it")
    entering = feed.loading * (feed.flow if key == "emission_rate" else 1)
    share = value.value * setting.gas.per_actual(value.unit) / entering
    if share > 1:
        raise InputError(f"{key}: {quoted(value)} is more dust than enters; check it")
    return share
