"""Sizes that stand across a header row."""

import itertools
import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from swirltools.readers.sizes.axis import is_pan, limits_in
from swirltools.readers.sizes.description import Cells, Source
from swirltools.readers.sizes.guess.tables import holds_numbers
from swirltools.readers.sizes.headers import Heading, names_radius, read_heading, unit_in
from swirltools.readers.sizes.instruments import Instrument
from swirltools.readers.tables.cells import Row, cell
from swirltools.readers.units.convert import words
from swirltools.readers.units.names import LENGTH
from swirltools.readers.units.numbers import is_number, parse_number, rough_number
from swirltools.readers.units.spelling import fold, mend_micro

_LABEL = re.compile(
    r"(?i)(?P<before>\D*?)(?P<size>[<>≤≥-]? ?\d[\d.,]*(?: ?(?:-|–|to) ?\d[\d.,]*)?)"
    r"(?:[ _]?[(\[]?(?P<unit>[nuµμm]m|microns?|mesh|phi|φ)(?![a-z])[)\]]?)?(?P<after>\D*)"
)
_SIEVE = re.compile(r'(?i)(#|no\.? ?)\d+|\d[\d /-]*("| ?in\.?)')
_PREFIX = re.compile(r"(bin|ch(an(nel)?)?|x|dp|size|diam(eter)?|sieve|mesh|phi|[unm]m)\W*")
_PERCENTILE = re.compile(r"(?i)\b(d[vnx]?|x|pm|pn)[ _(]?$")


@lru_cache(maxsize=4096)
def _size_label(text: str, any_words: bool = False) -> tuple[str, str] | None:
    """The size in a header's cell, and the words around it: a unit, a prefix, or `any_words`."""
    text = re.sub(r"(?i)^stage ?\d+(?= ?[(\[:])", "stage", mend_micro(text[:80]))
    if is_number(text) or limits_in(text) or _SIEVE.fullmatch(text):
        return text, ""
    if not (match := _LABEL.fullmatch(text)):
        return None
    around = fold(f"{match['before']} {match['after']}").strip(" _")
    is_size = not _PERCENTILE.search(match[1]) if match["unit"] else _PREFIX.fullmatch(around)
    size = match["size"].lstrip("" if "phi" in fold(text) else "-").strip()
    return (f"{size} {match['unit'] or ''}".strip(), around) if is_size or any_words else None


def channel_run(source: Source, cells: list[str]) -> list[int]:
    """The places of the first run of sizes or of an instrument's channels, or the given ones."""
    instrument, given = source.instrument, source.given.get("amount_column")
    any_words = bool(given or source.declared.size_unit)
    if instrument.header and not any(re.fullmatch(instrument.header, fold(c)) for c in cells if c):
        return []

    def around(index: int) -> str | None:
        """The words that a channel's label shares with the others; None if it is no channel."""
        if instrument.channels:
            return "" if re.fullmatch(instrument.channels, fold(cell(cells, index))) else None
        return found[1] if (found := _size_label(cell(cells, index), any_words)) else None

    for shared, group in itertools.groupby(sorted(given or range(len(cells))), around):
        if shared is None:
            continue
        run = list(group)
        labels = [(_size_label(cells[index], True) or "-")[0] for index in run]
        if shared not in ("", "phi") and all(map(is_number, labels)):
            own = [rough_number(text) or 0 for text in labels]
            is_index = 2 * sum(np.diff(own) == 1) >= len(own) - 1 and own[0] % 1 == 0
            if is_index or not is_ordered(labels) or (50 in own and own[0] + own[-1] == 100):
                continue  # "Bin 1, Bin 2" only count the channels, and "x10, x50" are percentiles
        for end in () if instrument.in_rows else (run[0] - 1, run[-1] + 1):
            word = [w for w in words(cell(cells, end)) if w not in (*words(shared), "g", "%")]
            run += [end] * (end >= 0 and len(word) == 1 and is_pan(word[0]))
        if len(run := sorted(run)) > 2:
            # Raw counts or a cumulative curve may follow, under the same sizes again.
            again = [index for index in run[3:] if cells[index] == cells[run[0]]]
            return run[: run.index(again[0])] if again else run
    return []


def is_ordered(cells: list[str]) -> bool:
    """Whether the sizes in `cells` rise or fall throughout, but for open ends, pans and inches."""
    inner = [text for text in cells if not re.match(r'[<>≤≥+]|.*["/]|.* ?in\b|$', text)]
    if len(inner) < 2 or not all(map(is_number, inner)):
        return True
    readings = (np.diff([parse_number(text, mark)[0] for text in inner]) for mark in ".,")
    return any((steps > 0).all() or (steps < 0).all() for steps in readings)


def find_header_row(source: Source, top: list[Row]) -> int | None:
    """The line of the first row of sizes that has rows of amounts below it."""
    above: list[str] = []
    for place, (line, cells) in enumerate(top):
        if (run := channel_run(source, cells)) and source.instrument.in_rows:
            return line
        sizes = [cells[index] for index in run]
        if any(holds_numbers([cell(c, i) for i in run]) for _, c in top[place + 1 : place + 8]):
            names = [cell(above, index) for index in run]
            is_named = all(names[1:]) or sum(bool(read_heading(0, n).role) for n in names) > 1
            if sum(map(is_number, sizes)) < len(sizes) / 2:
                return line
            if (is_named and len(set(names)) > 1) or not (above or len(run) < len(cells)):
                return None  # the first of a table's rows of numbers
            is_first = not (place and all(is_number(cell(top[place - 1][1], i)) for i in run[:-1]))
            if is_first and is_ordered(list(filter(is_number, sizes))):
                return line
        if not holds_numbers(cells):  # a header may take several rows
            upper = above if place and not holds_numbers(top[place - 1][1]) else []
            above = [f"{cell(upper, i)} {text}".strip()[-100:] for i, text in enumerate(cells)]
    return None


def header_sizes(
    source: Source, row: Row, run: list[int], above: list[Row]
) -> tuple[list[Cells], str]:
    """The sizes at `run` in a header's `row`, and any words that they share, as "% passing"."""
    (line, cells), instrument = row, source.instrument
    if instrument.channels:  # their edges are among the settings; with one each, the top is open
        edges: list[tuple[str, int]] = []
        for number, (label, *rest) in ((n, list(filter(None, own))) for n, own in above):
            if match := re.match(instrument.edges, fold(label)):
                first = [label.partition("=")[2]] if match[0].endswith("=") else []
                edges = [] if first or re.search(r"\b1\b", label) else edges
                edges += [(text, number) for text in first + rest if text]
        if len(edges) - len(run) not in (0, 1):
            raise source.refusal(line, f"the settings give {len(edges)} edges for {len(run)} bins")
        texts, lines = map(list, zip(*edges, ("", line), strict=True))
        ends = slice(len(run)), slice(1, len(run) + 1)
        return [Cells(Heading(0, "size", "size"), texts[own], lines[own]) for own in ends], ""
    if not is_ordered([cells[index] for index in run]):
        is_split = source.sheet.separator == "," and all(cells[i].isdecimal() for i in run[1:])
        advice = "; with decimal commas, export with tabs or semicolons" * is_split
        raise source.refusal(line, f"the sizes in this header neither rise nor fall{advice}")
    found = [_size_label(cells[index], True) or ("pan", "") for index in run]
    heading, hint = _size_heading(cells, run[0], above, instrument), found[len(found) // 2][1]
    prefix = read_heading(0, "phi" if re.search("(?i)phi|φ", found[1][0]) else hint)
    if prefix.is_size and (prefix.unit or prefix.role == "sieve"):
        heading = replace(prefix, unit=prefix.unit or heading.unit)
    role = "stage" if re.search(r"\bstage\b", hint) else heading.role
    heading = replace(heading, role=role, is_radius=heading.is_radius or names_radius(hint))
    # TSI's OPS writes rows of lower and upper bounds, with and without a refractive index.
    settings = [list(map(fold, own[:2])) for _, own in above]
    ending = " with ri" * (["refractive index applied", "yes"] in settings)
    bounds = [r for end in ("lb", "ub") for r in above[-6:] if end + ending in map(fold, r[1])]
    if len(bounds) == 2:
        return [Cells(heading, [cell(c, i) for i in run], [n] * len(run)) for n, c in bounds], hint
    return [Cells(heading, [size for size, _ in found], [line] * len(run))], hint


def _size_heading(
    cells: list[str], first: int, above: list[Row], instrument: Instrument
) -> Heading:
    """What the cell to the left of the sizes or above them says of their unit and meaning."""
    texts = cells[max(first - 1, 0) : first]
    for _, others in reversed(above[-3:]):
        texts += [cell(others, first)] if sum(map(bool, others)) > 1 else filter(None, others)
    for text in texts:
        heading, own = read_heading(0, text), fold(text)
        is_statistic = re.match(r"(d[vnx]?|x) ?[(\[]?\d|mean|median|mode|geo", own)
        says_size = re.search(r"size|diam|radi|sieve|mesh|phi|\bdp\b|^\W*[unm]m\W*$", own)
        if says_size and not is_statistic:
            if heading.is_size and (heading.unit or not instrument.name):
                return heading
            if unit := unit_in(text, LENGTH):
                return Heading(0, "size", "size", unit, None, heading.diameter_kind)
    return Heading(0, "size", "size")
