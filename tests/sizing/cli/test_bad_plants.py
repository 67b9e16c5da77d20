"""Each key about the plant, given wrongly, gets a short message that names it."""

import json

import pytest

import sizing

TESTED = 'tested={cut_size="3 um",diameter="250 mm",inlet_velocity="15 m/s",'
TESTED += 'particle_density="2.7 g/cm3"}'


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("uncertainty.confidence=100 %", "uncertainty.confidence"),
        ("uncertainty.confidence=0", "uncertainty.confidence"),
        ("uncertainty.confidence=high", "uncertainty.confidence"),
        ("uncertainty.cut_size_sigma=-0.1", "cut_size_sigma"),
        ("uncertainty.pressure_drop_sigma=25", "pressure_drop_sigma"),
        ("uncertainty.dust_size_sigma=nan", "dust_size_sigma"),
        ("uncertainty.confidance=90", "confidence"),
        ("tests.1.set={}", "gas.flow"),
        ('tests.1.set={"gas.flow"="80 %"}', "gas.flow"),
        ('tests.1.set={"gas.flow"="9 m3/s","cost.years"=3}', "cost.years"),
        ("tests.1.efficiency=105 %", "efficiency"),
        ("tests.1.outlet_loading=1 g/m3", "keep one"),
        ("tests.1.efficiency=none|tests.1.outlet_loading=1 g/m3", "dust.loading"),
        ("tests.1.efficiency=none|tests.1.pressure_drop=none", "no result"),
        ("tests.1.pressure_drop=0 Pa", "pressure_drop"),
        ("tests.1.type=whirlex", "whirlex"),
        ("tests.1.count=0", "count"),
        ("tests.2.name=March", "name"),
        ('types.t={base="lapple",inlet_height="600 mm"}', "diameter"),
        ('types.t={base="lapple",diameter="1 m",outlet_diameter="1200 mm"}', "outlet_diameter"),
        ('types.t={base="lapple",diameter="1 m",inlet_height=500}', "inlet_height"),
        ('types.t={base="lapple",tested={cut_size="3 um"}}', "inlet_velocity"),
        (f'types.t={{base="lapple",{TESTED}}}|types.t.tested.slope=0', "slope"),
        (f'types.t={{base="lapple",{TESTED}}}|types.t.tested.cut_size=3', "cut_size"),
        (f'types.t={{base="lapple",{TESTED}}}|types.t.tested.diameter=none', "diameter"),
        ('types.t={base="lapple",per_cyclone=-5}', "per_cyclone"),
        ("model.limit_loading=sometimes", "limit_loading"),
        ("model.manifold_heads=-1", "manifold_heads"),
        ("model.manifold_heads=200 Pa", "manifold_heads"),
        ("search.counts=[]", "search.counts"),
        ("search.counts=[0,2]", "search.counts"),
        ("search.counts=[2.5]", "search.counts"),
        ("search.diameters=[600,800]", "search.diameters"),
        ('search.diameters=["600 kg"]', "search.diameters"),
        ("cost.basis=weight", "inlet-area"),
        ("cost.index=0", "cost.index"),
        ("cost.material=titanium", "material_factor"),
        ("cost.material_factor=0", "material_factor"),
        ("cost.basis=volume|cost.currency=EUR", "cost.rates"),
        ('upstream=[{type="lapple",diameter="2 m",priced="perhaps"}]', "priced"),
        ("gas.altitude=1600", "gas.altitude"),
        ("gas.altitude=50000 m", "gas.altitude"),
        ("gas.oxygen=120 %", "gas.oxygen"),
        ("gas.heat_input=5 kg", "gas.heat_input"),
        ('blower.curve=[["40000 m3/h","4300 Pa"]]', "blower.curve"),
        ('blower.curve=[["4300 Pa","40000 m3/h"],["2500 Pa","85000 m3/h"]]', "blower.curve"),
        ('blower.curve=[["40000 m3/h","2 kPa"],["85000 m3/h","3 kPa"]]', "blower.curve"),
        ("blower.curve=none", "system_loss"),
        ("blower.curve_density=0 kg/m3", "curve_density"),
        ("blower.system_loss=-5 Pa", "system_loss"),
        ("gas.flow=85001 m3/h", "outside the curve"),
        ('cases=[{name="Night",set={"gas.flow"="40 %"}}]', "Night"),
        ('cases=[{name="Night",in_service="0 %"}]', "in_service"),
        ('cases=[{name="Night",in_service="150 %"}]', "in_service"),
        ('cases=[{name="Night",in_service=2}]', "in_service"),
        ("design.existing=maybe", "existing"),
        ("design.diameter=none", "diameter"),
    ],
)
def test_a_wrong_value_is_named(cli, settings, words):
    options = [word for setting in settings.split("|") for word in ("--set", setting)]
    result = cli("size", "example:retrofit", *options, status=2)
    assert words in " ".join(result.stderr.split()) and len(result.stderr) < 400
    assert not result.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"uncertainty": {"cut_size_sigma": 0, "pressure_drop_sigma": 0, "confidence": "99.99 %"}},
        {"uncertainty": dict.fromkeys(["cut_size_sigma", "dust_size_sigma"], 3)},
        {"uncertainty.pressure_drop_sigma": 3, "uncertainty.confidence": "1 %"},
        {"tests.1.efficiency": 0, "tests.2.efficiency": "100 %"},
        {"tests.1.efficiency": "99.999 %", "tests.2.efficiency": "0.5 %"},
        {"tests.1.pressure_drop": "0.001 Pa", "tests.2.pressure_drop": "90 bar"},
        {"blower.system_loss": "9000 Pa"},
        {"blower.curve": [["0 m3/h", "3000 Pa"], ["67600 m3/h", "0 Pa"]]},
        {"search.counts": [10_000], "search.diameters": ["1 mm", "50 m"]},
        {"search.counts": [3], "limits.count.min": 5},
        {"search.diameters": ["1 m"], "limits.diameter.max": "0.5 m"},
        {"model.manifold_heads": 100, "cost.basis": "volume", "cost.index": 1},
        {"cases": [{"name": "Night", "in_service": "0.01 %"}]},
        {"design.count": 10_000},
        {"design.type": "swift-ht", "design.diameter": "10 mm"},
    ],
    ids=str,
)
@pytest.mark.parametrize("run", [sizing.size, sizing.rate])
def test_an_extreme_value_gives_a_finite_answer(changes, run):
    result = run(sizing.load("example:retrofit").with_overrides(changes))
    json.dumps(result.to_dict(), allow_nan=False)
    assert not {"nan", "inf"} & set(result.to_text(full=True).split())
