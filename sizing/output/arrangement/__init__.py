"""The general arrangement of an answer's bank, which the SVG and the DXF both draw."""

from __future__ import annotations

from collections.abc import Iterator

from constraints.limits import meets
from sizing.output.arrangement.parts import MOST_DRAWN, Installation
from sizing.output.arrangement.views import PERSON_HEIGHT, Elevation, Plan, metres_or_feet
from sizing.output.blocks import Formatter


class GeneralArrangement:
    """The parts, the plot and the notes, for an answer that has a design of a known shape."""

    def __init__(self, formatter: Formatter) -> None:
        answer = formatter.answer
        assert answer.design
        self.formatter, self.display = formatter, formatter.display
        layout, space = answer.problem.duties[0].layout, answer.arrangement
        self.bank = Installation(
            answer.candidate.shape,
            answer.design.count,
            answer.design.diameter,
            space,
            float(layout.discharge_height),
        )
        # The plot's sides along and across the rows: its longer side goes with the bank's.
        self.plot: tuple[float, float] | None = None
        if layout.plot_length:
            longer, shorter = float(layout.plot_length), float(layout.plot_width)
            self.plot = (longer, shorter) if space.length >= space.width else (shorter, longer)

    @property
    def size(self) -> float:
        """The greatest length that the bank or the person takes, in m, which sets the scale."""
        space = self.bank.space
        return max(space.length, space.width, space.overall_height, PERSON_HEIGHT)

    @property
    def fits(self) -> bool:
        """Whether the bank fits its plot, if it has one."""
        if not self.plot:
            return True
        space = self.bank.space
        return bool(meets(max(space.length / self.plot[0], space.width / self.plot[1]), "max", 1))

    def views(self, *, with_plot: bool = True) -> list[Plan | Elevation]:
        """The plan and the elevation."""
        return [
            Plan(self.bank, self.plot if with_plot else None),
            Elevation(self.bank, self.display),
        ]

    def description(self) -> str:
        """The bank and the space that it takes, with a warning if that is more than the plot."""
        answer, space = self.formatter.answer, self.bank.space
        assert answer.design_row
        length, width, height = (
            metres_or_feet(self.display, each)
            for each in (space.length, space.width, space.overall_height)
        )
        pitch = self.display.scale("length").text(space.pitch, trim=True)
        text = f"{self.formatter.size(answer.design_row)} {answer.candidate.shape.label}"
        if self.bank.count > 1:
            text += f" in {space.rows} row{'s' if space.rows > 1 else ''} at a pitch of {pitch}"
        text += f": {length} long, {width} wide and {height} high."
        return text if self.fits else f"{text} IT DOES NOT FIT THE PLOT."

    def notes(self) -> Iterator[str]:
        """What a reader must know of the drawing, with any fault first."""
        bank = self.bank
        if bank.lacks_headroom:
            yield (
                "The inlet duct is deeper than the cyclones stand, and is drawn cut off at the "
                "ground. Raise the discharge height or the duct velocity."
            )
        if not bank.discharge:
            yield "A discharge height of zero leaves no room for air locks."
        if self.formatter.answer.problem.duties[0].upstream:
            yield "This is the last bank alone. The upstream banks need space of their own."
        yield "This is an estimate from assumed clearances, with no access ways or steelwork."
        if bank.is_axial:
            yield "The casing is drawn open to show the tubes."
        if bank.count > MOST_DRAWN:
            yield "Only the cyclones at the corners are drawn. The rest repeat at the same pitch."
        person = metres_or_feet(self.display, PERSON_HEIGHT)
        yield f"Ducts, hoppers and air locks are sketches. The person is {person} tall."
