"""A train of banks in one duty, as plant tests, guarantees and the models' errors would have it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from sizing.physics.stream import Stream
from tests import equations
from tests.equations import Candidate, Duty, Layout, covers, own, stated_factor


class PlantTests(NamedTuple):
    """Plant tests of one bank, in the base duty but for the flow."""

    type: str
    count: int
    diameter: float
    results: tuple  # of (flow, efficiency or None, pressure drop or None)


@dataclass
class Study:
    duties: list
    offers: list
    step: float
    upstream: list = field(default_factory=list)  # of (type, count, diameter)
    lost_dust: float = 0
    limits: dict = field(default_factory=dict)  # (metric, side): bound
    confidence: float | None = None
    sigmas: dict = field(default_factory=dict)  # the other keys of [uncertainty]
    plant_tests: PlantTests | None = None
    counts: tuple = ()
    diameters: tuple = ()
    cost: dict = field(default_factory=dict)  # the last arguments of equations.estimate
    priced: tuple = ()  # the positions of upstream banks
    fan: tuple = ()  # flows, pressures, the curve's density and the system loss
    layout: Layout = field(default_factory=Layout)
    service: str | None = None
    judges_guarantees: bool = False
    stages: tuple = (1,)  # with 2 among them, any upstream bank is a first stage on trial


class Site(NamedTuple):
    """All that a fit depends on."""

    base: Duty
    upstream: tuple
    plant_tests: PlantTests | None


class Bank(NamedTuple):
    candidate: Candidate
    count: float
    diameter: float
    curve: str
    cut: float = 1  # a factor
    drop: float = 1  # a factor


class Stage(NamedTuple):
    velocity: float
    drop: float
    cut_size: float
    through: object  # a function of size


def site_of(study):
    built = () if 2 in study.stages else tuple(study.upstream)
    return Site(study.duties[0], built, study.plant_tests)


def median(edges, mass):
    below = np.append(0, np.cumsum(mass)) / sum(mass)
    i = np.flatnonzero(below >= 0.5)[0] - 1
    share = (0.5 - below[i]) / (below[i + 1] - below[i])
    return edges[i] * (edges[i + 1] / edges[i]) ** share if edges[i] else edges[1] * share


def _stage(bank, working, duty, stream):
    candidate, diameter = bank.candidate, bank.diameter
    velocity = duty.flow / working / (equations.inlet_area(candidate.type) * diameter**2)
    heads = equations.velocity_heads(candidate, duty, stream) + duty.manifold * (bank.count > 1)
    cut, through = equations.grade(bank.curve, candidate.type, diameter, velocity, stream)
    factor = stated_factor(candidate, duty) * bank.cut
    drop = bank.drop * heads * duty.density * velocity**2 / 2
    bypass = 0 if candidate.efficiency else duty.bypass  # a guarantee includes any leak

    def passing(size):
        return 1 - (1 - bypass) * (1 - through(size / factor)) if bypass else through(size / factor)

    return Stage(velocity, drop, cut * factor, passing)


def _edges_and_shares(duty):
    if not duty.typical:
        return np.array(duty.edges), np.array(duty.mass) / sum(duty.mass)
    middle, spread = equations.log_normal(duty)
    z = np.linspace(-6, 6, 4001)
    return middle * np.exp(spread * z), np.diff(ndtr(z))


def stages(banks, duty):
    """Only the last bank is ever shut in part, and only it may hold arrays."""
    edges, left = _edges_and_shares(duty)
    gas = duty.flow, duty.density, duty.viscosity, duty.dust, duty.temperature
    stream, found = Stream(*gas, limit_loading=duty.limit_loading), []
    for bank in banks:
        if found:
            left = left * found[-1].through((edges[1:] + edges[:-1]) / 2)
        if left.sum() > 0:
            stream = replace(stream, median=median(edges, left))
        stream = replace(stream, loading=duty.loading * left.sum())
        working = -(-bank.count * duty.in_service // 100) if bank is banks[-1] else bank.count
        found.append(_stage(bank, working, duty, stream))
    return found


def escaping(train, duty, top=np.inf):
    """The share of the dust below a size that gets through every stage."""
    total = escaped = 0
    for size, share in equations.classes(duty, top):
        through = 1
        for stage in train:
            through = through * stage.through(size)
        total, escaped = total + share, escaped + share * through
    return escaped / total


def plain(site, model, candidate, count, diameter):
    """The banks, with no factor from a test or a guarantee."""
    each = [
        *((Candidate(kind), n, d) for kind, n, d in site.upstream),
        (candidate, count, diameter),
    ]
    return [Bank(o, n, d, _curve(site, model, o.type)) for o, n, d in each]


def _curve(site, model, kind):
    if own(kind, "tested"):
        return "tested"
    is_uncovered = model == "iozia-leith" and not covers(model, kind)
    return "lapple" if is_uncovered and site.base.falls_back else model


def _solved(share_at, share, widest):
    reach = np.log(widest)
    if not share_at(1 / widest) < share < share_at(widest):
        return None
    return np.exp(brentq(lambda log: share_at(np.exp(log)) - share, -reach, reach, xtol=1e-14))


@lru_cache(64)
def cut_factors(site, curve):
    """One for each test that this curve can reproduce."""
    kind, count, diameter, results = site.plant_tests or ("lapple", 1, 1, ())
    is_own = curve == _curve(site, site.base.model, kind)
    model = site.base.model if is_own or curve == "tested" else curve
    banks = plain(site, model, Candidate(kind), count, diameter)
    if banks[-1].curve != curve or not (covers(curve, kind) or curve == site.base.model):
        return []

    def factor(duty, efficiency):
        def share_at(cut):
            scaled = [bank._replace(cut=cut if bank.curve == curve else 1) for bank in banks]
            return escaping(stages(scaled, duty), duty)

        return _solved(share_at, 1 - efficiency, 100)

    each = (factor(replace(site.base, flow=flow), seen) for flow, seen, _ in results if seen)
    return [found for found in each if found]


@lru_cache(64)
def drop_factors(site, kind):
    if not site.plant_tests or site.plant_tests.type != kind:
        return []
    banks, found = plain(site, site.base.model, Candidate(kind), *site.plant_tests[1:3]), []
    for flow, _, drop in site.plant_tests.results:
        *ahead, last = stages(banks, replace(site.base, flow=flow))
        found += [(drop - sum(stage.drop for stage in ahead)) / last.drop] if drop else []
    return found


def mean(factors):
    return np.exp(np.mean(np.log(factors))) if factors else 1


def _sigma(factors, floor, untested):
    scatter = np.std(np.log(factors), ddof=1) if len(factors) > 1 else 0
    return max(floor, scatter) * np.sqrt(1 + 1 / len(factors)) if factors else untested


def _calibrated(site, banks):
    banks = [bank._replace(cut=mean(cut_factors(site, bank.curve))) for bank in banks]
    return [
        *banks[:-1],
        banks[-1]._replace(drop=mean(drop_factors(site, banks[-1].candidate.type))),
    ]


@lru_cache(64)
def _as_guaranteed(site, candidate, model):
    """The factors at which the quoted bank meets its guarantees in the base duty."""
    duty, size = site.base, (candidate.quantity, candidate.diameter)
    if _curve(site, model, candidate.type) == _curve(site, duty.model, candidate.type):
        model = duty.model  # one curve, so one factor
    *ahead, bank = _calibrated(site, plain(site, model, candidate, *size))

    def share_at(cut):
        train = stages([*ahead, bank._replace(cut=cut)], duty)
        return escaping(train, duty) / (escaping(train[:-1], duty) or 1)

    cut, drop = bank.cut, bank.drop
    if candidate.efficiency:
        nearest = 1e8 if 1 - candidate.efficiency > share_at(1) else 1e-8
        cut = _solved(share_at, 1 - candidate.efficiency, 1e8) or nearest
    if candidate.drop:
        as_quoted = _calibrated(site, plain(site, duty.model, candidate, *size))
        drop *= candidate.drop / stages(as_quoted, duty)[-1].drop
    return cut, drop


def _size_sigma(study, duty):
    is_tested = (
        any(seen for _, seen, _ in study.plant_tests.results) if study.plant_tests else False
    )
    is_known = not duty.typical or (is_tested and duty.typical == study.duties[0].typical)
    return study.sigmas.get("dust_size_sigma", 0 if is_known else 0.7)


def _in_error(study, duty, bank, z, is_sized):
    kind, curve, site = bank.candidate.type, bank.curve, site_of(study)
    if not (curve == "tested" or own(kind, "turns") or stated_factor(bank.candidate, duty) != 1):
        curve = "iozia-leith" if covers("iozia-leith", kind) else "lapple"
    cuts, drops = cut_factors(site, curve), drop_factors(site, kind) if is_sized else []
    cut = study.sigmas.get("cut_size_sigma", _sigma(cuts, 0.2, 0.35))
    cut = np.hypot(cut, _size_sigma(study, duty))
    drop = study.sigmas.get("pressure_drop_sigma", _sigma(drops, 0.1, 0.25))
    return bank._replace(
        curve=curve, cut=mean(cuts) * np.exp(cut * z), drop=bank.drop * np.exp(drop * z)
    )


def train_of(study, duty, candidate, count, diameter, z=None):
    """Under the duty's own models, or else with both errors z deviations on the bad side."""
    site = site_of(study)
    planned = site._replace(upstream=study.upstream)
    banks = _calibrated(site, plain(planned, duty.model, candidate, count, diameter))
    if candidate.efficiency or candidate.drop:
        cut, drop = _as_guaranteed(site, candidate, duty.model)
        banks[-1] = banks[-1]._replace(cut=cut, drop=drop)
    if z is not None:
        banks = [_in_error(study, duty, bank, z, bank is banks[-1]) for bank in banks]
    return stages(banks, duty)
