"""Size distributions from any file that holds them.

A file is read in three steps. Its instrument, if it has one, is recognized.
Its layout is found, and its cells are gathered into blocks of sizes and amounts. Then the numbers
of each block are given their meaning and checked, whatever the layout. The package ``_sizes``
lists the modules of each step.
"""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import BASES, DIAMETER_KINDS, Binned
from swirlbook.validation import require_choice
from swirltools.readers.sizes.axis import SCALES
from swirltools.readers.sizes.blocks import Block
from swirltools.readers.sizes.classes import KINDS
from swirltools.readers.sizes.column_header import find_headers
from swirltools.readers.sizes.headers import read_heading
from swirltools.readers.sizes.instruments import recognize
from swirltools.readers.sizes.meaning import read_blocks
from swirltools.readers.sizes.rows import Declared
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.sizes.scan_rows import find_header_row, repeating_blocks, scan_blocks
from swirltools.readers.sizes.tables import _table_blocks
from swirltools.readers.tables.cells import SEARCH_ROWS, Row, Sheet, choose_sheet, read_sheets
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import conversion
from swirltools.readers.units.numbers import is_number


class SizeFile(NamedTuple):
    """The samples of a file, and notes on what was assumed. Show the notes to the user."""

    samples: list[Sample]
    notes: tuple[str, ...]


def read_samples(
    path: str | Path,
    *,
    basis: str | None = None,
    kind: str | None = None,
    sizes: str | None = None,
    diameter_kind: str | None = None,
    size_unit: str | None = None,
    cross_check: bool = True,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    ignore: Sequence[str] = (),
) -> SizeFile:
    """Read the size distributions in a table, a sieve sheet or an instrument's export.

    Every option states what the file itself leaves open.

    Parameters
    ----------
    basis : "number", "volume", "mass", "surface" or "length"
    kind : what the amounts are: "classes", "passing", "oversize" (cumulative retained),
        "log-density" (such as dN/dlogDp) or "density" (dN/dDp)
    sizes : whether the one size of a class is its "lower" or "upper" edge, or "midpoints"
    diameter_kind : "geometric", "aerodynamic" or "mobility"
    size_unit : a length such as "um", or "phi", or "astm" or "tyler" for sieve numbers
    cross_check : whether to stop where the file's own median or cumulative column disagrees
    encoding, decimal, sheet, ignore : as for :func:`swirltools.readers.tables.table.read_table`

    Returns
    -------
    The samples, each with its distribution (sizes in m) and how it was read, and the notes.

    Examples
    --------
    >>> from swirltools.paths import data_path
    >>> read_samples(data_path("design/dust.csv")).samples[0].reading.split("; ")[:2]
    ['one class a row', 'cumulative undersize by mass']
    """
    for name, value, choices in (
        ("basis", basis, BASES),
        ("kind", kind, KINDS),
        ("sizes", sizes, ("lower", "upper", "midpoints")),
        ("diameter_kind", diameter_kind, DIAMETER_KINDS),
    ):
        if value is not None:
            require_choice(name, value, choices)
    if size_unit is not None and size_unit.lower() not in SCALES:
        conversion(size_unit, "m")
    declared = Declared(basis=basis, kind=kind, sizes=sizes, diameter_kind=diameter_kind)
    declared = replace(declared, size_unit=size_unit, cross_check=cross_check, ignore=tuple(ignore))
    chosen = choose_sheet(read_sheets(path, encoding=encoding, sheet=sheet), _holds_sizes)
    notes = list(chosen.notes)
    samples = _read_sheet(chosen, notes, declared, decimal)
    return SizeFile(samples, tuple(dict.fromkeys(notes)))


def read_distribution(
    path: str | Path, *, sample: str | None = None, **options: Any
) -> tuple[Binned, tuple[str, ...]]:
    """Read one size distribution from a file.

    Parameters
    ----------
    path
        A table, a sieve sheet or an instrument's export.
    sample
        Its name, if the file holds several.
    **options
        As for :func:`read_samples`.

    Returns
    -------
    distribution : Binned
        With its sizes in m.
    notes : tuple of str
        The first says how the file was understood.

    Examples
    --------
    >>> from swirltools.paths import data_path
    >>> dust, notes = read_distribution(data_path("design/dust.csv"))
    >>> dust.basis
    'mass'
    """
    samples, notes = read_samples(path, **options)
    chosen = [one for one in samples if sample in (None, one.name)]
    if len(chosen) != 1:
        names = ", ".join(one.name for one in samples[:8]) + (", ..." if len(samples) > 8 else "")
        raise InputError(f"{path}: with --sample, name one of its {len(samples)} samples: {names}")
    if chosen[0].distribution is None:
        raise InputError(chosen[0].problem or f"{path}: sample {chosen[0].name} is empty")
    return chosen[0].distribution, (*sample_summary(path, chosen), *notes)


def sample_summary(path: str | Path, samples: list[Sample]) -> list[str]:
    """How the samples were read, and the faults that the instrument reports for them."""
    readings = dict.fromkeys(sample.reading for sample in samples if sample.distribution)
    lines = [f"{path}: read as {reading}" for reading in readings]
    flagged = Counter(sample.flags for sample in samples if sample.flags)
    first = {sample.flags: sample.name for sample in reversed(samples)}
    for flags, count in flagged.most_common(10):
        where = f"scan {first[flags]}" + (f" and {count - 1} more" if count > 1 else "")
        lines.append(f"{path}: the instrument flags {where}: {flags}")
    return lines


def _top(sheet: Sheet) -> list[Row]:
    return list(itertools.islice(sheet.rows(), SEARCH_ROWS))


def _holds_sizes(sheet: Sheet) -> bool:
    top = _top(sheet)
    instrument = recognize(top)
    has_table = any(header.merit[0] == 2 and any(header.merit[1:3]) for header in find_headers(top))
    return has_table or instrument.in_rows or find_header_row(top, instrument) is not None


def _read_sheet(
    sheet: Sheet, notes: list[str], declared: Declared, decimal: str | None
) -> list[Sample]:
    samples = read_blocks(_blocks(sheet, notes, declared), notes, declared, decimal)
    if not samples:
        raise InputError(f"{sheet.source}: the export holds no scans")
    return samples


def _blocks(sheet: Sheet, notes: list[str], declared: Declared) -> Iterable[Block]:
    """The blocks of the layout that the sheet has."""
    top = _top(sheet)
    instrument = recognize(top)
    if blocks := repeating_blocks(sheet, top, instrument, notes):
        return blocks
    across = find_header_row(top, instrument)
    if instrument.in_rows and (across or instrument.header):
        return scan_blocks(sheet, instrument, 0, notes)
    if across and not _has_sizes_down(top, across):
        if turned := _turned(sheet, across):
            return _table_blocks(turned, instrument, notes, declared)
        return scan_blocks(sheet, instrument, across, notes)
    return _table_blocks(sheet, instrument, notes, declared)


def _has_sizes_down(top: list[Row], across: int) -> bool:
    """Whether a table with one class a row outranks the row of sizes at the line `across`."""
    down = max(find_headers(top), key=lambda header: header.merit, default=None)
    if not down or down.line < across or down.merit[0] < 2 or not any(down.merit[1:3]):
        return False
    if down.line > across:
        return True
    # In "Size (µm), 1, 2, 4" the numbers are sizes only if the first column counts the samples.
    names = [heading.text for heading in down.headings[1:]]
    first = column_cells([row for row in top if row[0] > across], down.headings[0].index)
    counting = [str(number) for number in range(1, len(top) + len(names))]
    counts_rows = first == counting[: len(first)] and names != counting[: len(names)]
    return all(map(is_number, names)) and not counts_rows


def _turned(sheet: Sheet, start: int) -> Sheet | None:
    """The sheet with rows for columns, if its rows are headed as a table's columns would be."""
    rows = list(itertools.islice((row for row in sheet.rows() if row[0] >= start), 50))
    first = next(index for index, cell in enumerate(rows[0][1]) if cell)
    headings = [read_heading(0, text) for text in column_cells(rows[:3], first)]
    if len(rows) == 50 or not headings[0].is_size or not all(h.role for h in headings[:2]):
        return None
    width = max(len(cells) for _, cells in rows)
    columns = [(index + 1, column_cells(rows, index)) for index in range(first, width)]
    return replace(sheet, rows=[row for row in columns if any(row[1])].__iter__, counted="column")
