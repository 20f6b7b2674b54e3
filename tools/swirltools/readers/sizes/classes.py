"""Size classes from a table's columns: edges, sieves with a pan, and cumulative curves.

Rows are sorted by size before they come here. Faults are raised as :class:`RowError`.
"""

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.sizes.samples import edges_around

#: What a column of amounts may be declared to hold.
KINDS = ("classes", "passing", "oversize", "log-density", "density")

_ROUNDING = 0.02  # how far printed shares may miss their whole, and printed edges each other


class RowError(InputError):
    """A fault at the row with this index."""

    def __init__(self, row: int | np.integer, message: str) -> None:
        super().__init__(message)
        self.row = int(row)


def wrong_way(row: int | np.integer, kind: str) -> RowError:
    """The fault of a cumulative curve that turns back."""
    direction = "fall" if kind == "passing" else "rise"
    return RowError(row, f"a cumulative {kind} curve cannot {direction} with size")


def whole_of(values: np.ndarray, unit: str) -> float | None:
    """The value that stands for the whole sample, if `values` are shares of it."""
    if unit:
        return 100.0 if unit == "%" else None
    return 1.0 if values.max() <= 1 + _ROUNDING else 100.0


def from_cumulative(
    sizes: np.ndarray, values: np.ndarray, unit: str, kind: str
) -> tuple[np.ndarray, np.ndarray]:
    """The edges and shares under a "passing" or "oversize" curve. The last edge is infinite."""
    if (whole := whole_of(values, unit)) is None:
        if kind == "oversize" and sizes[0] > 0:
            raise RowError(0, "cumulative masses need a pan row, to give the whole mass")
        whole = values.max() or 1.0
    if values.max() > whole * 1.001:
        raise RowError(values.argmax(), f"a share of {values.max():g} is above {whole:g}")
    if unit == "%" and 0 < values.max() <= 1:
        raise RowError(values.argmax(), "the header says percent, but no value is above 1")
    finer = values / max(whole, values.max())
    finer = finer if kind == "passing" else 1 - finer
    for row in np.flatnonzero(np.diff(finer) < -1e-9):
        raise wrong_way(row + 1, kind)
    finer = np.maximum.accumulate(finer)
    if not values.any():
        return np.array([0, sizes[-1], np.inf]), np.zeros(2)
    measured = sizes > 0  # a pan's row repeats what is known: nothing passes it
    edges = np.concatenate([[0], sizes[measured], [np.inf]])
    return edges, np.diff(np.concatenate([[0], finer[measured], [1]]))


def from_limits(
    lower: np.ndarray, upper: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The edges and amounts of classes. A limit that is NaN is the neighbouring class's.

    A gap between two classes becomes an empty class, and an open top an infinite edge.
    """
    upper = np.where(np.isnan(upper), np.append(lower[1:], np.inf), upper)
    lower = np.where(np.isnan(lower), np.append(0, upper[:-1]), lower)
    if (lower[1:] == upper[:-1]).all() and (upper > lower).all():
        return np.append(lower[0], upper), np.array(values)
    edges, amounts = [lower[0]], []
    for row, (low, high, value) in enumerate(zip(lower, upper, values, strict=True)):
        if not (high > max(low, edges[-1]) and low >= edges[-1] * (1 - _ROUNDING)):
            raise RowError(row, "this class overlaps another, or its limits are not in order")
        if low > edges[-1] * (1 + _ROUNDING):
            edges.append(low)
            amounts.append(0.0)
        edges.append(high)
        amounts.append(value)
    return np.array(edges), np.array(amounts)


def limits_of(sizes: np.ndarray, meaning: str) -> tuple[np.ndarray, np.ndarray]:
    """The lower and upper limits of classes named by their "lower", "upper" or "midpoints"."""
    unknown = np.full(sizes.size, np.nan)
    if meaning in ("midpoints", "halfway"):
        if sizes[0] == 0:
            raise RowError(0, "a class's midpoint cannot be zero; give --sizes lower")
        edges = edges_around(sizes)
        if meaning == "halfway":  # the arithmetic mean of two neighbours, not the geometric
            edges = edges * np.cosh(np.gradient(np.log(edges)) / 2)
        return edges[:-1], edges[1:]
    return (sizes, unknown) if meaning == "lower" else (unknown, sizes)


def closed(edges: np.ndarray, amounts: np.ndarray) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The classes with an open top closed, and what had to be assumed about the open ends."""
    assumed, percent = [], 100 * amounts / amounts.sum()
    if edges[0] == 0 and percent[0] > 1e-7:
        finer = f"{percent[0]:.3g} % is finer than {edges[1] * 1e6:g} µm"
        assumed.append(f"{finer} and is taken as spread evenly down to zero")
    if np.isinf(edges[-1]):
        if percent[-1] <= 1e-7:
            return edges[:-1], amounts[:-1], assumed
        ratio = min(edges[-2] / edges[-3], 2) if edges.size > 2 and edges[-3] else 2
        edges = np.append(edges[:-1], edges[-2] * ratio)
        coarser = f"{percent[-1]:.3g} % is coarser than {edges[-2] * 1e6:g} µm"
        assumed.append(f"{coarser} and is taken to end at {edges[-1] * 1e6:.4g} µm")
    return edges, amounts, assumed
