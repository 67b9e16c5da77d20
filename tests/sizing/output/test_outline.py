import math
import re
from dataclasses import replace

import pytest
from pytest import approx

from sizing.output.display import Display
from sizing.output.outline import Outline
from sizing.output.report.drawing import Drawing
from sizing.physics.geometry import Shape

# Stairmand's high-efficiency proportions: a, b, De, S, h, Lc and B.
SLOT = Shape("slot", "Slot", 0.5, 0.2, 0.5, 0.5, 1.5, 2.5, 0.375)
SCROLL = replace(SLOT, inlet_width=0.4)
AXIAL = replace(SLOT, inlet_height=0, inlet_width=0.25, finder_length=0.1, axial=True)


def test_the_elevation_has_the_types_lengths():
    outline = Outline(SLOT, 1000)
    right = [(500, 0), (500, -1500), (187.5, -4000)]
    assert outline.body() == [*right, (-187.5, -4000), (-500, -1500), (-500, 0)]
    assert outline.finder() == [(-250, 0), (-250, -500), (250, -500), (250, 0)]
    assert outline.duct_elevation() == [(-500, 0), (-850, 0), (-850, -500), (-500, -500)]


def test_a_slot_inlet_meets_the_barrel_in_a_3_4_5_triangle():
    outline = Outline(SLOT, 1000)
    assert outline.duct_plan()[-1] == approx((-400, 300))
    assert outline.slot_angle() == approx(math.atan2(4, 3))


def test_a_scroll_runs_from_the_ducts_far_side_round_to_the_barrel():
    outline = Outline(SCROLL, 1000)
    assert outline.duct_plan() == [(0, 900), (-850, 900), (-850, 500), (0, 500)]
    (_, y), radius = outline.scroll()
    assert (y + radius, y - radius) == (900, -500)


def test_an_axial_tube_has_no_duct_and_its_vanes_end_with_a_short_finder():
    outline = Outline(AXIAL, 1000)
    assert outline.left == -500 and not outline.has_scroll
    assert outline.vanes()[1] == [(500, 0), (250, -100), (500, -100)]


@pytest.mark.parametrize(("shape", "far_side"), [(SLOT, 0.5), (SCROLL, 0.9)])
def test_the_datasheets_plan_has_the_outlines_duct(shape, far_side):
    plan = Drawing(shape, 1, Display("si").scale("length")).plan()
    x, y, radius = map(float, re.search(r'cx="(.*?)" cy="(.*?)" r="(.*?)"', plan).groups())
    corner = re.search(r'<polygon class="body" points="\S+ (\S+),(\S+) ', plan)
    assert (x - float(corner[1])) / (2 * radius) == approx(0.85, abs=0.002)
    assert (y - float(corner[2])) / (2 * radius) == approx(far_side, abs=0.002)
    assert float(corner[2]) > 0
