"""Example C as a lean vectorised model, and the general-purpose optimisers that search it."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from scipy.optimize import NonlinearConstraint, differential_evolution

from tests.equations import iozia_leith
from tests.oracle import RATIOS, SERVICES, STANDARD

a, b, De, S, h, Lc, B = np.array([RATIOS[name] for name in STANDARD]).T
INLET, HEADS, CUT = a * b, 16 * a * b / De**2, b * a / (h + Lc / 2)
STEEL = np.pi * (h + (1 + B) / 2 * np.hypot(Lc, (1 - B) / 2) + (1 - De**2) / 4 + De * S)
SIZES_SQUARED = (np.array([2.5, 10, 22.5, 40, 50])[:, None] * 1e-6) ** 2
MASS = np.array([0.1, 0.3, 0.4, 0.15, 0.05])
YEARLY = 0.08 / (1 - 1.08**-15) + 0.04
BOUNDS = [(0, 5), (1, 64), (100, 5000)]  # type, count, diameter in mm
LOW, HIGH = np.array([0.75, 0, 10]), np.array([0.85, 3000, 30])


def _flow_field(x, flow):
    kind, count, diameter = np.atleast_1d(x[0]).astype(int), x[1], x[2] / 1000
    velocity = flow / (count * INLET[kind] * diameter**2)
    return kind, count, diameter, velocity, HEADS[kind] * 0.485 * velocity**2


def limited(x, flow=50.0, dust=1200.0):
    """Efficiency, pressure drop and inlet velocity."""
    kind, _, diameter, velocity, drop = _flow_field(x, flow)
    cut_squared = 9 * 2.14e-5 / (2 * np.pi * (dust - 0.97)) * CUT[kind] * diameter / velocity
    return np.array([MASS @ (1 / (1 + cut_squared / SIZES_SQUARED)), drop, velocity])


def annual_cost(x, flow=50.0):
    kind, count, diameter, _, drop = _flow_field(x, flow)
    kilowatts = flow * drop / 650
    capital = 2 * (count * (STEEL[kind] * diameter**2 * 471 + 2500) + 400 * kilowatts)
    return capital * YEARLY + 960 * kilowatts


def evolve(seed, flow=50.0, dust=1200.0):
    """The annual cost that differential evolution finds; infinite if it breaks a limit."""
    limits = NonlinearConstraint(lambda x: limited(x, flow, dust), LOW, HIGH)
    return _evolve(lambda x: annual_cost(x, flow), BOUNDS, limits, seed)


def _evolve(cost, bounds, limits, seed):
    found = differential_evolution(
        cost,
        bounds,
        constraints=limits,
        integrality=[True] * len(bounds),
        vectorized=True,
        updating="deferred",
        polish=False,
        seed=seed,
    )
    return float(found.fun) if found.constr_violation == 0 else np.inf


COUNTS = np.array(SERVICES["general"][0])
# For each stage: the four types that Iozia-Leith's model covers, a count, and steps of 50 mm.
PAIR_BOUNDS = [(0, 3), (0, len(COUNTS) - 1), (2, 60)] * 2
# The cut size of a 1 m cyclone at 1 m/s. It goes as the root of diameter over velocity.
UNIT_CUT = np.array([iozia_leith(RATIOS[name], 1, 1, 2.14e-5, 1200) for name in STANDARD[:4]])


def _stages(x):
    """Arrays with a row for each stage, in general service."""
    kind, place, steps = x.reshape(2, 3, -1).astype(int).swapaxes(0, 1)
    count, diameter = COUNTS[place], steps * 0.05
    velocity = 50 / (count * INLET[kind] * diameter**2)
    drop = (HEADS[kind] + 1.5 * (count > 1)) * 0.485 * velocity**2
    return kind, count, diameter, velocity, drop


def pair_limited(x):
    """Efficiency, pressure drop and each stage's inlet velocity."""
    kind, _, diameter, velocity, drop = _stages(x)
    cut_squared = UNIT_CUT[kind] ** 2 * diameter / velocity
    through = 1 / (1 + (SIZES_SQUARED / cut_squared[:, None]) ** 1.75)
    return np.array([1 - MASS @ (through[0] * through[1]), drop.sum(axis=0), *velocity])


def pair_cost(x):
    kind, count, diameter, _, drop = _stages(x)
    kilowatts = 50 * drop / 650
    capital = 2 * (count * (STEEL[kind] * diameter**2 * 471 + 2500) + 400 * kilowatts)
    return (capital * YEARLY + 960 * kilowatts).sum(axis=0)


def evolve_pair(seed, efficiency):
    """As `evolve`, for two stages in general service."""
    limits = NonlinearConstraint(pair_limited, [efficiency, 0, 10, 10], [1, 3000, 25, 25])
    return _evolve(pair_cost, PAIR_BOUNDS, limits, seed)


class _Bank(Problem):
    def __init__(self):
        low, high = np.array(BOUNDS).T
        super().__init__(n_var=3, n_obj=2, n_ieq_constr=6, xl=low, xu=high, vtype=int)

    def _evaluate(self, x, out, *args, **kwargs):
        values = limited(x.T).T
        out["F"] = np.column_stack([-values[:, 0], annual_cost(x.T)])
        out["G"] = np.hstack([(LOW - values) / HIGH, (values - HIGH) / HIGH])


def nsga2(seed):
    """The type's name, count and diameter in mm of each design on NSGA-II's front."""
    operator = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    algorithm = NSGA2(
        pop_size=100,
        sampling=IntegerRandomSampling(),
        crossover=SBX(**operator),
        mutation=PM(**operator),
        eliminate_duplicates=True,
    )
    found = minimize(_Bank(), algorithm, ("n_gen", 200), seed=seed)
    return {(STANDARD[int(kind)], int(count), int(mm)) for kind, count, mm in found.X}
