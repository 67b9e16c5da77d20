"""What is released keeps working. Add to these lists and files; never take from them."""

import inspect
import json
import pickle
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from jsonschema import validate

import sizing
from sizing.cli import main
from sizing.output.report.pictures import FIGURE_NAMES

STORED = Path(__file__).parents[1] / "data" / "format-1"
METRICS = (
    "count diameter_m efficiency pressure_drop_pa power_w inlet_velocity_m_s cut_size_m "
    "saltation_ratio outlet_loading_kg_m3 emission_rate_kg_s pm10_efficiency pm2_5_efficiency "
    "height_m footprint_m2 capital_cost annual_cost overall_height_m body_mass_kg"
)
JSON_KEYS = {
    "": "format name status objective design dimensions duty details classes stages limits "
    "alternatives extremes relaxations closest quotes models cases warnings layout acceptance "
    "by_stages two_stages",
    "layout": "rows length_m width_m overall_height_m duct_diameter_m",
    "by_stages": "stages first_stage design",
    "design": f"type vendor model {METRICS}",
    "dimensions": "diameter_m inlet_height_m inlet_width_m outlet_diameter_m finder_length_m "
    "barrel_length_m cone_length_m dust_outlet_diameter_m",
    "duty": "flow_m3_s flow_basis normal_flow_nm3_s temperature_k pressure_pa gas_density_kg_m3 "
    "viscosity_pa_s particle_density_kg_m3 loading_kg_m3 median_size_m efficiency_model "
    "pressure_drop_model typical_dust service",
    "details": "turns velocity_heads residence_time_s drift_velocity_m_s outlet_velocity_m_s "
    "outlet_loading_kg_nm3 dust_balance cost currency placeholder_prices",
    "classes": "size_m feed_fraction efficiency outlet_fraction drift_velocity_m_s",
    "stages": "type count diameter_m efficiency pressure_drop_pa inlet_velocity_m_s cut_size_m "
    "inlet_loading_kg_m3 collected_kg_s",
    "limits": "metric side bound value met binding default case loosened marginal",
    "alternatives": f"type {METRICS}",
    "extremes": "lowest_power lowest_cost fewest_cyclones",
    "relaxations": "metric side bound needed default design set",
    "quotes": "vendor model type diameter_m price rank design failed over_max_count left_out",
    "models": f"model meets_limits {METRICS}",
    "cases": f"name {METRICS}",
    "warnings": "code message",
}
# Each scenario that has them, and the keys at each path. A list's are those of its first item.
LATER_JSON_KEYS = {
    "example:retrofit": {
        "": "uncertainty calibration by_count fan retrofit",
        "limits": "chance source",
        "uncertainty": "basis model cut_size_sigma pressure_drop_sigma dust_size_sigma confidence "
        "ranges surer with_bypass",
        "uncertainty.ranges.efficiency": "low likely high",
        "uncertainty.surer": "confidence design",
        "calibration": "cut_size_factors pressure_drop_factor tests",
        "calibration.tests": "name type count diameter_m flow_m3_s measured fitted "
        "cut_size_factors pressure_drop_factor",
        "by_count": f"type {METRICS}",
        "fan": "available_pa open_flow_m3_s open_efficiency open_pressure_drop_pa",
        "retrofit": "keep add replace",
        "retrofit.keep": f"type meets_limits failed {METRICS}",
    },
    "example:dryer-bank": {"uncertainty.with_bypass": "bypass efficiency meets_limits"},
    "example:wood-boiler": {"cases": "in_service"},
    STORED.with_name("bids") / "duty.toml": {
        "quotes": "quantity freight type_assumed guarantee remarks delivery validity adjustment",
        "quotes.guarantee": "efficiency pressure_drop_pa chance pressure_drop_chance",
    },
}
SENSITIVITY_COLUMNS = (
    f"input change rank meets_limits message type vendor model {METRICS} warnings still_wins "
    "winner winner_type winner_vendor winner_model winner_count winner_diameter_m "
    "winner_annual_cost"
)
METHODS = {
    "to_dict": "",
    "to_text": "units full",
    "write_report": "path units",
    "write_dxf": "path units",
    "write_workbook": "path units",
    "write_datasheet": "path units",
    "figure": "name units",
}
OF_A_DESIGN = "--confidence --full --dxf --datasheet -o --output"
FLAGS = {
    "size": f"--objective --report --json --set --units {OF_A_DESIGN}",
    "rate": f"--type --diameter --count --quote --report --json --set --units {OF_A_DESIGN}",
    "pareto": "--objectives --points --all -o --output --plot --set --units --confidence",
    "sweep": "--vary --table --rate --show --jobs --scheduler -o --output --plot --set --units "
    "--confidence",
    "sensitivity": "--by -o --output --plot --set --units --confidence",
    "enquiry": "-o --output --set --units",
    "dust": "--sheet --sample --unit --size-is --plot --json --toml --mesh --size-cells "
    "--amount-cells --amounts-are --expect-d50",
    "example": "name",
    "types": "--json",
    "typical-dusts": "--json",
    "schema": "--json",
}
ARGUMENTS = {
    "load": "path",
    "size": "scenario",
    "rate": "scenario design",
    "pareto": "scenario objectives points",
    "enquiry": "scenario path units",
    "sensitivity": "scenario by",
    "sweep": "scenario vary table rate executor",
    "designs": "scenario",
}
OF_ONE_CYCLONE = (
    "type diameter flow gas_density viscosity particle_density model temperature loading"
)
CORRELATIONS = {
    "cut_size": OF_ONE_CYCLONE,
    "grade_efficiency": f"size median {OF_ONE_CYCLONE}",
    "pressure_drop": OF_ONE_CYCLONE,
}


def test_the_python_names_and_their_arguments():
    assert set(sizing.__all__) == {
        *ARGUMENTS,
        "InputError",
        "Record",
        "Result",
        "Scenario",
        "__version__",
        "correlations",
    }
    for name, arguments in ARGUMENTS.items():
        found = list(inspect.signature(getattr(sizing, name)).parameters)
        assert found[: len(arguments.split())] == arguments.split()


def test_the_correlations_and_their_keywords():
    assert set(sizing.correlations.__all__) == set(CORRELATIONS)
    for name, keywords in CORRELATIONS.items():
        found = inspect.signature(getattr(sizing.correlations, name)).parameters
        assert set(keywords.split()) <= set(found)


def test_the_names_of_the_figures():
    assert {"grade", "sizes", "region", "counts", "fan", "front"} <= set(FIGURE_NAMES)


def test_a_results_methods_and_their_arguments():
    for name, arguments in METHODS.items():
        found = list(inspect.signature(getattr(sizing.Result, name)).parameters)[1:]
        assert found[: len(arguments.split())] == arguments.split()


def test_the_flags():
    for name, flags in FLAGS.items():
        assert set(flags.split()) <= {flag for p in main.commands[name].params for flag in p.opts}


def test_the_json_keys(cli):
    words = ["size", "example:vendor-quotes", "--json"]
    data = cli(*words).data
    assert data == sizing.size(sizing.load(words[1])).to_dict()
    data["relaxations"] = cli(*words, "--set", "limits.count.max=9", status=3).data["relaxations"]
    for part, keys in JSON_KEYS.items():
        found = data[part] if part else data
        assert set(keys.split()) <= set(found[0] if isinstance(found, list) else found), part


@pytest.mark.parametrize("file", LATER_JSON_KEYS, ids=lambda file: Path(file).stem)
def test_the_json_keys_of_ranges_plants_and_bids(cli, file):
    data = cli("size", file, "--json").data
    for path, keys in LATER_JSON_KEYS[file].items():
        found = data
        for part in filter(None, path.split(".")):
            found = found[part][0] if isinstance(found[part], list) else found[part]
        assert set(keys.split()) <= set(found), path


def test_the_json_keys_of_an_acceptance_test(dryer):
    bid = {"vendor": "Alpha", "type": "lapple", "diameter": "1 m", "quantity": 24, "price": 8000}
    test = {"name": "Acceptance", "efficiency": "83 %", "set": {"gas.flow": "45 m3/s"}}
    changes = {"search.catalogue": [bid | {"efficiency": "88 %"}], "design": {"quote": "Alpha"}}
    (found,) = sizing.rate(dryer.with_overrides(changes | {"tests": [test]})).acceptance
    assert {"metric", "guaranteed", "corrected", "met"} <= set(found)


def test_the_keys_and_columns_of_two_stages(dryer):
    single = dryer.with_overrides({"service": "general", "limits.efficiency": {"min": "90 %"}})
    found = sizing.size(single).two_stages
    assert {"stages", "first_stage", "design"} <= set(found)
    assert set(JSON_KEYS["stages"].split()) <= set(found.first_stage)
    table = sizing.designs(single.with_overrides({"search.stages": 2}))
    columns = f"first_stage_type first_stage_count first_stage_diameter_m type {METRICS}"
    assert set(columns.split()) <= set(table.columns)


def test_the_columns_of_a_sensitivity_study():
    table = sizing.sensitivity(sizing.load("example:vendor-quotes"))
    assert set(SENSITIVITY_COLUMNS.split()) <= set(table.columns)


def test_files_stored_in_format_1_open_whole():
    """Example C, restated with every key at a value that leaves its answer as it is."""
    scenario = sizing.load(STORED / "scenario.toml")
    rows = sizing.sweep(scenario, table=STORED / "sweep.csv")
    assert list(rows.diameter_m) == [0.997, 0.791, 0.997]
    assert rows.annual_cost[0] == pytest.approx(143_306.96)
    assert (rows.vendor[2], rows["count"][2]) == ("Madeup Metal", 32)


def test_a_scenario_that_release_1_1_0_wrote_keeps_its_design():
    """The figures are those that 1.1.0 gave."""
    design = sizing.size(sizing.load(STORED.with_name("release-1.1.0") / "scenario.toml")).design
    assert (design.type, design["count"], design.diameter_m) == ("stairmand-he", 6, 1.2)
    assert (design.efficiency, design.annual_cost) == pytest.approx((0.88908192, 33_726.2935))


def test_a_bid_form_of_release_1_1_0_opens_whole(dryer):
    form = STORED.with_name("release-1.1.0") / "bid-form.xlsx"
    (quote,) = sizing.size(dryer.with_overrides({"search.catalogue": str(form)})).quotes
    assert (quote.vendor, quote.model, quote.type) == ("Madeup Metal", "MM-1000", "stairmand-he")
    assert (quote.diameter_m, quote.quantity, quote.price, quote.freight) == (1, 32, 4100, 5200)
    assert (quote.guarantee.efficiency, quote.guarantee.pressure_drop_pa) == (0.78, 900)


def test_the_schema_accepts_a_stored_scenario(cli):
    stored = tomllib.loads((STORED / "scenario.toml").read_text(encoding="utf-8"))
    schema = json.loads(cli("schema").stdout)
    validate(stored, schema)
    assert schema["required"] == ["gas", "dust"]


def test_a_result_survives_a_pickle(dryer):
    assert pickle.loads(pickle.dumps(sizing.size(dryer))).design.diameter_m == 0.997


@pytest.mark.slow
def test_a_plain_size_loads_no_heavy_library():
    program = "from sizing.cli import main; import sys; "
    program += "main(['size', 'example:dryer-bank'], standalone_mode=False); print(*sys.modules)"
    root = Path(sizing.__file__).parents[1]
    words = (
        subprocess.check_output([sys.executable, "-c", program], cwd=root)
        .decode(errors="replace")
        .split()
    )
    assert "numpy" in words
    assert not {"scipy", "pandas", "matplotlib", "chemicals", "jinja2", "ruamel.yaml"} & set(words)
