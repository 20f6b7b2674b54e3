"""The plausible ranges of what a paper does not state, from ``data/<study>/ranges.toml``."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from swirlbook.errors import InputError
from swirltools import paths

__all__ = ["PlausibleRange", "plausible_ranges", "span_over"]


@dataclass(frozen=True, kw_only=True)
class PlausibleRange:
    """How far an unstated input may go, and why.

    Attributes
    ----------
    quantity
        The input, in words.
    low
        Its lowest plausible value, in `unit`.
    high
        Its highest plausible value, in `unit`.
    reason
        Why it goes no further, without regard to the paper's results.
    unit
        Empty for a pure number.
    """

    quantity: str
    low: float
    high: float
    reason: str
    unit: str = ""

    def __post_init__(self) -> None:
        if not (self.low < self.high and self.reason.strip()):
            raise InputError(f"{self.quantity}: a range needs low below high, and a reason")

    def __str__(self) -> str:
        ends = f"{self.low:g} to {self.high:g} {self.unit}".strip()
        return f"{self.quantity}: {ends}. {self.reason}"


def plausible_ranges(study: str) -> dict[str, PlausibleRange]:
    """A study's ranges by name; none if it has no such file."""
    if not (paths.ROOT / "data" / study / "ranges.toml").exists():
        return {}
    path = paths.data_path(f"{study}/ranges.toml")
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
        return {name: PlausibleRange(**table) for name, table in tables.items()}
    except (tomllib.TOMLDecodeError, TypeError) as error:
        raise InputError(f"{path} needs tables of quantity, low, high, reason: {error}") from None


def span_over(
    function: Callable[..., Any], *, levels: int = 3, **ranges: PlausibleRange
) -> tuple[Any, Any]:
    """The lowest and highest value of `function` on a grid over some ranges.

    Parameters
    ----------
    function
        Takes each range's value by keyword, and gives a number or an array.
    levels
        How many values of each range are tried. Two suffice if `function` is monotonic.
    **ranges
        The ranges, under the names of the arguments of `function`.

    Examples
    --------
    >>> x = PlausibleRange(quantity="x", low=-1, high=1, reason="An example.")
    >>> [float(end) for end in span_over(lambda x: x**2, x=x)]
    [0.0, 1.0]
    """
    grid = product(*(np.linspace(one.low, one.high, levels) for one in ranges.values()))
    values = np.array([function(**dict(zip(ranges, point, strict=True))) for point in grid], float)
    return values.min(axis=0), values.max(axis=0)
