import math
from itertools import pairwise
from pathlib import Path

import ezdxf
import pytest
from ezdxf import bbox
from ezdxf.path import make_path
from pytest import approx

import sizing


def drawn(result, units="si"):
    result.write_dxf("a.dxf", units)
    drawing = ezdxf.readfile("a.dxf")
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    return drawing.modelspace()


def own(dryer, diameter="1 m", **ratios):
    design = {"type": "own", "diameter": diameter, "count": 2}
    return sizing.rate(
        dryer.with_overrides({"types.own": {"base": "lapple"} | ratios, "design": design})
    )


def plate(space, layer):
    (outline,) = space.query(f"LWPOLYLINE[layer=='{layer}']")
    assert outline.closed
    return [max(side) - min(side) for side in zip(*outline.get_points("xy"), strict=True)]


def arcs(space):
    return sorted(space.query("ARC[layer=='PATTERN-CONE']"), key=lambda arc: arc.dxf.radius)


def figures(space):
    """What the dimensions print."""
    parts = (part for each in space.query("DIMENSION") for part in each.virtual_entities())
    return {part.plain_text() for part in parts if part.dxftype() == "MTEXT"}


def text(space):
    return " ".join(" ".join(each.plain_text() for each in space.query("TEXT")).split())


@pytest.mark.slow
@pytest.mark.parametrize(("units", "code", "mm"), [("si", 4, 1), ("us", 1, 25.4)])
def test_the_dryers_cyclone_in_true_size(dryer, units, code, mm):
    space = drawn(sizing.size(dryer), units)
    assert space.doc.header["$INSUNITS"] == code
    assert [arc.dxf.radius * mm for arc in arcs(space)] == approx([1507.1, 4019.0], abs=0.05)
    for arc in arcs(space):
        assert arc.dxf.end_angle - arc.dxf.start_angle == approx(44.65, abs=0.005)
    assert plate(space, "PATTERN-BARREL") == approx([math.pi * 997 / mm, 1495.5 / mm])
    assert plate(space, "PATTERN-FINDER") == approx([math.pi * 498.5 / mm, 498.5 / mm])
    # The duct's inner wall, 0.3 D from the axis, meets the barrel in a 3-4-5 triangle.
    assert plate(space, "CUT-OUT") == approx([498.5 * math.atan2(4, 3) / mm, 498.5 / mm])
    assert all(each.dxf.layer in space.doc.layers and each.dxf.layer != "0" for each in space)
    assert "inside dimensions, with no seam allowance" in text(space)
    assert "Dryer exhaust" in text(space) and "32 off" in text(space)


def test_the_dimensions_print_the_types_lengths(dryer):
    lengths = {"Ø997", "Ø498.5", "Ø373.9", "199.4", "498.5", "1495.5", "2492.5", "3988"}
    assert lengths | {"R1507.1", "R4019", "44.65°"} <= figures(drawn(sizing.size(dryer)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mm", "length", "outlet"), [(2, 2, 0.25), (50_000, 50, 0.999), (1000, 0.01, 0.01)]
)
def test_any_cones_pattern_is_closed_and_rolls_up_into_it(dryer, mm, length, outlet):
    space = drawn(own(dryer, f"{mm} mm", cone_length=length, dust_outlet_diameter=outlet))
    inner, outer = arcs(space)
    small, large = (
        math.radians(arc.dxf.end_angle - arc.dxf.start_angle) * arc.dxf.radius / math.pi
        for arc in (inner, outer)
    )
    assert (small, large) == approx((outlet * mm, mm))
    slant = outer.dxf.radius - inner.dxf.radius
    assert math.sqrt(slant**2 - ((large - small) / 2) ** 2) == approx(length * mm)
    edges = space.query("LINE[layer=='PATTERN-CONE']")
    ends = [end for edge in edges for end in (edge.dxf.start, edge.dxf.end)]
    for corner in (inner.start_point, inner.end_point, outer.start_point, outer.end_point):
        assert min(corner.distance(end) for end in ends) < 1e-6 * mm
    assert space.doc.header["$EXTMAX"][0] < 15 * mm  # a far apex does not stretch the sheet


def test_a_cone_that_does_not_taper_is_a_rectangle(dryer):
    space = drawn(own(dryer, dust_outlet_diameter=1))
    assert plate(space, "PATTERN-CONE") == approx([1000 * math.pi, 2000]) and not arcs(space)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ratios", "note", "roofs"),
    [({"entry": "axial", "velocity_heads": 9}, "vanes", 0), ({"inlet_width": 0.4}, "scroll", 2)],
)
def test_no_opening_is_cut_where_the_ratios_do_not_fix_one(dryer, ratios, note, roofs):
    space = drawn(own(dryer, **ratios))
    assert not space.query("*[layer=='CUT-OUT']") and note in text(space)
    assert len(space.query("CIRCLE[layer=='PATTERN-ROOF']")) == roofs


def test_a_name_sets_off_no_code(dryer):
    space = drawn(sizing.size(dryer.with_overrides({"name": "Łódź %%c \\U+0041 ^J\n0\nEOF"})))
    assert "Łódź % %c \\ U+0041 ^J 0 EOF" in text(space) and not space.query("MTEXT")


def test_a_design_that_fails_says_so_and_none_is_not_drawn(dryer):
    with pytest.raises(sizing.InputError, match="none to draw"):
        drawn(sizing.size(dryer.with_overrides({"limits.count.max": 1})))
    assert not list(Path().iterdir())
    assert "BREAKS A LIMIT" in text(drawn(own(dryer)))
    assert "BREAKS A LIMIT" not in text(drawn(sizing.size(dryer)))


@pytest.mark.slow
def test_the_general_arrangement_is_true_size_on_layers_of_its_own(dryer):
    design = {"type": "lapple", "diameter": "1550 mm", "count": 7}
    result = sizing.rate(dryer.with_overrides({"design": design, "layout.plot": "6 x 12 m"}))
    for units, mm in (("si", 1), ("us", 25.4)):
        space = drawn(result, units)
        bodies = space.query("CIRCLE[layer=='GA-CYCLONES']")
        assert [each.dxf.radius * mm for each in bodies] == approx([775] * 7)
        (plot,) = space.query("*[layer=='GA-PLOT']")
        assert list(bbox.extents([plot]).size * mm) == approx([12_000, 6000, 0])
        lengths = [each.get_measurement() * mm for each in space.query("*[layer=='GA-DIMENSIONS']")]
        for expected in (7000, 5380.6, 11_405.6):
            assert approx(expected, abs=0.1) in lengths
    own_layers = bbox.extents(space.query("*[layer ? 'GA-.*']"), fast=True)
    assert own_layers.extmax.x < bbox.extents(space.query("*[layer=='BORDER']")).extmin.x
    for layer in ("INLET", "OUTLET", "HOPPERS", "AIR-LOCKS", "GROUND", "PERSON", "FLOW"):
        assert space.query(f"*[layer=='GA-{layer}']")
    assert "no access ways or steelwork" in text(space)


def test_no_inlet_line_shows_through_a_body_in_plan(dryer):
    space = drawn(own(dryer))
    bodies, gaps = space.query("CIRCLE[layer=='GA-CYCLONES']"), []
    for entity in space.query("*[layer=='GA-INLET']"):
        corners = make_path(entity).control_vertices()
        for start, end in pairwise(corners):
            points = [start.lerp(end, step / 20) for step in range(21)]
            gaps += [body.dxf.center.distance(p) - 500 for body in bodies for p in points]
    assert -3 < min(gaps) < 1  # they reach the wall, which is clipped as a 32-sided polygon


@pytest.mark.slow
def test_the_title_blocks_hold_the_project_as_text_with_blanks_for_the_rest(dryer):
    project = {"client": "{Mill} \\P %%d ^I", "tag": "CY-101", "notes": "word\n" * 150 + "last"}
    space = drawn(sizing.size(dryer.with_overrides({"project": project, "dust.name": "Fines"})))
    for layer in ("TEXT", "GA-TEXT"):
        found = text(space.query(f"*[layer=='{layer}']"))
        assert "Client: {Mill} \\P % %d ^I Tag: CY-101 Reference: ____" in found
        assert "Dust: Fines" in found and "word " * 150 + "last" in found
        assert "typical" not in found


def test_a_typical_dust_is_named_with_its_source():
    found = text(drawn(sizing.size(sizing.load("example:stoker-boiler"))))
    assert found.count("The dust is typical, not measured") == 2 and "AP-42" in found
