"""The gas's properties, and the conversion of flows and loadings to actual conditions."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from sizing.errors import InputError, SIValue, WarningMessage, quoted, warning
from sizing.physics import gas as properties
from sizing.reading.quantity import Quantity
from sizing.reading.units import STANDARD_VOLUMES, Unit, plain
from sizing.scenario.schema.gas import Gas, absolute

_GAS_VISCOSITIES = (5e-6, 1e-4)  # Pa s: from cold hydrocarbons to the hottest flue gas
_OXYGEN_IN_AIR = 0.2095


@dataclass(frozen=True)
class GasState:
    """The gas at the cyclone, in SI."""

    given: Gas
    temperature: float  # NaN when not given
    density: float
    viscosity: float
    water: float | None  # by mole
    pressure: float  # absolute

    @staticmethod
    def of(gas: Gas) -> GasState:
        """The gas that [gas] describes, with missing properties from its composition or air."""
        mixture, pressure = _mixture(gas), absolute(gas.pressure, gas.altitude)
        temperature = gas.temperature.value if gas.temperature else math.nan
        state = (mixture, temperature, pressure)
        return GasState(
            gas,
            temperature,
            gas.density.value if gas.density else properties.density(*state),
            gas.viscosity.value if gas.viscosity else properties.viscosity(*state),
            mixture.get("H2O"),
            pressure,
        )

    def standard_temperature(self, basis: str) -> float:
        """The temperature of a standard volume, in K."""
        own = {"Sm3": self.given.sm3_temperature, "scf": self.given.scf_temperature}.get(basis)
        return own.value if own else properties.ZERO_CELSIUS

    def standard_per_actual(self, basis: str) -> float:
        """The wet standard volume in one actual m3; NaN with no temperature."""
        standard = self.standard_temperature(basis)
        return properties.volume_ratio(self.temperature, self.pressure, standard)

    def per_actual(self, unit: Unit) -> float:
        """The factor from an SI value on the unit's basis to kg per actual m3, or to kg/s.

        For a concentration that is how much gas, on that basis, one actual m3 holds.
        """
        if unit.is_plain:
            return 1.0
        if unit.basis in ("heat", "heat/m3"):
            if self.given.heat_input is None:
                raise InputError(
                    'a value per heat input needs gas.heat_input; add it, like "12 MW"'
                )
            return self.given.heat_input.value / (1 if unit.basis == "heat" else self.actual_flow())
        amount = self.density if unit.basis in ("mass", "gas mass") else 1.0
        if unit.basis in STANDARD_VOLUMES:
            if math.isnan(self.temperature):
                raise InputError(f"a value in {unit.basis} needs gas.temperature; add it")
            amount = self.standard_per_actual(unit.basis)
        return amount * self._dry_share(unit) * self._dilution(unit) if unit.dry else amount

    def _dry_share(self, unit: Unit) -> float:
        if self.water == 1:
            raise InputError("can't be on a dry basis here; give the wet value")
        if self.water is None:
            raise InputError(
                'a dry basis needs the water content; add gas.water = "10 %" (by volume), '
                "or H2O in gas.composition"
            )
        if unit.basis not in ("mass", "gas mass"):
            return 1 - self.water
        water = properties.molar_mass({"H2O": self.water})
        return 1 - water / properties.molar_mass(_mixture(self.given))

    def _dilution(self, unit: Unit) -> float:
        """The volume at the unit's reference oxygen, over the volume as the gas is."""
        if unit.oxygen is None:
            return 1.0
        oxygen, in_air = self.oxygen, self.oxygen_in_air(unit)
        if oxygen is None:
            raise InputError(
                'a reference oxygen needs the gas\'s own; add gas.oxygen = "8 %" (dry), '
                "or O2 in gas.composition"
            )
        if max(oxygen, unit.oxygen) > in_air - 0.001:
            raise InputError(
                f"can't be corrected between {oxygen * 100:.4g} and {unit.oxygen * 100:g} % "
                f"oxygen, as air has {in_air * 100:g} %; check gas.oxygen, or drop the reference"
            )
        return (in_air - oxygen) / (in_air - unit.oxygen)

    @property
    def oxygen(self) -> float | None:
        """The dry gas's mole fraction of oxygen: as given, or else from the composition."""
        return _oxygen_in(self.given) if self.given.oxygen is None else self.given.oxygen

    def oxygen_in_air(self, unit: Unit) -> float:
        """The mole fraction of oxygen in air: as given, or as this unit's regulations say."""
        return self.given.oxygen_in_air or (0.209 if unit.basis == "scf" else 0.21)

    def actual_flow(self) -> float:
        """The flow at the cyclone's conditions, in m3/s."""
        flow = self.given.flow
        is_wet_mass = flow.unit.basis == "mass" and not flow.unit.dry
        return flow.value / (self.density if is_wet_mass else self.per_actual(flow.unit))

    def actual_loading(self, loading: Quantity) -> float:
        """The loading in kg per actual m3, from a concentration on any basis or a mass flow."""
        if loading.unit.basis == "mass":
            return loading.value / self.actual_flow()
        return loading.value * self.per_actual(loading.unit)

    def warnings(self) -> Iterator[WarningMessage]:
        """Warnings about values in [gas] that look like mistakes."""
        flow, pressure = self.given.flow, self.given.pressure
        if flow.spelling[0] in "cC" and plain(flow.spelling) in ("cfm", "cfh"):
            text = f"gas.flow {quoted(flow)} was read as actual volume; write acfm or scfm to say."
            yield warning("bare_cfm", text)
        if re.match(r"[1-9]\d{0,2}\.\d00\s*[A-Za-z]*[3³]?/h", flow.text):
            text = (
                f"The point in gas.flow {quoted(flow)} was read as a decimal point, not thousands."
            )
            yield warning("decimal_point", text)
        if not _GAS_VISCOSITIES[0] <= self.viscosity <= _GAS_VISCOSITIES[1]:
            text = (
                f"No gas has a viscosity of {self.viscosity:.3g} Pa s; air has 1.8e-5 (0.018 cP)."
            )
            yield warning("viscosity", text)
        if pressure.value < 0.4 * properties.ATMOSPHERE:
            text = f"gas.pressure {quoted(pressure)} is a deep vacuum; if it is gauge, "
            yield warning("low_pressure", text + "write mbarg, psig or in wg.")
        site = self.given.altitude
        if site and site.value > 100 and not pressure.unit.offset and 1e5 <= self.pressure < 102e3:
            text = f"gas.pressure {quoted(pressure)} is absolute, so gas.altitude does nothing"
            yield warning("unused_altitude", f"{text}; remove it, or give a gauge pressure.")
        given, implied = self.given.oxygen, _oxygen_in(self.given)
        if given is not None and implied is not None and abs(given - implied) > 0.01:
            text = f"gas.oxygen is {given * 100:g} % but the composition has {implied * 100:.3g} %"
            yield warning("oxygen", f"{text}, dry; gas.oxygen was used for the reference oxygen.")
        if self.water and self.temperature <= (
            dew := properties.dew_point(self.water * self.pressure)
        ):
            parts = ("The gas is below its dew point of ", SIValue("temperature", dew))
            yield warning("condensation", *parts, ": water will condense and cake the dust.")


def _mixture(gas: Gas) -> dict[str, float]:
    mixture = gas.composition or {"air": 1.0}
    if gas.water is None:
        return mixture
    dry = {name: share * (1 - gas.water) for name, share in mixture.items()}
    return dry | {"H2O": float(gas.water)}


def _oxygen_in(gas: Gas) -> float | None:
    """The dry gas's oxygen by its composition; None if that names neither oxygen nor air."""
    shares = gas.composition or {}
    if "O2" not in shares and "air" not in shares:
        return None
    return (shares.get("O2", 0) + _OXYGEN_IN_AIR * shares.get("air", 0)) / (
        1 - shares.get("H2O", 0)
    )
