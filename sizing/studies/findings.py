"""Where the models are least to be trusted, for one design or for all the rows of a sweep."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from constraints.arrays import Mask
from constraints.limits import widened
from sizing.errors import Figure
from sizing.physics.bank import Bank, Models
from sizing.physics.duty import Duty
from sizing.physics.efficiency.iozia_leith import LEAST_REYNOLDS
from sizing.physics.geometry import Shape
from sizing.physics.particles import Part
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS, shepherd_lapple
from sizing.physics.saltation import SAFE_RATIO
from sizing.problem.doubts import HEAVY_LOADING
from sizing.problem.limits import DEFAULTS
from sizing.search.evaluation import Batch, Evaluation, scalar

_COMPRESSIBLE = 0.1  # of the absolute pressure
_FINE_CLASS_SWING = 0.03  # of efficiency
_OPEN_SHARE = 0.2  # of the mass


class Finding(NamedTuple):
    """A warning, and the designs that it is about. It can be worded only for a single one."""

    code: str
    applies: Mask | bool
    parts: Callable[[], tuple[str | Figure, ...]]


def of_designs(designs: Evaluation, duty: int) -> Iterator[Finding]:
    """About the sized bank and the train, in one duty."""
    shapes, bank = designs.batch.first.shapes[duty], designs.operation(duty).bank
    for option in sorted(set(designs.option.tolist())):
        for found in _of_shape(shapes[option], bank.models):
            yield found._replace(applies=(designs.option == option) & found.applies)
    yield from _of_bank(bank)
    yield from _of_train(designs, duty)
    yield from _of_loading(designs, duty)


def of_upstream(duty: Duty) -> Iterator[tuple[int, Finding]]:
    """Those that apply to each upstream bank, with its position from 1."""
    for position, stage in enumerate(duty.stages, 1):
        each = (*_of_bank(stage.bank), *_of_shape(stage.built.shape, duty.models))
        yield from ((position, found) for found in each if found.applies)


def _of_shape(shape: Shape, models: Models) -> Iterator[Finding]:
    if misfit := models.misfit(shape):
        text = f"{misfit}, which {shape.label} does not have."
        yield Finding("model_geometry", True, lambda: (text,))
    if (given := shape.fixed_velocity_heads) and not shape.axial:
        times = given / shepherd_lapple(shape, models.k)
        yield Finding(
            "velocity_heads",
            (times < widened("min", 0.5)) | (times > widened("max", 2)),
            lambda: (
                f"velocity_heads = {given:g} is {scalar(times):.4g} times Shepherd-Lapple's; "
                "check it.",
            ),
        )


def _of_bank(bank: Bank) -> Iterator[Finding]:
    ratio, velocity, reynolds = bank.saltation_ratio, bank.inlet_velocity, bank.reynolds
    slowest, fastest = DEFAULTS["inlet_velocity"]
    yield Finding(
        "saltation",
        ratio > SAFE_RATIO,
        lambda: (
            f"The saltation ratio, {scalar(ratio):.3f}, is above {SAFE_RATIO}: "
            "collected dust may be picked up again.",
        ),
    )
    yield Finding(
        "velocity_range",
        (velocity < widened("min", slowest)) | (velocity > widened("max", fastest)),
        lambda: (
            "The inlet velocity, ",
            Figure("velocity", scalar(velocity)),
            ", is outside the usual ",
            Figure("velocity", slowest),
            " to ",
            Figure("velocity", fastest),
            ".",
        ),
    )
    yield Finding(
        "low_reynolds",
        reynolds < LEAST_REYNOLDS,
        lambda: (
            f"The Reynolds number, {scalar(reynolds) // 100 * 100:,.0f}, is below "
            f"{LEAST_REYNOLDS:,}, where measured cyclones catch less than predicted.",
        ),
    )


def _of_train(designs: Evaluation, duty: int) -> Iterator[Finding]:
    operation, duties = designs.operation(duty), designs.batch.duties[duty]
    share = operation.pressure_drop / operation.service.pressure
    yield Finding(
        "compressible",
        share > _COMPRESSIBLE,
        lambda: (
            f"The pressure drop is {scalar(share) * 100:.1f} % of the absolute pressure, "
            "and the models take the gas to be incompressible.",
        ),
    )
    dust = duties.first.sizes
    finest = int(dust.fractions.nonzero()[0][0])
    swing = operation.escaping(operation.portion(Part.FINEST_SWING))
    yield Finding(
        "wide_finest_class",
        swing > _FINE_CLASS_SWING,
        lambda: (
            f"{dust.fractions[finest] * 100:.0f} % of the dust is in one class below ",
            Figure("particle size", dust.edges[finest + 1]),
            f". The size assumed for it moves the efficiency by {scalar(swing) * 100:.0f} points: "
            "get a finer analysis.",
        ),
    )
    mass = np.array([each.sizes.fractions[-1] for each in duties.each])[designs.row]
    lost = operation.escaping(operation.portion(Part.OPEN_TOP))
    matters = (lost > 0.01) | ((lost > 0.001) & (lost > 0.1 * operation.penetration))
    yield Finding(
        "open_class",
        (mass > _OPEN_SHARE * (1 + 1e-9)) & matters,
        lambda: (
            f"{scalar(mass) * 100:.0f} % of the dust is in an open class above ",
            Figure("particle size", dust.edges[-2]),
            f", and is rated at that size. That may cost up to {scalar(lost) * 100:.2g} points of "
            "efficiency: get an analysis of the coarse end.",
        ),
    )


def _of_loading(designs: Evaluation, duty: int) -> Iterator[Finding]:
    operation, batch = designs.operation(duty), designs.batch
    bank, drop = operation.bank, PRESSURE_DROP_MODELS[operation.bank.models.pressure_drop]
    yield Finding(
        "loaded_pressure_drop",  # under the other models it is a warning about the duty
        (bank.stream.mass_loading > HEAVY_LOADING)
        & (bank.shape.fixed_velocity_heads > 0)
        & drop.uses_loading,
        lambda: ("The given velocity_heads ignore the heavy loading, which usually lowers them.",),
    )
    duties = batch.duties[duty]
    models = [duties.first.models.grading(bank.shape) for bank in duties.first.upstream]
    if not any(model.uses_loading for model in (*models, *duties.gradings)):
        return
    problems = [
        replace(
            p, duties=tuple(replace(d, feed=replace(d.feed, drops_out=False)) for d in p.duties)
        )
        for p in batch.problems
    ]
    without = Evaluation(
        Batch(problems), designs.row, designs.option, designs.count, designs.diameter
    )
    through = without.operation(duty).penetration
    yield Finding(
        "limit_loading",
        np.abs(through - operation.penetration) > 0.1 * through,
        lambda: (
            "The model drops dust out at the inlet whatever its size, which flatters fine dust. "
            "With model.limit_loading = false, the efficiency is ",
            Figure("share", 1 - scalar(through)),
            ".",
        ),
    )
