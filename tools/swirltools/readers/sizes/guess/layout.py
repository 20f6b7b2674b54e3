"""Which way a size table runs, and where the range and the columns that the user gives are."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from swirlbook.errors import InputError
from swirltools.readers.sizes.axis import looks_like_size
from swirltools.readers.sizes.description import Block, Source
from swirltools.readers.sizes.guess.class_tables import table_blocks
from swirltools.readers.sizes.guess.header import find_headers
from swirltools.readers.sizes.guess.row_header import is_ordered
from swirltools.readers.sizes.guess.scan_rows import find_header_row, repeating_blocks, scan_blocks
from swirltools.readers.sizes.headers import read_heading
from swirltools.readers.sizes.instruments import recognize
from swirltools.readers.tables.addresses import column_index, letters, parse_range
from swirltools.readers.tables.cells import SEARCH_ROWS, Row, Sheet
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import words
from swirltools.readers.units.numbers import is_number


def top_rows(sheet: Sheet, first_line: int = 0) -> list[Row]:
    """The rows in which a header is looked for."""
    return list(itertools.islice((r for r in sheet.rows() if r[0] >= first_line), SEARCH_ROWS))


def holds_sizes(sheet: Sheet) -> bool:
    """Whether a sheet has a size table that needs no option to be found."""
    top = top_rows(sheet)
    instrument = recognize(top)
    has_table = any(header.merit[0] == 2 and any(header.merit[1:3]) for header in find_headers(top))
    return has_table or instrument.in_rows or find_header_row(top, instrument) is not None


def find_blocks(source: Source) -> Iterable[Block]:
    """Where the sizes and the amounts of each table in the sheet are."""
    whole, declared = source.sheet, source.declared
    instrument = source.instrument = recognize(top_rows(whole))
    lines, columns = parse_range(declared.cell_range or "A:ZZZ")
    first = lines.start if declared.cell_range else 0
    _locate(source, lines, columns)
    if declared.cell_range:
        kept = {index for indices in source.given.values() for index in indices}
        source.sheet = replace(whole, rows=lambda: _within(whole, lines, columns, kept))
    if not (top := top_rows(source.sheet, first)):
        raise InputError(f"{whole.source}: {declared.cell_range or 'the sheet'} is empty")
    if not declared.size_column:
        if blocks := repeating_blocks(source, top):
            return blocks
        across = find_header_row(top, instrument, source.given.get("amount_column"))
        if instrument.in_rows and (across or instrument.header):
            return scan_blocks(source, first)
        if across and not _has_sizes_down(top, across, bool(first)):
            if not (turned := _turned(source.sheet, across)):
                return scan_blocks(source, across)
            whole = source.sheet = turned
            source.declared = replace(declared, cell_range=None)
            _locate(source, *parse_range("A:ZZZ"))
    return table_blocks(source, list(whole.rows()))


def _within(sheet: Sheet, lines: range, columns: range, kept: set[int]) -> Iterator[Row]:
    """The rows down to the end of a range, with the cells beside it blank."""
    for line, cells in itertools.takewhile(lambda row: row[0] < lines.stop, sheet.rows()):
        cells = [text if i in columns or i in kept else "" for i, text in enumerate(cells)]
        if any(cells):
            yield line, cells


def _locate(source: Source, lines: range, columns: range) -> None:
    """Find the columns that the options name, by header or else by letter."""
    declared = source.declared
    options = {
        n: getattr(declared, n) for n in ("size_column", "amount_column", "group_by", "ignore")
    }
    if not any(options.values()):
        return
    top = top_rows(source.sheet, lines.start)
    top = [row for row in top if row[0] in lines] + top_rows(source.sheet)
    headers = sorted(find_headers(top), key=lambda header: header.merit, reverse=True)
    rows = [[(h.index, h.text) for h in header.headings] for header in headers[:3]]
    rows += [list(enumerate(cells)) for _, cells in top]
    rows = [[(i, text) for i, text in row if text and i in columns] for row in rows]
    width = max((len(cells) for _, cells in top), default=0)

    def find(name: str, option: str) -> list[int]:
        own, is_letter = (
            words(name),
            re.fullmatch("[A-Za-z]{1,3}", name) and column_index(name) < width,
        )
        same = (
            [i for i, t in row if t == name or (not is_number(t) and own and words(t) == own)]
            for row in rows
        )
        named = [] if is_letter and by_letter else next(filter(None, same), [])
        if is_letter and named and named != [column_index(name)]:
            source.notes.append(
                f"{name!r} is taken as a header; for the letter, give {name}:{name}"
            )
        if named or is_letter:
            return named or [column_index(name)]
        if re.fullmatch(r"([A-Z]{1,3}):([A-Z]{1,3})", name.upper()):
            return [index for index in parse_range(name)[1] if index < width]
        if len(ends := name.split(":")) == 2:
            return list(range(find(ends[0], option)[0], find(ends[1], option)[-1] + 1))
        partly = ([i for i, t in row if own and set(own) <= set(words(t))] for row in rows[:20])
        if len(named := next(filter(None, partly), [])) == 1 and option != "ignore":
            return named
        if "," in name:
            return [index for part in name.split(",") for index in find(part.strip(), option)]
        if option == "ignore":
            return []
        cause = (
            f"{name!r} is not the header or the letter (A to {letters(width - 1)}) of one column"
        )
        raise InputError(f"{source.sheet.source}: {cause}")

    # Samples are often named A and B. Who gives the sizes by their letter means letters throughout.
    size = "".join(declared.size_column[:1])
    by_letter = size.isupper() and len(size) == 1 and not read_heading(0, size).is_size
    for option, names in options.items():
        found = (
            find(name, option)[
                : 1 if option == "size_column" and ":" not in name and "," not in name else None
            ]
            for name in names
        )
        source.given[option] = list(dict.fromkeys(itertools.chain(*found)))
    sizes, amounts = source.given["size_column"], source.given["amount_column"]
    if sizes[2:] or set(sizes) & set(amounts) or (declared.amount_column and not amounts):
        cause = "the sizes take one column, or two for both edges, and the amounts take others"
        raise InputError(f"{source.sheet.source}: {cause}")


def _has_sizes_down(top: list[Row], across: int, in_range: bool) -> bool:
    """Whether a table with one class a row outranks the row of sizes at the line `across`."""
    down = max(find_headers(top), key=lambda header: header.merit, default=None)
    if not down or down.line < across or down.merit[0] < 2 or not any(down.merit[1:3]):
        below = [row for row in top if row[0] >= across]
        index = next(index for index, text in enumerate(below[0][1]) if text)
        first = column_cells(below, index)
        is_named = down and down.line == across and down.column == index and down.merit[0] == 2
        is_bare = in_range and all(map(looks_like_size, first)) and len(first) > 2
        return bool((is_named or is_bare) and is_ordered(first[bool(is_named) :]))
    if down.line > across:
        return True
    # In "Size (µm), 1, 2, 4" the numbers are sizes only if the first column counts the samples.
    names = [heading.text for heading in down.headings[1:]]
    first = column_cells([row for row in top if row[0] > across], down.column)
    counting = [str(number) for number in range(1, len(top) + len(names))]
    counts_rows = first == counting[: len(first)] and names != counting[: len(names)]
    return not counts_rows and (down.column == down.headings[0].index or is_ordered(first))


def _turned(sheet: Sheet, start: int) -> Sheet | None:
    """The sheet with rows for columns, if its rows are headed as a table's columns would be."""
    rows = top_rows(sheet, start)[:50]
    first = next(index for index, text in enumerate(rows[0][1]) if text)
    size, *others = (read_heading(0, text) for text in column_cells(rows, first))
    if len(rows) == 50 or not size.is_size or not all(h.is_amount or h.unit for h in others[:1]):
        return None
    width = max(len(cells) for _, cells in rows)
    columns = [(index + 1, column_cells(rows, index)) for index in range(first, width)]
    return replace(sheet, rows=[row for row in columns if any(row[1])].__iter__, counted="column")
