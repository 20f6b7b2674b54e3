"""Exports of TSI's sizers. :func:`swirlbook.reading.size_files.read_samples` reads them too."""

import itertools

from swirlbook.reading._sizes.instruments import recognize
from swirlbook.reading.cells import Sheet
from swirlbook.reading.samples import Sample
from swirlbook.reading.size_files import _read_sheet
from swirlbook.reading.size_rows import Declared
from swirlbook.reading.table import HEADER_SEARCH_ROWS


def is_tsi_export(sheet: Sheet) -> bool:
    """Whether the sheet has the labels of one of TSI's instruments."""
    top = list(itertools.islice(sheet.rows(), HEADER_SEARCH_ROWS))
    return recognize(top).name.startswith("TSI")


def read_tsi_export(
    sheet: Sheet, notes: list[str], *, basis: str | None, decimal: str | None
) -> list[Sample]:
    """Every scan of an export. One that cannot be read comes back with its `problem`."""
    return _read_sheet(sheet, notes, Declared(basis=basis), decimal)
