"""Plots of tracked particles by size."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from swirltools.plots.style import series_style

PHYSICS_LABELS = {
    "stated": "Stated forces",
    "random_walk": "Stated forces + plain walk",
    "full": "Full physics",
}


def diameter_axis(axes: Axes, *, label: bool = True) -> None:
    """Make the x axis a logarithmic diameter in µm, with plain numbers."""
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    if label:
        axes.set_xlabel("Diameter (µm)")


def plot_classes(
    axes: Axes, classes: pd.DataFrame, column: str, *, index: int, label: str | None = None
) -> None:
    """Draw the ``"outlet"`` or ``"penetration"`` of size classes, with its interval as a band.

    `classes` comes from :func:`swirlbook.electrocyclone.outlet.size_classes`, and `index` picks
    the series' style.
    """
    style, micrometres = series_style(index), classes.diameter * 1e6
    scale = classes.inlet if column == "outlet" else 1.0
    band = scale * classes.low, scale * classes.high
    axes.fill_between(micrometres, *band, color=style["color"], alpha=0.18, linewidth=0)
    axes.plot(micrometres, classes[column], label=label, markersize=2.5, linewidth=1.1, **style)  # type: ignore[arg-type]
