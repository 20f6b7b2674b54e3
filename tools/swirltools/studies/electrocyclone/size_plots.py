"""Plots of tracked particles by size."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from swirlbook.electrocyclone.transfer import transfer_function
from swirlbook.particles.size_distribution import SizeDistribution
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


def size_curves(
    tracks: pd.DataFrame, sizes: np.ndarray, feed: SizeDistribution, fed: float
) -> pd.DataFrame:
    """The transfer function at `sizes` (m), with dN/dlog₁₀d of `fed` particles of a `feed`."""
    step = 1e-3  # decades
    inlet = fed * (feed.cumulative(sizes * 10**step) - feed.cumulative(sizes / 10**step)) / step / 2
    curve = transfer_function(tracks, sizes)
    return curve.assign(inlet=inlet, outlet=inlet * curve.penetration)


def printed_peak(count: float, median_um: float, gsd: float) -> pd.DataFrame:
    """The ``diameter`` (m) and dN/dlog₁₀d at the top of a log-normal ``outlet``."""
    height = count / (np.sqrt(2 * np.pi) * np.log10(gsd))
    return pd.DataFrame({"diameter": [median_um * 1e-6], "outlet": height})


def plot_classes(
    axes: Axes, classes: pd.DataFrame, column: str, *, index: int, label: str | None = None
) -> None:
    """Draw the ``"outlet"`` or ``"penetration"`` by size, with its interval as a band.

    `classes` is a transfer function, as from :func:`size_curves`. `index` picks the series' style.
    """
    style, micrometres = series_style(index), classes.diameter * 1e6
    scale = classes.inlet if column == "outlet" else 1.0
    band = scale * classes.low, scale * classes.high
    axes.fill_between(micrometres, *band, color=style["color"], alpha=0.15, linewidth=0)
    axes.plot(
        micrometres, classes[column], label=label, color=style["color"], ls=style["linestyle"]
    )
