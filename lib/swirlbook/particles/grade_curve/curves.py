"""The usual shapes of a corrected grade curve, as functions of x = d/d50c."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Shape(NamedTuple):
    """A curve's `share` at x and its `inverse`, each for a sharpness; `symbol` names that."""

    name: str
    symbol: str
    share: Callable[[Any, Any], Any]
    inverse: Callable[[Any, Any], Any]


def _whiten(x: Any, alpha: Any) -> Any:
    rising = np.expm1(np.minimum(alpha * x, 600))
    return rising / (rising + np.expm1(alpha))


SHAPES = {
    "plitt": Shape(
        "Plitt",
        "m",
        lambda x, m: -np.expm1(-np.log(2) * x**m),
        lambda share, m: (-np.log2(1 - share)) ** (1 / m),
    ),
    "whiten": Shape(
        "Whiten",
        "α",
        _whiten,
        lambda share, alpha: np.log1p(np.expm1(alpha) * share / (1 - share)) / alpha,
    ),
    "logistic": Shape(
        "logistic",
        "β",
        lambda x, beta: 1 / (1 + x**-beta),
        lambda share, beta: (share / (1 - share)) ** (1 / beta),
    ),
}


def quartile_width(curve: str, sharpness: Any) -> Any:
    """ln(d75/d25) of a `curve`. Curves of equal width are equally sharp, whatever their shape."""
    inverse = SHAPES[curve].inverse
    return np.log(inverse(0.75, sharpness) / inverse(0.25, sharpness))
