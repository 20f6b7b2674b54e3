"""What a file states outside its table, in lines such as "Weight, Number" or "x50 = 12 µm"."""

import re
from collections.abc import Iterator
from functools import lru_cache

from swirltools.readers.units.convert import unit_dimensions
from swirltools.readers.units.numbers import number_parts
from swirltools.readers.units.spelling import fold

_ASSIGNED = re.compile(r"[#\s]*((?:\([^()]*\)|[^:=(])+?)\s*[:=]\s*(\S.*)")
_SPACED = re.compile(r"[#\s]*(.*?\S)\s+([+-]?[.,]?\d[^a-z]*\S*)")


def labelled_values(cells: list[str]) -> Iterator[tuple[str, str]]:
    """Each label of a row with its value, which keeps a unit that stands in the next cell.

    >>> list(labelled_values(["Mode: Count", "Temperature", "320", "°C"]))
    [('Mode', 'Count'), ('Temperature', '320 °C')]
    """
    filled = [cell for cell in cells[:60] if cell]
    place = 0
    while place < len(filled):
        label, value, unit = [*filled[place : place + 3], "", ""][:3]
        place += 1
        if number_parts(label) or len(label) > 200:
            continue
        whole_label = number_parts(value) and not label[-1].isdigit()
        if not whole_label and (match := _ASSIGNED.fullmatch(label)):
            yield match[1], match[2]
        elif value:
            has_unit = bool(unit and number_parts(value) and unit_dimensions(unit))
            yield label.strip("#:= "), f"{value} {unit}" if has_unit else value
            place += has_unit
        elif match := _SPACED.fullmatch(label):
            yield match[1], match[2]


@lru_cache(maxsize=4096)
def key(label: str) -> str:
    """A label's letters and digits alone, without a unit in brackets.

    >>> key("Geo. Mean (µm)"), key("Dx (50)")
    ('geomean', 'dx50')
    """
    return re.sub(
        r"[^a-z0-9#]", "", re.sub(r"[(\[][^\d()\[\]]*(?:(?<=[a-z^])[23])?[)\]]", "", fold(label))
    )
