"""The page that sets the simulators against measurements."""

import math
import re
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swirltools.book.html import Manifests, exhibit, picture, toctree
from swirltools.book.notebooks import listing
from swirltools.ledger.collect import findings
from swirltools.ledger.scorecard import FILES, STUDY
from swirltools.plots.style import (
    apply_style,
    figure_size,
    plain_log_axis,
    save_figure,
    series_style,
)
from swirltools.report.tables import heading, in_words, table_views

_PLOT = "measured-against-simulated.png"


def experiments_page(manifests: Manifests, served: Path) -> str:
    """The scorecard and the study's figures. Its plot goes into the `served` figures."""
    card, summary = (Path("figures", STUDY, name) for name in FILES)
    apply_style()
    save_figure(_parity(pd.read_csv(card).fillna({"unit": ""})), plot := served / STUDY / _PLOT)
    own = {n: o for m in manifests if m["study"] == STUDY for n, o in m["outputs"].items()}
    notebooks, pages = listing(STUDY)
    lines = [
        "# Validation",
        "",
        "This page sets our simulators and models against laboratory and plant measurements.",
        "",
        *(f"- {text}" for text in findings(manifests, STUDY)),
        "",
        "## Scorecard",
        "",
        "The bias says how much too high a result is on average, and the scatter how far single",
        "results lie from that. Both allow for the measurements' own error, by",
        "[this method](../docs/ledger.md#the-scorecard), so they differ a little from plain means.",
        "",
        _scorecard(pd.read_csv(summary).fillna({"unit": ""})),
        "",
        f"<figure>{picture(f'../figures/{STUDY}/{_PLOT}', 'Computed against measured', plot)}"
        f'<figcaption>On the line they agree. <a href="../figures/{STUDY}/{FILES[0]}">data</a>'
        "</figcaption></figure>",
        "",
        "## Figures",
        "",
        *(exhibit(manifests, STUDY, name) for name in own if len(own[name]["files"]) > 1),
        "",
        "## Notebooks",
        "",
        *notebooks,
        *toctree(pages),
    ]
    return "\n".join(lines) + "\n"


def _name(quantity: str) -> str:
    """A quantity in words, without the unit that its id may end in."""
    words = re.sub(r" \([^)]*\)$", "", heading(quantity)).replace("D50", "Cut size")
    return re.sub(r"^d50", "Cut size", words)


def _scorecard(summary: pd.DataFrame) -> str:
    def percent(values: pd.Series, form: str) -> list[str]:
        return [format(100 * value, form) + " %" if pd.notna(value) else "" for value in values]

    shown = pd.DataFrame(
        {
            "quantity": list(map(_name, summary["quantity"])),
            "bias": percent(summary["bias"] - 1, "+.0f"),
            "scatter": percent(summary["scatter"], ".0f"),
            "rms_error": [f"{r.rms_error:.2g} {r.unit}" for r in summary.itertuples()],
            "points": summary["points"],
        }
    )
    markup = table_views(shown, {"rms_error": "RMS error"}, rows=None)["text/html"]
    return f'<div class="data">{" ".join(markup.split())}</div>'


def _parity(card: pd.DataFrame) -> Figure:
    groups = card.groupby(["quantity", "unit"], sort=False)
    columns = min(len(groups), 3)
    rows = math.ceil(len(groups) / columns)
    figure = Figure(figsize=figure_size(2, 72 * rows), layout="constrained")
    for place, ((quantity, unit), points) in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, place)
        _panel(axes, points)
        suffix = f" ({unit})" if unit else ""
        axes.set(xlabel=f"Measured{suffix}", ylabel=f"Simulated{suffix}")
        axes.set_title(_name(quantity), wrap=True)
    return figure


def _panel(axes: Axes, points: pd.DataFrame) -> None:
    for index, (name, own) in enumerate(points.groupby("experiment", sort=False)):
        style = series_style(index) | {"linestyle": "", "fillstyle": "none"}
        axes.plot(own["measured"], own["simulated"], label=in_words(name), **style)  # type: ignore[arg-type]
    low, high = points[["measured", "simulated"]].stack().agg(["min", "max"])
    axes.plot([low, high], [low, high], color="black", linewidth=0.8)
    if 0 < 30 * low < high:
        axes.set(xscale="log", yscale="log")
        plain_log_axis(axes.xaxis)
        plain_log_axis(axes.yaxis)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25))
