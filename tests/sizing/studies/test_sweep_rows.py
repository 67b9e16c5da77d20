"""A sweep's row, warnings included, equals a run of its own, whatever the scenario holds."""

from collections import Counter

import pytest
from pytest import approx

import sizing
from sizing.physics.metrics import METRICS
from tests import oracle
from tests.plants import random_plant, some_features
from tests.studies import scenario_of

# These take further ratings of the design, which a sweep doesn't make.
NOT_IN_A_SWEEP = {"model_disagreement", "doubtful_guarantee", "outside_range"}


def check_sweep(seed, features, rate):
    study, objective, rng = random_plant(seed, features)
    scenario = scenario_of(study, objective)
    if rate:
        offer = next(offer for offer in study.offers if oracle.is_searched(study, offer))
        bank = {"type": offer.type, "diameter": f"{offer.diameter or 0.8} m"}
        bank |= {"quote": f"V {study.offers.index(offer)}"} if offer.price else {}
        scenario = scenario.with_overrides({f"design.{key}": value for key, value in bank.items()})
    axes = {
        "gas.flow": ["80 %", "115 %"],
        "dust.loading": ["1 %", "3000 %"],
        "dust.sizes.scale": [0.5, 3],
        "gas.temperature": ["300 K", "800 K"],
        "uncertainty.confidence": ["none", "60 %", "95 %"],
        "model.manifold_heads": ["none", 2],
        "model.limit_loading": [True, False],
        "model.bypass": ["none", "5 %"],
        "cost.basis": ["steel", "volume"],
        "cost.material": ["carbon-steel", "316"],
        "search.counts": ["none", [1, 2, 3, 4, 8]]
        if not study.offers[-1].price
        else [study.counts or "none"],
    }
    vary = {str(key): axes[key] for key in rng.choice(list(axes), 2, replace=False)}
    rows = sizing.sweep(scenario, vary, rate=rate).to_dict("records")
    first, second = vary
    settings = [{first: one, second: other} for one in vary[first] for other in vary[second]]
    codes = Counter()
    for row, overrides in zip(rows, settings, strict=True):
        alone = (sizing.rate if rate else sizing.size)(scenario.with_overrides(overrides))
        assert row["status"] == alone.status, (seed, overrides)
        for key in (m.key for m in METRICS.values() if alone.design):
            assert row[key] == approx(alone.design[key], rel=1e-9, abs=1e-13), (seed, overrides)
        own = {each.code for each in alone.warnings} - NOT_IN_A_SWEEP
        listed = (
            row["warnings"].replace(",", " ").split() if isinstance(row["warnings"], str) else []
        )
        assert list(row)[-1] == "warnings" and sorted(listed) == sorted(own), (seed, overrides)
        codes.update(own)
    return codes


@pytest.mark.slow
@pytest.mark.parametrize("rate", [False, True], ids=["size", "rate"])
def test_a_sweeps_row_is_a_run_of_its_own(rate):
    codes = sum((check_sweep(seed, some_features(seed), rate) for seed in range(15)), Counter())
    assert len(codes) >= 7
