"""The size tables of a sheet, one below another or side by side, and the text around them."""

import itertools
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace

from swirlbook.errors import InputError
from swirltools.readers.sizes.axis import is_pan, looks_like_size
from swirltools.readers.sizes.column_header import Header, find_headers, holds_numbers
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.tables.cells import Row, Sheet
from swirltools.readers.tables.facts import key, labelled_values
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import words
from swirltools.readers.units.numbers import is_number, rough_number
from swirltools.readers.units.spelling import fold

_TOTAL = re.compile(r"(sub ?|grand )?totals?\b|sum\b|toplam|summe|gesamt|σ$")
_SUMMARY = re.compile(
    r"[dx][vx]? ?[(\[]?\d|mean|median|mode|span|average|std|loss|kayip|error|recovery|initial|"
    r"original|fineness|c[uc]\b|mmad|gsd|date|operator|note|remark|comment|.*[:=]"
)
_SPOILT = re.compile(r"#[a-z/0]+[!?]|#n/a")  # a spreadsheet's error, which is no comment
_NAME_KEYS = ("sample", "samplename", "sampleid", "numune", "probe")


@dataclass
class SizeTable:
    """A header's line and columns, the rows below it, and the sample's name if one stands above."""

    line: int
    headings: list[Heading]
    rows: list[Row]
    name: str = ""
    pieces: int = 1


def find_tables(sheet: Sheet, notes: list[str]) -> tuple[list[SizeTable], list[Row]]:
    """Every table whose header is like the main one's, and the rows outside them."""
    rows = list(sheet.rows())
    headers = list(find_headers(rows))
    if not headers:
        return [], rows
    main = max(headers, key=lambda header: header.merit)
    lines = [line for line, _ in rows]
    tables: list[SizeTable] = []
    for header, following in itertools.zip_longest(headers, headers[1:]):
        if _outline(header) != _outline(main):
            if header.merit[:3] == (2, True, True) or (header.rows and header.line > main.line):
                notes.append(sheet.at(header.line, "this table has other columns and is left out"))
            continue
        start = bisect_right(lines, header.line)
        end = bisect_right(lines, following.line) - 1 if following else len(rows)
        body = _body(sheet, header, rows[start:end], notes)
        previous = bisect_right(lines, tables[-1].rows[-1][0]) if tables and tables[-1].rows else 0
        name = _name_above(rows[previous:start], header) if len(headers) > 1 else ""
        whole = SizeTable(header.line, header.headings, body, name)
        parts = list(_side_by_side(whole, header.title))
        tables += parts[::-1] if parts[1:] and _carries_on(parts[1], parts[0]) else parts
    used = {line for table in tables for line, _ in table.rows} | {table.line for table in tables}
    named = len({table.name for table in tables}) > 1
    tables = tables if named else [replace(table, name="") for table in tables]
    return _continued(tables), [row for row in rows if row[0] not in used]


def _outline(header: Header) -> set[tuple[str, bool]]:
    return {(h.role, bool(h.unit)) for h in header.headings if h.is_size or h.is_amount}


def _body(sheet: Sheet, header: Header, rows: list[Row], notes: list[str]) -> list[Row]:
    """The rows of classes: without comments, totals, a summary, or a second table below."""
    sizes = [heading.index for heading in header.headings if heading.is_size]
    body: list[Row] = []
    for place, (line, cells) in enumerate(rows):
        first = fold(next(filter(None, cells)))
        after_gap = bool(body) and line > rows[place - 1][0] + 1
        has_size = any(looks_like_size(cell) for cell in _picked(cells, sizes))
        if first.startswith("#") and not has_size and not _SPOILT.fullmatch(first):
            continue
        if _TOTAL.match(first) and not has_size:
            notes.append(sheet.at(line, "the totals row is left out"))
        elif has_size or any(map(is_pan, cells[:3])) or not _is_text(cells):
            body.append((line, cells))
        elif after_gap and sum(map(bool, cells)) > 1 and not holds_numbers(cells):
            notes.append(sheet.at(line, "the table from here on holds no sizes and is left out"))
            break
        elif (
            _is_remark(cells) or _SUMMARY.match(first) or (after_gap and _ends(rows[place:], sizes))
        ):
            if body and not (notes and notes[-1].endswith("beside the classes is left out")):
                notes.append(sheet.at(line, "the text beside the classes is left out"))
        else:
            body.append((line, cells))  # a damaged class, which reading it will report
    return _unstaggered(body, sizes)


def _picked(cells: list[str], indices: list[int]) -> list[str]:
    return [cells[index] for index in indices if index < len(cells)]


def _is_text(cells: list[str]) -> bool:
    return not looks_like_size(next(filter(None, cells)))


def _ends(rows: list[Row], sizes: list[int]) -> bool:
    return not any(looks_like_size(c) for _, cells in rows[:50] for c in _picked(cells, sizes[:1]))


def _is_remark(cells: list[str]) -> bool:
    """Whether a row is a single phrase, and so no class that has lost its amount."""
    return sum(map(bool, cells)) == 1


def _unstaggered(rows: list[Row], sizes: list[int]) -> list[Row]:
    """Printed reports put each amount on a line between its two edges; join it to the first."""
    edges, amounts = rows[::2], rows[1::2]
    if len(amounts) < 2 or any(any(_picked(cells, sizes)) for _, cells in amounts):
        return rows
    pairs = zip(edges, [*amounts, (0, [])], strict=False)
    return [
        (line, [a or b for a, b in itertools.zip_longest(own, below, fillvalue="")])
        for (line, own), (_, below) in pairs
    ]


def _name_above(rows: list[Row], header: Header) -> str:
    named = [v for _, cells in rows for k, v in labelled_values(cells) if key(k) in _NAME_KEYS]
    named = named[:-1] if any(h.role == "name" for h in header.headings) else named
    return named[-1] if named else " ".join(filter(None, header.title))[:80]


def _side_by_side(table: SizeTable, title: list[str]) -> Iterator[SizeTable]:
    """A table cut wherever its first size heading comes again."""
    headings = table.headings
    size = next(heading for heading in headings if heading.is_size)
    again = [h.index for h in headings if h.is_size and _same(h, size)]
    if len(again) < 2 or again[1] == again[0] + 1:
        yield table
        return
    starts = [index - size.index + headings[0].index for index in again]
    for start, end in zip(starts, [*starts[1:], headings[-1].index + 1], strict=True):
        own = [heading for heading in headings if start <= heading.index < end]
        rows = [(line, [""] * start + cells[start:end]) for line, cells in table.rows]
        names = list(filter(None, title[start:end])) if sum(map(bool, title)) > 1 else []
        rows = [row for row in rows if any(row[1])]
        yield SizeTable(table.line, own, rows, " ".join(names) or table.name)


def _same(first: Heading, second: Heading) -> bool:
    """Whether two headers are alike but for the number that a program adds to a repeated one."""
    return words(re.sub(r"[._]\d+$", "", first.text)) == words(second.text)


def _continued(tables: list[SizeTable]) -> list[SizeTable]:
    """`tables`, with each that carries on the sizes of the one before joined to it."""
    joined: list[SizeTable] = []
    for table in filter(lambda table: table.rows, tables):
        if not joined or not _carries_on(joined[-1], table):
            joined.append(table)
            continue
        first = joined[-1]
        shift = table.headings[0].index - first.headings[0].index
        rows = [(line, [""] * -shift + cells[max(shift, 0) :]) for line, cells in table.rows]
        if _sizes(first)[-1] == _sizes(table)[0]:  # the edge that both blocks print
            first.rows.pop()
        first.rows += rows
        first.pieces += 1
    return joined or tables[:1]


def _sizes(table: SizeTable) -> list[float]:
    size = next(heading for heading in table.headings if heading.is_size)
    cells = column_cells(table.rows, size.index)
    return [
        0.0 if is_pan(c) else number
        for c in cells
        if (number := rough_number(c) or 0.0) or is_pan(c)
    ]


def _carries_on(first: SizeTable, second: SizeTable) -> bool:
    pairs = zip(first.headings, second.headings, strict=False)
    if first.name != second.name or not all(_same(b, a) for a, b in pairs):
        return False
    before, after = _sizes(first), _sizes(second)
    if len(before) < 2 or not after:
        return False
    return (after[0] - before[-1]) * (before[-1] - before[0]) >= 0 and (after[-1] - after[0]) * (
        before[-1] - before[0]
    ) >= 0


def check_widths(sheet: Sheet, table: SizeTable, notes: list[str]) -> None:
    """Refuse a row that runs past the header, unless a blank cell sets the rest apart."""
    width = table.headings[-1].index + 1
    for line, cells in table.rows:
        if any(cells[width : width + 1]):
            split = sheet.separator == "," and all(map(str.isdecimal, cells[width : width + 1]))
            guess = "a decimal comma?" if split else "a column without a header?"
            raise InputError(sheet.at(line, f"more cells than the header's {width} ({guess})"))
    named = {heading.index for heading in table.headings}
    for line, cells in table.rows:
        if any(is_number(cell) for index, cell in enumerate(cells) if index and index not in named):
            notes.append(sheet.at(line, "numbers without a header are left out"))
            break
