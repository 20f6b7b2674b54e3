"""The description of a file with one sample a row: each one's name, time, amounts and faults."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from swirlbook.errors import InputError
from swirltools.readers.sizes.cross_checks import statistic
from swirltools.readers.sizes.description import Block, Cells, Series, Source
from swirltools.readers.sizes.guess.row_header import channel_run, header_sizes, is_ordered
from swirltools.readers.sizes.guess.tables import holds_numbers
from swirltools.readers.sizes.headers import BASIS_KEYS, NAME_KEYS, Heading, read_heading
from swirltools.readers.sizes.instruments import SCAN_LABEL, Instrument
from swirltools.readers.tables.addresses import letters
from swirltools.readers.tables.cells import Row, cell, column_cells
from swirltools.readers.tables.facts import key, labelled_values
from swirltools.readers.tables.table import data_rows
from swirltools.readers.units.numbers import EMPTY, StoredNumber, is_number, rough_number
from swirltools.readers.units.spelling import fold

Record = tuple[Sequence[int], list[str]]  # the line of each cell, and the cells

_TIME = r"(measurement|start)?(date|time)(and)?(time)?(stamp|samplestart)?|elapsed(time)?"
_NO_FAULT = re.compile(r"|[0 ]+|ok|n/?a|none|normal.*|no (errors?|faults?).*")
_WEIGHTS = {"number": r"number|count|\bdn|#", "surface": r"surface|\bds", "volume": r"volume|\bdv"}
_WEIGHTS |= {"mass": r"mass|\bdm", "length": r"diameter|\bdd"}
# The settings that say what the amounts are, and what they count.
_UNITS_KEYS = ("aerodynamicdiameter", "units", "calculatedtype", "calculation")
_WEIGHT_KEYS = ("weight", "calculatedmoment", "mode", *BASIS_KEYS)


def scan_blocks(source: Source, start: int) -> Iterator[Block]:
    """A block for each header from the line `start` on: exports may be pasted together."""
    numbers = itertools.count(1)
    for export, own in itertools.groupby(_scans(source, start), lambda scan: scan[0]):
        series = (export.series(record, next(numbers)) for _, record in own)
        yield Block(source, export.layout, export.line, export.sizes, series, scans=True)


def _scans(source: Source, start: int) -> Iterator[tuple["_Export", Record]]:
    above: list[Row] = []
    export: _Export | None = None
    for lines, cells in _records(source):
        is_header = lines[0] >= start and (not export or export.lead == cells[: len(export.lead)])
        if is_header and (run := channel_run(source, cells)):
            settings = export.settings if export else {}
            export, above = _Export(source, (lines, cells), run, above, settings), []
        elif export and export.is_scan(cells):
            yield export, (lines, cells)
        elif export and not above and not export.started and sum(map(bool, cells)) > 1:
            export.add_labels(cells)
        else:
            above.append((lines[0], cells))
    if export is None:
        cause = "export, but it has no header with its usual labels and three or more sizes"
        raise source.refusal(start or 1, f"this looks like a {source.instrument.name} {cause}")


def _records(source: Source) -> Iterator[Record]:
    """The rows of the sheet. Scans that a TSI export lists in columns come as rows too."""
    listed, is_tsi = list[Row](), source.instrument.header == SCAN_LABEL
    for line, cells in itertools.chain(data_rows(source.sheet, 0, source.notes), [(0, ["end"])]):
        heads = is_tsi and any(re.fullmatch(SCAN_LABEL, fold(t)) for t in (*cells[:3], *cells[-3:]))
        ends = heads or not line or key(next(filter(None, cells))) in ("samplefile", "aimversion")
        if listed and ends:
            first, lines = next(i for i, t in enumerate(listed[0][1]) if t), [n for n, _ in listed]
            width = max(len(own) for _, own in listed)
            yield from ((lines, column_cells(listed, index)) for index in range(first, width))
            listed = []
        if listed or (heads and not any(re.match("(?i)date|start time|.*diam", t) for t in cells)):
            listed.append((line, cells))
        elif line:
            yield [line] * len(cells), cells


class _Export:
    """A header with the settings above it, which together make a series of each row."""

    def __init__(
        self,
        source: Source,
        header: Record,
        run: list[int],
        above: list[Row],
        settings: dict[str, str],
    ) -> None:
        (lines, cells), instrument, first = header, source.instrument, run[0]
        self.source, self.line, self.cells, self.started = source, lines[0], cells, False
        self.lead = cells[: min(first, 3) or 3]  # by which the next such header is known
        self.undersize = first if instrument.undersize and cells[first].startswith("<") else None
        self.channels = run = [index for index in run if index != self.undersize]
        self.layout = "one sample a " + ("row" if lines[0] == lines[-1] else "column")
        span, ends = f"from line {self.line} on", f"{letters(run[0])} to {letters(run[-1])}"
        source.understood |= {"cell_range": span, "amount_column": ends, "size_column": ""}
        self.sizes, hint = header_sizes(source, (self.line, cells), run, above)
        if lines[0] != lines[-1]:
            self.sizes = [self.sizes[0]._replace(lines=[lines[index] for index in run])]
        facts = {key(label): text for _, row in above for label, text in labelled_values(row)}
        self.settings = settings | facts
        self.faults = [facts[name] for name in ("errors", "instrumenterrors") if name in facts]
        titles = [next(filter(None, row)) for _, row in above[:-5:-1] if not holds_numbers(row)]
        spanning = [cell(row, first) for _, row in above[-2:]]
        self.titles = [hint, *spanning, *cells[max(run[0] - 1, 0) : run[0]], *titles]
        if instrument.first_edge and (edge := instrument.first_edge(self.settings)):
            self.sizes[0].texts[0] = StoredNumber(f"{edge:.6g}")
        # Beside a row of sizes alone, the other labels have a row of their own.
        self.labels = above[-1][1] if above and sum(map(bool, cells)) <= len(run) + 1 else []
        self.add_labels(cells)

    def add_labels(self, cells: list[str]) -> None:
        """Find the fields of a sample, with those that a row below the sizes names."""
        source, run, instrument = self.source, self.channels, self.source.instrument
        self.titles.insert(1, cell(cells, run[0]) * (cells is not self.cells))  # as a row of "%"
        pairs = itertools.zip_longest(cells, self.labels, fillvalue="")
        self.labels, channels = [b if b not in EMPTY else a for b, a in pairs], set(run)
        own = [(i, label) for i, label in enumerate(self.labels) if label and i not in channels]
        self.fields = {key(label): index for index, label in reversed(own)}
        self.times = sorted(i for name, i in self.fields.items() if re.fullmatch(_TIME, name))[:2]
        self.flags = [i for i, label in own if re.fullmatch(instrument.flags, fold(label))]
        self.facts = [(i, label) for i, label in own if statistic(label, instrument)]
        self.total = next(((i, t) for i, t in own if key(t).startswith("totalconc")), (None, ""))
        self.naming = [self.fields[name] for name in NAME_KEYS if name in self.fields]
        left = 0 if not source.first_line else max(next(iter(own), (run[0] - 1,))[0], 0)
        self.naming += [left] * (not instrument.name and left < run[0] and left not in self.times)
        is_given = instrument.channels or source.first_line or source.declared.amount_column
        ends = () if is_given else ((run[0], -1), (run[-1], 1))
        self.damaged = [end + step for end, step in ends if self._is_damaged(end, step)]

    def _is_damaged(self, end: int, step: int) -> bool:
        """Whether the label beside the channel at `end` may be a size that was lost or spoilt."""
        label, beyond = (cell(self.cells, end + n * step) * (end + n * step > 0) for n in (1, 2))
        own, last, before = map(rough_number, (label, self.cells[end], self.cells[end - step]))
        carries_on = own and last and before and own % 1 and abs(own * before / last**2 - 1) < 0.02
        resumes = is_number(beyond.lstrip("<")) and beyond != self.cells[self.channels[0]]
        is_lost = re.fullmatch(r"(?i)|-|#.*[!?]|#?n/a|nan|inf", cell(self.labels, end + step))
        is_suspect = carries_on or is_lost or (resumes and not re.search("(?i)raw|count", label))
        return bool(is_suspect) and end + step > 0 and end + step != self.undersize

    def is_scan(self, cells: list[str]) -> bool:
        """Whether a row is a sample, if perhaps an empty or damaged one."""
        numbered = any(cell(cells, index).isdecimal() for index in self.naming[:1])
        texts = [cell(cells, index) for index in self.channels]
        is_short = sum(map(bool, cells)) <= min(4, len(texts) / 2)  # as a setting is
        is_blank = texts[0] in EMPTY and cells[0] != ""
        is_spoilt = all(texts) and (self.started or len(set(texts)) > 1 or is_blank)
        has_amounts = holds_numbers(texts) and not (is_short and self.source.instrument.in_rows)
        self.started |= (found := numbered or is_spoilt or has_amounts)
        return found

    def _setting(self, cells: list[str], keys: Sequence[str]) -> str:
        own = (cell(cells, self.fields.get(name)) for name in keys)
        texts = itertools.chain(own, (self.settings.get(name, "") for name in keys))
        return next((text for text in texts if text and not is_number(text) and text != "Scan"), "")

    def series(self, record: Record, number: int) -> Series:
        """The sample in one row."""
        (lines, cells), source, instrument = record, self.source, self.source.instrument
        for index in (index for index in self.damaged if is_number(cell(cells, index))):
            cause = f"the channel size {cell(self.labels, index)!r} is not a number; mend it"
            raise source.refusal(self.line, f"{cause}, or give the channels with --amount-column")
        keys = " ".join(cell(cells, index) for index in source.given.get("group_by", ()))
        name = next(filter(None, (keys, *(cell(cells, i) for i in self.naming))), number)
        faults = (*self.faults, *(cell(cells, index) for index in self.flags))
        series, cause = Series(str(name), []), ""
        series.time = " ".join(filter(None, (cell(cells, index) for index in self.times)))
        series.flags = "; ".join(text for text in faults if not _NO_FAULT.fullmatch(fold(text)))
        series.undersize = rough_number(cell(cells, self.undersize)) or 0.0
        series.facts = [(label, cell(cells, index)) for index, label in self.facts]
        if instrument.marker in cells:
            series.facts = [("median", cell(cells, cells.index(instrument.marker) + 1))]
        units, weight = self._setting(cells, _UNITS_KEYS), self._setting(cells, _WEIGHT_KEYS)
        try:
            heading, series.kind = _amounts(instrument, units, weight, tuple(self.titles))
        except InputError as error:
            if "aerodynamicdiameter" not in self.fields:  # stated once, for all scans
                raise source.refusal(self.line, str(error)) from None
            heading, cause = Heading(0, ""), str(error)
        if "density" in series.kind or (series.kind and not re.search("(?i)count|%", heading.text)):
            texts = f"{self.total[1]}|{cell(cells, self.total[0])}|{weight}|{heading.text}"
            unit = re.search(r"[(\[]([^|]*/[^|]*)[)\]]", texts)
            series.total_unit = re.sub(r"/cm.{0,2}$", "/cm³", unit[1]) if unit else ""
        # A workbook stores no empty cells, and under the last of the lower edges is no amount.
        needed = self.channels[-1] + (instrument.sizes != "lower")
        if source.sheet.separator and len(cells) < needed:
            cause = "the row ends before its last channel"
        elif not instrument.in_rows and holds_numbers(cells[len(self.labels) :]):
            cause = f"the row has more cells than the header's {len(self.labels)}"
        series.problem = cause and source.sheet.at(lines[0], cause)
        own_lines = [lines[min(index, len(lines) - 1)] for index in self.channels]
        series.columns = [Cells(heading, [cell(cells, i) for i in self.channels], own_lines)]
        return series


@lru_cache(maxsize=64)
def _amounts(
    instrument: Instrument, units: str, weight: str, titles: tuple[str, ...]
) -> tuple[Heading, str]:
    """The heading that the amounts lack, and their kind if that is certain."""
    if instrument.basis or not instrument.in_rows:
        named = (read_heading(0, text) for text in (*titles, units) if text)
        trusted = (h for h in named if h.is_amount and (not instrument.name or h.role != "classes"))
        own = next(trusted, read_heading(0, instrument.amounts))
        return replace(own, basis=own.basis or read_heading(0, weight).basis), ""
    stated = (text for text in titles if re.match(r"(?i)d[nsvmw]\b|concentration", text))
    units = units or next(stated, instrument.amounts or weight * (not instrument.header))
    text = fold(units)
    if "raw" in text and instrument.diameter_kind == "mobility":
        raise InputError("raw counts are not corrected for charging; export dW/dlogDp or dW")
    if "current" in fold(weight):
        raise InputError("the export holds currents, not particles; export number or mass")
    if derivative := re.search("/ ?d(log|ln|d)", text):
        kind = "density" if derivative[1] == "d" else "log-density"
    elif re.search(r"conc|count|%|cum|diff|^d[wndsvm]\b|^(number|surface|volume|mass)", text):
        kind = "classes" if "cum" not in text else "passing" if instrument.header else "oversize"
    else:
        raise InputError(f"the export's units {units!r} are missing or unknown")
    texts = text.partition("/")[0], fold(weight)
    bases = (basis for own in texts for basis, word in _WEIGHTS.items() if re.search(word, own))
    return Heading(0, units, kind, "", next(bases, "number" if instrument.amounts else None)), kind


def repeating_blocks(source: Source, top: list[Row]) -> Iterator[Block] | None:
    """Blocks for rows in which the header's last columns, a size and its amounts, repeat."""
    for (line, labels), (_, below) in itertools.pairwise(top):
        if len(below) >= len(labels) + 4 and not holds_numbers(labels):
            headings = [read_heading(index, text) for index, text in enumerate(labels) if text]
            count = len(list(itertools.takewhile(lambda h: h.is_amount, reversed(headings)))) + 1
            size = headings[-min(count, len(headings))]
            sizes = list(filter(None, below[size.index :: count]))
            is_run = sizes[3:] and all(map(is_number, sizes)) and is_ordered(sizes)
            if count > 1 and size.is_size and size.unit and is_run:
                return _repeating(source, line, headings[:-count], headings[-count:])
    return None


def _repeating(
    source: Source, start: int, fields: list[Heading], group: list[Heading]
) -> Iterator[Block]:
    rows = (row for row in data_rows(source.sheet, start, source.notes) if holds_numbers(row[1]))
    for number, (line, cells) in enumerate(rows, 1):
        count = -(-len(list(filter(None, cells[group[0].index :]))) // len(group))
        texts = ([cell(cells, h.index + n * len(group)) for n in range(count)] for h in group)
        size, *amounts = map(Cells, group, texts, itertools.repeat([line] * count))
        facts = [(heading.text, cell(cells, heading.index)) for heading in fields]
        names = (text for one in NAME_KEYS for label, text in facts if text and key(label) == one)
        series = [Series(next(names, str(number)), amounts, facts=facts)]
        layout = "one sample a row, each size with its amounts"
        yield Block(source, layout, line, [size], series, scans=True)
