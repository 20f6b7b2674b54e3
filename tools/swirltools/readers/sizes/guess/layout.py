"""Which way a size table runs, and where the range and the columns that the user gives are."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from swirlbook.errors import InputError
from swirltools.readers.sizes.cross_checks import names_statistic, statistic
from swirltools.readers.sizes.description import Block, Declared, Series, Source
from swirltools.readers.sizes.guess.row_header import find_header_row, is_ordered
from swirltools.readers.sizes.guess.rows import table_blocks
from swirltools.readers.sizes.guess.scan_rows import repeating_blocks, scan_blocks
from swirltools.readers.sizes.guess.tables import find_headers
from swirltools.readers.sizes.guess.values import numbers, unlike
from swirltools.readers.sizes.headers import read_heading
from swirltools.readers.sizes.instruments import UNKNOWN, recognize
from swirltools.readers.tables.addresses import find_columns, parse_range
from swirltools.readers.tables.cells import Row, Sheet, column_cells
from swirltools.readers.units.numbers import is_number

_NO_SIZES = r"(?i)time|date|elapsed|sec|sample|depth|scan|record|id\b|no\b|^t$"


def holds_sizes(sheet: Sheet) -> bool:
    """Whether a sheet has a size table that needs no option to be found."""
    source = Source(sheet, Declared(), [], recognize(top := sheet.top()))
    has_table = any(header.merit[0] == 2 and any(header.merit[1:3]) for header in find_headers(top))
    return has_table or source.instrument.in_rows or find_header_row(source, top) is not None


def find_blocks(source: Source) -> Iterator[Block]:
    """Where the sizes and the amounts of each table in the sheet are."""
    last = Series("", [])

    def is_sample(series: Series) -> bool:  # a row or a group may be the scatter of the last
        nonlocal last
        if last.columns and not source.first_line and names_statistic(series.name, last.name):
            own, theirs = (numbers(one.columns[0].texts) for one in (series, last))
            if own.size == theirs.size and unlike(own, theirs):
                told = f"{series.name!r} is not read as a sample; otherwise give --range"
                source.note(series.columns[0].lines[0], told)
                return False
        last = series
        return True

    for block in _blocks(source):
        if block.scans or source.understood["group_by"]:
            kept = filter(is_sample, block.series)
            block.series = kept if block.scans else list(kept)
        yield block


def _blocks(source: Source) -> Iterable[Block]:
    whole, declared = source.sheet, source.declared
    instrument = source.instrument = recognize(whole.top())
    lines, columns = parse_range(declared.cell_range or "A:ZZZ")
    _locate(source, lines, columns)

    def within() -> Iterator[Row]:  # the rows above the range stay, as they may hold its header
        kept = {index for indices in source.given.values() for index in indices}
        for line, cells in itertools.takewhile(lambda row: row[0] < lines.stop, whole.rows()):
            if any(own := [t if i in columns or i in kept else "" for i, t in enumerate(cells)]):
                yield line, own

    if declared.cell_range:
        source.sheet, source.first_line = replace(whole, rows=within), lines.start
    if not (top := source.sheet.top(source.first_line)):
        raise InputError(f"{whole.source}: {declared.cell_range or 'the sheet'} is empty")
    if not declared.size_column:
        if blocks := repeating_blocks(source, top):
            return blocks
        across = find_header_row(source, top)
        if instrument.in_rows and (across or instrument.header):
            return scan_blocks(source, source.first_line)
        if across and not _has_sizes_down(top, across, source.first_line):
            if not (turned := _turned(source.sheet, across)):
                return scan_blocks(source, across)
            source.sheet, source.first_line = turned, 0
            _locate(source, *parse_range("A:ZZZ"))
            return table_blocks(source, [])
    return table_blocks(source, list(whole.rows()))


def _locate(source: Source, lines: range, columns: range) -> None:
    """Find the columns that the options name."""
    options = {name: own for name, own in vars(source.declared).items() if isinstance(own, tuple)}
    if not any(options.values()):
        return
    top = [row for row in source.sheet.top(lines.start) if row[0] in lines] + source.sheet.top()
    headers = sorted(find_headers(top), key=lambda header: header.merit, reverse=True)
    rows = [{h.index: h.text for h in header.headings} for header in headers[:3]]
    rows += [dict(enumerate(cells)) for _, cells in top]
    rows = [{i: text if i in columns else "" for i, text in row.items()} for row in rows]
    # Samples are often named A and B. Who gives the sizes by their letter means letters throughout.
    size = "".join(options["size_column"][:1])
    by_letter = bool(re.fullmatch("[A-Z]", size)) and not read_heading(0, size).is_size
    for option, names in options.items():
        found = [find_columns(name, rows, by_letter=by_letter) for name in names]
        if option != "ignore" and [] in found:
            cause = f"{names[found.index([])]!r} is not the header or the letter of a column"
            raise InputError(f"{source.sheet.source}: {cause}")
        is_one = option == "size_column" and not re.search("[:,]", "".join(names))
        source.given[option] = [*dict.fromkeys(i for own in found for i in own[: is_one or None])]
    sizes, amounts = source.given["size_column"], source.given["amount_column"]
    if sizes[2:] or set(sizes) & set(amounts):
        cause = "the sizes take one column, or two for both edges, and the amounts take others"
        raise InputError(f"{source.sheet.source}: {cause}")


def _has_sizes_down(top: list[Row], across: int, first_line: int) -> bool:
    """Whether a table with one class a row outranks the row of sizes at the line `across`."""
    down = max(find_headers(top), key=lambda header: header.merit, default=None)
    (_, names), *below = (row for row in top if row[0] >= across)
    corner = next(index for index, text in enumerate(names) if text)
    first = column_cells(below, down.column if down else corner)
    is_median = down and statistic(down.heading(down.column).text, UNKNOWN) and down.column > corner
    if not down or down.line < across or down.count < 2 or (is_median and down.line == across):
        are_names = names[-1][:1].isalpha() and not re.search(_NO_SIZES, names[corner])
        first = [names[corner], *first] if first_line and not are_names else first
        is_run = first[2:] and all(map(is_number, first[:-1])) and is_ordered(first[:-1])
        return bool(is_run and (first_line or are_names))
    if down.line > across:
        return any(down.merit[1:3])
    # In "Size (µm), 1, 2, 4" the numbers are sizes only if the first column counts the samples.
    counting, own = [str(n) for n in range(1, len(top) + len(names))], names[corner + 1 :]
    counts_rows = first == counting[: len(first)] and own != counting[: len(own)]
    leads = down.count > 3 and not any(map(is_number, names[: down.column]))  # unlike a "Mean"
    is_run = is_ordered(first) and (down.column == corner or leads)
    return not counts_rows and ((down.column == corner and down.merit[1]) or is_run)


def _turned(sheet: Sheet, start: int) -> Sheet | None:
    """The sheet with rows for columns, if its rows are headed as a table's columns would be."""
    rows = sheet.top(start)[:50]
    first = next(index for index, text in enumerate(rows[0][1]) if text)
    size, amount = (read_heading(0, text) for text in column_cells(rows[:2], first))
    if len(rows) == 50 or not (size.is_size and (amount.is_amount or amount.unit)):
        return None
    width = max(len(cells) for _, cells in rows)
    columns = [(index + 1, column_cells(rows, index)) for index in range(first, width)]
    return replace(sheet, rows=[row for row in columns if any(row[1])].__iter__, counted="column")
