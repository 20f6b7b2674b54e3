"""Exports of TSI's sizers. :func:`swirltools.readers.sizes.files.read_samples` reads them too."""

import itertools

from swirltools.readers.sizes.files import _read_sheet
from swirltools.readers.sizes.instruments import recognize
from swirltools.readers.sizes.rows import Declared
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.tables.cells import Sheet
from swirltools.readers.tables.table import HEADER_SEARCH_ROWS


def is_tsi_export(sheet: Sheet) -> bool:
    """Whether the sheet has the labels of one of TSI's instruments."""
    top = list(itertools.islice(sheet.rows(), HEADER_SEARCH_ROWS))
    return recognize(top).name.startswith("TSI")


def read_tsi_export(
    sheet: Sheet, notes: list[str], *, basis: str | None, decimal: str | None
) -> list[Sample]:
    """Every scan of an export. One that cannot be read comes back with its `problem`."""
    return _read_sheet(sheet, notes, Declared(basis=basis), decimal)
