"""One cyclone in elevation and plan, with its dimensions."""

from __future__ import annotations

from sizing.output.dxf.pen import Pen
from sizing.output.outline import Outline


def elevation(pen: Pen, outline: Outline) -> None:
    """Draw the side view, with the inlet coming from the left on the far side."""
    wall, finder, dust = outline.radius, outline.finder_radius, outline.dust_outlet_radius
    top, barrel, bottom = outline.pipe_top, outline.barrel_bottom, outline.cone_bottom
    pen.line("OUTLINE", *outline.body(), closed=True)
    pen.line("OUTLINE", *outline.cone_joint())
    pen.line("HIDDEN", *outline.finder())
    pen.line("NOT-SIZED", *outline.outlet_pipe())
    pen.line("CENTRE", (0, top + pen.text_height), (0, bottom - pen.text_height))
    if outline.shape.axial:
        for vane in outline.vanes():
            pen.line("NOT-SIZED", *vane)
    else:
        left, inlet = outline.left, outline.inlet_bottom
        pen.line("OUTLINE", *outline.duct_elevation())
        pen.vertical_dimension((left, inlet), (left, 0), left - pen.spacing(1))
        if outline.shape.has_slot_inlet:
            pen.line("HIDDEN", (-wall, inlet), (0, inlet), (0, 0))
            pen.line("HIDDEN", (outline.slot_edge(), inlet), (outline.slot_edge(), 0))
    pen.vertical_dimension((finder, outline.finder_bottom), (wall, 0), wall + pen.spacing(1))
    pen.vertical_dimension((wall, barrel), (wall, 0), wall + pen.spacing(2))
    pen.vertical_dimension((wall, barrel), (dust, bottom), wall + pen.spacing(2))
    pen.vertical_dimension((dust, bottom), (wall, 0), wall + pen.spacing(3))
    pen.horizontal_dimension((-finder, top), (finder, top), top + pen.spacing(1), diameter=True)
    pen.horizontal_dimension((-wall, 0), (wall, 0), top + pen.spacing(2), diameter=True)
    pen.horizontal_dimension(
        (-dust, bottom), (dust, bottom), bottom - pen.spacing(1.2), diameter=True
    )


def plan(pen: Pen, outline: Outline) -> None:
    """Draw the view from above."""
    rings(pen, "OUTLINE", outline)
    if outline.dust_outlet_radius not in (outline.radius, outline.finder_radius):
        pen.arc("HIDDEN", (0, 0), outline.dust_outlet_radius)
    if outline.has_scroll:
        pen.arc("NOT-SIZED", *outline.scroll(), (-90, 90))
        pen.line("NOT-SIZED", *outline.duct_plan())
    elif not outline.shape.axial:
        pen.line("OUTLINE", *outline.duct_plan())
    x = 0 if outline.shape.axial else outline.left
    pen.vertical_dimension(
        (x, outline.inlet_near), (x, outline.inlet_far), outline.left - pen.spacing(1)
    )


def rings(pen: Pen, layer: str, outline: Outline) -> None:
    """Draw the barrel and the vortex finder from above, which are also the edges of the roof."""
    reach = outline.radius + pen.text_height
    pen.line("CENTRE", (-reach, 0), (reach, 0))
    pen.line("CENTRE", (0, -reach), (0, reach))
    for rows, radius in ((1.3, outline.finder_radius), (2.7, outline.radius)):
        pen.arc(layer, (0, 0), radius)
        pen.horizontal_dimension(
            (-radius, 0), (radius, 0), -outline.radius - pen.spacing(rows), diameter=True
        )
