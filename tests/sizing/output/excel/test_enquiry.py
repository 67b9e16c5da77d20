"""The enquiry: what it tells a vendor, what it keeps back, and its form read back as a bid."""

import math
import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from statistics import NormalDist

import openpyxl
import pytest
from pytest import approx

import sizing

BIDS = Path(__file__).parents[3] / "data" / "bids"
INCH_OF_WATER = 249.08891  # Pa


def example(name, **overrides):
    changes = {key.replace("__", "."): value for key, value in overrides.items()}
    return sizing.load(f"example:{name}").with_overrides(changes)


def written(scenario, units="si", sheet="Enquiry"):
    """Each row's other cells, by its first."""
    sizing.enquiry(scenario, "rfq.xlsx", units)
    rows = openpyxl.load_workbook("rfq.xlsx")[sheet].values
    return {row[0]: [cell for cell in row[1:] if cell is not None] for row in rows}


def unzipped(path):
    with zipfile.ZipFile(path) as book:
        return "".join(book.read(name).decode() for name in book.namelist()).lower()


def filled(name, **answers):
    book = openpyxl.load_workbook("rfq.xlsx")
    for label, answer, _ in book["Bid form"].rows:
        key = re.sub(r"^guaranteed | \(.*", "", str(label.value).lower()).replace(" ", "_")
        if key in answers:
            answer.value = answers.pop(key)
    assert not answers
    book.save(name)
    return str(Path(name).absolute())


def quotes(scenario, *files):
    result = sizing.size(scenario.with_overrides({"search.catalogue": list(files)}))
    assert not {"ignored_entry", "price_basis"} & {found.code for found in result.warnings}
    return {quote.vendor: quote for quote in result.quotes}


def test_every_duty_is_given_with_the_permits_own_basis():
    rows = written(example("wood-boiler"))
    pressure = 101_325 * (1 - 2.25577e-5 * 1600) ** 5.25588 - 2500
    actual = 14_500 * 458.15 / 273.15 * 101_325 / pressure
    assert rows["Gas flow, actual"][1:] == approx([actual, 0.4 * actual], rel=1e-4)
    assert rows["Site altitude"] == ["m", 1600, 1600]
    assert rows["Oxygen, by volume, dry"][1] == approx(6.9 / 0.861)
    assert rows["Cyclones in service, the rest shut off"] == ["%", 100, 50]
    assert rows["Running time"] == ["h a year", "-", 3000]  # the base duty's is a placeholder
    assert rows["Outlet loading, at most"] == ["mg/Nm3 dry @ 11 % O2", 150, 150]
    assert rows["Inlet dust loading, permit's basis"][1] == approx(1200 * 10 / (21 - 6.9 / 0.861))


def test_us_units_round_a_requirement_so_that_meeting_it_passes():
    rows = written(example("starter", cost__material="316L"), "us")
    assert rows["Gas flow, actual"] == ["acfm", approx(42_000 / 60 / 0.3048**3)]
    assert rows["Temperature"] == ["°F", approx(194)]
    assert rows["Pressure drop, at most"] == ["inH2O", 8.029]  # 2000 Pa is 8.0293
    assert "Material of the bodies: stainless steel 316." in rows


def test_a_size_table_is_given_as_typed_and_a_law_at_round_sizes():
    rows = written(example("dryer-bank", dust__sizes__diameter="aerodynamic"), sheet="Dust sizes")
    assert [rows[edge][:3] for edge in (5, 50)] == [[15, 30, 40], ["and above", 5, 100]]
    assert "Sizes are aerodynamic diameters." in rows
    rows = written(example("wood-boiler"), sheet="Dust sizes")
    for start, end in ((1.5, 2), (7, 10), (70, 100)):
        passing = 100 * NormalDist().cdf(math.log(end / 22) / math.log(2.6))
        assert rows[start][::2] == [end, approx(passing, abs=0.02)]


def test_it_holds_nothing_of_the_buyers(cli):
    planted = {
        "cost.steel_per_kg": "17.3719",
        "cost.per_cyclone": "271828",
        "cost.electricity_per_kwh": "0.141421",
        "cost.lost_dust_per_tonne": "577215",
        "cost.material_factor": "1.61803",
        "cost.rates.GBP": "1.17349",
        "limits.annual_cost.max": "9876543",
        "limits.capital_cost.max": "8765432",
        "design.type": "swift-gp",
        "design.diameter": "1234.5 mm",
        "upstream": '[{ type = "lapple", diameter = "2345.6 mm" }]',
        "cases": '[{ name = "Peak", hours_per_year = 9, set = { "cost.electricity_per_kwh" = '
        '0.314159, "gas.flow" = "110 %" } }]',
        "search.diameters": "987.6 mm",
    }
    settings = [word for pair in planted.items() for word in ("--set", "=".join(pair))]
    cli("enquiry", BIDS / "duty.toml", "-o", "rfq.xlsx", *settings)
    text = unzipped("rfq.xlsx")
    assert "peak" in text and "<v>46200</v>" in text
    secrets = set(re.findall(r"\d[\d.]{4,}", " ".join(planted.values())))
    secrets |= {"swift", "lapple", "stairmand", "ax-900", "as-received", "duty.toml", "gbp"}
    assert [secret for secret in secrets if secret in text] == []
    assert "hidden" not in text and "cost" not in text


def test_it_needs_no_design_and_no_catalogue_yet():
    scenario = example("starter", limits__efficiency__min="99.99 %", search__catalogue="later.xlsx")
    assert written(scenario)["Efficiency, by mass, at least"] == ["%", 99.99]


def test_behind_another_bank_it_asks_for_what_is_left():
    scenario = example("precleaner", limits__efficiency__min="99.7 %")
    first, second = sizing.size(scenario).stages
    rows = written(scenario)
    assert rows["Inlet dust loading, actual"][1] == approx(second.inlet_loading_kg_m3 * 1e6)
    assert 0 <= 2500 - first.pressure_drop_pa - rows["Pressure drop, at most"][1] < 1
    needed = 100 * (1 - 0.003 / (1 - first.efficiency))
    assert 0 <= rows["Efficiency, by mass, at least"][1] - needed < 0.01


def test_a_bid_at_the_printed_figures_passes_behind_another_bank():
    scenario = sizing.Scenario.model_validate(
        example("precleaner", search=None, limits__efficiency__min="99.7 %").model_dump(
            exclude_unset=True
        )
    )
    rows = written(scenario, "us")
    drop, least = rows["Pressure drop, at most"][1], rows["Efficiency, by mass, at least"][1]
    bank = {"body_diameter": 40, "quantity": 4, "unit_price": 9000, "efficiency": least}
    found = quotes(
        scenario,
        filled("a.xlsx", vendor="A", pressure_drop=drop, **bank),
        filled("b.xlsx", vendor="B", pressure_drop=drop + 0.001, **bank),
    )
    assert (found["A"].rank, found["B"].failed[0].metric) == (1, "pressure_drop")


@pytest.mark.parametrize("stated", [None, 1000, 9000])
def test_a_fans_pressure_is_required_unless_a_limit_is_tighter(stated):
    limit = {"limits__pressure_drop__max": f"{stated} Pa"} if stated else {}
    rows = written(example("retrofit", gas__flow="70000 m3/h", **limit))
    left = 3550 * 0.92 / 1.2 - 900
    assert rows["Pressure drop, at most"] == ["Pa", math.floor(min(left, stated or left))]
    assert rows["Inlet velocity, at most"] == ["m/s", 35]


def test_the_buyer_is_warned_of_what_would_upset_the_comparison(cli):
    def codes(file, *settings):
        words = [word for setting in settings for word in ("--set", setting)]
        return re.findall(r"\[(\w+)\]", cli("enquiry", file, "-o", "rfq.xlsx", *words).stderr)

    assert codes("example:dryer-bank", "cost.years=9") == []
    assert codes("example:dryer-bank", "gas.flow=120 %") == ["enquiry_duty"]
    assert codes("example:dryer-bank", "dust.sizes.scale=0.8") == ["enquiry_duty"]
    Path("early.toml").write_text(cli("example", "starter").stdout.replace("10 g", "9999 kg"))
    assert codes("early.toml", "dust.loading=9 g/m3", "search=none") == ["enquiry_duty"]
    assert codes("example:starter") == ["enquiry_lists"]
    assert "nothing_left" in codes("example:precleaner", "limits.pressure_drop.max=100 Pa")


def test_it_replaces_no_input(cli):
    shutil.copytree(BIDS, ".", dirs_exist_ok=True)
    assert "inputs" in cli("enquiry", "duty.toml", "-o", "as-received.xlsx", status=2).stderr
    with pytest.raises(sizing.InputError, match="inputs"):
        sizing.enquiry(sizing.load("duty.toml"), "as-received.xlsx")


def three_forms(units):
    scenario = sizing.load(BIDS / "duty.toml")
    sizing.enquiry(scenario, "rfq.xlsx", units)
    size, drop = (900, 1250) if units == "si" else (900 / 25.4, 1250 / INCH_OF_WATER)
    bank = {"body_diameter": size, "quantity": 8, "pressure_drop": drop, "remarks": "TBA"}
    return scenario, [
        filled("a.xlsx", vendor="A", model="A9", unit_price=8500, efficiency=91, **bank),
        filled(
            "b.xlsx",
            vendor="B",
            type="our own",
            total_price=64_000,
            currency="GBP",
            freight=2000,
            efficiency="91 %",
            delivery_time=12,
            **bank,
        ),
        filled("c.xlsx", vendor="C", unit_price="no bid"),
    ]


def assert_read_back(scenario, files):
    a, b, c = (quotes(scenario, *files)[name] for name in "ABC")
    assert (a.model, a.price, b.price, b.freight) == ("A9", 8500, approx(9200), approx(2300))
    assert (a.rank, b.rank, c.left_out) == (1, 2, "unpriced")
    for bid in (a, b):
        assert (bid.quantity, bid.diameter_m, bid.guarantee.efficiency) == approx((8, 0.9, 0.91))
        assert bid.guarantee.pressure_drop_pa == approx(1250)


@pytest.mark.parametrize("units", ["si", "us"])
def test_filled_in_forms_read_back_as_bids(units):
    assert_read_back(*three_forms(units))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_they_read_back_once_libreoffice_has_saved_them(tmp_path):
    scenario, files = three_forms("us")
    profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run(["soffice", profile, *convert, *files], check=True, capture_output=True)
    assert_read_back(scenario, [str(tmp_path / "saved" / Path(file).name) for file in files])


@pytest.mark.slow
@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(
    ("metric", "limit", "efficiency"),
    [
        ("outlet_loading", "150 mg/Nm3 dry @ 11 % O2", 1 - 150 / 1200 * (21 - 6.9 / 0.861) / 10),
        ("outlet_loading", "150 mg/Nm3 dry", 1 - 150 / 1200),
        ("emission_rate", "2 kg/h", 1 - 2 / (1.2e-3 * 14_500 * 0.861)),
        ("emission_rate", "50 mg/MJ", 1 - 50 * 9 * 3600 / (1200 * 14_500 * 0.861)),
    ],
)
def test_a_guarantee_on_the_permits_basis_reads_back(metric, limit, efficiency, units):
    data = example("wood-boiler", gas__heat_input="9 MW").model_dump(exclude_unset=True)
    data |= {"limits": {metric: {"max": limit}}, "search": {}, "uncertainty": {}, "cases": []}
    scenario = sizing.Scenario.model_validate(data)
    (required,) = (v[1] for k, v in written(scenario, units).items() if str(k).endswith("at most"))
    bank = {"body_diameter": "1 m", "quantity": 4, "unit_price": 9000, "pressure_drop": "1 kPa"}
    (bid,) = quotes(scenario, filled("a.xlsx", vendor="A", **bank, **{metric: required})).values()
    assert (bid.rank, bid.guarantee.efficiency) == (1, approx(efficiency, abs=1e-4))


def test_an_unfilled_form_is_refused_by_name(cli):
    cli("enquiry", "example:dryer-bank", "-o", "rfq.xlsx")
    refusal = cli("size", "example:dryer-bank", "--set", "search.catalogue=rfq.xlsx", status=2)
    assert "rfq.xlsx: has no quotes" in refusal.stderr


def test_many_cases_go_on_in_further_tables_and_names_stay_text():
    cases = [{"name": f"=C{n}", "set": {"dust.sizes.scale": n / 10}} for n in range(1, 7)]
    cases.append({"name": "Other model", "set": {"model.efficiency": "barth"}})
    sizing.enquiry(example("dryer-bank", cases=cases), "rfq.xlsx")
    book = openpyxl.load_workbook("rfq.xlsx")
    headers = [row[2:] for row in book["Enquiry"].values if row[1] == "Unit"]
    assert headers[:2] == [("Base duty", "=C1", "=C2", "=C3"), ("=C4", "=C5", "=C6", None)]
    assert sum(row[0] == "From (µm)" for row in book["Dust sizes"].values) == 7
    assert "<f>" not in unzipped("rfq.xlsx")


@pytest.mark.parametrize("sheet", ["Enquiry", "Dust sizes"])
def test_a_typical_dust_is_declared_under_the_title_with_its_source(sheet):
    typical = example("starter", dust={"typical": "coal-spreader-stoker", "loading": "5 g/m3"})
    (notice,) = (text for text in list(written(typical, sheet=sheet))[:3] if "TYPICAL" in str(text))
    assert "NOT MEASURED" in notice and "AP-42" in notice and "density is assumed" in notice
    assert "TYPICAL" not in str(written(example("starter"), sheet=sheet))


def test_the_title_block_has_the_users_text_or_blanks():
    project = {"client": "=1+1", "bids_due": "31 May", "notes": "Vendor: none\nPrice: 5"}
    scenario = example("starter", project=project, dust__name="Milk powder")
    rows = written(scenario)
    assert (rows["Client"], rows["Bids due"], rows["Tag"]) == (["=1+1"], ["31 May"], [])
    assert (rows["Dust"], rows["Notes"]) == (["Milk powder"], [project["notes"]])
    assert "<f>" not in unzipped("rfq.xlsx")


def test_it_states_the_space_available_and_never_rounds_it_up():
    space = {"layout__plot": "6 x 12 m", "limits__overall_height__max": "8 m"}
    rows = written(example("starter", limits__body_mass__max="3000 kg", **space), "us")
    assert rows["Plot"] == ["at most 19.68 × 39.37 ft, either way round"]  # 6 m is 19.685 ft
    assert rows["Overall height"] == ["at most 26.24 ft above the ground"]  # 8 m is 26.247 ft
    assert rows["Mass of all the bodies alone, at most"] == ["lb", 6613]
    assert written(example("starter"))["Plot"] == []


@pytest.mark.parametrize(("units", "length", "mass"), [("si", "m", "kg"), ("us", "ft", "lb")])
def test_the_overall_size_and_weight_read_back_and_are_no_remarks(units, length, mass):
    scenario = example("bids-dryer", project={"client": "Vendor", "notes": "Delivery: soon"})
    sizing.enquiry(scenario, "rfq.xlsx", units)
    bank = {"body_diameter": "900 mm", "quantity": 8, "unit_price": 9000, "efficiency": 93}
    sizes = {"overall_length": 4.45, "overall_width": "3.1 m", "overall_height": 7}
    form = filled("a.xlsx", vendor="A", type="stairmand-he", total_weight=12500, **bank, **sizes)
    result = sizing.size(scenario.with_overrides({"search.catalogue": form}))
    assert not {"ignored_entry", "bid_remarks"} & {found.code for found in result.warnings}
    (bid,) = result.quotes
    assert (bid.rank, bid.price, bid.remarks, bid.delivery) == (1, 9000, None, None)
    assert bid.size_and_weight == (
        f"Overall length ({length}): 4.45; Overall width ({length}): 3.1 m; "
        f"Overall height ({length}): 7; Total weight ({mass}): 12500"
    )
    result.write_workbook("bids.xlsx")
    assert "12500" in result.to_text(full=True) and ": 12500" in unzipped("bids.xlsx")
