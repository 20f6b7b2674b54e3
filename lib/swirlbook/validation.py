"""Input checks that name the quantity at fault."""

from typing import Any, TypeAlias

import numpy as np

from swirlbook.errors import InputError

#: A float, a numpy array or an ``xarray.DataArray``. Results come back as the same kind.
Values: TypeAlias = Any


def require(holds: Values, message: str, **shown: Values) -> None:
    """Raise :class:`InputError` with `message` unless `holds` is true everywhere.

    The `shown` quantities are reported at the first place where it is false.
    """
    failed = ~np.asarray(holds, dtype=bool)
    if not failed.any():
        return
    first = np.unravel_index(np.argmax(failed), failed.shape)
    details = [f"{name} = {_value_at(value, holds, first):g}" for name, value in shown.items()]
    if failed.ndim:
        index = ", ".join(str(int(i)) for i in first)
        details.append(f"at index {index}; {failed.sum()} of {failed.size} fail")
    raise InputError(f"{message} ({', '.join(details)})" if details else message)


def require_finite(**quantities: Values) -> None:
    """Require each named quantity to be a finite number."""
    for name, value in quantities.items():
        numbers = _as_numbers(name, value)
        require(np.isfinite(numbers), f"{name} must be finite", **{name: numbers})


def require_positive(**quantities: Values) -> None:
    """Require each named quantity to be finite and above zero.

    >>> require_positive(diameter=-1.0)
    Traceback (most recent call last):
    swirlbook.errors.InputError: diameter must be positive and finite (diameter = -1)
    """
    for name, value in quantities.items():
        numbers = _as_numbers(name, value)
        holds = np.isfinite(numbers) & (numbers > 0)
        require(holds, f"{name} must be positive and finite", **{name: numbers})


def require_non_negative(**quantities: Values) -> None:
    """Require each named quantity to be finite and not below zero."""
    for name, value in quantities.items():
        numbers = _as_numbers(name, value)
        holds = np.isfinite(numbers) & (numbers >= 0)
        require(holds, f"{name} must be finite and not negative", **{name: numbers})


def require_choice(name: str, value: object, choices: Any) -> None:
    """Require `value` to be one of `choices`."""
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(map(str, choices))}")


def _as_numbers(name: str, value: Values) -> np.ndarray:
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "iuf":
        raise InputError(f"{name} must be a number, not {value!r}")
    return numbers


def _value_at(value: Values, like: Values, index: tuple[Any, ...]) -> float:
    if hasattr(value, "dims") and hasattr(like, "dims"):
        value = value.broadcast_like(like).transpose(*like.dims)
    return float(np.broadcast_to(np.asarray(value), np.shape(like))[index])
