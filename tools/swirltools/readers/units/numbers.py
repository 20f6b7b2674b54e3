"""Numbers as people type them, with a decimal point or comma and with thousands marks."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.units.spelling import mend_micro

_CELL = re.compile(
    r"([+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*))([eE][+-]?\d+)? *(\D.*)?"
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    ".": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?"),
}
_TIMES_TEN = re.compile(r"(?<=\d) ?[x×*·] ?10(?:(?:\^|\*\*)\(?([+-]?\d+)\)?|([+-]\d+))")
_FRACTION = re.compile(r"(?:(\d{1,3})[ -]+)?(\d{1,2})/([1-9]\d?)(?![\d.,/]) *(.*)")
_FEET_AND_INCHES = re.compile(r"""(\d+) ?(?:ft|['’′])[ -]*(\d[\d./ ]*?) ?(?:in|"|''|”|′′)""")
_MARKS = {"point": ".", "comma": ","}

#: Cells that say "no value".
EMPTY = frozenset({"", "-", "–", "—", "n/a", "N/A", "NA"})


class StoredNumber(str):
    """The text of a number that a workbook stores as a number, so its point is never in doubt."""


def _plain(cell: str) -> str:
    """`cell` with "1½" as "1 1/2" and "2×10⁻⁵" as "2e-5"."""
    if not cell.isascii():
        cell = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", mend_micro(cell)).replace("º", "°")
        cell = re.sub("(?<=10)(?=[⁻⁰¹²³⁴-⁹])", "^", cell).replace("˚", "°")
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("⁄", "/")
    return _TIMES_TEN.sub(lambda match: f"e{match[1] or match[2]}", cell) if "10" in cell else cell


def _inches(cell: str) -> tuple[float, str] | None:
    """The number and unit in a cell such as `3/4 in`, `1-1/2"` or `5 ft 6 in`."""
    if match := _FEET_AND_INCHES.fullmatch(cell):
        return 12 * int(match[1]) + parse_number(f"{match[2]} in", ".")[0], "in"
    # Without a unit, "3/4" may as well be a date.
    if (match := _FRACTION.fullmatch(cell)) and match[4]:
        return int(match[1] or 0) + int(match[2]) / int(match[3]), match[4]
    return None


def leading_number(text: str) -> tuple[float, str] | None:
    """The number that starts a typed quantity, and the text after it; None if there is none."""
    text = _plain(text.strip())
    if not (parts := number_parts(text)):
        return None
    digits, exponent, _ = parts
    if not _readings(digits) or (_EITHER.fullmatch(digits) and "," in digits and not exponent):
        choices = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        advice = choices if _readings(digits) else "it with a decimal point and no thousands mark"
        raise InputError(f"{digits!r} is ambiguous; write {advice}")
    return parse_number(text, "?")


def number_parts(cell: str) -> tuple[str, str, str] | None:
    """A cell's digits, exponent and trailing text."""
    cell = _plain(cell)
    match = _CELL.fullmatch(cell) or re.fullmatch(r"(\d+)()( \d+/\d.*)", cell)
    return (match[1], match[2] or "", match[3] or "") if match else None


def is_number(cell: str) -> bool:
    """Whether `cell` is a number alone, with either decimal mark."""
    parts = number_parts(cell)
    return parts is not None and not parts[2] and bool(_readings(parts[0]))


def rough_number(cell: str) -> float | None:
    """The first number in `cell`, well enough to tell which way a run of sizes goes."""
    match = re.search(r"(?:^-)?\d*[.,]?\d+(?:[eE][+-]?\d+)?", cell[:60])
    return float(match[0].replace(",", ".")) if match else None


def _readings(digits: str) -> list[str]:
    """The decimal marks under which `digits` is a number."""
    digits = re.sub("[ '’]", "", digits)
    return [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that `cells` prove: "0,5" shows a comma, but "1,234" shows nothing."""
    shown: set[str] = set()
    for cell in set(cells):
        doubt = ("." in cell and "." not in shown) or ("," in cell and "," not in shown)
        if doubt and not isinstance(cell, StoredNumber) and (parts := number_parts(cell)):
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
    parts = number_parts(cell)
    if parts and parts[2] and (inches := _inches(_plain(cell))):
        return inches
    readings = _readings(parts[0]) if parts else []
    if cell.startswith("="):
        raise InputError(
            f"the formula {cell[:40]!r} was never calculated; open the file in a spreadsheet "
            "program, recalculate and save it"
        )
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
    joined, sign = "\n".join(cells), "," if mark == "," else "."
    if mark is None or not re.fullmatch(rf"[0-9eE+\n{sign}-]*", joined):
        return None
    try:
        values = np.array([float(text or "nan") for text in joined.replace(",", ".").split("\n")])
    except ValueError:
        return None
    return values if len(values) == len(cells) and not np.isinf(values).any() else None
