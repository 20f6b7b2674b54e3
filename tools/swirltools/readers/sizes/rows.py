"""What the user declares about a size file, and the rows of one sample in a size table."""

from dataclasses import dataclass

from swirltools.readers.sizes.axis import is_pan, limits_in
from swirltools.readers.sizes.blocks import Block, Cells, Series
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.sizes.meaning import BlockReader
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.tables.cells import Row, Sheet
from swirltools.readers.tables.table import column_cells


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What the user says about a file, as the options of ``read_samples``."""

    basis: str | None = None
    kind: str | None = None
    sizes: str | None = None
    diameter_kind: str | None = None
    size_unit: str | None = None
    cross_check: bool = True
    ignore: tuple[str, ...] = ()


def class_limits(cell: str) -> tuple[str, str] | None:
    """The lower and upper limit in a cell such as "10-20", "<45" or "-75+53"."""
    return limits_in(cell)


def _cells(rows: list[Row], heading: Heading) -> Cells:
    return Cells(heading, column_cells(rows, heading.index), [line for line, _ in rows])


def _block(sheet: Sheet, line: int, rows: list[Row], sizes: list[Heading]) -> Block:
    # The word may stand in a column of sieve numbers, with the opening left blank.
    pans = {place for place, (_, cells) in enumerate(rows) if any(map(is_pan, cells))}
    columns = [_cells(rows, heading) for heading in sizes]
    return Block(sheet, "one class a row", line, columns, [], pans=pans)


class SizeRows:
    """The rows of one sample, and the distribution in each of their columns."""

    def __init__(
        self,
        sheet: Sheet,
        line: int,
        rows: list[Row],
        sizes: list[Heading],
        mark: str | None,
        declared: Declared,
    ) -> None:
        decimal = {".": "point", ",": "comma"}.get(mark or "")
        self.rows = rows
        self._reader = BlockReader(_block(sheet, line, rows, sizes), declared, decimal)

    def sample(self, heading: Heading) -> tuple[Sample, list[str]]:
        """The distribution in one column, and what was assumed in reading it."""
        self._reader.block.series = [Series("", [_cells(self.rows, heading)])]
        return next(self._reader.samples())
