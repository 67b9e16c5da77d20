"""Seeded random problems with any mix of the product's further features."""

from dataclasses import replace

import numpy as np

from tests import oracle, trains
from tests.equations import OWN_TYPES, TYPICAL_DUSTS, Candidate, Layout, covers, inlet_area
from tests.studies import MATERIALS, MODELS, dice, random_study

FEATURES = (
    *("iozia-leith", "cases", "quotes", "mixed", "upstream", "manifolds", "prices", "shut"),
    *("existing", "tests", "guarantees", "lists", "confidence", "fan", "bypass"),
    *("layout", "plot", "service", "two-guarantees", "judged"),
)
# "typical" is a feature too. Its integrals agree only to 1e-5, so it is in no random mix.
OF_TRAIN = [name for name in oracle.UNITS if name not in (*oracle.OF_ONE_BANK, "cut_size")]
DUST_GUARANTEES = ["efficiency", "outlet_loading", "emission_rate"]


def random_plant(seed, features, step=0.05, tight=0.12):
    """A study with these features, an objective and the random generator.

    The limits lie near one design's figures, so they often govern. It misses the share `tight`.
    """
    features = set(features)
    has_quotes = bool(features & {"quotes", "guarantees"})
    rng = np.random.default_rng([seed, *(i for i, f in enumerate(FEATURES) if f in features)])
    between, pick = dice(rng)
    model = "iozia-leith" if "iozia-leith" in features else pick([*MODELS, "iozia-leith"])
    study, objective, _ = random_study(rng, model, has_quotes, "cases" in features, step)
    study.limits = {("count", "max"): max(study.limits["count", "max"], 4)}
    for name, add in _ADDITIONS.items():
        if name in features:
            add(study, rng)

    def slack():
        return between(0.6, 1) if rng.random() < tight else between(1.001, 1.3)

    anchor = _anchor(study, rng)
    _limits(study, anchor, slack, rng)
    if "fan" in features:
        _fan(study, _worst(study, anchor, "pressure_drop", "max") * slack(), rng)
    if "layout" in features and rng.random() < 0.6:
        name = pick(["overall_height", "overall_height", "body_mass"])
        study.limits.pop((name, "min"), None)
        study.limits[name, "max"] = _worst(study, anchor, name, "max") * slack()
    if "plot" in features:
        _plot(study, anchor, slack(), rng)
    if "lists" in features:
        _lists(study, anchor, rng)
    if "service" in features:
        _count_limits(study, anchor, rng)
    if "layout" in features:
        objective = pick([objective, "overall_height", "body_mass"])
    return study, pick([objective, "annual_cost"]), rng


def random_two_stages(seed, features, model, tight=0.12):
    """A study of two stages with a few dozen candidate banks, an objective and the generator.

    The limits lie near one pair's figures. It misses the share `tight`.
    """
    rng = np.random.default_rng([seed, *model.encode(), *" ".join(features).encode()])
    between, pick = dice(rng)
    study, _, _ = random_study(rng, model, cases="cases" in features)
    study.upstream, study.limits = [], {("count", "max"): 4}
    if model not in ("barth", "muschelknautz"):  # so that no model at all depends on the loading
        _everywhere(study, drop_model=pick(["shepherd-lapple", "casal-martinez"]))
        study.duties = [replace(duty, model=model) for duty in study.duties]
    for name, add in _ADDITIONS.items():
        if name in features:
            add(study, rng)
    study.stages, study.offers = (2,), [study.offers[0], *study.offers[1:][-2:]]
    study.limits["count", "max"] = int(rng.integers(2, 5))
    study.step = round(0.08 * study.duties[0].flow ** 0.5, 3)
    first, last = _anchor(study, rng), _anchor(study, rng)
    behind = replace(study, upstream=[(first[0].type, *first[1:])], priced=(0,))

    def slack():
        return between(0.6, 1) if rng.random() < tight else between(1.001, 1.3)

    _limits(behind, last, slack, rng)  # which shares the study's limits
    for name, side in list(study.limits):
        if name == "cut_size":
            del study.limits[name, side]
        elif name in oracle.OF_ONE_BANK and name != "count":
            either = study.limits[name, side], _worst(study, first, name, side)
            study.limits[name, side] = max(either) * 1.001 if side == "max" else min(either) / 1.001
    if "fan" in features:
        _fan(study, _worst(behind, last, "pressure_drop", "max") * slack(), rng)
    if "lists" in features:
        drawn = [_plausible(study, "lapple", rng)[1] for _ in range(6)]
        study.diameters = tuple(sorted({*drawn, first[2], last[2]}))
        study.counts = tuple(sorted({1, first[1], last[1]}))
    return study, pick([pick(OF_TRAIN), "annual_cost"]), rng


def some_features(seed):
    rng = np.random.default_rng(seed)
    return [feature for feature in FEATURES if rng.random() < 0.45]


def _everywhere(study, **changes):
    study.duties = [replace(duty, **changes) for duty in study.duties]


def _plausible(study, kind, rng):
    """A count, and a diameter that gives a usual inlet velocity."""
    count, speed = int(rng.integers(1, study.limits["count", "max"] + 1)), rng.uniform(12, 28)
    if (counts := oracle.service_counts(study)) and rng.random() < 0.8:
        count = max(n for n in counts if n <= count)
        speed = rng.uniform(*oracle.SERVICES[study.service][1])
    return count, round(float(study.duties[0].flow / count / inlet_area(kind) / speed) ** 0.5, 3)


def _rateable(study, rng):
    """One of the candidates' types that every duty's models cover."""
    kinds = [
        candidate.type
        for candidate in study.offers
        if oracle.is_searched(study, Candidate(candidate.type))
    ]
    return dice(rng)[1](kinds)


def _mixed(study, rng):
    between, pick = dice(rng)
    kinds = rng.permutation([*OWN_TYPES, "swift-ht"])[:3].tolist()
    if study.offers[0].price:
        study.offers[-3:] = [replace(study.offers[-1], type=kind) for kind in kinds]
        study.offers = [replace(o, factor=pick([o.factor, None])) for o in study.offers]
        study.offers[0] = replace(study.offers[0], type=pick(oracle.STANDARD[:4]))
    else:
        study.offers = [study.offers[0], *map(Candidate, kinds)]
    _everywhere(study, factor=pick([None, None, None, 1, between(0.7, 1.4)]))
    _everywhere(study, limit_loading=pick([True, False]))


def _layout(study, rng):
    """Other clearances, perhaps stated rows, and an axial tube and a scroll among the types."""
    between, pick = dice(rng)
    for kind in ("tube", pick(["stairmand-ht", "swift-ht", "1d2d"])):
        if kind not in {candidate.type for candidate in study.offers}:
            study.offers.append(replace(study.offers[-1], type=kind))
    study.layout = Layout(
        rows=pick([None, None, 1, 2, 4, 6]),
        clearance=pick([0, between(0.05, 0.8)]),
        duct_velocity=between(10, 25),
        hopper_ratio=between(0.3, 2),
        discharge_height=between(0.3, 3),
    )
    study.cost |= {"thickness": between(0.002, 0.01)}


def _plot(study, anchor, slack, rng):
    between, _ = dice(rng)
    sides = 1.0, between(0.2, 5)
    study.layout = replace(study.layout, plot=sides)
    scale = _worst(study, anchor, "plot", "max") * slack
    study.layout = replace(study.layout, plot=tuple(side * scale for side in sides))


def _service(study, rng):
    """A service, which mostly supplies the efficiency model too."""
    _, pick = dice(rng)
    study.service, base = pick(list(oracle.SERVICES)), study.duties[0]
    _everywhere(study, manifold=pick([1.5, 1.5, 0]))
    if base.model == "iozia-leith" or rng.random() < 0.7:
        study.duties = [
            replace(duty, model="iozia-leith", falls_back=True)
            if duty.model == base.model
            else duty
            for duty in study.duties
        ]
    most = oracle.SERVICES[study.service][0][-1]
    study.limits["count", "max"] = pick([most, most, most - 1, most + 1, most + 5])


def _count_limits(study, anchor, rng):
    """Often no maximum, so that the service's own holds, and sometimes a minimum."""
    if rng.random() < 0.6:
        study.limits.pop(("count", "max"), None)
    if rng.random() < 0.3:
        study.limits["count", "min"] = int(rng.integers((anchor[1] + 1) // 2, anchor[1] + 1))


def _typical(study, rng):
    """A typical dust in the base duty, in the cases, or in both."""
    _, pick = dice(rng)
    names, (base, *cases) = list(TYPICAL_DUSTS), study.duties
    name = pick([*names, None, None] if cases else names)
    own = [pick([name, pick(names), None]) if name else pick(names) for _ in cases]
    study.duties = [
        replace(duty, typical=each) for duty, each in zip([base, *cases], [name, *own], strict=True)
    ]


def _upstream(study, rng):
    between, pick = dice(rng)
    kinds = [*oracle.STANDARD[:4], "tuned", "turned", "tested"]
    if covers(study.duties[0].drop_model, "swift-ht"):
        kinds.append("swift-ht")
    study.upstream = [
        (pick(kinds), count, (study.duties[0].flow / count / between(0.5, 2)) ** 0.5)
        for count in rng.integers(1, 4, pick([1, 1, 2])).tolist()
    ]


def _manifolds(study, rng):
    _everywhere(study, manifold=dice(rng)[0](0.5, 6))


def _prices(study, rng):
    between, pick = dice(rng)
    basis = pick(["steel", "inlet-area", "volume"])
    study.cost |= {"basis": basis, "material": pick(list(MATERIALS)), "index": between(300, 1200)}
    study.priced = tuple(i for i in range(len(study.upstream)) if rng.random() < 0.7)


def _shut(study, rng):
    between, pick = dice(rng)
    base, share = study.duties[0], pick([10, 25, 30, 50, 60, 70, 75])
    flow, density = base.flow * share / 100 * between(0.8, 1.3), base.density * between(0.8, 1.3)
    study.duties.append(replace(base, flow=flow, density=density, in_service=share, hours=1000.0))
    study.duties[0] = replace(base, hours=base.hours - 1000)


def _bypass(study, rng):
    """The base duty's bypass, which may be none if a case has its own."""
    between, pick = dice(rng)
    base, *cases = study.duties
    share = between(0.005, 0.3)
    own = [pick([share, 0, between(0.005, 0.3)]) for _ in cases]
    share = pick([share, share, 0]) if any(own) else share
    study.duties = [
        replace(duty, bypass=each) for duty, each in zip([base, *cases], [share, *own], strict=True)
    ]


def _existing(study, rng):
    kind = _rateable(study, rng)
    count, diameter = _plausible(study, kind, rng)
    owned = max(1, round(count * rng.uniform(0.5, 1)))
    study.offers.insert(0, Candidate(kind, diameter, owned=owned))


def _tests(study, rng):
    between, pick = dice(rng)
    if study.upstream:  # behind another bank, a limit loading can give a test several factors
        _everywhere(study, limit_loading=False)
    kind, base, results = _rateable(study, rng), study.duties[0], []
    size = _plausible(study, kind, rng)
    for _ in range(rng.integers(1, 4)):
        duty = replace(base, flow=base.flow * between(0.7, 1.2))
        *ahead, last = trains.plain(trains.site_of(study), base.model, Candidate(kind), *size)
        last = last._replace(cut=between(0.6, 1.6), drop=between(0.7, 1.4))
        train = trains.stages([*ahead, last], duty)
        leaked = base.bypass ** len(train)  # no test can show less than this escaping
        escaping = leaked + (trains.escaping(train, duty) - leaked) * between(0.9, 1.1)
        efficiency = float(np.clip(1 - escaping, 0.01, 0.999 - leaked))
        drop = float(sum(stage.drop for stage in train))
        results.append((duty.flow, *pick([(efficiency, drop), (efficiency, None), (None, drop)])))
    study.plant_tests = trains.PlantTests(kind, *size, tuple(results))


def _guarantees(study, rng):
    between, pick = dice(rng)
    base = study.duties[0]
    for position, candidate in enumerate(study.offers):
        if candidate.owned or rng.random() < 0.2 or not oracle.is_searched(study, candidate):
            continue
        count, diameter = _plausible(study, candidate.type, rng)
        train = trains.train_of(study, base, candidate, count, diameter)
        lost = trains.escaping(train, base) / (trains.escaping(train[:-1], base) or 1)
        efficiency = float(np.clip(1 - lost * between(0.5, 1.5), 0.02, 0.999))
        efficiency = pick([None, efficiency, efficiency]) if lost else None
        study.offers[position] = replace(
            candidate,
            diameter=diameter,
            quantity=count,
            max_count=10_000,
            freight=pick([0, round(between(500, 20_000))]),
            efficiency=efficiency,
            guarantees=((pick(DUST_GUARANTEES), efficiency),) if efficiency else (),
            drop=pick([None, float(train[-1].drop) * between(0.7, 1.4)]),
        )


def _two_guarantees(study, rng):
    """Beside each guarantee on the dust, a better one on another metric."""
    between, pick = dice(rng)
    for position, candidate in enumerate(study.offers):
        for name, efficiency in candidate.guarantees:
            other = pick([each for each in DUST_GUARANTEES if each != name])
            better = other, 1 - (1 - efficiency) * between(0.4, 0.95)
            study.offers[position] = replace(candidate, guarantees=((name, efficiency), better))


def _judged(study, _):
    study.judges_guarantees = True


def _confidence(study, rng):
    between, pick = dice(rng)
    study.confidence = pick([0.3, 0.5, 0.8, 0.9, 0.95, 0.99])
    names = "cut_size_sigma", "pressure_drop_sigma", "dust_size_sigma"
    study.sigmas = {name: pick([0, between(0.05, 0.5)]) for name in names if rng.random() < 0.25}


def _anchor(study, rng):
    """A candidate, a count and a diameter that can be chosen."""
    candidate = dice(rng)[1](
        [candidate for candidate in study.offers if oracle.is_searched(study, candidate)]
    )
    count, diameter = _plausible(study, candidate.type, rng)
    if not candidate.diameter:
        return candidate, count, round(max(1, round(diameter / study.step)) * study.step, 6)
    fitting = np.clip(
        round(count * (diameter / candidate.diameter) ** 2), 1, min(candidate.max_count, 30)
    )
    count = candidate.quantity or max(int(fitting), candidate.owned)
    study.limits["count", "max"] = max(study.limits["count", "max"], count)
    return candidate, count, candidate.diameter


def _worst(study, anchor, name, side):
    _, values = oracle.judge(study, *anchor)
    return float((max if side == "max" else min)(values(name, side)))


def _limits(study, anchor, slack, rng):
    _, pick = dice(rng)
    performance_limits = sorted(oracle.PERFORMANCE_LIMITS - {("fan", "max")})
    sides = dict(pick(performance_limits) for _ in range(rng.integers(1, 3)))
    for name, _ in anchor[0].guarantees[1:]:
        sides[name] = "min" if name == "efficiency" else "max"
    for _ in range(rng.integers(3)):
        sides.setdefault(pick(list(oracle.UNITS)[1:]), pick(["min", "max", "max"]))
    for name, side in sides.items():
        value, by = _worst(study, anchor, name, side), slack() ** (1 if side == "max" else -1)
        bound = 1 - (1 - value) / by if "efficiency" in name else value * by
        if bound > 1e-9 and not ("efficiency" in name and bound > 0.999999):
            study.limits[name, side] = min(bound, 4.9) if name == "diameter" else bound


def _fan(study, drop, rng):
    between, _ = dice(rng)
    base = study.duties[0]
    loss, density = drop * between(0.1, 1), between(0.8, 1.3)
    pressure = (drop + loss) * density / base.density
    flows = [base.flow * share for share in (0.01, 0.05, 0.6, 1.1, 1.6, 2.5)]
    shares = (between(1, 1.6), 1.4, between(1.1, 1.3), between(0.9, 1), 0.5, 0.05)
    study.fan = flows, [pressure * share for share in shares], density, loss


def _lists(study, anchor, rng):
    _, pick = dice(rng)
    most, which = study.limits["count", "max"], pick(["counts", "diameters", "both"])
    quoted = [candidate for candidate in study.offers if candidate.price]
    if which != "counts":
        drawn = [_plausible(study, "lapple", rng)[1] for _ in range(rng.integers(1, 12))]
        drawn += [o.diameter for o in quoted if rng.random() < 0.7]
        study.diameters = tuple(sorted({*drawn, anchor[2], pick([0.06, 0.5, 6.0])}))
    if which != "diameters":
        drawn = rng.integers(1, most + 6, rng.integers(1, 8)).tolist()
        drawn += [o.quantity or 1 for o in quoted if rng.random() < 0.7]
        study.counts = tuple(sorted({*drawn, anchor[1], pick([2, 80])}))
        if rng.random() < 0.5:
            del study.limits["count", "max"]


_ADDITIONS = {
    "mixed": _mixed,
    "layout": _layout,
    "service": _service,
    "typical": _typical,
    "upstream": _upstream,
    "manifolds": _manifolds,
    "prices": _prices,
    "shut": _shut,
    "bypass": _bypass,
    "existing": _existing,
    "tests": _tests,
    "guarantees": _guarantees,
    "two-guarantees": _two_guarantees,
    "judged": _judged,
    "confidence": _confidence,
}
