"""A plain brute force that shares no code with the product's search, costs or metrics."""

from dataclasses import replace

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
    "overall_height": "m",
    "body_mass": "kg",
}
DEFAULTS = {"count": (1, 64), "diameter": (0.1, 5), "inlet_velocity": (10, 30)}
OF_ONE_BANK = (  # with two stages, a limit on one of these holds for each bank
    *("count", "diameter", "height", "overall_height", "footprint", "body_mass"),
    *("inlet_velocity", "saltation_ratio"),
)
SERVICES = {  # counts, and the inlet velocity's window
    "general": ((1, 2, 4, 6, 8, 12, 16), (10, 25)),
    "abrasive": ((1, 2, 4, 6, 8), (10, 18)),
    "sticky": ((1, 2, 4), (15, 25)),
}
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
    """Every metric but the costs, and the share used of the `plot` and of what the `fan` leaves."""
    train = train_of(study, duty, candidate, count, diameter, z)
    velocity, drop = train[-1].velocity, sum(stage.drop for stage in train)
    lost, to_stokes = escaping(train, duty), (1000 / duty.dust) ** 0.5
    bank = candidate.type, count, diameter, study.duties[0].flow
    thickness = study.cost.get("thickness", 0.004)
    found = {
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
        "overall_height": study.layout.overall_height(*bank),
        "body_mass": count * equations.steel_mass(candidate.type, diameter, thickness),
    }
    if study.fan:
        found["fan"] = drop / max(fan_leaves(study, duty), 1e-9)
    if study.layout.plot:
        found["plot"] = study.layout.plot_scale(*bank)
    return found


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
        (own(kind, "tested") or duty.falls_back or covers(duty.model, kind))
        and (candidate.heads or kind == "tube" or covers(duty.drop_model, kind))
        for duty in study.duties
    )


def service_counts(study):
    """The counts that the service leaves for new cyclones; none if something replaces them."""
    if not study.service or study.counts or study.offers[-1].price:
        return ()
    counts = SERVICES[study.service][0]
    reach = max(study.limits.get(("count", side), 0) for side in ("min", "max"))
    return counts if reach <= counts[-1] else ()


def _defaults(study, ranges):
    """The bounds of these ranges that no list replaces, and no stated limit contradicts."""
    found = {}
    for name, (low, high) in ranges.items():
        if {"count": study.counts, "diameter": study.diameters}.get(name):
            continue
        stated_low, stated_high = study.limits.get((name, "min")), study.limits.get((name, "max"))
        gap = 0 if name == "count" else 1e-12
        if stated_low is None and (stated_high is None or stated_high >= low + gap):
            found[name, "min"] = low
        if stated_high is None and (stated_low is None or stated_low <= high - gap):
            found[name, "max"] = high
    return found


def limits_of(study):
    """Each limit as (metric, side, bound, whether it is a default).

    A default that holds only for "new" cyclones, or only for the "existing" bank, says so.
    """
    limits = [(name, side, bound, False) for (name, side), bound in study.limits.items()]
    limits += [("fan", "max", 1, False)] if study.fan else []
    limits += [("plot", "max", 1, False)] if study.layout.plot else []
    owned, of_service = study.offers[0].owned, {}
    ordinary = _defaults(study, DEFAULTS | {"count": (1, max(64, 2 * owned))})
    if study.service and not study.offers[-1].price:
        counts, velocities = SERVICES[study.service]
        ranges = {"count": (1, counts[-1]), "diameter": (0.1, 3), "inlet_velocity": velocities}
        of_service = _defaults(study, ranges)
    limits += [(*key, bound, "new") for key, bound in of_service.items()]
    for key, bound in ordinary.items():
        if owned or key not in of_service:
            limits.append((*key, bound, "existing" if key in of_service else True))
    return limits


def is_judged_as_bid(study, candidate):
    return bool(study.judges_guarantees and candidate.quantity)


def _sizes(study, candidate, most, widest):
    """Every count with every diameter that the candidate comes in."""
    listed = study.counts if candidate.owned else study.counts or service_counts(study)
    counts = [n for n in listed or range(1, most + 1) if n <= candidate.max_count]
    counts = [n for n in counts if n == (candidate.quantity or n)]
    grid = study.diameters or np.arange(1, round(widest / study.step) + 1) * study.step
    if candidate.owned:
        counts, grid = (
            [candidate.owned, *(n for n in counts if n > candidate.owned)],
            [candidate.diameter],
        )
    elif is_judged_as_bid(study, candidate):
        counts, grid = [candidate.quantity], [candidate.diameter]
    elif candidate.price:
        grid = (
            [candidate.diameter]
            if candidate.diameter in (study.diameters or [candidate.diameter])
            else []
        )
    return (axis.ravel() for axis in np.meshgrid(np.array(counts, float), np.array(grid, float)))


def holds(value, side, bound):
    return value <= bound * (1 + 1e-9) if side == "max" else value >= bound * (1 - 1e-9)


def _is_guaranteed(candidate, name):
    if name in ("efficiency", "outlet_loading", "emission_rate"):
        return bool(candidate.efficiency)
    return bool(candidate.drop) and name in ("pressure_drop", "power", "fan")


def judge(study, candidate, count, diameter):
    """The base duty's metrics, and a function that gives every value that a limit is judged on."""
    each = all_figures(study, candidate, count, diameter)
    worst_cases = [
        figures(study, duty, candidate, count, diameter, ndtri(study.confidence))
        for duty in (study.duties if study.confidence else [])
    ]
    is_bid = is_judged_as_bid(study, candidate)

    def values(name, side, default=False):
        if default and (is_bid or default == ("new" if candidate.owned else "existing")):
            return []
        judged = each
        if (efficiency := dict(candidate.guarantees).get(name)) not in (None, candidate.efficiency):
            judged = all_figures(study, replace(candidate, efficiency=efficiency), count, diameter)
        if default or (is_bid and _is_guaranteed(candidate, name)):
            judged = judged[:1]
        elif (name, side) in PERFORMANCE_LIMITS:
            judged = judged + worst_cases
        return [one[name] for one in judged]

    return each[0], values


def feasible(study, limits=None, most=None, widest=5.0, worst=None):
    """The base duty's metrics, and the candidate's position, of every design within the limits.

    Given a metric and a side as `worst`, that key holds what a stated limit on it would judge.
    """
    limits = limits_of(study) if limits is None else limits
    most = most or int(max((b for n, s, b, _ in limits if (n, s) == ("count", "max")), default=0))
    found = [{key: np.empty(0) for key in (*UNITS, "candidate", "fan", "plot", "worst")}]
    for position, candidate in enumerate(study.offers):
        count, diameter = _sizes(study, candidate, most, widest)
        if not (len(count) and is_searched(study, candidate)):
            continue
        row, values = judge(study, candidate, count, diameter)
        keep = np.ones(len(count), bool)
        for name, side, bound, default in limits:
            for value in values(name, side, default):
                keep &= holds(value, side, bound)
        row = row | {"candidate": np.full(len(count), position)}
        if worst:
            row["worst"] = (np.max if worst[1] == "max" else np.min)(values(*worst), axis=0)
        found.append({key: column[keep] for key, column in row.items()})
    return {key: np.concatenate([one[key] for one in found]) for key in found[-1]}


def feasible_pairs(study, limits=None, worst=None):
    """The same for two stages, by trying each first stage as a priced upstream bank.

    The keys that start with `first_` describe the first stage, which no case shuts.
    """
    limits = limits_of(study) if limits is None else limits
    of_bank = [limit for limit in limits if limit[0] in OF_ONE_BANK]
    all_open = replace(study, duties=[replace(duty, in_service=100) for duty in study.duties])
    firsts, found = feasible(all_open, of_bank, worst=worst), []
    for at, position in enumerate(firsts["candidate"]):
        bank = study.offers[int(position)].type, firsts["count"][at], firsts["diameter"][at]
        lasts = feasible(replace(study, upstream=[bank], priced=(0,)), limits, worst=worst)
        if worst and worst[0] in OF_ONE_BANK:
            worse = np.maximum if worst[1] == "max" else np.minimum
            lasts["worst"] = worse(lasts["worst"], firsts["worst"][at])
        if size := len(lasts["count"]):
            keys = "candidate", "count", "diameter", "cut_size"
            found.append(lasts | {f"first_{key}": np.full(size, firsts[key][at]) for key in keys})
    if not found:
        return {"count": np.empty(0)}
    return {key: np.concatenate([one[key] for one in found]) for key in found[0]}


def signed(designs, name):
    return -designs[name] if "efficiency" in name else designs[name]


def best(designs, objective):
    """The winner's metrics, or None.

    Ties go to fewer cyclones, less power, the coarser first stage and then the first candidate.
    """
    keep = np.arange(len(designs["count"]))
    if not len(keep):
        return None
    for values in (
        signed(designs, objective),
        designs["count"] + designs.get("first_count", 0),
        designs["power"],
        -designs.get("first_cut_size", np.zeros(len(keep))),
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
            if best(ties, objectives[0])["at"] == position:
                kept.append(position)
    return kept
