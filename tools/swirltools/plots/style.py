"""The one plot style, at a journal's widths, and files that come out the same every time."""

import io
import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator, FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import Bbox

#: Okabe and Ito's colour-blind-safe palette, without its faint yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#808080")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*", "<", ">")
LINES = ("-", "--", "-.", ":")
#: Of one column of a journal, and of two.
WIDTHS_MM = (90, 180)
_MM_PER_INCH = 25.4
_MARGIN_INCHES = 0.04
_UNSTAMPED: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}


def figure_size(columns: int = 1, height_mm: float = 70) -> tuple[float, float]:
    """The ``figsize``, in inches, of a figure that fills one or two columns of a journal."""
    return WIDTHS_MM[columns - 1] / _MM_PER_INCH, height_mm / _MM_PER_INCH


def apply_style() -> None:
    """Set matplotlib to the compendium's style, whatever the user's own settings are."""
    mpl.rcdefaults()
    mpl.rcParams.update(
        {
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.prop_cycle": cycler(color=COLOURS),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": 8,
            "figure.constrained_layout.use": True,
            "figure.figsize": figure_size(2, 90),
            "figure.labelsize": 8,
            "figure.titlesize": 9,
            "font.size": 8,
            "grid.color": "#e6e6e6",
            "grid.linewidth": 0.6,
            "image.cmap": "cividis",
            "legend.fontsize": 7,
            "legend.frameon": False,
            "lines.markersize": 4,
            "lines.linewidth": 1.2,
            # Journals refuse the Type 3 fonts that are the default.
            "pdf.fonttype": 42,
            "ps.fonttype": 42,
            "savefig.dpi": 200,
            "svg.hashsalt": "swirlbook",
            "xtick.labelsize": 7,
            "ytick.labelsize": 7,
        }
    )


def series_style(index: int) -> dict[str, Any]:
    """Colour, marker and dashes of the `index`-th series, so that colour is not the only cue."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": LINES[(index + index // len(COLOURS)) % len(LINES)],
    }


def plain_log_axis(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, as many as its present span has room for."""
    low, high = sorted(axis.get_view_interval())
    steps = (1, 2, 3, 5) if high < 20 * low else (1, 3) if high < 2000 * low else (1,)
    axis.set_major_locator(AutoLocator() if high < 4 * low else LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def legend_outside(figure: Figure, columns: int, place: Any = "outside upper center") -> None:
    """One legend at this `place` of the figure, with each label of its panels once."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc=place, ncols=columns)


def add_note(figure: Figure, note: str) -> None:
    """Print `note` under the figure: where its numbers come from."""
    characters = {90: 68, 180: 138}[_width_mm(figure)]
    wrapped = textwrap.fill(note, characters)
    figure.text(
        0.01, -0.01, wrapped, ha="left", va="top", fontsize=7, color="#444444", gid="source"
    )


def save_figure(figure: Figure, *paths: Path) -> Bbox:
    """Save at a journal's width in each path's format, without dates or stamps; give the page."""
    # Lay out once: it is most of the cost, and every format then shows the same picture.
    page = _lay_out(figure)
    for path in paths:
        path.write_bytes(_render(figure, path.suffix, page))
    return page


def figure_bytes(figure: Figure, suffix: str) -> bytes:
    """What `save_figure` would write to a file that ends in `suffix`, such as ".pdf"."""
    return _render(figure, suffix, _lay_out(figure))


def print_faults(figure: Figure, page: Bbox | None = None) -> list[str]:
    """What a journal would refuse in a figure that was saved, on this `page` if that is known."""
    faults = []
    if (width := (page or figure.get_tightbbox()).width * _MM_PER_INCH) > _width_mm(figure) + 0.5:
        faults.append(f"it needs {width:.0f} mm of {_width_mm(figure)}; shorten a legend or title")
    texts = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
    if sizes := sorted({s for text in texts if not 7 <= (s := float(text.get_fontsize())) <= 9}):
        faults.append(f"text must have 7 to 9 points, not {', '.join(f'{s:g}' for s in sizes)}")
    if any(text.get_gid() == "source" and "\n" in text.get_text() for text in texts):
        faults.append("its source takes more than one line; move the rest to the caption")
    return faults


def _width_mm(figure: Figure) -> int:
    # A figure that was drawn much wider than a column would be cramped in one.
    return WIDTHS_MM[int(figure.get_figwidth() * _MM_PER_INCH > 1.15 * WIDTHS_MM[0])]


def _lay_out(figure: Figure) -> Bbox:
    """Fix the layout, and give the part to save, in inches. It never cuts anything off."""
    width = _width_mm(figure) / _MM_PER_INCH
    figure.set_figwidth(width)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine("none")
    for axes in figure.axes:
        # The solver's last bits vary from run to run, and an SVG's clip ids are hashed from them.
        counted = axes.get_in_layout()
        axes.set_position(Bbox(np.round(axes.get_position(original=True).get_points(), 6)))
        axes.set_in_layout(counted)
    for legend in figure.legends:
        # Unpinned, a legend would follow the cropped edge and land on the note.
        anchor = legend.get_bbox_to_anchor().transformed(figure.transFigure.inverted())
        legend.set_bbox_to_anchor(anchor.frozen(), transform=figure.transFigure)
    used = Bbox(np.round(figure.get_tightbbox().get_points(), 4))
    if used.width > width + 0.5 / _MM_PER_INCH:
        return used.padded(_MARGIN_INCHES)
    left = (used.x0 + used.x1 - width) / 2
    return Bbox.from_bounds(left, used.y0 - _MARGIN_INCHES, width, used.height + 2 * _MARGIN_INCHES)


def _render(figure: Figure, suffix: str, page: Bbox) -> bytes:
    kind, content = suffix.lstrip(".").lower(), io.BytesIO()
    # With any layout engine, even the idle one, each format would be drawn twice.
    with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
        figure.savefig(content, format=kind, metadata=_UNSTAMPED.get(kind), bbox_inches=page)
    return content.getvalue()
