"""The optimization thesis's charts. Each function draws a table that a notebook has computed."""

from collections.abc import Mapping
from typing import Any, cast

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from swirlbook.cyclone.avci_karagoz import FORMS
from swirlbook.cyclone.geometry import Cyclone
from swirltools.plots.cyclone import draw_cyclone, label
from swirltools.plots.style import COLOURS, plain_log_axis, series_style

_SWEPT_CURVES = {form: label(form) for form in FORMS} | {
    "muschelknautz": "Muschelknautz",
    "legible_part": "legible part of 5.23",
}


def cut_sizes_against_velocity(table: pd.DataFrame, curves: Mapping[str, str]) -> Figure:
    """One panel for each printed table: its values, its measurements and our `curves`."""
    parts = table.groupby("table", sort=False)
    figure, panels = plt.subplots(1, parts.ngroups, figsize=(8, 3.7))
    for axes, (number, rows) in zip(panels, parts, strict=True):
        speed = rows["inlet_velocity_m_s"]
        for index, (column, name) in enumerate(curves.items()):
            axes.plot(speed, rows[column], label=name, **series_style(index) | {"marker": ""})
        printed = rows["published_reference_um"]
        axes.plot(speed, printed, "ko", mfc="none", ms=7, label="printed for the reference model")
        axes.plot(speed, rows["measured_um"], "k+", label="measured, as given in the thesis")
        cyclone = f"{rows['cyclone'].iloc[0]}, {rows['body_diameter_mm'].iloc[0]:g} mm"
        axes.set(title=f"Table {number}\n{cyclone}", xlabel="Inlet velocity (m/s)", ylim=(0, None))
    panels[0].set_ylabel("Cut size (µm)")
    _legend_above(figure, 3)
    return figure


def error_bars(errors: pd.DataFrame, x_label: str) -> Figure:
    """One group of horizontal bars for each row of `errors`."""
    figure, axes = plt.subplots(figsize=(6.5, 1.2 + 0.15 * errors.size + 0.05 * len(errors)))
    errors.plot.barh(ax=axes, width=0.75, legend=len(errors.columns) > 1)
    for bars in axes.containers:
        axes.bar_label(cast(BarContainer, bars), fmt="%.0f", padding=2, fontsize=7)
    axes.set(xlabel=x_label, ylabel="")
    axes.grid(axis="y", visible=False)
    axes.invert_yaxis()
    return figure


def printed_beside_ours(values: pd.DataFrame, x_label: str, y_label: str) -> Figure:
    """The thesis's pressure drops on the left and ours on the right, against the index."""
    figure, panels = plt.subplots(1, 2, figsize=(7, 3.5), sharey=True)
    titles = {"published": "Copied from the thesis", "buildable": "Recomputed"}
    for axes, (source, title) in zip(panels, titles.items(), strict=True):
        axes.semilogy(values["measured"], "k*", markersize=10, label="measured", zorder=3)
        for index, form in enumerate(FORMS):
            axes.plot(values[f"{form}_{source}"], label=label(form), **series_style(index))
        axes.set(title=title, xlabel=x_label, xticks=values.index)
    panels[1].plot(values["muschelknautz"], label="Muschelknautz", **series_style(3))
    plain_log_axis(panels[0].yaxis)
    panels[0].set_ylabel(y_label)
    _legend_above(figure, 5)
    return figure


def ratio_of_forms(table: pd.DataFrame) -> Figure:
    """Each printed ratio of the two revised forms, beside the span that the equation allows."""
    figure, axes = plt.subplots(figsize=(6.5, 3.4))
    allowed = "equation 4.25, for any friction factor"
    for case, row in table.iterrows():
        ends = [row["least_ratio"], row["most_ratio"]]
        axes.plot(ends, [case] * 2, "|-", color=COLOURS[5], linewidth=3, ms=11, label=allowed)
    axes.semilogx(table["published_ratio"], table.index, "kx", label="printed in the thesis")
    axes.set_xlabel("Pressure drop of the second revised form over that of the first")
    axes.invert_yaxis()
    plain_log_axis(axes.xaxis)
    _legend_above(figure, 2)
    return figure


def sweep_chart(table: pd.DataFrame, y_label: str) -> Figure:
    """One panel for each cyclone of a one-dimension sweep, with its unsound shapes marked."""
    parts = table.groupby("cyclone", sort=False)
    figure, grid = plt.subplots(1, parts.ngroups, figsize=(7, 3.9), sharey=True, squeeze=False)
    for axes, (name, rows) in zip(grid[0], parts, strict=True):
        for index, (column, text) in enumerate(_SWEPT_CURVES.items()):
            if column in rows and rows[column].notna().any():
                style = series_style(index) | {"label": text}
                axes.semilogy(rows["size_m"], rows[column], markevery=(3 * index, 15), **style)
        _mark_shapes(axes, rows)
        axes.set(title=name, xlabel=f"{rows['varied'].iloc[0].capitalize()} (m)")
    grid[0, 0].set_ylabel(y_label)
    plain_log_axis(grid[0, 0].yaxis)
    _legend_above(figure, 3)
    return figure


def optima_drawn(pairs: Mapping[str, tuple[Cyclone, Cyclone]]) -> Figure:
    """Each starting cyclone beside its optimum, all to one scale."""
    figure, panels = plt.subplots(1, len(pairs), figsize=(7.5, 5.2), sharey=True, sharex=True)
    for axes, (name, (start, optimum)) in zip(panels, pairs.items(), strict=True):
        for centre, cyclone, colour, text in (
            (-0.14, start, "k", "start"),
            (0.14, optimum, COLOURS[1], "optimum"),
        ):
            draw_cyclone(axes, cyclone, centre=centre, colour=colour)
            axes.text(centre, 0.08, text, ha="center", color=colour)
        fit = f"{1e3 * optimum.inlet_width:g} mm inlet, {1e3 * optimum.annulus:.0f} mm gap"
        axes.set(ylim=(-1.25, 0.13), title=f"{name}\n{fit}")
    return figure


def optima_by_model(ratios: pd.DataFrame, optima: Mapping[str, str]) -> Figure:
    """For each quantity and model, the optimum's value over the start's."""
    figure, panels = plt.subplots(1, 2, figsize=(9, 4.4))
    for axes, (quantity, rows) in zip(panels, ratios.groupby("quantity", sort=False), strict=True):
        for index, (column, text) in enumerate(optima.items()):
            style = series_style(index) | {"linestyle": "none", "label": text}
            axes.semilogx(rows[column], rows["model"], mfc="none", **style)
        axes.axvline(1, color="k", linewidth=0.8)
        axes.set_xlabel(f"{quantity.capitalize()}, optimum over start")
        axes.invert_yaxis()
        plain_log_axis(axes.xaxis)
    _legend_above(figure, 2)
    return figure


def _mark_shapes(axes: Axes, rows: pd.DataFrame) -> None:
    bands: dict[str, tuple[str, dict[str, Any]]] = {
        "impossible": ("cannot exist", {"facecolor": "none", "edgecolor": "0.85", "hatch": "///"}),
        "inlet_too_wide": ("inlet wider than the gap", {"color": "0.92"}),
    }
    across: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "linewidth": 0, "zorder": 0}
    for column, (text, style) in bands.items():
        if rows[column].any():
            axes.fill_between(rows["size_m"], 0, 1, rows[column], label=text, **across, **style)
    axes.axvline(rows["start_m"].iloc[0], color="k", linewidth=0.8, label="start")
    axes.axvline(rows["chosen_m"].iloc[0], color="k", linestyle=":", label="the thesis's choice")


def _legend_above(figure: Figure, columns: int) -> None:
    entries = {
        text: handle
        for axes in figure.axes
        for handle, text in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)
