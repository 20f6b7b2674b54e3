"""Size files with one sample a row: from a sheet to blocks of sizes and amounts."""

import itertools
import re
from collections.abc import Iterator

from swirlbook.errors import InputError
from swirltools.readers.sizes.description import Block, Cells, Series, Source
from swirltools.readers.sizes.guess.row_header import channel_run, is_ordered, read_header_row
from swirltools.readers.sizes.guess.scan_fields import NAME_KEYS, Export, Record, holds_amounts
from swirltools.readers.sizes.headers import Heading, read_heading
from swirltools.readers.sizes.instruments import SCAN_LABEL, Instrument
from swirltools.readers.tables.addresses import letters
from swirltools.readers.tables.cells import Row, Sheet
from swirltools.readers.tables.facts import key
from swirltools.readers.tables.table import column_cells, data_rows
from swirltools.readers.units.numbers import is_number
from swirltools.readers.units.spelling import fold


def find_header_row(
    top: list[Row], instrument: Instrument, given: list[int] | None = None
) -> int | None:
    """The line of the first row of sizes that has rows of amounts below it."""
    texts_above: list[str] = []
    for place, (line, cells) in enumerate(top):
        run = channel_run(cells, instrument, given)
        if run and instrument.in_rows:
            return line
        sizes = [cells[index] for index in run]
        if run and any(holds_amounts(row, run) for _, row in top[place + 1 : place + 8]):
            if not all(map(is_number, sizes)):
                if sum(map(is_number, sizes)) < len(sizes) / 2:
                    return line
            elif _names_columns(texts_above, run) or not (texts_above or len(run) < len(cells)):
                return None  # the first of a table's rows of numbers
            elif is_ordered(sizes):
                return line
        if not any(map(is_number, cells)):  # a header may take several rows
            follows = place and not any(map(is_number, top[place - 1][1]))
            pairs = itertools.zip_longest(texts_above if follows else [], cells, fillvalue="")
            texts_above = [f"{upper} {lower}".strip()[-100:] for upper, lower in pairs]
    return None


def _names_columns(cells: list[str], run: list[int]) -> bool:
    names = (cells + [""] * run[-1])[run[0] : run[-1] + 1]
    is_known = sum(bool(read_heading(0, name).role) for name in names) > 1
    return len(set(names)) > 1 and (all(names) or is_known)


def scan_blocks(source: Source, start: int) -> Iterator[Block]:
    """A block for each header from the line `start` on: exports may be pasted together."""
    numbers = itertools.count(1)
    for export, own in itertools.groupby(_scans(source, start), lambda scan: scan[0]):
        series = (export.series(record, next(numbers)) for _, record in own)
        turned = export.header.sizes[0].lines[0] != export.header.sizes[0].lines[-1]
        layout = "one sample a " + (
            "column" if turned and not source.instrument.channels else "row"
        )
        header = export.header
        ends = (letters(header.channels[end]) for end in (0, -1))
        source.understood |= {"cell_range": f"from line {header.line} on, with {layout}"}
        source.understood |= {"size_column": "", "amount_column": " to ".join(ends), "group_by": ""}
        yield Block(source, layout, header.line, header.sizes, series, scans=True)


def _scans(source: Source, start: int) -> Iterator[tuple[Export, Record]]:
    sheet, instrument, given = source.sheet, source.instrument, source.given.get("amount_column")
    above: list[Row] = []
    export = None
    for lines, cells in _records(sheet, instrument, source.notes):
        is_header = lines[0] >= start and (export is None or export.is_headed_again(cells))
        if is_header and (run := channel_run(cells, instrument, given)):
            header = read_header_row(source, (lines[0], cells), run, above)
            if lines[0] != lines[-1]:
                header.sizes = [header.sizes[0]._replace(lines=[lines[i] for i in header.channels])]
            export, above = Export(source, header, above, export), []
        elif export and export.is_scan(cells):
            yield export, (lines, cells)
        elif export and not above and not export.started and sum(map(bool, cells)) > 1:
            export.add_labels(cells)
        else:
            above.append((lines[0], cells))
    if export is None:
        cause = "but no header row with its usual labels and three or more sizes was found"
        raise InputError(f"{sheet.source}: this looks like a {instrument.name} export, {cause}")


def _records(sheet: Sheet, instrument: Instrument, notes: list[str]) -> Iterator[Record]:
    """The rows of the sheet. Scans that a TSI export lists in columns come as rows too."""
    listed: list[Row] = []

    def turned() -> Iterator[Record]:
        if listed:
            first = next(index for index, cell in enumerate(listed[0][1]) if cell)
            lines = [line for line, _ in listed]
            for index in range(first, max(len(cells) for _, cells in listed)):
                yield lines, column_cells(listed, index)
            listed.clear()

    for line, cells in data_rows(sheet, 0, notes):
        numbers_scans = instrument.header == SCAN_LABEL and any(
            re.fullmatch(SCAN_LABEL, fold(cell)) for cell in (*cells[:3], *cells[-3:])
        )
        if numbers_scans or (
            listed and key(next(filter(None, cells))) in ("samplefile", "aimversion")
        ):
            yield from turned()
        in_columns = numbers_scans and not any(
            re.match("(?i)date|start time|.*diameter", c) for c in cells
        )
        if listed or in_columns:
            listed.append((line, cells))
        else:
            yield [line] * len(cells), cells
    yield from turned()


def repeating_blocks(source: Source, top: list[Row]) -> Iterator[Block] | None:
    """Blocks for rows in which the header's last columns, a size and its amounts, repeat."""
    for (line, labels), (_, below) in itertools.pairwise(top):
        if len(below) < len(labels) + 4 or any(map(is_number, labels)):
            continue
        headings = [read_heading(index, text) for index, text in enumerate(labels) if text]
        amounts = list(itertools.takewhile(lambda h: h.is_amount, reversed(headings)))[::-1]
        size = headings[-len(amounts) - 1] if 0 < len(amounts) < len(headings) else None
        if size and size.is_size and size.unit:
            sizes = list(filter(None, below[size.index :: len(amounts) + 1]))
            if len(sizes) > 3 and all(map(is_number, sizes)) and is_ordered(sizes):
                return _repeating(source, line, headings, [size, *amounts])
    return None


def _repeating(
    source: Source, start: int, headings: list[Heading], group: list[Heading]
) -> Iterator[Block]:
    fields = headings[: -len(group)]
    rows = (r for r in data_rows(source.sheet, start, source.notes) if any(map(is_number, r[1])))
    for number, (line, cells) in enumerate(rows, 1):
        count = -(-len(list(filter(None, cells[group[0].index :]))) // len(group))
        padded = cells + [""] * (len(group) + group[0].index)
        size, *amounts = (
            Cells(heading, padded[heading.index :: len(group)][:count], [line] * count)
            for heading in group
        )
        facts = [(heading.text, padded[heading.index]) for heading in fields]
        names = {key(label): text for label, text in facts if text}
        name = next((names[one] for one in NAME_KEYS if one in names), str(number))
        series = [Series(name, amounts, facts=facts)]
        layout = "one sample a row, each size with its amounts"
        yield Block(source, layout, line, [size], series, scans=True)
