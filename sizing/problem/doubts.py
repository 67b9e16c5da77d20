"""Warnings about the input and the duty, which hold whatever the design and with none."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from sizing.errors import Figure, Notice, notice
from sizing.physics.duty import Duty
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS
from sizing.physics.prices import HOTTEST_CARBON_STEEL
from sizing.problem.calibration import Calibration
from sizing.problem.duties import Setting, in_case
from sizing.problem.gas import GasState
from sizing.problem.memo import Memo
from sizing.problem.money import currency_doubts, other_prices
from sizing.scenario.scenario import Scenario, past_of

HEAVY_LOADING = 0.05  # kg/kg


def input_doubts(settings: Sequence[Setting], calibration: Calibration, memo: Memo) -> list[Notice]:
    """A case repeats none that the base duty has."""
    base, scenario = settings[0], settings[0].scenario
    found = [*base.notices, *_about_duty(base.duty, scenario), *_about_changes(scenario)]
    known = {each.code for each in found}
    for setting in settings[1:]:
        own = (*setting.notices, *_about_duty(setting.duty, scenario))
        own += _about_changes(setting.scenario)
        found += [in_case(each, setting.duty.name) for each in own if each.code not in known]
    found += memo.once(
        lambda: list(currency_doubts(scenario.cost, other_prices(scenario))),
        currency_doubts,
        scenario.cost,
        scenario.limits,
        scenario.types,
    )
    if calibration.fits:
        model = base.duty.models.efficiency
        found += memo.once(lambda: list(calibration.doubts(model)), calibration, model)
    if scenario.blower.system_loss:
        found += _about_system_loss(base)
    return found


def _about_changes(scenario: Scenario) -> tuple[Notice, ...]:
    gas = scenario.gas
    if not (gas.heat_input or (gas.density and gas.viscosity)):
        return ()
    keys = past_of(scenario).changed
    if not (gas.heat_input or any("temperature" in key.lower() for key in keys)):
        return ()
    from sizing.problem.changes import change_doubts

    return tuple(change_doubts(scenario, keys))


def _about_duty(duty: Duty, scenario: Scenario) -> Iterator[Notice]:
    feed = duty.feed
    if feed.mass_loading > HEAVY_LOADING:
        model = EFFICIENCY_MODELS[duty.models.efficiency]
        if not (model.uses_loading and feed.drops_out):
            yield notice(
                "heavy_loading",
                f"{model.label}'s model, as set, ignores the heavy loading of ",
                Figure("concentration", feed.loading),
                ", which raises efficiency. Muschelknautz's limit loading counts it, but flatters "
                "fine dust.",
            )
        if not PRESSURE_DROP_MODELS[duty.models.pressure_drop].uses_loading:
            text = "The pressure drop ignores the heavy loading, which usually lowers it."
            yield notice("loaded_pressure_drop", f'{text} model.pressure_drop = "barth" counts it.')
    if (
        feed.temperature > HOTTEST_CARBON_STEEL * (1 + 1e-9)
        and scenario.cost.material == "carbon-steel"
    ):
        yield notice(
            "hot_steel",
            "The gas is at ",
            Figure("temperature", feed.temperature),
            ", and carbon steel is rated to ",
            Figure("temperature", HOTTEST_CARBON_STEEL),
            '. Set cost.material to "304", "316" or your own.',
        )


def _about_system_loss(base: Setting) -> Iterator[Notice]:
    now, loaded = base.scenario, past_of(base.scenario).loaded
    if loaded and loaded.gas is not now.gas and loaded.blower.system_loss == now.blower.system_loss:
        flow = GasState.of(loaded.gas).actual_flow()
        if not math.isclose(flow, base.duty.feed.flow, rel_tol=0.01):
            ratio = (base.duty.feed.flow / flow) ** 2
            text = "The flow was overridden, but blower.system_loss was not. In the same ducts it "
            text += f"would be {ratio * 100:.0f} % of what it was; a case scales it by itself."
            yield notice("system_loss_fixed", text)
