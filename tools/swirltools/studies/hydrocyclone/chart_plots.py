"""Rietema's charts: simulations as points, and correlations as thin lines."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swirltools.plots.hydrocyclone import (
    label_in_the_clear,
    legend_below,
    mark_proportions,
    model_style,
)

_Lines = Mapping[str, pd.DataFrame]
HEADINGS = {
    "inlet_ratio": "Inlet, b/D",
    "inlet_mm": "Inlet, b (mm)",
    "overflow_ratio": "Overflow, e/D",
    "length_ratio": "Length, L/D",
    "inlet_reynolds": "Inlet Reynolds number",
    "static_loss_factor": "Static loss factor, F",
    "total_loss_factor": "Total loss factor, G",
    "total_pressure_drop_bar": "Total pressure drop (bar)",
    "cy50": "Cy50",
    "cy50_error": "Its standard error",
    "cy50_per_length": "Cy50 D/L",
    "d80_over_d50": "d80/d50",
    "air_core_ratio": "Air core over D",
}


def _thin(model: str) -> dict[str, Any]:
    return {**model_style(model), "linestyle": "-", "linewidth": 0.8}


def _plotted(runs: pd.DataFrame, lines: _Lines, columns: list[str]) -> pd.DataFrame:
    tables = {name: table[columns] for name, table in {"simulation": runs, **lines}.items()}
    return pd.concat(tables, names=["source"]).droplevel(1)


def draw_series(axes: Axes, runs: pd.DataFrame, lines: _Lines, x: str, y: str) -> pd.DataFrame:
    """One quantity against another. A Cy50 has bars of two standard errors."""
    for model, line in lines.items():
        axes.plot(line[x], line[y], **_thin(model))
    bars = 2 * runs[y] * runs["cy50_error"] / runs["cy50"] if y.startswith("cy50") else None
    axes.errorbar(runs[x], runs[y], bars, fmt="o-", color="black", capsize=2, label="Simulated")
    axes.set(xlabel=HEADINGS[x], ylabel=HEADINGS[y], ylim=(0, 1.1 * axes.get_ylim()[1]))
    return _plotted(runs, lines, [x, y])


def plot_shapes(runs: pd.DataFrame, lines: _Lines, quantity: str) -> tuple[Figure, pd.DataFrame]:
    """A map of one quantity over the inlet and the overflow."""
    columns = ["inlet_ratio", "overflow_ratio", quantity]

    def grid(table: pd.DataFrame) -> tuple[Any, Any, pd.DataFrame]:
        values = table.pivot(index="overflow_ratio", columns="inlet_ratio", values=quantity)
        return values.columns, values.index, values

    figure, axes = plt.subplots(figsize=(6.4, 5.4))
    shades = axes.contourf(*grid(runs), 8, cmap="Blues", alpha=0.75)
    figure.colorbar(shades, label=f"Simulated {HEADINGS[quantity]}")
    contours = {
        model: axes.contour(*grid(line), 7, colors=_thin(model)["color"], linewidths=0.7)
        for model, line in lines.items()
    }
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "linewidth": 0.5}
    axes.plot(*columns[:2], "ko", markersize=3, data=runs, zorder=6, label="Simulated")
    for x, y, value in runs[columns].to_numpy():
        axes.annotate(
            f"{value:#.3g}", (x, y), (7, 7), textcoords="offset points", bbox=box, zorder=6
        )
    axes.set(xlabel=HEADINGS["inlet_ratio"], ylabel=HEADINGS["overflow_ratio"])
    axes.grid(False)
    mark_proportions(axes, model=None)
    for one in contours.values():
        label_in_the_clear(axes, one)
    for model in contours:
        axes.plot([], [], **_thin(model))
    legend_below(figure, 2)
    return figure, _plotted(runs, lines, columns)


def plot_openings(runs: pd.DataFrame, lines: _Lines, body_mm: float) -> tuple[Figure, pd.DataFrame]:
    """Cy50 against the inlet in millimetres, with a panel for each overflow."""
    groups = runs.groupby("overflow_ratio")
    figure, panels = plt.subplots(1, len(groups), figsize=(8, 3.7), sharey=True)
    tables = []
    for axes, (_, rows) in zip(panels, groups, strict=True):
        overflow = rows["overflow_ratio"].iloc[0]
        near = {
            m: line[(line["overflow_ratio"] - overflow).abs() < 1e-6] for m, line in lines.items()
        }
        rows, *others = (
            t.assign(inlet_mm=body_mm * t["inlet_ratio"]) for t in (rows, *near.values())
        )
        drawn = draw_series(axes, rows, dict(zip(near, others, strict=True)), "inlet_mm", "cy50")
        tables.append(drawn.assign(overflow_mm=body_mm * overflow))
        limit = body_mm * (1 - overflow) / 2
        axes.axvline(limit, color="grey", linestyle=":", label="Limit 2b + e = D")
        axes.set_title(f"Overflow, e = {body_mm * overflow:.1f} mm")
        axes.label_outer()
    data = pd.concat(tables)
    panels[0].set_ylim(0, 1.15 * data["cy50"].max())
    legend_below(figure, 4)
    return figure, data
