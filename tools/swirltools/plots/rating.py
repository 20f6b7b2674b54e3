"""Plots of a rating. Each function gives figures with their plotted numbers."""

import textwrap
from collections import Counter
from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swirlbook.cyclone import list_models
from swirlbook.cyclone.rating import Rating, comparison
from swirlbook.cyclone.rating.wording import extrapolations
from swirlbook.particles.size_distribution import SizeDistribution
from swirltools.plots import cut_size_errors
from swirltools.plots.style import COLOURS, figure_size, plain_log_axis, series_style

_NAMED_CASES = 25
_EMITTED_CURVES = 6


def add_warnings(figure: Figure, warnings: Iterable[str]) -> None:
    """Print under a figure the `warnings` of the cases that it shows, one text for each case."""
    texts = list(warnings)
    counts: Counter[str] = Counter()
    for beyond, others in (extrapolations(text.split("; ")) for text in texts):
        counts.update([f"the model is extrapolated in {beyond}"] * bool(beyond) + others)
    parts = [
        text + f" ({n} of {len(texts)} cases)" * (len(texts) > 1) for text, n in counts.items()
    ]
    if parts:
        lines = textwrap.fill(f"Warning: {'; '.join(parts)}.", int(17 * figure.get_figwidth()))
        figure.supxlabel(lines, x=0.01, ha="left", fontsize=7, color=COLOURS[1])


def plot_rating(
    rating: Rating, cases: pd.Series, dust: SizeDistribution | None = None
) -> tuple[Figure, pd.DataFrame]:
    """Cut size and pressure drop by every model; with the `dust`, efficiency and emitted sizes.

    `cases` names the rating's rows.
    """
    names = cases.loc[rating.d50.index]
    labels = [name[:20].replace("$", r"\$") for name in names]
    height = 130 if dust is None else 235
    figure, grid = plt.subplots(2 if dust is None else 4, figsize=figure_size(2, height))
    of_size, of_drop = rating.d50_warnings != "", rating.pressure_drop_warnings != ""
    _by_case(grid[0], 1e6 * rating.d50, of_size, "cut_size", labels, 1e6 * rating.d50_interval)
    _by_case(grid[1], rating.pressure_drop, of_drop, "pressure_drop", labels)
    grid[0].set_title("Open markers are outside their model's range")
    table = rating.table()
    add_warnings(figure, table.loc[table["model"] == "recommended", "warnings"])
    for axes, label in zip(grid, ("Cut size (µm)", "Pressure drop (Pa)"), strict=False):
        axes.set(yscale="log", ylabel=label)
        plain_log_axis(axes.yaxis)
    if dust is not None:
        assert rating.efficiency is not None and rating.efficiency_interval is not None
        percent = 100 * rating.efficiency.dropna(axis=1, how="all")
        _by_case(grid[2], percent, of_size, "cut_size", labels, 100 * rating.efficiency_interval)
        grid[2].set_ylabel("Efficiency by mass (%)")
        _emitted(grid[3], rating, labels, dust)
    for axes in grid:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1.03), labelspacing=0.3)
    sizes = (1e6 * rating.d50.join(rating.d50_interval)).add_suffix("_d50_um")
    data = [names.rename("case"), sizes, rating.pressure_drop.add_suffix("_pressure_drop_pa")]
    if rating.efficiency is not None:
        data.append(rating.efficiency.join(rating.efficiency_interval).add_suffix("_efficiency"))
    return figure, pd.concat(data, axis=1)


def _by_case(
    axes: Axes,
    values: pd.DataFrame,
    flagged: pd.DataFrame,
    quantity: str,
    labels: list[str],
    interval: pd.DataFrame | None = None,
) -> None:
    place, many = np.arange(1, len(values) + 1), len(values) > 1000
    models = [model for model in list_models(quantity) if model.id != "recommended"]

    def mark(model: str, name: str, aside: float, **style: Any) -> None:
        style |= {"linestyle": "none", "rasterized": many, "mew": 0.6}
        axes.plot(place + aside, values[model].mask(flagged[model]), label=name, **style)
        axes.plot(place + aside, values[model].where(flagged[model]), mfc="w", **style)

    for index, model in enumerate(models):
        if model.id in values:
            aside = 0.5 * (index / (len(models) - 1) - 0.5)
            mark(model.id, model.name, aside, ms=3.5, **series_style(index))
    mark("recommended", "Recommended", 0, color="k", marker="o", ms=5.5)
    if interval is not None:
        ends = interval["low"], interval["high"]
        axes.vlines(place, *ends, "k", linewidth=0.8, label="90 % interval", rasterized=many)
    axes.set_xlim(0.4, len(values) + 0.6)
    if len(values) <= _NAMED_CASES:
        turned = sum(map(len, labels)) > 70
        axes.set_xticks(place, labels, rotation=30 * turned, ha="right" if turned else "center")
    axes.set_xlabel("Case" if len(values) <= _NAMED_CASES else "Rated case, in order")


def _emitted(axes: Axes, rating: Rating, labels: list[str], dust: SizeDistribution) -> None:
    assert rating.emitted is not None
    sizes, feed = rating.emitted.columns.right.to_numpy(), dust.to_basis("mass")
    axes.plot(1e6 * sizes, 100 * feed.cumulative(sizes), "k", label="Feed")
    # The last row is kept, because a connected plant stands there.
    rows = sorted({*range(min(len(labels), _EMITTED_CURVES - 1)), len(labels) - 1})
    for index, row in enumerate(rows):
        style: dict[str, Any] = series_style(index) | {"marker": ""}
        finer = 100 * rating.emitted.iloc[row].cumsum().to_numpy()
        axes.plot(1e6 * sizes, finer, label=f"Emitted, case {labels[row]}", **style)
    lowest, highest = 1e6 * feed.percentile([0.01, 99.9])
    axes.set(xscale="log", xlim=(max(lowest, 1e6 * sizes[0]) / 1.1, 1.1 * highest))
    axes.set(xlabel=f"{feed.diameter_kind.capitalize()} diameter (µm)", ylabel="Mass finer (%)")
    plain_log_axis(axes.xaxis)


def comparison_figures(
    runs: pd.DataFrame, rating: Rating
) -> dict[str, tuple[Figure, pd.DataFrame]]:
    """Mumcu and Avcı's figures for the `runs` that have a measured cut size.

    ``"parity"`` needs one such run; ``"ratios"`` and ``"deviation"`` need two that differ in
    velocity alone.
    """
    measured = runs["measured_d50"].dropna()
    if measured.empty:
        return {}
    names = {model.id: model.name for model in list_models("cut_size")}
    studies = runs["study"].replace("", "runs").str.replace("$", r"\$")
    sizes = rating.d50.loc[measured.index].rename(columns=names)
    figures = {"parity": cut_size_errors.size_parity(measured, sizes, studies)}
    ratios = comparison.velocity_ratios(runs, rating).rename(columns=names)
    if len(ratios):
        seen, reynolds = ratios.pop("measured"), ratios.pop("reynolds")
        figures["ratios"] = cut_size_errors.ratio_parity(seen, ratios, studies)
        deviation = ratios.div(seen, axis=0) - 1
        figures["deviation"] = cut_size_errors.ratio_deviation(reynolds, deviation, studies)
    return figures
