"""Mumcu and Avcı's three comparisons of models with measurements, one panel for each model.

Models that give the same numbers share a panel.
Each function returns the figure and its plotted numbers. `studies` labels every run.
"""

import textwrap
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from swirltools.plots.style import plain_log_axis, series_style

_RATIO = "cut-size ratio, slowest run over faster run"


def size_parity(
    measured: pd.Series, predicted: pd.DataFrame, studies: pd.Series
) -> tuple[Figure, pd.DataFrame]:
    """Computed against measured cut size (both given in m)."""
    x, y = (1e6 * measured).rename("measured_d50_um"), 1e6 * predicted
    labels = "Measured cut size (µm)", "Computed cut size (µm)"
    return _panels(x, y, studies, labels, "d50_um", _parity(x, y))


def ratio_parity(
    measured: pd.Series, predicted: pd.DataFrame, studies: pd.Series
) -> tuple[Figure, pd.DataFrame]:
    """Computed against measured ratio of the slowest run's cut size to a faster run's."""
    labels = f"Measured {_RATIO}", f"Computed {_RATIO}"
    x = measured.rename("measured_ratio")
    return _panels(x, predicted, studies, labels, "ratio", _parity(x, predicted))


def ratio_against_velocity(
    velocity_ratio: pd.Series, measured: pd.Series, predicted: pd.DataFrame, studies: pd.Series
) -> tuple[Figure, pd.DataFrame]:
    """The measured and computed ratios of cut sizes, against the ratio of the velocities."""
    ends = np.array([1, 1.1 * velocity_ratio.max()])

    def decorate(axes: Axes) -> None:
        axes.loglog(ends, np.sqrt(ends), color="k", linewidth=0.8, label="square-root law")
        axes.plot(velocity_ratio, measured, ".", color="0.75", zorder=1.5, label="measured")
        plain_log_axis(axes.xaxis)
        plain_log_axis(axes.yaxis)

    labels = "Inlet velocity, faster run over slowest run", _RATIO.capitalize()
    y = pd.concat([measured.rename("Measured"), predicted], axis=1)
    return _panels(velocity_ratio.rename("velocity_ratio"), y, studies, labels, "ratio", decorate)


def ratio_deviation(
    reynolds: pd.Series, deviation: pd.DataFrame, studies: pd.Series, *, threshold: float = 1e4
) -> tuple[Figure, pd.DataFrame]:
    """The computed ratio's relative `deviation` from the measured one, against inlet Re."""

    def decorate(axes: Axes) -> None:
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.axhline(0, color="k", linewidth=0.8, label="agreement")
        axes.axvline(threshold, color="k", linestyle=":", label=f"Re = {threshold:,.0f}")

    labels = "Inlet Reynolds number of the faster run", "Deviation of the computed ratio (%)"
    x = reynolds.rename("inlet_reynolds")
    return _panels(x, 100 * deviation, studies, labels, "deviation_percent", decorate)


def _parity(x: pd.Series, y: pd.DataFrame) -> Callable[[Axes], None]:
    limits = np.array([min(x.min(), y.min().min()) / 1.15, max(x.max(), y.max().max()) * 1.15])

    def decorate(axes: Axes) -> None:
        axes.loglog(limits, limits, color="k", linewidth=0.8, label="agreement")
        axes.set(xlim=limits, ylim=limits)
        plain_log_axis(axes.xaxis)
        plain_log_axis(axes.yaxis)

    return decorate


def _distinct(y: pd.DataFrame) -> dict[str, list[str]]:
    """Each column that differs from all before it, with the names of the columns that equal it."""
    groups: dict[str, list[str]] = {}
    for name in y.columns:
        equal = (first for first in groups if np.allclose(y[first], y[name], 1e-9, 1e-9))
        groups.setdefault(next(equal, name), []).append(name)
    return groups


def _panels(
    x: pd.Series,
    y: pd.DataFrame,
    studies: pd.Series,
    labels: tuple[str, str],
    value_name: str,
    decorate: Callable[[Axes], None],
) -> tuple[Figure, pd.DataFrame]:
    shown = _distinct(y)
    columns = 3 if len(shown) < 6 else 4
    rows = len(shown) // columns + 1  # one panel to spare, for the legend
    size = 8, 8.6 * rows / columns
    if square := len(shown) == 4:  # or the fourth would stand alone
        rows = columns = 2
    figure, grid = plt.subplots(
        rows, columns, figsize=size, sharex=True, sharey=True, squeeze=False
    )
    panels, studies = grid.ravel(), studies.loc[x.index]
    if studies.nunique() > 8:
        studies = pd.Series("runs", studies.index)
    for number, (axes, model) in enumerate(zip(panels, shown, strict=False)):
        for index, study in enumerate(studies.unique()):
            own = studies == study
            style = series_style(index) | {"linestyle": "none", "label": study}
            axes.plot(x[own], y[model][own], mfc="none", ms=4, rasterized=len(x) > 1000, **style)
        decorate(axes)
        axes.set_title(textwrap.fill(", ".join(shown[model]), 104 // max(columns, 3)), fontsize=9)
        axes.tick_params(labelbottom=number + columns >= len(shown))
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    entries = panels[0].get_legend_handles_labels()
    if square:
        figure.legend(*entries, loc="outside right center")
    else:
        panels[-1].legend(*entries, loc="lower right").set_in_layout(False)
    figure.supxlabel(labels[0], fontsize=10)
    figure.supylabel(labels[1], fontsize=10)
    data = pd.concat([studies.rename("study"), x, y.add_suffix(f" {value_name}")], axis=1)
    return figure, data
