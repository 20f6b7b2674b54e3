"""Plots for designing a gas cyclone. Each function gives a figure with its plotted numbers."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swirlbook.cyclone import Conditions, Cyclone, grade
from swirlbook.cyclone.rating import DEFAULT_PRESSURE_MODEL, Rating, rate, rated_models
from swirlbook.cyclone.recommended import GRADE_SLOPE
from swirlbook.report.plots.cyclone import draw_cyclone
from swirlbook.report.style import COLOURS, plain_log_axis


def spread_table(rating: Rating) -> pd.DataFrame:
    """The default cut size (µm) and pressure drop (Pa), with the least and most by any model."""
    sizes, drops = 1e6 * rating.d50, rating.pressure_drop
    return pd.DataFrame(
        {
            "pressure_drop_pa": drops[DEFAULT_PRESSURE_MODEL],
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
    figure = Figure(figsize=(9, 3.6), layout="constrained")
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
    data = pd.DataFrame(
        {name: grade.logistic(sizes, cut, GRADE_SLOPE) for name, cut in cuts.items()}
    )
    data.index = pd.Index(1e6 * sizes, name="diameter_um")
    percent = 100 * data
    curve.plot(percent["reference"], color="0.6", linestyle="--", label="At the start")
    curve.plot(percent["efficiency"], color=COLOURS[0], label="Now")
    band = percent["low"], percent["high"]
    curve.fill_between(data.index, *band, alpha=0.2, linewidth=0, label="90 % interval")
    curve.set(xscale="log", xlabel="Particle diameter (µm)", ylabel="Collected (%)")
    plain_log_axis(curve.xaxis)
    curve.legend(loc="lower right")

    models = rated_models("pressure_drop")
    names = [
        model.name.replace("–", "–\n") if len(model.name) > 16 else model.name for model in models
    ]
    colours = [COLOURS[0 if model.id == DEFAULT_PRESSURE_MODEL else 5] for model in models]
    bars.barh(names, rating.pressure_drop.loc[0], color=colours)
    bars.plot(start.pressure_drop.loc[0].to_numpy(), names, "|", color="0.3", ms=16)
    bars.set(xlabel="Pressure drop (Pa); ticks: at the start")
    bars.invert_yaxis()
    return figure, data.assign(**rating.pressure_drop.loc[0].add_suffix("_pressure_drop_pa"))
