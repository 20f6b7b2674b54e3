"""Mumcu and Avcı's three comparisons of models with measurements, one panel for each model.

Models that give the same numbers share a panel, and each panel gives its mean error. Each function
returns the figure and its plotted numbers. `studies` labels every run, and the runs that are true
in `own` are marked.
"""

import textwrap
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from swirltools.plots.style import COLOURS, figure_size, plain_log_axis, series_style

_RATIO = "cut-size ratio, slowest run over faster run"


def size_parity(
    measured: pd.Series,
    predicted: pd.DataFrame,
    studies: pd.Series,
    *,
    own: pd.Series | None = None,
    printed: Mapping[str, str] | None = None,
) -> tuple[Figure, pd.DataFrame]:
    """Computed against measured cut size (both given in m).

    `printed` has, for some models, a line on the error that a paper gives.
    """
    x, y = (1e6 * measured).rename("measured_d50_um"), 1e6 * predicted
    labels = "Measured cut size (µm)", "Computed cut size (µm)"
    errors = _mean_errors(y.sub(x, axis=0), own)
    return _panels(x, y, "d50_um", errors, studies, own, labels, _parity(x, y), printed)


def ratio_parity(
    measured: pd.Series, predicted: pd.DataFrame, studies: pd.Series
) -> tuple[Figure, pd.DataFrame]:
    """Computed against measured ratio of the slowest run's cut size to a faster run's."""
    labels = f"Measured {_RATIO}", f"Computed {_RATIO}"
    x = measured.rename("measured_ratio")
    errors = _mean_errors(100 * (predicted.div(x, axis=0) - 1), None)
    return _panels(x, predicted, "ratio", errors, studies, None, labels, _parity(x, predicted))


def ratio_against_velocity(
    velocity_ratio: pd.Series,
    measured: pd.Series,
    predicted: pd.DataFrame,
    studies: pd.Series,
    *,
    own: pd.Series | None = None,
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
    errors = _mean_errors(100 * (predicted.div(measured, axis=0) - 1), own)
    x = velocity_ratio.rename("velocity_ratio")
    return _panels(x, y, "ratio", errors, studies, own, labels, decorate)


def ratio_deviation(
    reynolds: pd.Series,
    deviation: pd.DataFrame,
    studies: pd.Series,
    *,
    threshold: float = 1e4,
    own: pd.Series | None = None,
) -> tuple[Figure, pd.DataFrame]:
    """The computed ratio's relative `deviation` from the measured one, against inlet Re."""

    def decorate(axes: Axes) -> None:
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.axhline(0, color="k", linewidth=0.8, label="agreement")
        axes.axvline(threshold, color="k", linestyle=":", label=f"Re = {threshold:,.0f}")
        if max(reynolds.max(), threshold) < 20 * min(reynolds.min(), threshold):
            plain_log_axis(axes.xaxis)  # or one power of ten would stand alone

    labels = "Inlet Reynolds number of the faster run", "Deviation of the computed ratio (%)"
    x, y = reynolds.rename("inlet_reynolds"), 100 * deviation
    sides = {"error at low Re": x <= threshold, "error at high Re": x > threshold}
    errors = _mean_errors(y, own, sides)
    return _panels(x, y, "deviation_percent", errors, studies, own, labels, decorate)


def _mean_errors(
    errors: pd.DataFrame, own: pd.Series | None, parts: Mapping[str, pd.Series] | None = None
) -> pd.DataFrame:
    """The mean size of each model's errors: a row for each part of the runs that has some."""
    parts = dict(parts or {"mean error": pd.Series(True, errors.index)})
    if own is not None and not own[errors.index].all():
        parts["error on own runs"] = own[errors.index]
    means = {
        name: errors[rows].abs().mean(skipna=False) for name, rows in parts.items() if rows.any()
    }
    return pd.DataFrame(means).T


def _parity(x: pd.Series, y: pd.DataFrame) -> Callable[[Axes], None]:
    limits = np.array([min(x.min(), y.min().min()) / 1.15, max(x.max(), y.max().max()) * 1.15])

    def decorate(axes: Axes) -> None:
        axes.loglog(limits, limits, color="k", linewidth=0.8, label="agreement")
        axes.set(xlim=limits, ylim=limits)
        plain_log_axis(axes.xaxis)
        plain_log_axis(axes.yaxis)

    return decorate


def _distinct(y: pd.DataFrame, percentages: bool) -> dict[str, list[str]]:
    """Each column that differs from all before it, with the names of the columns that equal it."""
    groups: dict[str, list[str]] = {}
    unseen = (0, 0.3) if percentages else (0.003, 0)  # less than a marker's width
    for name in y.columns:
        equal = (first for first in groups if np.allclose(y[first], y[name], *unseen))
        groups.setdefault(next(equal, name), []).append(name)
    return groups


def _panels(
    x: pd.Series,
    y: pd.DataFrame,
    value_name: str,
    errors: pd.DataFrame,
    studies: pd.Series,
    own: pd.Series | None,
    labels: tuple[str, str],
    decorate: Callable[[Axes], None],
    printed: Mapping[str, str] | None = None,
) -> tuple[Figure, pd.DataFrame]:
    shown = _distinct(y, value_name.endswith("percent"))
    columns = 3 if len(shown) < 6 else 4
    rows = len(shown) // columns + 1  # one panel to spare, for the legend
    if square := len(shown) == 4:  # or the fourth would stand alone
        rows = columns = 2
    size = figure_size(2, 10 + rows * (54 if columns == 4 else 58))
    figure, grid = plt.subplots(
        rows, columns, figsize=size, sharex=True, sharey=True, squeeze=False
    )
    panels, studies = grid.ravel(), studies.loc[x.index]
    own = pd.Series(False, x.index) if own is None else own[x.index]
    unit, digits, suffix = ("µm", 2, "um") if value_name == "d50_um" else ("%", 0, "percent")
    for number, (axes, model) in enumerate(zip(panels, shown, strict=False)):
        _draw_runs(axes, x, y[model], studies, own)
        decorate(axes)
        lines = [
            f"{part[0].upper()}{part[1:]}: {error:.{digits}f} {unit}"
            for part, error in errors.get(model, pd.Series()).dropna().items()
        ]
        lines += filter(None, [(printed or {}).get(model)])
        # Above the points, so that no text hides one.
        gap = 4 + 8.6 * len(lines)
        axes.set_title(textwrap.fill(", ".join(shown[model]), 104 // max(columns, 3)), pad=gap)
        place = {"xy": (0.5, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
        axes.annotate("\n".join(lines), xytext=(0, 1), ha="center", va="bottom", size=7, **place)
        axes.tick_params(labelbottom=number + columns >= len(shown))
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    entries = panels[0].get_legend_handles_labels()
    if square:
        figure.legend(*entries, loc="outside right center")
    else:
        panels[-1].legend(*entries, loc="lower right").set_in_layout(False)
    figure.supxlabel(labels[0])
    figure.supylabel(labels[1])
    data = pd.concat([studies.rename("study"), x, y.add_suffix(f" {value_name}")], axis=1)
    means = {
        f"{model} {part.lower().replace(' ', '_')}_{suffix}": error
        for model in errors
        for part, error in errors[model].items()
    }
    return figure, data.assign(**means)


def _draw_runs(axes: Axes, x: pd.Series, y: pd.Series, studies: pd.Series, own: pd.Series) -> None:
    """Open markers by study. A user's runs are filled and on top, and the others then fade."""
    for marked, names in studies.groupby(own):
        if names.nunique() > len(COLOURS):
            names = pd.Series("own runs" if marked else "runs", names.index)
        for index, (name, group) in enumerate(names.groupby(names, sort=False)):
            style: dict[str, Any] = series_style(index) | {"linestyle": "none"}
            if marked:
                style |= {"marker": "*", "ms": 8, "mec": "k", "mew": 0.5, "zorder": 3}
                style["color"] = COLOURS[(index + 1) % len(COLOURS)]
            else:
                style |= {"mfc": "none", "ms": 3.5, "mew": 0.8, "alpha": 0.4 if own.any() else 1}
            label = textwrap.fill(str(name), 24, max_lines=2, placeholder="…")
            axes.plot(
                x[group.index], y[group.index], label=label, rasterized=len(x) > 1000, **style
            )
