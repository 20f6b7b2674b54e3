"""One column of amounts on an axis: which form it has, and the classes that it makes."""

from typing import NamedTuple

import numpy as np

from swirltools.readers.sizes import classes
from swirltools.readers.sizes.axis import Axis
from swirltools.readers.sizes.classes import RowError
from swirltools.readers.sizes.description import Cells

CUMULATIVE = ("passing", "oversize")


class Amounts(NamedTuple):
    """A column as numbers in the order of the axis, NaN where blank, and its kind."""

    cells: Cells
    values: np.ndarray
    unit: str
    kind: str

    def finer(self) -> np.ndarray:
        """The share finer than each size, for a cumulative column."""
        known = self.values[~np.isnan(self.values)]
        whole = classes.whole_of(known, self.unit)
        share = self.values / (whole if whole and known.max() < 1.02 * whole else known.max() or 1)
        return share if self.kind == "passing" else 1 - share


def with_pan(axis: Axis, curve: Amounts) -> Amounts:
    """A cumulative column with its blank at the pan filled in, as nothing passes that."""
    values = curve.values.copy()
    if np.isnan(values[0]) and not (axis.lower[0] > 0 or axis.has_limits):
        whole = classes.whole_of(values[~np.isnan(values)], curve.unit)
        values[0] = 0 if curve.kind == "passing" else whole
    return curve._replace(values=values)


def under_curve(axis: Axis, amounts: Amounts) -> tuple[np.ndarray, np.ndarray]:
    """The edges and shares under a cumulative curve."""
    lower, upper, values = axis.lower, axis.upper, amounts.values
    passing = amounts.kind == "passing"
    sizes = np.nan_to_num(lower)
    if axis.has_limits and passing:
        sizes = np.where(np.isnan(upper), np.append(lower[1:], np.inf), upper)
        values, sizes = values[np.isfinite(sizes)], sizes[np.isfinite(sizes)]
    edges, shares = classes.from_cumulative(sizes, values, amounts.unit, amounts.kind)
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
        direction = "fall" if passing else "rise"
        raise RowError(row, f"a cumulative {amounts.kind} curve cannot {direction} with size")
    return amounts._replace(values=steps, kind="classes")


def in_classes(
    axis: Axis, limits: tuple[np.ndarray, np.ndarray], amounts: Amounts, remarks: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The edges and amounts for values that are given class by class, or as a density."""
    (lower, upper), values = limits, amounts.values
    if upper[0] == 0 and values[0] == 0:
        lower, upper, values = lower[1:], upper[1:], values[1:]
    edges, values = classes.from_limits(lower, upper, values)
    if amounts.kind != "classes":
        return edges, values * _widths(axis, edges, values, amounts)
    total, lacks_pan = values.sum(), axis.sieved and edges[0] > 0
    if amounts.unit == "%" and total and abs(total - 100) > 1:
        if lacks_pan and abs(total - 1) > 0.01 and total < 100:
            remarks.append(f"there is no pan row, so the missing {100 - total:.3g} % is the pan")
            return np.append(0, edges), np.append(100 - total, values)
        remarks.append(f"the percentages add up to {total:.4g}, and are scaled to 100")
    elif lacks_pan and amounts.unit != "%":
        finest = "stage" if axis.heading.role == "stage" else "sieve"
        remarks.append(f"there is no pan row, so nothing is taken to pass the finest {finest}")
    return edges, values


def _widths(axis: Axis, edges: np.ndarray, values: np.ndarray, amounts: Amounts) -> np.ndarray:
    if amounts.kind == "density":
        widths = np.diff(edges) / (axis.scale if axis.scale > 0 else 1)
    else:
        logarithm = np.log if "dln" in amounts.cells.heading.text.lower() else np.log10
        with np.errstate(divide="ignore"):
            widths = np.diff(logarithm(edges))
    for row in np.flatnonzero(np.isinf(widths) & (values > 0)):
        raise RowError(
            min(int(row), axis.order.size - 1), "a density needs both limits, above zero"
        )
    return np.where(np.isinf(widths), 0, widths)
