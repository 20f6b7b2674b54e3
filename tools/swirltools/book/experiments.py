"""The page that sets the simulators against measurements."""

import math
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swirltools.book.html import Manifests, gallery, picture, table
from swirltools.ledger.collect import findings
from swirltools.ledger.scorecard import FILES, STUDY
from swirltools.plots.style import apply_style, plain_log_axis, save_figure, series_style
from swirltools.report.tables import heading, in_words

_PLOT = "measured-against-simulated.png"


def experiments_page(manifests: Manifests, served: Path) -> str:
    """The scorecard and the study's figures. Its plot goes into the `served` figures."""
    card, summary = (Path("figures", STUDY, name) for name in FILES)
    apply_style()
    save_figure(_parity(pd.read_csv(card).fillna({"unit": ""})), served / STUDY / _PLOT)
    own = [name for m in manifests if m["study"] == STUDY for name in m["outputs"]]
    others = dict.fromkeys((name for name in own if not name.startswith("scores-")), "")
    lines = [
        "# The simulators against measurements",
        "",
        "A bias of 1.1 means that the simulation is 10 % high on average, and a scatter of 0.2",
        "that single results lie about 20 % from that. The errors are in each quantity's own unit.",
        "[The method](../docs/ledger.md#the-scorecard) · "
        f"[Notebooks](../notebooks/{STUDY}/index.md)",
        "",
        "## Scorecard",
        "",
        table(summary, {"rms_error": "RMS error"}, rows=None),
        "",
        *(f"- {text}" for text in findings(manifests, STUDY)),
        "",
        "## Measured against simulated",
        "",
        f"<figure>{picture(f'../figures/{STUDY}/{_PLOT}', 'Simulated against measured values')}"
        f'<figcaption>On the line they agree. <a href="../figures/{STUDY}/{FILES[0]}">data</a>'
        "</figcaption></figure>",
        f"<details><summary>Every point</summary>{table(card, rows=None)}</details>",
        "",
        "## Figures and tables",
        "",
        *gallery(manifests, STUDY, others),
    ]
    return "\n".join(lines) + "\n"


def _parity(card: pd.DataFrame) -> Figure:
    groups = card.groupby(["quantity", "unit"], sort=False)
    columns = min(len(groups), 3)
    rows = math.ceil(len(groups) / columns)
    figure = Figure(figsize=(2.9 * columns, 3.3 * rows), layout="constrained")
    for place, ((quantity, unit), points) in enumerate(groups, 1):
        axes = figure.add_subplot(rows, columns, place)
        _panel(axes, points)
        suffix = f" ({unit})" if unit else ""
        axes.set(xlabel=f"Measured{suffix}", ylabel=f"Simulated{suffix}")
        axes.set_title(heading(quantity), wrap=True)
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
