"""What is known of a size table: what the user gives, where its numbers are, and their meaning."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.sizes.instruments import UNKNOWN, Instrument
from swirltools.readers.tables.cells import Row, Sheet, column_cells
from swirltools.readers.units.numbers import decimal_mark


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What the user says about a file, as the options of ``read_samples``."""

    cell_range: str | None = None
    size_column: tuple[str, ...] = ()
    amount_column: tuple[str, ...] = ()
    group_by: tuple[str, ...] = ()
    basis: str | None = None
    kind: str | None = None
    sizes: str | None = None
    diameter_kind: str | None = None
    size_unit: str | None = None
    cross_check: bool = True
    decimal: str | None = None
    ignore: tuple[str, ...] = ()


@dataclass
class Source:
    """A sheet, the user's word on it, and what has been found so far.

    `first_line` is that of the user's range, and `given` has the indices of the columns that each
    option names. `understood` has, under each option's name, what was guessed in its place.
    """

    sheet: Sheet
    declared: Declared
    notes: list[str]
    instrument: Instrument = UNKNOWN
    first_line: int = 0
    given: dict[str, list[int]] = field(default_factory=dict)
    understood: dict[str, str] = field(default_factory=dict)

    def note(self, line: int, text: str) -> None:
        """Tell the user what was assumed at a line."""
        self.notes.append(self.sheet.at(line, text))

    def refusal(self, line: int, cause: str) -> InputError:
        """An error at a line."""
        return InputError(self.sheet.at(line, cause))


class SampleError(InputError):
    """A fault of one sample, which need not stop the others."""


class Cells(NamedTuple):
    """One cell for each class, under a heading, with their line numbers."""

    heading: Heading
    texts: list[str]
    lines: Sequence[int]

    @classmethod
    def under(cls, heading: Heading, rows: list[Row]) -> "Cells":
        """The column of `rows` that `heading` stands over."""
        return cls(heading, column_cells(rows, heading.index), [line for line, _ in rows])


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
    undersize: float = 0.0
    flags: str = ""
    problem: str = ""


@dataclass
class Block:
    """Where a table's numbers are: one or two runs of `sizes`, and the samples that share them.

    `pans` are the places of the classes that stand for the pan. With `scans`, each sample is a
    row, and what one has `proved` about the sizes holds for the rest.
    """

    source: Source
    layout: str
    line: int
    sizes: list[Cells]
    series: Iterable[Series]
    pans: set[int] = field(default_factory=set)
    scans: bool = False
    proved: "Meaning | None" = None

    def __post_init__(self) -> None:
        self.declared, self.instrument = self.source.declared, self.source.instrument

    def fault(self, cells: Cells, place: int | np.integer | None, cause: str) -> SampleError:
        """An error at one of `cells`, or of them all."""
        line = self.line if place is None and not self.scans else cells.lines[int(place or 0)]
        named = cause if self.scans else f"{cells.heading.text}: {cause}"
        return SampleError(self.source.sheet.at(line, named))

    def refusal(self, cause: str) -> InputError:
        """An error of the whole table, at its header."""
        return self.source.refusal(self.line, cause)

    def decimal_mark(self, *shown: set[str]) -> str | None:
        """The mark that the user gives, or else the first that is `shown`."""
        separator = self.source.sheet.separator
        return decimal_mark(*shown, separator=separator, decimal=self.declared.decimal)


class Meaning(NamedTuple):
    """What a sample's numbers mean.

    `sizes` is "lower", "upper" or "midpoints"; "limits" for both edges; "points" of a cumulative
    curve; or "halfway" for midpoints with the edges halfway between. `why` is its reason.
    """

    basis: str
    diameter_kind: str
    sizes: str = ""
    why: str = ""
