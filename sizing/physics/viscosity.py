"""The viscosities of pure gases and of their mixtures, in Pa s.

The equations are written out here because importing a library of them slows every command.
"""

import math
from collections.abc import Sequence

WATER_CRITICAL_TEMPERATURE = 647.096  # K

# Lemmon and Jacobsen: the collision integral's b, and each residual term's N, t, d and γ.
_AIR_COLLISION = (0.431, -0.4623, 0.08406, 0.005341, -0.00331)
_AIR_RESIDUAL = (
    (10.72, 0.2, 1, 0),
    (1.122, 0.05, 4, 0),
    (0.002019, 2.4, 9, 0),
    (-8.876, 0.6, 1, 1),
    (-0.02916, 3.6, 8, 1),
)
# IAPWS 2008: the dilute gas's H, and H of the density term, with a row for each power of 1/T − 1.
_STEAM_DILUTE = (1.67752, 2.20462, 0.6366564, -0.241605)
_STEAM_DENSE = (
    (0.520094, 0.222531, -0.281378, 0.161913, -0.0325372),
    (0.0850895, 0.999115, -0.906851, 0.257399),
    (-1.08374, 1.88797, -0.772479),
    (-0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673),
    (0, 0, -0.25704, 0, 0, 0.00872102),
    (0, 0.120573, 0, 0, 0, 0, -0.000593264),
)
# Perry's Handbook, 8th edition, table 2-312: C1 to C4, and the fit's range in K.
_FITS = {
    "N2": (6.5592e-07, 0.6081, 54.714, 0, 63.15, 1970),
    "O2": (1.101e-06, 0.5634, 96.3, 0, 54.35, 1500),
    "CO2": (2.148e-06, 0.46, 290, 0, 194.67, 1500),
    "Ar": (9.2121e-07, 0.60529, 83.24, 0, 83.78, 3273.1),
    "CO": (1.1127e-06, 0.5338, 94.7, 0, 68.15, 1250),
    "H2": (1.797e-07, 0.685, -0.59, 140, 13.95, 3000),
    "He": (3.253e-07, 0.7162, -9.6, 107, 20, 2000),
    "CH4": (5.2546e-07, 0.59006, 105.67, 0, 90.69, 1000),
    "C2H4": (2.0789e-06, 0.4163, 352.7, 0, 169.41, 1000),
    "C2H6": (2.5906e-07, 0.67988, 98.902, 0, 90.35, 1000),
    "C3H8": (4.9054e-08, 0.90125, 0, 0, 85.47, 1000),
    "SO2": (6.863e-07, 0.6112, 217, 0, 197.67, 1000),
    "SO3": (3.9067e-06, 0.3845, 470.1, 0, 297.93, 694.19),
    "H2S": (3.9314e-08, 1.0134, 0, 0, 250, 480),
    "NO": (1.467e-06, 0.5123, 125.4, 0, 110, 1500),
    "N2O": (2.115e-06, 0.4642, 305.7, 0, 182.3, 1000),
    "NH3": (4.1855e-08, 0.9806, 30.8, 0, 195.41, 1000),
    "HCl": (4.924e-07, 0.6702, 157.7, 0, 200, 1000),
    "HF": (4.5101e-14, 3.0005, -521.83, 76111, 285.5, 472.68),
    "Cl2": (2.6e-07, 0.7423, 98.3, 0, 200, 1000),
}
# The VDI Heat Atlas's polynomial in T, used from 300 to 800 K.
_NITROGEN_DIOXIDE = (-2.28505e-05, 1.75834e-07, -2.29768e-10, 1.7134e-13, -4.92e-17)


def _polynomial(coefficients: Sequence[float], x: float) -> float:
    """The value of a polynomial at x, from its coefficients with the constant first."""
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def air_viscosity(temperature: float, molar_density: float) -> float:
    """The viscosity of dry air, in Pa s.

        Ω  = exp(Σ bi ln(T/103.3)^i)            τ = 132.6312/T      δ = ρm/10447.7
        μ0 = 0.0266958 √(28.9586 T)/(0.36² Ω)
        μ  = μ0 + Σ N τ^t δ^d exp(−γ δ), in µPa s

    Parameters
    ----------
    temperature : T [K]
    molar_density : ρm [mol/m3]

    Notes
    -----
    Range: none is recorded.

    Source: the equation is Lemmon and Jacobsen's. It was checked against the `chemicals` library.

    Examples
    --------
    >>> print(f"{air_viscosity(300, 40.6):.3e}")
    1.854e-05
    """
    collision = math.exp(_polynomial(_AIR_COLLISION, math.log(temperature / 103.3)))
    dilute = 0.0266958 * math.sqrt(28.9586 * temperature) / (0.36**2 * collision)
    tau, delta = 132.6312 / temperature, molar_density / 10_447.7
    residual = sum(
        n * math.pow(tau, t) * math.pow(delta, d) * math.exp(-gamma * delta)
        for n, t, d, gamma in _AIR_RESIDUAL
    )
    return (dilute + residual) * 1e-6


def steam_viscosity(temperature: float, density: float) -> float:
    """The viscosity of steam, in Pa s.

        τ  = 647.096/T      δ = ρ/322
        μ0 = 100/(√τ Σ Hi τ^i), in µPa s
        μ  = μ0 exp(δ Σ Hij (τ − 1)^i (δ − 1)^j)

    Parameters
    ----------
    temperature : T [K]
    density : ρ [kg/m3]

    Notes
    -----
    Range: none is recorded. The term for the critical point is left out.

    Source: the equation is IAPWS's of 2008. It was checked against the `chemicals` library.

    Examples
    --------
    >>> print(f"{steam_viscosity(873.15, 1):.5e}")
    3.26193e-05
    """
    tau, delta = WATER_CRITICAL_TEMPERATURE / temperature, density / 322
    dilute = 1e-4 / (math.sqrt(tau) * _polynomial(_STEAM_DILUTE, tau))
    rows = [_polynomial(row, delta - 1) for row in _STEAM_DENSE]
    return dilute * math.exp(delta * _polynomial(rows, tau - 1))


def fitted_viscosity(formula: str, temperature: float) -> float:
    """The viscosity of a pure gas at low pressure, in Pa s.

        μ = C1 T^C2/(1 + C3/T + C4/T²), or a polynomial in T for NO2

    Parameters
    ----------
    formula : the gas, such as "CO2"
    temperature : T [K]

    Notes
    -----
    Range: each fit's own, which `_FITS` lists, and 300 to 800 K for NO2. Outside it, μ goes as
    T^0.7 from the nearer end.

    Source: the fits are those of Perry's Handbook, and the VDI Heat Atlas's for NO2. They were
    checked against the copies of those tables in the `chemicals` library.

    Examples
    --------
    >>> print(f"{fitted_viscosity('N2', 300):.2e}")
    1.78e-05
    """
    if formula == "NO2":
        in_range = min(max(temperature, 300), 800)
        fitted = _polynomial(_NITROGEN_DIOXIDE, in_range)
    else:
        c1, c2, c3, c4, lowest, highest = _FITS[formula]
        in_range = min(max(temperature, lowest), highest)
        fitted = c1 * math.pow(in_range, c2) / (1 + c3 / in_range + c4 / in_range**2)
    # A fit can go far astray outside its range, so kinetic theory carries it on from there.
    return fitted * math.pow(temperature / in_range, 0.7)


def mixture_viscosity(gases: Sequence[tuple[float, float, float]]) -> float:
    """The viscosity of a mixture of gases, in Pa s.

        φij = (1 + √(μi/μj) (Mj/Mi)^¼)²/√(8 (1 + Mi/Mj))
        μ   = Σi yi μi/Σj yj φij

    Parameters
    ----------
    gases : each one's mole fraction y [-], viscosity μ [Pa s] and molar mass M [kg/mol]

    Notes
    -----
    Range: none is recorded.

    Source: the rule is Wilke's. It was checked against the `chemicals` library.

    Examples
    --------
    >>> nitrogen, oxygen = (0.79, 1.78e-5, 0.028), (0.21, 2.07e-5, 0.032)
    >>> print(f"{mixture_viscosity([nitrogen, oxygen]):.2e}")
    1.84e-05
    """
    total = 0.0
    for y_i, mu_i, mass_i in gases:
        weight = sum(
            y_j
            * (1 + math.sqrt(mu_i / mu_j * math.sqrt(mass_j / mass_i))) ** 2
            / math.sqrt(8 + 8 * mass_i / mass_j)
            for y_j, mu_j, mass_j in gases
        )
        total += y_i * mu_i / weight
    return total
