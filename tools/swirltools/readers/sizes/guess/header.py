"""Where the header of a table with one class a row stands. It may take several rows."""

import itertools
import re
from typing import NamedTuple

from swirltools.readers.sizes.axis import looks_like_size
from swirltools.readers.sizes.headers import BARE_UNITS, STATISTIC, Heading, read_heading
from swirltools.readers.tables.cells import Row
from swirltools.readers.units.numbers import EMPTY, is_number
from swirltools.readers.units.spelling import fold

_MOST_HEADER_ROWS, _LOOK_BACK = 5, 16


class Header(NamedTuple):
    """A header's last line, its columns, the first column of sizes, and the rows of those below."""

    line: int
    headings: list[Heading]
    column: int
    rows: int = 0

    @property
    def merit(self) -> tuple[int, bool, bool, int]:
        """A title may mention sizes too, but the table's header has a unit, amounts and rows."""
        has_unit = any(heading.is_size and heading.unit for heading in self.headings)
        return min(self.rows, 2), has_unit, any(h.is_amount for h in self.headings), self.rows


def cell(cells: list[str], index: int | None) -> str:
    """One of a row's cells, empty where the row stops short."""
    return cells[index] if index is not None and index < len(cells) else ""


def holds_numbers(cells: list[str]) -> bool:
    """Whether any of `cells` is a number."""
    return any(is_number(text.rstrip("% ")) for text in cells if text)


def find_headers(rows: list[Row]) -> list[Header]:
    """Each header that names a size over a column of sizes, in order."""
    headers: list[Header] = []
    floor, count = 0, 0
    for place, ((_, above), (_, cells)) in enumerate(itertools.pairwise(rows), 1):
        window = rows[max(floor, place - _LOOK_BACK) : place]
        pairs = enumerate(itertools.zip_longest(above, cells, fillvalue=""))
        starts = (i for i, (a, b) in pairs if b and not looks_like_size(a) and looks_like_size(b))
        named = (i for i in starts if any(_names_size(cell(row, i)) for _, row in window))
        found = (header_above(window, index) for index in itertools.islice(named, 3))
        if header := next(filter(None, found), None):
            headers[-1:] = [*(last._replace(rows=count) for last in headers[-1:]), header]
            floor, count = place, 0
        count += bool(headers) and _is_class(cells, headers[-1].column)
    return headers[:-1] + [last._replace(rows=count) for last in headers[-1:]]


def plain_header(rows: list[Row], column: int, first_line: int) -> Header:
    """The header, if any, over the longest run of sizes in `column` from `first_line` on."""
    runs: list[list[int]] = [[]]
    for place, (line, cells) in enumerate(rows):
        if line >= first_line and _is_class(cells, column):
            runs[-1].append(place)
        elif not first_line and sum(map(bool, cells)) > 1 and not holds_numbers(cells):
            runs.append([])
    if not (run := max(runs, key=len)):
        return Header(0, [], column)
    start = run[0]
    while start and looks_like_size(cell(rows[start - 1][1], column)):
        start -= 1
    header = header_above(rows[max(start - _LOOK_BACK, 0) : start], column, named=False)
    return (header or Header(rows[start][0] - 1, [], column))._replace(rows=len(run))


def _is_class(cells: list[str], column: int) -> bool:
    return looks_like_size(cell(cells, column)) and sum(map(bool, cells)) > 1


def _names_size(text: str) -> bool:
    return bool(text) and not looks_like_size(text) and read_heading(0, text).is_size


def header_above(rows: list[Row], column: int, *, named: bool = True) -> Header | None:
    """The header among the `rows` above a `column` of sizes, which it must name if `named`."""

    def may_head(row: Row) -> bool:  # samples may be numbered, and a form may stand beside
        own = cell(row[1], column)
        return not holds_numbers(row[1]) or (_names_size(own) and len(own) > 1)

    rows = list(itertools.takewhile(lambda r: not looks_like_size(cell(r[1], column)), rows[::-1]))
    groups = [list(own)[::-1] for heads, own in itertools.groupby(rows, may_head) if heads]
    if not named:
        groups = groups[:1] + [[row] for row in rows[:1]]
    return next(filter(None, (_best_header(texts, column, named) for texts in groups)), None)


def _best_header(texts: list[Row], column: int, named: bool) -> Header | None:
    """The row of `texts`, or the fewest rows stacked, that say most about a size table."""
    best: Header | None = None
    best_says: tuple[int, ...] = ()
    for end in range(len(texts), 0, -1):
        names: list[str] = []
        for _, cells in texts[max(end - _MOST_HEADER_ROWS, 0) : end][::-1]:
            if names and sum(map(bool, cells)) < 2 and not _is_group(cells):
                break
            names = _stacked(cells, names)
            headings = [read_heading(index, text) for index, text in enumerate(names) if text]
            own = next((h for h in headings if h.index == column), Heading(column, ""))
            if named and not own.is_size:
                continue
            others = [heading for heading in headings if heading is not own]
            amounts = [h for h in others if h.is_amount or h.role == "gross"]
            says = (
                any(heading.is_size and heading.unit for heading in headings),
                bool(amounts),
                any(h.basis or h.role != "classes" for h in amounts),
                not _is_unit(own.text),
                all(sum(map(bool, c)) < 2 and not any(map(_is_unit, c)) for _, c in texts[end:]),
                any(STATISTIC.search(fold(heading.text)) for heading in others),
                len({heading.role for heading in amounts}),
            )
            if others and says > best_says:
                best, best_says = Header(texts[end - 1][0], headings, column), says
    return best


def _is_group(cells: list[str]) -> bool:
    """Whether a lone cell heads several columns, and is no title at the left margin."""
    text = "".join(cells)
    return not cells[0] and (read_heading(0, text).is_amount or bool(STATISTIC.search(fold(text))))


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two header rows as one. A name spans the blank cells to its right that have one below."""
    names, spanning = [], ""
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        below = "" if below in EMPTY or below == above else below
        spanning = above or (spanning if below else "")
        if spanning and _is_unit(below):
            names.append(f"{spanning} ({below.strip('()[]')})")
        else:
            names.append(f"{spanning} {below}".strip())
    return names


def _is_unit(text: str) -> bool:
    units = BARE_UNITS + r"|phi|(wt|vol)?\.? ?%|pct|[#1]?/?cm.?3"
    return bool(re.fullmatch(units, fold(text.strip("()[]"))))
