"""Cells as a spreadsheet addresses them, such as column C or the range A2:D6."""

import re
import sys
from collections.abc import Collection, Sequence

from swirlbook.errors import InputError
from swirltools.readers.units.convert import words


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


def called(name: str, candidates: Sequence[Collection[str]]) -> list[int]:
    """The places of those that answer to `name`: exactly, in any case, or by some of their words.

    >>> called("u/f", [["Cyclone feed"], ["Cyclone U/F (g)"]])
    [1]
    """
    own = re.escape(name)
    for pattern in own, f"(?i){own}", rf"(?i){own}[\W_].*", rf"(?i)(.*[\W_])?{own}([\W_].*)?":
        fits = [any(re.fullmatch(pattern, text) for text in texts) for texts in candidates]
        if any(fits):
            return [place for place, fit in enumerate(fits) if fit]
    return []


def find_columns(name: str, rows: list[dict[int, str]], *, by_letter: bool) -> list[int]:
    """The columns that `name` stands for: a header in `rows`, a letter, "B:D" or "B,D".

    A header goes before a letter, unless `by_letter`. A few of its words do if they are unique.
    """
    own, width = words(name), max((max(row, default=0) for row in rows), default=0) + 1
    letter = [column_index(name)] if re.fullmatch("[A-Za-z]{1,3}", name) else []
    letter = [index for index in letter if index < width]
    has_words = any(map(str.isalpha, name))
    same = ([i for i, t in r.items() if t == name or (has_words and words(t) == own)] for r in rows)
    if found := letter * by_letter or next(filter(None, same), letter):
        return found
    if re.fullmatch("[A-Za-z]{1,2}:[A-Za-z]{1,3}", name):
        return [index for index in parse_range(name)[1] if index < width]
    if len(parts := re.split("[:,]", name)) > 1:
        each = [find_columns(part.strip(), rows, by_letter=by_letter) for part in parts]
        listed = [index for one in each for index in one] if all(each) else []
        return list(range(listed[0], listed[-1] + 1)) if listed and ":" in name else listed
    partly = ([i for i, t in row.items() if own and set(own) <= set(words(t))] for row in rows[:9])
    return found if len(found := next(filter(None, partly), [])) == 1 else []
