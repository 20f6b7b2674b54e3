"""Holds tracked outlets against the electro-cyclone paper's tables.

A summary here is a table of `outlet_summary` rows, one for each case.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

from swirlbook.electrocyclone.classifier import Classifier
from swirlbook.electrocyclone.outlet import outlet_summary
from swirlbook.particles.motion import slip_correction

Pairs = Sequence[tuple[Hashable, Hashable]]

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
#: An outlet of fewer particles has no median or width to speak of, and its ratios are noise.
FEWEST = 30


def track_feeds(
    cyclone: Classifier, feeds: Mapping[Any, tuple[np.ndarray, float]], **options: Any
) -> dict[Any, pd.DataFrame]:
    """Track several uncharged feeds, each given as (diameters in m, density in kg/m³).

    An uncharged particle's fate depends on its relaxation time, so the feeds share the paths of
    particles that agree in it within 2 %. No path serves one feed twice. The `options` are those of
    :meth:`Classifier.track`, whose physics must have slip.
    """
    frames = {key: pd.DataFrame({"diameter": d, "density": rho}) for key, (d, rho) in feeds.items()}
    wanted = pd.concat(frames.values(), keys=range(len(feeds)), names=["feed", None])
    slip = slip_correction(wanted.diameter.to_numpy(), cyclone.gas.mean_free_path)
    wanted["inertia"] = np.floor(np.log(wanted.density * wanted.diameter**2 * slip) / 0.02)
    wanted["turn"] = wanted.groupby(["feed", "inertia"]).cumcount()
    paths: list[pd.Series] = []
    seed = options.pop("seed", 0)
    for density, new in wanted.drop_duplicates(["inertia", "turn"]).groupby("density"):
        ends = cyclone.track(new.diameter, density=density, seed=seed + len(paths), **options)
        paths.append(ends.set_index(pd.MultiIndex.from_frame(new[["inertia", "turn"]])).fate)
    tracked = wanted.join(pd.concat(paths), on=["inertia", "turn"])
    return {key: tracked.loc[number, ["diameter", "fate"]] for number, key in enumerate(feeds)}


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


def value_rows(
    paper: pd.DataFrame,
    ours: Sequence[pd.DataFrame],
    walked: Sequence[pd.DataFrame],
    name: Callable[..., str],
) -> list[dict[str, Any]]:
    """A claim for each number in `paper`, from the summaries of two models of turbulence.

    The first of `ours` is the best value. Each model has a span of its own, and what lies between
    the two is the claim's gap.
    """
    rows = []
    for case, printed in paper.iterrows():
        for measure, value in printed.dropna().items():
            # A GSD starts at 1, so a share of the whole value would let any width pass.
            zero = float(measure == "gsd")
            published = format(value - zero, ".0f" if measure == "count" else ".2f")
            spans = [_ends(model, case, measure) - zero for model in (ours, walked)]
            spans = [ends for ends in spans if ends.size]
            gap = min(map(np.max, spans), default=0), max(map(np.min, spans), default=0)
            rows.append(
                {
                    "quantity": f"{MEASURES[measure]}, {name(*case)}",
                    "published": published,
                    "computed": ours[0].loc[case, measure] - zero,
                    "interval": np.concatenate([[], *spans]),
                    "gap": gap if gap[0] < gap[1] else None,
                    "unit": "µm" if measure == "median_um" else "",
                    "kind": "simulation",
                }
            )
    return rows


def _ends(summaries: Sequence[pd.DataFrame], case: Any, measure: str) -> np.ndarray:
    telling = summaries if measure == "count" else map(_telling, summaries)
    ends = np.array([one.loc[case, [f"{measure}_low", f"{measure}_high"]] for one in telling])
    return ends[np.isfinite(ends)]


def _telling(summary: pd.DataFrame) -> pd.DataFrame:
    return summary * np.where(summary[["count"]] >= FEWEST, 1.0, np.nan)


def falls(summary: pd.DataFrame, measure: str, pairs: Pairs) -> np.ndarray:
    """By how many per cent a measure falls from the first case of each pair to the second."""
    first, second = (
        summary.loc[list(cases), measure].to_numpy() for cases in zip(*pairs, strict=True)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        return 100 * (1 - second / first)


def mean_fall(
    summaries: Sequence[pd.DataFrame], measure: str, pairs: Pairs, error: float = 0.0
) -> dict[str, float]:
    """The mean fall of a measure over `pairs` of cases, per cent, as a claim's arguments.

    ``computed`` is that of the first summary. ``low`` and ``high`` span all summaries, with their
    sampling errors and the mesh's `error`, a logarithm. Pairs with a nearly empty outlet are
    left out.
    """
    spans = []
    for summary in summaries:
        values = _telling(summary)[[measure, f"{measure}_high"]].to_numpy()
        places = np.array([[summary.index.get_loc(case) for case in pair] for pair in pairs])
        places = places[np.isfinite(values[places, 0]).all(axis=1)]
        # A case may stand in several pairs, so its error is counted once, with its whole weight.
        first, second = (np.bincount(side, minlength=len(values)) for side in places.T)
        weights, (logs, tops) = (second - first) / (len(places) or np.nan), np.log(values.T)
        rise = weights @ np.nan_to_num(logs)
        margin = np.linalg.norm(weights * np.nan_to_num(tops - logs)) + error
        spans.append(-100 * np.expm1(rise + np.array([0, margin, -margin])))
    table = pd.DataFrame(spans, columns=["computed", "low", "high"])
    return {"computed": table.computed[0], "low": table.low.min(), "high": table.high.max()}


def trend(
    summaries: Sequence[pd.DataFrame], measure: str, pairs: Pairs, error: float = 0.0
) -> dict[str, Any]:
    """The arguments of a claim that a measure falls, from those of :func:`mean_fall`."""
    row = mean_fall(summaries, measure, pairs, error)
    words = f"a {'fall' if row['computed'] > 0 else 'rise'} of {abs(row['computed']):.1f}"
    return row | {"computed": words, "condition": "> 0", "unit": "%"}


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
