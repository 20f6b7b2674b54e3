"""Sizes that stand across a header row, and the labels of the other fields of each sample."""

import itertools
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.sizes.axis import is_pan, limits_in
from swirltools.readers.sizes.description import Cells, Source
from swirltools.readers.sizes.headers import Heading, names_radius, read_heading, unit_in
from swirltools.readers.sizes.instruments import Instrument
from swirltools.readers.tables.cells import Row, Sheet
from swirltools.readers.units.convert import words
from swirltools.readers.units.names import LENGTH
from swirltools.readers.units.numbers import EMPTY, is_number, parse_number, rough_number
from swirltools.readers.units.spelling import fold, mend_micro

_WITH_UNIT = re.compile(
    r"(?i)(?P<before>\D*?)(?P<size>[<>≤≥]? ?\d[\d.,]*(?: ?(?:-|–|to) ?\d[\d.,]*)?)"
    r"[ _]?[(\[]?(?P<unit>[nuµμm]m|microns?|mesh|phi|φ)\b[)\]]?(?P<after>\D*)"
)
_SIEVE = re.compile(r'(?i)(#|no\.? ?)\d+|\d[\d /-]*("| ?in\.?)')
_PREFIXED = re.compile(r"(?i)(\D*?)[ _]?(-?\d+(?:[.,]\d+)?)(\D*)")
_PREFIX = re.compile(r"(bin|ch(an(nel)?)?|x|dp|size|diam(eter)?|sieve|mesh|phi|[unm]m)\W*")
_PERCENTILE = re.compile(r"(?i)\b(d[vnx]?|x|pm|pn)[ _(]?$")
_LEAST_CHANNELS = 3


@dataclass
class HeaderRow:
    """The places of the `channels` in a row of `labels`, and their `sizes`.

    `hint` is any text that all the sizes carry, such as "% passing".
    """

    line: int
    cells: list[str]
    labels: list[str]
    channels: list[int]
    sizes: list[Cells]
    undersize: int | None = None
    hint: str = ""


@lru_cache(maxsize=4096)
def _size_label(cell: str, any_words: bool = False) -> tuple[str, str] | None:
    """The size in a header's cell, and the words around it: a unit, a prefix, or `any_words`."""
    cell = re.sub(r"(?i)^stage ?\d+(?= ?[(\[:])", "stage", mend_micro(cell[:80]))
    if is_number(cell) or limits_in(cell) or _SIEVE.fullmatch(cell):
        return cell, ""
    if (match := _WITH_UNIT.fullmatch(cell)) and not _PERCENTILE.search(match["before"]):
        around = fold(f"{match['before']} {match['after']}").strip(" _")
        return f"{match['size']} {match['unit']}", around
    if match := _PREFIXED.fullmatch(cell):
        around = fold(f"{match[1]} {match[3]}").strip(" _")
        return (match[2], around) if any_words or _PREFIX.fullmatch(around) else None
    return None


def channel_run(
    cells: list[str], instrument: Instrument, given: list[int] | None = None
) -> list[int]:
    """The places of the first run of sizes or of an instrument's channels, or the `given` ones."""
    if given and not instrument.channels:
        labels = ["".join(cells[index : index + 1]) for index in given]
        are_sizes = all(_size_label(text, True) or _is_pan_label(text, "") for text in labels)
        return sorted(given) if are_sizes and given[2:] and not _are_numbered(labels) else []
    if instrument.header and not any(re.fullmatch(instrument.header, fold(c)) for c in cells if c):
        return []

    def around(index: int) -> str | None:
        """The words that a channel's label shares with the others; None if it is no channel."""
        if instrument.channels:
            return "" if re.fullmatch(instrument.channels, fold(cells[index])) else None
        return found[1] if (found := _size_label(cells[index])) else None

    for shared, group in itertools.groupby(range(len(cells)), around):
        if shared is None:
            continue
        run = list(group)
        ends = (index for index in (run[0] - 1, run[-1] + 1) if 0 <= index < len(cells))
        pans = [i for i in ends if _is_pan_label(cells[i], shared) and not instrument.in_rows]
        is_numbered = shared and not instrument.channels and _are_numbered([cells[i] for i in run])
        if len(run := sorted(run + pans)) >= _LEAST_CHANNELS and not is_numbered:
            # Raw counts or a cumulative curve may follow, under the same sizes again.
            again = [index for index in run[_LEAST_CHANNELS:] if cells[index] == cells[run[0]]]
            return run[: run.index(again[0])] if again else run
    return []


def _are_numbered(labels: list[str]) -> bool:
    """Whether labels without a unit count their columns, as "Bin 1", or are such as "x50"."""
    if any(
        is_number(text) or re.search(r"\d ?[nuµμm]m", text) or "phi" in fold(text)
        for text in labels
    ):
        return False
    numbers = [abs(rough_number(text) or 0) for text in labels]
    is_percentile = 50 in numbers and 100 - numbers[0] == numbers[-1]
    return is_percentile or (set(np.diff(numbers)) == {1})


def _is_pan_label(cell: str, shared: str) -> bool:
    own = [word for word in words(cell) if word not in (*words(shared), "g", "%")]
    return len(own) == 1 and is_pan(own[0])


def is_ordered(cells: list[str]) -> bool:
    """Whether the sizes in `cells` rise or fall throughout, but for open ends and inches."""
    inner = [cell for cell in cells if not re.match(r'[<>≤≥+]|.*["/]|.* ?in\b|$', cell)]
    if len(inner) < 2 or not all(map(is_number, inner)):
        return True
    readings = (np.diff([parse_number(cell, mark)[0] for cell in inner]) for mark in ".,")
    return any((steps > 0).all() or (steps < 0).all() for steps in readings)


def damaged_neighbours(header: HeaderRow) -> list[int]:
    """The places beside the channels whose labels may be sizes that were lost or spoilt."""
    channels, found = header.channels, []
    for end, inward in (channels[0], 1), (channels[-1], -1):
        label = "".join(header.labels[end - inward : end - inward + 1])
        own, last, before = (rough_number(text) for text in (label, *header.cells[end::inward][:2]))
        carries_on = own and last and before and abs(own * before / last**2 - 1) < 0.02
        is_lost = label in EMPTY or re.fullmatch(r"(?i)#.*[!?]|#n/a|nan|inf", label)
        if end - inward > 0 and (is_lost or (carries_on and (own or 0) % 1)):
            found.append(end - inward)
    return [place for place in found if place != header.undersize]


def read_header_row(source: Source, row: Row, run: list[int], above: list[Row]) -> HeaderRow:
    """The header in `row`, whose channels are at `run`, completed from the rows `above` it."""
    (line, cells), sheet, instrument = row, source.sheet, source.instrument
    if not (source.declared.amount_column or source.declared.cell_range):
        _check_whole(sheet, row, run, instrument)
    labels = list(cells)
    if above and sum(map(bool, cells)) <= len(run) + 1:  # the other labels have a row of their own
        pairs = itertools.zip_longest(cells, above[-1][1], fillvalue="")
        labels = [own or other for own, other in pairs]
    undersize = next((i for i in run if instrument.undersize and cells[i].startswith("<")), None)
    run = [index for index in run if index != undersize]
    if instrument.channels:
        edges = _listed_edges(sheet, line, run, above, instrument)
        return HeaderRow(line, cells, labels, run, edges)
    found = [_size_label(cells[index], True) or ("pan", "") for index in run]
    texts = [size for size, _ in found]
    heading = _size_heading(cells, run, above, instrument)
    hint = found[len(found) // 2][1]
    if any(re.search("(?i)phi|φ", text) for text in texts):
        heading = Heading(0, heading.text, heading.role, "phi")
    elif (prefix := read_heading(0, hint)).is_size and (prefix.unit or prefix.role == "sieve"):
        heading = replace(prefix, unit=prefix.unit or heading.unit)
    if names_radius(hint):
        heading = replace(heading, is_radius=True)
    if "stage" in words(hint):
        heading = replace(heading, role="stage")
    sizes = _edge_rows(run, above, heading) or [Cells(heading, texts, [line] * len(run))]
    return HeaderRow(line, cells, labels, run, sizes, undersize, hint)


def _check_whole(sheet: Sheet, row: Row, run: list[int], instrument: Instrument) -> None:
    """Refuse a run that a damaged cell has cut short, or whose sizes are out of order."""
    line, cells = row
    for end, outward in ((run[0], -1), (run[-1], 1)):
        gap, beyond = end + outward, end + 2 * outward
        resumes = 0 <= beyond < len(cells) and is_number(cells[beyond].lstrip("<"))
        restarts = resumes and cells[beyond] == cells[run[0]]
        if resumes and not restarts and not re.search("raw|count", fold(cells[gap])):
            raise InputError(sheet.at(line, f"the channel size {cells[gap]!r} is not a number"))
    if not instrument.channels and not is_ordered([cells[index] for index in run]):
        cause = "the sizes in this header neither rise nor fall throughout"
        if sheet.separator == "," and all(cells[index].isdecimal() for index in run[1:]):
            cause += "; with decimal commas, export with tabs or semicolons"
        raise InputError(sheet.at(line, cause))


def _size_heading(
    cells: list[str], run: list[int], above: list[Row], instrument: Instrument
) -> Heading:
    """What the cell to the left of the sizes or above them says of their unit and meaning."""
    texts = cells[max(run[0] - 1, 0) : run[0]]
    for _, others in reversed(above[-3:]):
        texts += others[run[0] : run[0] + 1] if sum(map(bool, others)) > 1 else filter(None, others)
    for text in texts:
        heading = read_heading(0, text)
        if re.match(r"(d[vnx]?|x) ?[(\[]?\d|mean|median|mode|geo", fold(text)):
            continue  # a statistic, which may have another unit
        says_size = re.search(r"size|diam|radi|sieve|mesh|phi|\bdp\b|^\W*[unm]m\W*$", fold(text))
        if heading.is_size and says_size and (heading.unit or not instrument.name):
            return heading
        if says_size and (unit := unit_in(text, LENGTH)):
            return Heading(0, "size", "size", unit, None, heading.diameter_kind)
    return Heading(0, "size", "size")


def _edge_rows(run: list[int], above: list[Row], heading: Heading) -> list[Cells]:
    """Rows of lower and upper bounds above the header, as TSI's OPS writes them."""
    corrected = any(
        [fold(cell) for cell in cells[:2]] == ["refractive index applied", "yes"]
        for _, cells in above
    )
    edges = []
    for label in ("lb", "ub"):
        for line, cells in above[-6:]:
            if f"{label} with ri" * corrected + label * (not corrected) in map(fold, cells):
                texts = ["".join(cells[index : index + 1]) for index in run]
                edges.append(Cells(heading, texts, [line] * len(run)))
    return edges if len(edges) == 2 else []


def _listed_edges(
    sheet: Sheet, line: int, run: list[int], above: list[Row], instrument: Instrument
) -> list[Cells]:
    """The edges of numbered channels, from the settings. With one edge each, the top is open."""
    edges: list[tuple[str, int]] = []
    for number, cells in above:
        filled = list(filter(None, cells))
        if match := re.match(instrument.edges, fold(filled[0])):
            first = [filled[0].partition("=")[2]] if match[0].endswith("=") else []
            edges = [] if first or re.search(r"\b1\b", filled[0]) else edges
            edges += [(text, number) for text in first + filled[1:] if text]
    if len(edges) not in (len(run), len(run) + 1):
        cause = f"the settings give {len(edges)} edges for these {len(run)} channels"
        raise InputError(sheet.at(line, cause))
    edges += [("", line)]
    return [
        Cells(Heading(0, "size", role), [text for text, _ in own], [number for _, number in own])
        for role, own in (("lower", edges[: len(run)]), ("upper", edges[1 : len(run) + 1]))
    ]
