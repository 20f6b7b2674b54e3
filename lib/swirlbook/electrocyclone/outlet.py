"""Counts and sizes of tracked particles, with 95 % sampling intervals."""

import numpy as np
import pandas as pd
from scipy import stats

from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.particles.tracking import FATES
from swirlbook.validation import Values, require, require_positive

_NORMAL_95 = stats.norm.ppf(0.975)


def feed_diameters(feed: SizeDistribution, count: int) -> np.ndarray:
    """`count` diameters, m, that each stand for the same share of the feed's number."""
    require(count >= 1 and count == int(count), "count must be a whole number from 1", count=count)
    return feed.to_basis("number").percentile(100 * (np.arange(count) + 0.5) / count)


def share_interval(hits: Values, trials: Values) -> tuple[Values, Values]:
    """Wilson's 95 % interval of the share `hits` / `trials`.

    >>> [round(float(end), 3) for end in share_interval(0, 100)]
    [0.0, 0.037]
    """
    middle = hits + _NORMAL_95**2 / 2
    half = _NORMAL_95 * np.sqrt(hits * (trials - hits) / trials + _NORMAL_95**2 / 4)
    total = trials + _NORMAL_95**2
    return np.maximum(middle - half, 0) / total, np.minimum((middle + half) / total, 1)


def outlet_summary(tracks: pd.DataFrame, *, fed: float | None = None) -> pd.Series:
    """What leaves by the outlet, and where the rest went.

    Parameters
    ----------
    tracks
        One row a particle, with its ``diameter`` (m) and ``fate``, as ``Classifier.track`` gives.
    fed
        Scale the numbers to a feed of so many particles.

    Returns
    -------
    pandas.Series
        ``count``, ``median_um`` and ``gsd``, each with ``_low`` and ``_high``, and the number with
        each of the other fates. Numbers are whole. Sizes are NaN if fewer than two particles leave.

    Notes
    -----
    The intervals take the particles as independent draws, so for :func:`feed_diameters` they are on
    the wide side.

    References
    ----------
    Darabi and Momenimovahed (2022), whose equation 20 takes the geometric mean for the median.

    Examples
    --------
    >>> tracks = pd.DataFrame({"diameter": [1e-6, 4e-6], "fate": "outlet"})
    >>> round(float(outlet_summary(tracks)["median_um"]), 6)
    2.0
    """
    fed = _feed_number(tracks, fed)
    logs = np.log(tracks.diameter[tracks.fate == "outlet"].to_numpy() * 1e6)
    count = logs.size
    shares = np.array([count / len(tracks), *share_interval(count, len(tracks))])
    values = {"count": np.round(fed * shares)}
    values["median_um"] = values["gsd"] = np.full(3, np.nan)
    if count > 1:
        sides = np.array([0, -1, 1]) * stats.t.ppf(0.975, count - 1) / np.sqrt(count - 1)
        squares = (logs - logs.mean()) ** 2
        values["median_um"] = np.exp(logs.mean() + sides * logs.std())
        values["gsd"] = np.exp(np.sqrt(np.maximum(squares.mean() + sides * squares.std(), 0)))
    summary = {
        name + suffix: value
        for name, triple in values.items()
        for suffix, value in zip(("", "_low", "_high"), triple, strict=True)
    }
    fates = tracks.fate.value_counts().to_dict()
    others = {
        fate: round(fed * (fates.get(fate, 0) / len(tracks))) for fate in FATES if fate != "outlet"
    }
    return pd.Series(summary | others)


def size_classes(
    tracks: pd.DataFrame, edges: np.ndarray, *, fed: float | None = None
) -> pd.DataFrame:
    """Inlet and outlet by size, in the classes between rising `edges` (m).

    The columns are the class's ``diameter`` (m); ``inlet`` and ``outlet`` as dN/dlog₁₀d, scaled to
    a feed of `fed` particles if that is given; and the ``penetration`` with its ``low`` and
    ``high``. Classes that were not fed are left out, and so are particles beyond the edges.
    """
    require_positive(edges=edges)
    require(np.diff(edges) > 0, "edges must rise")
    entered = np.histogram(tracks.diameter, edges)[0]
    left = np.histogram(tracks.diameter[tracks.fate == "outlet"], edges)[0]
    middle = np.sqrt(edges[1:] * edges[:-1])
    scale = _feed_number(tracks, fed) / len(tracks) / np.diff(np.log10(edges))
    middle, scale, left, entered = (row[entered > 0] for row in (middle, scale, left, entered))
    low, high = share_interval(left, entered)
    columns = {"diameter": middle, "inlet": entered * scale, "outlet": left * scale}
    return pd.DataFrame(columns | {"penetration": left / entered, "low": low, "high": high})


def _feed_number(tracks: pd.DataFrame, fed: float | None) -> float:
    require(len(tracks) > 0, "no particles were tracked")
    fed = len(tracks) if fed is None else fed
    require_positive(fed=fed)
    return fed
