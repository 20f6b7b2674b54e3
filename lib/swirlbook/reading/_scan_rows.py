"""Size files with one sample a row: from a sheet to blocks of sizes and amounts."""

import itertools
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from swirlbook.errors import InputError
from swirlbook.reading._cross_checks import statistic
from swirlbook.reading._facts import key, labelled_values
from swirlbook.reading._instruments import SCAN_LABEL, Instrument
from swirlbook.reading._size_amounts import BASIS_KEYS
from swirlbook.reading._size_blocks import Block, Cells, Series
from swirlbook.reading._size_header_row import HeaderRow, channel_run, is_ordered, read_header_row
from swirlbook.reading.cells import Row, Sheet
from swirlbook.reading.numbers import StoredNumber, is_number
from swirlbook.reading.size_headers import Heading, read_heading
from swirlbook.reading.table import column_cells, data_rows
from swirlbook.reading.units import fold

_Record = tuple[Sequence[int], list[str]]  # the line of each cell, and the cells

_NAME_KEYS = (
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


def find_header_row(top: list[Row], instrument: Instrument) -> int | None:
    """The line of the first row of sizes that has rows of amounts below it."""
    texts_above: list[str] = []
    for place, (line, cells) in enumerate(top):
        run = channel_run(cells, instrument)
        if run and instrument.in_rows:
            return line
        sizes = [cells[index] for index in run]
        if run and any(_holds_amounts(row, run) for _, row in top[place + 1 : place + 3]):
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


def _holds_amounts(cells: list[str], run: Sequence[int]) -> bool:
    return any(is_number(cells[index].rstrip("% ")) for index in run if index < len(cells))


def scan_blocks(
    sheet: Sheet, instrument: Instrument, start: int, notes: list[str]
) -> Iterator[Block]:
    """A block for each header from the line `start` on: exports may be pasted together."""
    numbers = itertools.count(1)
    scans = _scans(sheet, instrument, start, notes)
    for export, own in itertools.groupby(scans, lambda scan: scan[0]):
        series = (export.series(record, next(numbers)) for _, record in own)
        turned = export.header.sizes[0].lines[0] != export.header.sizes[0].lines[-1]
        layout = "one sample a " + ("column" if turned and not instrument.channels else "row")
        header = export.header
        yield Block(sheet, layout, header.line, header.sizes, series, instrument, scans=True)


def _scans(
    sheet: Sheet, instrument: Instrument, start: int, notes: list[str]
) -> Iterator[tuple["_Export", _Record]]:
    above: list[Row] = []
    export = None
    for lines, cells in _records(sheet, instrument, notes):
        is_header = lines[0] >= start and (export is None or export.is_headed_again(cells))
        if is_header and (run := channel_run(cells, instrument)):
            header = read_header_row(sheet, (lines[0], cells), run, above, instrument)
            if lines[0] != lines[-1]:
                header.sizes = [header.sizes[0]._replace(lines=[lines[i] for i in header.channels])]
            export, above = _Export(sheet, instrument, header, above, export), []
        elif export and export.is_scan(cells):
            yield export, (lines, cells)
        elif export and not above and not export.started and sum(map(bool, cells)) > 1:
            export.add_labels(cells)
        else:
            above.append((lines[0], cells))


def _records(sheet: Sheet, instrument: Instrument, notes: list[str]) -> Iterator[_Record]:
    """The rows of the sheet. Scans that a TSI export lists in columns come as rows too."""
    listed: list[Row] = []

    def turned() -> Iterator[_Record]:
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


class _Export:
    """A header with the settings above it, which together make a series of each row."""

    def __init__(
        self,
        sheet: Sheet,
        instrument: Instrument,
        header: HeaderRow,
        above: list[Row],
        earlier: "_Export | None",
    ) -> None:
        self.sheet, self.instrument, self.header, self.started = sheet, instrument, header, False
        facts = {key(label): text for _, row in above for label, text in labelled_values(row)}
        self.settings: dict[str, str] = (earlier.settings if earlier else {}) | facts
        titles = [next(filter(None, row)) for _, row in above[-4:] if not any(map(is_number, row))]
        self.faults = [
            text for name, text in facts.items() if re.fullmatch("(instrument)?errors", name)
        ]
        first = header.channels[0]
        spanning = [row[first] for _, row in above[-2:] if first < len(row)]
        self.titles = [
            header.hint,
            *spanning,
            *header.cells[max(first - 1, 0) : first],
            *titles[::-1],
        ]
        if instrument.first_edge and (edge := instrument.first_edge(self.settings)):
            header.sizes[0].texts[0] = StoredNumber(f"{edge:.6g}")
        self.add_labels([])

    def add_labels(self, cells: list[str]) -> None:
        """Find the fields of a sample, with those that a row below the sizes names."""
        pairs = itertools.zip_longest(cells, self.header.labels, fillvalue="")
        labels = self.header.labels = [below or own for below, own in pairs]
        channels = set(self.header.channels)
        own = [(i, label) for i, label in enumerate(labels) if label and i not in channels]
        self.fields = {key(label): index for index, label in reversed(own)}
        self.times = sorted(i for name, i in self.fields.items() if _TIME.fullmatch(name))[:2]
        self.flags = [i for i, label in own if re.fullmatch(self.instrument.flags, fold(label))]
        self.facts = [(i, label) for i, label in own if statistic(label, self.instrument)]
        self.naming = [self.fields[name] for name in _NAME_KEYS if name in self.fields]
        if not self.instrument.name and self.header.channels[0] and 0 not in self.times:
            self.naming.append(0)
        self.total_label = next(
            (label for _, label in own if key(label).startswith("totalconc")), ""
        )

    def is_headed_again(self, cells: list[str]) -> bool:
        """Whether `cells` may be another header like this one."""
        own, first = self.header.cells, min(self.header.channels)
        return cells[: min(first, 3)] == own[: min(first, 3)] if first else cells[:3] == own[:3]

    def is_scan(self, cells: list[str]) -> bool:
        """Whether a row is a sample, if perhaps an empty or damaged one."""
        numbered = any(self._cell(cells, index).isdecimal() for index in self.naming[:1])
        is_setting = (
            sum(map(bool, cells)) < len(self.header.channels) / 2 + 1 and not cells[0][:1].isdigit()
        )
        wide = len(self.header.channels) < 8 or sum(map(is_number, cells[:400])) > 4
        found = numbered or (
            _holds_amounts(cells, self.header.channels) and (wide or not is_setting)
        )
        self.started |= found
        return found

    @staticmethod
    def _cell(cells: list[str], index: int | None) -> str:
        return cells[index] if index is not None and index < len(cells) else ""

    def _setting(self, cells: list[str], keys: Sequence[str]) -> str:
        own = (self._cell(cells, self.fields.get(name)) for name in keys)
        texts = itertools.chain(own, (self.settings.get(name, "") for name in keys))
        return next((text for text in texts if text and not is_number(text) and text != "Scan"), "")

    def series(self, record: _Record, number: int) -> Series:
        """The sample in one row."""
        lines, cells = record
        header, instrument = self.header, self.instrument
        name = next(filter(None, (self._cell(cells, i) for i in self.naming)), str(number))
        faults = (*self.faults, *(self._cell(cells, index) for index in self.flags))
        series = Series(
            str(name),
            [],
            time=" ".join(filter(None, (self._cell(cells, index) for index in self.times))),
            facts=[(label, self._cell(cells, index)) for index, label in self.facts],
            undersize=self._cell(cells, header.undersize),
            flags="; ".join(text for text in faults if not _NO_FAULT.fullmatch(fold(text))),
        )
        if instrument.marker in cells:
            series.facts = [("median", self._cell(cells, cells.index(instrument.marker) + 1))]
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
            own_total = self._cell(cells, self.fields.get(key(self.total_label)))
            series.total_unit = _bracketed_unit(self.total_label, own_total, weight, heading.text)
        if cause := self._misshapen(cells):
            series.problem = self.sheet.at(lines[0], cause)
        texts = [self._cell(cells, index) for index in header.channels]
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
    if not (instrument.in_rows and instrument.basis == ""):
        named = (read_heading(0, text) for text in (*titles, units) if text)
        usual = read_heading(0, instrument.amounts)
        trusted = (h for h in named if h.is_amount and (not instrument.name or h.role != "classes"))
        heading = next(trusted, usual)
        basis = heading.basis or read_heading(0, weight).basis
        return Heading(0, heading.text, heading.role, heading.unit, basis), "", False
    if not units:
        stated = (text for text in titles if re.match(r"(?i)d[nsvmw]\b|concentration", text))
        units = next(stated, instrument.amounts or (weight if not instrument.header else ""))
    text = fold(units)
    basis = next(
        (
            b
            for t in (text.partition("/")[0], fold(weight))
            for b, p in _WEIGHTS.items()
            if re.search(p, t)
        ),
        None,
    )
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


def _bracketed_unit(*texts: str) -> str:
    for text in texts:
        if (match := re.search(r"[(\[](.*)[)\]]", text)) and "/" in match[1]:
            return re.sub(r"/cm.{0,2}$", "/cm³", match[1])
    return ""


def repeating_blocks(
    sheet: Sheet, top: list[Row], instrument: Instrument, notes: list[str]
) -> Iterator[Block] | None:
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
                return _repeating(sheet, line, headings, [size, *amounts], instrument, notes)
    return None


def _repeating(
    sheet: Sheet,
    start: int,
    headings: list[Heading],
    group: list[Heading],
    instrument: Instrument,
    notes: list[str],
) -> Iterator[Block]:
    fields = headings[: -len(group)]
    rows = (row for row in data_rows(sheet, start, notes) if any(map(is_number, row[1])))
    for number, (line, cells) in enumerate(rows, 1):
        count = -(-len(list(filter(None, cells[group[0].index :]))) // len(group))
        padded = cells + [""] * (len(group) + group[0].index)
        size, *amounts = (
            Cells(heading, padded[heading.index :: len(group)][:count], [line] * count)
            for heading in group
        )
        facts = [(heading.text, padded[heading.index]) for heading in fields]
        names = {key(label): text for label, text in facts if text}
        name = next((names[one] for one in _NAME_KEYS if one in names), str(number))
        series = [Series(name, amounts, facts=facts)]
        layout = "one sample a row, each size with its amounts"
        yield Block(sheet, layout, line, [size], series, instrument, scans=True)
