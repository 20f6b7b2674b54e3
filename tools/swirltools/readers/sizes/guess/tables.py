"""The size tables of a sheet, one below another or side by side."""

import itertools
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace

from swirlbook.errors import InputError
from swirltools.readers.sizes.axis import is_pan, looks_like_size
from swirltools.readers.sizes.description import Source
from swirltools.readers.sizes.guess.header import (
    Header,
    cell,
    find_headers,
    holds_numbers,
    plain_header,
)
from swirltools.readers.sizes.guess.values import counts_rows
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.sizes.instruments import UNKNOWN
from swirltools.readers.sizes.statistics import ONLY_STATISTICS, statistic
from swirltools.readers.tables.addresses import letters, parse_range
from swirltools.readers.tables.cells import Row
from swirltools.readers.tables.facts import key, labelled_values
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import words
from swirltools.readers.units.numbers import rough_number

NAME_KEYS = ("sample", "samplename", "sampleid", "sampleidentity", "numune", "probe")


@dataclass
class SizeTable:
    """A header's line and columns, the rows below and `above` it, and a name that stands above."""

    line: int
    headings: list[Heading]
    rows: list[Row]
    above: list[Row]
    name: str = ""
    pieces: int = 1


def find_tables(source: Source, rows: list[Row]) -> list[SizeTable]:
    """Every table whose header is like the main one's; or the one in the user's range."""
    cell_range, given = source.declared.cell_range, source.given.get("size_column")
    first = parse_range(cell_range)[0].start if cell_range else 0
    headers = find_headers(rows)
    if first:  # a range without a header has the one above it
        inside = [header for header in headers if header.line >= first]
        starts = [line for line, _ in rows if line >= first][:8]
        headers = inside if inside and inside[0].line in starts else headers[: -len(inside) or None]
        headers = headers if inside else headers[-1:]
    if given:
        headers = [h for h in headers if any(one.index == given[0] for one in h.headings)]
    headers = headers or [_unnamed(source, rows, first)]
    main = max(headers, key=lambda header: header.merit)
    lines = [line for line, _ in rows]
    tables: list[SizeTable] = []
    end = 0
    for place, header in enumerate(headers):
        if _outline(header) != _outline(main) or (header.line < lines[end - 1] and end):
            if header.merit[:3] == (2, True, True) or (header.rows and header.line > main.line):
                source.note(header.line, "this table is left out; to read it, give --range")
            continue
        start = bisect_right(lines, header.line)
        above, begin = rows[end:start], bisect_right(lines, max(header.line, first - 1))
        later = (
            bisect_right(lines, one.line) - 1 for one in itertools.islice(headers, place + 1, None)
        )
        # A table that starts beside this one does not end it.
        ends = (i for i in later if not looks_like_size(cell(rows[i][1], header.column)))
        body = rows[begin : next(ends, None)]
        body = body if first else _up_to_another_table(source, header, body)
        sized = (i for i, (_, c) in enumerate(body, 1) if looks_like_size(cell(c, header.column)))
        end = begin + max(sized, default=0)
        name = _name_above(above, header) if len(headers) > 1 else ""
        parts = list(
            _side_by_side(source, SizeTable(header.line, header.headings, body, above, name))
        )
        tables += parts[::-1] if parts[1:] and _carries_on(parts[1], parts[0]) else parts
    named = len({table.name for table in tables}) > 1
    return _continued(tables if named else [replace(table, name="") for table in tables])


def _unnamed(source: Source, rows: list[Row], first: int) -> Header:
    """A table in which no header names a size. That is the given column, or the first in order."""
    given = source.given.get("size_column")
    numeric = [row for row in rows if row[0] >= first and holds_numbers(row[1])]
    filled = sorted({i for _, cells in numeric[:300] for i, text in enumerate(cells) if text})
    found = []
    for column in given or filled[:8]:
        header = plain_header(rows, column, first)
        texts = column_cells([row for row in numeric if row[0] > header.line], column)
        own = next((one for one in header.headings if one.index == column), Heading(column, ""))
        changes = sum(a != b for a, b in itertools.pairwise(texts))
        if header.rows > 1 and (given or changes > len(texts) / 2 - 1):
            is_index = counts_rows(texts) and header.headings and own.role in ("", "unused")
            found.append((bool(is_index and not own.label[1:]), header, own, texts))
    if not found:
        cause = "no header names a size and an amount, as in 'size (µm), passing (%)'"
        if given:
            cause = (
                f"column {letters(given[0])} holds fewer than two sizes with amounts beside them"
            )
        elif any(statistic(text, UNKNOWN) for _, cells in rows[:300] for text in cells[:100]):
            cause = ONLY_STATISTICS
        raise InputError("; ".join([f"{source.sheet.source}: {cause}", *source.sheet.notes]))
    _, header, own, texts = min(found[:2], key=lambda one: one[0]) if found[2:] else found[0]
    line, column = max(header.line, 1), letters(own.index)
    if own.role == "unused" and not given and not source.declared.size_unit:
        cause = f"{own.text!r} is no diameter of the classes; add a column of their sizes"
        raise source.refusal(line, f"{cause}, or name it with --size-column")
    if not (given or source.declared.size_unit or any(re.search('["#m]', t) for t in texts[:9])):
        cause = f"no header names a size; if column {column} holds the sizes, give --size-unit"
        raise source.refusal(line, cause)
    size = own if own.is_size else Heading(own.index, own.text or f"column {column}", "size")
    headings = [size, *(heading for heading in header.headings if heading is not own)]
    return header._replace(headings=sorted(headings, key=lambda heading: heading.index))


def _outline(header: Header) -> set[tuple[str, bool]]:
    return {(h.role, bool(h.unit)) for h in header.headings if h.unit or h.index == header.column}


def _up_to_another_table(source: Source, header: Header, rows: list[Row]) -> list[Row]:
    """`rows`, which end at a row of words that follows a gap."""
    for place, ((before, _), (line, cells)) in enumerate(itertools.pairwise(rows), 1):
        own = cell(cells, header.column)
        is_heading = line > before + 1 and sum(map(bool, cells)) > 1 and not holds_numbers(cells)
        if is_heading and own and not looks_like_size(own):
            source.note(line, "the table from here on holds no sizes and is left out")
            return rows[:place]
    return rows


def _name_above(rows: list[Row], header: Header) -> str:
    rows = [row for row in rows if row[0] < header.line]
    named = [v for _, cells in rows for k, v in labelled_values(cells) if key(k) in NAME_KEYS]
    titles = [cells for _, cells in rows[-4:] if sum(map(bool, cells)) == 1]
    return named[-1] if named else "".join(titles[-1])[:80] if titles else ""


def _side_by_side(source: Source, table: SizeTable) -> Iterator[SizeTable]:
    """A table cut wherever a size heading like its first comes again, with amounts of its own."""
    headings, given = table.headings, source.given
    size = next(heading for heading in headings if heading.is_size)
    again = [size.index]
    for before, own, after in zip(headings, headings[1:], [*headings[2:], None], strict=False):
        is_like = size.unit and (own.role, own.unit) == (size.role, size.unit) and after
        is_like = is_like and sum(map(bool, column_cells(table.rows, own.index))) > 2
        if own.index > max(size.index, again[-1] + 1) and (
            _same(own, size) or (is_like and not before.is_size and after and not after.is_size)
        ):
            again.append(own.index)
    wanted = given.get("size_column") or given.get("amount_column")
    if len(again) < 2 or (given.get("size_column") and given.get("amount_column")):
        yield table
        return
    starts = [index - size.index + headings[0].index for index in again]
    places = [heading.index for heading in headings]
    titles = [cells for line, cells in table.above[-5:] if line < table.line][::-1]
    title = next((c for c in titles if len({"".join(c[i : i + 1]) for i in starts}) > 1), [])
    for start, end in itertools.pairwise([*starts, headings[-1].index + 1]):
        own_headings = headings[bisect_right(places, start - 1) : bisect_right(places, end - 1)]
        rows = [(n, [""] * start + c[start:end]) for n, c in table.rows if any(c[start:end])]
        name = " ".join(filter(None, title[start:end])) if sum(map(bool, title)) > 1 else ""
        if not wanted or any(start <= index < end for index in wanted):
            yield SizeTable(table.line, own_headings, rows, table.above, name or table.name)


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
        place, last = _sizes(first)[-1]
        if last == _sizes(table)[0][1]:  # the edge that both blocks print
            del first.rows[place]
        first.rows += rows
        first.pieces += 1
    return joined or tables[:1]


def _sizes(table: SizeTable) -> list[tuple[int, float]]:
    size = next(heading for heading in table.headings if heading.is_size)
    texts = enumerate(column_cells(table.rows, size.index))
    return [
        (i, 0.0 if is_pan(t) else rough_number(t) or 0.0) for i, t in texts if looks_like_size(t)
    ]


def _carries_on(first: SizeTable, second: SizeTable) -> bool:
    pairs = zip(first.headings, second.headings, strict=False)
    if first.name != second.name or not all(_same(b, a) for a, b in pairs):
        return False
    before, after = ([size for _, size in _sizes(table)] for table in (first, second))
    if len(before) < 2 or not after:
        return False
    trend = before[-1] - before[0]
    return (after[0] - before[-1]) * trend >= 0 and (after[-1] - after[0]) * trend >= 0
