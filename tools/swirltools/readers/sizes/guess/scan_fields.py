"""One sample a row: which cells give its name, time, statistics and faults, and what it counts."""

import itertools
import re
from collections.abc import Sequence
from functools import lru_cache

from swirlbook.errors import InputError
from swirltools.readers.sizes.description import Cells, Series, Source
from swirltools.readers.sizes.guess.header import cell
from swirltools.readers.sizes.guess.meaning import BASIS_KEYS
from swirltools.readers.sizes.guess.row_header import HeaderRow, damaged_neighbours
from swirltools.readers.sizes.headers import Heading, read_heading
from swirltools.readers.sizes.instruments import Instrument
from swirltools.readers.sizes.statistics import statistic
from swirltools.readers.tables.addresses import parse_range
from swirltools.readers.tables.cells import Row
from swirltools.readers.tables.facts import key, labelled_values
from swirltools.readers.units.numbers import EMPTY, StoredNumber, is_number
from swirltools.readers.units.spelling import fold

Record = tuple[Sequence[int], list[str]]  # the line of each cell, and the cells

NAME_KEYS = (
    "sample#", "scannumber", "samplename", "sampleid", "sample", "resultfilename", "name", "id",
    "recordnumber", "record",
)  # fmt: skip
_TIME = re.compile(
    r"(measurement|start)?(date|time)(and)?(time)?(stamp|samplestart)?|elapsed(time)?"
)
_NO_FAULT = re.compile(r"|[0 ]+|ok|n/?a|none|normal.*|no (errors?|faults?).*")
_WEIGHTS = {
    "number": r"number|count|\bdn|#",
    "surface": r"surface|\bds",
    "volume": r"volume|\bdv",
    "mass": r"mass|\bdm",
    "length": r"diameter|\bdd",
}
# The settings that say what the amounts are, and what they count.
_UNITS_KEYS = ("aerodynamicdiameter", "units", "calculatedtype", "calculation")
_WEIGHT_KEYS = ("weight", "calculatedmoment", "mode", *BASIS_KEYS)


def holds_amounts(cells: list[str], run: Sequence[int]) -> bool:
    """Whether a row has a number under any of the sizes."""
    return any(is_number(cells[index].rstrip("% ")) for index in run if index < len(cells))


class Export:
    """A header with the settings above it, which together make a series of each row."""

    def __init__(
        self, source: Source, header: HeaderRow, above: list[Row], earlier: "Export | None"
    ) -> None:
        self.source, self.sheet, self.header, self.started = source, source.sheet, header, False
        instrument = self.instrument = source.instrument
        facts = {key(label): text for _, row in above for label, text in labelled_values(row)}
        self.settings: dict[str, str] = (earlier.settings if earlier else {}) | facts
        titles = [next(filter(None, row)) for _, row in above[-4:] if not any(map(is_number, row))]
        self.faults = [
            text for name, text in facts.items() if re.fullmatch("(instrument)?errors", name)
        ]
        first = header.channels[0]
        spanning = [row[first] for _, row in above[-2:] if first < len(row)]
        beside = header.cells[max(first - 1, 0) : first]
        self.titles = [header.hint, *spanning, *beside, *titles[::-1]]
        if instrument.first_edge and (edge := instrument.first_edge(self.settings)):
            header.sizes[0].texts[0] = StoredNumber(f"{edge:.6g}")
        self.add_labels([])

    def add_labels(self, cells: list[str]) -> None:
        """Find the fields of a sample, with those that a row below the sizes names."""
        self.titles.insert(1, cell(cells, self.header.channels[0]))  # as a row of "%"
        pairs = itertools.zip_longest(cells, self.header.labels, fillvalue="")
        labels = self.header.labels = [below or own for below, own in pairs]
        channels = set(self.header.channels)
        own = [(i, label) for i, label in enumerate(labels) if label and i not in channels]
        is_given = self.source.declared.amount_column or self.source.declared.cell_range
        self.damaged = (
            [] if self.instrument.channels or is_given else damaged_neighbours(self.header)
        )
        self.fields = {key(label): index for index, label in reversed(own)}
        self.times = sorted(i for name, i in self.fields.items() if _TIME.fullmatch(name))[:2]
        self.flags = [i for i, label in own if re.fullmatch(self.instrument.flags, fold(label))]
        self.facts = [(i, label) for i, label in own if statistic(label, self.instrument)]
        self.naming = [self.fields[name] for name in NAME_KEYS if name in self.fields]
        left = parse_range(self.source.declared.cell_range or "A:A")[1].start
        if not self.instrument.name and self.header.channels[0] > left and left not in self.times:
            self.naming.append(left)
        self.total_label = next(
            (label for _, label in own if key(label).startswith("totalconc")), ""
        )

    def is_headed_again(self, cells: list[str]) -> bool:
        """Whether `cells` may be another header like this one."""
        own, first = self.header.cells, min(self.header.channels)
        return cells[: min(first, 3)] == own[: min(first, 3)] if first else cells[:3] == own[:3]

    def is_scan(self, cells: list[str]) -> bool:
        """Whether a row is a sample, if perhaps an empty or damaged one."""
        numbered = any(cell(cells, index).isdecimal() for index in self.naming[:1])
        texts = [cell(cells, index) for index in self.header.channels]
        is_setting = self.instrument.in_rows and sum(map(bool, cells)) <= min(4, len(texts) / 2)
        is_spoilt = all(texts) and (self.started or texts[0] in EMPTY or len(set(texts)) > 1)
        has_amounts = holds_amounts(cells, self.header.channels) and not is_setting
        self.started |= (found := numbered or has_amounts or is_spoilt)
        return found

    def _setting(self, cells: list[str], keys: Sequence[str]) -> str:
        own = (cell(cells, self.fields.get(name)) for name in keys)
        texts = itertools.chain(own, (self.settings.get(name, "") for name in keys))
        return next((text for text in texts if text and not is_number(text) and text != "Scan"), "")

    def series(self, record: Record, number: int) -> Series:
        """The sample in one row."""
        lines, cells = record
        header, instrument = self.header, self.instrument
        keys = " ".join(cell(cells, index) for index in self.source.given.get("group_by", ()))
        name = next(filter(None, (keys, *(cell(cells, i) for i in self.naming))), str(number))
        faults = (*self.faults, *(cell(cells, index) for index in self.flags))
        series = Series(
            str(name),
            [],
            time=" ".join(filter(None, (cell(cells, index) for index in self.times))),
            facts=[(label, cell(cells, index)) for index, label in self.facts],
            undersize=cell(cells, header.undersize),
            flags="; ".join(text for text in faults if not _NO_FAULT.fullmatch(fold(text))),
        )
        if instrument.marker in cells:
            series.facts = [("median", cell(cells, cells.index(instrument.marker) + 1))]
        units, weight = self._setting(cells, _UNITS_KEYS), self._setting(cells, _WEIGHT_KEYS)
        try:
            heading, series.kind, has_total = _amounts(
                instrument, units, weight, tuple(self.titles)
            )
        except InputError as error:
            if "aerodynamicdiameter" not in self.fields:  # stated once, for all scans
                raise InputError(f"{self.sheet.source}: {error}") from None
            heading, has_total = Heading(0, ""), False
            series.problem = self.sheet.at(lines[0], str(error))
        if has_total:
            own_total = cell(cells, self.fields.get(key(self.total_label)))
            series.total_unit = _bracketed_unit(self.total_label, own_total, weight, heading.text)
        for index in self.damaged:
            if is_number(cell(cells, index)):
                cause = f"the channel size {cell(header.labels, index)!r} is not a number"
                advice = "mend it, or give the sizes' own columns with --amount-column"
                raise self.source.refusal(header.line, f"{cause}; {advice}")
        if cause := self._misshapen(cells):
            series.problem = self.sheet.at(lines[0], cause)
        texts = [cell(cells, index) for index in header.channels]
        own_lines = [lines[min(index, len(lines) - 1)] for index in header.channels]
        series.columns = [Cells(heading, texts, own_lines)]
        return series

    def _misshapen(self, cells: list[str]) -> str:
        if not self.sheet.separator:
            return ""  # a workbook stores no empty cells
        spare = self.instrument.sizes == "lower"  # the last edge has no amount
        if len(cells) + spare <= max(self.header.channels):
            return "the row ends before its last channel"
        beyond = () if self.instrument.in_rows else cells[len(self.header.labels) :]
        if any(map(is_number, beyond)):
            return f"the row has more cells than the header's {len(self.header.labels)}"
        return ""


@lru_cache(maxsize=64)
def _amounts(
    instrument: Instrument, units: str, weight: str, titles: tuple[str, ...]
) -> tuple[Heading, str, bool]:
    """The heading that the amounts lack, their kind if certain, and whether they have a total."""
    if instrument.basis or not instrument.in_rows:
        return _titled(instrument, (*titles, units), weight), "", False
    if not units:
        stated = (text for text in titles if re.match(r"(?i)d[nsvmw]\b|concentration", text))
        units = next(stated, instrument.amounts or (weight if not instrument.header else ""))
    text = fold(units)
    basis = _weight(text.partition("/")[0]) or _weight(fold(weight))
    if "raw" in text and instrument.diameter_kind == "mobility":
        raise InputError("raw counts are not corrected for charging; export dW/dlogDp or dW")
    if re.search("current", fold(weight)):
        raise InputError("the export holds currents, not particles; export number or mass")
    if re.search("/ ?d(log|ln)", text):
        kind = "log-density"
    elif re.search("/ ?dd", text):
        kind = "density"
    elif re.search(r"conc|count|%|cum|diff|^d[wndsvm]\b|^(number|surface|volume|mass)", text):
        kind = "classes" if "cum" not in text else "passing" if instrument.header else "oversize"
    else:
        raise InputError(f"the export's units {units!r} are missing or unknown")
    basis = basis or ("number" if instrument.amounts else None)
    has_total = kind.endswith("density") or not re.search("count|%", text)
    return Heading(0, units, kind, "", basis), kind, has_total


def _titled(instrument: Instrument, titles: tuple[str, ...], weight: str) -> Heading:
    """The first of `titles` that names an amount, or else what the instrument usually writes."""
    named = (read_heading(0, text) for text in titles if text)
    trusted = (h for h in named if h.is_amount and (not instrument.name or h.role != "classes"))
    heading = next(trusted, read_heading(0, instrument.amounts))
    basis = heading.basis or read_heading(0, weight).basis
    return Heading(0, heading.text, heading.role, heading.unit, basis)


def _weight(text: str) -> str | None:
    return next((basis for basis, pattern in _WEIGHTS.items() if re.search(pattern, text)), None)


def _bracketed_unit(*texts: str) -> str:
    for text in texts:
        if (match := re.search(r"[(\[](.*)[)\]]", text)) and "/" in match[1]:
            return re.sub(r"/cm.{0,2}$", "/cm³", match[1])
    return ""
