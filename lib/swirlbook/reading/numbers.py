"""Numbers as people type them, with a decimal point or comma and with thousands marks."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from swirlbook.errors import InputError

_CELL = re.compile(
    r"([+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*))([eE][+-]?\d+)? *(\D.*)?"
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    ".": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?"),
}
_MARKS = {"point": ".", "comma": ","}

#: Cells that say "no value".
EMPTY = frozenset({"", "-", "–", "—", "n/a", "N/A", "NA"})


class StoredNumber(str):
    """The text of a number that a workbook stores as a number, so its point is never in doubt."""


def _parts(cell: str) -> tuple[str, str, str] | None:
    """A cell's digits, exponent and trailing text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    match = _CELL.fullmatch(cell)
    return (match[1], match[2] or "", match[3] or "") if match else None


def is_number(cell: str) -> bool:
    """Whether `cell` is a number alone, with either decimal mark."""
    parts = _parts(cell)
    return parts is not None and not parts[2] and bool(_readings(parts[0]))


def _readings(digits: str) -> list[str]:
    """The decimal marks under which `digits` is a number."""
    digits = re.sub("[ '’]", "", digits)
    return [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that `cells` prove: "0,5" shows a comma, but "1,234" shows nothing."""
    shown: set[str] = set()
    for cell in set(cells):
        doubt = ("." in cell and "." not in shown) or ("," in cell and "," not in shown)
        if doubt and not isinstance(cell, StoredNumber) and (parts := _parts(cell)):
            readings = _readings(parts[0])
            if len(readings) == 1:
                shown.update(readings)
            elif not _EITHER.fullmatch(parts[0]) or parts[1]:
                shown.update(mark for mark in readings if mark in parts[0])
    return shown


def decimal_mark(*evidence: set[str], separator: str, decimal: str | None) -> str | None:
    """The decimal mark: as the user says, or as the first evidence that is not empty shows.

    None means that it stays open, and "?" that only a point can be trusted to be one.
    """
    if decimal is not None:
        if decimal not in _MARKS:
            raise InputError(f"unknown decimal mark {decimal!r}; choose from point, comma")
        return _MARKS[decimal]
    shown = next((marks for marks in evidence if marks), None)
    if shown is None:
        return None if separator == ";" else "?"
    return next(iter(shown)) if len(shown) == 1 else None


def parse_number(cell: str, mark: str | None) -> tuple[float, str]:
    """The number in `cell` and the text after it. `mark` decides only forms like "1,234".

    >>> parse_number("1.234,5 mm", None)
    (1234.5, 'mm')
    """
    parts = _parts(cell)
    readings = _readings(parts[0]) if parts else []
    if not parts or not readings:
        raise InputError(f"{cell[:40]!r} is not a number")
    digits, exponent, rest = parts
    if isinstance(cell, StoredNumber):
        mark = "."
    elif len(readings) == 1:
        mark = readings[0]
    elif exponent or not _EITHER.fullmatch(digits) or (mark == "?" and "." in digits):
        mark = "," if "," in digits else "."
    elif mark not in (".", ","):
        raise InputError(
            f"{cell!r} may hold a decimal or a thousands mark; give --decimal point or comma"
        )
    kept = re.sub("[ '’,]" if mark == "." else "[ '’.]", "", digits)
    value = float(kept.replace(",", ".") + exponent)
    if not math.isfinite(value):
        raise InputError(f"{cell[:40]!r} is too large")
    return value, rest


def plain_numbers(cells: Sequence[str], mark: str | None) -> np.ndarray | None:
    """All `cells` at once, NaN where blank; or None if any needs :func:`parse_number`."""
    joined = "\n".join(cells)
    if mark is None or not re.fullmatch(
        r"[0-9eE+\n,-]*" if mark == "," else r"[0-9eE+\n.-]*", joined
    ):
        return None
    try:
        values = np.array([float(text or "nan") for text in joined.replace(",", ".").split("\n")])
    except ValueError:
        return None
    return values if len(values) == len(cells) and not np.isinf(values).any() else None
