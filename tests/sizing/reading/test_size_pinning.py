"""A stored size file keeps its reading: text around a table can't change it, and keys pin it."""

import csv
import random
import shlex
import tomllib
from itertools import zip_longest
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import sizing
from sizing import InputError
from sizing.problem.dust import given_sizes
from sizing.problem.input_files import self_contained
from sizing.reading.sizefile import pinned_keys, read_size_file
from sizing.scenario.scenario import origin_of

DATA = Path(__file__).parents[2] / "data" / "lab-files"
EXPECTED = list(csv.reader((DATA / "expected.csv").read_text(encoding="utf-8").splitlines()))[1:]

# 10, 40, 80 and 95 % pass 5, 15, 30 and 50 µm. "/" ends a row and "|" a cell.
FINE = 15 * 2**0.25
CURVE = "Size (um)|Passing %/5|10/15|40/30|80/50|95"
TWO_SAMPLES = "Size (um)|Mill|Kiln/5|1|10/15|4|40/30|50|80/50|90|95/80|100|100"
TABLES = [
    CURVE,
    "Sieve (um)|Retained %/50|5/30|15/15|40/5|30/Pan|10",
    "Sieve (um)|Retained %/50|5/30|15/15|40/5|30/2|10",
    "Sieve (um)|%/50|5/30|15/15|40/5|30/2|10",
    "Upper size (um)|Volume %/5|10/15|30/30|40/50|15/80|5",
    "Size (um)|Kiln/5|10/15|40/30|80/50|95/80|100",
    "Size (um)|Kiln/0-5|10/5-15|30/15-30|40/30-50|15/>50|5",
    "Size|Passing/um|%/5|10/15|40/30|80/50|95",
    "x (um)|Q3 (%)/5|10/15|40/30|80/50|95",
    "Stage|Cut size (um)|Mass (mg)/1|50|1/2|30|3/3|15|8/4|5|6/Filter||2",
    "No.|Size (um)|Volume %|Cum. %/1|5|10|10/2|15|30|40/3|30|40|80/4|50|15|95/5|80|5|100",
    "From (um)|To (um)|Mass %/0|5|10/5|15|30/15|30|40/30|50|15/50||5",
    "Sieve (um)|Tare (g)|Gross (g)/50|300|305/30|310|325/15|290|330/5|305|335/|250|260",
    "Size (um)|5|15|30|50/Passing %|10|40|80|95",
    "Size (um)|0-5|5-15|15-30|30-50|>50/Ash|10|30|40|15|5",
]
# Each has words that would mean something in a heading.
PHRASES = """Dust up to the cooler; Ash at 40 % load; dried; Lower kiln; Upper deck; Mean of 3 runs
Taken from silo 2; High fire; Low load; Mid shift; Passing the bag filter; Retained by QA; Night
Cumulative sample of the week; Oversize returned to mill; Weighed in kg on site; Bulk density 640
Radius of bend 2 ft; Depth of bed; Time 14:05; Number 2 mill; Sieve analysis; Size check for QA
Cascade Mills Ltd; Operator Andersen; Moisture 3 %; Total of three bags; Pan conveyor; Screen house
Tare checked; Gross output 40 t; Surface of heap; Stage 2 of the trial; Phi Labs; Max load; north
Collector efficiency; Mesh belt dryer; Centre of duct; Under the hood; Report 2026; 12 May"""
PHRASES = [phrase.strip() for phrase in PHRASES.replace("\n", ";").split(";")]
STATISTICS = ["Mean", "Mode", "Skewness", "Kurtosis", "Span", "Obscuration %", "Total mass (g)"]


def rows_of(layout):
    return [row.split("|") for row in layout.split("/")]


def write(rows, delimiter=",", path="lab.csv"):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return Path(path)


def read(layout, **options):
    return read_size_file(write(rows_of(layout)), **options)


def median(found):
    return found.distribution.median * 1e6


def codes(found):
    return [warning.code for warning in found.warnings]


def surrounded(rows, rng):
    """The table with titles above it, comments below, and perhaps a block of statistics."""

    def text():
        cells = rng.sample(PHRASES, rng.choice([1, 1, 2, 2, 3]))
        return [rng.choice(["", "", "", "# "]) + cells[0], *cells[1:]]

    def gap():
        return [[]] * rng.randint(0, 1)

    block = [[name, f"{rng.uniform(0.1, 99):.3g}"] for name in rng.sample(STATISTICS, 5)]
    block = block[: rng.randint(2, 5)]
    place = rng.choice(["none", "above", "below", "right", "right", "left"])
    width, block_beside = max(map(len, rows)), [[]] * rng.randint(0, 2) + block
    pairs = list(zip_longest(rows, block_beside, fillvalue=[]))
    if place == "right":
        rows = [[*row, *[""] * (width + 1 - len(row)), *side] for row, side in pairs]
    elif place == "left":
        rows = [[*(side or ["", ""]), "", *row] for row, side in pairs]
    elif place != "none":
        rows = [*block, [], *rows] if place == "above" else [*rows, [], *block]
    titles, comments = ([text() for _ in range(rng.randint(0, 2))] for _ in range(2))
    return [*titles, *gap(), *rows, *gap(), *comments]


def described(found):
    dust = found.distribution
    return [*dust.edges, *dust.fractions], (found.is_aerodynamic, found.samples, codes(found))


def pinned_table(cli, *words):
    return tomllib.loads(cli("dust", *words, "--toml").stdout)["dust"]["sizes"]


def sizes_in(scenario):
    return given_sizes(scenario.dust.sizes, origin_of(scenario))


@pytest.mark.slow
@pytest.mark.parametrize("table", TABLES, ids=range(len(TABLES)))
def test_nothing_around_a_table_changes_its_reading_and_toml_reproduces_it(cli, dryer, table):
    plain = read(table)
    assert median(plain) == approx(FINE)
    figures, account = described(plain)
    for seed in range(30):
        rng = random.Random(f"{table} {seed}")
        path = write(surrounded(rows_of(table), rng), rng.choice(",;\t"), f"lab-{seed}.csv")
        found = described(read_size_file(path))
        assert found == (approx(figures), account), path.read_text()
        again = sizes_in(dryer.with_overrides({"dust.sizes": pinned_table(cli, path)}))
        assert [*again.table_or_law.edges, *again.table_or_law.fractions] == approx(figures)
        assert (again.is_aerodynamic, again.warnings) == (plain.is_aerodynamic, ())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "d50", "word", "code"), EXPECTED, ids=[row[0] for row in EXPECTED]
)
def test_each_kind_of_fault(cli, dryer, name, options, d50, word, code):
    words = [DATA / name, *shlex.split(options)]
    if word:
        assert word in cli("dust", *words, status=2).stderr.replace(str(DATA / name), "")
        return
    data = cli("dust", *words, "--json").data
    assert data["d50_m"] * 1e6 == approx(float(d50), rel=0.002) if d50 else code
    assert (code in [warning["code"] for warning in data["warnings"]]) == bool(code)
    again = sizes_in(dryer.with_overrides({"dust.sizes": pinned_table(cli, *words)}))
    assert again.table_or_law.median == approx(data["d50_m"])


def test_the_table_to_paste(cli):
    write(rows_of(f"Cascade impactor/{TABLES[1]}"))
    assert pinned_table(cli, "lab.csv") == {
        "file": "lab.csv",
        "size_cells": "A3:A7",
        "amount_cells": "B3:B7",
        "unit": "um",
        "amounts_are": "shares",
        "size_is": "lower",
        "diameter": "aerodynamic",
        "expect_d50": "17.84 um",
    }
    assert "--toml" in cli("dust", "lab.csv").stdout.splitlines()[-1]
    assert "one of them" in cli("dust", "lab.csv", "--toml", "--json", status=2).stderr


def test_an_assumed_edge_is_still_called_assumed(cli):
    write(rows_of("Size (um)|%/5|0/10|25/20|50/40|25/80|0"))
    result = cli("dust", "lab.csv", "--toml")
    assert "# Warning: Nothing in lab.csv says" in result.stdout and "Nothing" in result.stderr


@pytest.mark.parametrize("name", ['a "b" #c', "it's 100 %", "Проба\u202e\x9b 1", "2", "Data "])
def test_the_table_is_valid_whatever_the_file_and_sheet_are_called(cli, dryer, name):
    book = openpyxl.Workbook()
    book.active.title = "Data"
    for sheet, table in ((book.active, TWO_SAMPLES), (book.create_sheet(name), CURVE)):
        for row in rows_of(table):
            sheet.append(row)
    sheet["B1"] = "Passing %\n[gas]"
    book.save(f"{name}.xlsx")
    keys = pinned_table(cli, f"{name}.xlsx", "--sheet", name)
    assert "\x9b" not in cli("dust", f"{name}.xlsx", "--sheet", name, "--toml").stdout
    assert sizes_in(dryer.with_overrides({"dust.sizes": keys})).table_or_law.median == approx(
        FINE * 1e-6
    )


def test_a_pinned_reading_takes_nothing_from_around_its_cells():
    keys = pinned_keys(read(f"Title/{TABLES[3]}"), "lab.csv")
    del keys["file"], keys["diameter"]
    rows = TABLES[3].partition("/")[2]
    found = read(f"D50|900/Upper mesh (mm)|Cumulative passing/{rows}/Pan|60", **keys)
    assert (median(found), found.warnings) == (approx(FINE), ())


@pytest.mark.parametrize("edge", ["lower", "upper"])
def test_a_curve_beside_ranges_keeps_the_edge_that_its_shares_showed(edge):
    passing = [10, 40, 80, 95, 100][edge == "upper" :]
    rows = zip(["5-15", "15-30", "30-50", "50-80"], [30, 40, 15, 5], passing, strict=False)
    layout = "/".join(["Size (um)|Mass %|% finer", *("|".join(map(str, row)) for row in rows)])
    keys = pinned_keys(read(layout), "lab.csv")
    assert (keys.pop("size_is"), keys["amounts_are"]) == (edge, "passing")
    del keys["file"], keys["diameter"]
    assert read(layout, size_is=edge, **keys).distribution.percentile(10) == approx(
        5e-6 if edge == "lower" else 3.75e-6
    )


@pytest.fixture
def pinned(cli, dryer):
    write(rows_of(TWO_SAMPLES))
    return dryer.with_overrides({"dust.sizes": pinned_table(cli, "lab.csv", "--sample", "Kiln")})


def test_expect_d50_allows_one_per_cent_before_any_scale(pinned):
    for expected in ("17.67 um", "0.01801 mm"):
        scenario = pinned.with_overrides({"dust.sizes.expect_d50": expected, "dust.sizes.scale": 2})
        assert sizes_in(scenario).table_or_law.median == approx(2e-6 * FINE)
    for expected in ("17.65 um", "18.03 um"):
        with pytest.raises(InputError, match=rf'17\.84 um, but expect_d50 is "{expected}"'):
            sizing.size(pinned.with_overrides({"dust.sizes.expect_d50": expected}))


def test_expect_d50_outlasts_a_new_file_but_not_a_new_form(pinned):
    write(rows_of(TWO_SAMPLES.replace("|40/", "|60/")), path="new.csv")
    replaced = {"dust.sizes.file": "new.csv"}
    for overrides in (replaced, {"cases": [{"name": "New", "set": replaced}]}):
        with pytest.raises(InputError, match=r"new\.csv.*expect_d50"):
            sizing.size(pinned.with_overrides(overrides))
    accepted = pinned.with_overrides(replaced | {"dust.sizes.expect_d50": "none"})
    assert sizes_in(accepted).table_or_law.median == approx(5e-6 * 3**0.8)
    typed = pinned.with_overrides({"dust.sizes.median": "9 um", "dust.sizes.gsd": 2})
    assert typed.dust.sizes.expect_d50 is None


def test_a_pinned_scenario_can_be_written_out(pinned):
    scenario = pinned.with_overrides(
        {"cases": [{"name": "Fine", "set": {"dust.sizes.scale": 0.9}}]}
    )
    written = self_contained(scenario)
    assert "expect_d50" not in str(written)
    design, again = (sizing.size(each).design for each in (scenario, sizing.Scenario(**written)))
    assert (again.count, again.diameter_m) == (design.count, design.diameter_m)


def test_another_sample_is_not_silently_read_from_the_pinned_cells(pinned):
    assert not sizes_in(pinned.with_overrides({"dust.sizes.sample": "Kiln"})).warnings
    with pytest.raises(InputError, match='"Mill" is not the sample in amount_cells'):
        sizes_in(pinned.with_overrides({"dust.sizes.sample": "Mill"}))
    assert codes(read(TWO_SAMPLES, sample="Mill", amount_cells="C2:C6")) == ["sample_not_used"]


def test_a_position_after_the_first_warns_if_there_is_a_name_to_use():
    (found,) = read(TWO_SAMPLES, sample="2").warnings
    assert found.code == "sample_by_position" and 'sample = "Kiln"' in found.parts[0]
    assert not codes(read(TWO_SAMPLES, sample="1")) + codes(read(TWO_SAMPLES, sample="Kiln"))
    assert not codes(read(TWO_SAMPLES.replace("Mill|Kiln", "2|7"), sample="2"))
    assert not codes(read(TWO_SAMPLES.replace("|Mill|Kiln", ""), sample="2"))


@pytest.mark.parametrize(
    ("name", "options", "earlier", "now"),
    [
        ("title-hides-table.csv", {}, "dried Passing %", "Passing %"),
        ("unnamed-row-renamed.csv", {"unit": "um"}, "column 4", "row 4"),
        ("summary-beats-table.csv", {"unit": "um"}, "102 #5", "102"),
        ("summary-beats-table.csv", {"unit": "um"}, "102 #2", "102"),
        ("summary-beats-table.csv", {"unit": "um"}, "6", "103"),
        ("side-block-becomes-sample.csv", {"unit": "um"}, "% < #2", "% <"),
        ("pairs-renumber.tsv", {"unit": "um"}, "3", "Mill 3"),
        ("repeated-heading-renumbers.csv", {}, "104", "Kiln R104"),
    ],
)
def test_earlier_names_and_positions_keep_their_sample(name, options, earlier, now):
    assert read_size_file(DATA / name, sample=earlier, **options).sample == now


def test_a_cyrillic_name_that_was_garbled_keeps_its_sample():
    text = TWO_SAMPLES.replace("Size (um)|Mill|Kiln", "Размер, мкм|Мельница|Печь")
    Path("lab.csv").write_text(text.replace("/", "\n"), encoding="cp1251")
    assert read_size_file(Path("lab.csv"), sample="Ïå÷ü").sample == "Печь"


DENSITIES = (
    "Size (um)|Mill density %|Mill cum. %|Kiln density %|Kiln cum. %/"
    "5|5|1|30|10/15|15|4|35|40/30|50|50|25|80/50|25|90|8|95/80|5|100|2|100"
)


def test_a_density_is_no_sample_but_keeps_its_position():
    with pytest.raises(InputError, match=r'2 samples.* 1 "Mill cum. %", 3 "Kiln cum. %"'):
        read(DENSITIES)
    assert [median(read(DENSITIES, sample=at)) for at in "1234"] == approx([30, 30, FINE, FINE])


def test_a_pdf_is_read_only_if_it_has_no_curve_beside_it():
    assert median(read("Size (um)|PDF/0-5|10/5-15|30/15-30|40/>30|20")) == approx(FINE)
    both = "Size (um)|PDF|Cum. %/5|30|10/15|35|40/30|25|80/50|8|95/80|2|100"
    assert median(read(both)) == approx(FINE)


FULL = "2|3/5|10/10|26/15|40/30|80/40|90/50|95/70|98/90|99/120|100"


@pytest.mark.parametrize(
    "layout",
    [
        f"Class (um)|Volume %/0-5|10/5-30|70/30-120|20//Size (um)|Passing %/{FULL}",
        f"Size (um)|Passing %/{FULL}//Class (um)|Volume %/0-5|10/5-30|70/30-120|20",
        f"Class (um)|Volume %/0-5|10/5-30|70/30-120|20/Notes/and/more/notes/x|y/{FULL}",
        f"Size (um)|% </10|26/30|80/50|95/120|100//Size (um)|Passing %/{FULL}",
        "Sample|<4|4-63|>63|2|5|10|15|30|40|50|70|90|120/Kiln|8|89|3|3|10|26|40|80|90|95|98|99|100",
        f"% <|Size (um)/10|5/50|17.8/90|40//Size (um)|Passing %/{FULL}",
    ],
)
def test_a_summary_does_not_beat_the_full_table(layout):
    assert len(read(layout, unit="um").distribution.sizes) == 10


@pytest.mark.parametrize(
    ("heading", "is_weighed"),
    [
        *((text, True) for text in ("Kiln (g)", "mass_g", "Retained, kg", "g", "Net in mg")),
        *((text, False) for text in ("kg_Folk", "Line g", "g factor", "site_kg_east")),
    ],
)
def test_a_unit_of_mass_in_a_name_is_no_evidence(heading, is_weighed):
    layout = f"Size (um)|{heading}/0-5|2/5-15|6/15-30|8/30-50|3/50-80|1".replace("0-5|", "1-5|")
    if is_weighed:
        assert median(read(layout)) == approx(FINE)
    else:
        with pytest.raises(InputError, match="adds up to 20"):
            read(layout)


@pytest.mark.parametrize("bad", ["#REF!", "#N~A", "1O", "l.5", "abc", "n.a.", "?", "Jan-02"])
@pytest.mark.parametrize(
    ("layout", "cell"),
    [
        ("Size (um)|Passing %/{}|4/5|10/15|40/30|80/50|100", "A2"),
        ("Size|Passing/um|%/{}|100/50|95/30|80/15|40/5|10", "A3"),
        ("Sieve (um)|Retained %/{}|0.2/50|5/30|15/15|40/5|30/Pan|10", "A2"),
        ("Size (um)|{}|5|15|30|50/Passing %|4|10|40|80|100", "B1"),
    ],
)
def test_an_unreadable_first_size_is_named(layout, cell, bad):
    rows = [[text.replace("~", "/") for text in row] for row in rows_of(layout.format(bad))]
    with pytest.raises(InputError, match=f"cell {cell}"):
        read_size_file(write(rows))


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("Number distribution/Size|A|B/0-5|80|70/5-15|15|20/15-30|5|10", "by number"),
        ("Distribution by number/Mesh|A/20|412/40|51/100|7", "by number"),
        ("Distribution by number/1|2|5|10/412|51|7|2", "by number"),
        ("Size|%/0-5|80/5-15|15/15-30|5//Distribution type|Number", "by number"),
        ("Size (um)|Passing %/2|4-7/5|16-21/10|41-47", 'B2.*"4-7"'),
        ("Size (um)|2|5|10/Passing %|4-7|16-21|41-47", 'B2.*"4-7"'),
        ("Size (um)|Passing %/2|low/5|some/10|most", 'B2.*"low"'),
        ("Sample|1 phi|2 phi|3 phi|4 phi/A|10|20|30|40/B|20|30|40|10", "phi"),
        ("Time (s)|Passing %/2|10/5|40/10|100", r'headed "Time \(s\)"'),
        ("Size (um)/2/5/10", "no amounts of dust stand beside"),
        ("Kiln dust/Size (um)|Kiln/5|10/15|40/30|80/50|95", "amounts_are"),
    ],
)
def test_a_refusal_names_the_real_obstacle(layout, message):
    with pytest.raises(InputError, match=message):
        read(layout)


@pytest.mark.parametrize(
    "layout",
    [
        f"Sizes in mm//{CURVE}",
        f"Particle radii//{CURVE}",
        "Number distribution//Size (um)|Volume %/0-5|10/5-15|30/15-30|40/>30|20",
        "Aerodynamic diameters//" + CURVE.replace("Size", "Stokes size"),
        "Tyler sieves//US sieve|% retained/60|20/100|30/200|25/Pan|25",
        "Upper size (um)|Retained %/50|5/30|15/15|40/5|30/2|10",
        "Lower size (um)|Volume %|Cum %/5|10|10/15|30|40/30|40|80/50|15|95/80|5|100",
        "Size (um)|Passing %/50|100/30|80/15|40/abc|10",
        "Cumulative passing//Size (um)|Kiln/0-5|2/5-15|8/15-30|30/30-50|60",
    ],
)
def test_signs_that_disagree_warn(layout):
    assert codes(read(layout)) == ["size_signs_disagree"]


@pytest.mark.parametrize(
    "layout",
    [
        "Sieve|Cumulative/size (um)|% retained/50|5/30|20/15|60/5|90",
        "Upper|Volume/size (um)|%/5|10/15|30/30|40/50|15/80|5",
        "Sieve|Kiln ash/size (um)|%/50|5/30|15/15|40/5|30/2|10",
        "Grading|% passing/Size (um)|Kiln/5|10/15|40/30|80/50|95",
        "|Percent passing in each test/Size (um)|Kiln/5|10/15|40/30|80/50|95",
        "Obere Klassengrenze|Anteil/um|%/5|10/15|30/30|40/50|15/80|5",
        "Sieve (um)|Kiln/|g/50|1/30|3/15|8/5|6/2|2",
        "Site|Mass retained on sieve (g)/|50 um|30 um|15 um|5 um|Pan/Kiln|1|3|8|6|2",
    ],
)
def test_a_heading_of_two_rows_is_no_title(layout):
    assert median(read(layout, unit="um")) == approx(FINE)


@pytest.mark.parametrize(
    "heading", ["Through|On", "Passing mesh|Retained mesh", "Mesh|/Through|On"]
)
def test_two_mesh_columns_are_the_edges_of_each_class(heading):
    rows = "20|28|4/28|35|11/35|48|22/48|65|27/65|100|19/100|150|11/150|200|6"
    layout = f"{heading}|wt %/{rows}"
    # 36 % passes 65 mesh (212 µm), and 63 % passes 48 mesh (300 µm).
    assert median(read(layout, mesh="tyler")) == approx(212 * (300 / 212) ** (14 / 27))
    with pytest.raises(InputError, match="mesh"):
        read(layout, unit="um")


def test_what_a_title_may_say():
    bare = CURVE.replace(" (um)", "")
    assert median(read(f"Sizes in um|dried/{bare}")) == approx(FINE)
    assert read(f"Aerodynamic diameters|run 2/{CURVE}").is_aerodynamic
    assert read("Tyler sieves|dried/Mesh|% retained/35|20/65|30/150|25/Pan|25").mesh == "tyler"


def test_a_missing_first_size_is_named_but_numbered_samples_are_read():
    with pytest.raises(InputError, match="A2 in row 2: the size is missing"):
        read(CURVE.replace("/", "/|4/", 1))
    numbered = TWO_SAMPLES.replace("Mill|Kiln", "Passing|Passing/|1|2")
    assert median(read(numbered, sample="2")) == approx(FINE)


@pytest.mark.parametrize(
    ("layout", "kind", "d50"),
    [
        # In log size, 50 % lies 5/33 of the way from 20 to 45 µm.
        ("Cumulative % passing/Size (um)|A/5|8/10|20/20|45/45|78/75|93", "passing", 22.61e-6),
        ("Cumulative/Size (um)|A/5|92/10|80/20|55/45|22/75|7", "retained", 22.61e-6),
        ("Weights in g/Size (um)|A/1-5|2/5-15|6/15-30|8/30-50|3/50-80|1", "weighed", FINE * 1e-6),
    ],
)
def test_amounts_that_only_a_title_explains_are_read_with_a_warning(layout, kind, d50):
    found = read(layout)
    assert (found.amounts, found.distribution.median) == (kind, approx(d50, rel=1e-3))
    assert "amounts_assumed" in [warning.code for warning in found.warnings]
