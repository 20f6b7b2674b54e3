"""Input checks that name the quantity at fault."""

import math
import sys
import warnings
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, Union

import numpy as np

from swirlbook.errors import InputError, SlipWarning

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from xarray import DataArray

#: A float, a numpy array or an ``xarray.DataArray``. Results come back as the same kind.
Values: TypeAlias = Union[float, np.ndarray, "DataArray"]


def require(holds: "ArrayLike", message: str, **shown: "ArrayLike") -> None:
    """Raise :class:`InputError` with `message` unless `holds` is true everywhere.

    The `shown` quantities are reported at the first place where it is false.
    """
    if holds is True or holds is np.True_:
        return
    failed = ~np.asarray(holds, dtype=bool)
    if not failed.any():
        return
    first = np.unravel_index(np.argmax(failed), failed.shape)
    details = [f"{name} = {_value_at(value, holds, first):g}" for name, value in shown.items()]
    if failed.ndim:
        index = ", ".join(str(int(i)) for i in first)
        details.append(f"at index {index}; {failed.sum()} of {failed.size} fail")
    raise InputError(f"{message} ({', '.join(details)})" if details else message)


def require_finite(**quantities: "ArrayLike") -> None:
    """Require each named quantity to be a finite number."""
    for name, value in quantities.items():
        numbers = _as_numbers(name, value)
        require(np.isfinite(numbers), f"{name} must be finite", **{name: numbers})


def require_positive(**quantities: "ArrayLike") -> None:
    """Require each named quantity to be finite and above zero.

    >>> require_positive(diameter=-1.0)
    Traceback (most recent call last):
    swirlbook.errors.InputError: diameter must be positive and finite (diameter = -1)
    """
    for name, value in quantities.items():
        if _is_number(value) and 0 < value < math.inf:
            continue
        numbers = _as_numbers(name, value)
        holds = np.isfinite(numbers) & (numbers > 0)
        require(holds, f"{name} must be positive and finite", **{name: numbers})


def require_non_negative(**quantities: "ArrayLike") -> None:
    """Require each named quantity to be finite and not below zero."""
    for name, value in quantities.items():
        if _is_number(value) and 0 <= value < math.inf:
            continue
        numbers = _as_numbers(name, value)
        holds = np.isfinite(numbers) & (numbers >= 0)
        require(holds, f"{name} must be finite and not negative", **{name: numbers})


def require_choice(name: str, value: object, choices: Any) -> None:
    """Require `value` to be one of `choices`."""
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(map(str, choices))}")


def warn_of_slip(
    name: str,
    value: "ArrayLike",
    unit: str,
    *,
    below: tuple[float, str] | None = None,
    above: tuple[float, str] | None = None,
) -> None:
    """Give a :class:`SlipWarning` if a `value`, in its SI `unit`, looks as if it were in another.

    `below` and `above` each hold a bound, and the unit that a value beyond it is probably in.
    """
    if _is_number(value):
        least = most = value
    elif np.size(value):
        least, most = np.asarray(value).min(), np.asarray(value).max()
    else:
        return
    if below and least < below[0]:
        odd, verdict, guess = least, "low", below[1]
    elif above and most > above[0]:
        odd, verdict, guess = most, "high", above[1]
    else:
        return
    message = f"{name} = {odd:g} {unit} is unusually {verdict}. Is it in {guess}? Give it in {unit}"
    warnings.warn(message, SlipWarning, stacklevel=_outside_the_library())


def _outside_the_library() -> int:
    """The ``stacklevel`` that makes the caller's warning point at the user's own line."""
    frame, level = sys._getframe(1), 1
    inside = ("swirlbook.", "swirltools.", "dataclasses")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(inside):
        frame, level = frame.f_back, level + 1
    return level


def _is_number(value: object) -> TypeGuard[float]:
    """One plain number, which Python checks far faster than numpy."""
    return isinstance(value, float) or type(value) is int


def _as_numbers(name: str, value: "ArrayLike") -> np.ndarray:
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "iuf":
        raise InputError(f"{name} must be a number, not {value!r}")
    return numbers


def _value_at(value: Any, like: Any, index: tuple[Any, ...]) -> float:
    if hasattr(value, "dims") and hasattr(like, "dims"):
        value = value.broadcast_like(like).transpose(*like.dims)
    return float(np.broadcast_to(np.asarray(value), np.shape(like))[index])
