"""Choose a vortex-finder length and a field for a target size, with the fast annulus model."""

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.electrocyclone.annulus import Annulus
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import Values, require


def outlet_penetration(
    annulus: Annulus, passing: xr.DataArray, uncharged: pd.DataFrame
) -> xr.DataArray:
    """The share of each size that reaches the outlet.

    It is what passes the vortex finder, from :meth:`Annulus.passing`, times what the cyclone
    lets through without a field. `uncharged` is that curve as tracked in the annulus's own flow,
    from :func:`swirlbook.electrocyclone.transfer.transfer_function`. Another finder length leaves
    another swirl u at its tip, and shifts the curve so that d u, and so the drift, is the same.
    Beyond its ends the curve is held level, so it should start on its plateau and end at zero.
    """
    solved_length = annulus.geometry.finder_length
    swirl = annulus.swirl_left(passing.finder_length) / annulus.swirl_left(solved_length)
    equivalent = np.log(passing.diameter * swirl)
    body = np.interp(equivalent, np.log(uncharged.diameter), uncharged.penetration)
    return passing * xr.DataArray(body, coords=equivalent.coords)


def rate_designs(penetration: xr.DataArray, feed: SizeDistribution, target: float) -> pd.DataFrame:
    """Yield and sharpness of every design in an :func:`outlet_penetration`.

    ``target_yield`` is the penetration at the `target` diameter (m). ``spread`` is the geometric
    standard deviation of the outlet taken about the target, exp √⟨ln²(d/target)⟩: it is 1 for a
    perfect classifier, and grows both with the width and with a miss. ``median`` (m) and ``gsd``
    describe the outlet as the paper does, and ``number_yield`` is its share of the feed's number.
    """
    penetration = penetration.sortby("diameter")
    diameter = penetration.diameter.to_numpy()
    require(diameter[0] < target < diameter[-1], "target must lie among the sizes", target=target)
    edges = np.r_[diameter[0], np.sqrt(diameter[1:] * diameter[:-1]), diameter[-1]]
    fed = np.diff(feed.to_basis("number").cumulative(edges))
    require(fed.sum() > 0.99, "the sizes must cover 99 % of the feed", covered=fed.sum())
    outlet = penetration * xr.DataArray(fed, dims="diameter")

    def mean(values: Values) -> xr.DataArray:
        return (outlet * values).sum("diameter") / outlet.sum("diameter")

    miss = np.log(penetration.diameter / target)
    ratings = {
        "target_yield": penetration.interp(diameter=target).drop_vars("diameter"),
        "spread": np.exp(np.sqrt(mean(miss**2))),
        "median": target * np.exp(mean(miss)),
        "gsd": np.exp(np.sqrt(mean((miss - mean(miss)) ** 2))),
        "number_yield": outlet.sum("diameter"),
    }
    return xr.Dataset(ratings).to_dataframe().reset_index()


def best_designs(ratings: pd.DataFrame) -> pd.DataFrame:
    """The rows of :func:`rate_designs` that no other beats in both yield and sharpness."""
    ranked = ratings.dropna().sort_values(["target_yield", "spread"], ascending=[False, True])
    return ranked[ranked.spread < ranked.spread.cummin().shift(fill_value=np.inf)]
