"""Keeps axis limits that were chosen for the default inputs from hiding a user's results."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure


def bring_into_view(figure: Figure) -> None:
    """Widen each axis that hides a marked point, or more than half of a curve.

    A curve may still run off the edge, since limits are often there to cut off a pole.
    """
    for axes in figure.axes:
        for points, marked in list(_series(axes)) if axes.axison else []:
            for column, name in enumerate("xy"):
                _widen(axes, name, points[:, column], marked)


def _series(axes: Axes) -> Iterator[tuple[np.ndarray, bool]]:
    """The points of each line and scatter, and whether they are markers without a line."""
    for line in axes.lines:
        if line.get_transform() is axes.transData:
            yield np.asarray(line.get_xydata(), float), line.get_linestyle() == "None"
    for dots in axes.collections:
        if isinstance(dots, PathCollection) and dots.get_offset_transform() is axes.transData:
            yield np.ma.filled(np.ma.asarray(dots.get_offsets(), float), np.nan), True


def _widen(axes: Axes, name: str, values: np.ndarray, marked: bool) -> None:
    axis = getattr(axes, f"{name}axis")
    values = values[np.isfinite(values) & ((values > 0) | (axis.get_scale() != "log"))]
    limits = getattr(axes, f"get_{name}lim")()
    low, high = sorted(limits)
    hidden = (values < low) | (values > high)
    if not hidden.any() or (not marked and hidden.mean() <= 0.5):
        return
    scale = axis.get_transform()
    ends = scale.transform(np.array([min(low, values.min()), max(high, values.max())]))
    ends = ends + 0.03 * np.ptp(ends) * np.array([-1.0 * (values.min() < low), values.max() > high])
    wider = scale.inverted().transform(ends)
    getattr(axes, f"set_{name}lim")(wider if limits[0] < limits[1] else wider[::-1])
