"""Size tables with one class a row: from a sheet to blocks of sizes and amounts."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from swirlbook.errors import InputError
from swirltools.readers.sizes.blocks import Block, Series
from swirltools.readers.sizes.columns import (
    ONLY_STATISTICS,
    amount_columns,
    as_series,
    blank_ends,
    size_columns,
)
from swirltools.readers.sizes.headers import Heading, read_heading
from swirltools.readers.sizes.instruments import UNKNOWN, Instrument
from swirltools.readers.sizes.meaning import read_blocks
from swirltools.readers.sizes.rows import Declared, _block
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.sizes.stacked_tables import SizeTable, check_widths, find_tables
from swirltools.readers.sizes.statistics import statistic
from swirltools.readers.tables.cells import Row, Sheet
from swirltools.readers.tables.facts import labelled_values
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import words
from swirltools.readers.units.numbers import is_number
from swirltools.readers.units.spelling import fold

_TITLE_ROWS = 30


def read_size_table(
    sheet: Sheet, notes: list[str], declared: Declared, *, decimal: str | None
) -> list[Sample]:
    """One sample for each column of amounts, and for each name in a "sample" column."""
    return read_blocks(_table_blocks(sheet, UNKNOWN, notes, declared), notes, declared, decimal)


def _table_blocks(
    sheet: Sheet, instrument: Instrument, notes: list[str], declared: Declared
) -> list[Block]:
    tables, around = find_tables(sheet, notes)
    tables = tables or [_headless(sheet, around, declared)]
    if not instrument.name:
        tables = [_under_titles(sheet, table, around) for table in tables]
    blocks = [
        replace(block, instrument=instrument)
        for table in tables
        for block in _blocks(sheet, table, notes, declared)
    ]
    for block in blocks:
        block.series = _on_one_basis(block, notes, declared)
    series = [one for block in blocks for one in block.series]
    facts = [fact for _, cells in around for fact in labelled_values(cells)]
    medians = [fact for fact in facts if statistic(fact[0], instrument) == "median"]
    settings = [fact for fact in facts if not statistic(fact[0], instrument)]
    for place, one in enumerate(series):
        # A median that stands outside the table must be known to be this sample's.
        own = medians[place : place + 1] if len(medians) == len(series) else []
        one.facts = settings + (medians if len(series) == 1 else own)
    return blocks


def _under_titles(sheet: Sheet, table: SizeTable, around: list[Row]) -> SizeTable:
    """A table with what the lines above it say of its sizes, where its header leaves that open."""
    above = itertools.takewhile(lambda row: row[0] < table.line, around[:_TITLE_ROWS])
    said = {word for _, cells in above for cell in cells[:20] for word in words(cell[:200])}
    headings = []
    for heading in table.headings:
        own = words(heading.text)
        if heading.unit in ("astm", "mesh") and not {"astm", "us"} & {*own, *said}:
            heading = replace(heading, unit="tyler" if "tyler" in said else heading.unit)
        elif heading.role == "size" and "impactor" in said:
            heading = replace(heading, role="stage")
        is_open = heading.role in ("size", "midpoints") and own[:1] == ["size"]
        if is_open and not heading.is_radius and {"radius", "radii"} & said:
            cause = f"the title speaks of radii; name {heading.text!r} a radius or a diameter"
            raise InputError(sheet.at(table.line, cause))
        headings.append(heading)
    return replace(table, headings=headings)


def _headless(sheet: Sheet, rows: list[Row], declared: Declared) -> SizeTable:
    """A table in which no header names a size. With ``--size-unit``, the first column is that."""
    numeric = [row for row in rows if sum(map(is_number, row[1])) > 1 and is_number(row[1][0])]
    cause = "no header names a size and an amount, as in 'size (µm), passing (%)'"
    if len(numeric) > 1:
        start, first = rows.index(numeric[0]), numeric[0][1]
        line, names = rows[start - 1] if start else (numeric[0][0], [])
        width = max(index for index, cell in enumerate(first) if cell) + 1
        if len(names) < width or not all(names[1:width]):
            names = [f"column {index + 1}" for index in range(width)]
        headings = [read_heading(index, name) for index, name in enumerate(names) if index and name]
        if read_heading(0, names[0]).role == "unused":
            cause = f"{names[0]!r} is no diameter of the classes; add a column of their sizes"
        elif declared.size_unit:
            return SizeTable(line, [Heading(0, names[0], "size"), *headings], rows[start:])
        else:
            cause += "; if the first column holds the sizes, give --size-unit"
    elif any(statistic(cell, UNKNOWN) for _, cells in rows[:300] for cell in cells[:100]):
        cause = ONLY_STATISTICS
    raise InputError("; ".join([f"{sheet.source}: {cause}", *sheet.notes]))


def _blocks(
    sheet: Sheet, table: SizeTable, notes: list[str], declared: Declared
) -> Iterator[Block]:
    line, rows = table.line, table.rows
    if not rows:
        raise InputError(sheet.at(line, "no data rows follow the header"))
    ignored = set(map(fold, declared.ignore))
    headings = [heading for heading in table.headings if fold(heading.text) not in ignored]
    if not any(heading.is_size for heading in headings):
        raise InputError(sheet.at(line, "no column of sizes is left"))
    sizes = size_columns(sheet, line, headings, rows)
    taken = {heading.index for heading in sizes}
    every = sorted({h.index: h for h in (*sizes, *table.headings)}.items())
    check_widths(sheet, replace(table, headings=[heading for _, heading in every]), notes)
    others = [heading for heading in headings if heading.index not in taken]
    amounts = amount_columns(sheet, line, others, rows, notes, declared)
    for name, group in _by_name(headings, rows).items():
        while (end := blank_ends(group, sizes[0], amounts) if len(sizes) == 1 else "") == "total":
            notes.append(
                sheet.at(group.pop()[0], "the row without a size is a total, and left out")
            )
        block = _block(sheet, line, group, sizes)
        if end == "pan":
            notes.append(sheet.at(group[-1][0], "the row without a size is taken as the pan"))
            block.pans.add(len(group) - 1)
        block.series = as_series(f"{table.name} {name}".strip(), amounts, group)
        block.layout = "one class a " + ("row" if sheet.counted == "line" else "column")
        block.layout += f", in {table.pieces} blocks" if table.pieces > 1 else ""
        yield block


def _by_name(headings: list[Heading], rows: list[Row]) -> dict[str, list[Row]]:
    naming = next((heading for heading in headings if heading.role == "name"), None)
    names = column_cells(rows, naming.index) if naming else [""] * len(rows)
    groups: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    name = ""
    for own_name, row in zip(names, rows, strict=True):
        name = str(own_name) or name  # a name is often typed on a sample's first row only
        groups.setdefault(spellings.setdefault(fold(name), name), []).append(row)
    return groups


def _on_one_basis(block: Block, notes: list[str], declared: Declared) -> list[Series]:
    """Of a sample that is given on several bases, the one asked for or usual for the instrument."""
    wanted, series = declared.basis or block.instrument.basis, list(block.series)
    alike = {"mass", "volume"} if wanted in ("mass", "volume") else {wanted}
    kept = [one for one in series if one.columns[0].heading.basis in (None, *alike)]
    if not wanted or not kept:
        return series
    if others := [repr(one.name) for one in series if one not in kept]:
        cause = f"{', '.join(others)} on another basis is left out; choose it with --basis"
        notes.append(block.sheet.at(block.line, cause))
    return kept
