"""Holds tracked outlets against the electro-cyclone paper's tables.

A summary here is a table of `outlet_summary` rows, one for each case.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

from swirlbook.electrocyclone.outlet import outlet_summary
from swirltools.ledger.claims import compare

MEASURES = {"count": "outlet count", "median_um": "count median", "gsd": "GSD less 1"}
#: For tables of summaries.
HEADINGS = {
    "median_um_low": "Median, low (µm)",
    "median_um_high": "Median, high (µm)",
    "count_low": "Count, low",
    "count_high": "Count, high",
    "gsd_low": "GSD, low",
    "gsd_high": "GSD, high",
}
_UNDECIDED = "the particles' density, and a flow that no longer moves with the mesh"
#: Why a count that we miss refutes nothing.
UNSTATED_DISPERSION = (
    "the paper's model of turbulent dispersion; the counts of our two models differ tenfold or more"
)


def summarize(runs: Mapping[Any, pd.DataFrame], names: Sequence[str], fed: float) -> pd.DataFrame:
    """The summary of tracked `runs`, whose keys have the parts `names`."""
    rows = pd.DataFrame({key: outlet_summary(ends, fed=fed) for key, ends in runs.items()}).T
    return rows.rename_axis(list(names))


def mesh_pairs(mesh: str, check_mesh: str) -> dict[int, tuple[str, str]]:
    """For each flow of G1 in L/min that is stored on several meshes, the two to compare."""
    return {20: (mesh, check_mesh), 40: (mesh, "medium" if mesh == "coarse" else "coarse")}


def mesh_error(by_mesh: pd.DataFrame) -> pd.Series:
    """For each measure, the logarithm of the largest factor between two meshes of one flow.

    The summary `by_mesh` is indexed by flow and mesh.
    """
    return np.log(by_mesh[list(MEASURES)]).groupby(level=0).diff().abs().max().fillna(0)


def widened(summary: pd.DataFrame, error: pd.Series) -> pd.DataFrame:
    """`summary` with the mesh's `error` added to each end of its sampling intervals."""
    ends = {
        f"{measure}_{end}": summary[f"{measure}_{end}"] * np.exp(sign * error[measure])
        for measure in MEASURES
        for end, sign in (("low", -1), ("high", 1))
    }
    return summary.assign(**ends).round({"count_low": 0, "count_high": 0})


def judged(
    published: str, computed: float, span: Iterable[float], excuse: str = ""
) -> dict[str, Any]:
    """A claim's arguments, for a value of ours that could lie anywhere in `span`.

    Only the value itself can reproduce the claim, and only the whole span can refute it. An
    `excuse` names something unstated that keeps even that from refuting it.
    """
    ends = [end for end in (computed, *span) if np.isfinite(end)]
    row = {"published": published, "computed": computed, "kind": "simulation"}
    if not np.isfinite(computed):
        return row | {"computed": None, "missing": "enough particles at our outlet"}
    interval = min(ends), max(ends)
    row["reason"] = (
        f"Full physics. Sampling, the mesh and the unstated density allow {interval[0]:.4g} to "
        f"{interval[1]:.4g}."
    )
    if compare(published, computed, "simulation").verdict == "reproduced":
        return row
    if compare(published, computed, "simulation", interval=interval).verdict == "reproduced":
        return row | {"missing": _UNDECIDED}
    return row | ({"missing": excuse} if excuse else {"interval": interval})


def value_rows(
    paper: pd.DataFrame, summaries: Sequence[pd.DataFrame], name: Callable[..., str]
) -> list[dict[str, Any]]:
    """A claim for each number in `paper`. The first summary is ours; all of them set the span."""
    rows = []
    for case, printed in paper.iterrows():
        for measure, value in printed.dropna().items():
            # A GSD starts at 1, so a share of the whole value would let any width pass.
            zero = float(measure == "gsd")
            span = [
                round(summary.loc[case, f"{measure}_{end}"] - zero, 2)
                for summary in summaries
                if case in summary.index
                for end in ("low", "high")
            ]
            published = format(value - zero, ".0f" if measure == "count" else ".2f")
            excuse = UNSTATED_DISPERSION if measure == "count" else ""
            row = judged(published, summaries[0].loc[case, measure] - zero, span, excuse)
            unit = "µm" if measure == "median_um" else ""
            rows.append(row | {"quantity": f"{MEASURES[measure]}, {name(*case)}", "unit": unit})
    return rows


def log_ratio(summary: pd.DataFrame, measure: str, low: Hashable, high: Hashable) -> np.ndarray:
    """ln of a measure in the case `high` over that in `low`, and its 95 % sampling error."""
    with np.errstate(divide="ignore", invalid="ignore"):
        values, tops = np.log(summary.loc[[low, high], [measure, f"{measure}_high"]].to_numpy().T)
        return np.array([values[1] - values[0], np.hypot(*(tops - values))])


def trend(
    paper: pd.DataFrame,
    summaries: Sequence[pd.DataFrame],
    measure: str,
    pairs: Sequence[tuple[Hashable, Hashable]],
    error: float = 0.0,
) -> dict[str, Any]:
    """A claim's arguments, for a measure that should rise from the first to the second of `pairs`.

    A pair agrees if it rises by more than the sampling error and the mesh's `error`. It is refuted
    if no summary rises beyond its sampling error, and none can reach the rise in the `paper`.
    Where `paper` lacks the measure, only the direction is tested.
    """
    agreed, refuted, changes = 0, 0, []
    for low, high in pairs:
        claimed = np.log(paper[measure][high] / paper[measure][low]) if measure in paper else 0.0
        rises, margins = np.transpose([log_ratio(s, measure, low, high) for s in summaries])
        agreed += rises[0] > margins[0] + error
        refuted += ((rises <= margins) & (rises + margins + error < max(claimed, 0))).all()
        changes.append(100 * np.expm1(rises[0]))
    span = " to ".join(dict.fromkeys(f"{end:+z.0f}" for end in (min(changes), max(changes))))
    computed = (
        f"differences of {span} % in the paper's direction, with {agreed} of "
        f"{len(pairs)} confirmed and {refuted} refuted"
    )
    row = {"computed": computed, "holds": agreed == len(pairs)}
    return row if agreed == len(pairs) or refuted else row | {"missing": _UNDECIDED}


def least_misfit(feeds: pd.Series, outlets: pd.DataFrame, *, gsd: float, fed: float) -> float:
    """How near one penetration curve can come to the outlets of several log-normal feeds.

    `feeds` are the feeds' medians, and `outlets` has their ``count`` and ``median_um``. The curve
    is free at each of 200 sizes. The result is its worst miss, in standard errors of sampling.
    """
    width = np.log(gsd)
    edges = np.linspace(np.log(feeds.min()) - 5 * width, np.log(feeds.max()) + 5 * width, 201)
    middles = (edges[1:] + edges[:-1]) / 2
    rows, targets = [], []
    for median, count, left in zip(feeds, outlets["count"], outlets["median_um"], strict=True):
        numbers = fed * np.diff(stats.norm.cdf(edges, np.log(median), width)) / np.sqrt(count)
        rows += [numbers, numbers * (middles - np.log(left)) / width]
        targets += [np.sqrt(count), 0.0]
    misses = np.vstack([rows, np.negative(rows)])
    solution = optimize.linprog(
        c=[0.0] * middles.size + [1.0],
        A_ub=np.column_stack([misses, -np.ones(len(misses))]),
        b_ub=np.r_[targets, np.negative(targets)],
        bounds=[(0, 1)] * middles.size + [(0, None)],
    )
    return float(solution.fun)
