"""The discretization error of a result, from three meshes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.optimize import brentq

from swirlbook.errors import InputError
from swirlbook.validation import require_finite, require_positive

_LOWEST_ORDER, _SCHEME_ORDER = 0.5, 2.0


@dataclass(frozen=True, kw_only=True)
class GridConvergence:
    """The observed `order`, the `extrapolated` value, and the relative error band `index`.

    Where the values do not close in steadily, the first two are NaN.
    """

    order: float
    extrapolated: float
    index: float


def grid_convergence(*, cells: Sequence[int], values: Sequence[float]) -> GridConvergence:
    """Roache's grid-convergence index of the finest of three similar 3-D meshes.

    With h ∝ cells^(−1/3), the order p makes f = f₀ + C hᵖ pass through all three values, and
    the index is 1.25 abs(f_fine − f₀) / abs(f_fine). No order above the schemes' 2 is trusted:
    f₀ then comes from p = 2. If the values oscillate, or p < 0.5, nothing can be extrapolated,
    and the index is three times their range over abs(f_fine).

    Parameters
    ----------
    cells
        How many each mesh has, from the coarsest to the finest.
    values
        The result on each.

    References
    ----------
    Roache (1994), J. Fluids Eng. 116, 405, as recalled.

    Examples
    --------
    >>> result = grid_convergence(cells=[1000, 8000, 64000], values=[1.4, 1.2, 1.1])
    >>> round(result.order, 3), round(result.extrapolated, 3), round(result.index, 3)
    (1.0, 1.0, 0.114)
    """
    require_positive(cells=cells)
    require_finite(values=values)
    if len(cells) != 3 or len(values) != 3 or not cells[0] < cells[1] < cells[2]:
        raise InputError("cells and values must list three meshes, from the coarsest to the finest")
    coarse, medium, fine = values
    if fine == 0:
        raise InputError("the finest value is zero, so it has no relative error")
    first, second = ((cells[2] / count) ** (1 / 3) for count in cells[:2])

    def misfit(order: float) -> float:
        return (first**order - second**order) / (second**order - 1) - shrinkage

    shrinkage = (coarse - medium) / (medium - fine) if medium != fine else 0.0
    if misfit(_LOWEST_ORDER) > 0:
        spread = (max(values) - min(values)) / abs(fine)
        return GridConvergence(order=math.nan, extrapolated=math.nan, index=3 * spread)
    order = brentq(misfit, _LOWEST_ORDER, 50) if misfit(50) > 0 else math.inf
    error = (medium - fine) / (second ** min(order, _SCHEME_ORDER) - 1)
    return GridConvergence(order=order, extrapolated=fine - error, index=1.25 * abs(error / fine))
