"""What lets one formula serve floats, numpy arrays and labelled xarray arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from swirlbook.errors import InputError
from swirlbook.validation import Values

_SCALARS = frozenset({float, int, np.float64})


def all_scalars(*values: object) -> bool:
    """Whether all are single numbers. Such a case skips the work that arrays need."""
    return _SCALARS.issuperset(map(type, values))


def anywhere(flag: Any) -> bool:
    """``numpy.any``, without its overhead on a single flag."""
    return flag is not np.False_ and bool(np.any(flag))


def is_labelled(value: Values) -> bool:
    """Whether `value` is an ``xarray.DataArray``, without importing xarray."""
    return hasattr(value, "dims")


def as_floats(value: Any) -> Values:
    """`value` as numpy floats: a negative Python float to a power would turn complex."""
    if type(value) in _SCALARS:
        return np.float64(value)
    return value.astype(float, copy=False) if is_labelled(value) else np.asarray(value, float)[()]


def where(condition: Values, if_true: Values, if_false: Values) -> Values:
    """``numpy.where`` that keeps labels, and gives a scalar for scalars."""
    if isinstance(condition, np.bool_) and all_scalars(if_true, if_false):
        return np.float64(if_true if condition else if_false)
    if any(map(is_labelled, (condition, if_true, if_false))):
        import xarray as xr

        return xr.where(condition, if_true, if_false)
    return np.asarray(np.where(condition, if_true, if_false))[()]


def exprel(x: Values) -> Values:
    """(eˣ − 1)/x, which is 1 at 0. scipy has it, but takes longer to import than numpy."""
    at_zero = x == 0
    return np.expm1(x) / (x + at_zero) + at_zero


def spread_over(value: Values, inputs: Iterable[Values]) -> Values:
    """`value` with one entry for each case in `inputs`, also along those that it ignores."""
    for given in inputs:
        if is_labelled(given):
            spans = set(getattr(given, "dims", ())) <= set(getattr(value, "dims", ()))
        else:
            spans = np.shape(given) in ((), np.shape(value))
        if not spans:
            value = value + 0 * given
    return value


def require_matching_shapes(quantities: dict[str, Values]) -> None:
    """Require the unlabelled arrays among `quantities` to broadcast together."""
    shapes = {
        name: np.shape(value)
        for name, value in quantities.items()
        if not isinstance(value, float) and not is_labelled(value) and np.ndim(value)
    }
    if len(shapes) < 2:
        return
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"the arrays' shapes do not match: {listed}") from None
