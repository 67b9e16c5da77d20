"""Seeded random problems with any mix of the product's further features."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from tests import oracle, trains
from tests.equations import OWN_TYPES, Candidate, covers, inlet_area
from tests.studies import MATERIALS, MODELS, dice, random_study

FEATURES = (
    *("iozia-leith", "cases", "quotes", "mixed", "upstream", "manifolds", "prices", "shut"),
    *("existing", "tests", "guarantees", "lists", "confidence", "fan", "bypass"),
)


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
    if "lists" in features:
        _lists(study, anchor, rng)
    return study, pick([objective, "annual_cost"]), rng


def some_features(seed):
    rng = np.random.default_rng(seed)
    return [feature for feature in FEATURES if rng.random() < 0.45]


def _everywhere(study, **changes):
    study.duties = [replace(duty, **changes) for duty in study.duties]


def _plausible(study, kind, rng):
    """A count, and a diameter that gives a usual inlet velocity."""
    count, speed = int(rng.integers(1, study.limits["count", "max"] + 1)), rng.uniform(12, 28)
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
    study.cost = {"basis": basis, "material": pick(list(MATERIALS)), "index": between(300, 1200)}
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
        study.offers[position] = replace(
            candidate,
            diameter=diameter,
            quantity=count,
            max_count=10_000,
            freight=pick([0, round(between(500, 20_000))]),
            efficiency=pick([None, efficiency, efficiency]) if lost else None,
            drop=pick([None, float(train[-1].drop) * between(0.7, 1.4)]),
        )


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
    each = oracle.all_figures(study, *anchor)
    if study.confidence and (name, side) in oracle.PERFORMANCE_LIMITS:
        each += [oracle.figures(study, d, *anchor, ndtri(study.confidence)) for d in study.duties]
    return float((max if side == "max" else min)(one[name] for one in each))


def _limits(study, anchor, slack, rng):
    _, pick = dice(rng)
    performance_limits = sorted(oracle.PERFORMANCE_LIMITS - {("fan", "max")})
    sides = dict(pick(performance_limits) for _ in range(rng.integers(1, 3)))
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
    "upstream": _upstream,
    "manifolds": _manifolds,
    "prices": _prices,
    "shut": _shut,
    "bypass": _bypass,
    "existing": _existing,
    "tests": _tests,
    "guarantees": _guarantees,
    "confidence": _confidence,
}
