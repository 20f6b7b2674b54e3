"""Steps of the size reader that earlier releases offered by name. The reader uses none of them."""

from dataclasses import replace

from swirlbook.errors import InputError
from swirltools.readers.sizes.axis import is_pan, limits_in
from swirltools.readers.sizes.cross_checks import ONLY_STATISTICS
from swirltools.readers.sizes.description import Block, Cells, Declared, Series, Source
from swirltools.readers.sizes.files import block_samples, sheet_samples
from swirltools.readers.sizes.guess.meaning import settle_kind
from swirltools.readers.sizes.guess.tables import find_headers
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.sizes.instruments import UNKNOWN, recognize
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.tables.cells import Row, Sheet
from swirltools.readers.tables.table import HEADER_SEARCH_ROWS

__all__ = [
    "HEADER_SEARCH_ROWS", "ONLY_STATISTICS", "UNKNOWN", "Declared", "SizeRows", "class_limits",
    "find_size_header", "is_tsi_export", "read_size_table", "read_tsi_export", "settle_kind",
]  # fmt: skip

class_limits = limits_in


def find_size_header(sheet: Sheet) -> tuple[int, list[Heading]] | None:
    """The last line and the columns of the header that most plainly heads a size table."""
    best = max(find_headers(sheet.top()), key=lambda header: header.merit, default=None)
    return (best.line, best.headings) if best else None


def is_tsi_export(sheet: Sheet) -> bool:
    """Whether the sheet has the labels of one of TSI's instruments."""
    return recognize(sheet.top()).name.startswith("TSI")


def read_size_table(
    sheet: Sheet, notes: list[str], declared: Declared, *, decimal: str | None
) -> list[Sample]:
    """One sample for each column of amounts, and for each name in a "sample" column."""
    return sheet_samples(Source(sheet, replace(declared, decimal=decimal), notes))


def read_tsi_export(
    sheet: Sheet, notes: list[str], *, basis: str | None, decimal: str | None
) -> list[Sample]:
    """Every scan of an export. One that cannot be read comes back with its `problem`."""
    return read_size_table(sheet, notes, Declared(basis=basis), decimal=decimal)


class SizeRows:
    """The rows of one sample, and the distribution in each of their columns."""

    def __init__(
        self, sheet: Sheet, line: int, rows: list[Row], sizes: list[Heading], mark: str | None,
        declared: Declared,
    ) -> None:  # fmt: skip
        declared = replace(declared, decimal={".": "point", ",": "comma"}.get(mark or ""))
        pans = {place for place, (_, cells) in enumerate(rows) if any(map(is_pan, cells))}
        columns, self.rows = [Cells.under(heading, rows) for heading in sizes], rows
        self._block = Block(Source(sheet, declared, []), "one class a row", line, columns, [], pans)

    def sample(self, heading: Heading) -> tuple[Sample, list[str]]:
        """The distribution in one column, and what was assumed in reading it."""
        self._block.series = [Series("", [Cells.under(heading, self.rows)])]
        sample, remarks = next(block_samples(self._block))
        if sample.problem:
            raise InputError(sample.problem)
        return sample, remarks
