"""The plot of a measured grade curve."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from swirlbook.particles.grade_curve import MeasuredGrade
from swirlbook.particles.grade_curve.curves import SHAPES
from swirlbook.particles.grade_curve.summary import in_words, point_columns
from swirltools.plots.rating import add_warnings
from swirltools.plots.style import COLOURS, figure_size, plain_log_axis

_SCANT = 0.005  # the partition of a class with less of the feed is mostly rounding


def plot_grade(found: MeasuredGrade) -> tuple[Figure, pd.DataFrame]:
    """The points and the best curve, beside the streams as measured and as balanced."""
    figure = Figure(figsize=figure_size(2, 75), layout="constrained")
    curve, streams = figure.subplots(1, 2, sharey=True)
    table, best = pd.DataFrame(point_columns(found)), found.best
    points, scant = table[["size_um", "partition_pct"]].to_numpy(), found.balanced["feed"] < _SCANT
    curve.plot(*points[~scant].T, "ko", label="Measured", zorder=3)
    if scant.any():
        label = f"Under {100 * _SCANT:g} % of the feed"
        curve.plot(*points[scant].T, "o", color="0.6", mfc="none", ms=3, label=label)
    if np.isfinite(best.corrected_d50.value):
        sizes = np.geomspace(found.diameters[0], found.diameters[-1], 200)
        share, bypass = best(sizes), best.bypass.value
        curve.plot(1e6 * sizes, 100 * share, label=f"Fitted {SHAPES[best.curve].name} curve")
        if bypass:
            corrected = 100 * (share - bypass) / (1 - bypass)
            curve.plot(1e6 * sizes, corrected, "--", color=COLOURS[0], label="Without the bypass")
        middle, low, high = 1e6 * np.array(best.corrected_d50)
        curve.errorbar(
            middle, 50, xerr=[[middle - low], [high - middle]], color=COLOURS[1], capsize=2
        )
        size = in_words(best.corrected_d50, 1e6, " µm", "90 % interval ")
        curve.set_title(f"{'Corrected cut' if bypass else 'Cut'} size {size}")
    sieves = table["upper_um"][:-1]
    for colour, name in zip(("k", *COLOURS[1:3]), found.balanced, strict=True):
        finer = table.filter(like=f"_{name}_").cumsum()[:-1]
        streams.plot(sieves, finer[f"balanced_{name}_pct"], color=colour, label=name.capitalize())
        if name in found.measured:
            streams.plot(sieves, finer[f"measured_{name}_pct"], "o", color=colour, mfc="w", ms=3)
    streams.set_title("Points: as measured. Lines: balanced")
    for axes, label in ((curve, "To the coarse stream (%)"), (streams, "Mass finer (%)")):
        axes.set(xscale="log", xlabel="Particle size (µm)", ylabel=label, ylim=(-3, 103))
        plain_log_axis(axes.xaxis)
        axes.legend(loc="lower right")
    add_warnings(figure, ["; ".join(found.warnings)])
    return figure, table
