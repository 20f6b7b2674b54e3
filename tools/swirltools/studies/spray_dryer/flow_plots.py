"""The spray dryer's mesh, and its gas flow on the three levels."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from swirlbook.dryer.chamber import LEVELS
from swirlbook.flow.mesh import HALF, Mesh
from swirltools.plots.dryer import QUANTITIES, profile_table
from swirltools.plots.style import COLOURS, LINES, figure_size

_LABELS = ("Axial (m/s)", "Radial (m/s)", "Swirl (m/s)", "Temperature (K)")
_COLUMNS = ("axial_m_s", "radial_m_s", "swirl_m_s", "temperature_k")


def section_cells(mesh: Mesh) -> np.ndarray:
    """The (r, z) corners of every cell, as [cell, corner, coordinate]."""
    row, column = np.nonzero(mesh.fill)
    r = mesh.r_faces[column[:, None] + np.array([0, 1, 1, 0])]
    halved = mesh.fill[row, column] == HALF
    r[halved, 2] = r[halved, 3]
    return np.stack([r, mesh.z_faces[row[:, None] + np.array([0, 0, 1, 1])]], axis=-1)


def draw_cells(axes: Axes, corners: np.ndarray, *, linewidth: float = 0.15) -> None:
    """Draw polygons, given as [cell, corner, coordinate], to scale."""
    look = {"facecolors": "none", "edgecolors": COLOURS[0], "linewidths": linewidth}
    axes.add_collection(PolyCollection(list(corners), rasterized=True, **look))  # type: ignore[arg-type]
    axes.set_aspect("equal")
    axes.grid(False)


def plot_levels(r: np.ndarray, series: Mapping[str, np.ndarray]) -> tuple[Figure, pd.DataFrame]:
    """Plot named profiles, each [quantity, level, radius], and return the plotted numbers.

    The quantities are the axial, radial and swirl velocities, then optionally temperature.
    """
    count = len(next(iter(series.values())))
    figure, panels = plt.subplots(
        count, len(LEVELS), figsize=figure_size(2, 36 * count + 18), sharex=True
    )
    frames = []
    for number, (name, profiles) in enumerate(series.items()):
        for quantity, level in np.ndindex(panels.shape):
            look = {"color": COLOURS[number], "linestyle": LINES[number], "linewidth": 1.2}
            panels[quantity, level].plot(r, profiles[quantity, level], label=name, **look)
        places = {"series": name, "z_m": np.repeat(LEVELS, r.size), "r_m": np.tile(r, len(LEVELS))}
        values = dict(zip(_COLUMNS, profiles.reshape(count, -1), strict=False))
        frames.append(pd.DataFrame({**places, **values}).dropna())
    for level, depth in enumerate(LEVELS):
        panels[0, level].set_title(f"z = {depth} m")
        panels[-1, level].set_xlabel("Radius (m)")
    for axes, label in zip(panels[:, 0], _LABELS, strict=False):
        axes.set_ylabel(label)
    handles, names = panels[0, 0].get_legend_handles_labels()
    figure.legend(handles, names, loc="outside upper center", ncols=len(series))
    return figure, pd.concat(frames, ignore_index=True)


def plot_dryer_levels(
    names: Sequence[str],
    result: xr.Dataset,
    band: Mapping[str, xr.DataArray],
    *,
    mean: xr.Dataset | None = None,
    measured: pd.DataFrame | None = None,
) -> tuple[Figure, pd.DataFrame]:
    """Plot a row for each field and a panel for each level, and return the plotted numbers.

    Parameters
    ----------
    names
        The fields.
    result
        A solved dryer.
    band
        By field, the half-width of the band round the leading curve, SI.
    mean
        The stored mean over time in 3-D, which leads if it is given.
    measured
        Points to mark, each on its nearest level.
    """
    size = figure_size(2, 25 + 38 * len(names))
    figure, panels = plt.subplots(
        len(names), result.sizes["level"], figsize=size, sharex=True, sharey="row", squeeze=False
    )
    table = profile_table(result, names)
    for row, name in zip(panels, names, strict=True):
        label, column, factor = QUANTITIES[name]
        model = factor * result[f"profile_{name}"].values
        half = factor * band[name].interp(position=result.position).values
        table[f"band_{column}"], curves = half.ravel(), {"Axisymmetric model": model}
        if mean is not None:
            lead = factor * mean[f"profile_{name}"].interp(position=result.position).values
            table[f"openfoam_3d_{column}"] = lead.ravel()
            curves = {"Mean over time in 3-D": lead} | curves
        for level, axes in enumerate(row):
            r, lead = result.profile_r.values[level], next(iter(curves.values()))[level]
            axes.fill_between(r, lead - half[level], lead + half[level], alpha=0.25, linewidth=0)
            for index, (source, values) in enumerate(curves.items()):
                look = {"color": COLOURS[index], "linewidth": 1.4 - 0.5 * index}
                axes.plot(r, values[level], LINES[index], label=source, **look)
        if measured is not None and name in measured and len(own := measured.dropna(subset=name)):
            nearest = np.abs(own["depth"].to_numpy()[:, None] - result.level.values).argmin(1)
            for level, axes in enumerate(row):
                near = own[nearest == level]
                axes.plot(near["radius"], factor * near[name], "kX", label="Measured")
            points = {"depth_m": own["depth"], "radius_m": own["radius"]}
            points[f"measured_{column}"] = factor * own[name]
            table = pd.concat([table, pd.DataFrame(points)])
        row[0].set_ylabel(label.replace(", downward", ""))
    for top, bottom, depth in zip(panels[0], panels[-1], result.level.values, strict=True):
        top.set_title(f"{depth:.2g} m below the roof")
        bottom.set(xlabel="Radius (m)", xlim=(0, None))
    panels[0, -1].legend()
    return figure, table
