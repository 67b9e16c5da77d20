"""Leith-Licht rules counts out in blocks, so try it over several blocks."""

import numpy as np
import pytest

import sizing
from tests import oracle
from tests.oracle import Candidate, Duty, Study
from tests.studies import identity, scenario_of


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["power", "count", "annual_cost"])
@pytest.mark.parametrize("strictness", [0.3, 0.9, 0.999])
def test_the_optimum_over_hundreds_of_counts(objective, strictness):
    duty = Duty(50.0, 0.6, 3e-5, 1500, 600, 0.01, (0, 4e-6, 2e-5), (0.4, 0.6), "leith-licht")
    limits = {("count", "max"): 300}
    study = Study([duty], [Candidate("lapple"), Candidate("swift-he")], 0.02, limits=limits)
    reached = oracle.feasible(study)["efficiency"]
    study.limits["efficiency", "min"] = float(np.quantile(reached, strictness))
    expected = oracle.best(oracle.feasible(study), objective)
    design = sizing.size(scenario_of(study, objective)).design
    assert identity(study, design) == identity(study, expected)
