"""Where the header of a table with one class a row stands. It may take several rows."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from swirltools.readers.sizes.headers import _BARE_UNITS, Heading, read_heading
from swirltools.readers.tables.cells import Row
from swirltools.readers.units.numbers import EMPTY, is_number, rough_number
from swirltools.readers.units.spelling import fold

_MOST_HEADER_ROWS = 4


class Header(NamedTuple):
    """A header's last line, its columns, the number of rows of numbers below, and the row above."""

    line: int
    headings: list[Heading]
    rows: int
    title: list[str]

    @property
    def merit(self) -> tuple[int, bool, bool, int]:
        """A title may mention sizes too, but the table's header has a unit, amounts and rows."""
        has_unit = any(heading.is_size and heading.unit for heading in self.headings)
        return min(self.rows, 2), has_unit, any(h.is_amount for h in self.headings), self.rows


def find_headers(rows: Iterable[Row]) -> Iterator[Header]:
    """Each header that names a size, in order."""
    texts: list[Row] = []
    latest: Header | None = None
    for (line, cells), following in itertools.pairwise(itertools.chain(rows, [(0, [])])):
        has_numbers = holds_numbers(cells)
        if not has_numbers or (not latest and _heads_numbered_samples(cells, following[1])):
            texts = [*texts[-2 * _MOST_HEADER_ROWS :], (line, cells)]
            if following[0]:
                continue
        if found := _best_header(texts):
            yield from [latest] if latest else []
            latest = found
        texts = []
        if latest and has_numbers and sum(map(bool, cells)) > 1:
            latest = latest._replace(rows=latest.rows + 1)
    yield from [latest] if latest else []


def holds_numbers(cells: list[str]) -> bool:
    """Whether a row is one of data, and no header."""
    filled = [cell for cell in cells if cell]
    numeric = (is_number(cell.rstrip("% ")) for cell in filled)
    return any(numeric) or all(re.match(r"[<>+#-]?\d", cell) for cell in filled)


def _heads_numbered_samples(cells: list[str], below: list[str]) -> bool:
    """Whether a row is one such as "Size (µm), 101, 102", with sizes below its first cell."""
    index = next(index for index, cell in enumerate(cells) if cell)
    heading = read_heading(index, cells[index])
    named = heading.is_size and heading.role != "midpoints" and heading.unit
    sized = (
        cells[index][0].isalpha()
        and index < len(below)
        and rough_number(below[index]) is not None
        and below[index][0].isdigit()
    )
    return bool(named and sized and sum(map(bool, cells)) == sum(map(bool, below)) > 1)


def _best_header(texts: list[Row]) -> Header | None:
    """The row of `texts`, or the fewest rows stacked, that say most about a size table."""
    best, best_says = None, (False, False, False, False, False, False, 0)
    for end in range(len(texts), 0, -1):
        names: list[str] = []
        for start in range(end - 1, max(end - _MOST_HEADER_ROWS, 0) - 1, -1):
            if names and sum(map(bool, texts[start][1])) < 2 and not _is_group(texts[start][1]):
                break
            names = _stacked(texts[start][1][:1000], names)
            headings = [read_heading(index, text) for index, text in enumerate(names) if text]
            sizes = [heading for heading in headings if heading.is_size]
            amounts = [h for h in headings if h.is_amount or h.role == "gross"]
            says = (
                bool(sizes) and len(headings) > 1,
                any(heading.unit for heading in sizes),
                bool(amounts),
                any(h.basis or h.role != "classes" for h in amounts),
                any(not _is_unit(heading.text) for heading in sizes),
                all(sum(map(bool, c)) < 2 and not any(map(_is_unit, c)) for _, c in texts[end:]),
                len({heading.role for heading in amounts}),
            )
            if says[0] and says > best_says:
                title = texts[start - 1][1] if start else []
                best, best_says = Header(texts[end - 1][0], headings, 0, title), says
    return best


def _is_group(cells: list[str]) -> bool:
    """Whether a lone cell heads several columns, and is no title at the left margin."""
    return not cells[0] and read_heading(0, "".join(cells)).is_amount


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two header rows as one. A name spans the blank cells to its right that have one below."""
    names, spanning = [], ""
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        below = "" if below in EMPTY or below == above else below
        spanning = above or (spanning if below else "")
        if _is_unit(below):
            names.append(f"{spanning} ({below.strip('()[]')})".strip())
        else:
            names.append(f"{spanning} {below}".strip())
    return names


def _is_unit(cell: str) -> bool:
    text = fold(cell.strip("()[]"))
    return bool(re.fullmatch(_BARE_UNITS + r"|(wt|vol)?\.? ?%|pct|[#1]?/?cm.?3", text))
