"""Plots for designing a gas cyclone. Each function gives a figure with its plotted numbers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swirlbook.cyclone import Conditions, Cyclone, grade
from swirlbook.cyclone.design import Design, choice_table
from swirlbook.cyclone.rating import Rating, model_names, rate, rated_models
from swirlbook.cyclone.rating.wording import figures
from swirlbook.cyclone.recommended import SLOPE
from swirltools.plots.cyclone import SYMBOLS, draw_cyclone, draw_dimensions
from swirltools.plots.rating import add_warnings
from swirltools.plots.style import COLOURS, figure_size, plain_log_axis


def spread_table(rating: Rating) -> pd.DataFrame:
    """The recommended cut size (µm) and pressure drop (Pa), with the span of the models."""
    sizes, drops = 1e6 * rating.d50, rating.pressure_drop
    return pd.DataFrame(
        {
            "pressure_drop_pa": drops["recommended"],
            "least_pressure_drop_pa": drops.min(axis=1),
            "most_pressure_drop_pa": drops.max(axis=1),
            "d50_um": sizes["recommended"],
            "least_d50_um": sizes.min(axis=1),
            "most_d50_um": sizes.max(axis=1),
        }
    )


def draw_spread(axes: Axes, table: pd.DataFrame, **style: object) -> None:
    """The rows of a :func:`spread_table` as points, with bars that span the models."""
    x, y = table["pressure_drop_pa"], table["d50_um"]
    across = x - table["least_pressure_drop_pa"], table["most_pressure_drop_pa"] - x
    along = y - table["least_d50_um"], table["most_d50_um"] - y
    axes.errorbar(x, y, along, across, linestyle="none", elinewidth=0.7, **style)  # type: ignore[arg-type]


def plot_response(
    cyclone: Cyclone, conditions: Conditions, reference: tuple[Cyclone, Conditions]
) -> tuple[Figure, pd.DataFrame]:
    """The drawing, grade curve and pressure drops of one cyclone, over a `reference` in grey."""
    figure = Figure(figsize=figure_size(2, 75), layout="constrained")
    drawing, curve, bars = figure.subplots(1, 3, width_ratios=(1, 2.2, 1.8))
    rating, start = rate(cyclone, conditions), rate(*reference)
    draw_cyclone(drawing, reference[0], colour="0.8")
    draw_cyclone(drawing, cyclone)

    sizes = np.geomspace(0.1e-6, 30e-6, 120)
    cuts = {
        "efficiency": rating.d50.loc[0, "recommended"],
        "low": rating.d50_interval.loc[0, "high"],
        "high": rating.d50_interval.loc[0, "low"],
        "reference": start.d50.loc[0, "recommended"],
    }
    data = pd.DataFrame({name: grade.logistic(sizes, cut, SLOPE) for name, cut in cuts.items()})
    data.index = pd.Index(1e6 * sizes, name="diameter_um")
    percent = 100 * data
    curve.plot(percent["reference"], color="0.6", linestyle="--", label="At the start")
    curve.plot(percent["efficiency"], color=COLOURS[0], label="Now")
    band = percent["low"], percent["high"]
    curve.fill_between(data.index, *band, alpha=0.2, linewidth=0, label="90 % interval")
    curve.set(xscale="log", xlabel="Particle diameter (µm)", ylabel="Collected (%)")
    plain_log_axis(curve.xaxis)
    curve.legend(loc="lower right")

    names = [*(model.name for model in rated_models("pressure_drop")), "Recommended"]
    colours = [COLOURS[0 if name == "Recommended" else 5] for name in names]
    names = [name.replace("–", "–\n") if len(name) > 16 else name for name in names]
    bars.barh(names, rating.pressure_drop.loc[0], color=colours)
    bars.plot(start.pressure_drop.loc[0].to_numpy(), names, "|", color="0.3", ms=16)
    bars.set(xlabel="Pressure drop (Pa); ticks: at the start")
    bars.invert_yaxis()
    add_warnings(figure, rating.table()["warnings"].iloc[-1:])
    return figure, data.assign(**rating.pressure_drop.loc[0].add_suffix("_pressure_drop_pa"))


def plot_drawing(design: Design) -> tuple[Figure, pd.DataFrame]:
    """A section of one unit of a `design`, to scale, with its dimensions in millimetres."""
    figure = Figure(figsize=figure_size(1, 160), layout="constrained")
    _draw_design(figure.subplots(), design)
    add_warnings(figure, [design.record()["warnings"]])
    return figure, choice_table([design]).filter(regex="^parallel$|_mm$")


def _draw_design(axes: Axes, design: Design) -> None:
    sizes = 1e3 * np.array(list(design.cyclone.dimensions().values()))
    draw_cyclone(axes, design.cyclone)
    labels = [f"{symbol} = {figures(size, 3)}" for symbol, size in zip(SYMBOLS, sizes, strict=True)]
    labels[1] += " " * 8  # clear of the width's label
    labels[2] += " " * 8  # clear of the outlet pipe
    draw_dimensions(axes, design.cyclone, labels)
    number = "One unit" if design.units == 1 else f"One of {design.units} units"
    axes.set_title(f"{number}; dimensions in mm")


def plot_choices(
    choices: Sequence[Design],
    chosen: Design,
    *,
    efficiency: float | None = None,
    cut_size: float | None = None,
) -> tuple[Figure, pd.DataFrame]:
    """The `choices` with their intervals, beside a drawing of the `chosen` one.

    The upper panel shows the quantity that has a target: the `efficiency` or the `cut_size` (m).
    """
    table = choice_table(choices)
    figure = Figure(figsize=figure_size(2, 130), layout="constrained")
    panels = figure.subplot_mosaic("ac;bc", width_ratios=(1.6, 1))
    upper, lower = panels["a"], panels["b"]
    if efficiency is None:
        _draw_choices(upper, table, "d50{}_um", 1, chosen)
        upper.set_ylabel("Cut size (µm)")
    else:
        _draw_choices(upper, table, "efficiency{}", 100, chosen)
        upper.set_ylabel("Efficiency by mass (%)")
    if target := 100 * (efficiency or 0) or 1e6 * (cut_size or 0):
        upper.axhline(target, color="0.4", linestyle="--", linewidth=0.8, label="Target")
    _draw_choices(lower, table, "pressure_drop{}_pa", 1, chosen)
    lower.set(ylabel="Pressure drop (Pa)", xlabel="Units in parallel, and their diameter")
    lower.set_ylim(bottom=0)
    if chosen.model == "recommended":
        upper.set_title("Bars: 90 % interval")
        calibrated = not np.allclose(table.get("pressure_drop_calibration_factor", 1), 1)
        lower.set_title("Bars: 90 % interval" if calibrated else "Bars: the span of the models")
    else:
        upper.set_title(f"By the {model_names('cut_size')[chosen.model]} model")
    figure.legend(
        *upper.get_legend_handles_labels(), loc="outside upper center", ncols=3, labelspacing=1.2
    )
    _draw_design(panels["c"], chosen)
    add_warnings(figure, [chosen.record()["warnings"]])
    return figure, table


def _draw_choices(
    axes: Axes, table: pd.DataFrame, pattern: str, scale: float, chosen: Design
) -> None:
    middle, low, high = (
        scale * table[pattern.format(end)].astype(float) for end in ("", "_low", "_high")
    )
    axes.vlines(table.index, low, high, COLOURS[0], linewidth=1)
    too_fast = table["inlet_velocity_m_s"] > table["saltation_velocity_m_s"]
    for label, rows, marker, colour, face in (
        ("In the model's range", table["in_range"], "o", COLOURS[0], COLOURS[0]),
        ("Outside the model's range", ~table["in_range"], "o", COLOURS[0], "w"),
        ("Misses the target", ~table["meets_duty"], "x", COLOURS[1], "none"),
        ("Above the saltation velocity", too_fast, "D", COLOURS[1], "none"),
        ("Chosen", table["parallel"] == chosen.units, "s", "k", "none"),
    ):
        if rows.any():
            size = {"o": 6, "s": 13}.get(marker, 11)
            axes.plot(middle[rows], marker, color=colour, mfc=face, ms=size, label=label)
    pairs = zip(table["parallel"], table["body_diameter_mm"], strict=True)
    axes.set_xticks(table.index, [f"{units}\n{figures(size, 3)} mm" for units, size in pairs])
    axes.set_xlim(-0.5, len(table) - 0.5)
    axes.margins(y=0.1)
