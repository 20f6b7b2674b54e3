"""Size classes from a table's columns: edges, sieves with a pan, and cumulative curves.

Rows are sorted by size before they come here. Faults are raised as :class:`RowError`.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.sizes.axis import Axis
from swirltools.readers.sizes.description import Block, Cells, Series
from swirltools.readers.sizes.samples import edges_around

#: What a column of amounts may be declared to hold.
KINDS = ("classes", "passing", "oversize", "log-density", "density")
CUMULATIVE = ("passing", "oversize")
CURVES = ("cumulative", *CUMULATIVE)  # the roles of their headings

_ROUNDING = 0.02  # how far printed shares may miss their whole, and printed edges each other


@dataclass
class Reading:
    """A sample as it is being read: the sizes that it uses, and remarks on what is assumed."""

    block: Block
    axis: Axis
    series: Series
    remarks: list[str] = field(default_factory=list)


class Amounts(NamedTuple):
    """A column as numbers in the order of the axis, NaN where blank, and its kind."""

    cells: Cells
    values: np.ndarray
    unit: str
    kind: str

    def finer(self) -> np.ndarray:
        """The share finer than each size, for a cumulative column."""
        known = self.values[~np.isnan(self.values)]
        whole = whole_of(known, self.unit)
        share = self.values / (whole if whole and known.max() < 1.02 * whole else known.max() or 1)
        return share if self.kind == "passing" else 1 - share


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


def under_curve(axis: Axis, amounts: Amounts) -> tuple[np.ndarray, np.ndarray]:
    """The edges and shares under a cumulative curve."""
    lower, upper, values = axis.lower, axis.upper, amounts.values
    sizes, passing = np.nan_to_num(lower), amounts.kind == "passing"
    if axis.has_limits and passing:
        sizes = np.where(np.isnan(upper), np.append(lower[1:], np.inf), upper)
        values, sizes = values[np.isfinite(sizes)], sizes[np.isfinite(sizes)]
    edges, shares = from_cumulative(sizes, values, amounts.unit, amounts.kind)
    if axis.has_limits and passing and lower[0] > 0:
        edges[0] = lower[0]
    if axis.has_limits and not passing and np.isfinite(upper[-1]):
        edges[-1] = upper[-1]
    return edges, shares


def per_class(amounts: Amounts) -> Amounts:
    """A running sum over the classes as the amount in each."""
    values, passing = amounts.values, amounts.kind == "passing"
    steps = np.diff(values, prepend=0) if passing else -np.diff(values, append=0)
    for row in np.flatnonzero(steps < 0):
        raise wrong_way(row, amounts.kind)
    return amounts._replace(values=steps, kind="classes")


def in_classes(
    axis: Axis, sizes: str, amounts: Amounts, remarks: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The edges and amounts for values that are given class by class, or as a density."""
    if not axis.has_limits and sizes not in axis.limits:
        axis.limits[sizes] = limits_of(axis.lower, sizes)
    (lower, upper), values = axis.limits.get(sizes, (axis.lower, axis.upper)), amounts.values
    if upper[0] == 0 and values[0] == 0:
        lower, upper, values = lower[1:], upper[1:], values[1:]
    edges, values = from_limits(lower, upper, values)
    total, lacks_pan = values.sum(), axis.sieved and edges[0] > 0
    if amounts.kind != "classes":
        logarithm = np.log if "dln" in amounts.cells.heading.text.lower() else np.log10
        scale = axis.scale if axis.scale > 0 else 1
        with np.errstate(divide="ignore"):
            widths = np.diff(edges / scale if amounts.kind == "density" else logarithm(edges))
        for row in np.flatnonzero(np.isinf(widths) & (values > 0)).clip(max=axis.order.size - 1):
            raise RowError(row, "a density needs both limits, above zero")
        return edges, values * np.where(np.isinf(widths), 0, widths)
    if amounts.unit == "%" and total and abs(total - 100) > 1:
        if lacks_pan and abs(total - 1) > 0.01 and total < 100:
            remarks.append(f"there is no pan row, so the missing {100 - total:.3g} % is the pan")
            return np.append(0, edges), np.append(100 - total, values)
        remarks.append(f"the percentages add up to {total:.4g}, and are scaled to 100")
    elif lacks_pan and amounts.unit != "%":
        finest = "stage" if axis.heading.role == "stage" else "sieve"
        remarks.append(f"there is no pan row, so nothing is taken to pass the finest {finest}")
    return edges, values
