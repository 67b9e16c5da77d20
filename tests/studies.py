"""Seeded random design problems, in the oracle's terms and as scenarios."""

from dataclasses import replace

import numpy as np

import sizing
from tests import oracle
from tests.oracle import UNITS, Duty, Offer, Study

MODELS = ["lapple", "leith-licht", "barth", "muschelknautz"]


def random_study(seed, model=None, quotes=False, cases=False, step=0.02):
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    def pick(items):
        return items[rng.integers(len(items))]

    model = model or pick(MODELS)
    edges = (0, *np.sort([between(1e-6, 2e-4) for _ in range(rng.integers(2, 7))]).tolist())
    base = Duty(
        flow=between(0.3, 30),
        density=between(0.4, 2),
        viscosity=between(1.5e-5, 4.5e-5),
        dust=between(700, 5000),
        temperature=between(270, 1100),
        loading=between(1e-5, 1.5),
        edges=edges,
        mass=tuple(rng.dirichlet(np.ones(len(edges) - 1)).tolist()),
        model=model,
        drop_model=pick(["shepherd-lapple", "shepherd-lapple", "casal-martinez", "barth"]),
    )
    duties = [base]
    for _ in range(rng.integers(1, 3) * cases):
        changes = [
            {"flow": base.flow * between(0.5, 1.3)},
            {"dust": base.dust * between(0.5, 2)},
            {"model": pick(MODELS)},
        ]
        duties.append(replace(base, hours=float(rng.integers(3000)), **pick(changes)))
        duties[0] = replace(duties[0], hours=duties[0].hours - duties[-1].hours)
    names = list(
        dict.fromkeys([pick(oracle.STANDARD[:4]), *(pick(list(oracle.RATIOS)) for _ in "abc")])
    )
    offers = [Offer(name) for name in names]
    if quotes:
        offers = [
            Offer(
                name,
                round(between(0.2, 1.6), 2),
                round(between(2000, 20000)),
                pick([None, between(4, 12)]),
                pick([1, between(0.7, 1.4)]),
                pick([10_000, int(rng.integers(2, 20))]),
            )
            for name in names * 3
        ]
    upstream = [
        (pick(oracle.STANDARD[:4]), 2, (base.flow / between(2, 5)) ** 0.5)
        for _ in range(pick([0, 0, 0, 1, 2]))
    ]
    study = Study(duties, offers, step, upstream, pick([0, between(1, 3000)]))
    study.limits["count", "max"] = int(rng.integers(1, 25))

    # Bounds are drawn near a plausible design's own figures, so that they often bind.
    count = float(rng.integers(1, study.limits["count", "max"] + 1))
    diameter = offers[0].diameter or (base.flow / count / 0.11 / between(9, 32)) ** 0.5
    near = oracle.all_figures(study, offers[0], np.array([count]), np.array([diameter]))[0]
    for name in rng.choice(list(UNITS)[1:], rng.integers(0, 5), replace=False):
        usual = ("min", "max") if "efficiency" in name else ("max", "min")
        value = float(near[name][0])
        bound = (
            1 - (1 - value) * between(0.7, 1.5)
            if "efficiency" in name
            else value * between(0.7, 1.5)
        )
        if bound > 1e-9 and not ("efficiency" in name and bound > 0.999999):
            bound = min(bound, 4.9) if name == "diameter" else bound
            study.limits[str(name), usual[int(rng.random() < 0.25)]] = bound
    return study, pick(list(UNITS)), rng


def _duty_keys(duty):
    return {
        "gas.flow": f"{duty.flow!r} m3/s",
        "dust.density": f"{duty.dust!r} kg/m3",
        "model.efficiency": duty.model,
    }


def scenario_of(study, objective="annual_cost"):
    base = study.duties[0]
    limits = {}
    for (name, side), bound in study.limits.items():
        limits.setdefault(name, {})[side] = f"{bound!r} {UNITS[name]}" if UNITS[name] else bound
    quotes = [
        {
            "vendor": "V",
            "model": str(position),
            "type": offer.type,
            "diameter": f"{offer.diameter} m",
            "price": offer.price,
            "velocity_heads": offer.heads,
            "cut_size_factor": offer.factor,
            "max_count": offer.max_count,
        }
        for position, offer in enumerate(study.offers)
        if offer.price
    ]
    data = {
        "gas": {
            "flow": f"{base.flow!r} m3/s",
            "density": f"{base.density!r} kg/m3",
            "viscosity": f"{base.viscosity!r} Pa s",
            "temperature": f"{base.temperature!r} K",
        },
        "dust": {
            "density": f"{base.dust!r} kg/m3",
            "loading": f"{base.loading!r} kg/m3",
            "sizes": {"unit": "m", "edges": base.edges, "mass": base.mass},
        },
        "types": {"tube": oracle.TUBE},
        "limits": limits,
        "search": {"objective": objective, "diameter_step": f"{study.step} m"}
        | ({"catalogue": quotes} if quotes else {"types": [offer.type for offer in study.offers]}),
        "model": {"efficiency": base.model, "pressure_drop": base.drop_model},
        "cost": {"lost_dust_per_tonne": study.lost_dust},
        "upstream": [{"type": t, "count": n, "diameter": f"{d!r} m"} for t, n, d in study.upstream],
        "cases": [
            {"name": f"Case {position}", "hours_per_year": duty.hours, "set": _duty_keys(duty)}
            for position, duty in enumerate(study.duties[1:])
        ],
    }
    return sizing.Scenario.model_validate(data)


def identity(study, design):
    """What tells a design apart, from a result's row or from the oracle's."""
    if "offer" in design:
        position = int(design["offer"])
        offer = study.offers[position]
        name, diameter = str(position) if offer.price else offer.type, design["diameter"]
    else:
        name, diameter = design.get("model", design["type"]), design["diameter_m"]
    return name, int(design["count"]), round(diameter, 9)
