"""Rietema's charts: simulations as points, fits as thick lines and correlations as thin ones."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from swirlbook.hydrocyclone import RIETEMA
from swirlbook.hydrocyclone.groups import OPTIMUM_CY50
from swirltools.plots.hydrocyclone import (
    label_in_the_clear,
    legend_below,
    mark_proportions,
    model_style,
)
from swirltools.plots.labels import label_curves, mark_printed
from swirltools.plots.style import COLOURS, figure_size, plain_log_axis
from swirltools.studies.hydrocyclone.fits import ShapeFit
from swirltools.studies.hydrocyclone.simulated_charts import Series

_Tables = Mapping[str, pd.DataFrame]
_Plot = tuple[Figure, pd.DataFrame]
HEADINGS = {
    "inlet_ratio": "Inlet, b/D",
    "inlet_mm": "Inlet, b (mm)",
    "overflow_ratio": "Overflow, e/D",
    "overflow_mm": "Overflow, e (mm)",
    "length_ratio": "Length, L/D",
    "apex_ratio": "Apex over D",
    "inlet_reynolds": "Inlet Reynolds number",
    "static_loss_factor": "Static loss factor, F",
    "total_loss_factor": "Total loss factor, G",
    "loss_factor_error": "Standard error of F and G",
    "total_pressure_drop_bar": "Total pressure drop (bar)",
    "cy50": "Cy50",
    "cy50_error": "Standard error of Cy50",
    "cy50_reduced": "Cy50 of the reduced cut",
    "cy50_static": "Cy50 of the static drop",
    "cy50_per_length": "Cy50 D/L",
    "change_pct": "Change of Cy50 (%)",
    "d80_over_d50": "d80/d50",
    "suction_share": "Suction over total drop",
    "air_core_ratio": "Air core over D",
}
_CLEAR = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
_SHAPE = ["inlet_ratio", "overflow_ratio"]


def _thin(model: str) -> dict[str, Any]:
    return {**model_style(model), "linewidth": 0.8}


def _plotted(tables: _Tables, columns: list[str]) -> pd.DataFrame:
    drawn = {name: table.reindex(columns=columns) for name, table in tables.items()}
    return pd.concat(drawn, names=["source"]).droplevel(1)


def draw_series(
    axes: Axes, runs: Sequence[tuple[Series, pd.DataFrame]], lines: _Tables, x: str, y: str
) -> pd.DataFrame:
    """One quantity against another: one or two series of `runs`, and correlations' `lines`.

    A Cy50 has bars of two standard errors.
    """
    for model, line in lines.items():
        axes.plot(line[x], line[y], **_thin(model))
    tables = dict(lines)
    for (series, rows), style in zip(runs, [("o-", "black"), ("o", "white")], strict=False):
        bars = 2 * rows[y] * rows["cy50_error"] / rows["cy50"] if "cy50" in y else np.nan
        rows, label = rows.assign(**{f"{y}_bar": bars}), f"Simulated {series.label}"
        looks: dict[str, Any] = {"fmt": style[0], "color": "black", "mfc": style[1]}
        axes.errorbar(rows[x], rows[y], rows[f"{y}_bar"], elinewidth=0.6, label=label, **looks)
        tables["simulation" if series is runs[0][0] else f"simulation {series.label}"] = rows
    axes.set(xlabel=HEADINGS[x], ylabel=HEADINGS[y], ylim=(0, 1.1 * axes.get_ylim()[1]))
    return _plotted(tables, [x, y, f"{y}_bar"]).dropna(axis=1, how="all")


def plot_factor(
    x: pd.Series, band: np.ndarray, lines: Mapping[str, np.ndarray], label: str
) -> _Plot:
    """A factor of the loss against `x`: the fit with its `band`, and each correlation's."""
    figure, axes = plt.subplots(figsize=figure_size(1, 65))
    axes.fill_between(x, band[0], band[2], color="black", alpha=0.12, linewidth=0)
    axes.plot(x, band[1], color="black", label="Fit to the simulations")
    for model, values in lines.items():
        axes.plot(x, values, **_thin(model))
    scale = "log" if x.name == "inlet_reynolds" else "linear"
    axes.set(xlabel=HEADINGS[str(x.name)], ylabel=label, xscale=scale)
    if scale == "log":
        plain_log_axis(axes.xaxis)
    axes.set_ylim(0, 1.15 * axes.get_ylim()[1])
    label_curves(axes)
    fit = dict(zip(["fit_low", "fit", "fit_high"], band, strict=True))
    return figure, pd.DataFrame({x.name: x, **lines, **fit})


def _fitted(runs: pd.DataFrame, fit: ShapeFit, quantity: str, overflows: Any) -> pd.DataFrame:
    """The fit at 25 inlets for each of the `overflows`, and nowhere beyond the runs."""
    ends = runs.groupby("overflow_ratio")["inlet_ratio"].agg(["min", "max"])
    narrowest, widest = (np.interp(overflows, ends.index, ends[end]) for end in ends)
    inlets = np.linspace(narrowest, widest, 25)
    grid = pd.DataFrame({_SHAPE[0]: inlets.T.ravel(), _SHAPE[1]: np.repeat(overflows, 25)})
    return grid.assign(**{quantity: fit(*grid.to_numpy().T)})


def plot_shapes(
    runs: pd.DataFrame, quantity: str, fit: ShapeFit | None = None, body_mm: float | None = None
) -> _Plot:
    """A map over the inlet and the overflow: a significant `fit`'s contours, or else the values.

    Contours are at least the fit's scatter apart. With `body_mm` the openings are in millimetres.
    """
    figure, axes = plt.subplots(figsize=figure_size(1, 90))
    scale, names = (body_mm, ["inlet_mm", "overflow_mm"]) if body_mm else (1.0, _SHAPE)
    tables = {
        "simulation": runs.assign(
            **dict(zip(names, scale * runs[_SHAPE].to_numpy().T, strict=True))
        )
    }
    axes.plot(*names, "ko", markersize=2, data=tables["simulation"], zorder=6, label="Simulated")
    axes.margins(0.12)
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    axes.set(xlabel=HEADINGS[names[0]], ylabel=HEADINGS[names[1]])
    axes.set_title(HEADINGS[quantity])
    axes.grid(False)
    axes.locator_params(nbins=6)
    mark_proportions(axes, model=None, scale=scale)
    if fit is not None and fit.significant:
        overflows = np.linspace(runs["overflow_ratio"].min(), runs["overflow_ratio"].max(), 25)
        tables["fit"] = _fitted(runs, fit, quantity, overflows)
        low, high = tables["fit"][quantity].agg(["min", "max"])
        steps = int(np.clip((high - low) / (fit.scatter * runs[quantity].mean()), 2, 8))
        levels = MaxNLocator(steps, steps=[1, 2, 5, 10]).tick_values(low, high)
        grid = *tables["fit"].to_numpy().T.reshape(3, len(overflows), -1), levels
        axes.contourf(*grid, cmap="Blues", alpha=0.5, zorder=1)
        label_in_the_clear(axes, axes.contour(*grid, colors="#333333", linewidths=0.6, zorder=3))
    else:
        above: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "fontsize": 7}
        for x, y, value in tables["simulation"][[*names, quantity]].to_numpy():
            axes.annotate(f"{value:#.3g}", (x, y), (0, 8), zorder=6, bbox=_CLEAR, **above)
    legend_below(figure, 2)
    return figure, _plotted(tables, [*names, quantity])


def plot_inlets(runs: pd.DataFrame, fit: ShapeFit) -> _Plot:
    """Cy50 against the inlet for each overflow: the runs, and the curves of a significant fit."""
    figure, axes = plt.subplots(figsize=figure_size(1, 80))
    overflows = np.unique(runs["overflow_ratio"])
    tables = {
        "simulation": runs,
        "fit": _fitted(runs, fit, "cy50", overflows)[: None if fit.significant else 0],
    }
    for overflow, colour in zip(overflows, COLOURS, strict=False):
        points, line = (one[one["overflow_ratio"] == overflow] for one in tables.values())
        label = f"e/D = {overflow:g}"
        axes.plot("inlet_ratio", "cy50", "o", markersize=3, color=colour, data=points, label=label)
        axes.plot(line["inlet_ratio"], line["cy50"], color=colour)
    mark_printed(axes, RIETEMA.inlet, OPTIMUM_CY50, label="Printed, e/D = 0.34")
    axes.set(xlabel=HEADINGS["inlet_ratio"], ylabel="Cy50", ylim=(0, None))
    legend_below(figure)
    return figure, _plotted(tables, [*_SHAPE, "cy50"])


def plot_causes(causes: pd.DataFrame) -> Figure:
    """Cy50 after each change, with two standard errors, beside the first row's and Rietema's."""
    figure, axes = plt.subplots(figsize=figure_size(1, 75))
    axes.axvline(causes["cy50"].iloc[0], color="grey", linewidth=0.6)
    axes.errorbar(causes["cy50"], causes.index, xerr=2 * causes["cy50_error"], fmt="ko", ms=3)
    axes.axvline(OPTIMUM_CY50, color=COLOURS[1], linestyle="--", label="Rietema's value")
    axes.set(xlabel="Cy50", xlim=(0, None), ylim=(len(causes) - 0.5, -0.5))
    legend_below(figure)
    return figure
