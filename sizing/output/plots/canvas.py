"""What all the figures share: colours, axes, legends and saving."""

from __future__ import annotations

import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from sizing.output.display import Scale, printable
from sizing.output.files import replacing
from sizing.physics.metrics import Metric

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers and dashes differ too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = ("o", "s", "^", "v", "P", "h", "<", ">", "p")
_DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
FULL, SMALL = (7.5, 5.0), (4.3, 4.0)  # inches; a small one still reads at a phone's width
_HIGHEST_SHARE = 99.99 + 1e-9  # per cent
COUNT_LABEL = "Number of cyclones"
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "text.parse_math": False,  # users' text may hold "$"
    "svg.fonttype": "none",
    "svg.hashsalt": "cyclone-sizing",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "figure.constrained_layout.use": True,
}
_FONTS: tuple[Any, ...] = ("font.family", "font.sans-serif")  # a user's may have glyphs ours lack
_MATPLOTLIB_LOCK = threading.RLock()


@contextmanager
def styled() -> Iterator[None]:
    """A context in which figures are drawn and saved in the project's style.

    The caller's matplotlib settings neither apply nor change. Those settings, and matplotlib's
    fonts, belong to the process, so threads take turns.
    """
    with _MATPLOTLIB_LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        fonts = {key: matplotlib.rcParams[key] for key in _FONTS}
        with matplotlib.style.context(["default", _STYLE, fonts]):
            yield


def line_style(position: int) -> dict[str, Any]:
    """The colour and dashes of the nth line."""
    return {
        "color": _COLOURS[position % len(_COLOURS)],
        "linestyle": _DASHES[position % len(_DASHES)],
    }


def point_style(position: int) -> dict[str, Any]:
    """The colour and marker of the nth series of points."""
    marker = _MARKERS[position % len(_MARKERS)]
    return {"color": _COLOURS[position % len(_COLOURS)], "marker": marker, "linestyle": "none"}


def label(text: str, width: int = 34) -> str:
    """Text made safe and short enough for a legend or a tick."""
    lines = textwrap.wrap(printable(text), width, max_lines=2, placeholder="…")
    wrapped = "\n".join(lines)
    # matplotlib leaves a label that starts with "_" out of the legend.
    return f"\u200b{wrapped}" if wrapped.startswith("_") else wrapped


def metric_label(metric: Metric, scale: Scale) -> str:
    """The label of a metric's axis."""
    return axis_label(COUNT_LABEL if metric.kind == "count" else metric.label, scale)


def axis_label(name: str, scale: Scale) -> str:
    """A name with its unit, such as "Power (kW)"."""
    return label(f"{name} ({scale.symbol})" if scale.symbol else name, 44)


def set_title(figure: Figure, text: str) -> None:
    """Put a title above the figure, wrapped to its width."""
    figure.suptitle(label(text, int(11 * figure.get_figwidth())), fontsize=11)


def plain_log_ticks(axis: Axis, *, whole: bool = False) -> None:
    """Ticks such as 1, 2, 5, 10 on a log axis, as many as there is room for."""
    low, high = axis.get_view_interval()
    steps = (1, 1.5, 2, 3, 5, 7) if high < 8 * low else (1, 2, 5) if high < 1000 * low else (1,)
    ticks = [tick for tick in LogLocator(subs=steps).tick_values(low, high) if low <= tick <= high]
    if len(ticks) < 3:
        ticks = list(MaxNLocator(4, integer=whole).tick_values(low, high))
    shown = [tick for tick in ticks if low <= tick <= high and not (whole and tick % 1)]
    axis.set_major_locator(FixedLocator(shown))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def set_ticks(axis: Axis, kind: str, most: int = 6) -> None:
    """Ticks for a kind of quantity: whole numbers for a count, and no share above 99.99 %."""
    is_count = kind == "count"
    fewest = 1 if is_count else 2  # asking for two counts could bring back fractions
    axis.set_major_locator(
        MaxNLocator(most, steps=[1, 2, 5, 10], integer=is_count, min_n_ticks=fewest)
    )

    def text(value: float, _: int) -> str:
        # A tick at 100 % ends the scale, but one at 99.995 % would claim too much.
        if kind == "share" and value > _HIGHEST_SHARE and not math.isclose(value, 100):
            return ""
        return f"{round(value, 12):z,.10g}" if kind == "money" else f"{round(value, 12):z.10g}"

    axis.set_major_formatter(FuncFormatter(text))


def mark(axes: Axes, x: float, y: float, name: str) -> None:
    """Mark the design that the figure is about with a star."""
    axes.plot(
        x, y, "*", markersize=15, color="#F0E442", markeredgecolor="black", label=name, zorder=9
    )


def legend_below(figure: Figure) -> None:
    """Put the legend below the axes, where it hides nothing, and grow the figure to hold it."""
    entries = {
        text: handle
        for axes in figure.axes
        for handle, text in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return
    width, height = figure.get_size_inches()
    longest = max(len(line) for text in entries for line in text.split("\n"))
    columns = max(1, min(4, len(entries), int(width / (0.55 + 0.072 * longest))))
    lines = sum(text.count("\n") + 1 for text in entries)
    figure.set_size_inches(width, height + 0.2 * (math.ceil(lines / columns) - 2))
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=columns, columnspacing=1
    )


def save(figure: Figure, path: Path) -> None:
    """Write the figure as PNG, SVG or PDF, according to the path's extension."""
    picture = io.BytesIO()  # the PDF writer hides a full disk behind a fault of its own
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    with replacing(path) as scratch:
        scratch.write_bytes(picture.getbuffer())


def inline_svg(figure: Figure, name: str) -> str:
    """An <svg> element whose ids can't clash with those of another on the same page."""
    text = io.StringIO()
    figure.savefig(
        text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Type", "Format"))
    )
    svg = text.getvalue()
    svg = re.sub(
        r'<svg[^>]*?(viewBox="[^"]*")[^>]*>',
        r'<svg \1 role="img">',
        svg[svg.index("<svg") :],
        count=1,
    )
    svg = re.sub(r"<style.*?</style>", "", svg, flags=re.DOTALL)

    def renamed(tag: re.Match[str]) -> str:
        return re.sub(
            r'( id="|href="#|url\(#)', rf"\1{name}-", tag[0].replace("xlink:href", "href")
        )

    return re.sub(r"<[^>]*>", renamed, svg)
