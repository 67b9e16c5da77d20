"""The equations of one bank, written out again for the tests.

Only Barth's, Muschelknautz's and Leith-Licht's models come from the product's functions, which are
checked against other programs in tests/sizing/physics.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import TYPES, Shape
from sizing.physics.pressure_drop import barth

RATIOS = {  # a, b, De, S, h, Lc, B
    "stairmand-he": (0.5, 0.2, 0.5, 0.5, 1.5, 2.5, 0.375),
    "swift-he": (0.44, 0.21, 0.4, 0.5, 1.4, 2.5, 0.4),
    "lapple": (0.5, 0.25, 0.5, 0.625, 2, 2, 0.25),
    "swift-gp": (0.5, 0.25, 0.5, 0.6, 1.75, 2, 0.4),
    "stairmand-ht": (0.75, 0.375, 0.75, 0.875, 1.5, 2.5, 0.375),
    "swift-ht": (0.8, 0.35, 0.75, 0.85, 1.7, 2, 0.4),
    "1d3d": (0.5, 0.25, 0.5, 0.625, 1, 3, 0.25),
    "1d3dt": (1, 0.125, 0.5, 1.125, 1, 3, 0.25),
    "1d2d": (0.5, 0.25, 0.625, 1.125, 1, 2, 0.5),
    "tube": (0, 0.2, 0.6, 0.5, 2, 1.2, 0.375),
}
OWN_TYPES = {  # as a scenario has them
    "tube": {
        "entry": "axial",
        "outlet_diameter": 0.6,
        "barrel_length": 2,
        "cone_length": 1.2,
        "velocity_heads": 12,
        "configuration_factor": 60,
    },
    "tuned": {"base": "lapple", "cut_size_factor": 0.8, "per_cyclone": 4000},
    "turned": {"base": "swift-he", "turns": 4},
    "tested": {
        "base": "swift-gp",
        "per_cyclone": 600,
        "tested": {
            "cut_size": "3.1 um",
            "slope": 2.6,
            "diameter": "250 mm",
            "inlet_velocity": "15 m/s",
            "particle_density": "2700 kg/m3",
            "viscosity": "1.9e-5 Pa s",
        },
    },
}
TYPICAL_DUSTS = {  # the shares below 2.5 and 10 µm, by aerodynamic size
    "coal-spreader-stoker": (0.0697, 0.2),
    "lime-kiln-rotary": (0.014, 0.12),
    "grain-headhouse": (0.0951, 0.5574),
}
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(120)
_SHAPES = TYPES | {
    "tube": Shape("", "", *RATIOS["tube"], axial=True, given_configuration_factor=60)
}


@dataclass(frozen=True)
class Duty:
    flow: float
    density: float
    viscosity: float
    dust: float
    temperature: float
    loading: float
    edges: tuple
    mass: tuple
    model: str = "lapple"
    drop_model: str = "shepherd-lapple"
    hours: float = 8000
    factor: float | None = None  # model.cut_size_factor
    manifold: float = 0
    limit_loading: bool = True
    in_service: int = 100  # per cent
    bypass: float = 0
    typical: str | None = None  # takes the place of the edges and masses
    falls_back: bool = False  # on Lapple's model, where a service's own does not cover a type


@dataclass(frozen=True)
class Candidate:
    """A type, a quote or the existing bank."""

    type: str
    diameter: float | None = None
    price: float | None = None
    heads: float | None = None
    factor: float | None = None
    max_count: int = 10_000
    quantity: int | None = None
    freight: float = 0
    efficiency: float | None = None  # guaranteed; the worse, if there are two guarantees
    guarantees: tuple = ()  # of (metric, the efficiency that its guarantee amounts to)
    drop: float | None = None  # guaranteed
    owned: int = 0


def own(kind, key):
    return OWN_TYPES.get(kind, {}).get(key)


def ratios(kind):
    return RATIOS[own(kind, "base") or kind]


def inlet_area(kind):
    a, b, outlet, *_ = ratios(kind)
    return np.pi / 4 * (1 - outlet**2) if kind == "tube" else a * b


def covers(curve, kind):
    _, b, outlet, *_ = ratios(kind)
    if curve == "iozia-leith":
        return kind != "tube" and 0.05 <= inlet_area(kind) <= 0.27 and 0.23 <= outlet <= 0.7
    return curve not in ("barth", "muschelknautz") or (kind != "tube" and b <= (1 - outlet) / 2)


def log_normal(duty):
    """A typical dust's median as a Stokes size, and the logarithm of its gsd."""
    fine, coarse = ndtri(TYPICAL_DUSTS[duty.typical])
    spread = np.log(10 / 2.5) / (coarse - fine)
    return 10e-6 * np.exp(-coarse * spread) * (1000 / duty.dust) ** 0.5, spread


def classes(duty, top=np.inf):
    """The size and the mass of each class of the dust below a size."""
    if duty.typical:
        median, spread = log_normal(duty)
        z = -6 + (min(np.log(top / median) / spread, 6) + 6) * (_NODES + 1) / 2
        return list(zip(median * np.exp(spread * z), _WEIGHTS * np.exp(-z * z / 2), strict=True))
    found = []
    for low, high, share in zip(duty.edges, duty.edges[1:], duty.mass, strict=False):
        if low < top < high:
            share *= np.log(top / low) / np.log(high / low) if low else top / high
        if low < top:
            found.append(((low + min(high, top)) / 2, share))
    return found


def stated_factor(candidate, duty):
    return candidate.factor or own(candidate.type, "cut_size_factor") or duty.factor or 1


def iozia_leith(shape, diameter, velocity, viscosity, particle_density):
    """The cut size."""
    a, b, outlet, finder, barrel, cone, bottom = (ratio * diameter for ratio in shape)
    area, height = a * b / diameter**2, barrel + cone
    spin = 6.1 * velocity * area**0.61 * (outlet / diameter) ** -0.74 * (height / diameter) ** -0.33
    core = 0.52 * diameter * area**-0.25 * (outlet / diameter) ** 1.53
    length = height - finder - cone * np.maximum(core - bottom, 0) / (diameter - bottom)
    flow = velocity * a * b
    return np.sqrt(9 * viscosity * flow / (np.pi * particle_density * length * spin**2))


def grade(curve, kind, diameter, velocity, stream):
    """The cut size, and the share of a size that gets through."""
    a, b, _, _, barrel, cone, _ = ratios(kind)
    viscosity, dust = stream.viscosity, stream.particle_density
    if curve == "lapple":
        turns = 5 if kind == "tube" else own(kind, "turns") or (barrel + cone / 2) / a
        drag = 2 * np.pi * turns * velocity * (dust - stream.density)
        cut, slope = np.sqrt(9 * viscosity * b * diameter / drag), 2
    elif curve == "iozia-leith":
        cut, slope = iozia_leith(ratios(kind), diameter, velocity, viscosity, dust), 3.5
    elif curve == "tested":
        scale = (diameter / 0.25) * (15 / velocity) * (viscosity / 1.9e-5) * (2700 / dust)
        cut, slope = 3.1e-6 * np.sqrt(scale), 2.6
    else:
        shape, flow = _SHAPES[own(kind, "base") or kind], velocity * inlet_area(kind) * diameter**2
        return EFFICIENCY_MODELS[curve].curve(shape, diameter, flow, stream)[:2]
    return cut, lambda x: 1 / (1 + (x / cut) ** slope)


def velocity_heads(candidate, duty, stream):
    if candidate.heads or candidate.type == "tube":
        return candidate.heads or 12
    if duty.drop_model == "barth":
        return barth(_SHAPES[own(candidate.type, "base") or candidate.type], stream)
    ratio = inlet_area(candidate.type) / ratios(candidate.type)[2] ** 2
    return 16 * ratio if duty.drop_model == "shepherd-lapple" else 11.3 * ratio**2 + 3.33


def saltation_ratio(kind, diameter, velocity, duty):
    b = ratios(kind)[1]
    omega = 4 * 9.81 * duty.viscosity * (duty.dust - duty.density) / (3 * duty.density**2)
    return velocity ** (1 / 3) / (4.913 * (omega / (1 - b)) ** (1 / 3) * b**0.4 * diameter**0.067)


def steel_mass(kind, diameter, thickness=0.004):
    """Of one cyclone."""
    _, _, outlet, finder, barrel, cone, bottom = ratios(kind)
    wall = barrel + (1 + bottom) / 2 * np.sqrt(cone**2 + ((1 - bottom) / 2) ** 2)
    return np.pi * (wall + (1 - outlet**2) / 4 + outlet * finder) * diameter**2 * thickness * 7850


def estimate(kind, diameter, basis="steel", material=1, index=800, thickness=0.004):
    """The price of one cyclone."""
    *_, barrel, cone, bottom = ratios(kind)
    fittings = own(kind, "per_cyclone") or 2500
    if basis == "inlet-area":
        square_feet = inlet_area(kind) * (diameter / 0.3048) ** 2
        return (material * 6250 * square_feet**0.9031 + 2730 * square_feet**0.0985) * index / 343
    if basis == "volume":
        volume = np.pi / 4 * (barrel + cone * (1 + bottom + bottom**2) / 3) * diameter**3
        log = np.log10(np.maximum(volume, 0.06))
        return material * 10 ** (3.6298 + 0.5009 * log + 0.0411 * log**2) * index / 397 + fittings
    return material * steel_mass(kind, diameter, thickness) * 15 + fittings


@dataclass(frozen=True)
class Layout:
    """The keys of [layout], and the space that a bank takes under them."""

    plot: tuple = ()
    rows: int | None = None
    clearance: float = 0.2
    duct_velocity: float = 18
    hopper_ratio: float = 1
    discharge_height: float = 1

    def duct(self, flow):
        return np.sqrt(4 * flow / (np.pi * self.duct_velocity))

    def arrangements(self, kind, count, diameter, flow):
        """The rows, length and width of each arrangement; infinite where a count can't take it."""
        _, b, outlet, *_ = ratios(kind)
        if kind == "tube":
            rows = np.minimum(self.rows, count) if self.rows else np.ceil(np.sqrt(count))
            return [(rows, np.ceil(count / rows) * 1.15 * diameter, rows * 1.15 * diameter)]
        pitch = diameter * (1 if b <= (1 - outlet) / 2 else 1 + b) + self.clearance
        duct, found = self.duct(flow), []
        for rows in (1, *range(2, int(np.max(count)) + 1, 2)):
            is_allowed = rows <= count
            if self.rows:  # as many of the stated rows as the count can fill
                is_allowed = rows == np.minimum(self.rows, np.maximum(count // 2 * 2, 1))
            length = np.ceil(count / rows) * pitch + (duct if rows > 2 else 0)
            width = rows * pitch + duct * np.sqrt(np.ceil(rows / 2))
            found.append((rows, *np.where(is_allowed, [length, width], np.inf)))
        return found

    def scale(self, length, width):
        """The factor on the plot at which a rectangle just fits it, either way round."""
        a, b = self.plot
        return np.minimum(np.maximum(length / a, width / b), np.maximum(length / b, width / a))

    def plot_scale(self, *bank):
        return np.min([self.scale(*sides) for _, *sides in self.arrangements(*bank)], axis=0)

    def overall_height(self, kind, count, diameter, flow):
        _, _, outlet, _, barrel, cone, _ = ratios(kind)
        hopper = self.hopper_ratio * diameter
        if kind == "tube":
            hopper = 0.87 * np.maximum(*self.arrangements(kind, count, diameter, flow)[0][1:])
        body = (barrel + cone + outlet) * diameter
        return self.discharge_height + hopper + body + self.duct(flow)
