"""Which rows of a size table belong to one sample, and which of them are classes."""

import itertools
import re
from collections.abc import Iterable

import numpy as np

from swirltools.readers.sizes.axis import SCALES, is_pan, looks_like_size
from swirltools.readers.sizes.description import Source
from swirltools.readers.sizes.guess import values as shown
from swirltools.readers.sizes.guess.header import cell, holds_numbers
from swirltools.readers.sizes.headers import Heading, read_heading
from swirltools.readers.tables.addresses import letters
from swirltools.readers.tables.cells import Row
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.numbers import EMPTY, rough_number
from swirltools.readers.units.spelling import fold

_SUMMARY = re.compile(
    r"(sub ?|grand )?totals?\b|sum\b|toplam|summe|gesamt|σ$|[dx][vx]? ?[(\[]?\d|mean|median|mode|"
    r"span|average|std|loss|kayip|error|recovery|initial|original|fineness|c[uc]\b|mmad|gsd|date|"
    r"operator|note|remark|comment|sample|depth|#\W|.*([:=(\[]|mass|weight)"
)
_SPOILT = re.compile(r"#[a-z/0]+[!?]|#n/a|=")  # a spreadsheet's error, which is no comment


def has_size(cells: list[str], sizes: list[Heading]) -> bool:
    """Whether a row has a size. The pan has none."""
    texts = (cell(cells, heading.index) for heading in sizes)
    return any(looks_like_size(text) and not is_pan(text) for text in texts)


def unstaggered(rows: list[Row], sizes: list[Heading]) -> list[Row]:
    """Printed reports put each amount on a line between its two edges; join it to the first."""
    edges, amounts = rows[::2], rows[1::2]
    if len(amounts) < 2 or any(cell(cells, h.index) for _, cells in amounts for h in sizes):
        return rows
    return [
        (line, [a or b for a, b in itertools.zip_longest(own, below, fillvalue="")])
        for (line, own), (_, below) in zip(edges, [*amounts, (0, [])], strict=False)
    ]


def grouped(rows: list[Row], keys: Iterable[int]) -> dict[str, list[Row]]:
    """The rows under each name in the columns `keys`. A name holds until the next is typed."""
    columns = [itertools.accumulate(column_cells(rows, i), lambda a, b: b or a) for i in keys]
    groups: dict[str, list[Row]] = {}
    spellings: dict[str, str] = {}
    for row, *names in zip(rows, *columns, strict=True):
        name = " ".join(filter(None, names))
        groups.setdefault(spellings.setdefault(fold(name), name), []).append(row)
    return groups


def key_columns(rows: list[Row], sizes: list[Heading], others: list[Heading]) -> list[int]:
    """The fewest of the columns `others` that part `rows` so that no size comes twice."""

    def repeats(keys: list[int]) -> int:
        groups = grouped(rows, keys).values()
        if min(map(len, groups)) < 2 and len(groups) > len(rows) / 3:
            return len(rows)
        own = ({tuple(cell(c, h.index) for h in sizes) for _, c in group} for group in groups)
        return len(rows) - sum(map(len, own))

    def holds_numbers_alone(index: int) -> bool:
        return holds_numbers(column_cells(rows[:1], index))

    keys = [h.index for h in others if h.role == "name" and repeats([h.index]) < len(rows)][:1]
    candidates = [heading.index for heading in others if not heading.is_amount][:30]
    while (left := repeats(keys)) > 1 and candidates:
        fewer, _, index = min((repeats([*keys, i]), holds_numbers_alone(i), i) for i in candidates)
        if fewer >= left:
            break
        keys.append(index)
    return sorted(keys)


def class_rows(
    source: Source, rows: list[Row], sizes: list[Heading], amounts: list[Heading]
) -> tuple[list[Row], set[int]]:
    """The rows that are classes, without totals, remarks and summaries; and the place of a pan."""
    sized = [place for place, (_, cells) in enumerate(rows) if has_size(cells, sizes)]
    if not sized:
        return [], set()
    first, last, main = sized[0], sized[-1], amounts[0]
    texts = [cell(rows[place][1], sizes[0].index) for place in sized]
    ends = [rough_number(text) or 0 for text in (texts[0], texts[-1])]
    falls = (ends[0] > ends[1]) != (sizes[0].unit in SCALES) or texts[-1][:1] in ("#", "N")
    closed = any(text[:1] in ("<", "≤") or text in ("0", "0.0") for text in texts)
    values = shown.numbers(column_cells(rows, main.index))
    is_curve = shown.is_curve(values[sized]) and main.role not in ("classes", "retained", "gross")
    kept, pans = sized.copy(), []
    for place in sorted(set(range(len(rows))) - set(sized)):
        line, cells = rows[place]
        own, before = cell(cells, sizes[0].index), values[[i for i in kept if i < place]]
        labels = [own] if own not in EMPTY else cells[: max(main.index, sizes[-1].index + 2)]
        label = fold(next((t for t in labels[::-1] if t not in EMPTY and t[0].isalpha()), own))
        is_next = place in (first - 1, last + 1) and not pans
        has_amount = any(re.match(r"[=.,+-]?\d", cell(cells, h.index)) for h in amounts)
        is_sum = abs(values[place] - np.nansum(before)) <= 0.005 * values[place]
        is_summary = is_sum or (_SUMMARY.match(label) and not _SPOILT.match(label))
        follows = is_next and place > last and falls and not (closed or is_summary or is_curve)
        is_rest = (
            label in EMPTY or source.declared.cell_range or shown.whole(values[[*kept, place]])
        )
        is_rest = is_rest or read_heading(0, label).role == "passing"
        if any(map(is_pan, labels)) and (is_next or (not (pans or is_curve) and has_amount)):
            pans.append(place)
        elif has_amount and follows and is_rest and (label in EMPTY or not shown.whole(before)):
            source.note(line, "the row without a size is taken as the pan")
            pans.append(place)
        elif not has_amount:
            continue
        elif is_summary or (
            not first < place < last
            and not _SPOILT.match(label)
            and (
                is_curve
                or shown.whole(values[kept])
                or not values[place]
                or _is_apart(rows, place, last, closed or bool(pans))
            )
        ):
            source.note(line, f"the {'totals row' if is_sum else 'row without a size'} is left out")
            continue
        else:
            cause = (
                f"{own or 'a blank'!r} is no size; write one, or 'pan' for what passes the finest"
            )
            if not (first < place < last or source.declared.cell_range):
                right = letters(max(heading.index for heading in (*sizes, *amounts)))
                span = f"A{rows[min(kept)][0]}:{right}{rows[max(kept)][0]}"
                cause += f"; or leave the row out with --range {span}"
            raise source.refusal(line, cause)
        kept = sorted([*kept, place])
    return [rows[place] for place in kept], {kept.index(place) for place in pans}


def _is_apart(rows: list[Row], place: int, last: int, has_pan: bool) -> bool:
    """Whether a row lies below the pan, or further down than a pan would."""
    return place > last and (has_pan or rows[place][0] > rows[last][0] + 1)
