"""The optimization thesis's charts. Each function draws a table that a notebook has computed."""

from collections.abc import Mapping
from typing import cast

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from swirlbook.cyclone.avci_karagoz import FORMS
from swirlbook.cyclone.geometry import Cyclone
from swirltools.plots.cyclone import draw_cyclone
from swirltools.plots.labels import label_curves, mark_printed
from swirltools.plots.style import (
    COLOURS,
    figure_size,
    legend_outside,
    plain_log_axis,
    series_style,
)
from swirltools.studies.gas_cyclones.checks import FORM_NAMES


def cut_sizes_against_velocity(table: pd.DataFrame, curves: Mapping[str, str]) -> Figure:
    """One panel for each printed table: its values, its measurements and our `curves`."""
    parts = table.groupby("table", sort=False)
    figure, panels = plt.subplots(1, parts.ngroups, figsize=figure_size(2, 80))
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
    legend_outside(figure, 3)
    return figure


def error_bars(errors: pd.DataFrame, x_label: str) -> Figure:
    """One group of horizontal bars for each row of `errors`."""
    figure, axes = plt.subplots(figsize=figure_size(1, 30 + 2.9 * errors.size))
    errors.plot.barh(ax=axes, width=0.75, legend=False)
    for bars in axes.containers:
        axes.bar_label(cast(BarContainer, bars), fmt="%.0f", padding=2, fontsize=7)
    axes.set(xlabel=x_label, ylabel="")
    axes.grid(axis="y", visible=False)
    axes.invert_yaxis()
    axes.margins(x=0.12)
    if len(errors.columns) > 1:
        legend_outside(figure, 2)
    return figure


def pressure_chart(values: pd.DataFrame, x_label: str, y_label: str) -> Figure:
    """The measurements and the thesis's three forms, as it prints them, against the index."""
    figure, axes = plt.subplots(figsize=figure_size(1, 72))
    axes.semilogy(values["measured"], "k*", markersize=9, label="measured", zorder=3)
    for index, form in enumerate(FORMS):
        axes.plot(values[f"{form}_published"], label=FORM_NAMES[form], **series_style(index))
    axes.set(xlabel=x_label, ylabel=y_label, xticks=values.index)
    plain_log_axis(axes.yaxis)
    legend_outside(figure, 2)
    return figure


def printed_in_spans(table: pd.DataFrame) -> Figure:
    """For each form and case, the printed pressure drop on the span that we compute."""
    figure, panels = plt.subplots(
        1, len(FORMS), figsize=figure_size(2, 75), sharey=True, sharex=True
    )
    for axes, form in zip(panels, FORMS, strict=True):
        ends = table[f"{form}_low_pa"], table[f"{form}_high_pa"]
        axes.hlines(table.index, *ends, COLOURS[5], linewidth=4, label="Plausible inputs")
        axes.semilogx(table[f"{form}_as_printed_pa"], table.index, "k|", label="Smooth wall")
        mark_printed(axes, table[f"{form}_published_pa"], table.index, "Printed in the thesis")
        axes.set(title=FORM_NAMES[form].capitalize(), xlabel="Pressure drop (Pa)")
    panels[0].invert_yaxis()
    legend_outside(figure, 3)
    return figure


def ratio_of_forms(table: pd.DataFrame) -> Figure:
    """Each printed ratio of the two revised forms, beside the span that the equation allows."""
    figure, axes = plt.subplots(figsize=figure_size(2, 70))
    allowed = "equation 4.25, for any friction factor"
    for case, row in table.iterrows():
        ends = [row["least_ratio"], row["most_ratio"]]
        axes.plot(ends, [case] * 2, "|-", color=COLOURS[5], linewidth=3, ms=11, label=allowed)
    axes.semilogx(table["published_ratio"], table.index, "kx", label="printed in the thesis")
    axes.set_xlabel("Pressure drop of the second revised form over that of the first")
    axes.invert_yaxis()
    plain_log_axis(axes.xaxis)
    legend_outside(figure, 2)
    return figure


def sweep_chart(table: pd.DataFrame, unit: str, y_label: str) -> Figure:
    """One dimension varied from the start and from the optimum, with their printed values."""
    figure, axes = plt.subplots(figsize=figure_size(1, 68))
    _draw_sweep(axes, table, unit, y_label)
    legend_outside(figure, 2)
    return figure


def both_sweeps(drops: pd.DataFrame, cut_sizes: pd.DataFrame) -> Figure:
    """The `sweep_chart` of the pressure drop beside that of the cut size."""
    figure, panels = plt.subplots(1, 2, figsize=figure_size(2, 70))
    _draw_sweep(panels[0], drops, "pa", "Pressure drop (Pa)")
    _draw_sweep(panels[1], cut_sizes, "um", "Cut size (µm)")
    legend_outside(figure, 2)
    return figure


def _draw_sweep(axes: Axes, table: pd.DataFrame, unit: str, y_label: str) -> None:
    first = table.iloc[0]
    sizes = {"start": first["start_m"], "optimum": first["chosen_m"]}
    for colour, (name, size) in zip(COLOURS, sizes.items(), strict=False):
        curve = table[f"from_{name}_{unit}"]
        axes.plot(table["size_m"], curve, color=colour, label=f"From the {name}")
        mark_printed(axes, size, first[f"printed_{name}_{unit}"], "_", color=colour)
    mark_printed(axes, [], [], "Printed in the thesis")
    if table["impossible"].any() and not table["impossible"].all():
        edge = table.loc[table["impossible"], "size_m"]
        axes.axvspan(edge.min(), edge.max(), color="0.93", zorder=0, label="Cannot be built")
    axes.set(xlabel=f"{first['varied'].capitalize()} (m)", ylabel=y_label)
    axes.set_ylim(0, 1.15 * axes.get_ylim()[1])
    axes.margins(x=0.02)
    label_curves(axes)


def other_readings(table: pd.DataFrame, names: Mapping[str, str]) -> Figure:
    """The columns in `names`, with a row of panels for each cyclone and one for each dimension."""
    cyclones = table.groupby("cyclone", sort=False)
    figure, grid = plt.subplots(cyclones.ngroups, 3, figsize=figure_size(2, 150), sharey="row")
    for panels, (cyclone, own) in zip(grid, cyclones, strict=True):
        for axes, (varied, rows) in zip(panels, own.groupby("varied", sort=False), strict=True):
            for index, (column, name) in enumerate(names.items()):
                style = series_style(index) | {"marker": "", "label": name}
                axes.semilogy(rows["size_m"], rows[column], **style)
            axes.set_xlabel(f"{str(varied).capitalize()} (m)")
        panels[0].set_ylabel("Over the starting value")
        panels[1].set_title(str(cyclone))
        plain_log_axis(panels[0].yaxis)
    legend_outside(figure, 3)
    return figure


def own_curves(table: pd.DataFrame, y_labels: Mapping[str, str]) -> Figure:
    """A row of panels for each column in `y_labels`, and one for each dimension that is varied."""
    size = figure_size(2, 15 + 42 * len(y_labels))
    figure, grid = plt.subplots(len(y_labels), 3, figsize=size, sharex="col", sharey="row")
    for panels, (varied, own) in zip(grid.T, table.groupby("varied", sort=False), strict=True):
        for colour, (name, rows) in zip(COLOURS, own.groupby("through", sort=False), strict=False):
            for axes, column in zip(panels, y_labels, strict=True):
                axes.plot(rows["size_mm"], rows[column], color=colour, label=f"From the {name}")
                at = rows["own_size_mm"].iloc[0]
                axes.plot(at, np.interp(at, rows["size_mm"], rows[column]), "o", color=colour)
        panels[-1].set_xlabel(f"{str(varied).replace('_', ' ').capitalize()} (mm)")
    for axes, text in zip(grid[:, 0], y_labels.values(), strict=True):
        axes.set_ylabel(text)
    legend_outside(figure, 2)
    return figure


def optima_drawn(pairs: Mapping[str, tuple[Cyclone, Cyclone]]) -> Figure:
    """Each starting cyclone beside its optimum, all to one scale."""
    figure, panels = plt.subplots(
        1, len(pairs), figsize=figure_size(2, 120), sharey=True, sharex=True
    )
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
    figure, panels = plt.subplots(1, 2, figsize=figure_size(2, 100))
    for axes, (quantity, rows) in zip(panels, ratios.groupby("quantity", sort=False), strict=True):
        for index, (column, text) in enumerate(optima.items()):
            style = series_style(index) | {"linestyle": "none", "label": text}
            axes.semilogx(rows[column], rows["model"], mfc="none", **style)
        axes.axvline(1, color="k", linewidth=0.8)
        axes.set_xlabel(f"{quantity.capitalize()}, optimum over start")
        axes.invert_yaxis()
        plain_log_axis(axes.xaxis)
    legend_outside(figure, 2)
    return figure
