"""Drawings of a hydrocyclone, maps over its proportions, and its separation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from matplotlib.path import Path

from swirlbook.hydrocyclone import MODELS, RIETEMA, Proportions, Rating
from swirlbook.hydrocyclone.correlations import reduced_efficiency
from swirlbook.particles.size_distribution import SizeDistribution
from swirltools.plots.style import COLOURS, figure_size, legend_outside, series_style


def model_style(model: str) -> dict[str, str]:
    """A model's label, colour and dashes, the same in every figure."""
    return {**series_style(list(MODELS).index(model)), "marker": "", "label": MODELS[model].label}


def draw_section(axes: Axes, shape: Proportions, *, cone_angle: float) -> pd.DataFrame:
    """Draw an axial section in body diameters, roof at zero, and return the wall's corners.

    `cone_angle` is the cone's full angle in degrees. A cone that would be too long starts just
    below the inlet.
    """
    cone = (1 - shape.underflow) / 2 / np.tan(np.radians(cone_angle) / 2)
    wall = pd.DataFrame(
        {
            "radius_over_d": [shape.overflow / 2, 0.5, 0.5, shape.underflow / 2],
            "depth_over_d": [0, 0, max(shape.length - cone, shape.inlet), shape.length],
        }
    )
    for side in (-1, 1):
        axes.plot(side * wall.radius_over_d, wall.depth_over_d, color="black")
        axes.plot([side * shape.overflow / 2] * 2, [-0.3, shape.vortex_finder], color="black")
    centre = ((shape.inlet - 1) / 2, shape.inlet / 2)
    axes.add_patch(Circle(centre, shape.inlet / 2, facecolor="#cfe5f3", edgecolor="black", lw=0.8))
    axes.set(aspect="equal", xlim=(-1.9, 1.9), ylim=(shape.length + 0.6, -0.8))
    axes.set_axis_off()
    return wall


def label_at(axes: Axes, text: str, point: tuple[float, float], place: tuple[float, float]) -> None:
    """Write `text` at `place`, on the side away from the axis, with a line to `point`."""
    side = "left" if place[0] > 0 else "right"
    line = {"arrowstyle": "-", "lw": 0.6, "color": "#555555", "relpos": (place[0] < 0, 0.5)}
    axes.annotate(text, point, place, ha=side, va="center", arrowprops=line)


def mark_proportions(axes: Axes, *, model: str | None, scale: float = 1.0) -> None:
    """On axes of b/D and e/D, times `scale`: the limit 2b + e = D, the optimum, a model's range."""
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    inlet, overflow = scale * np.array([0, 0.5]), scale * np.array([1, 0])
    axes.fill_between(inlet, overflow, scale, color="white", alpha=0.55, lw=0, zorder=2)
    axes.plot(inlet, overflow, color="black", label="Limit 2b + e = D")
    if model and "Du/D" in (ranges := MODELS[model].ranges):
        (left, right), (low, high) = (scale * np.array(ranges[name]) for name in ("b/D", "e/D"))
        style = {"fill": False, "edgecolor": COLOURS[1], "lw": 1.5, "ls": "--", "zorder": 3}
        label = f"Range of {MODELS[model].label}"
        axes.add_patch(Rectangle((left, low), right - left, high - low, label=label, **style))
    mark_optimum(axes, scale * RIETEMA.inlet, scale * RIETEMA.overflow)
    axes.set(**limits)


def mark_optimum(axes: Axes, x: float, y: float) -> None:
    """Mark Rietema's optimum with a star."""
    axes.plot(x, y, "*", ms=13, mfc=COLOURS[4], mec="black", zorder=5, label="Rietema's optimum")


def plot_map(
    axes: Axes, shape: Proportions, values: np.ndarray, *, model: str, levels: Sequence[float]
) -> None:
    """Labelled contours of a model's `values` over a grid of inlet and overflow ratios.

    The outer `levels` stretch to hold all values, so that only a missing value is blank.
    """
    span = np.append(values[np.isfinite(values)], levels)
    levels = [span.min(), *levels[1:-1], span.max()]
    shades = colormaps["Blues"](np.linspace(0.03, 0.55, len(levels) - 1))
    axes.contourf(shape.inlet, shape.overflow, values, levels, colors=list(shades))
    lines = axes.contour(
        shape.inlet, shape.overflow, values, levels[1:-1], colors="#333333", linewidths=0.6
    )
    axes.set(
        xlabel="Inlet, b/D", ylabel="Overflow, e/D", title=f"Substitute: {MODELS[model].label}"
    )
    axes.grid(False)
    mark_proportions(axes, model=model)
    label_in_the_clear(axes, lines)


def label_in_the_clear(axes: Axes, contours: ContourSet) -> None:
    """Label each contour where it is furthest from the frame and from all else that is drawn."""
    to_frame = axes.transData + axes.transAxes.inverted()
    drawn = [
        line.get_path().interpolated(1 if line.get_linestyle() == "None" else 60)
        for line in axes.lines
    ]
    drawn += [
        p.get_path().transformed(p.get_patch_transform()).interpolated(30) for p in axes.patches
    ]
    frame = Path([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]).interpolated(60)
    taken = np.vstack([frame.vertices, *(to_frame.transform(path.vertices) for path in drawn)])
    places = []
    for level in contours.get_paths():
        for piece in level.to_polygons(closed_only=False):
            points = to_frame.transform(piece)
            room = np.linalg.norm(points[:, None] - taken, axis=-1).min(axis=1)
            if room.max() > 0.015:
                places.append(piece[room.argmax()])
                taken = np.vstack([taken, points[room.argmax()]])
    axes.clabel(contours, fmt="%g", fontsize=8, manual=places)


def legend_below(figure: Figure, columns: int = 3) -> None:
    """One legend under the figure, with each label of its panels once."""
    legend_outside(figure, columns, "outside lower center")


def plot_separation(
    ratings: Sequence[Rating], feed: SizeDistribution | None
) -> tuple[Figure, pd.DataFrame]:
    """Each rating's partition curve, the first one's products of a feed, and their numbers.

    A rating without a water split shows its reduced curve.
    """
    first = ratings[0]
    columns = 2 if feed and first.products else 1
    figure = Figure(figsize=figure_size(columns, height_mm=80), layout="constrained")
    panels = figure.subplots(1, columns, squeeze=False)[0]
    ends = [first.cut_size / 12, first.cut_size * 12, *(feed.percentile([1, 99]) if feed else [])]
    sizes = np.geomspace(min(ends), max(ends), 150)
    data = pd.DataFrame({"size_um": sizes * 1e6})
    for rating in ratings:
        style, shares = model_style(rating.model), rating.partition(sizes)
        if np.isnan(rating.water_split):
            shares = reduced_efficiency(sizes, rating.cut_size, rating.sharpness)
            style["label"] += " (no bypass)"
        style["label"] += " (out of range)" * bool(rating.out_of_range)
        data[f"{rating.model}_partition_pct"] = 100 * shares
        panels[0].plot(data.size_um, 100 * shares, **style)
    panels[0].set(ylabel="Solids to the underflow (%)", title="Partition curves")
    if feed and first.products:
        streams = {
            "feed": (feed.to_basis("mass"), "-"),
            "underflow": (first.products.underflow, "--"),
            "overflow": (first.products.overflow, ":"),
        }
        for name, (stream, dashes) in streams.items():
            if stream:
                data[f"{name}_finer_pct"] = finer = 100 * stream.cumulative(sizes)
                panels[1].plot(data.size_um, finer, dashes, color="black", label=name.capitalize())
        panels[1].set(ylabel="Mass finer (%)", title=f"Products by {MODELS[first.model].label}")
    for axes in panels:
        axes.set(xscale="log", xlabel="Particle size (µm)", ylim=(0, 102))
        axes.xaxis.set_major_formatter("{x:g}")
    legend_below(figure, 2 * columns)
    return figure, data
