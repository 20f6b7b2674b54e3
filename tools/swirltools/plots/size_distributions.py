"""Size distributions as a density and as a cumulative curve."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from swirlbook.particles.size_distribution import Binned
from swirltools.plots.style import COLOURS, plain_log_axis, series_style


def plot_distributions(named: Sequence[tuple[str, Binned]]) -> Figure:
    """Two panels over log size. Too many curves for a legend are coloured by their order."""
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharex=True)
    curves = [_curves(distribution) for _, distribution in named]
    for index, axes in enumerate(panels):
        if len(named) > len(COLOURS):
            order = np.arange(1, len(named) + 1)
            lines = LineCollection(
                [pair[index] for pair in curves], array=order, linewidths=0.6, rasterized=True
            )
            axes.add_collection(lines)
            continue
        for place, pair in enumerate(curves):
            axes.plot(*pair[index].T, **{**series_style(place), "marker": ""})
    if len(named) > len(COLOURS):
        figure.colorbar(lines, ax=panels, label="Sample, in order")
    else:
        labels = [name[:40].replace("$", r"\$") for name, _ in named]  # not mathematics
        figure.legend(panels[1].lines, labels, loc="outside upper center", ncols=4)
    basis = " or ".join(sorted({distribution.basis for _, distribution in named}))
    kind = " or ".join(sorted({distribution.diameter_kind for _, distribution in named}))
    for axes, label in zip(panels, ("per decade of size", "finer than the size"), strict=True):
        axes.set(xscale="log", xlabel=f"{kind.capitalize()} diameter (µm)")
        axes.set_ylabel(f"{basis.capitalize()} {label} (%)")
        axes.autoscale()
        axes.set_ylim(bottom=0)
        plain_log_axis(axes.xaxis)
    return figure


def _curves(distribution: Binned) -> tuple[np.ndarray, np.ndarray]:
    """The points of the density's steps and of the cumulative curve, over the filled classes."""
    filled = np.flatnonzero(distribution.fractions)
    edges = distribution.edges[filled[0] : filled[-1] + 2]
    if edges[0] == 0:  # a logarithmic axis cannot reach zero
        edges = np.concatenate([np.geomspace(edges[1] / 10, edges[1], 21), edges[2:]])
    finer = 100 * distribution.cumulative(edges)
    density = np.diff(finer) / np.diff(np.log10(edges))
    steps = np.column_stack([np.repeat(edges * 1e6, 2)[1:-1], np.repeat(density, 2)])
    return steps, np.column_stack([edges * 1e6, finer])
