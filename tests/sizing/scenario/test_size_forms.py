from pathlib import Path

import pytest
from pytest import approx

from sizing import InputError
from sizing.problem.dust import given_sizes, inline_sizes, size_source, stokes_classes
from sizing.scenario.scenario import origin_of

FORMS = [
    {"unit": "um", "edges": [0, 5, 15, 30, "inf"], "mass": [10, 30, 40, 20]},
    {"unit": "um", "sizes": [2, 10, 30], "mass": [20, 50, 30]},
    {"unit": "um", "sizes": [5, 15, 30], "retained": [90, 60, 20]},
    {"median": "20 um", "gsd": 2.5},
    {"d50": "20 um", "gsd": 1},
    {"d63": "30 um", "spread": 1.2},
    {"d16": "5 um", "d97": "90 um", "diameter": "aerodynamic"},
    {"file": "lab.csv"},
]


@pytest.fixture
def dust(dryer):
    Path("lab.csv").write_text("Size (um),Kiln\n0-5,10\n5-15,30\n15-30,40\n>30,20\n")

    def classes(form):
        scenario = dryer.with_overrides({"dust.sizes": form})
        return stokes_classes(given_sizes(scenario.dust.sizes, origin_of(scenario)), 2000)

    return classes


def microns(dust, *percents):
    return [dust.percentile(percent) * 1e6 for percent in percents]


@pytest.mark.parametrize("form", FORMS, ids=lambda form: "-".join(form))
def test_scale_multiplies_every_size_and_can_be_written_inline(dust, dryer, form):
    wanted = [1.2 * size for size in microns(dust(form), 10, 50, 90)]
    for scale in (1.2, "120 %"):
        assert microns(dust(form | {"scale": scale}), 10, 50, 90) == approx(wanted)
    scenario = dryer.with_overrides({"dust.sizes": form | {"scale": 1.2}})
    written = inline_sizes(scenario.dust.sizes, origin_of(scenario))
    assert "file" not in written and microns(dust(written), 10, 50, 90) == approx(wanted)


def test_the_source_of_a_file_is_named(dust, dryer):
    scenario = dryer.with_overrides({"dust.sizes.file": "lab.csv"})
    assert size_source(scenario.dust.sizes, origin_of(scenario)) == 'lab.csv, sample "Kiln"'
    assert size_source(dryer.dust.sizes, origin_of(dryer)) is None


def test_cumulative_retained(dust):
    assert dust(FORMS[2]).fractions == approx([0.1, 0.3, 0.4, 0.2])
    falling = {"unit": "um", "sizes": [30, 15, 5], "retained": [0.2, 0.6, 0.9]}
    assert dust(falling).fractions == approx([0.1, 0.3, 0.4, 0.2])


@pytest.mark.parametrize(
    "form",
    [
        {"d50": "20 um", "gsd": 2},
        {"d10": "8.2271 um", "d90": "48.620 um"},  # 20 × 2^z, with z from a table
        {"d50": "20 um", "d84": "39.847 um"},
        {"d5": "6.3956 um", "d25": "12.531 um", "d99": "100.31 um"},
    ],
)
def test_any_two_percentiles_fix_a_log_normal(dust, form):
    assert microns(dust(form), 10, 50, 90) == approx([8.2271, 20, 48.620], rel=1e-4)


def test_the_curve_goes_through_every_percentile(dust):
    form = {"d10": "2 um", "d25": "9 um", "d75": "30 um", "d98": "400 um"}
    assert microns(dust(form), 10, 25, 75, 98) == approx([2, 9, 30, 400])


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"mean": "20 um", "gsd": 2}, "a mean is not a median"),
        ({"d50": "20 um"}, "add gsd, or another percentile"),
        ({"d90": "20 um"}, "add another"),
        ({"d10": "5 um", "d50": "20 um", "gsd": 2}, "mixes two forms"),
        ({"d16": "50 um", "d84": "20 um"}, "d16, d84 must rise"),
        ({"d1": "1 um", "d2": "90 mm"}, "no dust has"),
        ({"unit": "um", "sizes": [5, 15, 30], "retained": [30, 50, 20]}, "must fall with size"),
        ({"d50": "20 um", "gsd": 2, "scale": 120}, "out of range"),
        ({"d50": "20 um", "gsd": 2, "scale": "+20 %"}, "not a factor"),
    ],
)
def test_what_is_refused(dust, form, message):
    with pytest.raises(InputError, match=message):
        dust(form)
