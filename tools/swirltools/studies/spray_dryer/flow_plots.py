"""The spray dryer's mesh, and its gas flow on the three levels."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from swirlbook.dryer.chamber import LEVELS
from swirlbook.flow.mesh import HALF, Mesh
from swirltools.plots.style import COLOURS, LINES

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
    figure, panels = plt.subplots(count, len(LEVELS), figsize=(6.5, 1.5 * count + 0.7), sharex=True)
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
