"""Seeded random design problems, in the oracle's terms and as scenarios."""

from dataclasses import replace

import numpy as np

import sizing
from tests import oracle, trains
from tests.equations import OWN_TYPES, Layout
from tests.oracle import UNITS, Candidate, Duty, Study

MODELS = ["lapple", "leith-licht", "barth", "muschelknautz"]
MATERIALS = {  # by factor
    1: {},
    1.7: {"material": "304"},
    2.1: {"material": "316"},
    3.4: {"material": "Alloy 625", "material_factor": 3.4},
}


def dice(rng):
    """A draw that is uniform in the logarithm, and a draw from a list."""

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    return between, lambda items: items[rng.integers(len(items))]


def random_study(seed, model=None, quotes=False, cases=False, step=0.02):
    rng = np.random.default_rng(seed)
    between, pick = dice(rng)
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
    case_count = rng.integers(1, 3)
    for _ in range(case_count if cases else 0):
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
    candidates = [Candidate(name) for name in names]
    if quotes:
        candidates = [
            Candidate(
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
    study = Study(duties, candidates, step, upstream, pick([0, between(1, 3000)]))
    study.limits["count", "max"] = int(rng.integers(1, 25))

    # Bounds are drawn near a plausible design's own figures, so that they often govern.
    count = float(rng.integers(1, study.limits["count", "max"] + 1))
    diameter = candidates[0].diameter or (base.flow / count / 0.11 / between(9, 32)) ** 0.5
    near = oracle.all_figures(study, candidates[0], np.array([count]), np.array([diameter]))[0]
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


def _sizes(duty):
    if duty.typical:
        return {"typical": duty.typical}
    return {"sizes": {"unit": "m", "edges": duty.edges, "mass": duty.mass}}


def _duty_keys(duty, base):
    keys = {
        "gas.flow": f"{duty.flow!r} m3/s",
        "gas.density": f"{duty.density!r} kg/m3",
        "dust.density": f"{duty.dust!r} kg/m3",
    }
    if not duty.falls_back:
        keys["model.efficiency"] = duty.model
    if duty.bypass != base.bypass:
        keys["model.bypass"] = f"{duty.bypass * 100!r} %"
    if duty.typical != base.typical:
        keys |= {f"dust.{key}": value for key, value in _sizes(duty).items()}
    return keys


def _stated(**keys):
    return {key: value for key, value in keys.items() if value not in (None, [], ())}


def _bank(kind, count, diameter):
    return {"type": kind, "count": count, "diameter": f"{diameter!r} m"}


def _dust_guarantees(candidate, study):
    """Each guarantee on the dust, in its own metric."""
    base, keys = study.duties[0], {}
    for name, efficiency in candidate.guarantees:
        train = trains.train_of(study, base, Candidate(candidate.type), 1, 1.0)
        loading = float(base.loading * trains.escaping(train[:-1], base) * (1 - efficiency))
        keys[name] = {
            "efficiency": efficiency,
            "outlet_loading": f"{loading!r} kg/m3",
            "emission_rate": f"{loading * base.flow!r} kg/s",
        }[name]
    return keys


def _layout(layout):
    return _stated(
        plot=[f"{side!r} m" for side in layout.plot],
        rows=layout.rows,
        clearance=f"{layout.clearance!r} m",
        duct_velocity=f"{layout.duct_velocity!r} m/s",
        hopper_ratio=layout.hopper_ratio,
        discharge_height=f"{layout.discharge_height!r} m",
    )


def _quote(position, candidate, study):
    return _stated(
        vendor="V",
        model=str(position),
        type=candidate.type,
        diameter=f"{candidate.diameter} m",
        price=candidate.price,
        velocity_heads=candidate.heads,
        cut_size_factor=candidate.factor,
        max_count=candidate.max_count,
        quantity=candidate.quantity,
        freight=candidate.freight or None,
        **_dust_guarantees(candidate, study),
        pressure_drop=candidate.drop and f"{candidate.drop!r} Pa",
    )


def _plant(study):
    """The sections for what is there already."""
    data, built = {}, study.offers[0]
    if built.owned:
        data["design"] = _bank(built.type, built.owned, built.diameter) | {"existing": True}
    if study.plant_tests:
        data["tests"] = [
            _bank(*study.plant_tests[:3])
            | {"name": f"Test {position}", "set": {"gas.flow": f"{flow!r} m3/s"}}
            | _stated(efficiency=efficiency, pressure_drop=drop and f"{drop!r} Pa")
            for position, (flow, efficiency, drop) in enumerate(study.plant_tests.results)
        ]
    if study.fan:
        flows, pressures, density, loss = study.fan
        data["blower"] = {
            "curve": [[f"{q!r} m3/s", f"{p!r} Pa"] for q, p in zip(flows, pressures, strict=True)],
            "curve_density": f"{density!r} kg/m3",
            "system_loss": f"{loss!r} Pa",
        }
    return data


def scenario_of(study, objective="annual_cost"):
    base = study.duties[0]
    limits = {}
    for (name, side), bound in study.limits.items():
        limits.setdefault(name, {})[side] = f"{bound!r} {UNITS[name]}" if UNITS[name] else bound
    quotes = [
        _quote(position, candidate, study)
        for position, candidate in enumerate(study.offers)
        if candidate.price
    ]
    supplied_step, supplied_heads = (0.05, 1.5) if study.service else (None, 0)
    thickness = study.cost.get("thickness")
    data = {
        **_stated(service=study.service),
        "layout": {} if study.layout == Layout() else _layout(study.layout),
        "gas": {
            "flow": f"{base.flow!r} m3/s",
            "density": f"{base.density!r} kg/m3",
            "viscosity": f"{base.viscosity!r} Pa s",
            "temperature": f"{base.temperature!r} K",
        },
        "dust": {
            "density": f"{base.dust!r} kg/m3",
            "loading": f"{base.loading!r} kg/m3",
            **_sizes(base),
        },
        "types": OWN_TYPES,
        "limits": limits,
        "search": _stated(
            objective=objective,
            diameter_step=None if study.step == supplied_step else f"{study.step} m",
            judge_bids_on="guarantees" if study.judges_guarantees else None,
            catalogue=quotes,
            types=None
            if quotes
            else [candidate.type for candidate in study.offers if not candidate.owned],
            stages=None if study.stages == (1,) else list(study.stages),
            counts=study.counts,
            diameters=[f"{diameter!r} m" for diameter in study.diameters],
        ),
        "model": _stated(
            efficiency=None if base.falls_back else base.model,
            pressure_drop=base.drop_model,
            cut_size_factor=base.factor,
            manifold_heads=None if base.manifold == supplied_heads else base.manifold,
            limit_loading=base.limit_loading,
            bypass=base.bypass or None,
        ),
        "uncertainty": _stated(confidence=study.confidence, **study.sigmas),
        "cost": _stated(
            lost_dust_per_tonne=study.lost_dust,
            basis=study.cost.get("basis"),
            index=study.cost.get("index"),
            wall_thickness=thickness and f"{thickness!r} m",
            **MATERIALS[study.cost.get("material", 1)],
        ),
        "upstream": [
            _bank(*bank) | {"priced": position in study.priced}
            for position, bank in enumerate(study.upstream)
        ],
        "cases": [
            {
                "name": f"Case {position}",
                "hours_per_year": duty.hours,
                "in_service": f"{duty.in_service} %",
                "set": _duty_keys(duty, base),
            }
            for position, duty in enumerate(study.duties[1:])
        ],
    }
    return sizing.Scenario.model_validate(data | _plant(study))


def identity(study, design):
    """What tells a design apart, from a result's row or from the oracle's."""
    if "candidate" in design:
        position = int(design["candidate"])
        candidate = study.offers[position]
        name, diameter = str(position) if candidate.price else candidate.type, design["diameter"]
    else:
        is_quote = isinstance(design.get("model"), str)
        name, diameter = design["model" if is_quote else "type"], design["diameter_m"]
    return name, int(design["count"]), round(diameter, 9)
