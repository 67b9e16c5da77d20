"""The comparison with a published price correlation in docs/validation.md, worked out again."""

import math
from pathlib import Path

import pytest

import sizing

PAGE = (Path(__file__).parents[3] / "docs/validation.md").read_text(encoding="utf-8")
ACFM = 0.3048**3 / 60  # m3/s


def seider(flow):
    """The price of a carbon-steel cyclone, in US dollars at a cost index of 800."""
    log = math.log(flow / ACFM)
    return math.exp(9.3485 - 0.7892 * log + 0.08487 * log**2) * 800 / 567.3


def bought(result):
    return result.details.cost.steel + result.details.cost.per_cyclone


@pytest.mark.parametrize("diameter", [0.6, 1, 2])
def test_one_cyclone_on_each_basis(dryer, diameter):
    flow = 15 * 0.5 * 0.2 * diameter**2
    bank = {"type": "stairmand-he", "diameter": f"{diameter} m", "count": 1}
    one = dryer.with_overrides({"gas.flow": f"{flow} m3/s", "cost.index": 800, "design": bank})
    prices = [seider(flow)] + [
        bought(sizing.rate(one.with_overrides({"cost.basis": basis})))
        for basis in ("steel", "volume", "inlet-area")
    ]
    assert f"| {diameter} m | {' | '.join(f'{price:,.0f}' for price in prices)} |" in PAGE


@pytest.mark.parametrize(("basis", "price"), [("volume", 30_800), ("inlet-area", 112_000)])
def test_a_multicyclone_priced_tube_by_tube(basis, price):
    boiler = sizing.load("example:boiler-multicyclone").with_overrides({"cost.basis": basis})
    assert round(bought(sizing.size(boiler)), -2) == price
