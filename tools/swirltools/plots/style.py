"""The one plot style, and files that come out the same every time."""

import textwrap
from pathlib import Path

import matplotlib as mpl
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, FuncFormatter, LogLocator, NullFormatter

#: Okabe and Ito's colour-blind-safe palette, without its faint yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#808080")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*", "<", ">")
LINES = ("-", "--", "-.", ":")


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
            "axes.titlesize": 10,
            "figure.constrained_layout.use": True,
            "figure.figsize": (6.5, 4.0),
            "font.size": 9,
            "grid.color": "#e6e6e6",
            "grid.linewidth": 0.6,
            "image.cmap": "cividis",
            "legend.fontsize": 8,
            "legend.frameon": False,
            "lines.markersize": 4.5,
            "savefig.dpi": 200,
            "svg.hashsalt": "swirlbook",
        }
    )


def series_style(index: int) -> dict[str, str]:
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


def add_note(figure: Figure, note: str) -> None:
    """Print `note` under the figure: its assumptions and substitutes."""
    characters_per_inch = 18
    wrapped = textwrap.fill(note, int(figure.get_figwidth() * characters_per_inch))
    figure.text(0.005, -0.01, wrapped, ha="left", va="top", fontsize=7, color="#444444")


def save_figure(figure: Figure, *paths: Path) -> None:
    """Save in the format of each path's suffix, without dates or version stamps."""
    unstamped: dict[str, dict[str, None]] = {
        ".svg": {"Date": None, "Creator": None},
        ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
        ".png": {"Software": None},
    }
    # Lay out once: it is most of the cost, and every format then shows the same picture.
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for legend in figure.legends:
        # Unpinned, a legend would follow the cropped edge and land on the note.
        anchor = legend.get_bbox_to_anchor().transformed(figure.transFigure.inverted())
        legend.set_bbox_to_anchor(anchor.frozen(), transform=figure.transFigure)
    box = figure.get_tightbbox().padded(0.1)
    for path in paths:
        figure.savefig(path, metadata=unstamped.get(path.suffix.lower()), bbox_inches=box)
