"""One sample's amounts on an axis, and the classes that each form of them makes."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swirltools.readers.sizes import classes
from swirltools.readers.sizes.axis import Axis
from swirltools.readers.sizes.classes import RowError
from swirltools.readers.sizes.description import Block, Cells, Series

CUMULATIVE = ("passing", "oversize")
CURVES = ("cumulative", *CUMULATIVE)  # the roles of their headings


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
        whole = classes.whole_of(known, self.unit)
        share = self.values / (whole if whole and known.max() < 1.02 * whole else known.max() or 1)
        return share if self.kind == "passing" else 1 - share


def under_curve(axis: Axis, amounts: Amounts) -> tuple[np.ndarray, np.ndarray]:
    """The edges and shares under a cumulative curve."""
    lower, upper, values = axis.lower, axis.upper, amounts.values
    sizes, passing = np.nan_to_num(lower), amounts.kind == "passing"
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
        raise classes.wrong_way(row, amounts.kind)
    return amounts._replace(values=steps, kind="classes")


def in_classes(
    axis: Axis, sizes: str, amounts: Amounts, remarks: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The edges and amounts for values that are given class by class, or as a density."""
    if not axis.has_limits and sizes not in axis.limits:
        axis.limits[sizes] = classes.limits_of(axis.lower, sizes)
    (lower, upper), values = axis.limits.get(sizes, (axis.lower, axis.upper)), amounts.values
    if upper[0] == 0 and values[0] == 0:
        lower, upper, values = lower[1:], upper[1:], values[1:]
    edges, values = classes.from_limits(lower, upper, values)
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
