import math
import random
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import sizing
from sizing.output.arrangement import GeneralArrangement
from sizing.output.blocks import Formatter
from sizing.output.report.arrangement import arrangement_svg

SVG = "{http://www.w3.org/2000/svg}"
TUBE = {"base": "lapple", "entry": "axial", "velocity_heads": 9}
KINDS = ["stairmand-he", "swift-ht", "tube", "lapple", "stairmand-ht", "1d3dt", "tube", "1d2d"]
# A pipe runs on into the round wall that it is cut to, and tubes stand inside their casing.
JOINTS_OF_ONE_CYCLONE = [{"inlet", "barrel"}, {"scroll", "barrel"}]
JOINTS = [
    {"branch", "outlet duct"},
    {"outlet duct", "outlet header"},
    {"casing", "barrel"},
    {"casing", "cone"},
    {"inlet plenum", "outlet pipe"},
]


def rated(dryer, count, diameter, kind="stairmand-he", flow="50 m3/s", **layout):
    design = {"type": kind, "diameter": f"{diameter} m", "count": count}
    changes = {"types.tube": TUBE, "design": design, "gas.flow": flow, "layout": layout}
    return sizing.rate(dryer.with_overrides(changes))


def seeded(dryer, seed):
    rng = random.Random(seed)
    kind, count = KINDS[seed % len(KINDS)], rng.choice([1, 2, 3, 5, 7, 12, 16, 25])
    layout = {
        "clearance": f"{rng.choice([0, 0.05, 0.2, 1.5])} m",
        "duct_velocity": f"{rng.choice([3, 18, 60])} m/s",
        "hopper_ratio": rng.choice([0, 0.3, 1, 3]),
        "discharge_height": f"{rng.choice([0, 0.1, 1, 4])} m",
    }
    if rng.random() < 0.6:
        layout["rows"] = rng.choice([1, 2, 4, 6])
    flow = f"{rng.choice([0.5, 5, 50])} m3/s"
    return rated(dryer, count, rng.choice([0.1, 0.4, 1, 2.5]), kind, flow, **layout)


def drawing(result, units="si"):
    return GeneralArrangement(Formatter(result._answer, units))


def svg(result, units="si", *size):
    return ElementTree.fromstring(arrangement_svg(Formatter(result._answer, units), *size))


def words(root):
    return " ".join(each.text for each in root.iter(f"{SVG}text"))


def vertices(part):
    return np.array(part.vertices) + np.array([*part.at, 0])


def depth(one, other):
    """The radius of the largest ball inside both parts, which is negative if they stand apart."""
    planes = np.vstack([ConvexHull(vertices(part)).equations for part in (one, other)])
    bounds = np.column_stack([planes[:, :3], np.ones(len(planes))])
    return -linprog([0, 0, 0, -1], bounds, -planes[:, 3], bounds=(None, None)).fun


def may_overlap(one, other):
    kinds = {one.kind, other.kind}
    if kinds == {"branch", "outlet duct"}:
        return one.row // 2 == other.row // 2
    return kinds in JOINTS or (kinds in JOINTS_OF_ONE_CYCLONE and one.at == other.at)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(64))
def test_the_parts_do_not_overlap_and_stay_inside_the_reported_envelope(dryer, seed):
    result = seeded(dryer, seed)
    record, parts = result.to_dict(), drawing(result).bank.parts
    envelope = [record["layout"][key] for key in ("length_m", "width_m", "overall_height_m")]
    lows, highs = (np.array([end(vertices(p), axis=0) for p in parts]) for end in (np.min, np.max))
    assert np.all(lows > -1e-9) and np.all(highs < np.array(envelope) + 1e-9)
    assert highs[:, 2].max() == approx(envelope[2])

    bodies = [part for part in parts if part.kind == "barrel"]
    assert len(bodies) == record["design"]["count"]
    assert len({part.at[1] for part in bodies}) == record["layout"]["rows"]
    boxes_overlap = np.all((lows[:, None] < highs - 1e-7) & (highs[:, None] > lows + 1e-7), axis=2)
    for one, other in np.argwhere(np.triu(boxes_overlap, 1)):
        if not may_overlap(parts[one], parts[other]):
            assert depth(parts[one], parts[other]) < 1e-6, (parts[one].kind, parts[other].kind)


@pytest.mark.parametrize(
    ("count", "kind", "rows"), [(1, "lapple", 1), (3, "swift-ht", 2), (7, "stairmand-he", 6)]
)
def test_the_gas_and_the_dust_have_an_unbroken_path_through_each_cyclone(dryer, count, kind, rows):
    parts = drawing(rated(dryer, count, 1, kind, "10 m3/s", rows=rows)).bank.parts
    gas = ["manifold", "inlet", "barrel", "outlet pipe", "branch", "outlet duct"]
    if rows > 2:
        gas = ["inlet header", *gas, "outlet header"]
    for body in (part for part in parts if part.kind == "barrel"):
        own = {
            part.kind: part
            for part in parts
            if part.at == body.at
            or "header" in part.kind
            or (part.kind in ("manifold", "outlet duct") and part.row // 2 == body.row // 2)
        }
        for path in (gas, ["barrel", "cone", "hopper", "air lock"]):
            for one, other in pairwise(path):
                assert depth(own[one], own[other]) > -1e-6, (one, other)


def test_the_plan_and_the_person_are_at_one_true_scale(dryer):
    root = svg(rated(dryer, 7, 1.55, "lapple"))
    circles = root.findall(f".//{SVG}g[@class='barrel']/{SVG}circle")
    assert len(circles) == 7
    scale = float(circles[0].get("r")) / 0.775
    xs, ys = (sorted({float(each.get(key)) for each in circles}) for key in ("cx", "cy"))
    assert np.diff(xs) / scale == approx([1.75] * 3, abs=0.01)
    assert np.diff(ys) / scale == approx([1.75 + math.sqrt(4 * 50 / math.pi / 18)], abs=0.01)

    def height(path):
        numbers = path.get("d").replace("M", " ").split()
        return np.ptp([float(y) for y in numbers[1::2]]) / scale

    assert height(root.find(f".//{SVG}path[@class='person']")) == approx(1.75, abs=0.01)


@pytest.mark.parametrize(
    ("units", "figures"),
    [
        ("si", {"7.00 m", "5.38 m", "11.41 m", "Ø1550 mm", "up to Ø1.88 m"}),
        ("us", {"23.0 ft", "17.7 ft", "37.4 ft", "Ø61.02 in", "up to Ø6.2 ft"}),
    ],
)
def test_the_main_dimensions_are_in_the_readers_units(dryer, units, figures):
    root = svg(rated(dryer, 7, 1.55, "lapple"), units)
    assert figures <= {each.text for each in root.iter(f"{SVG}text")}
    assert "estimate from assumed clearances, with no access ways or steelwork" in words(root)
    assert "last bank" not in words(root) and "Plot" not in words(root)


@pytest.mark.parametrize(
    ("count", "rows", "plot", "sides", "fits"),
    [
        (7, 2, "6 x 12 m", (12, 6), True),  # 7.0 × 5.4 m
        (7, 6, "12 x 15 m", (12, 15), True),  # 5.4 × 13.8 m
        (7, 2, "6 x 4 m", (6, 4), False),
    ],
)
def test_the_plot_is_turned_the_way_the_bank_fits(dryer, count, rows, plot, sides, fits):
    result = rated(dryer, count, 1.55, "lapple", rows=rows, plot=plot)
    plan, _ = drawing(result).views()
    (outline,) = (line.points for line in plan.annotations(0.3).lines if line.style == "plot")
    assert np.ptp(outline, axis=0) == approx(sides)
    corners = np.array([point for face in plan.faces for point in face.points])
    assert np.all((corners >= np.min(outline, 0)) & (corners <= np.max(outline, 0))) == fits
    assert ("DOES NOT FIT THE PLOT" in words(svg(result))) != fits


@pytest.mark.parametrize(
    ("layout", "note"),
    [
        ({"plot": "200 x 300 m"}, "200.00 m × 300.00 m, is too large to show"),
        ({"discharge_height": "0 m"}, "no room for air locks"),
        ({"duct_velocity": "1 m/s"}, "cut off at the ground"),
    ],
)
def test_what_cannot_be_drawn_is_said(dryer, layout, note):
    assert note in words(svg(rated(dryer, 8, 0.5, **layout)))
    assert note not in words(svg(rated(dryer, 8, 0.5)))


def test_a_train_shows_its_last_bank_and_says_so():
    assert "last bank alone" in words(svg(sizing.size(sizing.load("example:precleaner"))))


def test_nothing_is_drawn_without_a_design(dryer):
    result = sizing.size(dryer.with_overrides({"limits.count.max": 1}))
    assert arrangement_svg(Formatter(result._answer, "si")) == ""


def test_it_needs_no_style_sheet_and_a_types_name_stays_text(dryer):
    name = '<b a="&">'
    changes = {"types": {name: {"base": "lapple"}}}
    changes["design"] = {"type": name, "diameter": "1 m", "count": 2}
    root = svg(sizing.rate(dryer.with_overrides(changes)))
    assert name in words(root) and name in root.get("aria-label")
    tags = {each.tag.removeprefix(SVG) for each in root.iter()}
    assert tags == {"svg", "desc", "g", "path", "circle", "text"}
    assert not any(key in each.attrib for each in root.iter() for key in ("style", "id"))


@pytest.mark.parametrize(
    ("kind", "layout"), [("lapple", {}), ("lapple", {"rows": 1}), ("tube", {"rows": 10_000})]
)
def test_a_huge_bank_makes_a_small_drawing(dryer, kind, layout):
    root = svg(rated(dryer, 10_000, 0.1, kind, **layout))
    assert len(ElementTree.tostring(root)) < 60_000
    assert "The rest repeat" in words(root)


def text_box(element):
    """Its left, top, right and bottom, for letters that are 6 px wide and 9 px high."""
    x, y, width = float(element.get("x")), float(element.get("y")), 6 * len(element.text)
    if element.get("transform"):
        return x - 9, y - width / 2, x, y + width / 2
    x -= width * {"middle": 0.5, "end": 1}.get(element.get("text-anchor"), 0)
    return x, y - 9, x + width, y


@pytest.mark.parametrize("size", [(720, 560), (360, 640)])
@pytest.mark.parametrize("seed", range(24))
def test_the_labels_stay_on_the_sheet_and_clear_of_each_other(dryer, seed, size):
    root = svg(seeded(dryer, seed), "us" if seed % 3 else "si", *size)
    _, _, width, height = map(float, root.get("viewBox").split())
    views = root.find(f"{SVG}g")
    shift = [float(each) for each in views.get("transform")[10:-1].split()]
    boxes = [np.add(text_box(each), shift * 2) for each in views.iter(f"{SVG}text")]
    assert np.all(np.greater_equal(boxes, 0) & np.less_equal(boxes, [width, height] * 2))
    for one, other in combinations(boxes, 2):
        assert not (np.all(one[:2] < other[2:]) and np.all(other[:2] < one[2:]))


@pytest.mark.parametrize(("kind", "is_drawn"), [("lapple", True), ("Vortex", False)])
def test_a_makers_own_type_is_not_drawn(dryer, kind, is_drawn):
    quote = {"vendor": "Alpha", "model": "A", "type": kind, "diameter": "1 m", "quantity": 24}
    quote |= {"price": 8000, "efficiency": "88 %", "pressure_drop": "1400 Pa"}
    changes = {"search": {"catalogue": [quote]}, "design": {"quote": "A"}}
    result = sizing.rate(dryer.with_overrides(changes))
    assert bool(arrangement_svg(Formatter(result._answer, "si"))) == is_drawn
