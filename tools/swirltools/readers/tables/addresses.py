"""Cells as a spreadsheet addresses them, such as column C or the range A2:D6."""

import re
import sys

from swirlbook.errors import InputError


def letters(index: int) -> str:
    """The name of a column, with 0 for A."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(name: str) -> int:
    """The inverse of :func:`letters`.

    >>> column_index("AB"), letters(27)
    (27, 'AB')
    """
    return sum((ord(c) - 64) * 26**power for power, c in enumerate(reversed(name.upper()))) - 1


def parse_range(text: str) -> tuple[range, range]:
    """The lines and the column indices of a range. An end may be open, as in "A2:D" or "B:D"."""
    corner = r"\$?([a-z]{0,3})\$?(\d*)"
    if match := re.fullmatch(f"{corner}:{corner}", text.strip().lower()):
        left, top, right, bottom = match.groups()
        lines = range(int(top or 1), int(bottom) + 1 if bottom else sys.maxsize)
        columns = range(column_index(left or "A"), column_index(right or "ZZZZ") + 1)
        if lines and columns and (right or bottom):
            return lines, columns
    raise InputError(f"{text!r} is no range; write its top left and bottom right cell, as in A2:D6")
