"""A plain brute force that shares no code with the product's search, costs or metrics."""

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtri

from tests import equations
from tests.equations import RATIOS, Candidate, Duty, covers, own
from tests.trains import Study, escaping, train_of

__all__ = ["RATIOS", "Candidate", "Duty", "Study"]

STANDARD = list(RATIOS)[:6]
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
PERFORMANCE_LIMITS = {  # the limits that a confidence applies to
    *((name, "min") for name in UNITS if "efficiency" in name),
    *((name, "max") for name in ("outlet_loading", "emission_rate", "cut_size")),
    *((name, "max") for name in ("pressure_drop", "power", "fan")),
}


def fan_leaves(study, duty):
    (flows, pressures, density, loss), base = study.fan, study.duties[0]
    pressure = PchipInterpolator(flows, pressures)(duty.flow) * duty.density / density
    return float(pressure - loss * duty.density / base.density * (duty.flow / base.flow) ** 2)


def figures(study, duty, candidate, count, diameter, z=None):
    """Every metric but the costs, and as `fan` the share that is used of what the fan leaves."""
    train = train_of(study, duty, candidate, count, diameter, z)
    velocity, drop = train[-1].velocity, sum(stage.drop for stage in train)
    lost, to_stokes = escaping(train, duty), (1000 / duty.dust) ** 0.5
    return {
        "count": count,
        "diameter": diameter,
        "efficiency": 1 - lost,
        "pressure_drop": drop,
        "power": duty.flow * drop / 0.65,
        "inlet_velocity": velocity,
        "cut_size": train[-1].cut_size,
        "saltation_ratio": equations.saltation_ratio(candidate.type, diameter, velocity, duty),
        "outlet_loading": duty.loading * lost,
        "emission_rate": duty.loading * duty.flow * lost,
        "pm10_efficiency": 1 - escaping(train, duty, 10e-6 * to_stokes),
        "pm2_5_efficiency": 1 - escaping(train, duty, 2.5e-6 * to_stokes),
        "height": sum(equations.ratios(candidate.type)[4:6]) * diameter,
        "footprint": count * diameter**2,
    } | ({"fan": drop / max(fan_leaves(study, duty), 1e-9)} if study.fan else {})


def all_figures(study, candidate, count, diameter):
    """Every metric, in each duty."""
    each = [figures(study, duty, candidate, count, diameter) for duty in study.duties]
    price = candidate.price or equations.estimate(candidate.type, diameter, **study.cost)
    bought = (count - candidate.owned) * price + candidate.freight
    for kind, n, d in (study.upstream[position] for position in study.priced):
        bought = bought + n * equations.estimate(kind, d, **study.cost)
    blower = 0 if study.fan else 0.4 * np.max([one["power"] for one in each], axis=0)
    capital = 2 * (bought + blower)
    annual = capital * (0.08 / (1 - 1.08**-15) + 0.04)
    for duty, one in zip(study.duties, each, strict=True):
        hourly = one["power"] / 1000 * 0.12 + one["emission_rate"] * 3.6 * study.lost_dust
        annual = annual + duty.hours * hourly
    return [one | {"capital_cost": capital, "annual_cost": annual} for one in each]


def is_searched(study, candidate):
    kind = candidate.type
    return candidate.owned or all(
        (own(kind, "tested") or covers(duty.model, kind))
        and (candidate.heads or kind == "tube" or covers(duty.drop_model, kind))
        for duty in study.duties
    )


def limits_of(study):
    """Each limit as (metric, side, bound, whether it is a default)."""
    limits = [(name, side, bound, False) for (name, side), bound in study.limits.items()]
    limits += [("fan", "max", 1, False)] if study.fan else []
    for name, (low, high) in DEFAULTS.items():
        if {"count": study.counts, "diameter": study.diameters}.get(name):
            continue
        high = max(high, 2 * study.offers[0].owned) if name == "count" else high
        stated_low, stated_high = study.limits.get((name, "min")), study.limits.get((name, "max"))
        if stated_low is None and (
            stated_high is None or stated_high >= low + 1e-12 * (name != "count")
        ):
            limits.append((name, "min", low, True))
        if stated_high is None and (stated_low is None or stated_low < high):
            limits.append((name, "max", high, True))
    return limits


def _sizes(study, candidate, most, widest):
    """Every count with every diameter that the candidate comes in."""
    counts = [n for n in study.counts or range(1, most + 1) if n <= candidate.max_count]
    counts = [n for n in counts if n == (candidate.quantity or n)]
    grid = study.diameters or np.arange(1, round(widest / study.step) + 1) * study.step
    if candidate.owned:
        counts, grid = (
            [candidate.owned, *(n for n in counts if n > candidate.owned)],
            [candidate.diameter],
        )
    elif candidate.price:
        grid = (
            [candidate.diameter]
            if candidate.diameter in (study.diameters or [candidate.diameter])
            else []
        )
    return (axis.ravel() for axis in np.meshgrid(np.array(counts, float), np.array(grid, float)))


def holds(value, side, bound):
    return value <= bound * (1 + 1e-9) if side == "max" else value >= bound * (1 - 1e-9)


def feasible(study, limits=None, most=None, widest=5.0, worst=None):
    """The base duty's metrics, and the candidate's position, of every design within the limits.

    Given a metric and a side as `worst`, that key holds what a stated limit on it would judge.
    """
    limits = limits_of(study) if limits is None else limits
    most = most or int(next((b for n, s, b, _ in limits if (n, s) == ("count", "max")), 0))
    found = [{key: np.empty(0) for key in (*UNITS, "candidate", "fan", "worst")}]
    for position, candidate in enumerate(study.offers):
        count, diameter = _sizes(study, candidate, most, widest)
        if not (len(count) and is_searched(study, candidate)):
            continue
        each = all_figures(study, candidate, count, diameter)
        uncertain_duties = study.duties if study.confidence else []
        worst_cases = [
            figures(study, d, candidate, count, diameter, ndtri(study.confidence))
            for d in uncertain_duties
        ]
        keep = np.ones(len(count), bool)
        for name, side, bound, default in limits:
            judged = each + worst_cases if (name, side) in PERFORMANCE_LIMITS else each
            for one in each[:1] if default else judged:
                keep &= holds(one[name], side, bound)
        row = each[0] | {"candidate": np.full(len(count), position)}
        if worst:
            judged = each + worst_cases if worst in PERFORMANCE_LIMITS else each
            values = [one[worst[0]] for one in judged]
            row["worst"] = np.max(values, axis=0) if worst[1] == "max" else np.min(values, axis=0)
        found.append({key: values[keep] for key, values in row.items()})
    return {key: np.concatenate([one[key] for one in found]) for key in found[-1]}


def signed(designs, name):
    return -designs[name] if "efficiency" in name else designs[name]


def best(designs, objective):
    """The winner's metrics, or None. Ties go to the lower count, then power, then the candidate."""
    keep = np.arange(len(designs["count"]))
    if not len(keep):
        return None
    for values in (
        signed(designs, objective),
        designs["count"],
        designs["power"],
        designs["candidate"],
    ):
        least = values[keep].min()
        keep = keep[values[keep] <= least + 1e-12 * abs(least)]
    return {key: values[keep[-1]] for key, values in designs.items()}


def front(designs, objectives):
    """The positions of the designs that no other beats, by comparing every pair."""
    values = np.array([signed(designs, name) for name in objectives]).T
    kept = []
    for position, one in enumerate(values):
        noise = 1e-12 * np.abs(one)
        as_good = (values <= one + noise).all(axis=1)
        if not (as_good & (values < one - noise).any(axis=1)).any():
            ties = {k: v[as_good] for k, v in designs.items()} | {"at": np.flatnonzero(as_good)}
            if best(ties, "count")["at"] == position:
                kept.append(position)
    return kept
