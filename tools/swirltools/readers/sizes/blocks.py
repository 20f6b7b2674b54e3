"""What a layout hands on: sizes and amounts as the file writes them, wherever they stood."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, SupportsIndex

from swirlbook.errors import InputError
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.sizes.instruments import UNKNOWN, Instrument
from swirltools.readers.tables.cells import Sheet


class SampleError(InputError):
    """A fault of one sample, which need not stop the others."""


class Cells(NamedTuple):
    """One cell for each class, under a heading, with their line numbers."""

    heading: Heading
    texts: list[str]
    lines: Sequence[int]


@dataclass
class Series:
    """One sample as written.

    Attributes
    ----------
    columns : its amounts, in one form or in several that must agree
    tare : the empty weights to subtract from the column whose role is "gross"
    kind : what the first column holds, where that is certain
    facts : the labels and values of its own statistics and settings
    total_unit : the unit of its sum, if that is a concentration or a count
    undersize : what the instrument counts in the total only
    """

    name: str
    columns: list[Cells]
    tare: Cells | None = None
    kind: str = ""
    time: str = ""
    facts: Sequence[tuple[str, str]] = ()
    total_unit: str | None = None
    undersize: str = ""
    flags: str = ""
    problem: str = ""


@dataclass
class Block:
    """One or two rows or columns of `sizes`, and the samples that share them.

    `pans` are the places of the classes that some other cell names as the pan. With `scans`,
    blank ends lie outside the measured range, and a damaged sample leaves the others standing.
    """

    sheet: Sheet
    layout: str
    line: int
    sizes: list[Cells]
    series: Iterable[Series]
    instrument: Instrument = UNKNOWN
    pans: set[int] = field(default_factory=set)
    scans: bool = False

    def fault(self, cells: Cells, place: SupportsIndex, cause: str) -> SampleError:
        """An error at one of `cells`."""
        named = cause if self.scans else f"{cells.heading.text}: {cause}"
        return SampleError(self.sheet.at(cells.lines[operator.index(place)], named))
