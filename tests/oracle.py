"""A plain brute force that shares no code with the product's search, costs or metrics.

Grade curves other than Lapple's come from the product's model functions, which are checked
against other programs in tests/sizing/physics. All else is written out again here.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import TYPES, Shape
from sizing.physics.pressure_drop import barth
from sizing.physics.stream import Stream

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
STANDARD = list(RATIOS)[:6]
TUBE = {
    "entry": "axial",
    "outlet_diameter": 0.6,
    "barrel_length": 2,
    "cone_length": 1.2,
    "velocity_heads": 12,
    "configuration_factor": 60,
}
SHAPES = TYPES | {"tube": Shape("", "", *RATIOS["tube"], axial=True, given_configuration_factor=60)}
UNITS = {
    "count": None,
    "diameter": "m",
    "efficiency": None,
    "pressure_drop": "Pa",
    "power": "W",
    "inlet_velocity": "m/s",
    "cut_size": "m",
    "saltation_ratio": None,
    "outlet_loading": "kg/m3",
    "emission_rate": "kg/s",
    "pm10_efficiency": None,
    "pm2_5_efficiency": None,
    "height": "m",
    "footprint": "m2",
    "capital_cost": None,
    "annual_cost": None,
}
DEFAULTS = {"count": (1, 64), "diameter": (0.1, 5), "inlet_velocity": (10, 30)}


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


@dataclass(frozen=True)
class Offer:
    """A type, or a quote."""

    type: str
    diameter: float | None = None
    price: float | None = None
    heads: float | None = None
    factor: float = 1
    max_count: int = 10_000


@dataclass
class Study:
    duties: list
    offers: list
    step: float
    upstream: list = field(default_factory=list)  # of (type, count, diameter)
    lost_dust: float = 0
    limits: dict = field(default_factory=dict)  # (metric, side): bound


def median(edges, mass):
    below = np.append(0, np.cumsum(mass)) / sum(mass)
    i = np.flatnonzero(below >= 0.5)[0] - 1
    share = (0.5 - below[i]) / (below[i + 1] - below[i])
    return edges[i] * (edges[i + 1] / edges[i]) ** share if edges[i] else edges[1] * share


def stage(offer, count, diameter, duty, stream):
    """The inlet velocity, pressure drop, cut size and penetration curve of a bank."""
    a, b, outlet, _, barrel, cone, _ = RATIOS[offer.type]
    axial = offer.type == "tube"
    area = np.pi / 4 * (1 - outlet**2) if axial else a * b
    velocity = duty.flow / count / (area * diameter**2)
    heads = offer.heads or (12 if axial else None)
    if heads is None and duty.drop_model == "barth":
        heads = barth(SHAPES[offer.type], stream)
    elif heads is None:
        ratio = area / outlet**2
        heads = 16 * ratio if duty.drop_model == "shepherd-lapple" else 11.3 * ratio**2 + 3.33
    if duty.model == "lapple":
        turns = 5 if axial else (barrel + cone / 2) / a
        drag = 2 * np.pi * turns * velocity * (duty.dust - duty.density)
        cut = np.sqrt(9 * duty.viscosity * b * diameter / drag)
        curve = (cut, lambda x: 1 / (1 + (x / cut) ** 2))
    else:
        model = EFFICIENCY_MODELS[duty.model].curve
        curve = model(SHAPES[offer.type], diameter, duty.flow / count, stream)
    drop = heads * duty.density * velocity**2 / 2
    return velocity, drop, curve[0] * offer.factor, lambda x: curve[1](x / offer.factor)


def figures(study, duty, offer, count, diameter):
    """Every metric but the costs."""
    edges, mass = np.array(duty.edges), np.array(duty.mass) / sum(duty.mass)
    stream = Stream(duty.flow, duty.density, duty.viscosity, duty.dust, duty.temperature)
    curves, drop, left = [], 0, mass
    for kind, n, d in [*study.upstream, (None, count, diameter)]:
        if left.sum() > 0:
            stream = replace(stream, median=median(edges, left))
        stream = replace(stream, loading=duty.loading * left.sum())
        velocity, own_drop, cut, curve = stage(Offer(kind) if kind else offer, n, d, duty, stream)
        curves.append(curve)
        drop = drop + own_drop
        if kind:
            left = left * curve((edges[1:] + edges[:-1]) / 2)

    def escaping(top):
        total = escaped = 0
        for low, high, share in zip(edges, edges[1:], mass, strict=False):
            if low < top < high:
                share *= np.log(top / low) / np.log(high / low) if low else top / high
            if low < top:
                through = np.ones_like(diameter)
                for curve in curves:
                    through = through * curve((low + min(high, top)) / 2)
                total, escaped = total + share, escaped + share * through
        return escaped / total

    _, b, _, _, barrel, cone, _ = RATIOS[offer.type]
    omega = 4 * 9.81 * duty.viscosity * (duty.dust - duty.density) / (3 * duty.density**2)
    saltation = 4.913 * (omega / (1 - b)) ** (1 / 3) * b**0.4 * diameter**0.067
    lost, to_stokes = escaping(np.inf), (1000 / duty.dust) ** 0.5
    return {
        "count": count,
        "diameter": diameter,
        "efficiency": 1 - lost,
        "pressure_drop": drop,
        "power": duty.flow * drop / 0.65,
        "inlet_velocity": velocity,
        "cut_size": cut,
        "saltation_ratio": velocity ** (1 / 3) / saltation,
        "outlet_loading": duty.loading * lost,
        "emission_rate": duty.loading * duty.flow * lost,
        "pm10_efficiency": 1 - escaping(10e-6 * to_stokes),
        "pm2_5_efficiency": 1 - escaping(2.5e-6 * to_stokes),
        "height": (barrel + cone) * diameter,
        "footprint": count * diameter**2,
    }


def all_figures(study, offer, count, diameter):
    """Every metric, in each duty."""
    each = [figures(study, duty, offer, count, diameter) for duty in study.duties]
    _, _, outlet, finder, barrel, cone, bottom = RATIOS[offer.type]
    wall = barrel + (1 + bottom) / 2 * np.sqrt(cone**2 + ((1 - bottom) / 2) ** 2)
    area = np.pi * (wall + (1 - outlet**2) / 4 + outlet * finder) * diameter**2
    price = offer.price or area * 0.004 * 7850 * 15 + 2500
    capital = 2 * (count * price + 0.4 * np.max([own["power"] for own in each], axis=0))
    annual = capital * (0.08 / (1 - 1.08**-15) + 0.04)
    for duty, own in zip(study.duties, each, strict=True):
        hourly = own["power"] / 1000 * 0.12 + own["emission_rate"] * 3.6 * study.lost_dust
        annual = annual + duty.hours * hourly
    return [own | {"capital_cost": capital, "annual_cost": annual} for own in each]


def is_searched(study, offer):
    _, b, outlet, *_ = RATIOS[offer.type]
    is_slot = offer.type != "tube" and b <= (1 - outlet) / 2
    has_heads = offer.heads or offer.type == "tube"
    return is_slot or not any(
        duty.model in ("barth", "muschelknautz") or (duty.drop_model == "barth" and not has_heads)
        for duty in study.duties
    )


def limits_of(study):
    """Each limit as (metric, side, bound, whether it is a default)."""
    limits = [(name, side, bound, False) for (name, side), bound in study.limits.items()]
    for name, (low, high) in DEFAULTS.items():
        stated_low, stated_high = study.limits.get((name, "min")), study.limits.get((name, "max"))
        if stated_low is None and (
            stated_high is None or stated_high >= low + 1e-12 * (name != "count")
        ):
            limits.append((name, "min", low, True))
        if stated_high is None and (stated_low is None or stated_low < high):
            limits.append((name, "max", high, True))
    return limits


def feasible(study, limits=None, most=None, widest=5.0):
    """The base duty's metrics, and the offer's position, of every design within the limits."""
    limits = limits_of(study) if limits is None else limits
    most = most or int(study.limits["count", "max"])
    found = []
    for position, offer in enumerate(study.offers):
        grid = (
            [offer.diameter]
            if offer.price
            else np.arange(1, round(widest / study.step) + 1) * study.step
        )
        counts = np.arange(1.0, min(most, offer.max_count) + 1)
        count, diameter = (axis.ravel() for axis in np.meshgrid(counts, grid))
        if not is_searched(study, offer):
            continue
        each = all_figures(study, offer, count, diameter)
        keep = np.ones(len(count), bool)
        for name, side, bound, default in limits:
            for own in each[:1] if default else each:
                keep &= (
                    own[name] <= bound * (1 + 1e-9)
                    if side == "max"
                    else own[name] >= bound * (1 - 1e-9)
                )
        found.append(
            {k: v[keep] for k, v in each[0].items()} | {"offer": np.full(keep.sum(), position)}
        )
    return {key: np.concatenate([own[key] for own in found]) for key in found[0]}


def signed(designs, name):
    return -designs[name] if "efficiency" in name else designs[name]


def best(designs, objective):
    """The winner's metrics, or None. Ties go to the lower count, then power, then the offer."""
    keep = np.arange(len(designs["count"]))
    if not len(keep):
        return None
    for values in (
        signed(designs, objective),
        designs["count"],
        designs["power"],
        designs["offer"],
    ):
        least = values[keep].min()
        keep = keep[values[keep] <= least + 1e-12 * abs(least)]
    return {key: values[keep[-1]] for key, values in designs.items()}


def front(designs, objectives):
    """The positions of the designs that no other beats, by comparing every pair."""
    values = np.array([signed(designs, name) for name in objectives]).T
    kept = []
    for position, own in enumerate(values):
        noise = 1e-12 * np.abs(own)
        as_good = (values <= own + noise).all(axis=1)
        if not (as_good & (values < own - noise).any(axis=1)).any():
            twins = {k: v[as_good] for k, v in designs.items()} | {"at": np.flatnonzero(as_good)}
            if best(twins, "count")["at"] == position:
                kept.append(position)
    return kept
