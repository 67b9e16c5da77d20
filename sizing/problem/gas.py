"""The gas's properties, and the conversion of flows and loadings to actual conditions."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from sizing.errors import Figure, InputError, Notice, notice, quoted
from sizing.physics import gas as properties
from sizing.reading.quantity import Quantity
from sizing.reading.units import Unit, plain
from sizing.scenario.schema.gas import Gas

_GAS_VISCOSITIES = (5e-6, 1e-4)  # Pa s: from cold hydrocarbons to the hottest flue gas


@dataclass(frozen=True)
class GasState:
    """The gas at the cyclone, in SI."""

    given: Gas
    temperature: float  # NaN when not given
    density: float
    viscosity: float
    water: float | None  # by mole

    @staticmethod
    def of(gas: Gas) -> GasState:
        """Fill in what the section leaves to air, or to its composition."""
        mixture = gas.composition or {"air": 1.0}
        if gas.water is not None:
            mixture = {name: share * (1 - gas.water) for name, share in mixture.items()}
            mixture["H2O"] = gas.water
        temperature = gas.temperature.value if gas.temperature else math.nan
        state = (mixture, temperature, gas.pressure.value)
        return GasState(
            gas,
            temperature,
            gas.density.value if gas.density else properties.density(*state),
            gas.viscosity.value if gas.viscosity else properties.viscosity(*state),
            mixture.get("H2O"),
        )

    def standard_temperature(self, basis: str) -> float:
        """The temperature of a standard volume, in K."""
        own = {"Sm3": self.given.sm3_temperature, "scf": self.given.scf_temperature}.get(basis)
        return own.value if own else properties.ZERO_CELSIUS

    def standard_per_actual(self, basis: str) -> float:
        """The wet standard volume in one actual m3; NaN with no temperature."""
        standard = self.standard_temperature(basis)
        return properties.volume_ratio(self.temperature, self.given.pressure.value, standard)

    def per_actual(self, unit: Unit) -> float:
        """How much gas, on the unit's basis, one actual m3 holds."""
        amount = self.density if unit.basis == "mass" else 1.0
        if unit.basis not in ("actual", "mass"):
            if math.isnan(self.temperature):
                raise InputError(f"a value in {unit.basis} needs gas.temperature; add it")
            amount = self.standard_per_actual(unit.basis)
        if not unit.dry:
            return amount
        if unit.basis == "mass" or self.water == 1:
            raise InputError("can't be on a dry basis here; give the wet value")
        if self.water is None:
            raise InputError(
                'a dry basis needs the water content; add gas.water = "10 %" (by volume), '
                "or H2O in gas.composition"
            )
        return amount * (1 - self.water)

    def actual_flow(self) -> float:
        """In m3/s."""
        return self.given.flow.value / self.per_actual(self.given.flow.unit)

    def actual_loading(self, loading: Quantity) -> float:
        """In kg per actual m3, from a concentration on any basis or from a mass flow."""
        if loading.unit.basis == "mass":
            return loading.value / self.actual_flow()
        return loading.value * self.per_actual(loading.unit)

    def doubts(self) -> Iterator[Notice]:
        """Warnings about values that suggest a slip."""
        flow, pressure = self.given.flow, self.given.pressure
        if flow.spelling[0] in "cC" and plain(flow.spelling) in ("cfm", "cfh"):
            text = f"gas.flow {quoted(flow)} was read as actual volume; write acfm or scfm to say."
            yield notice("bare_cfm", text)
        if re.match(r"[1-9]\d{0,2}\.\d00\s*[A-Za-z]*[3³]?/h", flow.text):
            text = (
                f"The point in gas.flow {quoted(flow)} was read as a decimal point, not thousands."
            )
            yield notice("decimal_point", text)
        if not _GAS_VISCOSITIES[0] <= self.viscosity <= _GAS_VISCOSITIES[1]:
            text = (
                f"No gas has a viscosity of {self.viscosity:.3g} Pa s; air has 1.8e-5 (0.018 cP)."
            )
            yield notice("viscosity", text)
        if pressure.value < 0.4 * properties.ATMOSPHERE:
            text = f"gas.pressure {quoted(pressure)} is a deep vacuum; if it is gauge, "
            yield notice("low_pressure", text + "write mbarg, psig or in wg.")
        if self.water and self.temperature <= (
            dew := properties.dew_point(self.water * pressure.value)
        ):
            parts = ("The gas is below its dew point of ", Figure("temperature", dew))
            yield notice("condensation", *parts, ": water will condense and cake the dust.")
