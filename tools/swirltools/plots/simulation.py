"""A simulated cyclone's mean flow and grade curve."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure

from swirlbook.vessel.shape import Vessel
from swirltools.plots.style import COLOURS, figure_size, plain_log_axis


def plot_simulation(
    data: xr.Dataset, interval: tuple[float, float], cut_sizes: Mapping[str, float]
) -> tuple[Figure, pd.DataFrame]:
    """The flow beside the grade curve, the cut size's `interval` (m) and others' cut sizes (µm)."""
    figure, axes = plt.subplot_mosaic(
        [["flow", "grade"], ["flow", "others"]], figsize=figure_size(2, 125), width_ratios=(1, 1.25)
    )
    draw_flow(axes["flow"], data)
    grade, others = axes["grade"], axes["others"]
    sizes = 1e6 * data["diameter"].to_numpy()
    collected = 100 * data["efficiency"].to_numpy().clip(0, 1)
    grade.semilogx(sizes, collected, "o-", label="Simulated")
    others.sharex(grade)
    others.set_xscale("log")
    ranked = pd.Series(cut_sizes, dtype=float).sort_values()
    others.plot(ranked.to_numpy(), ranked.index, "s", color=COLOURS[1])
    for panel in (grade, others):
        band = "90 % interval\nof the cut size"
        panel.axvspan(*1e6 * np.array(interval), alpha=0.12, linewidth=0, label=band)
        panel.axvline(1e6 * data.attrs["d50"], linestyle=":")
    grade.set(xlabel="Particle diameter (µm)", ylabel="Collected (%)", title="Grade curve")
    grade.legend(loc="upper left")
    others.set(xlabel="Cut size (µm)", title="Correlations")
    plain_log_axis(grade.xaxis)
    return figure, pd.DataFrame({"diameter_um": sizes, "collected_percent": collected})


def draw_flow(axes: Axes, data: xr.Dataset) -> None:
    """The velocity averaged round the axis: swirl in the left half, and upward in the right."""
    shape = Vessel.from_attributes(data.attrs)
    z = data["z"].to_numpy()
    wall = 1e3 * np.asarray(shape.wall_radius(z))
    radius = np.outer(wall, data["eta"])
    depth = np.broadcast_to(1e3 * (shape.roof_z - z)[:, None], radius.shape)
    halves: list[tuple[int, str, str, dict[str, Any]]] = [
        (-1, "u_theta", "Swirl (m/s)", {"cmap": "cividis"}),
        (1, "u_z", "Upward velocity (m/s)", {"cmap": "RdBu_r", "norm": CenteredNorm()}),
    ]
    for side, name, label, colours in halves:
        shades = axes.contourf(side * radius, depth, data[name], 12, **colours)
        place = "left" if side < 0 else "right"
        axes.figure.colorbar(shades, ax=axes, label=label, location=place, shrink=0.6)
        axes.plot(side * wall, depth[:, 0], color="black", linewidth=1)
        finder = side * 1e3 * np.array([shape.finder_inner_radius, shape.finder_outer_radius])
        axes.fill_between(finder, 0, 1e3 * shape.finder_length, color="black", linewidth=0.5)
    if ratio := data.attrs.get("air_core_ratio"):
        core = wall * shape.air_core_share(ratio, z)
        axes.fill_betweenx(depth[:, 0], -core, core, facecolor="white", edgecolor="grey", lw=0.5)
    axes.set(aspect="equal", xlabel="Radius (mm)", ylabel="Depth below the roof (mm)")
    axes.set_ylim(depth.max(), 0)
    axes.grid(False)
